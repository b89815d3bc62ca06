//! Code that can fail, which only a module may hold.

use std::marker::PhantomData;

use frunk::HCons;

use super::{Body, Builder};
use crate::Position;
use crate::code::{CheckedOp, Instr};
use crate::typed::code::Code;
use crate::typed::prog::Phantom;
use crate::typed::shape::Top2;
use crate::typed::{Fragment, Stack, TProg};

/// What each instruction that can fail takes. It ties the program to a module, so that rustc refuses to
/// [`denote`](TProg::denote) it.
///
/// ```
/// use stackwright::Position;
/// use stackwright::prelude::*;
///
/// let module = Module::build(|m| {
///     let square = m.declare::<HList![i64], HList![i64]>("square");
///     m.define(square, |p, f| p.dup().times_checked(f.can_fail().at(Position::new(3, 7))));
/// })?;
/// let square = module.link(&Host::new(), Engine::Auto, Limits::default())?.function::<HList![i64], HList![i64]>("square")?;
/// let error = square.run(hlist![1 << 32]).unwrap_err();
/// assert_eq!(error.to_string(), "line 3, column 7: 4294967296 * 4294967296 overflows 64 bits");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CanFail<'m> {
    position: Option<Position>,
    scope: Phantom<&'m ()>,
}

impl CanFail<'_> {
    /// The same, for an instruction whose failure is reported at `position`.
    #[must_use]
    pub fn at(self, position: Position) -> Self {
        CanFail { position: Some(position), ..self }
    }

    /// Appends `instr` to `code`, at this position.
    pub(in crate::typed) fn append(self, code: Code, instr: Instr) -> Code {
        match self.position {
            Some(position) => code.then(Code::from(instr).located(position)),
            None => code.push(instr),
        }
    }
}

impl<'m> Builder<'m> {
    /// What the instructions that can fail take.
    pub fn can_fail(&self) -> CanFail<'m> {
        CanFail { position: None, scope: PhantomData }
    }
}

impl<'m, Out> Body<'m, Out> {
    /// What the instructions that can fail take.
    pub fn can_fail(&self) -> CanFail<'m> {
        CanFail { position: None, scope: PhantomData }
    }
}

macro_rules! checked_operators {
    ($($(#[$doc:meta])* $name:ident is $op:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name<S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<i64, S>>
        where
            Out: Top2<i64, i64, Rest = S>,
        {
            self.push_failing(can_fail, Instr::Checked(CheckedOp::$op))
        }
    )*};
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// [`TProg::push`], for an instruction that can fail.
    pub(in crate::typed) fn push_failing<New>(self, can_fail: CanFail<'s>, instr: Instr) -> Fragment<'s, In, New> {
        TProg::trusting(can_fail.append(self.code, instr))
    }

    /// Ends the run with `message`. Nothing after it runs, so it leaves whatever stack `Any` its context needs.
    pub fn fail<Any: Stack>(self, can_fail: CanFail<'s>, message: impl Into<String>) -> Fragment<'s, In, Any> {
        self.push_failing(can_fail, Instr::fail(message))
    }

    checked_operators! {
        /// `a, b, S` → `a + b, S`, on `i64`. It fails on overflow.
        plus_checked is Plus;
        /// `a, b, S` → `a - b, S`, on `i64`. It fails on overflow.
        minus_checked is Minus;
        /// `a, b, S` → `a * b, S`, on `i64`. It fails on overflow.
        times_checked is Times;
    }
}
