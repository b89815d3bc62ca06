//! The machine-number operations that Rust's own operators do not already give, each total.

/// Rounds toward zero; `x / 0 = 0`, and `i64::MIN / -1` wraps.
#[inline]
pub fn div(a: i64, b: i64) -> i64 {
    if b == 0 { 0 } else { a.wrapping_div(b) }
}

/// Has the sign of `a`; `x % 0 = x`.
#[inline]
pub fn rem(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { a.wrapping_rem(b) }
}

/// Like every shift here, it takes its count modulo 64.
#[inline]
pub fn shl(a: i64, count: i64) -> i64 {
    a.wrapping_shl(count as u32)
}

#[inline]
pub fn shr(a: i64, count: i64) -> i64 {
    a.wrapping_shr(count as u32)
}

#[inline]
pub fn shr_unsigned(a: i64, count: i64) -> i64 {
    a.cast_unsigned().wrapping_shr(count as u32).cast_signed()
}

/// IEEE 754's `minimum`: unlike `f64::min`, NaN wins and `-0.0` is below `0.0`.
#[inline]
pub fn minimum(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::min_by(a, b, f64::total_cmp) }
}

/// IEEE 754's `maximum`.
#[inline]
pub fn maximum(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::max_by(a, b, f64::total_cmp) }
}

#[inline]
pub fn div_unsigned(a: i64, b: i64) -> i64 {
    a.cast_unsigned().checked_div(b.cast_unsigned()).map_or(0, u64::cast_signed)
}

#[inline]
pub fn rem_unsigned(a: i64, b: i64) -> i64 {
    a.cast_unsigned().checked_rem(b.cast_unsigned()).map_or(a, u64::cast_signed)
}

#[inline]
pub fn less_unsigned(a: i64, b: i64) -> bool {
    a.cast_unsigned() < b.cast_unsigned()
}

#[inline]
pub fn rotate_left(a: i64, count: i64) -> i64 {
    a.rotate_left(count as u32)
}

/// The positive quiet NaN. Processors differ on which NaN arithmetic gives, so no program may see another's bits.
pub const NAN_BITS: i64 = 0x7ff8_0000_0000_0000;
pub const NAN_BITS_32: u32 = 0x7fc0_0000;

#[inline]
pub fn to_bits(x: f64) -> i64 {
    if x.is_nan() { NAN_BITS } else { x.to_bits().cast_signed() }
}

/// The bits of the nearest `f32`.
#[inline]
pub fn to_bits_32(x: f64) -> u32 {
    if x.is_nan() { NAN_BITS_32 } else { (x as f32).to_bits() }
}
