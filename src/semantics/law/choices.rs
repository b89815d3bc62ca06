//! The source of a generator's decisions.
//!
//! A test case is the list of decisions that made it. Counting through those lists enumerates cases, drawing them at
//! random samples cases, and editing one shrinks a case, so a single generator serves all three.

use crate::Nat;

/// Makes every decision for a generator of test cases. A generator must depend on nothing else.
///
/// ```
/// use stackwright::semantics::Choices;
///
/// fn sum(choices: &mut Choices) -> String {
///     match choices.node(&[0, 2]) {
///         0 => choices.number().to_string(),
///         _ => format!("({} + {})", sum(choices), sum(choices)),
///     }
/// }
///
/// assert_eq!(sum(&mut Choices::seeded(7, 20)), sum(&mut Choices::seeded(7, 20)));
/// ```
#[derive(Debug)]
pub struct Choices {
    /// Decisions to repeat. Past their end comes chance if there is any, and otherwise the first option.
    script: Vec<u128>,
    chance: Option<(fastrand::Rng, usize)>,
    made: Vec<Decision>,
    budget: usize,
    size: usize,
    /// Children that have been promised and not yet made.
    owed: usize,
}

#[derive(Debug)]
struct Decision {
    taken: u128,
    /// The option that enumeration tries after this one.
    next: Option<u128>,
}

impl Choices {
    /// Random decisions, for trees of up to `nodes` nodes each.
    pub fn seeded(seed: u64, nodes: usize) -> Choices {
        Choices { chance: Some((fastrand::Rng::with_seed(seed), nodes.max(1))), ..Choices::scripted(Vec::new(), 0) }
    }

    pub(super) fn scripted(script: Vec<u128>, budget: usize) -> Choices {
        Choices { script, chance: None, made: Vec::new(), budget, size: 0, owed: 0 }
    }

    /// Chooses the constructor of one node, given how many child nodes each has, and returns its index.
    ///
    /// The size of a case is the number of these calls. Once it is large enough only the constructors with the fewest
    /// children are chosen, which is what ends the recursion.
    ///
    /// # Panics
    ///
    /// If `arities` is empty.
    pub fn node(&mut self, arities: &[usize]) -> usize {
        if let Some((rng, nodes)) = self.chance.as_mut().filter(|_| self.owed == 0) {
            self.budget = self.size + rng.usize(1..=*nodes);
        }
        self.size += 1;
        self.owed = self.owed.saturating_sub(1);
        let fewest = *arities.iter().min().expect("a node needs a constructor");
        let room = self.budget.saturating_sub(self.size + self.owed).max(fewest);
        let mut options: Vec<usize> = (0..arities.len()).filter(|&index| arities[index] <= room).collect();
        let taken = if let Some((rng, _)) = &mut self.chance {
            // Branch more while there is room to fill, or nearly every tree would be a leaf.
            let branch = rng.usize(..=room + 2 * self.owed) >= 2 * self.owed;
            if options.iter().any(|&index| (arities[index] > fewest) == branch) {
                options.retain(|&index| (arities[index] > fewest) == branch);
            }
            options[rng.usize(..options.len())]
        } else {
            let wished = self.script.get(self.made.len());
            options.iter().copied().find(|&index| Some(&(index as u128)) == wished).unwrap_or(options[0])
        };
        let next = options.into_iter().find(|&index| index > taken);
        self.made.push(Decision { taken: taken as u128, next: next.map(|index| index as u128) });
        self.owed += arities[taken];
        taken
    }

    /// A number below `count`, or 0 if there is none. Enumeration tries them all, and 0 is the simplest.
    pub fn below(&mut self, count: usize) -> usize {
        let last = count.saturating_sub(1) as u128;
        self.decide(last, last, |rng| u128::from(rng.u64(..=last as u64))) as usize
    }

    /// One of `options`, of which the first is the simplest.
    ///
    /// # Panics
    ///
    /// If `options` is empty.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// A natural number. Enumeration tries 0 and 1; random ones are small, or near 2^32, 2^63 or 2^64.
    pub fn number(&mut self) -> Nat {
        let wide = self.decide(1, u128::MAX, |rng| match rng.u8(..8) {
            0 => (1 << [32, 63, 64][rng.usize(..3)]) + rng.u128(..5) - 2,
            1 => rng.u128(..1000),
            _ => rng.u128(..6),
        });
        Nat::from((wide >> 64) as u64) * Nat::from(1 << 32) * Nat::from(1 << 32) + Nat::from(wide as u64)
    }

    fn decide(&mut self, last_enumerated: u128, most: u128, draw: impl FnOnce(&mut fastrand::Rng) -> u128) -> u128 {
        let taken = match &mut self.chance {
            Some((rng, _)) => draw(rng),
            None => self.script.get(self.made.len()).map_or(0, |&wished| wished.min(most)),
        };
        self.made.push(Decision { taken, next: (taken < last_enumerated).then(|| taken + 1) });
        taken
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// The script that repeats the decisions made.
    pub(super) fn transcript(&self) -> Vec<u128> {
        self.made.iter().map(|decision| decision.taken).collect()
    }

    /// The script of the next case within the same budget, as on an odometer.
    pub(super) fn next_script(&self) -> Option<Vec<u128>> {
        let last = self.made.iter().rposition(|decision| decision.next.is_some())?;
        Some(self.made[..last].iter().map(|decision| decision.taken).chain(self.made[last].next).collect())
    }
}
