//! Expressions, their checks, and the operators.

use std::marker::PhantomData;

use frunk::HNil;

use super::TypeError;
use super::error::{Expected, Problem, Role};
use crate::code::{Binop, CheckedOp, Instr, Unop};
use crate::typed::code::Code;
use crate::typed::prog::Phantom;
use crate::typed::{ArityError, CanFail, Fragment, Stack, TProg};
use crate::{Position, Type, Value};

/// Code that needs nothing on the stack, and whose result has a type that is known only while generating.
///
/// It gives one value, several, or none as a statement does. Or it *diverges*, as a jump and `fail` do, and then it fits
/// wherever any type is needed. Operands and arguments run from first to last.
///
/// ```
/// use stackwright::code::Binop;
/// use stackwright::prelude::*;
///
/// let difference = DynExpr::constant(10).binop(Binop::Minus, DynExpr::constant(3))?;
/// assert!(difference.clone().typed::<HList![f64]>().is_err());
/// assert_eq!(difference.typed::<HList![i64]>()?.denote(hlist![]), hlist![7]);
/// # Ok::<(), stackwright::typed::TypeError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct DynExpr<'s> {
    pub(super) code: Code,
    /// `None` only if the verifier, too, finds that the end of the code is never reached.
    pub(super) types: Option<Vec<Type>>,
    pub(super) position: Option<Position>,
    scope: Phantom<&'s ()>,
}

static_assertions::assert_impl_all!(DynExpr<'static>: Send, Sync, Clone);

pub(super) type Checked<T> = Result<T, TypeError>;

// The unchecked constructors. Every use of them in this module is a typing rule.
impl<'s> DynExpr<'s> {
    pub(super) fn trusting(code: Code, types: Option<Vec<Type>>) -> Self {
        DynExpr { code, types, position: None, scope: PhantomData }
    }

    pub(super) fn giving(code: Code, types: impl Into<Vec<Type>>) -> Self {
        DynExpr::trusting(code, Some(types.into()))
    }

    pub(super) fn refuse(&self, role: Role, expected: Expected) -> TypeError {
        TypeError::mismatch(role, expected, self.types().unwrap_or_default()).placed(self.position)
    }

    /// The code, if it leaves `expected` or diverges.
    pub(super) fn check(self, role: Role, expected: &[Type]) -> Checked<Code> {
        match self.types() {
            Some(found) if found != expected => Err(self.refuse(role, Expected::Exactly(expected.to_vec()))),
            _ => Ok(self.code),
        }
    }

    /// What `select` makes of the type of its one value, or `None` if it diverges.
    pub(super) fn inspect<T>(
        &self,
        role: Role,
        expected: impl FnOnce() -> Expected,
        select: impl FnOnce(Type) -> Option<T>,
    ) -> Checked<Option<T>> {
        let selected = |_| self.ty().and_then(select).ok_or_else(|| self.refuse(role, expected()));
        self.types().map(selected).transpose()
    }

    /// The type of its one value, or `None` if it diverges.
    pub(super) fn single(&self, role: Role) -> Checked<Option<Type>> {
        self.inspect(role, || Expected::Kind("one value"), Some)
    }

    /// The type of its one value, which an operator must accept.
    fn operand(&self, role: Role, accepts: impl Fn(Type) -> bool) -> Checked<Option<Type>> {
        let expected = || {
            // Few source languages have naturals, and those that do also take an `i64` wherever this would list both.
            let listed = |ty: &Type| accepts(*ty) && !(*ty == Type::Nat && accepts(Type::I64));
            match Vec::from_iter(Type::SIMPLE.into_iter().filter(listed)) {
                _ if accepts(Type::Bool) && accepts(Type::Bytes) => Expected::Kind("one value"),
                only if only.len() == 1 && !(accepts(Type::Nat) && accepts(Type::I64)) => Expected::Exactly(only),
                several => Expected::OneOf(several),
            }
        };
        self.inspect(role, expected, |ty| accepts(ty).then_some(ty))
    }
}

/// Runs `parts`, which each push one value, from first to last, and leaves the first on top.
pub(super) fn first_on_top(parts: impl IntoIterator<Item = Code>) -> Code {
    let (code, count) =
        parts.into_iter().fold((Code::default(), 0), |(code, count), part| (code.then(part), count + 1));
    (1..count).fold(code, |code, slot| code.push(dig(slot)))
}

pub(super) fn dig(slot: usize) -> Instr {
    if slot == 1 { Instr::Swap } else { Instr::Dig(slot) }
}

/// The code of each argument, if they have the types `expected`.
pub(super) fn arguments<'s>(
    part: &'static str,
    expected: &[Type],
    args: impl IntoIterator<Item = DynExpr<'s>>,
) -> Checked<Vec<Code>> {
    let args = Vec::from_iter(args);
    ArityError::check(expected.len(), args.len()).map_err(|error| TypeError::new(Problem::Arity(error), None))?;
    args.into_iter().enumerate().map(|(index, arg)| arg.check(Role::Nth(part, index), &[expected[index]])).collect()
}

const FIRST: Role = Role::The("first operand");
const SECOND: Role = Role::The("second operand");

impl<'s> DynExpr<'s> {
    /// A constant of any type. [`Value::zero`] gives one of every type.
    pub fn constant(value: impl Into<Value>) -> Self {
        let value = value.into();
        let ty = value.ty();
        DynExpr::giving(Instr::Push(value).into(), [ty])
    }

    /// The statement that does nothing.
    pub fn nothing() -> Self {
        DynExpr::giving(Code::default(), [])
    }

    /// Several values at once, as a function with several results gives. [`DynExpr::unpack`] takes them apart.
    pub fn values(parts: impl IntoIterator<Item = Self>) -> Checked<Self> {
        let parts = Vec::from_iter(parts);
        let types = parts.iter().enumerate().map(|(index, part)| part.single(Role::Nth("value", index)));
        let types = types.collect::<Checked<Vec<_>>>()?.into_iter().collect();
        Ok(DynExpr::trusting(first_on_top(parts.into_iter().map(|part| part.code)), types))
    }

    /// The types of its values, first to last, or `None` if it diverges.
    pub fn types(&self) -> Option<&[Type]> {
        self.types.as_deref()
    }

    /// The type of its value, if it gives just one.
    pub fn ty(&self) -> Option<Type> {
        if let Some(&[ty]) = self.types() { Some(ty) } else { None }
    }

    /// Checks that it gives values of these types. One that diverges takes them on.
    pub fn expect(self, types: &[Type]) -> Checked<Self> {
        let position = self.position;
        Ok(DynExpr { position, ..DynExpr::giving(self.check(Role::Unstated, types)?, types) })
    }

    /// The same code with a static type, if that is the type that it has.
    pub fn typed<Out: Stack>(self) -> Checked<Fragment<'s, HNil, Out>> {
        self.check(Role::Unstated, &Out::types()).map(TProg::trusting)
    }

    /// Says where in the source it came from, for its failures and for a [`TypeError`] that it causes. Its parts keep the
    /// positions that they have.
    pub fn located(self, position: Position) -> Self {
        DynExpr { code: self.code.located(position), position: self.position.or(Some(position)), ..self }
    }

    /// `op(self)`
    pub fn unop(self, op: Unop) -> Checked<Self> {
        let ty = self.operand(Role::The("operand"), |ty| op.operand_types().contains(&ty))?;
        Ok(DynExpr::trusting(self.code.push(Instr::Unop(op)), ty.map(|ty| vec![op.result_type(ty)])))
    }

    /// `op(self, second)`. Both operands run, even for `and` and `or`: see [`DynExpr::and_then`].
    pub fn binop(self, op: Binop, second: Self) -> Checked<Self> {
        let accepts = |ty| op.accepts(ty);
        let (ty, second) = match self.operand(FIRST, accepts)? {
            Some(ty) => (Some(ty), second.check(SECOND, &[ty])?),
            None => (second.operand(SECOND, accepts)?, second.code),
        };
        let code = first_on_top([self.code, second]).push(Instr::Binop(op));
        Ok(DynExpr::trusting(code, ty.map(|ty| vec![op.result_type(ty)])))
    }

    /// `op(self, second)` on `i64`s, which fails on overflow.
    pub fn checked(self, can_fail: CanFail<'s>, op: CheckedOp, second: Self) -> Checked<Self> {
        let operands = first_on_top([self.check(FIRST, &[Type::I64])?, second.check(SECOND, &[Type::I64])?]);
        Ok(DynExpr::giving(can_fail.append(operands, Instr::Checked(op)), [Type::I64]))
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Runs this code on the values of `args`, as if it were a function.
    pub fn applied_to(self, args: impl IntoIterator<Item = DynExpr<'s>>) -> Checked<DynExpr<'s>> {
        Ok(DynExpr::giving(first_on_top(arguments("argument", &In::types(), args)?).then(self.code), Out::types()))
    }
}

impl<'s, Out: Stack> Fragment<'s, HNil, Out> {
    /// The same code, with its type as a run-time value. [`DynExpr::typed`] is the way back.
    pub fn forget(self) -> DynExpr<'s> {
        DynExpr::giving(self.code, Out::types())
    }
}
