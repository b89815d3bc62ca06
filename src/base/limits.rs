//! Every limit, with its default and the flag that raises it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Nat;

/// Something that is limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes of input.
    Input,
    /// Nesting of brackets, blocks and prefixes in text.
    Depth,
    /// Bits in a numeral, or in the result of arithmetic.
    Bits,
    /// Small steps of one trace.
    Steps,
    /// Loop rounds and calls of one run.
    Fuel,
    /// Depth of calls on the typed machine.
    Calls,
    /// Depth of calls in ML.
    MlCalls,
    /// States that a search visits.
    States,
    /// Outcomes that a search lists; the rest are counted.
    Outcomes,
    /// Nodes in a term that a parser, a transformation or a step builds. It also bounds the memory of a run or search.
    Nodes,
    /// Bytes of terms, states and rules that one trace, search or transformation prints.
    Output,
    /// Bytes that the values of one run occupy.
    Memory,
}

impl Limit {
    const ALL: [Limit; 12] = {
        use Limit::*;
        [Input, Depth, Bits, Steps, Fuel, Calls, MlCalls, States, Outcomes, Nodes, Output, Memory]
    };

    /// The default and the flag.
    fn row(self) -> (u64, &'static str) {
        match self {
            Limit::Input => (64 << 20, "--max-input"),
            Limit::Depth => (10_000, "--max-depth"),
            Limit::Bits => (1 << 24, "--max-bits"),
            Limit::Steps => (10_000, "--fuel"),
            Limit::Fuel => (Limits::UNLIMITED, "--fuel"),
            Limit::Calls => (10_000, "--max-calls"),
            Limit::MlCalls => (10_000_000, "--max-calls"),
            Limit::States => (1_000_000, "--max-states"),
            Limit::Outcomes => (100, "--max-outcomes"),
            Limit::Nodes => (10_000_000, "--max-nodes"),
            Limit::Output => (256 << 20, "--max-output"),
            Limit::Memory => (4 << 30, "--max-memory"),
        }
    }

    /// What it is to pass the limit, and its unit in the singular and the plural.
    fn wording(self) -> [&'static str; 3] {
        match self {
            Limit::Input => ["the input is longer than", "byte", "bytes"],
            Limit::Depth => ["the text nests deeper than", "level", "levels"],
            Limit::Bits => ["a number is larger than", "bit", "bits"],
            Limit::Steps => ["the run did not end within", "step", "steps"],
            Limit::Fuel => ["the run did not end within", "loop round or call", "loop rounds and calls"],
            Limit::Calls | Limit::MlCalls => ["the run goes deeper than", "nested call", "nested calls"],
            Limit::States => ["the search did not end within", "state", "states"],
            Limit::Outcomes => ["the search found more than", "outcome", "outcomes"],
            Limit::Nodes => ["this takes more than", "node", "nodes"],
            Limit::Output => ["the output is longer than", "byte", "bytes"],
            Limit::Memory => ["the run needs more than", "byte of memory", "bytes of memory"],
        }
    }

    /// The flag of the `stackwright` command that sets this limit.
    pub fn flag(self) -> &'static str {
        self.row().1
    }
}

/// A value for every [`Limit`], and optionally an [`Interrupt`].
///
/// ```
/// use stackwright::{Limit, Limits};
///
/// let limits = Limits::default().with(Limit::Fuel, 1000);
/// assert!(limits.check(Limit::Fuel, 1000).is_ok());
/// assert_eq!(limits.check(Limit::Fuel, 1001).unwrap_err().limit(), Some(Limit::Fuel));
/// ```
#[derive(Clone, Debug)]
pub struct Limits {
    most: [u64; Limit::ALL.len()],
    interrupt: Option<Interrupt>,
    names_flags: bool,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { most: Limit::ALL.map(|limit| limit.row().0), interrupt: None, names_flags: false }
    }
}

impl Limits {
    /// The value of a limit that is never reached.
    pub const UNLIMITED: u64 = u64::MAX;

    /// No limits at all.
    pub fn none() -> Limits {
        Limits { most: Limit::ALL.map(|_| Limits::UNLIMITED), interrupt: None, names_flags: false }
    }

    /// These limits, with `limit` set to `most`.
    #[must_use]
    pub fn with(mut self, limit: Limit, most: u64) -> Limits {
        self.most[limit as usize] = most;
        self
    }

    /// These limits, and work under them also stops soon after `interrupt` is raised.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Limits {
        Limits { interrupt: Some(interrupt), ..self }
    }

    /// These limits, whose errors also name the [flag](Limit::flag) that raises them, as those of the command do.
    #[must_use]
    pub fn naming_flags(self) -> Limits {
        Limits { names_flags: true, ..self }
    }

    /// The most that `limit` allows.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.most[limit as usize]
    }

    /// Fails if `amount` is more than `limit` allows.
    #[inline]
    pub fn check(&self, limit: Limit, amount: u64) -> Result<(), LimitError> {
        if amount > self.get(limit) { Err(self.excess(limit, amount)) } else { Ok(()) }
    }

    #[cold]
    fn excess(&self, limit: Limit, amount: u64) -> LimitError {
        let (most, names_flag) = (self.get(limit), self.names_flags);
        LimitError(Some(Box::new(Excess { limit, most, amount, names_flag, place: None })))
    }

    /// Fails if the typed machine may not nest `calls` calls, which hold `values` values between them.
    #[inline]
    pub(crate) fn check_calls(&self, calls: usize, values: usize) -> Result<(), LimitError> {
        // The limit on depth bounds the memory of ordinary functions, but not of those with huge frames.
        const FREE_VALUES_PER_CALL: usize = 256;
        self.check(Limit::Calls, calls as u64)?;
        self.check(Limit::Nodes, values.saturating_sub(calls.saturating_mul(FREE_VALUES_PER_CALL)) as u64)
    }

    /// Fails if the interrupt is raised. Every loop that can run for long calls this.
    #[inline]
    pub fn poll(&self) -> Result<(), LimitError> {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_raised) { Err(LimitError(None)) } else { Ok(()) }
    }

    pub(crate) fn is_interruptible(&self) -> bool {
        self.interrupt.is_some()
    }

    /// `a + b`, within [`Limit::Bits`].
    pub fn plus(&self, a: Nat, b: &Nat) -> Result<Nat, LimitError> {
        self.within_bits(a + b)
    }

    /// `a * b`, within [`Limit::Bits`]. A product that is sure to be too big is not computed.
    pub fn times(&self, a: Nat, b: &Nat) -> Result<Nat, LimitError> {
        if !a.is_zero() && !b.is_zero() {
            self.check(Limit::Bits, a.bits() + b.bits() - 1)?;
        }
        self.within_bits(a * b)
    }

    /// What `n` counts towards [`Limit::Memory`]: nothing, unless it has outgrown a word.
    #[inline]
    pub(crate) fn bytes_of(n: &Nat) -> u64 {
        if n.to_u64().is_some() { 0 } else { n.bits().div_ceil(8) }
    }

    pub(crate) fn within_bits(&self, n: Nat) -> Result<Nat, LimitError> {
        self.check(Limit::Bits, n.bits())?;
        self.check(Limit::Memory, Limits::bytes_of(&n)).map(|()| n)
    }
}

/// A flag by which another thread, or a signal handler, stops work. Its clones are the same flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Interrupt {
        Interrupt::default()
    }

    /// Asks all work under this flag to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets work run again.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Work stopped at a limit, or was interrupted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LimitError(Option<Box<Excess>>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excess {
    limit: Limit,
    most: u64,
    amount: u64,
    names_flag: bool,
    place: Option<Place>,
}

/// A part of a text: its bytes, and the line and column at which it starts.
type Place = (Range<usize>, usize, usize);

impl LimitError {
    /// The limit that was passed, or `None` after an [`Interrupt`].
    pub fn limit(&self) -> Option<Limit> {
        self.0.as_ref().map(|excess| excess.limit)
    }

    /// Where in its text a parser passed the limit.
    pub(crate) fn place(&self) -> Option<&Place> {
        self.0.as_ref()?.place.as_ref()
    }

    pub(crate) fn at(mut self, place: Place) -> LimitError {
        if let Some(excess) = &mut self.0 {
            excess.place = Some(place);
        }
        self
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(&Excess { limit, most, amount, names_flag, .. }) = self.0.as_deref() else {
            return f.write_str("interrupted");
        };
        let [passing, one, several] = limit.wording();
        write!(f, "{passing} the limit of {most} {}", if most == 1 { one } else { several })?;
        if amount - most > 1 {
            write!(f, " (at least {amount})")?;
        }
        if names_flag { write!(f, "; raise it with {}", limit.flag()) } else { Ok(()) }
    }
}

impl std::error::Error for LimitError {}
