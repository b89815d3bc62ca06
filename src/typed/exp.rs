//! Typed expressions.
//!
//! Coq's `texp` is an indexed family, whose `TBinop` case hides its operands' types. In Rust each case is a struct,
//! and a trait object does the hiding, so `denote` and `tcompile` are typed all the way down with no tags or casts.

use std::sync::Arc;
use std::{fmt, ops};

use frunk::{HList, HNil};

use super::{Integer, Number, TBinop, TProg, TUnop, ValueType};
use crate::base::grow;
use crate::{Name, Nat, Store};

/// An expression of type `T`. Its shape is run-time data, of any depth, and cloning it is free.
///
/// ```
/// use stackwright::prelude::*;
///
/// let area = TExp::var("width") * TExp::nat(3);
/// let small = TExp::binop(TBinop::less(), area, TExp::nat(10));
/// assert!(small.denote());
/// assert!(!small.denote_in(&Store::from_iter([("width", 4)])));
/// ```
pub struct TExp<T>(Option<Arc<dyn Form<T>>>);

static_assertions::assert_impl_all!(TExp<Nat>: Send, Sync, Clone);

pub(super) struct Const<T>(pub T);
pub(super) struct Var(pub Name);
pub(super) struct Unary<A, R>(pub TUnop<A, R>, pub TExp<A>);
pub(super) struct Binary<A, B, R>(pub TBinop<A, B, R>, pub TExp<A>, pub TExp<B>);
pub(super) struct Conditional<T>(pub TExp<bool>, pub TExp<T>, pub TExp<T>);

/// One case of an expression of type `T`.
pub(super) trait Form<T>: Compile<T> + Send + Sync {
    fn denote(&self, store: &Store) -> T;
    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// That case of `tcompile`.
pub(super) trait Compile<T> {
    fn compile(&self) -> TProg<HNil, HList![T]>;
}

impl<T: ValueType> Form<T> for Const<T> {
    fn denote(&self, _: &Store) -> T {
        self.0.clone()
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl Form<Nat> for Var {
    fn denote(&self, store: &Store) -> Nat {
        store.read(&self.0)
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

impl<A: ValueType, R: ValueType> Form<R> for Unary<A, R> {
    fn denote(&self, store: &Store) -> R {
        self.0.denote(self.1.denote_in(store))
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.0, self.1)
    }
}

impl<A: ValueType, B: ValueType, R: ValueType> Form<R> for Binary<A, B, R> {
    fn denote(&self, store: &Store) -> R {
        self.0.denote(self.1.denote_in(store), self.2.denote_in(store))
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}, {})", self.0, self.1, self.2)
    }
}

impl<T: ValueType> Form<T> for Conditional<T> {
    fn denote(&self, store: &Store) -> T {
        if self.0.denote_in(store) { self.1.denote_in(store) } else { self.2.denote_in(store) }
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "if_else({}, {}, {})", self.0, self.1, self.2)
    }
}

impl<T: ValueType> TExp<T> {
    fn new(form: impl Form<T> + 'static) -> TExp<T> {
        TExp(Some(Arc::new(form)))
    }

    pub(super) fn form(&self) -> &dyn Form<T> {
        self.0.as_deref().expect("only `drop` empties an expression")
    }

    /// A constant.
    pub fn constant(value: T) -> TExp<T> {
        TExp::new(Const(value))
    }

    /// `op(first, second)`
    pub fn binop<A: ValueType, B: ValueType>(op: TBinop<A, B, T>, first: TExp<A>, second: TExp<B>) -> TExp<T> {
        TExp::new(Binary(op, first, second))
    }

    /// `op(operand)`
    pub fn unop<A: ValueType>(op: TUnop<A, T>, operand: TExp<A>) -> TExp<T> {
        TExp::new(Unary(op, operand))
    }

    /// `yes` if `test` holds, else `no`. Only that arm is evaluated.
    pub fn if_else(test: TExp<bool>, yes: TExp<T>, no: TExp<T>) -> TExp<T> {
        TExp::new(Conditional(test, yes, no))
    }

    /// The expression's meaning, with every variable 0.
    pub fn denote(&self) -> T {
        self.denote_in(&Store::empty())
    }

    /// The expression's meaning in `store`.
    pub fn denote_in(&self, store: &Store) -> T {
        grow(|| self.form().denote(store))
    }
}

impl TExp<Nat> {
    /// A constant that fits a word.
    pub fn nat(n: u64) -> TExp<Nat> {
        TExp::constant(n.into())
    }

    /// A variable of the store.
    pub fn var(name: impl Into<Name>) -> TExp<Nat> {
        TExp::new(Var(name.into()))
    }
}

impl TExp<bool> {
    /// `true` or `false`.
    pub fn bool(b: bool) -> TExp<bool> {
        TExp::constant(b)
    }

    /// Negation, also written `!e`.
    #[expect(clippy::should_implement_trait, reason = "it does, and this needs no import")]
    pub fn not(self) -> TExp<bool> {
        TExp::unop(TUnop::not(), self)
    }
}

impl ops::Not for TExp<bool> {
    type Output = TExp<bool>;

    fn not(self) -> TExp<bool> {
        TExp::not(self)
    }
}

macro_rules! infix {
    ($($Trait:ident $method:ident on $Class:ident is $op:ident;)*) => {$(
        impl<T: $Class> ops::$Trait for TExp<T> {
            type Output = TExp<T>;

            fn $method(self, second: TExp<T>) -> TExp<T> {
                TExp::binop(TBinop::$op(), self, second)
            }
        }
    )*};
}

infix! {
    Add add on Number is plus;
    Sub sub on Number is minus;
    Mul mul on Number is times;
    Div div on Number is div;
    Rem rem on Integer is rem;
}

impl<T> Clone for TExp<T> {
    fn clone(&self) -> Self {
        TExp(self.0.clone())
    }
}

impl<T> Drop for TExp<T> {
    fn drop(&mut self) {
        grow(|| self.0 = None);
    }
}

/// Prints as calls, such as `times(plus(2, 2), 7)`.
impl<T: ValueType> fmt::Display for TExp<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        grow(|| self.form().print(f))
    }
}

impl<T: ValueType> fmt::Debug for TExp<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
