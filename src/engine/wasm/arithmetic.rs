//! The operators, as WebAssembly. Only the overflow of a natural traps.

use wasm_encoder::{BlockType, ValType};

use super::function::Body;
use crate::code::{Binop, Unop, scalar};
use crate::engine::ir::{Kind, Operation, Reg, Src};

/// Whether [`unary`] starts by pushing its operand.
pub(super) fn starts_with_operand(op: Unop, ty: Kind) -> bool {
    !matches!((op, ty), (Unop::Neg | Unop::Abs, Kind::Int) | (Unop::F64ToBits, _))
}

/// Whether [`binary`], [`checked_sum`] or [`compare`] starts by pushing its first operand.
#[inline]
pub(super) fn starts_with_first_operand(of: Operation) -> bool {
    !matches!(of.op, Binop::Div | Binop::Rem) || of.ty == Kind::Float || of.has_safe_divisor()
}

/// Whether the operation is [`checked_sum`]'s rather than [`binary`]'s.
#[inline]
pub(super) fn checks_its_result(of: Operation) -> bool {
    (of.op, of.ty) == (Binop::Plus, Kind::Nat)
}

/// Pushes the result.
pub(super) fn unary(body: &mut Body<'_, '_>, op: Unop, ty: Kind, a: Src) {
    match (op, ty) {
        (Unop::Not, _) => _ = body.push(a, ty).i32_eqz(),
        (Unop::BitNot, _) => _ = body.push(a, ty).i64_const(-1).i64_xor(),
        (Unop::Neg, Kind::Float) => _ = body.push(a, ty).f64_neg(),
        (Unop::Abs, Kind::Float) => _ = body.push(a, ty).f64_abs(),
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
        (Unop::CountOnes, _) => _ = body.push(a, ty).i64_popcnt(),
        (Unop::LeadingZeros, _) => _ = body.push(a, ty).i64_clz(),
        (Unop::TrailingZeros, _) => _ = body.push(a, ty).i64_ctz(),
        (Unop::Ceil, _) => _ = body.push(a, ty).f64_ceil(),
        (Unop::Trunc, _) => _ = body.push(a, ty).f64_trunc(),
        (Unop::Nearest, _) => _ = body.push(a, ty).f64_nearest(),
        (Unop::F64ToBits, _) => {
            body.push(a, ty).i64_reinterpret_f64().i64_const(scalar::NAN_BITS);
            compare(body, Operation { op: Binop::Equal, ty, a, b: a }, true);
            body.sink().select();
        }
        (Unop::BitsToF64, _) => _ = body.push(a, ty).f64_reinterpret_i64(),
    }
}

/// Sets `dst` to a sum of naturals, which has wrapped if it is below an operand.
pub(super) fn checked_sum(body: &mut Body<'_, '_>, dst: Reg, Operation { ty, a, b, .. }: Operation) {
    let (sum, trap) = (body.scratch(ty), body.trap());
    body.push(a, ty);
    body.push(b, ty).i64_add();
    if b.reg().is_some_and(|b| body.proc.slot(b) == body.proc.slot(dst)) {
        body.sink().local_tee(sum);
        body.push(b, ty).i64_lt_u().br_if(trap).local_get(sum);
        body.set(dst);
    } else {
        body.tee(dst);
        body.push(b, ty).i64_lt_u().br_if(trap);
    }
}

/// Pushes the result.
#[inline]
pub(super) fn binary(body: &mut Body<'_, '_>, of: Operation) {
    let Operation { op, ty, a, b } = of;
    match (op, ty) {
        (Binop::Less | Binop::LessEq | Binop::Equal, _) => compare(body, of, true),
        (Binop::Times, Kind::Nat) => {
            check_product(body, a, b);
            plain(body, of);
        }
        (Binop::Minus, Kind::Nat) => {
            body.push_and_keep(a);
            body.push(b, ty).i64_sub().i64_const(0);
            compare(body, Operation { op: Binop::Less, ..of }, false);
            body.sink().select();
        }
        (Binop::Min | Binop::Max, Kind::Nat | Kind::Int) => {
            body.push_and_keep(a);
            body.push(b, ty);
            compare(body, Operation { op: Binop::Less, ..of }, op == Binop::Min);
            body.sink().select();
        }
        _ if starts_with_first_operand(of) => plain(body, of),
        _ => {
            // Division traps on 0, and when signed may on -1. For those the quotient is `a * b`, and the remainder `a & !b`.
            match ty {
                Kind::Nat => _ = body.push(b, ty).i64_eqz(),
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

fn check_product(body: &mut Body<'_, '_>, a: Src, b: Src) {
    let trap = body.trap();
    body.push_and_keep(a);
    if let Src::Word(k) = b {
        body.sink().i64_const((u64::MAX / k.max(1)).cast_signed()).i64_gt_u().br_if(trap);
        return;
    }
    // Only a factor past 32 bits calls for the division.
    body.push(b, Kind::Nat).i64_or().i64_const(u32::MAX.into()).i64_gt_u().if_(BlockType::Empty);
    body.push(a, Kind::Nat).i64_const(-1);
    binary(body, Operation { op: Binop::Max, ty: Kind::Nat, a: b, b: Src::Word(1) });
    body.sink().i64_div_u().i64_gt_u().br_if(trap + 1).end();
}

/// An operation that is one instruction.
#[inline]
fn plain(body: &mut Body<'_, '_>, Operation { op, ty, a, b }: Operation) {
    body.push(a, ty);
    let mut sink = body.push(b, ty);
    match (op, ty) {
        (Binop::Plus, Kind::Float) => sink.f64_add(),
        (Binop::Minus, Kind::Float) => sink.f64_sub(),
        (Binop::Times, Kind::Float) => sink.f64_mul(),
        (Binop::Div, Kind::Float) => sink.f64_div(),
        (Binop::Min, _) => sink.f64_min(),
        (Binop::Max, _) => sink.f64_max(),
        (Binop::Plus, _) => sink.i64_add(),
        (Binop::Minus, _) => sink.i64_sub(),
        (Binop::Times, _) => sink.i64_mul(),
        (Binop::Div, Kind::Nat) => sink.i64_div_u(),
        (Binop::Rem, Kind::Nat) => sink.i64_rem_u(),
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
        (Binop::RotateLeft, _) => sink.i64_rotl(),
        (Binop::Less | Binop::LessEq | Binop::Equal, _) => unreachable!("`{op}` is a comparison"),
        (Binop::Greater | Binop::GreaterEq | Binop::NotEqual, _) => unreachable!("lowering rewrites `{op}`"),
        (Binop::DivUnsigned | Binop::RemUnsigned | Binop::LessUnsigned, _) => {
            unreachable!("`on_words` rewrites `{op}`")
        }
    };
}

/// Pushes whether the comparison's result is `when`.
pub(super) fn compare(body: &mut Body<'_, '_>, Operation { op, ty, a, b }: Operation, when: bool) {
    body.push(a, ty);
    if (ty, b, when) == (Kind::Bool, Src::Word(0), false) {
        return;
    }
    let mut sink = body.push(b, ty);
    match (ty, op, when) {
        (Kind::Bool, _, true) => sink.i32_eq(),
        (Kind::Bool, _, false) => sink.i32_ne(),
        (Kind::Float, Binop::Less, true) => sink.f64_lt(),
        (Kind::Float, Binop::Less, false) => sink.f64_lt().i32_eqz(),
        (Kind::Float, Binop::LessEq, true) => sink.f64_le(),
        (Kind::Float, Binop::LessEq, false) => sink.f64_le().i32_eqz(),
        (Kind::Float, _, true) => sink.f64_eq(),
        (Kind::Float, _, false) => sink.f64_ne(),
        (Kind::Nat, Binop::Less, true) => sink.i64_lt_u(),
        (Kind::Nat, Binop::Less, false) => sink.i64_ge_u(),
        (Kind::Nat, Binop::LessEq, true) => sink.i64_le_u(),
        (Kind::Nat, Binop::LessEq, false) => sink.i64_gt_u(),
        (Kind::Int, Binop::Less, true) => sink.i64_lt_s(),
        (Kind::Int, Binop::Less, false) => sink.i64_ge_s(),
        (Kind::Int, Binop::LessEq, true) => sink.i64_le_s(),
        (Kind::Int, Binop::LessEq, false) => sink.i64_gt_s(),
        (Kind::Nat | Kind::Int, Binop::Equal, true) => sink.i64_eq(),
        (Kind::Nat | Kind::Int, Binop::Equal, false) => sink.i64_ne(),
        _ => unreachable!("there is no `{op}` on words of kind {ty:?}"),
    };
}
