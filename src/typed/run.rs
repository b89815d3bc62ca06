//! Running typed programs.

use std::fmt;
use std::marker::PhantomData;

use super::shape::Fit;
use super::{Stack, TProg};
use crate::code::Signature;
use crate::engine::{Engine, Host, LinkError, Linked, RunError, Setting};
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
    types: PhantomData<fn(In) -> Out>,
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
