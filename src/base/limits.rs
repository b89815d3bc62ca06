//! Every limit, with its default and the flag that raises it.

use std::fmt;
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

    /// The default, what is counted, and the flag.
    fn row(self) -> (u64, &'static str, &'static str) {
        match self {
            Limit::Input => (64 << 20, "bytes of input", "--max-input"),
            Limit::Depth => (10_000, "levels of nesting", "--max-depth"),
            Limit::Bits => (1 << 24, "bits in one number", "--max-bits"),
            Limit::Steps => (10_000, "steps", "--fuel"),
            Limit::Fuel => (Limits::UNLIMITED, "loop rounds and calls", "--fuel"),
            Limit::Calls => (10_000, "nested calls", "--max-calls"),
            Limit::MlCalls => (10_000_000, "nested calls", "--max-calls"),
            Limit::States => (1_000_000, "states", "--max-states"),
            Limit::Outcomes => (100, "outcomes", "--max-outcomes"),
            Limit::Nodes => (10_000_000, "nodes", "--max-nodes"),
            Limit::Output => (256 << 20, "bytes of output", "--max-output"),
            Limit::Memory => (4 << 30, "bytes of memory", "--max-memory"),
        }
    }

    /// The flag of the `stackwright` command that sets this limit.
    pub fn flag(self) -> &'static str {
        self.row().2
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
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { most: Limit::ALL.map(|limit| limit.row().0), interrupt: None }
    }
}

impl Limits {
    /// The value of a limit that is never reached.
    pub const UNLIMITED: u64 = u64::MAX;

    /// No limits at all.
    pub fn none() -> Limits {
        Limits { most: Limit::ALL.map(|_| Limits::UNLIMITED), interrupt: None }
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

    /// The most that `limit` allows.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.most[limit as usize]
    }

    /// Fails if `amount` is more than `limit` allows.
    #[inline]
    pub fn check(&self, limit: Limit, amount: u64) -> Result<(), LimitError> {
        let most = self.get(limit);
        if amount > most { Err(LimitError(Some(Excess { limit, most, amount }))) } else { Ok(()) }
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

    pub(crate) fn within_bits(&self, n: Nat) -> Result<Nat, LimitError> {
        self.check(Limit::Bits, n.bits()).map(|()| n)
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
pub struct LimitError(Option<Excess>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excess {
    limit: Limit,
    most: u64,
    amount: u64,
}

impl LimitError {
    /// The limit that was passed, or `None` after an [`Interrupt`].
    pub fn limit(&self) -> Option<Limit> {
        self.0.as_ref().map(|excess| excess.limit)
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Excess { limit, most, amount }) = self.0 else { return f.write_str("interrupted") };
        let (_, unit, flag) = limit.row();
        write!(f, "the limit is {most} {unit}, and this needs at least {amount}; raise it with {flag}")
    }
}

impl std::error::Error for LimitError {}
