//! The instructions of the machine.
//!
//! A frame holds a function's arguments, then its closure, then its locals and temporaries in the order of a stack. An
//! instruction's `dst` is always the first register not otherwise in use. So the registers up to `dst` are exactly the
//! live ones, which is all that the collector needs to know, and a callee's frame starts there.

use dashu_int::IBig;

use super::heap::Word;
use crate::Name;
use crate::lang::ml::operator::{Comparison, Op};
use crate::lang::ml::stuck::Reason;
use crate::syntax::Span;

/// A register, counted from the base of the frame.
pub(super) type Reg = u32;
/// An index into [`Code::instrs`].
pub(super) type Address = u32;
/// An index into [`Code::labels`].
pub(super) type Label = u32;

#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
pub(super) enum Instr {
    Const { dst: Reg, word: Word },
    BigConst { dst: Reg, index: u32 },
    Move { dst: Reg, src: Reg },

    /// Any operator. The five that follow are its commonest cases, for when any small integer is within the limits.
    Binary { op: Op, dst: Reg, a: Reg, b: Reg },
    Add { dst: Reg, a: Reg, b: Reg },
    Sub { dst: Reg, a: Reg, b: Reg },
    Mul { dst: Reg, a: Reg, b: Reg },
    AddConst { dst: Reg, a: Reg, n: i32 },
    SubConst { dst: Reg, a: Reg, n: i32 },

    Jump { to: Address },
    /// This and the other `Unless` instructions jump if their test fails.
    Unless { test: Comparison, a: Reg, b: Reg, to: Address },
    UnlessConst { test: Comparison, a: Reg, n: i32, to: Address },
    UnlessTrue { src: Reg, to: Address },
    UnlessTag { src: Reg, label: Label, to: Address },

    /// Builds a record from the registers that start at `dst`.
    Record { dst: Reg, layout: u32 },
    Union { dst: Reg, label: Label, src: Reg },
    Ref { dst: Reg, src: Reg },
    Field { dst: Reg, src: Reg, label: Label },
    Is { dst: Reg, src: Reg, label: Label },
    Contents { dst: Reg, src: Reg, label: Label },
    Read { dst: Reg, src: Reg },
    Assign { dst: Reg, target: Reg, src: Reg },
    /// Is stuck unless `src` is a record with the labels of this layout, in any order.
    ExpectFields { src: Reg, layout: u32 },
    /// Reads a slot of an object whose kind is known.
    Load { dst: Reg, object: Reg, slot: u32 },

    /// Makes a closure, and jumps over the function's code, which follows.
    Closure { dst: Reg, function: u32 },
    /// Applies any value to one argument.
    Apply { dst: Reg, function: Reg, argument: Reg },
    TailApply { dst: Reg, function: Reg, argument: Reg },
    /// Calls a known function on all its arguments, which start at `dst`.
    Call { arity: u8, dst: Reg, closure: Reg, entry: Address },
    TailCall { arity: u8, dst: Reg, closure: Reg, entry: Address },
    Return { src: Reg },

    /// Makes a thunk of the closure in `dst`, which takes no argument.
    Delay { dst: Reg },
    /// Evaluates `src`. An `Update` always follows, and is skipped unless a thunk had to run.
    Force { dst: Reg, src: Reg },
    /// Records in the thunk in `dst` the value that it returned in the next register, and moves that to `dst`.
    Update { dst: Reg },
    TailForce { src: Reg },

    Fail { failure: Failure },
    Halt,
}

static_assertions::assert_eq_size!(Instr, [u64; 2]);

/// The ways to be stuck that the compiler can foresee.
#[derive(Clone, Copy, Debug)]
pub(super) enum Failure {
    NoArm,
    Refuted,
    RecOfNonValue,
}

impl From<Failure> for Reason {
    fn from(failure: Failure) -> Reason {
        match failure {
            Failure::NoArm => Reason::NoArm,
            Failure::Refuted => Reason::Refuted,
            Failure::RecOfNonValue => Reason::RecOfNonValue,
        }
    }
}

/// What all code starts with. The addresses below lead into it.
pub(super) const PRELUDE: [Instr; 5] = [
    Instr::Force { dst: 0, src: 0 },
    Instr::Update { dst: 0 },
    Instr::Halt,
    Instr::Update { dst: 0 },
    Instr::Return { src: 0 },
];
pub(super) const FORCE_AND_HALT: usize = 0;
pub(super) const HALT: usize = 2;
pub(super) const UPDATE_AND_RETURN: usize = 3;
pub(super) const MAIN: usize = PRELUDE.len();

#[derive(Default)]
pub(super) struct Code {
    pub instrs: Vec<Instr>,
    /// What to blame if each instruction is stuck.
    pub spans: Vec<Span>,
    pub functions: Vec<Function>,
    pub layouts: Vec<Layout>,
    pub labels: Vec<Name>,
    pub bigs: Vec<IBig>,
    /// The most registers that any frame uses.
    pub frame_size: usize,
    pub is_lazy: bool,
}

pub(super) struct Function {
    pub entry: Address,
    pub end: Address,
    pub arity: u8,
    /// Where the maker of a closure finds each slot.
    pub captures: Box<[Source]>,
    /// The register that holds the maker's own closure.
    pub maker: Reg,
}

/// Where a variable is, as seen from one function.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Register(Reg),
    Captured(u32),
}

/// The labels of a record.
pub(super) struct Layout {
    /// In the order written, which is that of the slots.
    pub labels: Box<[Label]>,
    /// Each label and its slot, sorted.
    pub slots: Box<[(Label, u32)]>,
    /// The same for two layouts exactly when they have the same labels.
    pub set: u32,
}

impl Layout {
    #[inline]
    pub fn slot(&self, label: Label) -> Option<usize> {
        if self.labels.len() <= 8 {
            return self.labels.iter().position(|&own| own == label);
        }
        self.slots.binary_search_by_key(&label, |&(own, _)| own).ok().map(|found| self.slots[found].1 as usize)
    }
}
