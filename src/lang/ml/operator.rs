//! The binary operators, and their meaning, which the stepper and the evaluator share.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, Sign};

use crate::{Limit, LimitError, Limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    Plus,
    Minus,
    Times,
    Div,
    Mod,
}

/// Each number is the set of orderings that pass: a bit each for greater, equal and less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Less = 0b001,
    Equal = 0b010,
    LessEq = 0b011,
    Greater = 0b100,
    NotEqual = 0b101,
    GreaterEq = 0b110,
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Keyword,
    Assign,
    Comparison,
    Sum,
    Product,
    Apply,
    Prefix,
}

impl Op {
    const SYMBOLS: [(&str, Op); 11] = [
        ("+", Op::Arithmetic(Arithmetic::Plus)),
        ("-", Op::Arithmetic(Arithmetic::Minus)),
        ("*", Op::Arithmetic(Arithmetic::Times)),
        ("div", Op::Arithmetic(Arithmetic::Div)),
        ("mod", Op::Arithmetic(Arithmetic::Mod)),
        ("=", Op::Comparison(Comparison::Equal)),
        ("<>", Op::Comparison(Comparison::NotEqual)),
        ("<", Op::Comparison(Comparison::Less)),
        ("<=", Op::Comparison(Comparison::LessEq)),
        (">", Op::Comparison(Comparison::Greater)),
        (">=", Op::Comparison(Comparison::GreaterEq)),
    ];

    pub fn from_symbol(text: &str) -> Option<Op> {
        Op::SYMBOLS.iter().find(|(symbol, _)| *symbol == text).map(|&(_, op)| op)
    }

    pub fn symbol(self) -> &'static str {
        Op::SYMBOLS.iter().find(|(_, op)| *op == self).expect("every operator has a symbol").0
    }

    pub fn level(self) -> Level {
        match self {
            Op::Comparison(_) => Level::Comparison,
            Op::Arithmetic(Arithmetic::Plus | Arithmetic::Minus) => Level::Sum,
            Op::Arithmetic(_) => Level::Product,
        }
    }

    /// The loosest left and right operands that need no brackets.
    pub fn operand_levels(self) -> (Level, Level) {
        match self.level() {
            Level::Comparison => (Level::Sum, Level::Sum),
            Level::Sum => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Apply),
        }
    }

    /// Whether the operator takes two booleans, as well as two integers.
    pub fn is_equality(self) -> bool {
        matches!(self, Op::Comparison(Comparison::Equal | Comparison::NotEqual))
    }
}

impl Comparison {
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        self as u8 >> (ordering as i8 + 1) & 1 == 1
    }
}

impl Arithmetic {
    /// The result, or `None` for a division by zero. A product that is sure to be too big is not computed.
    pub fn apply(self, a: &IBig, b: &IBig, limits: &Limits) -> Result<Option<IBig>, LimitError> {
        let result = match self {
            Arithmetic::Plus => a + b,
            Arithmetic::Minus => a - b,
            Arithmetic::Times if a.is_zero() || b.is_zero() => IBig::ZERO,
            Arithmetic::Times => limits.check(Limit::Bits, bits(a) + bits(b) - 1).map(|()| a * b)?,
            Arithmetic::Div | Arithmetic::Mod if b.is_zero() => return Ok(None),
            Arithmetic::Div => divide_rounding_down(a, b).0,
            Arithmetic::Mod => divide_rounding_down(a, b).1,
        };
        limits.check(Limit::Bits, bits(&result)).map(|()| Some(result))
    }
}

fn divide_rounding_down(a: &IBig, b: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = a.div_rem(b);
    if remainder.is_zero() || remainder.sign() == b.sign() {
        (quotient, remainder)
    } else {
        (quotient - 1, remainder + b)
    }
}

/// The number of binary digits in the magnitude.
fn bits(n: &IBig) -> u64 {
    (if n.sign() == Sign::Negative { (-n).bit_len() } else { n.bit_len() }) as u64
}

/// How many words `n` takes beyond its first. Each counts as a node, so that the limit on nodes bounds memory.
pub(crate) fn words(n: &IBig) -> u64 {
    n.as_sign_words().1.len().saturating_sub(1) as u64
}
