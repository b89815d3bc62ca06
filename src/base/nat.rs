//! Exact natural numbers.

use std::borrow::Cow;
use std::str::FromStr;
use std::sync::Arc;
use std::{fmt, ops};

use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// A natural number, exact at any size. It allocates only once it outgrows 64 bits.
///
/// Its operators are total: `-` stops at 0, `x / 0 = 0` and `x % 0 = x`.
///
/// ```
/// use stackwright::Nat;
///
/// assert_eq!((Nat::from(u64::MAX) + Nat::from(1u64)).to_string(), "18446744073709551616");
/// assert_eq!(Nat::from(3u64) - Nat::from(5u64), Nat::ZERO);
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nat(Repr);

/// `Big` never holds a number that fits a word, which makes the derived comparisons right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Word(u64),
    Big(Arc<UBig>),
}

static_assertions::assert_eq_size!(Nat, [u64; 2]);
static_assertions::assert_impl_all!(Nat: Send, Sync, Clone);

impl Nat {
    /// The number 0.
    pub const ZERO: Nat = Nat(Repr::Word(0));
    /// The number 1.
    pub const ONE: Nat = Nat(Repr::Word(1));

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.to_u64() == Some(0)
    }

    /// The number as a machine word, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Repr::Word(word) => Some(word),
            Repr::Big(_) => None,
        }
    }

    /// The nearest `f64`, ties to even; infinity past the largest.
    pub fn to_f64(&self) -> f64 {
        self.as_big().to_f64().value()
    }

    /// The number of binary digits, which is 0 for 0.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Word(word) => u64::from(u64::BITS - word.leading_zeros()),
            Repr::Big(big) => big.bit_len() as u64,
        }
    }

    /// The number modulo 2^64.
    pub(crate) fn low_word(&self) -> u64 {
        self.to_u64().unwrap_or_else(|| &*self.as_big() & u64::MAX)
    }

    /// The address of a big number's digits, and how many numbers share them.
    pub(crate) fn digits(&self) -> Option<(usize, usize)> {
        if let Repr::Big(big) = &self.0 { Some((Arc::as_ptr(big).addr(), Arc::strong_count(big))) } else { None }
    }

    pub(crate) fn as_big(&self) -> Cow<'_, UBig> {
        match &self.0 {
            Repr::Word(word) => Cow::Owned(UBig::from(*word)),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    /// Reuses the digits when nothing else shares them.
    fn into_big(self) -> UBig {
        match self.0 {
            Repr::Word(word) => UBig::from(word),
            Repr::Big(big) => Arc::unwrap_or_clone(big),
        }
    }

    fn from_big(big: UBig) -> Nat {
        Nat(u64::try_from(&big).map_or_else(|_| Repr::Big(Arc::new(big)), Repr::Word))
    }
}

/// Implements an operator by value and by reference, from its meaning on words (`None` on overflow) and at any size.
macro_rules! operator {
    ($Trait:ident, $method:ident, $on_words:expr, |$a:ident, $b:ident| $at_any_size:expr) => {
        impl ops::$Trait<&Nat> for Nat {
            type Output = Nat;

            #[inline]
            fn $method(self, $b: &Nat) -> Nat {
                let $a = self;
                match $a.to_u64().zip($b.to_u64()).and_then(|(a, b)| $on_words(a, b)) {
                    Some(word) => Nat(Repr::Word(word)),
                    None => $at_any_size,
                }
            }
        }

        impl ops::$Trait for Nat {
            type Output = Nat;

            fn $method(self, other: Nat) -> Nat {
                ops::$Trait::$method(self, &other)
            }
        }

        impl ops::$Trait for &Nat {
            type Output = Nat;

            fn $method(self, other: &Nat) -> Nat {
                ops::$Trait::$method(self.clone(), other)
            }
        }
    };
}

operator!(Add, add, u64::checked_add, |a, b| Nat::from_big(a.into_big() + &*b.as_big()));
operator!(Mul, mul, u64::checked_mul, |a, b| Nat::from_big(a.into_big() * &*b.as_big()));
operator!(Sub, sub, u64::checked_sub, |a, b| if a <= *b {
    Nat::ZERO
} else {
    Nat::from_big(a.into_big() - &*b.as_big())
});
operator!(Div, div, u64::checked_div, |a, b| if b.is_zero() {
    Nat::ZERO
} else {
    Nat::from_big(a.into_big() / &*b.as_big())
});
operator!(Rem, rem, u64::checked_rem, |a, b| if b.is_zero() { a } else { Nat::from_big(&*a.as_big() % &*b.as_big()) });

impl Default for Nat {
    fn default() -> Nat {
        Nat::ZERO
    }
}

impl From<u64> for Nat {
    #[inline]
    fn from(word: u64) -> Nat {
        Nat(Repr::Word(word))
    }
}

/// The text was not a run of decimal digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseNatError(());

impl fmt::Display for ParseNatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected a natural number, in decimal digits")
    }
}

impl std::error::Error for ParseNatError {}

impl FromStr for Nat {
    type Err = ParseNatError;

    fn from_str(digits: &str) -> Result<Nat, ParseNatError> {
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(ParseNatError(()));
        }
        let word = digits.parse::<u64>().map(Nat::from);
        word.or_else(|_| digits.parse().map(Nat::from_big)).map_err(|_| ParseNatError(()))
    }
}

impl fmt::Display for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Word(word) => word.fmt(f),
            Repr::Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::Nat;

    fn wide(n: u128) -> Nat {
        n.to_string().parse().unwrap()
    }

    #[test]
    fn arithmetic_agrees_with_u128_around_the_word_boundary() {
        let edges = [0, 1, 2, 7, (1 << 63) - 1, 1 << 63, (1 << 64) - 1, 1 << 64, (1 << 64) + 1, 3 << 64];
        for (a, b) in edges.iter().flat_map(|&a| edges.map(|b: u128| (a, b))) {
            assert_eq!(wide(a) + wide(b), wide(a + b));
            assert_eq!(wide(a) - wide(b), wide(a.saturating_sub(b)));
            assert_eq!(wide(a) / wide(b), wide(a.checked_div(b).unwrap_or(0)));
            assert_eq!(wide(a) % wide(b), wide(a.checked_rem(b).unwrap_or(a)));
            assert_eq!(wide(a).cmp(&wide(b)), a.cmp(&b));
            assert_eq!((wide(a).low_word(), wide(a).to_f64()), (a as u64, a as f64));
            if let Some(product) = a.checked_mul(b) {
                assert_eq!(wide(a) * wide(b), wide(product));
            }
        }
    }

    #[test]
    fn only_digits_parse() {
        for text in ["", "+1", "-1", "1_000", " 1", "0x10"] {
            assert!(text.parse::<Nat>().is_err(), "{text:?}");
        }
    }
}
