//! Theorems as claims to test.

mod choices;
mod search;
mod standard;

use std::fmt::{self, Display};

pub use choices::Choices;
pub use standard::standard_laws;

use crate::{LimitError, Limits};

/// A claim about every case that a generator can make.
///
/// Testing it enumerates cases by size, so that the first counterexample is a smallest one. Then it tries seeded random
/// cases, and shrinks one that fails.
///
/// ```
/// use stackwright::semantics::{Failure, Law, Verdict};
/// use stackwright::Limits;
///
/// let law = Law::new("small", "Every number fits a word", |choices| choices.number(), |n, _| {
///     Failure::unless(n.to_u64().is_some(), "it does not")
/// });
/// let Verdict::Refuted { counterexample, .. } = law.test(0, &Limits::default()) else { panic!() };
/// assert_eq!(counterexample.case(), "18446744073709551616");
/// ```
pub struct Law {
    name: String,
    claim: String,
    effort: search::Effort,
    trial: Box<Trial>,
}

/// Makes a case, and returns the way to judge it. Enumeration makes many that it does not need judged.
type Trial = dyn Fn(&mut Choices) -> Box<dyn FnOnce(&Limits) -> Result<(), (Failure, String)>>;

impl Law {
    /// The claim that `check` passes on whatever `generate` makes.
    pub fn new<T: Display + 'static>(
        name: impl Into<String>,
        claim: impl Into<String>,
        generate: impl Fn(&mut Choices) -> T + 'static,
        check: impl Fn(&T, &Limits) -> Result<(), Failure> + 'static,
    ) -> Law {
        let check = std::rc::Rc::new(check);
        let trial: Box<Trial> = Box::new(move |choices| {
            let (case, check) = (generate(choices), check.clone());
            Box::new(move |limits| check(&case, limits).map_err(|failure| (failure, case.to_string())))
        });
        Law { name: name.into(), claim: claim.into(), effort: search::Effort::default(), trial }
    }

    /// This law, tested on up to `enumerated` cases in order of size, then on `random` ones with trees of up to `nodes`
    /// nodes. Unless told, those are 5,000, 500 and 30.
    #[must_use]
    pub fn with_effort(self, enumerated: u64, random: u64, nodes: usize) -> Law {
        Law { effort: search::Effort { enumerated, random, nodes }, ..self }
    }

    /// This law under another name.
    #[must_use]
    pub fn renamed(self, name: impl Into<String>) -> Law {
        Law { name: name.into(), ..self }
    }

    /// The law's short name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the law says, in a sentence.
    pub fn claim(&self) -> &str {
        &self.claim
    }

    /// Searches for a counterexample. Each case is checked under `limits`.
    pub fn test(&self, seed: u64, limits: &Limits) -> Verdict {
        search::search(self, seed, limits)
    }
}

impl fmt::Debug for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.claim)
    }
}

/// Why one case did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It is a counterexample, for this reason.
    Refuted(String),
    /// Checking it reached a limit.
    Undecided(LimitError),
    /// The claim says nothing about it, so it is not counted.
    Vacuous,
}

impl Failure {
    /// Refutes the law, because of `why`, unless `holds`.
    pub fn unless(holds: bool, why: impl Display) -> Result<(), Failure> {
        if holds { Ok(()) } else { Err(Failure::Refuted(why.to_string())) }
    }

    /// Refutes the law unless two results, each with the name of what gave it, are equal.
    pub fn unless_equal<T: PartialEq + Display>(one: (&str, T), other: (&str, T)) -> Result<(), Failure> {
        Failure::unless(one.1 == other.1, format_args!("{} gives {}, but {} gives {}", one.0, one.1, other.0, other.1))
    }
}

impl From<LimitError> for Failure {
    fn from(limit: LimitError) -> Failure {
        Failure::Undecided(limit)
    }
}

/// What testing a law found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every case passed. The law is tested, not proved.
    Holds {
        /// How many cases passed.
        cases: u64,
    },
    /// A case failed.
    Refuted {
        /// How many cases were judged, this one included.
        cases: u64,
        /// The smallest failing case found.
        counterexample: Counterexample,
    },
    /// No case failed, but some could not be judged.
    Undecided {
        /// How many cases passed.
        cases: u64,
        /// The first such case, and the limit that it reached.
        reason: String,
    },
}

impl Verdict {
    /// How many cases were judged.
    pub fn cases(&self) -> u64 {
        match self {
            Verdict::Holds { cases } | Verdict::Refuted { cases, .. } | Verdict::Undecided { cases, .. } => *cases,
        }
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Holds { cases } => write!(f, "holds, tested on {cases} cases"),
            Verdict::Refuted { counterexample: Counterexample { case, size, why }, .. } => {
                write!(f, "refuted by `{case}`, of size {size}: {why}")
            }
            Verdict::Undecided { cases, reason } => write!(f, "undecided, after {cases} cases: {reason}"),
        }
    }
}

/// A case on which a law fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    case: String,
    size: usize,
    why: String,
}

impl Counterexample {
    /// The case, printed.
    pub fn case(&self) -> &str {
        &self.case
    }

    /// Its number of nodes.
    pub fn size(&self) -> usize {
        self.size
    }

    /// What goes wrong on it.
    pub fn why(&self) -> &str {
        &self.why
    }
}
