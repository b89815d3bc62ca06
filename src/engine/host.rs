//! Host functions.

use std::any::Any;
use std::collections::BTreeMap;
use std::error::Error;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{HostError, LinkError, RunError, View};
use crate::code::{Signature, StackType};
use crate::syntax::excerpt;
use crate::{Module, Name, Value};

pub(super) type Failure = Box<dyn Error + Send + Sync>;
pub(super) type Answer = Result<Vec<Value>, Failure>;

/// Replaces its inputs with its outputs, on a stack whose top is last.
type Owning = dyn Fn(&mut Vec<Value>) -> Result<(), Failure> + Send + Sync;
type Viewing = dyn Fn(&[View<'_>]) -> Answer + Send + Sync;

/// The host functions that last for one call, each with the index of its import.
pub(super) type Scoped<'a> = [(usize, Box<dyn FnMut(&[View<'_>]) -> Answer + 'a>)];

#[derive(Clone)]
enum Supplied {
    Owning(Arc<Owning>),
    Viewing(Arc<Viewing>),
    PerCall,
}

/// The Rust closures that a module's imports call. Supplying a name again replaces it.
#[derive(Clone, Default)]
pub struct Host(BTreeMap<Name, (Signature, Supplied)>);

impl Host {
    /// A host with no functions.
    pub fn new() -> Host {
        Host::default()
    }

    /// Like [`Host::function`], for a signature known only at run time. Inputs and outputs are top first.
    #[must_use]
    pub fn untyped_function(
        self,
        name: impl Into<Name>,
        signature: Signature,
        function: impl Fn(&[Value]) -> Result<Vec<Value>, Failure> + Send + Sync + 'static,
    ) -> Host {
        self.with(name.into(), signature.clone(), move |values| {
            let inputs: Vec<Value> = values.drain(values.len() - signature.inputs().len()..).rev().collect();
            values.extend(checked(function(&inputs)?, &signature)?.into_iter().rev());
            Ok(())
        })
    }

    /// Like [`Host::untyped_function`], but it sees bytes and arrays of `i64` or `f64` where they are, with no copy.
    #[must_use]
    pub fn viewing_function(
        mut self,
        name: impl Into<Name>,
        signature: Signature,
        function: impl Fn(&[View<'_>]) -> Result<Vec<Value>, Failure> + Send + Sync + 'static,
    ) -> Host {
        self.0.insert(name.into(), (signature, Supplied::Viewing(Arc::new(function))));
        self
    }

    /// Leaves the import `name` to [`Invocation::host`](super::Invocation::host), whose closure may borrow.
    #[must_use]
    pub fn per_call(mut self, name: impl Into<Name>, signature: Signature) -> Host {
        self.0.insert(name.into(), (signature, Supplied::PerCall));
        self
    }

    pub(crate) fn with(
        mut self,
        name: Name,
        signature: Signature,
        closure: impl Fn(&mut Vec<Value>) -> Result<(), Failure> + Send + Sync + 'static,
    ) -> Host {
        self.0.insert(name, (signature, Supplied::Owning(Arc::new(closure))));
        self
    }

    pub(super) fn resolve(&self, module: &Module) -> Result<Imports, LinkError> {
        let imports = module.functions().iter().map(|function| {
            if function.code().is_some() {
                return Ok(None);
            }
            let (name, wanted) = (function.full_name(), function.signature());
            match self.0.get(&name).or_else(|| self.0.get(function.name())) {
                Some((signature, supplied)) if signature == wanted => Ok(Some(supplied.clone())),
                Some((signature, _)) => {
                    Err(format!("the import `{}` is {wanted}, but the host's is {signature}", excerpt(name)))
                }
                None => Err(format!("no host function supplies the import `{}`", excerpt(name))),
            }
        });
        Ok(Imports { supplied: imports.collect::<Result<_, _>>().map_err(LinkError)?, module: module.clone() })
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.0.iter().map(|(name, (signature, _))| (name, signature.to_string()))).finish()
    }
}

fn checked(outputs: Vec<Value>, signature: &Signature) -> Answer {
    if outputs.iter().map(Value::ty).eq(signature.outputs().iter().copied()) {
        return Ok(outputs);
    }
    let found: Vec<_> = outputs.iter().map(Value::ty).collect();
    Err(format!("it gave {}, but its signature is {}", excerpt(StackType(&found)), excerpt(signature)).into())
}

/// The closure behind each import of one module, by function index.
pub(super) struct Imports {
    supplied: Vec<Option<Supplied>>,
    module: Module,
}

impl Imports {
    /// Whether the import is for [`Imports::call_viewing`] rather than [`Imports::call`].
    #[inline]
    pub fn views(&self, function: usize) -> bool {
        !matches!(self.supplied[function], Some(Supplied::Owning(_)))
    }

    pub fn is_per_call(&self, function: usize) -> bool {
        matches!(self.supplied[function], Some(Supplied::PerCall))
    }

    /// Replaces the inputs on `values`, top last, with the outputs.
    #[inline]
    pub fn call(&self, function: usize, values: &mut Vec<Value>) -> Result<(), RunError> {
        let Some(Supplied::Owning(closure)) = &self.supplied[function] else { unreachable!("it takes views") };
        self.guard(function, || closure(values))
    }

    /// Both `inputs` and the outputs are top first.
    pub fn call_viewing(
        &self,
        function: usize,
        inputs: &[View<'_>],
        scoped: &mut Scoped<'_>,
    ) -> Result<Vec<Value>, RunError> {
        self.guard(function, || {
            let outputs = match (scoped.iter_mut().rfind(|(index, _)| *index == function), &self.supplied[function]) {
                (Some((_, closure)), _) => closure(inputs),
                (None, Some(Supplied::Viewing(closure))) => closure(inputs),
                (None, _) => Err("it is supplied for each call, and this call has none".into()),
            };
            checked(outputs?, self.module.functions()[function].signature())
        })
    }

    /// A panic stops here, in every engine alike, since it must not unwind through native code.
    #[inline]
    fn guard<R>(&self, function: usize, call: impl FnOnce() -> Result<R, Failure>) -> Result<R, RunError> {
        let outcome = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| Err(describe(panic)));
        outcome.map_err(|cause| RunError::Host(HostError::new(self.module.functions()[function].name(), cause)))
    }
}

#[cold]
fn describe(panic: Box<dyn Any + Send>) -> Failure {
    let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    let failure = text.map_or("it panicked".into(), |text| format!("it panicked: {text}").into());
    // Dropping the payload is the host's code too. What that panics with is never dropped, or this might not end.
    if let Err(second) = catch_unwind(AssertUnwindSafe(|| drop(panic))) {
        std::mem::forget(second);
    }
    failure
}
