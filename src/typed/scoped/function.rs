//! Modules of functions, and the functions' locals.

use std::cell::RefCell;
use std::convert::Infallible;
use std::marker::PhantomData;

use frunk::HCons;

use super::{Label, Target};
use crate::code::{Function, Instr, Signature, VerifyError};
use crate::typed::code::Code;
use crate::typed::prog::Phantom;
use crate::typed::run::signature;
use crate::typed::shape::{Leave, OnTop, Top};
use crate::typed::{Fragment, Scope, Stack, TProg, ValueType};
use crate::{Module, Name, Type};

impl Module {
    /// Builds a module with the typed API. It fails if a function is not defined exactly once, or two share a name.
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// let module = Module::build(|m| {
    ///     let factorial = m.declare::<HList![Nat], HList![Nat]>("factorial");
    ///     m.define(factorial, |p, f| {
    ///         let n = f.local::<Nat>();
    ///         let recurse = TProg::new().nat(1).get(n).minus().call(factorial).get(n).times();
    ///         p.set(n).nat(0).get(n).equal().if_else(|p| p.nat(1), |p| p.then(recurse))
    ///     });
    /// })?;
    /// let linked = module.link(&Host::new(), Engine::Auto, Limits::default())?;
    /// let factorial = linked.function::<HList![Nat], HList![Nat]>("factorial")?;
    /// assert_eq!(factorial.run(hlist![Nat::from(5)])?, hlist![Nat::from(120)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build(contents: impl for<'m> FnOnce(&Builder<'m>)) -> Result<Module, VerifyError> {
        Module::try_build(|builder| {
            contents(builder);
            Ok(())
        })
    }

    /// [`Module::build`], for a generator that can fail.
    pub fn try_build<E: From<VerifyError>>(
        contents: impl for<'m> FnOnce(&Builder<'m>) -> Result<(), E>,
    ) -> Result<Module, E> {
        let builder = Builder { functions: RefCell::default(), invariant: PhantomData };
        contents(&builder)?;
        let finished = |(index, (function, definitions)): (usize, (Function, usize))| match definitions {
            0 => Err(VerifyError::of_function(index, function.name(), "it is declared but never defined")),
            1 => Ok(function),
            _ => Err(VerifyError::of_function(index, function.name(), "it is defined twice, or imported and defined")),
        };
        let functions = builder.functions.into_inner().into_iter().enumerate().map(finished);
        Ok(Module::verify(functions.collect::<Result<_, _>>()?)?)
    }
}

/// A module under construction. Its methods take `&self`, so a function can be declared while another is being defined.
#[derive(Debug)]
pub struct Builder<'m> {
    /// Each function, and how many times it has been defined.
    functions: RefCell<Vec<(Function, usize)>>,
    /// Were `'m` free to shrink to one function's lifetime, another could be defined with that function's locals.
    invariant: PhantomData<fn(&'m ()) -> &'m ()>,
}

impl<'m> Builder<'m> {
    /// Declares a function, exported as `name`. It can be called at once, and must be defined in the end.
    pub fn declare<In: Stack, Out: Stack>(&self, name: impl Into<Name>) -> Func<'m, In, Out> {
        Func { index: self.add(name.into(), signature::<In, Out>(), 0), types: PhantomData }
    }

    /// Declares a function that the [`Host`](crate::Host) supplies. In WebAssembly it is the import `host.NAME`.
    pub fn import<In: Stack, Out: Stack>(&self, name: impl Into<Name>) -> Func<'m, In, Out> {
        Func { index: self.add(name.into(), signature::<In, Out>(), 1), types: PhantomData }
    }

    pub(super) fn add(&self, name: Name, signature: Signature, definitions: usize) -> usize {
        let mut functions = self.functions.borrow_mut();
        functions.push((Function::import(name, signature), definitions));
        functions.len() - 1
    }

    /// Gives a declared function its code, which starts with the inputs on the stack and must leave just the outputs.
    pub fn define<In: Stack, Out: Stack, After: Stack, K: Leave<After, Out>>(
        &self,
        func: Func<'m, In, Out>,
        code: impl for<'f> FnOnce(Fragment<'f, In, In>, &'f Body<'m, Out>) -> TProg<In, After, Scope<'f, K>>,
    ) {
        let Ok(()) = self.try_define(func, |p, body| Ok::<_, Infallible>(code(p, body)));
    }

    /// [`Builder::define`], for a generator that can fail.
    pub fn try_define<In: Stack, Out: Stack, After: Stack, K: Leave<After, Out>, E>(
        &self,
        func: Func<'m, In, Out>,
        code: impl for<'f> FnOnce(Fragment<'f, In, In>, &'f Body<'m, Out>) -> Result<TProg<In, After, Scope<'f, K>>, E>,
    ) -> Result<(), E> {
        let body = Body::new();
        let code = code(TProg::new(), &body)?.code;
        self.complete(func.index, body, code);
        Ok(())
    }

    pub(super) fn complete<Out>(&self, index: usize, body: Body<'m, Out>, code: Code) {
        let (code, positions) = code.finish();
        let (function, definitions) = &mut self.functions.borrow_mut()[index];
        *function = Function::new(function.name(), function.signature().clone(), body.locals.into_inner(), code)
            .with_positions(positions);
        *definitions += 1;
    }
}

/// A function under construction, which returns `Out`.
#[derive(Debug)]
pub struct Body<'m, Out> {
    locals: RefCell<Vec<Type>>,
    exit: Target<'m, Out>,
}

impl<Out> Body<'_, Out> {
    pub(super) fn new() -> Self {
        Body { locals: RefCell::default(), exit: Target::new(Instr::Return) }
    }

    /// A new local, which is zero or `false` at the start of each call.
    pub fn local<T: ValueType>(&self) -> Local<'_, T> {
        let mut locals = self.locals.borrow_mut();
        locals.push(T::TYPE);
        Local { index: locals.len() - 1, types: PhantomData }
    }

    /// The end of the function: a [`jump`](TProg::jump) to it is `return`.
    pub fn exit(&self) -> Label<'_, Out> {
        &self.exit
    }
}

/// A function from the stack `In` to the stack `Out`, of the module that `'m` stands for.
#[derive(Debug)]
pub struct Func<'m, In, Out> {
    pub(in crate::typed) index: usize,
    types: Phantom<(&'m (), In, Out)>,
}

/// A variable of type `T`, of the function that `'f` stands for.
#[derive(Debug)]
pub struct Local<'f, T> {
    pub(in crate::typed) index: usize,
    types: Phantom<(&'f (), T)>,
}

impl<In, Out> Clone for Func<'_, In, Out> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<In, Out> Copy for Func<'_, In, Out> {}

impl<T> Clone for Local<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Local<'_, T> {}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pushes a local.
    pub fn get<T: ValueType>(self, local: Local<'s, T>) -> Fragment<'s, In, HCons<T, Out>> {
        self.push(Instr::Get(local.index))
    }

    /// Pops the top value into a local.
    pub fn set<T: ValueType, S: Stack>(self, local: Local<'s, T>) -> Fragment<'s, In, S>
    where
        Out: Top<T, Rest = S>,
    {
        self.push(Instr::Set(local.index))
    }

    /// Calls `func`, which replaces its inputs on top of the stack with its outputs.
    pub fn call<A: OnTop<Out>, B: Stack>(self, func: Func<'s, A, B>) -> Fragment<'s, In, B::Above<A::Rest>> {
        self.push(Instr::Call(func.index))
    }
}
