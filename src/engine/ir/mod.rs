//! The register form: three-address code over typed virtual registers.
//!
//! Lowering establishes its invariants, every pass keeps them, and `check` holds them to that:
//!
//! - A jump goes forward to a `Label` or back to an enclosing `Loop`, and never into a loop from outside.
//! - Every path to a read passes a write, and the kinds of operands and results agree.
//! - Once references are counted, every path gives up each [`Kind::Owned`] reference exactly once.
//!
//! A natural that does not fit a word is never an operand; only `Big` makes one.

mod check;
mod live;
mod operands;
mod operation;
mod print;
mod program;
mod set;
mod slots;

pub(super) use check::{Stage, check};
pub(super) use live::Liveness;
pub(super) use operands::Use;
pub(super) use operation::{Kind, Operation};
pub(super) use program::{Draft, Origin, Program, Tables, Uses};
pub(super) use set::RegSet;
pub(super) use slots::Proc;

use super::shapes::{ShapeId, offset};
use crate::Nat;
use crate::code::{CheckedOp, Format, Unop};

pub(super) type Reg = u32;
pub(super) type Label = u32;
/// An index into [`Tables::failures`].
pub(super) type FailureId = u32;

/// An operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Src {
    Reg(Reg),
    Word(u64),
}

impl Src {
    #[inline]
    pub fn reg(self) -> Option<Reg> {
        if let Src::Reg(reg) = self { Some(reg) } else { None }
    }
}

/// Where `Load`, `Share`, `Constant` or `Read` writes a reference, it adds to the count if the register is owned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Ins {
    /// What a pass leaves in place of an instruction. None is left in the end.
    Nop,
    /// A reference moves.
    Copy { dst: Reg, src: Src },
    Big { dst: Reg, value: Nat },
    Unary { dst: Reg, op: Unop, ty: Kind, a: Src },
    Binary { dst: Reg, of: Operation },
    Checked { dst: Reg, op: CheckedOp, a: Src, b: Src, failure: FailureId },
    Load { dst: Reg, variable: u32 },
    /// Moves a reference out of a variable, which stays empty until the next `Store`.
    Take { dst: Reg, variable: u32 },
    Store { variable: u32, src: Src },

    Share { dst: Reg, src: Reg },
    Release(Reg),
    Constant { dst: Reg, index: u32 },
    Make { dst: Reg, shape: ShapeId, lanes: Box<[Src]> },
    Unpack(Box<Unpack>),
    Read { dst: Reg, place: Place },
    /// Changes an object that has one owner. It releases what was there, unless that is `fresh` from `Extend`.
    Write { place: Place, kind: Kind, src: Src, fresh: bool },
    Apply { dst: Reg, routine: Routine, object: Reg, b: Src, c: Src },
    /// Fails unless 0 ≤ `index` ≤ `within` - `width`, where a sequence stands for its length. `within` is not negative.
    Bound { index: Reg, within: Src, width: u8, failure: FailureId },

    Call(Box<Call>),
    TailCall(Box<Call>),
    Return(Box<[Src]>),
    Fail(FailureId),
    /// Uses one unit of fuel.
    Tick,
    /// Stops the run if a `Tick` would.
    Probe,
    Label(Label),
    Loop(Label),
    LoopEnd(Label),
    Jump(Label),
    /// Jumps if the comparison's result is `when`.
    Branch { test: Operation, when: bool, target: Label },
    /// Subtracts 1 from a natural that is not 0, and jumps unless it now is.
    CountDown { counter: Reg, target: Label },
    /// Jumps to the target at `index - low`, or to the last if there is none.
    Table { index: Reg, low: i64, targets: Box<[Label]> },
}

static_assertions::const_assert!(size_of::<Ins>() <= 48);

impl Ins {
    /// Where a `Table` goes.
    pub fn choose(index: i64, low: i64, targets: &[Label]) -> Label {
        targets[index.wrapping_sub(low).cast_unsigned().min(targets.len() as u64 - 1) as usize]
    }
}

/// Arguments and results are lanes, top first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Call {
    pub callee: Callee,
    pub args: Vec<Src>,
    /// The kinds of the callee's parameters. It only looks at those that are [`Kind::Lent`].
    pub params: Vec<Kind>,
    pub results: Vec<Reg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Callee {
    Proc(usize),
    /// The register holds an index into [`Program::entries`].
    Entry(Reg),
}

/// Gives up a cell for some of its lanes, which include all its references and no natural.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Unpack {
    pub object: Reg,
    pub shape: ShapeId,
    pub lanes: Vec<u32>,
    pub dsts: Vec<Reg>,
}

impl Unpack {
    /// The same reads, of a cell that is kept. One that overwrites the cell's own register comes last.
    pub fn reads(&self) -> Vec<Ins> {
        let mut pairs = Vec::from_iter(self.dsts.iter().zip(&self.lanes));
        pairs.sort_by_key(|(dst, _)| **dst == self.object);
        pairs.into_iter().map(|(&dst, &lane)| Ins::Read { dst, place: Place::lane(self.object, lane) }).collect()
    }
}

/// A number or reference at `offset` bytes into an object, or into the element `index` of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub object: Reg,
    pub index: Option<Reg>,
    pub stride: u8,
    pub offset: u32,
    /// [`Format::I64`] is any whole word. No place is [`Format::F64`].
    pub format: Format,
}

impl Place {
    fn within(object: Reg, offset: u32, format: Format) -> Place {
        Place { object, index: None, stride: 0, offset, format }
    }

    pub fn lane(object: Reg, lane: u32) -> Place {
        Place::within(object, offset::LANES + 8 * lane, Format::I64)
    }

    pub fn length(object: Reg) -> Place {
        Place::within(object, offset::LENGTH, Format::I64)
    }

    pub fn shape(object: Reg) -> Place {
        Place::within(object, offset::SHAPE, Format::U32)
    }
}

/// What the heap does for code. All but the last two give up their object, and give one that has a single owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Routine {
    /// The same contents.
    Own,
    /// One more element, which is not yet written.
    Extend,
    /// Its one element, `b` times.
    Repeat,
    /// Its elements, and then those of `b`.
    Concat,
    /// Its elements from `b` to `c`.
    Slice,
    /// Whether it equals `b`.
    Equal,
    /// -1, 0 or 1, as its bytes come before, with or after those of `b`.
    Compare,
}

impl Routine {
    pub const ALL: [Routine; 7] = {
        use Routine::*;
        [Own, Extend, Repeat, Concat, Slice, Equal, Compare]
    };

    /// Its name, the kinds of `b` and `c` where it has them, and the kind of its result.
    pub fn row(self) -> (&'static str, &'static [Kind], Kind) {
        match self {
            Routine::Own => ("own", &[], Kind::Owned),
            Routine::Extend => ("extend", &[], Kind::Owned),
            Routine::Repeat => ("repeat", &[Kind::Int], Kind::Owned),
            Routine::Concat => ("concat", &[Kind::Lent], Kind::Owned),
            Routine::Slice => ("slice", &[Kind::Int, Kind::Int], Kind::Owned),
            Routine::Equal => ("equal", &[Kind::Lent], Kind::Bool),
            Routine::Compare => ("compare", &[Kind::Lent], Kind::Int),
        }
    }
}
