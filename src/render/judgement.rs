//! A derivation in print, as the books write it, and small enough to take in.
//!
//! Both sides of a step have their state. A congruence rule leaves out the context that it does not touch, and a long
//! chain of them is drawn as fewer lines.

use std::ops::Range;

use super::budget::Bounded;
use super::elide::{DOTS, head};
use super::sketch::Sketch;
use super::{Budget, mark};
use crate::semantics::{Claim, Derivation, Inference, Premise, Shown, Sides, View};

/// About how many characters a term may take, in a congruence rule and elsewhere, and a state.
const CONTEXT_ROOM: usize = 34;
const ROOM: usize = 48;
const STATE_ROOM: usize = 32;
/// What stands for the two sides of the premise, in a conclusion that has no room for them.
const HOLES: [&str; 2] = ["□", "□'"];
/// A term is cut down from no more than this much of its text.
const MOST_READ: usize = 2048;
/// A longer chain of steps is shortened.
const MOST_LEVELS: usize = 6;
/// Of a larger tree or a rule with more premises, the rest is left out.
const MOST_JUDGEMENTS: usize = 48;
const MOST_PREMISES: usize = 10;

/// One judgement in print. A tree of them is a list, each before its premises.
#[derive(Default)]
pub(super) struct Judgement {
    /// A side condition has none, and no line above it.
    pub rule: Option<String>,
    pub left: String,
    /// The part of `left` that changes.
    pub mark: Range<usize>,
    /// What follows the arrow, if it has one.
    pub right: Option<String>,
    pub premises: usize,
}

pub(super) fn big_step(derivation: &Derivation, budget: &Budget) -> Bounded<Vec<Judgement>> {
    let print = |it: &Inference| {
        let (rule, left, right) = (Some(it.rule.into()), budget.print(&it.before)?, Some(budget.print(&it.after)?));
        Ok(Judgement { rule, left, mark: 0..0, right, premises: it.premises() })
    };
    derivation.inferences().iter().map(print).collect()
}

/// The derivation of a step between these states.
pub(super) fn small_step(derivation: &Derivation, views: [&View; 2], budget: &Budget) -> Bounded<Vec<Judgement>> {
    let inferences = derivation.inferences();
    let states = [State::of(views[0], views[1]), State::of(views[1], views[0])];
    let mut tree = Tree { inferences, states, merged: merged(inferences), next: 0, rows: Vec::new() };
    tree.step();
    let bytes = tree.rows.iter().map(|row| row.left.len() + row.right.as_ref().map_or(0, String::len));
    budget.spend(bytes.sum()).map(|()| tree.rows)
}

/// The runs of congruence rules that are each drawn as one line, innermost first.
fn merged(inferences: &[Inference]) -> Vec<Range<usize>> {
    let chain = &inferences[..inferences.iter().take_while(|it| it.premises() == 1).count()];
    let is_long = chain.len() > MOST_LEVELS;
    let runs = chain.chunk_by(|a, b| is_long && a.rule == b.rule);
    let mut runs = Vec::from_iter(runs.scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end)));
    if let Some(last @ 1..) = runs.len().checked_sub(MOST_LEVELS) {
        runs[0].end = runs[last].end;
        runs.drain(1..=last);
    }
    runs.reverse();
    runs
}

struct Tree<'d> {
    inferences: &'d [Inference],
    states: [State; 2],
    merged: Vec<Range<usize>>,
    /// The index of the next inference.
    next: usize,
    rows: Vec<Judgement>,
}

/// The terms on the two sides of a step.
struct Terms {
    whole: [Sketch; 2],
    shown: [String; 2],
    /// Where the redex is in the first of `shown`.
    mark: Range<usize>,
}

impl Tree<'_> {
    fn step(&mut self) -> Terms {
        let run = self.merged.pop().unwrap_or(self.next..self.next + 1);
        let (inference, row) = (&self.inferences[run.start], self.rows.len());
        self.next = run.end;
        self.rows.push(Judgement::default());
        let (premises, mut steps) =
            if run.len() > 1 { self.premises(&[None]) } else { self.premises(&inference.above) };
        let whole = [&inference.before, &inference.after].map(|term| Sketch::of(term, MOST_READ));
        let terms = Terms::new(whole, steps.pop().filter(|_| inference.premises() == 1));
        let rule = match run.len() {
            1 => inference.rule.to_owned(),
            all if self.inferences[run].iter().all(|it| it.rule == inference.rule) => {
                format!("{} ×{all}", inference.rule)
            }
            all => format!("{} and {} more", inference.rule, all - 1),
        };
        let (left, start) = self.states[0].with(&terms.shown[0], inference.sides);
        let right = match inference.sides {
            Sides::SlashOnLeft => terms.shown[1].clone(),
            sides => self.states[1].with(&terms.shown[1], sides).0,
        };
        let mark = start + terms.mark.start..start + terms.mark.end;
        self.rows[row] = Judgement { rule: Some(rule), left, mark, right: Some(right), premises };
        terms
    }

    /// Draws what stands above a line, and gives how many premises that made, and the steps among them.
    fn premises(&mut self, above: &[Option<Premise>]) -> (usize, Vec<Terms>) {
        let (mut drawn, mut steps, mut skips) = (0, Vec::new(), false);
        for (index, premise) in above.iter().enumerate() {
            // The last premise is the one that succeeds, so it is drawn even after others were not.
            let has_room = index + 1 == above.len() || (index + 1 < MOST_PREMISES && self.rows.len() < MOST_JUDGEMENTS);
            if !has_room || self.rows.len() >= 2 * MOST_JUDGEMENTS {
                let mut pending = usize::from(premise.is_none());
                while pending > 0 {
                    pending = pending - 1 + self.inferences[self.next].premises();
                    self.next += 1;
                }
                if std::mem::replace(&mut skips, true) {
                    continue;
                }
                self.rows.push(Judgement { left: DOTS.into(), ..Judgement::default() });
            } else if let Some(premise) = premise {
                self.stated(premise);
            } else {
                steps.push(self.step());
            }
            drawn += 1;
        }
        (drawn, steps)
    }

    fn stated(&mut self, premise: &Premise) {
        let outline = |term: &Shown, room| Sketch::of(term, MOST_READ).outline(room);
        let (left, right) = match &premise.0.claim {
            Claim::Holds(claim) => (outline(claim, ROOM), None),
            Claim::Step(left, right) | Claim::Gives(left, right) => {
                (outline(left, ROOM), Some(outline(right, CONTEXT_ROOM)))
            }
        };
        let row = self.rows.len();
        self.rows.push(Judgement { rule: premise.0.rule.map(Into::into), left, right, ..Judgement::default() });
        self.rows[row].premises = self.premises(&Vec::from_iter(premise.0.above.iter().cloned().map(Some))).0;
    }
}

impl Terms {
    /// `part` is the step that a congruence rule lifts.
    fn new(whole: [Sketch; 2], part: Option<Terms>) -> Terms {
        let holes = part.as_ref().and_then(|part| {
            let hole = |this: usize, other: usize| {
                let [text, other_text, inner, other_inner] =
                    [&whole[this], &whole[other], &part.whole[this], &part.whole[other]].map(|it| it.text.as_str());
                Some(mark::redex(text, other_text, inner, other_inner)).filter(|hole| text[hole.clone()] == *inner)
            };
            Some([hole(0, 1)?, hole(1, 0)?])
        });
        let (Some(part), Some(holes)) = (&part, holes) else {
            let shown = whole.each_ref().map(|term| term.outline(ROOM));
            return Terms { mark: 0..if part.is_none() { shown[0].len() } else { 0 }, whole, shown };
        };
        let filled = |side: usize, hole: &Range<usize>, filling: &str| {
            let [left, right] = whole[side].context(hole, CONTEXT_ROOM);
            [left, filling.to_owned(), right]
        };
        let uncut = [0, 1].map(|side| {
            let (text, hole) = (&whole[side].text, &holes[side]);
            [&text[..hole.start], &part.shown[side], &text[hole.end..]].map(str::to_owned)
        });
        let near = [0, 1].map(|side| filled(side, &holes[side], &part.shown[side]));
        let fits =
            |(sides, room): &([[String; 3]; 2], usize)| sides.iter().all(|side| side.concat().chars().count() <= *room);
        let (chosen, mark) = match [(uncut, CONTEXT_ROOM), (near, ROOM)].into_iter().find(fits) {
            Some((chosen, _)) => (chosen, part.mark.clone()),
            // The premise spells out the part, so the conclusion need only point to it.
            None => {
                let outer = [0, 1].map(|side| whole[side].around(&holes[side]));
                let [before, after] = if outer == holes { ["", ""] } else { ["… ", " …"] };
                let far = [0, 1].map(|side| filled(side, &outer[side], &[before, HOLES[side], after].concat()));
                (far, before.len()..before.len() + HOLES[0].len())
            }
        };
        let mark = chosen[0][0].len() + mark.start..chosen[0][0].len() + mark.end;
        Terms { shown: chosen.map(|side| side.concat()), mark, whole }
    }
}

/// A state in a few words.
struct State {
    stack: Option<String>,
    store: Option<String>,
    changes_store: bool,
}

impl State {
    /// Of a large store, only what is not so in `other` is shown.
    fn of(view: &View, other: &View) -> State {
        let list = |items: &mut dyn Iterator<Item = String>| {
            let mut text = String::new();
            for item in items {
                let separator = if text.is_empty() { "" } else { ", " };
                if !text.is_empty() && text.len() + item.len() > STATE_ROOM {
                    return (text + separator + DOTS, false);
                }
                text.extend([separator, &head(&item, STATE_ROOM)]);
            }
            (text, true)
        };
        let binding = |(name, value): &(crate::Name, String)| format!("{name} = {}", head(value, STATE_ROOM));
        let store = view.store.as_ref().map(|store| match list(&mut store.iter().map(binding)) {
            (text, true) => format!("{{{text}}}"),
            _ if std::ptr::eq(view, other) => format!("{{{DOTS}}}"),
            _ => format!("{{{}}}", list(&mut view.changed(other).iter().take(2).map(binding).chain([DOTS.into()])).0),
        });
        let changes_store = !std::ptr::eq(view, other) && view.store != other.store;
        let stack = view.stack.as_ref().map(|stack| format!("[{}]", list(&mut stack.iter().cloned()).0));
        State { store: store.filter(|_| stack.is_none() || !view.bindings().is_empty()), stack, changes_store }
    }

    /// `term` in this state, and where it starts in that text.
    fn with(&self, term: &str, sides: Sides) -> (String, usize) {
        let store = self.store.iter().filter(|_| sides != Sides::Tuple || self.changes_store);
        let state = Vec::from_iter(self.stack.iter().chain(store).map(String::as_str));
        let (before, after) = match sides {
            _ if state.is_empty() => Default::default(),
            Sides::Slash | Sides::SlashOnLeft => (String::new(), format!(" / {}", state.join(" "))),
            Sides::Tuple => ("(".into(), format!(", {})", state.join(", "))),
            Sides::Angles => (format!("⟨{}, ", state.join(", ")), "⟩".into()),
        };
        (format!("{before}{term}{after}"), before.len())
    }
}
