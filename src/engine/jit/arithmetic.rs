//! The operators, as Cranelift instructions. None of them traps.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value, types};
use cranelift_frontend::FunctionBuilder;

use crate::Type;
use crate::code::{Binop, Unop};
use crate::engine::ir::Operation;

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
            let (result, overflowed) = if of.op == Binop::Plus {
                builder.ins().uadd_overflow(a, b)
            } else {
                builder.ins().umul_overflow(a, b)
            };
            return (result, Some(overflowed));
        }
        (Binop::Minus, Type::Nat) => {
            let at_least_b = builder.ins().umax(a, b);
            builder.ins().isub(at_least_b, b)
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

/// The processor traps on a divisor of 0, and when signed, may on -1. Those take a path of their own.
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
    let [usual, special, done] = [(); 3].map(|()| builder.create_block());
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
    let value = divide(builder);
    builder.ins().jump(done, &[value.into()]);

    builder.switch_to_block(done);
    result
}
