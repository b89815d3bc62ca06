//! Every run at once: a breadth-first search of the reduction graph.

mod edges;
mod exploration;
mod graph;
mod intern;
mod space;

use edges::Edges;
pub(crate) use exploration::Goal;
pub use exploration::{Exploration, Outcome};
pub use graph::{Graph, Transition};
pub(crate) use intern::{Id, Interner, Scales};
use space::{Counted, Full};
pub(crate) use space::{Edge, Space};

use super::step::{Wanted, ask};
use super::{Config, Relation, Step};
use crate::{Limit, LimitError, Limits};

type Test<'a, R> = Box<dyn FnMut(&Config<R>) -> Result<bool, LimitError> + 'a>;

/// A search for every outcome of a configuration: its normal forms, both values and stuck terms.
///
/// ```
/// use stackwright::lang::imp::{self, Commands};
/// use stackwright::semantics::{Config, Search};
/// use stackwright::{Limits, Store};
///
/// let limits = Limits::default();
/// let race = imp::parse_cmd("par X := X + 1 with X := X + 1 end", &limits)?;
/// let found = Search::new(&Commands, Config::new(race, Store::empty()), &limits).run();
/// let stores: Vec<_> = found.outcomes().iter().map(|outcome| outcome.config().state().to_string()).collect();
/// assert_eq!(stores, ["{X = 1}", "{X = 2}"]);
/// assert_eq!(found.diverges(), Some(false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Search<'a, R: Relation> {
    relation: &'a R,
    start: Config<R>,
    limits: &'a Limits,
    full: bool,
    until: Option<Test<'a, R>>,
    target: Option<R::Term>,
    steps: Option<u64>,
    progress: Box<dyn FnMut(u64) + 'a>,
}

impl<'a, R: Relation> Search<'a, R> {
    /// A search from `start`. Where the language knows how, it merges steps that no other thread can observe.
    pub fn new(relation: &'a R, start: Config<R>, limits: &'a Limits) -> Self {
        Search {
            relation,
            start,
            limits,
            full: false,
            until: None,
            target: None,
            steps: None,
            progress: Box::new(|_| {}),
        }
    }

    /// This search, visiting every configuration, so that paths are shortest.
    #[must_use]
    pub fn full(self) -> Self {
        Search { full: true, ..self }
    }

    /// This search, stopping at the first value that passes `test`, which is then its only outcome.
    #[must_use]
    pub fn until(self, test: impl FnMut(&Config<R>) -> Result<bool, LimitError> + 'a) -> Self {
        Search { until: Some(Box::new(test)), ..self }
    }

    /// This search, stopping at the nearest configuration with this term, which need not be a normal form. That is then
    /// its only outcome. It may have any state, unless there is an [`until`](Search::until) for it to pass.
    #[must_use]
    pub fn reaching(self, term: R::Term) -> Self {
        Search { target: Some(term), steps: None, ..self }
    }

    /// As [`reaching`](Search::reaching), by a run of exactly so many steps.
    #[must_use]
    pub fn reaching_in(self, term: R::Term, steps: u64) -> Self {
        Search { target: Some(term), steps: Some(steps), ..self }
    }

    /// This search, telling `report` now and then how many states it has found.
    #[must_use]
    pub fn with_progress(self, report: impl FnMut(u64) + 'a) -> Self {
        Search { progress: Box::new(report), ..self }
    }

    /// Searches until every state is visited, or a limit is reached. The result says which.
    pub fn run(mut self) -> Exploration<'a, R> {
        let goal = match self.target.take() {
            Some(term) => Goal::Term(term, self.steps),
            None if self.until.is_some() => Goal::Test,
            None => Goal::Every,
        };
        let mut found = Exploration::new(self.relation, self.start.clone(), self.limits, goal);
        found.limit = match found.goal.clone() {
            Goal::Term(term, steps) => self.seek(&term, steps, &mut found).err(),
            Goal::Test | Goal::Every => self.visit(&mut found).err(),
        };
        found.has_cycle = found.edges.has_cycle();
        found
    }

    fn seek(&mut self, term: &R::Term, steps: Option<u64>, found: &mut Exploration<'a, R>) -> Result<(), LimitError> {
        let full = Full::new(self.relation, &self.start, self.limits)?;
        let space = found.space.insert(match steps {
            Some(_) => Box::new(Counted::new(full)?),
            None => Box::new(full),
        });
        // States are numbered breadth first, so those at one depth are a range.
        let (mut level, mut depth, mut successors, mut expanded) = (0..1, 0, Vec::new(), Ok(()));
        loop {
            for state in level.clone().filter(|_| steps.is_none_or(|steps| steps == depth)) {
                let config = space.outcome(state);
                if config.term() == term && self.until.as_mut().map_or(Ok(true), |test| test(&config))? {
                    let stuck = ask(self.relation, &config, Wanted::only(0), self.limits).ok().and_then(|it| it.stuck);
                    found.outcome_count = 1;
                    found.outcomes.push(Outcome { config, stuck, state });
                    return Ok(());
                }
            }
            if expanded.is_err() || level.is_empty() || steps == Some(depth) {
                return expanded;
            }
            expanded = level.clone().try_for_each(|state| {
                if state % 4096 == 0 {
                    (self.progress)(found.edges.found() as u64);
                }
                expand(&mut **space, &mut found.edges, state, &mut successors, self.limits)
            });
            (level, depth) = (level.end..found.edges.found() as Id, depth + 1);
        }
    }

    fn visit(&mut self, found: &mut Exploration<'a, R>) -> Result<(), LimitError> {
        let own = if self.full { R::interned } else { R::reduced }(self.relation, &self.start, self.limits)?;
        found.is_merged = own.is_some() && !self.full;
        let space = found.space.insert(match own {
            Some(space) => space,
            None => Box::new(Full::new(self.relation, &self.start, self.limits)?),
        });
        let mut successors = Vec::new();
        while let Some(state) = found.edges.next_unexpanded() {
            expand(&mut **space, &mut found.edges, state, &mut successors, self.limits)?;
            if state % 4096 == 0 {
                (self.progress)(found.edges.found() as u64);
            }
            if !successors.is_empty() {
                continue;
            }
            let config = space.outcome(state);
            let stuck = ask(self.relation, &config, Wanted::ALL, self.limits)?.stuck;
            if let Some(test) = &mut self.until
                && (stuck.is_some() || !test(&config)?)
            {
                continue;
            }
            found.outcome_count += 1;
            found.stuck_count += u64::from(stuck.is_some());
            if self.limits.check(Limit::Outcomes, found.outcome_count).is_ok() {
                found.outcomes.push(Outcome { config, stuck, state });
            }
            if self.until.is_some() {
                break;
            }
        }
        Ok(())
    }
}

fn expand<R: Relation>(
    space: &mut dyn Space<R>,
    edges: &mut Edges,
    state: Id,
    successors: &mut Vec<Id>,
    limits: &Limits,
) -> Result<(), LimitError> {
    successors.clear();
    limits.poll()?;
    space.expand(state, successors)?;
    edges.record(successors, limits.get(Limit::States));
    limits.check(Limit::States, u64::from(successors.iter().copied().fold(state, Id::max)) + 1)
}

/// Multi-step reachability: a shortest run from `start` to `goal`, or `None` if there is no run between them.
///
/// ```
/// use stackwright::Limits;
/// use stackwright::lang::toy::{self, Rules};
/// use stackwright::semantics::{Config, reaches};
///
/// let limits = Limits::default();
/// let term = |text| toy::parse(text, Rules::Arith, &limits).map(|term| Config::new(term, ()));
/// let run = reaches(&Rules::Arith, &term("1 + 2 + 3")?, &term("6")?, &limits)?;
/// assert_eq!(run.map(|steps| steps.len()), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn reaches<R: Relation>(
    relation: &R,
    start: &Config<R>,
    goal: &Config<R>,
    limits: &Limits,
) -> Result<Option<Vec<Step<R>>>, LimitError> {
    let search = Search::new(relation, start.clone(), limits).reaching(goal.term().clone());
    let mut found = search.until(|config| Ok(config == goal)).run();
    match found.limit.take() {
        Some(limit) => Err(limit),
        None if found.outcomes.is_empty() => Ok(None),
        None => found.path(0)?.steps().map(Some),
    }
}
