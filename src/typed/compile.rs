//! The compiler from typed expressions to typed programs. It is ordinary use of the builder, so rustc vouches for it.

use frunk::{HList, HNil};

use super::exp::{Binary, Compile, Conditional, Const, Unary, Var};
use super::{Stack, TExp, TProg, ValueType};
use crate::Nat;
use crate::base::grow;

/// The program that pushes the value of `exp` on any stack: right operand, left operand, operator, and no optimising.
///
/// Its theorem is `tcompile(e).denote(s) == hlist![e.denote(), ...s]`.
///
/// ```
/// use stackwright::prelude::*;
///
/// let program: TProg<HNil, HList![Nat]> = tcompile(&(TExp::nat(9) - TExp::nat(4)));
/// assert_eq!(program.to_string(), "push 4\npush 9\nminus\n");
/// assert_eq!(program.denote(hlist![]), hlist![Nat::from(5)]);
/// ```
pub fn tcompile<T: ValueType, S: Stack>(exp: &TExp<T>) -> TProg<S, HList![T, ...S]> {
    alone(exp).frame()
}

/// The book recurses at a longer stack type each time, which rustc could never finish instantiating. So each part is
/// compiled on the empty stack, and framed where it is used.
fn alone<T: ValueType>(exp: &TExp<T>) -> TProg<HNil, HList![T]> {
    grow(|| exp.form().compile())
}

impl<T: ValueType> Compile<T> for Const<T> {
    fn compile(&self) -> TProg<HNil, HList![T]> {
        TProg::new().constant(self.0.clone())
    }
}

impl Compile<Nat> for Var {
    fn compile(&self) -> TProg<HNil, HList![Nat]> {
        TProg::new().load(&self.0)
    }
}

impl<A: ValueType, R: ValueType> Compile<R> for Unary<A, R> {
    fn compile(&self) -> TProg<HNil, HList![R]> {
        alone(&self.1).unop(self.0)
    }
}

impl<A: ValueType, B: ValueType, R: ValueType> Compile<R> for Binary<A, B, R> {
    fn compile(&self) -> TProg<HNil, HList![R]> {
        let (first, second) = (alone(&self.1), alone(&self.2));
        second.then(first.frame()).binop(self.0)
    }
}

impl<T: ValueType> Compile<T> for Conditional<T> {
    fn compile(&self) -> TProg<HNil, HList![T]> {
        alone(&self.0).if_else(|_| alone(&self.1), |_| alone(&self.2))
    }
}

/// Two expressions are equal when they have the same tree, which is when they have the same code.
impl<T: ValueType> PartialEq for TExp<T> {
    fn eq(&self, other: &Self) -> bool {
        alone(self) == alone(other)
    }
}

impl<T: ValueType> Eq for TExp<T> {}
