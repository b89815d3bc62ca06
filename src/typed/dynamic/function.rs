//! Functions of any signature, and functions as values.

use std::marker::PhantomData;

use super::control::RESULT;
use super::error::{Expected, Role};
use super::expr::{Checked, arguments, first_on_top};
use super::{DynExpr, DynLocal, TypeError};
use crate::code::{Instr, Signature};
use crate::data::FnType;
use crate::typed::code::Code;
use crate::typed::prog::Phantom;
use crate::typed::scoped::Linkage;
use crate::typed::{Body, Builder, CanFail, Func, Stack};
use crate::{Name, Type};

/// A [`Func`] whose signature is known only while generating.
#[derive(Clone, Copy, Debug)]
pub struct DynFunc<'m> {
    index: usize,
    ty: FnType,
    scope: Phantom<&'m ()>,
}

/// A [`DynFunc`] under construction.
pub type DynBody<'m> = Body<'m, Unknown>;

/// Stands for the results of a [`DynBody`]. It is no stack type, so only [`Body::exit_dyn`] can return them.
#[derive(Debug)]
pub enum Unknown {}

impl<'m> Builder<'m> {
    fn add_dyn(&self, linkage: Linkage, name: Name, inputs: &[Type], outputs: &[Type]) -> DynFunc<'m> {
        let index = self.add(linkage, name, Signature::new(inputs, outputs));
        DynFunc { index, ty: FnType::new(inputs, outputs), scope: PhantomData }
    }

    /// [`Builder::declare`], with the types of the parameters and results, each from first to last.
    pub fn declare_dyn(&self, name: impl Into<Name>, inputs: &[Type], outputs: &[Type]) -> DynFunc<'m> {
        self.add_dyn(Linkage::Exported, name.into(), inputs, outputs)
    }

    /// [`Builder::declare_private`], likewise.
    pub fn declare_private_dyn(&self, name: impl Into<Name>, inputs: &[Type], outputs: &[Type]) -> DynFunc<'m> {
        self.add_dyn(Linkage::Private, name.into(), inputs, outputs)
    }

    /// [`Builder::import_from`], likewise. The usual `module` is `"host"`.
    pub fn import_dyn(
        &self,
        module: impl Into<Name>,
        name: impl Into<Name>,
        inputs: &[Type],
        outputs: &[Type],
    ) -> DynFunc<'m> {
        self.add_dyn(Linkage::Imported(module.into()), name.into(), inputs, outputs)
    }

    /// Gives a declared function its code, which has the parameters in locals, and must give the results or diverge.
    ///
    /// ```
    /// use stackwright::code::{Binop, Unop};
    /// use stackwright::prelude::*;
    /// use stackwright::{Type, Value};
    ///
    /// let module = Module::try_build::<Box<dyn std::error::Error>>(|m| {
    ///     let scale = m.declare_dyn("scale", &[Type::I64, Type::F64], &[Type::F64]);
    ///     Ok(m.define_dyn(scale, |params, _| params[0].get().unop(Unop::I64ToF64)?.binop(Binop::Times, params[1].get()))?)
    /// })?;
    /// let linked = module.link(&Host::new(), Engine::Auto, Limits::default())?;
    /// assert_eq!(linked.invoke("scale").arg(3).arg(0.5).run()?, [Value::F64(1.5)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn define_dyn<E: From<TypeError>>(
        &self,
        func: DynFunc<'m>,
        code: impl for<'f> FnOnce(&[DynLocal<'f>], &'f DynBody<'m>) -> Result<DynExpr<'f>, E>,
    ) -> Result<(), E> {
        let body = Body::new(func.outputs().to_vec());
        let params = Vec::from_iter(func.inputs().iter().map(|&ty| body.local_dyn(ty)));
        let code = DynLocal::pop_into(&params).then(code(&params, &body)?.check(RESULT, func.outputs())?);
        self.complete(func.index, body, code);
        Ok(())
    }
}

impl<'m> DynFunc<'m> {
    /// The types of its parameters, first to last.
    pub fn inputs(self) -> &'static [Type] {
        self.ty.inputs()
    }

    /// The types of its results.
    pub fn outputs(self) -> &'static [Type] {
        self.ty.outputs()
    }

    /// Calls it.
    pub fn call(self, args: impl IntoIterator<Item = DynExpr<'m>>) -> Checked<DynExpr<'m>> {
        let args = first_on_top(arguments("argument", self.inputs(), args)?);
        Ok(DynExpr::giving(args.push(Instr::Call(self.index)), self.outputs()))
    }

    /// The function as a value: `ref`.
    pub fn value(self) -> DynExpr<'m> {
        DynExpr::giving(Instr::Ref(self.index).into(), [self.ty.into()])
    }

    /// The same function with a static signature, if that is the signature that it has.
    pub fn typed<In: Stack, Out: Stack>(self) -> Checked<Func<'m, In, Out>> {
        let expected = Type::function(&In::types(), &Out::types());
        TypeError::unless_same(Role::Unstated, &[expected], &[self.ty.into()]).map(|()| Func::trusting(self.index))
    }
}

impl<'m, In: Stack, Out: Stack> Func<'m, In, Out> {
    /// The same function, with its signature as a run-time value.
    pub fn forget(self) -> DynFunc<'m> {
        DynFunc { index: self.index, ty: FnType::new(&In::types(), &Out::types()), scope: PhantomData }
    }
}

fn as_function(ty: Type) -> Option<FnType> {
    if let Type::Fn(function) = ty { Some(function) } else { None }
}

impl<'s> DynExpr<'s> {
    /// This function value with its first argument fixed: a closure.
    pub fn bind(self, first: Self) -> Checked<Self> {
        let split = |ty| as_function(ty).and_then(|function| Some((function.bound()?, function.inputs()[0])));
        let expected = || Expected::Kind("a function that takes an argument");
        let Some((bound, input)) = self.inspect(Role::Unstated, expected, split)? else { return Ok(self) };
        let code = self.code.then(first.check(Role::Nth("argument", 0), &[input])?);
        Ok(DynExpr::giving(code.push(Instr::Bind), [bound.into()]))
    }

    /// Calls this function value. It fails if that is a zero, or another module's.
    pub fn exec(self, can_fail: CanFail<'s>, args: impl IntoIterator<Item = Self>) -> Checked<Self> {
        let (code, outputs) = self.above_arguments(args)?;
        Ok(DynExpr::trusting(can_fail.append(code, Instr::Exec), outputs.map(Vec::from)))
    }

    /// Leaves this function value on top of `args`. Unless it diverges, there are the types of its results too.
    fn above_arguments(self, args: impl IntoIterator<Item = Self>) -> Checked<(Code, Option<&'static [Type]>)> {
        let Some(ty) = self.inspect(Role::Unstated, || Expected::Kind("a function"), as_function)? else {
            return Ok((self.code, None));
        };
        let args = arguments("argument", ty.inputs(), args)?;
        Ok((first_on_top([self.code].into_iter().chain(args)), Some(ty.outputs())))
    }
}

impl<Out> Body<'_, Out> {
    /// Returns what `func` gives, in constant space. Its results must be this function's. It diverges.
    pub fn tail_call<'f>(
        &'f self,
        func: DynFunc<'f>,
        args: impl IntoIterator<Item = DynExpr<'f>>,
    ) -> Checked<DynExpr<'f>> {
        let args = first_on_top(arguments("argument", func.inputs(), args)?);
        TypeError::unless_same(RESULT, self.exit_dyn().types(), func.outputs())?;
        Ok(DynExpr::trusting(args.push(Instr::TailCall(func.index)), None))
    }

    /// [`Body::tail_call`], of a function value. It fails as [`DynExpr::exec`] does.
    pub fn tail_exec<'f>(
        &'f self,
        function: DynExpr<'f>,
        args: impl IntoIterator<Item = DynExpr<'f>>,
    ) -> Checked<DynExpr<'f>> {
        let (code, outputs) = function.above_arguments(args)?;
        outputs.map_or(Ok(()), |outputs| TypeError::unless_same(RESULT, self.exit_dyn().types(), outputs))?;
        Ok(DynExpr::trusting(code.push(Instr::TailExec), None))
    }
}
