//! A trace in print: what the formats share, within the budget.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use super::budget::Bounded;
use super::judgement::{self, Judgement};
use super::sketch::Sketch;
use super::{Answer, Budget, Status, mark};
use crate::Name;
use crate::semantics::{Config, Deed, Ending, Relation, Shown, State, Step, Trace, View};

/// Whom a format is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Audience {
    /// It gets whole terms, and the rules by name.
    Program,
    /// They get terms that can be laid out, the part that changes, and the derivation.
    Reader,
}

/// A configuration in print.
#[derive(Clone, Default)]
pub(super) struct Picture {
    pub term: Rc<Sketch>,
    pub view: Rc<View>,
}

impl Picture {
    /// `view` is the state, if it is already known.
    pub fn of<R: Relation>(
        config: &Config<R>,
        view: Option<&Rc<View>>,
        audience: Audience,
        budget: &Budget,
    ) -> Bounded<Picture> {
        let term = match audience {
            Audience::Program => Sketch::plain(budget.print(config.term())?),
            Audience::Reader => budget.sketch(&Shown::term::<R>(config.term()))?,
        };
        let view = match (view, audience) {
            (Some(view), _) => Rc::clone(view),
            (None, Audience::Program) => budget.view(config.state().view())?.into(),
            (None, Audience::Reader) => budget.view(config.state().view_to_read())?.into(),
        };
        Ok(Picture { term: term.into(), view })
    }

    /// Where `part` first is in the term.
    pub fn find(&self, part: &Shown) -> Range<usize> {
        mark::first(&self.term.text, &Sketch::of(part, self.term.text.len()).text)
    }
}

/// One step in print.
#[derive(Default)]
pub(super) struct Frame {
    pub rules: Vec<&'static str>,
    pub before: Picture,
    /// The part of the term before that changes.
    pub mark: Range<usize>,
    pub after: Picture,
    pub tree: Vec<Judgement>,
    /// Whether another step was possible.
    pub had_choice: bool,
    pub deed: Option<Deed>,
}

impl Frame {
    /// The step from `term`, whose picture is `before`.
    pub fn of<R: Relation>(
        step: &Step<R>,
        term: &R::Term,
        before: &Picture,
        audience: Audience,
        budget: &Budget,
    ) -> Bounded<Frame> {
        // A program gets the state at each step only if it has a stack.
        let keeps_view = if audience == Audience::Program { before.view.stack.is_none() } else { !step.writes };
        let after = Picture::of(step.config(), keeps_view.then_some(&before.view), audience, budget)?;
        let rules = step.derivation().rules();
        budget.rules(&rules)?;
        let mut frame = Frame { rules, before: before.clone(), after, ..Frame::default() };
        if audience == Audience::Reader {
            let (old, new) = (&before.term.text, &frame.after.term.text);
            frame.mark = match (&step.focus, step.derivation().inferences()) {
                (Some(part), _) => before.find(part),
                (None, [_, .., axiom]) => {
                    let [part, result] =
                        [(&axiom.before, old), (&axiom.after, new)].map(|(it, whole)| Sketch::of(it, whole.len()));
                    mark::redex(old, new, &part.text, &result.text)
                }
                (None, _) => 0..old.len(),
            };
            frame.tree = judgement::small_step(step.derivation(), [&before.view, &frame.after.view], budget)?;
            frame.deed = R::deed(term, &frame.rules, step.config().state());
        }
        Ok(frame)
    }

    /// The state afterwards, if the step wrote it.
    pub fn written(&self) -> Option<&View> {
        Some(&*self.after.view).filter(|_| !Rc::ptr_eq(&self.before.view, &self.after.view))
    }
}

/// A trace being printed.
pub(super) struct Frames<'a, R: Relation> {
    trace: Trace<'a, R>,
    audience: Audience,
    pub budget: &'a Budget,
    names: &'a BTreeSet<Name>,
    /// The latest configuration that was printed.
    pub picture: Picture,
    taken: u64,
    /// The first step that had an alternative, and how many had.
    choices: Option<(u64, u64)>,
    cut: Option<String>,
}

/// The end of a printed trace.
pub(super) struct End {
    pub status: Status,
    pub steps: u64,
    pub term: Rc<Sketch>,
    /// The part of `term` that is stuck.
    pub mark: Range<usize>,
    pub answer: Answer,
    /// That other runs exist, if they do.
    pub note: Option<String>,
}

impl<'a, R: Relation> Frames<'a, R> {
    pub fn new(trace: Trace<'a, R>, audience: Audience, budget: &'a Budget, names: &'a BTreeSet<Name>) -> Self {
        let start = Picture::of(trace.config(), None, audience, budget);
        let cut = start.as_ref().err().cloned();
        Frames { trace, audience, budget, names, picture: start.unwrap_or_default(), taken: 0, choices: None, cut }
    }

    pub fn next(&mut self) -> Option<Frame> {
        if self.cut.is_some() {
            return None;
        }
        let term = self.trace.config().term().clone();
        let frame = Frame::of(&self.trace.next()?, &term, &self.picture, self.audience, self.budget);
        let frame = frame.map_err(|why| self.cut = Some(why)).ok()?;
        self.picture = frame.after.clone();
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
            Some(Ending::Stuck(stuck)) => self.picture.find(&stuck.part),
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
        End { status, steps: self.taken, term: self.picture.term, mark, answer, note }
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
        let ending = ending(&self.status, self.steps, self.answer.is_final.then_some(&self.answer));
        self.note.iter().fold(ending, |ending, note| format!("{ending} ({note})"))
    }
}

/// How a run of so many steps ended. It has no `result` if it was only on its way to a term.
pub(super) fn ending(status: &Status, steps: u64, result: Option<impl Display>) -> String {
    let steps = count(steps, "step");
    match (status, result) {
        (Status::Stuck(why) | Status::Underflow(why), _) => format!("after {steps}, {why}"),
        (Status::Limit(why), _) => format!("stopped after {steps}: {why}"),
        (Status::Failed(why), _) => format!("failed after {steps}: {why}"),
        (_, Some(result)) => format!("done in {steps}: {result}"),
        (_, None) => format!("reached in {steps}"),
    }
}

pub(super) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
