//! What `trace`, `explore` and the prompt do once a driver has a step relation and a configuration.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use stackwright::lang::Respelt;
use stackwright::lang::imp::{self, EvalError, Expr};
use stackwright::render::{Certifiable, GraphFormat, Renderer, Status, TraceFormat};
use stackwright::semantics::{Config, Exploration, Relation, Search, Trace, Without};
use stackwright::{Limit, LimitError, Limits, Name, Store, Value};

use super::job::{Job, Options};
use super::output::{Form, Kind};
use super::report::{Answer, Report};
use super::walk::{self, Walk};
use super::{Context, notation, output};

// The flags that change the relation that is stepped.
#[derive(clap::Args)]
#[group(id = "relation")]
pub struct Args {
    /// Drop this rule; repeatable
    #[arg(long, value_name = "RULE")]
    without: Vec<String>,
    #[command(flatten)]
    spelling: notation::Args,
}

impl From<Args> for Options {
    fn from(args: Args) -> Options {
        Options { notation: args.spelling.notation, without: args.without, ..Options::default() }
    }
}

/// A [`Run`] of any relation.
pub trait Stepper {
    fn trace(&self, form: Form<TraceFormat>, job: &Job, context: &Context) -> Answer;

    fn explore(&self, form: Form<GraphFormat>, question: &Question, context: &Context) -> Answer;

    fn walk(&self) -> Box<dyn Walk>;
}

/// What is asked of a search, apart from the term to reach.
#[derive(Default)]
pub struct Question {
    pub full: bool,
    pub until: Option<Expr>,
    pub steps: Option<u64>,
}

/// A program that is about to take its first step, and what its language offers beyond the relation.
pub struct Run<R: Relation> {
    relation: R,
    start: Config<R>,
    /// The term of `--reaches`.
    goal: Option<R::Term>,
    coq: Option<Coq<R>>,
    traits: Traits<R::State>,
}

pub struct Traits<S> {
    /// Where `--until` finds the store to test.
    pub store: Option<fn(&S) -> &Store>,
    /// The variables that a final store shows, set or not.
    pub names: BTreeSet<Name>,
    /// What to say of following only one schedule.
    pub note: Option<&'static str>,
    /// Whether a configuration may have several steps, for `--seed` to choose among.
    pub has_choices: bool,
}

impl<S> Default for Traits<S> {
    fn default() -> Self {
        Traits { store: None, names: BTreeSet::new(), note: None, has_choices: false }
    }
}

struct Coq<R: Relation> {
    trace: fn(&Renderer, Trace<'_, R>, &mut dyn Write) -> io::Result<Status>,
    search: fn(&Renderer, &mut Exploration<'_, R>, &mut dyn Write) -> io::Result<Status>,
}

impl<R: Certifiable> Coq<R> {
    fn new() -> Self {
        Coq { trace: Renderer::coq, search: Renderer::exploration_coq }
    }
}

type Test<'a, R> = &'a dyn Fn(&Config<R>) -> Result<bool, LimitError>;
pub type Ready = Result<Box<dyn Stepper>, Report>;

impl<R: Relation + Clone + 'static> Run<R> {
    pub fn new(relation: R, start: Config<R>, goal: Option<R::Term>) -> Self {
        Run { relation, start, goal, coq: None, traits: Traits::default() }
    }

    pub fn with(self, traits: Traits<R::State>) -> Self {
        Run { traits, ..self }
    }

    /// The same run, of `relation`, which is this one's in a book's notation.
    pub fn respelt(self, relation: Respelt<R>) -> Run<Respelt<R>> {
        let start = Config::new(relation.term(self.start.term().clone()), self.start.state().clone());
        let goal = self.goal.map(|goal| relation.term(goal));
        Run::new(relation, start, goal).with(self.traits)
    }

    /// This run, less the rules that `job` drops.
    pub fn stepper(self, job: &Job) -> Ready {
        self.dropping(job.dropped_rules(), None)
    }

    /// As [`Run::stepper`], for a relation that can be stated in Coq.
    pub fn certifiable(self, job: &Job) -> Ready
    where
        R: Certifiable,
    {
        Run { coq: Some(Coq::new()), ..self }.dropping(job.dropped_rules(), Some(Coq::new()))
    }

    fn dropping(self, rules: &[String], coq: Option<Coq<Without<R>>>) -> Ready {
        // Only the relation itself knows how to merge the steps of threads.
        if rules.is_empty() {
            return Ok(Box::new(self));
        } else if self.relation.rule_names().is_empty() {
            return Err(Report::error("this machine has no rules that --without can drop"));
        }
        let Run { relation, start, goal, traits, .. } = self;
        Ok(Box::new(Run { relation: Without::new(relation, rules)?, start: start.under(), goal, coq, traits }))
    }

    fn coq(&self) -> Result<&Coq<R>, Report> {
        self.coq.as_ref().ok_or_else(|| Report::error("--format coq is for toy terms and Imp"))
    }

    fn renderer(&self, context: &Context) -> Renderer {
        context.renderer.clone().with_names(self.traits.names.iter().cloned())
    }

    fn search<'a>(&'a self, steps: Option<u64>, test: Option<Test<'a, R>>, limits: &'a Limits) -> Search<'a, R> {
        // It draws only on a terminal, and is cleared when the search drops it.
        let style = ProgressStyle::with_template("{spinner} {human_pos} states, {elapsed}");
        let bar = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
        let search = Search::new(&self.relation, self.start.clone(), limits).with_progress(move |states| {
            if bar.elapsed() > Duration::from_millis(200) {
                bar.set_position(states);
            }
        });
        let search = match (self.goal.clone(), steps) {
            (Some(goal), Some(steps)) => search.reaching_in(goal, steps),
            (Some(goal), None) => search.reaching(goal),
            (None, _) => search,
        };
        test.into_iter().fold(search, Search::until)
    }
}

impl<R: Relation + Clone + 'static> Stepper for Run<R> {
    fn trace(&self, form: Form<TraceFormat>, job: &Job, context: &Context) -> Answer {
        let (renderer, seed) = (self.renderer(context), self.traits.has_choices.then(|| job.seed()).flatten());
        let trace =
            seed.into_iter().fold(Trace::new(&self.relation, self.start.clone(), &context.limits), Trace::seeded);
        let report = match form {
            Form::Any(format) => output::stream(format, context, |out| renderer.trace(trace, format, out)),
            Form::Coq => {
                let coq = self.coq()?.trace;
                output::stream(Kind::Document, context, |out| coq(&renderer, trace, out))
            }
        };
        Ok(report?.note(self.traits.note))
    }

    fn explore(&self, form: Form<GraphFormat>, question: &Question, context: &Context) -> Answer {
        let (Question { full, until, steps }, limits, renderer) = (question, &context.limits, self.renderer(context));
        if until.is_some() && self.traits.store.is_none() {
            return Err(Report::error("--until tests a final store, so it needs an Imp command and no --machine"));
        }
        let passes = until.as_ref().zip(self.traits.store).map(|(test, store)| {
            move |end: &Config<R>| match imp::interp(test, store(end.state()), limits) {
                Err(EvalError::Limit(limit)) => Err(limit),
                result => Ok(result == Ok(Value::Bool(true))),
            }
        });
        let drawable = limits.clone().with(Limit::States, limits.get(Limit::States).min(Renderer::MAX_DRAWN_STATES));
        let search = |full, limits| {
            let search = self.search(*steps, passes.as_ref().map(|passes| passes as Test<'_, R>), limits);
            if full { search.full() } else { search }.run()
        };
        let Form::Any(format) = form else {
            let coq = self.coq()?.search;
            return output::stream(Kind::Document, context, |out| coq(&renderer, &mut search(*full, limits), out));
        };
        // In a picture every edge should be one step, and every thread its own, wherever there is room for that.
        let picture = (!full && matches!(format, GraphFormat::Html | GraphFormat::Dot))
            .then(|| search(true, &drawable))
            .filter(|found| found.limit().is_none());
        let mut found = picture.unwrap_or_else(|| search(*full, limits));
        output::stream(format, context, |out| renderer.exploration(&mut found, format, out))
    }

    fn walk(&self) -> Box<dyn Walk> {
        walk::begin(self.relation.clone(), self.start.clone())
    }
}
