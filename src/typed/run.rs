//! Running typed programs.

use std::fmt;
use std::marker::PhantomData;

use super::prog::{Exactly, Phantom};
use super::shape::Fit;
use super::{Stack, TProg};
use crate::code::Signature;
use crate::engine::{CallError, Engine, Host, Instance, Invocation, LinkError, Linked, RunError, Setting};
use crate::{Limits, Module, Store};

impl<In: Stack, Out: Stack> TProg<In, Out> {
    /// The program's meaning: the stack that it leaves, starting from an empty store. It runs on the VM, without limits.
    pub fn denote(&self, stack: impl Fit<In>) -> Out {
        self.prepare(Engine::Vm, Limits::none()).run(stack).expect("there is no limit to reach and no host to fail")
    }

    /// Gets the program ready to run many times on `engine`, each run within `limits`.
    pub fn prepare(&self, engine: Engine, limits: Limits) -> Prepared<In, Out> {
        let linked = self.clone().into_module().link(&Host::new(), engine, limits);
        linked.and_then(|linked| linked.function(Module::MAIN)).expect("a lone program is `main`, and imports nothing")
    }
}

impl Linked {
    /// The function `name`, which must take `In` to `Out`.
    pub fn function<In: Stack, Out: Stack>(&self, name: &str) -> Result<Prepared<In, Out>, LinkError> {
        let index = self.export(name, &In::types(), Some(&Out::types()))?;
        Ok(Prepared { linked: self.clone(), index, types: PhantomData })
    }
}

impl Instance {
    /// Calls the function `name`, which must take `In` to `Out`, on this instance's globals.
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// let module = Module::build(|m| {
    ///     let total = m.global::<i64>("total");
    ///     m.define(m.declare::<HList![i64], HList![i64]>("add"), |p, _| p.get(total).plus().dup().set(total));
    /// })?;
    /// let mut instance = module.link(&Host::new(), Engine::Auto, Limits::default())?.instance();
    /// let _: HList![i64] = instance.call("add", hlist![3])?;
    /// assert_eq!(instance.call::<_, HList![i64]>("add", hlist![4])?, hlist![7]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn call<In: Stack, Out: Stack>(&mut self, name: &str, inputs: In) -> Result<Out, CallError> {
        self.invoke(name).args(inputs).run_as()
    }
}

impl Invocation<'_> {
    /// Passes each value of `stack`, the top one first.
    pub fn args(self, stack: impl Stack) -> Self {
        let mut values = Vec::new();
        stack.push_onto(&mut values);
        values.into_iter().rfold(self, Invocation::arg)
    }

    /// Makes the call, if it leaves `Out`. Nothing runs if it does not.
    pub fn run_as<Out: Stack>(self) -> Result<Out, CallError> {
        let mut outputs = self.run_for(Some(&Out::types()))?;
        outputs.reverse();
        Ok(Out::pop_from(&mut outputs).expect("the signature was checked"))
    }
}

pub(super) fn signature<In: Stack, Out: Stack>() -> Signature {
    Signature::new(In::types(), Out::types())
}

/// A program or function that is ready to run, any number of times and from any number of threads.
///
/// Clones share its compiled code, which is freed with the last of them.
///
/// ```
/// use stackwright::prelude::*;
///
/// let forever: TProg<HNil, HNil> = TProg::new().while_loop(|p| p.bool(true), |p| p);
/// let prepared = forever.prepare(Engine::Auto, Limits::default().with(Limit::Fuel, 1000));
/// assert!(matches!(prepared.run(hlist![]), Err(RunError::Limit(_))));
/// ```
#[derive(Clone)]
pub struct Prepared<In, Out> {
    linked: Linked,
    index: usize,
    types: Phantom<Exactly<(In, Out)>>,
}

static_assertions::assert_impl_all!(Prepared<frunk::HNil, frunk::HNil>: Send, Sync, Clone);

impl<In: Stack, Out: Stack> Prepared<In, Out> {
    /// Runs it on `stack` and an empty store.
    #[inline]
    pub fn run(&self, stack: impl Fit<In>) -> Result<Out, RunError> {
        self.execute(stack.fit(), None)
    }

    /// Runs it on `stack` and `store`, which afterwards has every variable that the code names.
    /// A run that fails leaves `store` as it was.
    pub fn run_in(&self, stack: impl Fit<In>, store: &mut Store) -> Result<Out, RunError> {
        self.execute(stack.fit(), Some(store))
    }

    #[inline]
    fn execute(&self, stack: In, store: Option<&mut Store>) -> Result<Out, RunError> {
        let outputs =
            self.linked.run(self.index, Setting::of(store), |values| stack.push_onto(values), Out::pop_from)?;
        Ok(outputs.expect("the signature was checked"))
    }
}

impl<In: Stack, Out: Stack> fmt::Debug for Prepared<In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Prepared({})", signature::<In, Out>())
    }
}
