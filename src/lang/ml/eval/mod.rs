//! The compiled evaluator.
//!
//! `compile` turns a program into `code` for a register machine, in which each variable is a register or a slot of a
//! flat closure. The `machine` keeps its calls in a vector and its objects in a garbage-collected `heap`, so no depth
//! of recursion or of data touches the native stack, and cycles are freed. `show` prints the result, and evaluates the
//! parts of a lazy one as it goes.

mod code;
mod compile;
mod heap;
mod machine;
mod show;

use std::fmt;

use super::stuck::Reason;
use super::{Program, Strategy};
use crate::syntax::{Diagnostic, Span};
use crate::{LimitError, Limits};

/// The result of a program. It displays as `-3`, `true`, `{a=1, b=true}`, `[some=3]`, `<fn>` or `<ref>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    text: String,
    is_cut_short: bool,
}

impl Value {
    /// Whether this is just the start of a lazy value that showed no sign of ending, with `...` for the rest.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Why [`run`] gives no value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunError {
    /// The program is stuck, at this place in its text and for this reason.
    Stuck(Diagnostic),
    /// A limit was reached.
    Limit(LimitError),
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunError::Stuck(diagnostic) => write!(f, "stuck at {diagnostic}"),
            RunError::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for RunError {}

/// Compiles and runs `program`, to the result that stepping it gives. It need not be well typed.
///
/// Tail calls take no space. [`Limit::Fuel`](crate::Limit::Fuel) bounds the calls made, and
/// [`Limit::MlCalls`](crate::Limit::MlCalls) their depth; evaluating a delayed expression counts as a call.
/// [`Limit::Nodes`](crate::Limit::Nodes) bounds the memory in use and the size of the result, and
/// [`Limit::Memory`](crate::Limit::Memory) the memory too.
///
/// ```
/// use stackwright::Limits;
/// use stackwright::lang::ml::{self, RunError, Strategy};
///
/// let limits = Limits::default();
/// let program = ml::parse("#a {a=1, b=1 div 0}", &limits)?;
/// assert_eq!(ml::run(&program, Strategy::Lazy, &limits)?.to_string(), "1");
///
/// let Err(RunError::Stuck(stuck)) = ml::run(&program, Strategy::Eager, &limits) else { panic!() };
/// assert_eq!((stuck.column(), stuck.message()), (12, "division by zero"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn run(program: &Program, strategy: Strategy, limits: &Limits) -> Result<Value, RunError> {
    let code = compile::compile(&program.expr, strategy, limits).map_err(RunError::Limit)?;
    show::evaluate(&code, limits).map_err(|halt| match *halt {
        Halt::Stuck(reason, span) => RunError::Stuck(program.diagnostic(span, reason.to_string())),
        Halt::Limit(error) => RunError::Limit(error),
    })
}

/// Why the machine stopped short. It is boxed, which keeps the result of each instruction in a register.
enum Halt {
    Stuck(Reason, Span),
    Limit(LimitError),
}

type Ran<T = ()> = Result<T, Box<Halt>>;

impl From<LimitError> for Box<Halt> {
    #[cold]
    fn from(error: LimitError) -> Box<Halt> {
        Box::new(Halt::Limit(error))
    }
}
