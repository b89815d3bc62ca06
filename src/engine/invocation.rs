//! Calls that need more than values: globals that last, slices on loan, and host functions that borrow.

use std::fmt;

use super::host::{Answer, Failure};
use super::linked::{Kept, Setting};
use super::loan::{Lendable, Loan};
use super::{CallError, LinkError, Linked, View};
use crate::syntax::excerpt;
use crate::{Store, Type, Value};

/// A module whose globals last from one call to the next. Any [`RunError`](super::RunError) ends it.
///
/// ```
/// use stackwright::{Engine, Host, Limits, Value, code};
///
/// let text = "global n i64 func next [] -> [i64] get n i64 1 plus dup set n end";
/// let module = code::parse(text, &Limits::default())?.verify(&[])?;
/// let mut counter = module.link(&Host::new(), Engine::Auto, Limits::default())?.instance();
/// counter.invoke("next").run()?;
/// assert_eq!(counter.invoke("next").run()?, [Value::I64(2)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Instance {
    linked: Linked,
    /// `None` once it has ended.
    kept: Option<Kept>,
}

static_assertions::assert_impl_all!(Instance: Send);

impl Linked {
    /// An instance whose globals are all at zero. It shares this one's compiled code.
    pub fn instance(&self) -> Instance {
        Instance { linked: self.clone(), kept: Some(Kept::default()) }
    }

    /// Starts a call of the function `name`, with globals of its own.
    ///
    /// ```
    /// use stackwright::{Engine, Host, Limits, code};
    ///
    /// let text = "func put [i64, array(i64)] -> [array(i64)] i64 0 replace end";
    /// let linked = code::parse(text, &Limits::default())?.verify(&[])?.link(&Host::new(), Engine::Auto, Limits::default())?;
    /// let mut numbers = [1i64, 2, 3];
    /// linked.invoke("put").arg(9).lend_mut(&mut numbers).run()?;
    /// assert_eq!(numbers, [9, 2, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn invoke<'a>(&'a self, name: &'a str) -> Invocation<'a> {
        let (inputs, loans, scoped) = Default::default();
        Invocation { linked: self, name, inputs, loans, scoped, store: None, instance: None }
    }
}

impl Instance {
    /// Starts a call of the function `name`, on this instance's globals.
    pub fn invoke<'a>(&'a mut self, name: &'a str) -> Invocation<'a> {
        Invocation { instance: Some(&mut self.kept), ..self.linked.invoke(name) }
    }

    /// Whether a run has failed or reached a limit, after which no call is made.
    pub fn has_ended(&self) -> bool {
        self.kept.is_none()
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("linked", &self.linked).field("has_ended", &self.has_ended()).finish()
    }
}

/// A call that is being put together. Arguments go from first to last, which is top first.
#[must_use]
pub struct Invocation<'a> {
    linked: &'a Linked,
    name: &'a str,
    /// An empty one stands in for each loan.
    inputs: Vec<Value>,
    loans: Vec<Loan<'a>>,
    scoped: Vec<(&'a str, ScopedFunction<'a>)>,
    store: Option<&'a mut Store>,
    instance: Option<&'a mut Option<Kept>>,
}

type ScopedFunction<'a> = Box<dyn FnMut(&[View<'_>]) -> Answer + 'a>;

impl<'a> Invocation<'a> {
    /// Passes a value.
    pub fn arg(mut self, value: impl Into<Value>) -> Self {
        self.inputs.push(value.into());
        self
    }

    /// Passes a slice, which is copied only if the program changes it or keeps it.
    pub fn lend<T: Lendable>(mut self, slice: &'a [T]) -> Self {
        self.loans.push(Loan::Shared { input: self.inputs.len(), view: T::view(slice) });
        self.arg(Value::zero(T::ty()))
    }

    /// Passes a slice that the program changes in place.
    ///
    /// It ends up holding the function's first output of its type that no earlier loan took, and that output is left out
    /// of the result. Another length is a failure. After any error, the slice may be partly changed.
    pub fn lend_mut<T: Lendable>(mut self, slice: &'a mut [T]) -> Self {
        self.loans.push(Loan::Changeable { input: self.inputs.len(), output: 0, slice: T::changeable(slice) });
        self.arg(Value::zero(T::ty()))
    }

    /// Supplies an import that was left to each call by [`Host::per_call`](super::Host::per_call).
    pub fn host(
        mut self,
        name: &'a str,
        function: impl FnMut(&[View<'_>]) -> Result<Vec<Value>, Failure> + 'a,
    ) -> Self {
        self.scoped.push((name, Box::new(function)));
        self
    }

    /// Runs on `store`, which afterwards has every variable that the module names. A run that fails leaves it as it was.
    pub fn store(self, store: &'a mut Store) -> Self {
        Invocation { store: Some(store), ..self }
    }

    /// Makes the call, and gives its outputs, top first.
    pub fn run(self) -> Result<Vec<Value>, CallError> {
        self.run_for(None)
    }

    /// With `expected`, the outputs are checked to be those before anything runs.
    pub(crate) fn run_for(self, expected: Option<&[Type]>) -> Result<Vec<Value>, CallError> {
        let Invocation { linked, name, inputs, mut loans, scoped, store, mut instance } = self;
        let refuse = |problem: String| CallError::Link(LinkError(problem));
        let types: Vec<Type> = inputs.iter().map(Value::ty).collect();
        let index = linked.export(name, &types, None).map_err(CallError::Link)?;
        let signature = linked.module().functions()[index].signature();

        let mut unclaimed: Vec<Option<Type>> = signature.outputs().iter().copied().map(Some).collect();
        for loan in &mut loans {
            if let Loan::Changeable { input, output, .. } = loan {
                let missing =
                    || refuse(format!("`{}` does not give back the {} on loan", excerpt(name), types[*input]));
                *output = unclaimed.iter().position(|&ty| ty == Some(types[*input])).ok_or_else(missing)?;
                unclaimed[*output] = None;
            }
        }
        if expected.is_some_and(|expected| !unclaimed.iter().flatten().eq(expected)) {
            return Err(refuse(format!("`{}` is {}, and leaves other values", excerpt(name), excerpt(signature))));
        }
        let scoped = scoped.into_iter().map(|(name, function)| match linked.per_call_import(name) {
            Some(index) => Ok((index, function)),
            None => Err(refuse(format!("no import `{}` is left to each call", excerpt(name)))),
        });
        let mut scoped = scoped.collect::<Result<Vec<_>, _>>()?;
        let ended = || refuse("the instance has ended, since an earlier run did not finish".to_owned());
        let mut kept = instance.as_mut().map(|kept| kept.take().ok_or_else(ended)).transpose()?;

        let setting = Setting { store, kept: kept.as_mut(), loans: &mut loans, scoped: &mut scoped };
        let outputs = linked.run(index, setting, |values| values.extend(inputs.into_iter().rev()), std::mem::take);
        let outputs = outputs.map_err(CallError::Run)?.into_iter().rev().zip(unclaimed);
        if let Some(instance) = instance {
            *instance = kept;
        }
        Ok(outputs.filter_map(|(value, unclaimed)| unclaimed.and(Some(value))).collect())
    }
}

impl fmt::Debug for Invocation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Invocation").field("name", &self.name).finish_non_exhaustive()
    }
}
