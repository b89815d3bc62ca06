//! The operators, as Cranelift instructions. None of them traps.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value, types};
use cranelift_frontend::FunctionBuilder;

use crate::Type;
use crate::code::{Binop, Unop};
use crate::engine::ir::{Operation, Src};

pub(super) fn unary(builder: &mut FunctionBuilder<'_>, op: Unop, ty: Type, a: Value) -> Value {
    match (op, ty) {
        (Unop::Not, _) => builder.ins().bxor_imm_u(a, 1),
        (Unop::BitNot, _) => builder.ins().bnot(a),
        (Unop::Neg, Type::F64) => builder.ins().fneg(a),
        (Unop::Neg, _) => builder.ins().ineg(a),
        (Unop::Abs, Type::F64) => builder.ins().fabs(a),
        (Unop::Abs, _) => builder.ins().iabs(a),
        (Unop::Sqrt, _) => builder.ins().sqrt(a),
        (Unop::Floor, _) => builder.ins().floor(a),
        (Unop::I64ToNat, _) => {
            let zero = builder.ins().iconst(types::I64, 0);
            builder.ins().smax(a, zero)
        }
        (Unop::NatToI64, _) => a,
        (Unop::F64ToI64, _) => builder.ins().fcvt_to_sint_sat(types::I64, a),
        (Unop::NatToF64, _) => builder.ins().fcvt_from_uint(types::F64, a),
        (Unop::I64ToF64, _) => builder.ins().fcvt_from_sint(types::F64, a),
    }
}

/// The result, and for an operation that can overflow, whether it did.
pub(super) fn binary(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> (Value, Option<Value>) {
    let result = match (of.op, of.ty) {
        (Binop::Plus | Binop::Times, Type::Nat) => {
            let (result, overflowed) = checked(builder, of, a, b);
            return (result, Some(overflowed));
        }
        (Binop::Minus, Type::Nat) => {
            let (difference, zero) = (builder.ins().isub(a, b), builder.ins().iconst(types::I64, 0));
            let below = builder.ins().icmp(IntCC::UnsignedLessThan, a, b);
            builder.ins().select(below, zero, difference)
        }
        (Binop::Min, Type::Nat) => builder.ins().umin(a, b),
        (Binop::Max, Type::Nat) => builder.ins().umax(a, b),

        (Binop::Plus, Type::F64) => builder.ins().fadd(a, b),
        (Binop::Minus, Type::F64) => builder.ins().fsub(a, b),
        (Binop::Times, Type::F64) => builder.ins().fmul(a, b),
        (Binop::Div, Type::F64) => builder.ins().fdiv(a, b),
        (Binop::Min, Type::F64) => builder.ins().fmin(a, b),
        (Binop::Max, Type::F64) => builder.ins().fmax(a, b),

        (Binop::Plus, _) => builder.ins().iadd(a, b),
        (Binop::Minus, _) => builder.ins().isub(a, b),
        (Binop::Times, _) => builder.ins().imul(a, b),
        (Binop::Div | Binop::Rem, _) => division(builder, of, a, b),
        (Binop::Min, _) => builder.ins().smin(a, b),
        (Binop::Max, _) => builder.ins().smax(a, b),
        (Binop::And | Binop::BitAnd, _) => builder.ins().band(a, b),
        (Binop::Or | Binop::BitOr, _) => builder.ins().bor(a, b),
        (Binop::BitXor, _) => builder.ins().bxor(a, b),
        (Binop::Shl, _) => builder.ins().ishl(a, b),
        (Binop::Shr, _) => builder.ins().sshr(a, b),
        (Binop::ShrUnsigned, _) => builder.ins().ushr(a, b),
        (Binop::Less | Binop::LessEq | Binop::Equal, _) => {
            let holds = compare(builder, of, a, b);
            builder.ins().uextend(types::I64, holds)
        }
    };
    (result, None)
}

/// A sum or product of naturals, and whether it overflowed. Cranelift branches on a comparison in fewer instructions
/// than on its own overflow flags.
fn checked(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> (Value, Value) {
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
        _ => (IntCC::Equal, IntCC::Equal, FloatCC::Equal),
    };
    match of.ty {
        Type::Nat | Type::Bool => builder.ins().icmp(unsigned, a, b),
        Type::I64 => builder.ins().icmp(signed, a, b),
        Type::F64 => builder.ins().fcmp(float, a, b),
    }
}

/// The processor traps on a divisor of 0, and when signed, may on -1. Those take a path of their own, and so do
/// operands that fit 32 bits, which it divides faster.
fn division(builder: &mut FunctionBuilder<'_>, of: Operation, a: Value, b: Value) -> Value {
    let (signed, quotient) = (of.ty == Type::I64, of.op == Binop::Div);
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
