//! Makes terms of a type, for the laws.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Condition, Constructor, Pattern, Sort, Term, Theory};
use crate::semantics::Choices;
use crate::{Nat, Node};

/// A constructor that needs more nodes than this is left out, and past this many a term is finished as soon as can be.
const LARGEST: usize = 64;
const MOST_LANDMARKS: usize = 8;

pub struct Generator {
    sort: Sort,
    /// The constructors that make a finite term, for each datatype that has any.
    datatypes: BTreeMap<usize, Options>,
    /// Numbers at which a rule may start or cease to apply, and which chance would seldom find.
    landmarks: Vec<Nat>,
}

struct Options {
    constructors: Vec<Arc<Constructor>>,
    /// Which of them makes the smallest term.
    smallest: usize,
}

impl Generator {
    /// A generator of the terms that the step `relation` is about, unless there are none.
    pub fn new(theory: &Theory, relation: usize, values: Option<usize>) -> Option<Generator> {
        let sort = theory.relations[relation].sorts[0];
        let parts = theory.parts(sort);
        let size = |constructor: &Constructor, sizes: &BTreeMap<usize, usize>| {
            let fields = constructor.fields.iter().filter_map(|field| field.datatype());
            fields.map(|field| sizes.get(&field)).sum::<Option<usize>>().map(|sum| sum + 1).filter(|&it| it <= LARGEST)
        };
        // After n rounds, every smallest term of height n has been found.
        let mut sizes = BTreeMap::new();
        for _ in 0..parts.len().min(LARGEST) {
            for &part in &parts {
                let least = theory.datatypes[part].constructors.iter().filter_map(|it| size(it, &sizes)).min();
                sizes.extend(least.map(|least| (part, least)));
            }
        }
        let options = |&part: &usize| {
            let mut constructors = theory.datatypes[part].constructors.clone();
            constructors.retain(|constructor| size(constructor, &sizes).is_some());
            let smallest = (0..constructors.len()).min_by_key(|&index| size(&constructors[index], &sizes))?;
            Some((part, Options { constructors, smallest }))
        };
        let datatypes: BTreeMap<_, _> = sizes.keys().filter_map(options).collect();
        let landmarks = landmarks(theory, [relation].into_iter().chain(values));
        sort.datatype().is_none_or(|it| datatypes.contains_key(&it)).then_some(Generator { sort, datatypes, landmarks })
    }

    pub fn generate(&self, choices: &mut Choices) -> Term {
        self.term(self.sort, choices, &mut 0)
    }

    fn term(&self, sort: Sort, choices: &mut Choices, made: &mut usize) -> Term {
        let Options { constructors, smallest } = match sort {
            Sort::Nat => return Term::nat(self.number(choices)),
            Sort::Bool => return Term::bool(choices.pick(&[false, true])),
            Sort::Data(index) => &self.datatypes[&index],
        };
        // The constructor with the fewest children, which `Choices` ends with, need not lead to a finite term.
        *made += 1;
        let offered = if *made < LARGEST { &constructors[..] } else { &constructors[*smallest..=*smallest] };
        let children = |it: &Arc<Constructor>| it.fields.iter().filter_map(|field| field.datatype()).count();
        let constructor = &offered[choices.node(&Vec::from_iter(offered.iter().map(children)))];
        Term::built(constructor, constructor.fields.iter().map(|&field| self.term(field, choices, made)).collect())
    }

    fn number(&self, choices: &mut Choices) -> Nat {
        if self.landmarks.is_empty() || choices.below(2) == 0 {
            choices.number()
        } else {
            choices.pick(&self.landmarks)
        }
    }
}

/// The numerals in the rules of `relations`, each with its successor, but for the 0 and 1 that are always tried.
fn landmarks(theory: &Theory, relations: impl Iterator<Item = usize>) -> Vec<Nat> {
    let rules = relations.flat_map(|relation| theory.support(relation)).flat_map(|relation| &relation.rules);
    let patterns = rules.flat_map(|rule| rule.premises.iter().flat_map(Condition::patterns).chain(&rule.conclusion));
    let mut terms: Vec<&Term> = patterns.flat_map(|it: &Node<Pattern>| it.walk()).filter_map(closed).collect();
    let mut numerals = BTreeSet::new();
    // A named term may share its parts, and so be vast.
    for _ in 0..1 << 16 {
        let Some(term) = terms.pop() else { break };
        numerals.extend(term.number().into_iter().flat_map(|n| [n.clone(), n + &Nat::ONE]));
        terms.extend(term.fields());
    }
    numerals.into_iter().filter(|n| *n > Nat::ONE).take(MOST_LANDMARKS).collect()
}

fn closed(pattern: &Pattern) -> Option<&Term> {
    if let Pattern::Closed(term) = pattern { Some(term) } else { None }
}
