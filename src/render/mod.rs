//! Traces, searches and derivations as text, JSON, HTML, LaTeX, DOT and Coq.
//!
//! Every format but Coq works for any [`Relation`]. Output is written as it is made, so a long trace is never held whole.
//!
//! ```
//! use stackwright::lang::toy::{self, Rules};
//! use stackwright::render::{Renderer, Status, TraceFormat};
//! use stackwright::semantics::{Config, Trace};
//! use stackwright::Limits;
//!
//! let limits = Limits::default();
//! let term = toy::parse("1 + 2", Rules::Arith, &limits)?;
//! let trace = Trace::new(&Rules::Arith, Config::new(term, ()), &limits);
//! let mut json = Vec::new();
//! assert_eq!(Renderer::new().trace(trace, TraceFormat::Json, &mut json)?, Status::Done);
//! assert!(String::from_utf8(json)?.contains(r#"{"rules":["ST_PlusConstConst"],"term":"C 3"}"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod budget;
mod coq;
mod dot;
mod elide;
mod frames;
mod html;
mod json;
mod judgement;
mod latex;
mod machine;
mod mark;
mod paths;
mod sketch;
mod text;
mod tree;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};

use answer::Answer;
use budget::Budget;
pub use coq::Certifiable;
use frames::{Audience, Frames};
pub use machine::MachinePage;

use crate::semantics::{Derivation, Exploration, Relation, Stuck, Trace};
use crate::{Limits, Name};

/// A format for a trace or a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceFormat {
    /// For a terminal.
    Text,
    /// One object, as the command's `--json` gives.
    Json,
    /// A page that needs nothing else, for stepping back and forth.
    Html,
    /// A document of inference trees, which needs only standard packages.
    Latex,
}

/// A format for the result of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphFormat {
    /// For a terminal: each outcome, with the choices that lead to it.
    Text,
    /// One object, as the command's `--json` gives.
    Json,
    /// A page that needs nothing else, for walking the graph.
    Html,
    /// The graph, for Graphviz.
    Dot,
    /// The run to the first outcome, as a document of inference trees.
    Latex,
}

/// How what was rendered ended. The output says so too.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Normally.
    Done,
    /// The run, or some run, is stuck, for this reason.
    Stuck(String),
    /// The run has no result, because CPDT's machine ran out of operands.
    Underflow(String),
    /// No outcome passed the search's test, or no run reached its term.
    NotFound,
    /// The run, the search or the output was cut short, for this reason.
    Limit(String),
    /// The typed machine failed, for this reason.
    Failed(String),
    /// The verifier refuses the code, for this reason.
    Refused(String),
}

impl Status {
    /// The `status` of the JSON output.
    fn name(&self) -> &'static str {
        match self {
            Status::Done => "done",
            Status::Stuck(_) => "stuck",
            Status::Underflow(_) => "underflow",
            Status::NotFound => "none",
            Status::Limit(_) => "limit",
            Status::Failed(_) => "failed",
            Status::Refused(_) => "error",
        }
    }

    /// What went wrong, if anything did.
    pub fn message(&self) -> Option<&str> {
        match self {
            Status::Done => None,
            Status::Stuck(why) | Status::Underflow(why) | Status::Limit(why) => Some(why),
            Status::Failed(why) | Status::Refused(why) => Some(why),
            Status::NotFound => Some("no run reaches what was asked for"),
        }
    }

    fn of_stuck(stuck: &Stuck) -> Status {
        match stuck {
            Stuck { is_failure: true, .. } => Status::Failed(stuck.reason().to_owned()),
            Stuck { is_underflow: true, .. } => Status::Underflow(stuck.to_string()),
            _ => Status::Stuck(stuck.to_string()),
        }
    }

    /// `cut` is why the output was cut short, if it was.
    fn of_search<R: Relation>(found: &Exploration<'_, R>, cut: Option<String>) -> Status {
        let stuck = found.outcomes().iter().find_map(|outcome| outcome.stuck()).filter(|_| !found.had_goal());
        match (found.limit().map(ToString::to_string).or(cut), stuck) {
            (Some(why), _) => Status::Limit(why),
            (None, Some(stuck)) => Status::of_stuck(stuck),
            (None, None) if found.stuck_count() > 0 => Status::Stuck("an outcome that is not listed is stuck".into()),
            (None, None) if found.had_goal() && found.outcome_count() == 0 => Status::NotFound,
            (None, None) => Status::Done,
        }
    }
}

/// The settings that all formats share.
#[derive(Clone, Debug)]
pub struct Renderer {
    color: bool,
    width: usize,
    names: BTreeSet<Name>,
    limits: Limits,
}

impl Default for Renderer {
    fn default() -> Renderer {
        Renderer { color: false, width: 80, names: BTreeSet::new(), limits: Limits::default() }
    }
}

impl Renderer {
    /// The most states of a graph that a page draws. A larger one is slow to lay out, and cannot be read.
    pub const MAX_DRAWN_STATES: u64 = 200;

    /// Plain text in 80 columns, within the default limits.
    pub fn new() -> Renderer {
        Renderer::default()
    }

    /// Whether text marks things with ANSI colours, in place of carets.
    #[must_use]
    pub fn with_color(self, color: bool) -> Renderer {
        Renderer { color, ..self }
    }

    /// The column at which text wraps.
    #[must_use]
    pub fn with_width(self, width: usize) -> Renderer {
        Renderer { width, ..self }
    }

    /// Names that a final store shows as 0 if they were never set.
    #[must_use]
    pub fn with_names(self, names: impl IntoIterator<Item = Name>) -> Renderer {
        Renderer { names: names.into_iter().collect(), ..self }
    }

    /// Where [`Limit::Output`](crate::Limit::Output) comes from. Output that reaches it still ends properly.
    /// The others bound the run on a [`machine`](Renderer::machine)'s page.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Renderer {
        Renderer { limits, ..self }
    }

    /// The text of a term, or the [`Status::Limit`] of one that is too long. Shared subterms can make a small term vast.
    pub fn term(&self, term: impl Display) -> Result<String, Status> {
        self.budget().print(term).map_err(Status::Limit)
    }

    /// Runs `trace` to its end, writing every step.
    pub fn trace<R: Relation>(
        &self,
        trace: Trace<'_, R>,
        format: TraceFormat,
        out: &mut dyn Write,
    ) -> io::Result<Status> {
        let budget = self.budget();
        let audience = if format == TraceFormat::Json { Audience::Program } else { Audience::Reader };
        let frames = Frames::new(trace, audience, &budget, &self.names);
        match format {
            TraceFormat::Text => text::trace(self, frames, out),
            TraceFormat::Json => json::trace(frames, out),
            TraceFormat::Html => html::trace(frames, out),
            TraceFormat::Latex => latex::trace(frames, out),
        }
    }

    /// Runs `trace` to its end, writing a Coq file that defines the rules and proves every step.
    pub fn coq<R: Certifiable>(&self, trace: Trace<'_, R>, out: &mut dyn Write) -> io::Result<Status> {
        coq::trace(trace, &self.budget(), out)
    }

    /// Writes a machine's page, which runs its code within this renderer's limits.
    pub fn machine(&self, page: &MachinePage, out: &mut dyn Write) -> io::Result<Status> {
        machine::write(page, &self.limits, out)
    }

    /// Writes a big-step derivation.
    pub fn derivation(&self, derivation: &Derivation, format: TraceFormat, out: &mut dyn Write) -> io::Result<Status> {
        let (tree, status) = match judgement::big_step(derivation, &self.budget()) {
            Ok(tree) => (tree, Status::Done),
            Err(why) => (Vec::new(), Status::Limit(why)),
        };
        match format {
            TraceFormat::Text => text::derivation(self, &tree, &status, out),
            TraceFormat::Json => json::derivation(&tree, &status, out),
            TraceFormat::Html => html::derivation(&tree, &status, out),
            TraceFormat::Latex => latex::derivation(&tree, &status, out),
        }?;
        Ok(status)
    }

    /// Writes what a search found.
    pub fn exploration<R: Relation>(
        &self,
        found: &mut Exploration<'_, R>,
        format: GraphFormat,
        out: &mut dyn Write,
    ) -> io::Result<Status> {
        match format {
            GraphFormat::Text => text::exploration(self, found, out),
            GraphFormat::Json => json::exploration(self, found, out),
            GraphFormat::Html => html::exploration(self, found, out),
            GraphFormat::Dot => dot::exploration(self, found, out),
            GraphFormat::Latex => {
                self.first_run(found, out, |run, out| self.trace(run, TraceFormat::Latex, out), latex::notice)
            }
        }
    }

    /// Writes a Coq file that proves every step of the run to the first outcome of a search.
    pub fn exploration_coq<R: Certifiable>(
        &self,
        found: &mut Exploration<'_, R>,
        out: &mut dyn Write,
    ) -> io::Result<Status> {
        self.first_run(found, out, |run, out| self.coq(run, out), coq::notice)
    }

    /// Writes the run to the first outcome, or else a notice of why there is none.
    fn first_run<'a, R: Relation>(
        &self,
        found: &mut Exploration<'a, R>,
        out: &mut dyn Write,
        write: impl FnOnce(Trace<'a, R>, &mut dyn Write) -> io::Result<Status>,
        notice: fn(&str, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Status> {
        let cut = match (!found.outcomes().is_empty()).then(|| paths::replay(found, 0, &self.budget())) {
            None => notice(&paths::summary(found), out).map(|()| None)?,
            Some(Err(why)) => notice(&why, out).map(|()| Some(why))?,
            Some(Ok(run)) => match write(run, out)? {
                Status::Limit(why) => Some(why),
                _ => None,
            },
        };
        Ok(Status::of_search(found, cut))
    }

    fn budget(&self) -> Budget {
        Budget::new(self.limits.clone())
    }
}
