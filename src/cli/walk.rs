//! Stepping forward and back through a run of any step relation.

use stackwright::semantics::{Config, Ending, Relation, Step, Trace, successors};
use stackwright::{Limit, Limits};

use crate::cli::report::{Answer, Report};

pub trait Walk {
    /// Takes up to `count` steps. At the first it makes this `choice`, counted from 0, and at the others the first.
    fn forward(&mut self, count: u64, choice: usize, limits: &Limits) -> Answer;

    fn back(&mut self, count: u64, limits: &Limits) -> Answer;

    /// How many steps are behind.
    fn position(&self) -> usize;
}

pub fn begin<R: Relation + 'static>(relation: R, start: Config<R>) -> Box<dyn Walk> {
    Box::new(Path { relation, start, taken: Vec::new() })
}

struct Path<R: Relation> {
    relation: R,
    start: Config<R>,
    /// The rules of each step, and the configuration after it.
    taken: Vec<(String, Config<R>)>,
}

fn rules<R: Relation>(step: &Step<R>) -> String {
    step.derivation().rules().join(", ")
}

impl<R: Relation> Path<R> {
    fn here(&self) -> &Config<R> {
        self.taken.last().map_or(&self.start, |(_, config)| config)
    }

    /// The current configuration, how it was reached, and what can follow.
    fn show(&self, limits: &Limits) -> Answer {
        let (here, count) = (self.here(), self.taken.len());
        let report = self.taken.last().iter().fold(Report::done().field("step", count), |report, (rules, _)| {
            report.line(format!("{count:>3}. --> {rules}"))
        });
        let report = report.bytes("      ").result("configuration", here);
        Ok(match successors(&self.relation, here, limits)?.as_slice() {
            [] => match Trace::new(&self.relation, here.clone(), limits).finish().1 {
                Ending::Done => report.result("ending", "done"),
                Ending::Stuck(stuck) => report.result("ending", stuck),
                Ending::Limit(limit) => return Err(limit.into()),
            },
            [_] => report,
            steps => {
                let choices = Vec::from_iter(steps.iter().map(rules));
                let listed = choices.iter().zip(1..).map(|(rules, number)| format!("  :pick {number}  {rules}"));
                listed.fold(report, Report::line).field("choices", choices)
            }
        })
    }
}

impl<R: Relation> Walk for Path<R> {
    fn forward(&mut self, count: u64, mut choice: usize, limits: &Limits) -> Answer {
        for made in 1..=count {
            let steps = successors(&self.relation, self.here(), limits)?;
            match steps.get(std::mem::take(&mut choice)) {
                Some(step) => {
                    limits.check(Limit::Steps, made)?;
                    self.taken.push((rules(step), step.config().clone()));
                }
                None if steps.is_empty() => break,
                None if steps.len() == 1 => {
                    return Err(Report::error("there is only one step here; take it with :next"));
                }
                None => return Err(Report::error(format!("the choices here are numbered from 1 to {}", steps.len()))),
            }
        }
        self.show(limits)
    }

    fn back(&mut self, count: u64, limits: &Limits) -> Answer {
        self.taken.truncate(self.taken.len().saturating_sub(usize::try_from(count).unwrap_or(usize::MAX)));
        self.show(limits)
    }

    fn position(&self) -> usize {
        self.taken.len()
    }
}
