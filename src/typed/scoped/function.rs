//! Modules of functions, and the functions' locals.

use std::cell::RefCell;
use std::convert::Infallible;
use std::marker::PhantomData;

use super::{Address, Label, Target};
use crate::code::{Function, Global, Instr, Signature, VerifyError};
use crate::typed::code::Code;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::run::signature;
use crate::typed::shape::{Leave, OnTop};
use crate::typed::{DynLabel, Fragment, Scope, Stack, TProg};
use crate::{Module, Name, Type};

impl Module {
    /// Builds a module with the typed API. It fails if a function is not defined exactly once, or two functions or globals share a name.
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
        let builder = Builder { functions: RefCell::default(), globals: RefCell::default(), invariant: PhantomData };
        contents(&builder)?;
        let finished = |(index, Declared { function, definitions, .. })| match definitions {
            0 => Err(VerifyError::of_function(index, function.name(), "it is declared but never defined")),
            1 => Ok(function),
            _ => Err(VerifyError::of_function(index, function.name(), "it is defined twice, or imported and defined")),
        };
        let functions = builder.functions.into_inner().into_iter().enumerate().map(finished);
        Ok(Module::verify_with(builder.globals.into_inner(), functions.collect::<Result<_, _>>()?)?)
    }
}

/// Who can call a function, and who supplies its code.
pub(in crate::typed) enum Linkage {
    Exported,
    Private,
    /// From this module.
    Imported(Name),
}

#[derive(Debug)]
struct Declared {
    function: Function,
    private: bool,
    definitions: usize,
}

/// A module under construction. Its methods take `&self`, so a function can be declared while another is being defined.
#[derive(Debug)]
pub struct Builder<'m> {
    functions: RefCell<Vec<Declared>>,
    globals: RefCell<Vec<Global>>,
    /// Were `'m` free to shrink to one function's lifetime, another could be defined with that function's locals.
    invariant: PhantomData<fn(&'m ()) -> &'m ()>,
}

impl<'m> Builder<'m> {
    /// Declares a function, exported as `name`. It can be called at once, and must be defined in the end.
    pub fn declare<In: Stack, Out: Stack>(&self, name: impl Into<Name>) -> Func<'m, In, Out> {
        Func::trusting(self.add(Linkage::Exported, name.into(), signature::<In, Out>()))
    }

    /// [`Builder::declare`], for a function that is not exported.
    pub fn declare_private<In: Stack, Out: Stack>(&self, name: impl Into<Name>) -> Func<'m, In, Out> {
        Func::trusting(self.add(Linkage::Private, name.into(), signature::<In, Out>()))
    }

    /// Declares a function that the [`Host`](crate::Host) supplies. In WebAssembly it is the import `host.NAME`.
    pub fn import<In: Stack, Out: Stack>(&self, name: impl Into<Name>) -> Func<'m, In, Out> {
        self.import_from(Function::HOST, name)
    }

    /// [`Builder::import`], from `module` in place of `host`. A `Host` supplies it as `module.name`, or as `name`.
    pub fn import_from<In: Stack, Out: Stack>(
        &self,
        module: impl Into<Name>,
        name: impl Into<Name>,
    ) -> Func<'m, In, Out> {
        Func::trusting(self.add(Linkage::Imported(module.into()), name.into(), signature::<In, Out>()))
    }

    pub(in crate::typed) fn add(&self, linkage: Linkage, name: Name, signature: Signature) -> usize {
        let private = matches!(linkage, Linkage::Private);
        let (function, definitions) = match linkage {
            Linkage::Exported | Linkage::Private => (Function::import(name, signature), 0),
            Linkage::Imported(module) => (Function::import_from(module, name, signature), 1),
        };
        append(&self.functions, Declared { function, private, definitions })
    }

    pub(in crate::typed) fn add_global(&self, name: Name, ty: Type) -> Address {
        Address::Global(append(&self.globals, Global::new(name, ty)))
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
        let body = Body::new(Out::types());
        let code = code(TProg::new(), &body)?.code;
        self.complete(func.index, body, code);
        Ok(())
    }

    pub(in crate::typed) fn complete<Out>(&self, index: usize, body: Body<'m, Out>, code: Code) {
        let (code, positions) = code.finish();
        let Declared { function, private, definitions } = &mut self.functions.borrow_mut()[index];
        let defined = Function::new(function.name(), function.signature().clone(), body.locals.into_inner(), code);
        *function = if *private { defined.private() } else { defined }.with_positions(positions);
        *definitions += 1;
    }
}

/// Adds `item` to `list`, and gives its index.
fn append<T>(list: &RefCell<Vec<T>>, item: T) -> usize {
    let mut list = list.borrow_mut();
    list.push(item);
    list.len() - 1
}

/// A function under construction, which returns `Out`.
#[derive(Debug)]
pub struct Body<'m, Out> {
    locals: RefCell<Vec<Type>>,
    exit: Target<'m, Out>,
}

impl<Out> Body<'_, Out> {
    pub(in crate::typed) fn new(outputs: Vec<Type>) -> Self {
        Body { locals: RefCell::default(), exit: Target::new(Instr::Return, outputs) }
    }

    pub(in crate::typed) fn add_local(&self, ty: Type) -> Address {
        Address::Local(append(&self.locals, ty))
    }

    /// The end of the function: a [`jump`](TProg::jump) to it is `return`.
    pub fn exit(&self) -> Label<'_, Out> {
        &self.exit
    }

    /// [`Body::exit`], with its types as run-time values.
    pub fn exit_dyn(&self) -> DynLabel<'_> {
        self.exit.forget()
    }
}

/// A function from the stack `In` to the stack `Out`, of the module that `'m` stands for.
#[derive(Debug)]
pub struct Func<'m, In, Out> {
    pub(in crate::typed) index: usize,
    types: Phantom<(&'m (), Exactly<(In, Out)>)>,
}

impl<In, Out> Func<'_, In, Out> {
    pub(in crate::typed) fn trusting(index: usize) -> Self {
        Func { index, types: PhantomData }
    }
}

impl<In, Out> Clone for Func<'_, In, Out> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<In, Out> Copy for Func<'_, In, Out> {}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Calls `func`, which replaces its inputs on top of the stack with its outputs.
    pub fn call<A: OnTop<Out>, B: Stack>(self, func: Func<'s, A, B>) -> Fragment<'s, In, B::Above<A::Rest>> {
        self.push(Instr::Call(func.index))
    }
}
