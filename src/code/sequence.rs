//! The instructions on arrays and bytes, and their types.

use std::fmt;

use super::scalar;
use crate::Type;

/// An instruction on an array of `T`, written `A` below, or on `bytes` with `T` as `i64`. Stacks are top first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArrayOp {
    /// `n, T` → `array(T)`. It fails if `n` is negative.
    Fill,
    /// `n, i64` → `bytes`, likewise.
    FillBytes,
    /// `A` → `i64`
    Length,
    /// `i, A` → `T`. Like every instruction with an index, it fails if that is out of range.
    At,
    /// `i, T, A` → `A`
    Replace,
    /// `i, T, A` → `T, A`, with the old element.
    Exchange,
    /// `T, A` → `A`
    Append,
    /// `A` → `T, A`. It fails on an empty one.
    Pop,
    /// `A, A` → `A`, the top one first.
    Concat,
    /// `from, to, A` → `A`
    Slice,
    /// `i, bytes` → a number
    Read(Format),
    /// `i`, a number, `bytes` → `bytes`
    Write(Format),
}

impl ArrayOp {
    /// Every one of them.
    pub fn all() -> impl Iterator<Item = ArrayOp> {
        use ArrayOp::*;
        let formats = Format::ALL.iter().flat_map(|&format| [Read(format), Write(format)]);
        [Fill, FillBytes, Length, At, Replace, Exchange, Append, Pop, Concat, Slice].into_iter().chain(formats)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            ArrayOp::Fill => "fill",
            ArrayOp::FillBytes => "fill_bytes",
            ArrayOp::Length => "length",
            ArrayOp::At => "at",
            ArrayOp::Replace => "replace",
            ArrayOp::Exchange => "exchange",
            ArrayOp::Append => "append",
            ArrayOp::Pop => "pop",
            ArrayOp::Concat => "concat",
            ArrayOp::Slice => "slice",
            ArrayOp::Read(_) => "read",
            ArrayOp::Write(_) => "write",
        }
    }

    pub(crate) fn can_fail(self) -> bool {
        !matches!(self, ArrayOp::Length | ArrayOp::Append | ArrayOp::Concat)
    }

    /// What it takes and what it leaves, top first.
    pub(crate) fn effect(self) -> (&'static [Operand], &'static [Operand]) {
        use Operand::{Element, F64, I64, Sequence};
        match self {
            ArrayOp::Fill | ArrayOp::FillBytes => (&[I64, Element], &[Sequence]),
            ArrayOp::Length => (&[Sequence], &[I64]),
            ArrayOp::At => (&[I64, Sequence], &[Element]),
            ArrayOp::Replace => (&[I64, Element, Sequence], &[Sequence]),
            ArrayOp::Exchange => (&[I64, Element, Sequence], &[Element, Sequence]),
            ArrayOp::Append => (&[Element, Sequence], &[Sequence]),
            ArrayOp::Pop => (&[Sequence], &[Element, Sequence]),
            ArrayOp::Concat => (&[Sequence, Sequence], &[Sequence]),
            ArrayOp::Slice => (&[I64, I64, Sequence], &[Sequence]),
            ArrayOp::Read(Format::F32 | Format::F64) => (&[I64, Sequence], &[F64]),
            ArrayOp::Read(_) => (&[I64, Sequence], &[I64]),
            ArrayOp::Write(Format::F32 | Format::F64) => (&[I64, F64, Sequence], &[Sequence]),
            ArrayOp::Write(_) => (&[I64, I64, Sequence], &[Sequence]),
        }
    }

    /// The array or `bytes` type that it works on, given the type in each slot.
    pub(crate) fn sequence(self, slot: impl Fn(usize) -> Option<Type>) -> Option<Type> {
        match self {
            ArrayOp::Fill => slot(1).map(Type::array),
            ArrayOp::FillBytes | ArrayOp::Read(_) | ArrayOp::Write(_) => Some(Type::Bytes),
            _ => slot(self.effect().0.len() - 1).filter(|ty| ty.element().is_some()),
        }
    }
}

/// One value of an [`ArrayOp::effect`].
#[derive(Clone, Copy)]
pub(crate) enum Operand {
    I64,
    F64,
    Element,
    Sequence,
}

impl Operand {
    pub fn at(self, sequence: Type) -> Type {
        match self {
            Operand::I64 => Type::I64,
            Operand::F64 => Type::F64,
            Operand::Element => sequence.element().expect("a sequence has elements"),
            Operand::Sequence => sequence,
        }
    }

    /// Its type, for a message, where the sequence's is not known.
    pub fn pattern(self) -> &'static str {
        match self {
            Operand::I64 => "i64",
            Operand::F64 => "f64",
            Operand::Element => "T",
            Operand::Sequence => "array(T)",
        }
    }
}

impl fmt::Display for ArrayOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        if let ArrayOp::Read(format) | ArrayOp::Write(format) = self { write!(f, " {}", format.name()) } else { Ok(()) }
    }
}

macro_rules! formats {
    ($($Format:ident $name:literal $stored:ty: |$raw:ident| $decode:expr, |$word:ident| $encode:expr;)*) => {
        /// How a number is laid out in `bytes`. Each is little-endian, and stands for an `i64` or an `f64`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format { $(#[doc = concat!("`", $name, "`")] $Format,)* }

        impl Format {
            /// Every one of them.
            pub const ALL: &[Format] = &[$(Format::$Format),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Format::$Format => $name,)* }
            }

            /// The number of bytes.
            #[inline]
            pub const fn width(self) -> usize {
                match self { $(Format::$Format => size_of::<$stored>(),)* }
            }

            /// The bits of the number that `bytes` starts with.
            #[inline]
            pub(crate) fn decode(self, bytes: &[u8]) -> u64 {
                match self {$(Format::$Format => {
                    let $raw = <$stored>::from_le_bytes(*bytes.first_chunk().expect("the index was checked"));
                    $decode
                })*}
            }

            /// Puts the number whose bits are `word` at the start of `bytes`.
            #[inline]
            pub(crate) fn encode(self, word: u64, bytes: &mut [u8]) {
                match self {$(Format::$Format => {
                    let $word = word;
                    *bytes.first_chunk_mut().expect("the index was checked") = <$stored>::to_le_bytes($encode);
                })*}
            }
        }
    };
}

formats! {
    U8 "u8" u8: |raw| raw.into(), |word| word as u8;
    I8 "i8" i8: |raw| raw as u64, |word| word as i8;
    U16 "u16" u16: |raw| raw.into(), |word| word as u16;
    I16 "i16" i16: |raw| raw as u64, |word| word as i16;
    U32 "u32" u32: |raw| raw.into(), |word| word as u32;
    I32 "i32" i32: |raw| raw as u64, |word| word as i32;
    I64 "i64" u64: |raw| raw, |word| word;
    F32 "f32" u32: |raw| f64::from(f32::from_bits(raw)).to_bits(), |word| scalar::to_bits_32(f64::from_bits(word));
    F64 "f64" u64: |raw| raw, |word| scalar::to_bits(f64::from_bits(word)).cast_unsigned();
}

impl Format {
    /// `i64` or `f64`.
    pub fn ty(self) -> Type {
        if matches!(self, Format::F32 | Format::F64) { Type::F64 } else { Type::I64 }
    }
}
