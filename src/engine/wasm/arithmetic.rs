//! The operators, as WebAssembly. Only the overflow of a natural traps.

use wasm_encoder::{BlockType, ValType};

use super::function::Body;
use crate::Type;
use crate::code::{Binop, Unop};
use crate::engine::ir::{Operation, Reg, Src};

/// Whether [`unary`] starts by pushing its operand.
pub(super) fn starts_with_operand(op: Unop, ty: Type) -> bool {
    !matches!((op, ty), (Unop::Neg | Unop::Abs, Type::I64))
}

/// Whether [`binary`], [`checked_sum`] or [`compare`] starts by pushing its first operand.
#[inline]
pub(super) fn starts_with_first_operand(of: Operation) -> bool {
    !matches!(of.op, Binop::Div | Binop::Rem) || of.ty == Type::F64 || of.has_safe_divisor()
}

/// Whether the operation is [`checked_sum`]'s rather than [`binary`]'s.
#[inline]
pub(super) fn checks_its_result(of: Operation) -> bool {
    (of.op, of.ty) == (Binop::Plus, Type::Nat)
}

/// Pushes the result.
pub(super) fn unary(body: &mut Body<'_>, op: Unop, ty: Type, a: Src) {
    match (op, ty) {
        (Unop::Not, _) => _ = body.push(a, ty).i32_eqz(),
        (Unop::BitNot, _) => _ = body.push(a, ty).i64_const(-1).i64_xor(),
        (Unop::Neg, Type::F64) => _ = body.push(a, ty).f64_neg(),
        (Unop::Abs, Type::F64) => _ = body.push(a, ty).f64_abs(),
        (Unop::Neg, _) => binary(body, Operation { op: Binop::Minus, ty, a: Src::Word(0), b: a }),
        (Unop::Abs, _) => {
            unary(body, Unop::Neg, ty, a);
            body.push(a, ty);
            body.push(a, ty).i64_const(0).i64_lt_s().select();
        }
        (Unop::Sqrt, _) => _ = body.push(a, ty).f64_sqrt(),
        (Unop::Floor, _) => _ = body.push(a, ty).f64_floor(),
        (Unop::I64ToNat, _) => binary(body, Operation { op: Binop::Max, ty, a, b: Src::Word(0) }),
        (Unop::NatToI64, _) => _ = body.push(a, ty),
        (Unop::F64ToI64, _) => _ = body.push(a, ty).i64_trunc_sat_f64_s(),
        (Unop::NatToF64, _) => _ = body.push(a, ty).f64_convert_i64_u(),
        (Unop::I64ToF64, _) => _ = body.push(a, ty).f64_convert_i64_s(),
    }
}

/// Sets `dst` to a sum of naturals, which has wrapped if it is below an operand.
pub(super) fn checked_sum(body: &mut Body<'_>, dst: Reg, Operation { ty, a, b, .. }: Operation) {
    let (dst, trap) = (body.local(dst), body.trap());
    let sum = if b.reg().is_some_and(|b| body.local(b) == dst) { body.scratch() } else { dst };
    body.push(a, ty);
    body.push(b, ty).i64_add().local_tee(sum);
    body.push(b, ty).i64_lt_u().br_if(trap);
    if sum != dst {
        body.sink().local_get(sum).local_set(dst);
    }
}

/// Pushes the result.
#[inline]
pub(super) fn binary(body: &mut Body<'_>, of: Operation) {
    let Operation { op, ty, a, b } = of;
    match (op, ty) {
        (Binop::Less | Binop::LessEq | Binop::Equal, _) => compare(body, of, true),
        (Binop::Times, Type::Nat) => {
            check_product(body, a, b);
            plain(body, of);
        }
        (Binop::Minus, Type::Nat) => {
            body.push_and_keep(a);
            body.push(b, ty).i64_sub().i64_const(0);
            compare(body, Operation { op: Binop::Less, ..of }, false);
            body.sink().select();
        }
        (Binop::Min | Binop::Max, Type::Nat | Type::I64) => {
            body.push_and_keep(a);
            body.push(b, ty);
            compare(body, Operation { op: Binop::Less, ..of }, op == Binop::Min);
            body.sink().select();
        }
        _ if starts_with_first_operand(of) => plain(body, of),
        _ => {
            // Division traps on 0, and when signed may on -1. For those the quotient is `a * b`, and the remainder `a & !b`.
            match ty {
                Type::Nat => _ = body.push(b, ty).i64_eqz(),
                _ => _ = body.push(b, ty).i64_const(1).i64_add().i64_const(2).i64_lt_u(),
            }
            body.sink().if_(BlockType::Result(ValType::I64));
            body.push(a, ty);
            match op {
                Binop::Div => _ = body.push(b, ty).i64_mul().else_(),
                _ => _ = body.push(b, ty).i64_const(-1).i64_xor().i64_and().else_(),
            }
            plain(body, of);
            body.sink().end();
        }
    }
}

fn check_product(body: &mut Body<'_>, a: Src, b: Src) {
    let trap = body.trap();
    body.push_and_keep(a);
    if let Src::Word(k) = b {
        body.sink().i64_const((u64::MAX / k.max(1)).cast_signed()).i64_gt_u().br_if(trap);
        return;
    }
    // Only a factor past 32 bits calls for the division.
    body.push(b, Type::Nat).i64_or().i64_const(u32::MAX.into()).i64_gt_u().if_(BlockType::Empty);
    body.push(a, Type::Nat).i64_const(-1);
    binary(body, Operation { op: Binop::Max, ty: Type::Nat, a: b, b: Src::Word(1) });
    body.sink().i64_div_u().i64_gt_u().br_if(trap + 1).end();
}

/// An operation that is one instruction.
#[inline]
fn plain(body: &mut Body<'_>, Operation { op, ty, a, b }: Operation) {
    body.push(a, ty);
    let mut sink = body.push(b, ty);
    match (op, ty) {
        (Binop::Plus, Type::F64) => sink.f64_add(),
        (Binop::Minus, Type::F64) => sink.f64_sub(),
        (Binop::Times, Type::F64) => sink.f64_mul(),
        (Binop::Div, Type::F64) => sink.f64_div(),
        (Binop::Min, _) => sink.f64_min(),
        (Binop::Max, _) => sink.f64_max(),
        (Binop::Plus, _) => sink.i64_add(),
        (Binop::Minus, _) => sink.i64_sub(),
        (Binop::Times, _) => sink.i64_mul(),
        (Binop::Div, Type::Nat) => sink.i64_div_u(),
        (Binop::Rem, Type::Nat) => sink.i64_rem_u(),
        (Binop::Div, _) => sink.i64_div_s(),
        (Binop::Rem, _) => sink.i64_rem_s(),
        (Binop::And, _) => sink.i32_and(),
        (Binop::Or, _) => sink.i32_or(),
        (Binop::BitAnd, _) => sink.i64_and(),
        (Binop::BitOr, _) => sink.i64_or(),
        (Binop::BitXor, _) => sink.i64_xor(),
        (Binop::Shl, _) => sink.i64_shl(),
        (Binop::Shr, _) => sink.i64_shr_s(),
        (Binop::ShrUnsigned, _) => sink.i64_shr_u(),
        (Binop::Less | Binop::LessEq | Binop::Equal, _) => unreachable!("`{op}` is a comparison"),
    };
}

/// Pushes whether the comparison's result is `when`.
pub(super) fn compare(body: &mut Body<'_>, Operation { op, ty, a, b }: Operation, when: bool) {
    body.push(a, ty);
    if (ty, b, when) == (Type::Bool, Src::Word(0), false) {
        return;
    }
    let mut sink = body.push(b, ty);
    match (ty, op, when) {
        (Type::Bool, _, true) => sink.i32_eq(),
        (Type::Bool, _, false) => sink.i32_ne(),
        (Type::F64, Binop::Less, true) => sink.f64_lt(),
        (Type::F64, Binop::Less, false) => sink.f64_lt().i32_eqz(),
        (Type::F64, Binop::LessEq, true) => sink.f64_le(),
        (Type::F64, Binop::LessEq, false) => sink.f64_le().i32_eqz(),
        (Type::F64, _, true) => sink.f64_eq(),
        (Type::F64, _, false) => sink.f64_ne(),
        (Type::Nat, Binop::Less, true) => sink.i64_lt_u(),
        (Type::Nat, Binop::Less, false) => sink.i64_ge_u(),
        (Type::Nat, Binop::LessEq, true) => sink.i64_le_u(),
        (Type::Nat, Binop::LessEq, false) => sink.i64_gt_u(),
        (Type::I64, Binop::Less, true) => sink.i64_lt_s(),
        (Type::I64, Binop::Less, false) => sink.i64_ge_s(),
        (Type::I64, Binop::LessEq, true) => sink.i64_le_s(),
        (Type::I64, Binop::LessEq, false) => sink.i64_gt_s(),
        (_, _, true) => sink.i64_eq(),
        (_, _, false) => sink.i64_ne(),
    };
}
