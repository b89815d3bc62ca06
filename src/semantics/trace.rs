//! One run, a step at a time.

use super::step::{Wanted, ask, take};
use super::{Config, Relation, Scales, Step, Stuck};
use crate::{Limit, LimitError, Limits};

/// How a run ended.
#[derive(Clone, Debug)]
pub enum Ending {
    /// At a value with no step.
    Done,
    /// At a term with no step that is not a value.
    Stuck(Stuck),
    /// At a limit, with more to do.
    Limit(LimitError),
}

/// How a run chooses among several steps.
enum Schedule {
    First,
    Random(fastrand::Rng),
    /// The index of each step to take. The run stops where they do, and needs no other bound.
    Replay(std::vec::IntoIter<usize>),
}

/// No step has this index, so asking for it counts them all and builds none.
const NO_STEP: usize = usize::MAX;

/// A run, as an iterator over its steps. It keeps only the latest configuration.
///
/// It takes the first rule that applies, and at most [`Limit::Steps`] steps.
///
/// ```
/// use stackwright::lang::toy::{self, Rules};
/// use stackwright::semantics::{Config, Ending, Trace};
/// use stackwright::Limits;
///
/// let limits = Limits::default();
/// let term = toy::parse("(1 + 2) + 3", Rules::Arith, &limits)?;
/// let mut trace = Trace::new(&Rules::Arith, Config::new(term, ()), &limits);
/// assert_eq!(trace.next().unwrap().derivation().rules(), ["ST_Plus1", "ST_PlusConstConst"]);
/// let (last, ending) = trace.finish();
/// assert!(matches!(ending, Ending::Done));
/// assert_eq!(last.to_string(), "C 6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trace<'a, R: Relation> {
    relation: &'a R,
    limits: &'a Limits,
    config: Config<R>,
    schedule: Schedule,
    taken: u64,
    had_choice: bool,
    scales: Scales<'a>,
    ending: Option<Ending>,
}

impl<'a, R: Relation> Trace<'a, R> {
    /// The run from `start`.
    pub fn new(relation: &'a R, start: Config<R>, limits: &'a Limits) -> Self {
        Trace {
            relation,
            limits,
            config: start,
            schedule: Schedule::First,
            taken: 0,
            had_choice: false,
            scales: Scales::new(limits),
            ending: None,
        }
    }

    /// This run, choosing at random among the steps that are possible. One seed always makes the same choices.
    #[must_use]
    pub fn seeded(self, seed: u64) -> Self {
        Trace { schedule: Schedule::Random(fastrand::Rng::with_seed(seed)), ..self }
    }

    pub(super) fn replay(relation: &'a R, start: Config<R>, choices: Vec<usize>, limits: &'a Limits) -> Self {
        Trace { schedule: Schedule::Replay(choices.into_iter()), ..Trace::new(relation, start, limits) }
    }

    /// The configuration reached so far.
    pub fn config(&self) -> &Config<R> {
        &self.config
    }

    /// How the run ended, once the iterator has.
    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_ref()
    }

    /// Whether another step was possible in place of the one that the iterator gave last.
    pub fn had_choice(&self) -> bool {
        self.had_choice
    }

    /// Whether this is the path to something that a search found.
    pub(crate) fn is_replay(&self) -> bool {
        matches!(self.schedule, Schedule::Replay(_))
    }

    /// Takes the remaining steps, without building their derivations.
    pub fn finish(mut self) -> (Config<R>, Ending) {
        loop {
            if let Some(ending) = self.ending {
                return (self.config, ending);
            }
            self.advance(Wanted::only);
        }
    }

    /// The remaining steps, unless they run into a limit.
    pub(crate) fn steps(mut self) -> Result<Vec<Step<R>>, LimitError> {
        let steps = self.by_ref().collect();
        if let Some(Ending::Limit(limit)) = self.ending { Err(limit) } else { Ok(steps) }
    }

    pub(crate) fn relation(&self) -> &'a R {
        self.relation
    }

    /// If the next step of a replay is one of several, the rules of its derivation as far as they tell it from the
    /// others. In a parallel program, they name a thread.
    pub(crate) fn upcoming_choice(&self) -> Result<Option<Vec<&'static str>>, LimitError> {
        let Schedule::Replay(choices) = &self.schedule else { return Ok(None) };
        let Some(&index) = choices.as_slice().first() else { return Ok(None) };
        let rules = |index| -> Result<_, LimitError> {
            let answer = ask(self.relation, &self.config, Wanted::only(index).explained(), self.limits)?;
            Ok(answer.steps.first().map(|step| step.derivation.rules()))
        };
        if ask(self.relation, &self.config, Wanted::only(NO_STEP), self.limits)?.offered < 2 {
            return Ok(None);
        }
        // Steps come in the order of the tree, so the most alike are the neighbours.
        let mut own = rules(index)?.unwrap_or_default();
        let others = [rules(index.wrapping_sub(1))?, rules(index + 1)?].into_iter().flatten();
        let shared = others.map(|other| own.iter().zip(other).take_while(|(a, b)| *a == b).count()).max();
        own.truncate(shared.unwrap_or(0) + 1);
        Ok(Some(own))
    }

    fn advance(&mut self, wanted: fn(usize) -> Wanted) -> Option<Step<R>> {
        if self.ending.is_some() {
            return None;
        }
        self.try_advance(wanted).unwrap_or_else(|limit| {
            self.ending = Some(Ending::Limit(limit));
            None
        })
    }

    fn try_advance(&mut self, wanted: fn(usize) -> Wanted) -> Result<Option<Step<R>>, LimitError> {
        let (relation, limits) = (self.relation, self.limits);
        let count = |config| ask(relation, config, Wanted::only(NO_STEP), limits).map(|answer| answer.offered as u64);
        let index = match &mut self.schedule {
            Schedule::First => 0,
            Schedule::Random(rng) => rng.u64(..count(&self.config)?.max(1)) as usize,
            Schedule::Replay(choices) => choices.next().unwrap_or(NO_STEP),
        };
        let allow = |toll| {
            if !matches!(self.schedule, Schedule::Replay(_)) {
                limits.check(Limit::Steps, self.taken + 1)?;
            }
            self.scales.add_nodes(toll)
        };
        let mut answer = take(relation, &mut self.config, wanted(index), limits, allow)?;
        let step = answer.steps.pop();
        match step {
            Some(_) => (self.taken, self.had_choice) = (self.taken + 1, answer.offered > 1),
            None => self.ending = Some(answer.stuck.map_or(Ending::Done, Ending::Stuck)),
        }
        Ok(step)
    }
}

impl<R: Relation> Iterator for Trace<'_, R> {
    type Item = Step<R>;

    fn next(&mut self) -> Option<Step<R>> {
        self.advance(|index| Wanted::only(index).explained())
    }
}
