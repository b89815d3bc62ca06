//! A trace in print: what the formats share, within the budget.

use std::collections::BTreeSet;
use std::ops::Range;

use super::budget::Bounded;
use super::{Answer, Budget, Status, mark};
use crate::Name;
use crate::semantics::{Derivation, Ending, Inference, Relation, Step, Trace, View};

/// Of a deeper derivation, only the conclusion and this many of the innermost inferences are drawn.
const MOST_DRAWN_LEVELS: usize = 16;

/// One inference in print. A tree of them is a list, each before its premises.
pub(super) struct Judgement {
    pub rule: String,
    pub before: String,
    pub after: String,
    pub premises: usize,
}

impl Judgement {
    fn of(inference: &Inference, budget: &Budget) -> Bounded<Judgement> {
        let (before, after) = (budget.print(inference.before())?, budget.print(inference.after())?);
        Ok(Judgement { rule: inference.rule().into(), before, after, premises: inference.premises() })
    }
}

pub(super) fn big_step(derivation: &Derivation, budget: &Budget) -> Bounded<Vec<Judgement>> {
    derivation.inferences().iter().map(|inference| Judgement::of(inference, budget)).collect()
}

/// How much of a step a format shows, beyond its rules and the term after it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Detail {
    Stack,
    StateAndMark,
    Tree,
}

/// One step in print.
pub(super) struct Frame {
    pub rules: Vec<&'static str>,
    pub before: String,
    /// The part of `before` that changes.
    pub mark: Range<usize>,
    pub after: String,
    /// The state afterwards, if the step wrote it.
    pub view: Option<View>,
    pub tree: Vec<Judgement>,
    /// Whether another step was possible.
    pub had_choice: bool,
}

impl Frame {
    pub fn of<R: Relation>(step: &Step<R>, before: &str, detail: Detail, budget: &Budget) -> Bounded<Frame> {
        let (rules, after) = (step.derivation().rules(), budget.print(step.config().term())?);
        budget.rules(&rules)?;
        let (conclusion, levels) = step.derivation().inferences().split_first().expect("a step has a rule");
        let mut frame = Frame {
            rules,
            before: before.to_owned(),
            mark: 0..before.len(),
            after,
            view: None,
            tree: Vec::new(),
            had_choice: false,
        };
        if detail >= Detail::StateAndMark {
            frame.view = step.writes.then(|| budget.view(step.config().state())).transpose()?;
            frame.mark = match (&step.focus, levels.last()) {
                (Some(part), _) => mark::first(before, &part.to_string()),
                (None, Some(axiom)) => {
                    mark::redex(before, &frame.after, &axiom.before().to_string(), &axiom.after().to_string())
                }
                (None, None) => frame.mark,
            };
        }
        if detail >= Detail::Tree {
            let hidden = levels.len().saturating_sub(MOST_DRAWN_LEVELS);
            let rule = match hidden {
                0 => conclusion.rule().to_owned(),
                _ => format!("{} and {hidden} more", conclusion.rule()),
            };
            let (before, after) = (frame.before.clone(), frame.after.clone());
            frame.tree.push(Judgement { rule, before, after, premises: conclusion.premises() });
            for inference in &levels[hidden..] {
                frame.tree.push(Judgement::of(inference, budget)?);
            }
        }
        Ok(frame)
    }
}

/// A trace being printed.
pub(super) struct Frames<'a, R: Relation> {
    trace: Trace<'a, R>,
    budget: &'a Budget,
    names: &'a BTreeSet<Name>,
    /// The latest term that was printed.
    pub term: String,
    /// The state at the start.
    pub first_view: View,
    taken: u64,
    /// The first step that had an alternative, and how many had.
    choices: Option<(u64, u64)>,
    cut: Option<String>,
}

/// The end of a printed trace.
pub(super) struct End {
    pub status: Status,
    pub steps: u64,
    pub term: String,
    /// The part of `term` that is stuck.
    pub mark: Range<usize>,
    pub answer: Answer,
    /// That other runs exist, if they do.
    pub note: Option<String>,
}

impl<'a, R: Relation> Frames<'a, R> {
    pub fn new(trace: Trace<'a, R>, budget: &'a Budget, names: &'a BTreeSet<Name>) -> Self {
        let start =
            budget.print(trace.config().term()).and_then(|term| Ok((term, budget.view(trace.config().state())?)));
        let cut = start.as_ref().err().cloned();
        let (term, first_view) = start.unwrap_or_default();
        Frames { trace, budget, names, term, first_view, taken: 0, choices: None, cut }
    }

    pub fn next(&mut self, detail: Detail) -> Option<Frame> {
        if self.cut.is_some() {
            return None;
        }
        let step = self.trace.next()?;
        let frame = Frame::of(&step, &self.term, detail, self.budget).and_then(|mut frame| {
            if detail == Detail::Stack && self.first_view.stack.is_some() {
                frame.view = Some(self.budget.view(step.config().state())?);
            }
            Ok(frame)
        });
        let frame = frame.map_err(|why| self.cut = Some(why)).ok()?;
        self.term.clone_from(&frame.after);
        self.taken += 1;
        let had_choice = self.trace.had_choice();
        if had_choice {
            self.choices.get_or_insert((self.taken, 0)).1 += 1;
        }
        Some(Frame { had_choice, ..frame })
    }

    pub fn end(self) -> End {
        let (relation, config) = (self.trace.relation(), self.trace.config());
        let mark = match self.trace.ending() {
            Some(Ending::Stuck(stuck)) => mark::first(&self.term, &stuck.part().to_string()),
            _ => 0..0,
        };
        // Output that was cut short is a step behind the run, whose state would then mislead.
        let (status, answer) = match self.cut {
            Some(why) => (Status::Limit(why), Answer::default()),
            None => {
                let status = status(self.trace.ending());
                let answer = Answer::at(relation, config, status == Status::Done, self.names);
                (status, answer)
            }
        };
        let note = self.choices.filter(|_| !self.trace.is_replay()).map(|(first, all)| {
            let later = if all > 1 { format!(" and at {}", count(all - 1, "later one")) } else { String::new() };
            format!("another step was possible at step {first}{later}; `explore` follows every choice")
        });
        End { status, steps: self.taken, term: self.term, mark, answer, note }
    }
}

pub(super) fn status(ending: Option<&Ending>) -> Status {
    match ending {
        Some(Ending::Stuck(stuck)) => Status::of_stuck(stuck),
        Some(Ending::Limit(limit)) => Status::Limit(limit.to_string()),
        Some(Ending::Done) | None => Status::Done,
    }
}

impl End {
    /// How the run ended, in a sentence.
    pub fn summary(&self) -> String {
        let steps = count(self.steps, "step");
        let ending = match &self.status {
            Status::Stuck(why) | Status::Underflow(why) => format!("after {steps}, {why}"),
            Status::Limit(why) => format!("stopped after {steps}: {why}"),
            _ if self.answer.is_final => format!("done in {steps}: {}", self.answer),
            _ => format!("reached in {steps}"),
        };
        self.note.iter().fold(ending, |ending, note| format!("{ending} ({note})"))
    }
}

pub(super) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
