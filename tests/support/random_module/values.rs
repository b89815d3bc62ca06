//! Random values, many of them at an edge.

use fastrand::Rng;
use stackwright::data::{Array, Bytes, Variant};
use stackwright::{Nat, Type, Value};

use super::Choose;

/// Without `big`, every natural fits a word. A function is the zero, since only a run can make another.
pub fn value(rng: &mut Rng, ty: Type, big: bool) -> Value {
    nested(rng, ty, big, 3)
}

fn nested(rng: &mut Rng, ty: Type, big: bool, depth: usize) -> Value {
    match ty {
        Type::Nat => natural(rng, big).into(),
        Type::Bool => rng.bool().into(),
        Type::I64 => integer(rng).into(),
        Type::F64 => float(rng).into(),
        _ if depth == 0 || rng.one_in(12) => Value::zero(ty),
        Type::Bytes => {
            let length = rng.among(&[1, 2, 3, 4, 7, 8, 9, 12, 16, 17, 33]);
            let byte = |_| if rng.bool() { rng.among(b"ab\0\"\\\n\x7f\x80\xff") } else { rng.u8(..) };
            Bytes::from(Vec::from_iter((0..length).map(byte))).into()
        }
        Type::Array(array) => {
            let items = (0..rng.usize(1..=2 * depth)).map(|_| nested(rng, array.element(), big, depth - 1));
            Array::new(array.element(), items.collect()).unwrap().into()
        }
        Type::Data(data) => {
            let constructor = rng.any(data.constructors()).unwrap();
            let fields = constructor.fields().iter().map(|&ty| nested(rng, ty, big, depth - 1));
            Variant::new(constructor, fields.collect()).unwrap().into()
        }
        _ => Value::zero(ty),
    }
}

fn natural(rng: &mut Rng, big: bool) -> Nat {
    let near = |rng: &mut Rng, bits: u32| ((1u128 << bits) - 2 + rng.u128(..4)).to_string().parse().unwrap();
    match rng.u8(..20) {
        0 => near(rng, 32),
        1 => near(rng, 63),
        2 => Nat::from(u64::MAX - rng.u64(..2)),
        3 => Nat::from(rng.u64(..) >> rng.u32(..64)),
        4 if big => near(rng, 64),
        5 if big => near(rng, 127),
        6 if big => Nat::from(rng.u64(1 << 63..)),
        _ => Nat::from(rng.u64(..9)),
    }
}

pub fn integer(rng: &mut Rng) -> i64 {
    match rng.u8(..10) {
        0 => rng.among(&[i64::MIN, i64::MIN + 1, i64::MAX - 1, i64::MAX]),
        1 => rng.among(&[1, -1]) * (1 << rng.among(&[6, 7, 8, 15, 16, 31, 32, 53, 62])) + rng.i64(-1..=1),
        2 => rng.i64(..) >> rng.u32(..64),
        3 => rng.i64(-4..0),
        _ => rng.i64(0..9),
    }
}

fn float(rng: &mut Rng) -> f64 {
    let edges = [f64::NAN, 0.0, f64::INFINITY, 5e-324, 2f64.powi(52), 2f64.powi(63), 2f64.powi(64), 3.5e38];
    match rng.u8(..8) {
        0 => f64::from_bits(rng.u64(..)),
        1..4 if rng.bool() => rng.among(&edges),
        1..4 => -rng.among(&edges),
        _ => f64::from(rng.i8(..)) / 4.0,
    }
}
