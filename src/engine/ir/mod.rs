//! The register form: three-address code over typed virtual registers.
//!
//! Its invariants, which lowering establishes and every pass keeps:
//!
//! - A jump goes forward to a `Label` or back to an enclosing `Loop`, and never into a loop from outside.
//! - Every path to a read passes a write, and a register's first write in the code comes before all its other uses.
//! - A natural that does not fit a word is never an operand; only `Big` makes one.

mod print;
mod slots;

pub(super) use slots::Proc;

use crate::code::{Binop, Unop};
use crate::{Module, Name, Nat, Type};

pub(super) type Reg = u32;
pub(super) type Label = u32;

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

/// `op(a, b)` on operands of type `ty`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operation {
    pub op: Binop,
    pub ty: Type,
    pub a: Src,
    pub b: Src,
}

impl Operation {
    pub fn is_zero(ty: Type, a: Src) -> Operation {
        Operation { op: Binop::Equal, ty, a, b: Src::Word(0) }
    }

    /// The operand, if this tests whether a `bool` is false.
    pub fn negated_bool(&self) -> Option<Src> {
        (*self == Operation::is_zero(Type::Bool, self.a)).then_some(self.a)
    }

    /// The same on words, with a shift or mask for dividing a natural by a power of two.
    pub fn without_division(self) -> Operation {
        let (op, k) = match self {
            Operation { op: Binop::Div, ty: Type::Nat, b: Src::Word(k), .. } if k.is_power_of_two() => {
                (Binop::ShrUnsigned, k.ilog2().into())
            }
            Operation { op: Binop::Rem, ty: Type::Nat, b: Src::Word(k), .. } if k.is_power_of_two() => {
                (Binop::BitAnd, k - 1)
            }
            _ => return self,
        };
        Operation { op, ty: Type::I64, a: self.a, b: Src::Word(k) }
    }

    /// Whether the second operand is a constant that a processor divides by without trapping.
    #[cfg(any(feature = "jit", feature = "wasm"))]
    pub fn has_safe_divisor(&self) -> bool {
        matches!(self.b, Src::Word(k) if k != 0 && (self.ty == Type::Nat || k.cast_signed() != -1))
    }

    /// Whether the result can outgrow a word, and so also pass the limit on bits.
    #[inline]
    pub fn can_overflow(&self) -> bool {
        self.ty == Type::Nat && matches!(self.op, Binop::Plus | Binop::Times)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ins {
    /// What a pass leaves in place of an instruction. None is left in the end.
    Nop,
    Copy {
        dst: Reg,
        src: Src,
    },
    Big {
        dst: Reg,
        value: Nat,
    },
    Unary {
        dst: Reg,
        op: Unop,
        ty: Type,
        a: Src,
    },
    Binary {
        dst: Reg,
        of: Operation,
    },
    Load {
        dst: Reg,
        variable: u32,
    },
    Store {
        variable: u32,
        src: Src,
    },
    Call(Box<Call>),
    Return(Box<[Src]>),
    /// Uses one unit of fuel.
    Tick,
    Label(Label),
    Loop(Label),
    LoopEnd(Label),
    Jump(Label),
    /// Jumps if the comparison's result is `when`.
    Branch {
        test: Operation,
        when: bool,
        target: Label,
    },
    /// Subtracts 1 from a natural that is not 0, and jumps unless it now is.
    CountDown {
        counter: Reg,
        target: Label,
    },
}

/// Arguments and results are top first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Call {
    pub callee: usize,
    pub args: Vec<Src>,
    pub results: Vec<Reg>,
}

/// The operands of an instruction, for both shared and mutable references to it.
macro_rules! for_operands {
    ($ins:expr, $visit:ident, $iter:ident) => {
        match $ins {
            Ins::Copy { src, .. } | Ins::Store { src, .. } | Ins::Unary { a: src, .. } => $visit(src),
            Ins::Binary { of: Operation { a, b, .. }, .. } | Ins::Branch { test: Operation { a, b, .. }, .. } => {
                $visit(a);
                $visit(b);
            }
            Ins::Call(call) => call.args.$iter().for_each($visit),
            Ins::Return(values) => values.$iter().for_each($visit),
            _ => {}
        }
    };
}

impl Ins {
    /// Visits every register that is read, once for each time that it is.
    #[inline]
    pub fn reads(&self, mut visit: impl FnMut(Reg)) {
        if let Ins::CountDown { counter, .. } = self {
            visit(*counter);
        }
        let mut visit = |src: &Src| src.reg().into_iter().for_each(&mut visit);
        for_operands!(self, visit, iter);
    }

    #[inline]
    pub fn operands_mut(&mut self, mut visit: impl FnMut(&mut Src)) {
        for_operands!(self, visit, iter_mut);
    }

    #[inline]
    pub fn writes(&self) -> &[Reg] {
        match self {
            Ins::Copy { dst, .. } | Ins::Big { dst, .. } | Ins::Unary { dst, .. } | Ins::Binary { dst, .. } => {
                std::slice::from_ref(dst)
            }
            Ins::Load { dst, .. } | Ins::CountDown { counter: dst, .. } => std::slice::from_ref(dst),
            Ins::Call(call) => &call.results,
            _ => &[],
        }
    }

    /// The one register that it writes and could as well write another instead.
    pub fn result_mut(&mut self) -> Option<&mut Reg> {
        match self {
            Ins::Copy { dst, .. } | Ins::Big { dst, .. } | Ins::Unary { dst, .. } | Ins::Binary { dst, .. } => {
                Some(dst)
            }
            Ins::Load { dst, .. } => Some(dst),
            Ins::Call(call) if call.results.len() == 1 => call.results.first_mut(),
            _ => None,
        }
    }

    #[inline]
    pub fn target(&self) -> Option<Label> {
        if let Ins::Jump(target) | Ins::Branch { target, .. } | Ins::CountDown { target, .. } = self {
            Some(*target)
        } else {
            None
        }
    }

    /// Whether control can arrive here or leave from here other than in a straight line.
    #[inline]
    pub fn is_control(&self) -> bool {
        self.target().is_some() || matches!(self, Ins::Label(_) | Ins::Loop(_) | Ins::LoopEnd(_) | Ins::Return(_))
    }
}

/// A function in register form, while it is being optimised. An import has no code.
#[derive(Debug, Default)]
pub(super) struct Draft {
    /// The first registers are the parameters, top first.
    pub params: usize,
    pub results: usize,
    pub types: Vec<Type>,
    pub labels: u32,
    pub code: Vec<Ins>,
}

/// How often a register is written and read in the code, counting no further than "many". Entry writes a parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    pub writes: u8,
    pub reads: u8,
}

impl Uses {
    pub fn forget_read(&mut self) {
        self.reads -= u8::from(self.reads < u8::MAX);
    }
}

impl Draft {
    pub fn uses(&self) -> Vec<Uses> {
        let mut uses = vec![Uses::default(); self.types.len()];
        uses[..self.params].fill(Uses { writes: 1, reads: 0 });
        let count = |count: &mut u8| *count = count.saturating_add(1);
        for ins in &self.code {
            ins.reads(|reg| count(&mut uses[reg as usize].reads));
            ins.writes().iter().for_each(|&reg| count(&mut uses[reg as usize].writes));
        }
        uses
    }
}

/// A module in register form.
#[derive(Debug)]
pub(super) struct Program {
    pub module: Module,
    pub procs: Vec<Proc>,
    /// The store's variables, in the order that `Load` and `Store` count them.
    pub variables: Vec<Name>,
}
