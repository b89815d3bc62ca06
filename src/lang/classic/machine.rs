//! The three machines, and their runs.

use std::fmt::{self, Display, Formatter};

use super::Instr;
use crate::{Limit, LimitError, Limits, Nat, Store};

/// A book's machine. It is also a [`Relation`](crate::semantics::Relation), from [`Machine::start`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Machine {
    /// The first operand is on top. With too few, the run has no result.
    Cpdt,
    /// The second operand is on top. With too few, the instruction does nothing.
    Frap,
    /// The second operand is on top. With too few, no rule applies.
    Sf,
}

impl Machine {
    /// The stack that `code` leaves when it starts on `stack`. Both are top first.
    pub fn run(self, code: &[Instr], stack: &[Nat], store: &Store, limits: &Limits) -> Result<Vec<Nat>, RunError> {
        code.iter().try_for_each(|instr| self.admit(instr)).map_err(RunError::Unsupported)?;
        let mut stack: Vec<Nat> = stack.iter().rev().cloned().collect();
        let mut held = bytes_in(&stack);
        for (position, instr) in code.iter().enumerate() {
            match (self.pushed(instr, &stack, store, limits).map_err(RunError::Limit)?, self) {
                (Some(result), _) => {
                    held = held - bytes_in(&stack[stack.len() - instr.operands()..]) + Limits::bytes_of(&result);
                    limits.check(Limit::Memory, held).map_err(RunError::Limit)?;
                    replace_top(&mut stack, instr.operands(), result);
                }
                (None, Machine::Cpdt) => return Err(RunError::Underflow(position)),
                (None, Machine::Frap) => {}
                (None, Machine::Sf) => return Err(RunError::Stuck(position)),
            }
        }
        stack.reverse();
        Ok(stack)
    }

    /// What `instr` pushes in place of its operands, or `None` if `stack`, top last, has too few.
    pub(super) fn pushed(
        self,
        instr: &Instr,
        stack: &[Nat],
        store: &Store,
        limits: &Limits,
    ) -> Result<Option<Nat>, LimitError> {
        limits.poll()?;
        let operands =
            stack.last_chunk().map(|[under, top]| if self == Machine::Cpdt { (top, under) } else { (under, top) });
        Ok(Some(match (instr, operands) {
            (Instr::Push(n), _) => n.clone(),
            (Instr::Load(name), _) => store.read(name),
            (Instr::Plus, Some((first, second))) => limits.plus(first.clone(), second)?,
            (Instr::Minus, Some((first, second))) => first - second,
            (Instr::Times, Some((first, second))) => limits.times(first.clone(), second)?,
            (_, None) => return Ok(None),
        }))
    }

    pub(super) fn admit(self, instr: &Instr) -> Result<(), Unsupported> {
        match (self, instr) {
            (Machine::Cpdt, Instr::Load(_) | Instr::Minus) => {
                Err(self.lacks(format_args!("instruction `{}`", instr.name())))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn lacks(self, what: impl Display) -> Unsupported {
        Unsupported { machine: self, what: what.to_string() }
    }
}

fn bytes_in(numbers: &[Nat]) -> u64 {
    numbers.iter().map(Limits::bytes_of).sum()
}

pub(super) fn replace_top(stack: &mut Vec<Nat>, operands: usize, result: Nat) {
    stack.truncate(stack.len() - operands);
    stack.push(result);
}

impl Display for Machine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(["cpdt", "frap", "sf"][*self as usize])
    }
}

/// A machine lacks an instruction or an operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported {
    machine: Machine,
    what: String,
}

impl Display for Unsupported {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let has =
            if self.machine == Machine::Cpdt { "push, plus and times" } else { "push, load, plus, minus and times" };
        write!(f, "the `{}` machine has no {}; it has only {has}, on naturals", self.machine, self.what)
    }
}

impl std::error::Error for Unsupported {}

/// Why a run left no stack.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunError {
    /// On CPDT's machine, the instruction at this index had too few operands.
    Underflow(usize),
    /// On SF's machine, the instruction at this index had too few operands.
    Stuck(usize),
    /// The code has an instruction that the machine lacks.
    Unsupported(Unsupported),
    /// A limit was reached.
    Limit(LimitError),
}

impl Display for RunError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            RunError::Underflow(index) => {
                write!(f, "instruction {} has too few operands, so the run has no result", index + 1)
            }
            RunError::Stuck(index) => write!(f, "instruction {} has too few operands, so no rule applies", index + 1),
            RunError::Unsupported(error) => error.fmt(f),
            RunError::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for RunError {}
