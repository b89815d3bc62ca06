//! The opcode for each operator.

use super::{BLANK, Op, Selector};
use crate::code::{Binop, CheckedOp, Unop};
use crate::engine::ir::{Ins, Kind};
use crate::engine::vm::Opcode;

pub(super) fn unary(op: Unop, ty: Kind) -> Opcode {
    match op {
        Unop::Not => Opcode::Not,
        Unop::BitNot => Opcode::BitNot,
        Unop::Neg => by_type(ty, Opcode::IntNeg, Opcode::IntNeg, Opcode::FloatNeg),
        Unop::Abs => by_type(ty, Opcode::IntAbs, Opcode::IntAbs, Opcode::FloatAbs),
        Unop::Sqrt => Opcode::Sqrt,
        Unop::Floor => Opcode::Floor,
        Unop::I64ToNat => Opcode::IntToNat,
        Unop::NatToI64 | Unop::BitsToF64 => Opcode::Copy,
        Unop::F64ToI64 => Opcode::FloatToInt,
        Unop::NatToF64 => Opcode::NatToFloat,
        Unop::I64ToF64 => Opcode::IntToFloat,
        Unop::CountOnes => Opcode::CountOnes,
        Unop::LeadingZeros => Opcode::LeadingZeros,
        Unop::TrailingZeros => Opcode::TrailingZeros,
        Unop::Ceil => Opcode::Ceil,
        Unop::Trunc => Opcode::Trunc,
        Unop::Nearest => Opcode::Nearest,
        Unop::F64ToBits => Opcode::FloatBits,
    }
}

pub(super) fn checked(op: CheckedOp) -> Opcode {
    match op {
        CheckedOp::Plus => Opcode::CheckedAdd,
        CheckedOp::Minus => Opcode::CheckedSub,
        CheckedOp::Times => Opcode::CheckedMul,
    }
}

/// One of three, for a natural or `bool`, an `i64` and an `f64`.
fn by_type<T>(ty: Kind, nat: T, int: T, float: T) -> T {
    match ty {
        Kind::Nat | Kind::Bool => nat,
        Kind::Int => int,
        Kind::Float => float,
        Kind::Owned | Kind::Lent | Kind::Peek => unreachable!("a reference has no arithmetic"),
    }
}

pub(super) fn binary(op: Binop, ty: Kind) -> Opcode {
    use Opcode::*;
    match op {
        Binop::Plus => by_type(ty, NatAdd, IntAdd, FloatAdd),
        Binop::Minus => by_type(ty, NatSub, IntSub, FloatSub),
        Binop::Times => by_type(ty, NatMul, IntMul, FloatMul),
        Binop::Div => by_type(ty, NatDiv, IntDiv, FloatDiv),
        Binop::Rem => by_type(ty, NatRem, IntRem, IntRem),
        Binop::Min => by_type(ty, NatMin, IntMin, FloatMin),
        Binop::Max => by_type(ty, NatMax, IntMax, FloatMax),
        Binop::Less => by_type(ty, NatLess, IntLess, FloatLess),
        Binop::LessEq => by_type(ty, NatLessEq, IntLessEq, FloatLessEq),
        Binop::Equal => by_type(ty, Equal, Equal, FloatEqual),
        Binop::And | Binop::BitAnd => And,
        Binop::Or | Binop::BitOr => Or,
        Binop::BitXor => Xor,
        Binop::Shl => Shl,
        Binop::Shr => Shr,
        Binop::ShrUnsigned => ShrUnsigned,
        Binop::RotateLeft => RotateLeft,
        Binop::Greater | Binop::GreaterEq | Binop::NotEqual => unreachable!("lowering rewrites `{op}`"),
        Binop::DivUnsigned | Binop::RemUnsigned | Binop::LessUnsigned => unreachable!("`on_words` rewrites `{op}`"),
    }
}

/// The jump taken when the comparison's result is `when`, and if there is one, the same for swapped operands.
pub(super) fn jump_if(op: Binop, ty: Kind, when: bool) -> (Opcode, Option<Opcode>) {
    use Opcode::*;
    let ([nat, int], [mirrored_nat, mirrored_int], float) = match (op, when) {
        (Binop::Less, true) => ([IfNatLess, IfIntLess], [IfNatGreater, IfIntGreater], IfFloatLess),
        (Binop::Less, false) => ([IfNatGreaterEq, IfIntGreaterEq], [IfNatLessEq, IfIntLessEq], UnlessFloatLess),
        (Binop::LessEq, true) => ([IfNatLessEq, IfIntLessEq], [IfNatGreaterEq, IfIntGreaterEq], IfFloatLessEq),
        (Binop::LessEq, false) => ([IfNatGreater, IfIntGreater], [IfNatLess, IfIntLess], UnlessFloatLessEq),
        (Binop::Equal, true) => ([IfEqual; 2], [IfEqual; 2], IfFloatEqual),
        (Binop::Equal, false) => ([IfUnequal; 2], [IfUnequal; 2], IfFloatUnequal),
        _ => unreachable!("`{op}` is no comparison on words"),
    };
    by_type(ty, (nat, Some(mirrored_nat)), (int, Some(mirrored_int)), (float, None))
}

impl Selector<'_> {
    /// One op for two operations on floats, if only the second needs the result of the first. A float is slow to come
    /// back from memory.
    pub(super) fn two_floats(&mut self, code: &[Ins]) -> Option<usize> {
        use Opcode::*;
        let [Ins::Binary { dst: between, of: first }, Ins::Binary { dst, of: second }, ..] = *code else { return None };
        let is_spent =
            self.proc.slot(between) == self.proc.slot(dst) || self.proc.last_use(between) == Some(self.pc + 1);
        let place = |op| [Binop::Plus, Binop::Minus, Binop::Times].iter().position(|&other| other == op);
        let (c, is_reversed) = match [second.a.reg()?, second.b.reg()?] {
            _ if !is_spent || (first.ty, second.ty) != (Kind::Float, Kind::Float) => return None,
            [a, c] if a == between && c != between => (c, false),
            [c, b] if b == between && c != between => (c, second.op == Binop::Minus),
            _ => return None,
        };
        let codes =
            [[AddAdd, AddSub, AddMul, AddFrom], [SubAdd, SubSub, SubMul, SubFrom], [MulAdd, MulSub, MulMul, MulFrom]];
        let code = codes[place(first.op)?][if is_reversed { 3 } else { place(second.op)? }];
        let [dst, a, b, c] = [dst, first.a.reg()?, first.b.reg()?, c].map(|reg| self.slot(reg));
        self.emit(Op { code, dst, a, b, k: c.into(), ..BLANK });
        Some(2)
    }
}
