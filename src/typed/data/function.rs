//! Functions as values, and tail calls.

use std::fmt;
use std::marker::PhantomData;

use frunk::{HCons, HList, hlist, hlist_pat};

use super::{Group, Reader, Writer};
use crate::base::Lazy;
use crate::code::Instr;
use crate::data::{Closure, FnType, TypeExpr};
use crate::typed::instr::sealed::Instruction;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::shape::{OnTop, Top, Top2};
use crate::typed::{Body, CanFail, Fragment, Func, Stack, TInstr, ValueType, stack};
use crate::{Limits, Type, Value};

/// A function from the stack `In` to the stack `Out`, as a value. It is opaque, and fails if it is run in any module but
/// the one that made it.
///
/// ```
/// use stackwright::prelude::*;
///
/// type Step = FnValue<HList![i64], HList![i64]>;
///
/// let module = Module::build(|m| {
///     let add = m.declare::<HList![i64, i64], HList![i64]>("add");
///     m.define(add, |p, _| p.plus());
///     m.define(m.declare::<HList![i64], HList![Step]>("adder"), |p, _| p.reference(add).swap().bind());
///     m.define(m.declare::<HList![Step, i64], HList![i64]>("apply"), |p, f| p.tail_exec(f.can_fail(), f));
/// })?;
/// let linked = module.link(&Host::new(), Engine::Auto, Limits::default())?;
/// let hlist_pat![add_two] = linked.function::<HList![i64], HList![Step]>("adder")?.run(hlist![2])?;
/// assert_eq!(linked.function::<HList![Step, i64], HList![i64]>("apply")?.run(hlist![add_two, 5])?, hlist![7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct FnValue<In, Out>(Closure, Phantom<Exactly<(In, Out)>>);

/// As `equal` has it: they come from one function, with equal bound values.
impl<In: Stack, Out: Stack> PartialEq for FnValue<In, Out> {
    fn eq(&self, other: &Self) -> bool {
        Value::from(self.clone()).equals(&other.clone().into(), &Limits::none()) == Ok(true)
    }
}

impl<In, Out> fmt::Debug for FnValue<In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<In: Stack, Out: Stack> ValueType for FnValue<In, Out> {
    const TYPE: Type = Type::Fn(FnType::lazy::<Self>());
}

impl<In: Stack, Out: Stack> Lazy<FnType> for FnValue<In, Out> {
    fn resolve() -> FnType {
        FnType::new(&In::types(), &Out::types())
    }
}

impl<In: Stack, Out: Stack> stack::sealed::ValueType for FnValue<In, Out> {
    fn from_value(value: Value) -> Option<Self> {
        value.to()
    }

    fn describe_in_group(group: &mut Group) -> TypeExpr {
        TypeExpr::function(In::describe_as_fields(group, Vec::new()), Out::describe_as_fields(group, Vec::new()))
    }

    fn write_to_hole(self, _: Type, hole: &mut Value, _: &mut Writer<'_>) {
        *hole = self.into();
    }

    fn read_from_value(value: &Value, _: &mut Reader<'_>) -> Option<Self> {
        if let Value::Fn(closure) = value { Some(FnValue(closure.clone(), PhantomData)) } else { None }
    }
}

impl<In, Out> From<FnValue<In, Out>> for Value {
    fn from(function: FnValue<In, Out>) -> Value {
        function.0.into()
    }
}

impl<T: ValueType, A: Stack, B: Stack, S: Stack>
    TInstr<HList![T, FnValue<HCons<T, A>, B>, ...S], HList![FnValue<A, B>, ...S]>
{
    /// Pops a value, and fixes it as the first argument of the function under it.
    pub fn bind() -> Self {
        TInstr::new(Instr::Bind, |hlist_pat![value, FnValue(closure, _), ...rest]| {
            let id = Closure::function(&closure);
            let bound = id.map(|_| [closure.bound(), &[T::into(value)]].concat()).unwrap_or_default();
            hlist![FnValue(Closure::trusting(FnValue::<A, B>::resolve(), id, bound), PhantomData), ...rest]
        })
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pushes `func` as a value. In the text form this is `ref`.
    pub fn reference<A: Stack, B: Stack>(self, func: Func<'s, A, B>) -> Fragment<'s, In, HCons<FnValue<A, B>, Out>> {
        self.push(Instr::Ref(func.index))
    }

    /// `x, f, S` → `g, S`, where `g` is `f` with `x` fixed as its first argument. This makes a closure.
    pub fn bind<T: ValueType, A: Stack, B: Stack, S: Stack>(self) -> Fragment<'s, In, HCons<FnValue<A, B>, S>>
    where
        Out: Top2<T, FnValue<HCons<T, A>, B>, Rest = S>,
    {
        self.push(TInstr::<HList![T, FnValue<HCons<T, A>, B>, ...S], _>::bind().plain())
    }

    /// Pops a function and calls it. It fails if that is a zero, or from another module.
    pub fn exec<A: OnTop<S>, B: Stack, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, B::Above<A::Rest>>
    where
        Out: Top<FnValue<A, B>, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Exec)
    }

    /// Calls `func` in place of the `caller`, whose outputs it must have, and in constant space. Nothing after it runs,
    /// so it leaves whatever stack `Any` its context needs.
    pub fn tail_call<Any: Stack, A: OnTop<Out>, B: Stack>(
        self,
        func: Func<'s, A, B>,
        _caller: &'s Body<'_, B>,
    ) -> Fragment<'s, In, Any> {
        self.push(Instr::TailCall(func.index))
    }

    /// [`exec`](Self::exec), as a [`tail_call`](Self::tail_call).
    pub fn tail_exec<Any: Stack, A: OnTop<S>, B: Stack, S: Stack>(
        self,
        can_fail: CanFail<'s>,
        _caller: &'s Body<'_, B>,
    ) -> Fragment<'s, In, Any>
    where
        Out: Top<FnValue<A, B>, Rest = S>,
    {
        self.push_failing(can_fail, Instr::TailExec)
    }
}
