//! One run, a step at a time.

use super::steps::{Answer, Wanted, ask};
use super::{Config, Relation, Step, Stuck};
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
    /// The index of each step to take. The run stops where they do.
    Replay(std::vec::IntoIter<usize>),
}

/// A run, as an iterator over its steps. It keeps only the latest configuration.
///
/// It takes the first rule that applies, and at most [`Limit::Steps`] steps.
pub struct Trace<'a, R: Relation> {
    relation: &'a R,
    limits: &'a Limits,
    config: Config<R>,
    schedule: Schedule,
    taken: u64,
    ending: Option<Ending>,
}

impl<'a, R: Relation> Trace<'a, R> {
    /// The run from `start`.
    pub fn new(relation: &'a R, start: Config<R>, limits: &'a Limits) -> Self {
        Trace { relation, limits, config: start, schedule: Schedule::First, taken: 0, ending: None }
    }

    /// This run, choosing at random among the steps that are possible. One seed always makes the same choices.
    #[must_use]
    pub fn seeded(self, seed: u64) -> Self {
        Trace { schedule: Schedule::Random(fastrand::Rng::with_seed(seed)), ..self }
    }

    pub(super) fn replaying(self, choices: Vec<usize>) -> Self {
        Trace { schedule: Schedule::Replay(choices.into_iter()), ..self }
    }

    /// The configuration reached so far.
    pub fn config(&self) -> &Config<R> {
        &self.config
    }

    /// How the run ended, once the iterator has.
    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_ref()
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

    pub(crate) fn relation(&self) -> &'a R {
        self.relation
    }

    fn advance(&mut self, wanted: fn(usize) -> Wanted) -> Option<Step<R>> {
        if self.ending.is_some() {
            return None;
        }
        match self.choose(wanted) {
            Ok(Answer { mut steps, stuck, .. }) => {
                let step = steps.pop();
                match &step {
                    Some(step) => (self.config, self.taken) = (step.config.clone(), self.taken + 1),
                    None => self.ending = Some(stuck.map_or(Ending::Done, Ending::Stuck)),
                }
                step
            }
            Err(limit) => {
                self.ending = Some(Ending::Limit(limit));
                None
            }
        }
    }

    fn choose(&mut self, wanted: fn(usize) -> Wanted) -> Result<Answer<R>, LimitError> {
        let ask = |wanted| ask(self.relation, &self.config, wanted, self.limits);
        let index = match &mut self.schedule {
            Schedule::First => 0,
            // No step has this index, so asking for it counts them all and builds none.
            Schedule::Random(rng) => rng.u64(..ask(Wanted::only(usize::MAX))?.offered.max(1) as u64) as usize,
            Schedule::Replay(choices) => choices.next().unwrap_or(usize::MAX),
        };
        let answer = ask(wanted(index))?;
        if !answer.steps.is_empty() {
            self.limits.check(Limit::Steps, self.taken + 1)?;
        }
        Ok(answer)
    }
}

impl<R: Relation> Iterator for Trace<'_, R> {
    type Item = Step<R>;

    fn next(&mut self) -> Option<Step<R>> {
        self.advance(|index| Wanted::only(index).explained())
    }
}
