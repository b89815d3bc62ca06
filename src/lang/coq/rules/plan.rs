//! Decides whether rules can be run from left to right, and in which order to try their premises.

use super::{Arithmetic, Condition, Pattern, Rule, Theory};
use crate::base::grow;
use crate::lang::coq::fault::{Checked, Fault};

/// Which arguments of a relation are known, a bit for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mode(u8);

impl Mode {
    pub const MOST_ARGUMENTS: usize = u8::BITS as usize;
    /// The term before a step is known, and the one after it is not.
    pub const STEP: Mode = Mode(1);

    pub fn of(known: impl IntoIterator<Item = bool>) -> Mode {
        Mode(known.into_iter().enumerate().map(|(index, known)| u8::from(known) << index).sum())
    }

    fn knows(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

type Question = (usize, Mode);

impl Theory {
    /// Makes `relation` ready to be asked in `mode`, with every question that this leads to.
    pub fn prepare(&mut self, relation: usize, mode: Mode) -> Checked<()> {
        let (mut pending, mut planned) = (vec![(relation, mode)], hashbrown::HashMap::new());
        while let Some(question) = pending.pop() {
            let plan = match self.plan(question) {
                Some(known) => known.as_ref().map(|_| ()).map_err(Fault::clone),
                None if planned.contains_key(&question) => Ok(()),
                None => {
                    let rules = self.relations[question.0].rules.iter();
                    let orders = rules.map(|rule| order(rule, question.1, &mut pending)).collect::<Checked<Vec<_>>>();
                    orders.map(|orders| _ = planned.insert(question, orders))
                }
            };
            if let Err(fault) = plan {
                return Err(self.refuse((relation, mode), question, fault));
            }
        }
        for ((relation, mode), orders) in planned {
            self.relations[relation].plans.push((mode, Ok(orders)));
        }
        Ok(())
    }

    pub fn is_prepared(&self, relation: usize, mode: Mode) -> bool {
        matches!(self.plan((relation, mode)), Some(Ok(_)))
    }

    pub(super) fn plan(&self, (relation, mode): Question) -> Option<&Checked<Vec<Vec<usize>>>> {
        self.relations[relation].plans.iter().find(|(planned, _)| *planned == mode).map(|(_, plan)| plan)
    }

    /// Records that `asked` cannot be answered, because `culprit` has `fault`.
    fn refuse(&mut self, asked: Question, culprit: Question, fault: Fault) -> Fault {
        if self.plan(asked).is_none() {
            self.relations[asked.0].plans.push((asked.1, Err(fault.clone())));
        }
        let asks = |rule: &&Rule| {
            let mut questions = Vec::new();
            order(rule, asked.1, &mut questions).is_ok() && questions.contains(&culprit)
        };
        match self.relations[asked.0].rules.iter().find(asks).filter(|_| asked.0 != culprit.0) {
            Some(rule) => fault.within(format_args!("rule `{}` needs `{}`", rule.name, self.relations[culprit.0].name)),
            None => fault,
        }
    }
}

/// The order in which to try the premises of `rule`. It adds what they ask to `questions`.
fn order(rule: &Rule, mode: Mode, questions: &mut Vec<Question>) -> Checked<Vec<usize>> {
    let mut known = Known(vec![false; rule.variables.len()]);
    rule.conclusion.iter().enumerate().filter(|(index, _)| mode.knows(*index)).for_each(|(_, it)| known.learn(it));
    let (mut waiting, mut order) = (Vec::from_iter(0..rule.premises.len()), Vec::new());
    let rank =
        |known: &Known, (place, &index): (usize, &usize)| Some((known.reluctance(&rule.premises[index])?, place));
    while let Some((_, place)) = waiting.iter().enumerate().filter_map(|it| rank(&known, it)).min() {
        let premise = &rule.premises[waiting[place]];
        if let Condition::Holds(relation, arguments) | Condition::Fails(relation, arguments) = premise {
            questions.push((*relation, Mode::of(arguments.iter().map(|argument| known.all(argument)))));
        }
        premise.patterns().iter().for_each(|pattern| known.learn(pattern));
        order.push(waiting.remove(place));
    }
    let needed = rule.conclusion.iter().chain(waiting.iter().flat_map(|&index| rule.premises[index].patterns()));
    // An unknown variable without a name equals some arithmetic, which has an unknown one with a name.
    let mut unknown = needed.flat_map(|pattern| pattern.variables()).filter(|&variable| !known.0[variable]);
    match unknown.find_map(|variable| rule.variables[variable].as_ref()) {
        None => Ok(order),
        Some(variable) => {
            let reason = format!("nothing determines `{variable}`");
            Err(Fault::at(rule.span, format!("rule `{}` cannot be run from left to right: {reason}", rule.name)))
        }
    }
}

/// Whether each variable is known at some point of a rule.
struct Known(Vec<bool>);

impl Known {
    fn all(&self, pattern: &Pattern) -> bool {
        pattern.variables().all(|variable| self.0[variable])
    }

    fn learn(&mut self, pattern: &Pattern) {
        pattern.variables().for_each(|variable| self.0[variable] = true);
    }

    /// Whether matching `pattern` determines its variables. Of arithmetic, only a sum with one unknown side is undone.
    fn can_match(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Arithmetic(Arithmetic::Plus, [a, b]) if self.all(b) => grow(|| self.can_match(a)),
            Pattern::Arithmetic(Arithmetic::Plus, [a, b]) => self.all(a) && grow(|| self.can_match(b)),
            Pattern::Arithmetic(..) => self.all(pattern),
            _ => true,
        }
    }

    /// How much it is better to put `premise` off, or `None` if it cannot be tried yet. Comparisons come first, then
    /// relations that know all but their last argument, and then those that know most.
    fn reluctance(&self, premise: &Condition) -> Option<usize> {
        let known: Vec<_> = premise.patterns().iter().map(|pattern| self.all(pattern)).collect();
        let count = known.iter().filter(|&&known| known).count();
        match premise {
            Condition::Compare(comparison, [a, b]) if comparison.is_equation() => {
                ((known[0] && self.can_match(b)) || (known[1] && self.can_match(a))).then_some(0)
            }
            Condition::Compare(..) => (count == 2).then_some(0),
            Condition::Fails(..) => (count == known.len()).then_some(1),
            Condition::Holds(..) if matches!(known[..], [true, ..]) && !known[..known.len() - 1].contains(&false) => {
                Some(1)
            }
            Condition::Holds(..) => Some(2 + Mode::MOST_ARGUMENTS - count),
        }
    }
}
