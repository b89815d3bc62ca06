//! What `trace`, `explore` and the prompt do once a driver has a step relation and a configuration.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use stackwright::lang::imp::{self, EvalError, Expr};
use stackwright::render::{Certifiable, GraphFormat, Renderer, Status, TraceFormat};
use stackwright::semantics::{Config, Exploration, Relation, Search, Trace};
use stackwright::{Limit, LimitError, Limits, Name, Store, Value};

use super::report::{Answer, Report};
use super::walk::{self, Walk};
use super::{Context, output};

/// A [`Run`] of any relation.
pub trait Stepper {
    fn trace(&self, format: TraceFormat, seed: Option<u64>, context: &Context) -> Answer;

    fn certify(&self, seed: Option<u64>, context: &Context) -> Answer;

    fn explore(&self, format: GraphFormat, full: bool, until: Option<&Expr>, context: &Context) -> Answer;

    fn walk(&self) -> Box<dyn Walk>;
}

/// A program that is about to take its first step, and what its language offers beyond the relation.
pub struct Run<R: Relation> {
    relation: R,
    start: Config<R>,
    coq: Option<Coq<R>>,
    /// Where `--until` finds the store to test.
    store: Option<fn(&Config<R>) -> &Store>,
    /// The variables that a final store shows, set or not.
    names: BTreeSet<Name>,
    /// What to say of following only one schedule.
    note: Option<&'static str>,
}

type Coq<R> = fn(&Renderer, Trace<'_, R>, &mut dyn Write) -> io::Result<Status>;
type Test<'a, R> = &'a dyn Fn(&Config<R>) -> Result<bool, LimitError>;

impl<R: Relation> Run<R> {
    pub fn new(relation: R, start: Config<R>) -> Box<Self> {
        Box::new(Run { relation, start, coq: None, store: None, names: BTreeSet::new(), note: None })
    }

    pub fn noting(self, note: Option<&'static str>) -> Box<Self> {
        Box::new(Run { note, ..self })
    }

    fn steps<'a>(&'a self, seed: Option<u64>, limits: &'a Limits) -> Trace<'a, R> {
        seed.into_iter().fold(Trace::new(&self.relation, self.start.clone(), limits), Trace::seeded)
    }

    fn renderer(&self, context: &Context) -> Renderer {
        context.renderer.clone().with_names(self.names.iter().cloned())
    }

    fn search<'a>(&'a self, full: bool, test: Option<Test<'a, R>>, limits: &'a Limits) -> Exploration<'a, R> {
        // It draws only on a terminal, and is cleared when the search drops it.
        let style = ProgressStyle::with_template("{spinner} {human_pos} states, {elapsed}");
        let bar = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
        let search = Search::new(&self.relation, self.start.clone(), limits).with_progress(move |states| {
            if bar.elapsed() > Duration::from_millis(200) {
                bar.set_position(states);
            }
        });
        test.into_iter().fold(if full { search.full() } else { search }, Search::until).run()
    }
}

impl<R: Certifiable> Run<R> {
    pub fn certifiable(relation: R, start: Config<R>) -> Box<Self> {
        Box::new(Run { coq: Some(Renderer::coq), ..*Run::new(relation, start) })
    }
}

impl Run<imp::Commands> {
    pub fn of_command(cmd: imp::Cmd, store: Store) -> Box<Self> {
        let (names, run) = (cmd.names(), Run::certifiable(imp::Commands, Config::new(cmd, store)));
        Box::new(Run { store: Some(Config::state), names, ..*run })
    }
}

impl<R: Relation + Copy + 'static> Stepper for Run<R> {
    fn trace(&self, format: TraceFormat, seed: Option<u64>, context: &Context) -> Answer {
        let (renderer, trace) = (self.renderer(context), self.steps(seed, &context.limits));
        let report = output::stream(format, context, |out| renderer.trace(trace, format, out))?;
        Ok(report.note(self.note))
    }

    fn certify(&self, seed: Option<u64>, context: &Context) -> Answer {
        let coq = self.coq.ok_or_else(|| Report::error("--format coq is for toy terms and Imp"))?;
        let trace = self.steps(seed, &context.limits);
        Ok(output::stream(output::Kind::Document, context, |out| coq(&context.renderer, trace, out))?.note(self.note))
    }

    fn explore(&self, format: GraphFormat, full: bool, until: Option<&Expr>, context: &Context) -> Answer {
        let limits = &context.limits;
        if until.is_some() && self.store.is_none() {
            return Err(Report::error("--until tests a final store, so it needs an Imp command and no --machine"));
        }
        let passes = until.zip(self.store).map(|(test, store)| {
            move |end: &Config<R>| match imp::interp(test, store(end), limits) {
                Err(EvalError::Limit(limit)) => Err(limit),
                result => Ok(result == Ok(Value::Bool(true))),
            }
        });
        let test = passes.as_ref().map(|passes| passes as Test<'_, R>);
        // In a picture every edge should be one step, and every thread its own, wherever there is room for that.
        let drawable = limits.clone().with(Limit::States, limits.get(Limit::States).min(Renderer::MAX_DRAWN_STATES));
        let picture = (!full && matches!(format, GraphFormat::Html | GraphFormat::Dot))
            .then(|| self.search(true, test, &drawable))
            .filter(|found| found.limit().is_none());
        let mut found = picture.unwrap_or_else(|| self.search(full, test, limits));
        output::stream(format, context, |out| self.renderer(context).exploration(&mut found, format, out))
    }

    fn walk(&self) -> Box<dyn Walk> {
        walk::begin(self.relation, self.start.clone())
    }
}
