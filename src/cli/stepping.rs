//! What `trace` and `explore` do once a driver has a step relation and a configuration. None of it knows a language,
//! except that `--until` tests an Imp store.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use stackwright::lang::imp::{self, Commands, EvalError, Expr};
use stackwright::render::{self, Certifiable, GraphFormat, Renderer, TraceFormat};
use stackwright::semantics::{Config, Derivation, Exploration, Relation, Search, Trace};
use stackwright::{Limit, LimitError, Limits, Value};

use super::Context;
use super::driver::Job;
use super::report::{Answer, Report};

#[derive(Clone)]
pub enum Goal {
    Trace(TraceFormat),
    Certify,
    BigStep(TraceFormat),
    Explore { format: GraphFormat, full: bool, until: Option<Expr> },
}

#[derive(Clone)]
pub struct Task {
    goal: Goal,
    renderer: Renderer,
    json: bool,
}

type Test<'a, R> = &'a dyn Fn(&Config<R>) -> Result<bool, LimitError>;

impl Task {
    pub fn new(goal: Goal, context: &Context) -> Task {
        Task { goal, renderer: context.renderer.clone(), json: context.json }
    }

    pub fn perform<R: Relation>(&self, job: &Job, relation: &R, start: Config<R>) -> Answer {
        match self.goal {
            Goal::Trace(format) => self.write(|out| self.renderer.trace(trace(job, relation, start), format, out)),
            Goal::Explore { until: None, .. } => self.explore(job, relation, start, None),
            Goal::Explore { .. } => Err(Report::error("--until tests a final store, so it needs an Imp command")),
            Goal::Certify => Err(Report::error("--format coq is for toy terms and Imp")),
            Goal::BigStep(_) => Err(Report::error("--big-step is for toy sums; add --lang tm")),
        }
    }

    /// As [`Task::perform`], for a relation that can also be written in Coq.
    pub fn perform_or_certify<R: Certifiable>(&self, job: &Job, relation: &R, start: Config<R>) -> Answer {
        match self.goal {
            Goal::Certify => self.write(|out| self.renderer.coq(trace(job, relation, start), out)),
            _ => self.perform(job, relation, start),
        }
    }

    /// As [`Task::perform_or_certify`], for a command. `note` is what to say of following only one schedule.
    pub fn on_command(&self, job: &Job, start: Config<Commands>, note: Option<&str>) -> Answer {
        let task = Task { renderer: self.renderer.clone().with_names(start.term().names()), ..self.clone() };
        match &self.goal {
            Goal::Explore { until: Some(test), .. } => {
                let passes = |end: &Config<Commands>| match imp::interp(test, end.state(), &job.limits) {
                    Err(EvalError::Limit(limit)) => Err(limit),
                    result => Ok(result == Ok(Value::Bool(true))),
                };
                task.explore(job, &Commands, start, Some(&passes))
            }
            Goal::Explore { .. } => task.perform(job, &Commands, start),
            _ => Ok(note.into_iter().fold(task.perform_or_certify(job, &Commands, start)?, Report::note)),
        }
    }

    pub fn is_big_step(&self) -> bool {
        matches!(self.goal, Goal::BigStep(_))
    }

    pub fn show_derivation(&self, derivation: &Derivation) -> Answer {
        let Goal::BigStep(format) = self.goal else { unreachable!("only a big step has a derivation of its own") };
        self.write(|out| self.renderer.derivation(derivation, format, out))
    }

    fn explore<R: Relation>(&self, job: &Job, relation: &R, start: Config<R>, test: Option<Test<'_, R>>) -> Answer {
        let Goal::Explore { format, full, .. } = self.goal else { unreachable!("only `explore` searches") };
        // In a picture every edge should be one step, and every thread its own, wherever there is room for that.
        let drawable =
            job.limits.clone().with(Limit::States, job.limits.get(Limit::States).min(Renderer::MOST_DRAWN_STATES));
        let picture = (!full && matches!(format, GraphFormat::Html | GraphFormat::Dot))
            .then(|| search(relation, start.clone(), &drawable, true, test))
            .filter(|found| found.limit().is_none());
        let mut found = picture.unwrap_or_else(|| search(relation, start, &job.limits, full, test));
        self.write(|out| self.renderer.exploration(&mut found, format, out))
    }

    /// Streams to standard output, except that under `--json` a document becomes a field of the answer.
    fn write(&self, render: impl FnOnce(&mut dyn Write) -> io::Result<render::Status>) -> Answer {
        let states_its_ending = match self.goal {
            Goal::Trace(format) | Goal::BigStep(format) => matches!(format, TraceFormat::Text | TraceFormat::Json),
            Goal::Explore { format, .. } => matches!(format, GraphFormat::Text | GraphFormat::Json),
            Goal::Certify => false,
        };
        let unwritable = |error| Report::unwritable(&error);
        if self.json && !states_its_ending {
            let mut document = Vec::new();
            let report = Report::from(render(&mut document).map_err(unwritable)?);
            return Ok(report.field("document", String::from_utf8_lossy(&document)));
        }
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let status = render(&mut out).and_then(|status| out.flush().map(|()| status)).map_err(unwritable)?;
        Ok(if states_its_ending { Report::new((&status).into()) } else { status.into() }.streamed())
    }
}

fn trace<'a, R: Relation>(job: &'a Job, relation: &'a R, start: Config<R>) -> Trace<'a, R> {
    job.start.seed.into_iter().fold(Trace::new(relation, start, &job.limits), Trace::seeded)
}

fn search<'a, R: Relation>(
    relation: &'a R,
    start: Config<R>,
    limits: &'a Limits,
    full: bool,
    test: Option<Test<'a, R>>,
) -> Exploration<'a, R> {
    // It draws only on a terminal, and is cleared when the search drops it.
    let style = ProgressStyle::with_template("{spinner} {human_pos} states, {elapsed}").expect("the template is valid");
    let bar = ProgressBar::new_spinner().with_style(style);
    let progress = move |states| {
        if bar.elapsed() > Duration::from_millis(200) {
            bar.set_position(states);
        }
    };
    let search = test.into_iter().fold(Search::new(relation, start, limits), Search::until).with_progress(progress);
    if full { search.full() } else { search }.run()
}
