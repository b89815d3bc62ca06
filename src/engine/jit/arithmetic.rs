//! The operators, as Cranelift instructions. None of them traps.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::FunctionBuilder;

use crate::code::{Binop, CheckedOp, Unop, scalar};
use crate::engine::ir::{Kind, Operation, Src};

pub(super) fn unary(builder: &mut FunctionBuilder<'_>, op: Unop, ty: Kind, a: Value) -> Value {
    let is_float = ty == Kind::Float;
    match op {
        Unop::Not => builder.ins().bxor_imm_u(a, 1),
        Unop::BitNot => builder.ins().bnot(a),
        Unop::Neg if is_float => builder.ins().fneg(a),
        Unop::Neg => builder.ins().ineg(a),
        Unop::Abs if is_float => builder.ins().fabs(a),
        Unop::Abs => builder.ins().iabs(a),
        Unop::Sqrt => builder.ins().sqrt(a),
        Unop::Floor => builder.ins().floor(a),
        Unop::I64ToNat => {
            let zero = builder.ins().iconst(types::I64, 0);
            builder.ins().smax(a, zero)
        }
        Unop::NatToI64 => a,
        Unop::F64ToI64 => builder.ins().fcvt_to_sint_sat(types::I64, a),
        Unop::NatToF64 => builder.ins().fcvt_from_uint(types::F64, a),
        Unop::I64ToF64 => builder.ins().fcvt_from_sint(types::F64, a),
        Unop::CountOnes => builder.ins().popcnt(a),
        Unop::LeadingZeros => builder.ins().clz(a),
        Unop::TrailingZeros => builder.ins().ctz(a),
        Unop::Ceil => builder.ins().ceil(a),
        Unop::Trunc => builder.ins().trunc(a),
        Unop::Nearest => builder.ins().nearest(a),
        Unop::F64ToBits => bits(builder, a, types::I64, scalar::NAN_BITS),
        Unop::BitsToF64 => builder.ins().bitcast(types::F64, MemFlagsData::new(), a),
    }
}

/// The bits of a float, or `nan` for any NaN.
fn bits(builder: &mut FunctionBuilder<'_>, x: Value, ty: types::Type, nan: i64) -> Value {
    let (raw, nan) = (builder.ins().bitcast(ty, MemFlagsData::new(), x), builder.ins().iconst(ty, nan));
    let is_nan = builder.ins().fcmp(FloatCC::Unordered, x, x);
    builder.ins().select(is_nan, nan, raw)
}

/// The bits of the nearest `f32`.
pub(super) fn bits_32(builder: &mut FunctionBuilder<'_>, x: Value) -> Value {
    let narrow = builder.ins().fdemote(types::F32, x);
    bits(builder, narrow, types::I32, scalar::NAN_BITS_32.into())
}

/// The result, and whether it overflowed. `second` is where `b` came from.
pub(super) fn checked(
    builder: &mut FunctionBuilder<'_>,
    op: CheckedOp,
    a: Value,
    b: Value,
    second: Src,
) -> (Value, Value) {
    let added = match (op, second) {
        (CheckedOp::Plus, Src::Word(k)) => Some(k.cast_signed()),
        (CheckedOp::Minus, Src::Word(k)) => k.cast_signed().checked_neg(),
        (CheckedOp::Times, _) | (_, Src::Reg(_)) => None,
    };
    match (op, added) {
        (_, Some(k @ 0..)) => {
            (builder.ins().iadd_imm_s(a, k), builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, a, i64::MAX - k))
        }
        (_, Some(k)) => {
            (builder.ins().iadd_imm_s(a, k), builder.ins().icmp_imm_s(IntCC::SignedLessThan, a, i64::MIN - k))
        }
        (CheckedOp::Plus, None) => builder.ins().sadd_overflow(a, b),
        (CheckedOp::Minus, None) => builder.ins().ssub_overflow(a, b),
        (CheckedOp::Times, None) => builder.ins().smul_overflow(a, b),
    }
}

/// The result of an operation [on words](Operation::on_words), and for one that can overflow, whether it did.
pub(super) fn binary(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> (Value, Option<Value>) {
    let result = match (of.op, of.ty) {
        (Binop::Plus | Binop::Times, Kind::Nat) => {
            let (result, overflowed) = natural(builder, of, a, b);
            return (result, Some(overflowed));
        }
        (Binop::Minus, Kind::Nat) => {
            let (difference, zero) = (builder.ins().isub(a, b), builder.ins().iconst(types::I64, 0));
            let below = builder.ins().icmp(IntCC::UnsignedLessThan, a, b);
            builder.ins().select(below, zero, difference)
        }
        (Binop::Min, Kind::Nat) => builder.ins().umin(a, b),
        (Binop::Max, Kind::Nat) => builder.ins().umax(a, b),

        (Binop::Plus, Kind::Float) => builder.ins().fadd(a, b),
        (Binop::Minus, Kind::Float) => builder.ins().fsub(a, b),
        (Binop::Times, Kind::Float) => builder.ins().fmul(a, b),
        (Binop::Div, Kind::Float) => builder.ins().fdiv(a, b),
        (Binop::Min, Kind::Float) => builder.ins().fmin(a, b),
        (Binop::Max, Kind::Float) => builder.ins().fmax(a, b),

        (Binop::Plus, Kind::Int) => builder.ins().iadd(a, b),
        (Binop::Minus, Kind::Int) => builder.ins().isub(a, b),
        (Binop::Times, Kind::Int) => builder.ins().imul(a, b),
        (Binop::Div | Binop::Rem, Kind::Nat | Kind::Int) => division(builder, of, a, b),
        (Binop::Min, Kind::Int) => builder.ins().smin(a, b),
        (Binop::Max, Kind::Int) => builder.ins().smax(a, b),
        (Binop::And, Kind::Bool) | (Binop::BitAnd, Kind::Int) => builder.ins().band(a, b),
        (Binop::Or, Kind::Bool) | (Binop::BitOr, Kind::Int) => builder.ins().bor(a, b),
        (Binop::BitXor, Kind::Int) => builder.ins().bxor(a, b),
        (Binop::Shl, Kind::Int) => builder.ins().ishl(a, b),
        (Binop::Shr, Kind::Int) => builder.ins().sshr(a, b),
        (Binop::ShrUnsigned, Kind::Int) => builder.ins().ushr(a, b),
        (Binop::RotateLeft, Kind::Int) => builder.ins().rotl(a, b),
        _ => {
            let holds = compare(builder, of, a, b);
            builder.ins().uextend(types::I64, holds)
        }
    };
    (result, None)
}

/// A sum or product of naturals, and whether it overflowed. Cranelift branches on a comparison in fewer instructions
/// than on its own overflow flags.
fn natural(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> (Value, Value) {
    let (result, most) = match (of.op, of.b) {
        (Binop::Plus, Src::Word(k)) => (builder.ins().iadd(a, b), u64::MAX - k),
        (Binop::Plus, Src::Reg(_)) => {
            let sum = builder.ins().iadd(a, b);
            return (sum, builder.ins().icmp(IntCC::UnsignedLessThan, sum, a));
        }
        (_, Src::Word(k)) => (builder.ins().imul(a, b), u64::MAX / k.max(1)),
        (_, Src::Reg(_)) => return builder.ins().umul_overflow(a, b),
    };
    let most = builder.ins().iconst(types::I64, most.cast_signed());
    (result, builder.ins().icmp(IntCC::UnsignedGreaterThan, a, most))
}

pub(super) fn compare(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> Value {
    let (unsigned, signed, float) = match of.op {
        Binop::Less => (IntCC::UnsignedLessThan, IntCC::SignedLessThan, FloatCC::LessThan),
        Binop::LessEq => (IntCC::UnsignedLessThanOrEqual, IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Binop::Equal => (IntCC::Equal, IntCC::Equal, FloatCC::Equal),
        op => unreachable!("there is no `{op}` on words of kind {:?}", of.ty),
    };
    match of.ty {
        Kind::Nat | Kind::Bool => builder.ins().icmp(unsigned, a, b),
        Kind::Int => builder.ins().icmp(signed, a, b),
        Kind::Float => builder.ins().fcmp(float, a, b),
        Kind::Owned | Kind::Lent | Kind::Peek => unreachable!("a reference has no arithmetic"),
    }
}

/// The processor traps on a divisor of 0, and when signed, may on -1. Those take a path of their own, and so do
/// operands that fit 32 bits, which it divides faster.
fn division(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> Value {
    let (signed, quotient) = (of.ty == Kind::Int, of.op == Binop::Div);
    let divide = |builder: &mut FunctionBuilder<'_>| match (signed, quotient) {
        (false, true) => builder.ins().udiv(a, b),
        (false, false) => builder.ins().urem(a, b),
        (true, true) => builder.ins().sdiv(a, b),
        (true, false) => builder.ins().srem(a, b),
    };
    if of.has_safe_divisor() {
        return divide(builder);
    }
    let [usual, narrow, wide, special, done] = [(); 5].map(|()| builder.create_block());
    let result = builder.append_block_param(done, types::I64);
    builder.set_cold_block(special);
    let shifted = builder.ins().iadd_imm_u(b, i64::from(signed));
    let safe = builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, shifted, i64::from(signed));
    builder.ins().brif(safe, usual, &[], special, &[]);

    builder.switch_to_block(special);
    // With `b` 0 or -1, the quotient is `a * b` and the remainder `a & !b`.
    let value = if quotient { builder.ins().imul(a, b) } else { builder.ins().band_not(a, b) };
    builder.ins().jump(done, &[value.into()]);

    builder.switch_to_block(usual);
    let either = builder.ins().bor(a, b);
    let high_bits = builder.ins().ushr_imm_u(either, 32);
    builder.ins().brif(high_bits, wide, &[], narrow, &[]);

    builder.switch_to_block(narrow);
    let [a32, b32] = [a, b].map(|operand| builder.ins().ireduce(types::I32, operand));
    let value = if quotient { builder.ins().udiv(a32, b32) } else { builder.ins().urem(a32, b32) };
    let value = builder.ins().uextend(types::I64, value);
    builder.ins().jump(done, &[value.into()]);

    builder.switch_to_block(wide);
    builder.set_cold_block(wide);
    let value = divide(builder);
    builder.ins().jump(done, &[value.into()]);

    builder.switch_to_block(done);
    result
}
