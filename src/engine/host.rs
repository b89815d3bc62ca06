//! Host functions.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{HostError, LinkError, RunError};
use crate::code::{Signature, StackType};
use crate::syntax::excerpt;
use crate::{Module, Name, Value};

type Failure = Box<dyn Error + Send + Sync>;

/// Replaces its inputs with its outputs, on a stack whose top is last.
type Closure = dyn Fn(&mut Vec<Value>) -> Result<(), Failure> + Send + Sync;

/// The Rust closures that a module's imports call. Supplying a name again replaces it.
#[derive(Clone, Default)]
pub struct Host(BTreeMap<Name, (Signature, Arc<Closure>)>);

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
            let outputs = function(&inputs)?;
            let found: Vec<_> = outputs.iter().map(Value::ty).collect();
            if found != signature.outputs() {
                return Err(format!("it gave {}, but its signature is {signature}", StackType(&found)).into());
            }
            values.extend(outputs.into_iter().rev());
            Ok(())
        })
    }

    pub(crate) fn with(
        mut self,
        name: Name,
        signature: Signature,
        closure: impl Fn(&mut Vec<Value>) -> Result<(), Failure> + Send + Sync + 'static,
    ) -> Host {
        self.0.insert(name, (signature, Arc::new(closure)));
        self
    }

    pub(crate) fn resolve(&self, module: &Module) -> Result<Imports, LinkError> {
        let imports = module.functions().iter().map(|function| {
            let (name, wanted) = (function.name(), function.signature());
            match self.0.get(name) {
                _ if function.code().is_some() => Ok(None),
                Some((supplied, closure)) if supplied == wanted => Ok(Some((name.clone(), closure.clone()))),
                Some((supplied, _)) => {
                    Err(format!("the import `{}` is {wanted}, but the host's is {supplied}", excerpt(name)))
                }
                None => Err(format!("no host function supplies the import `{}`", excerpt(name))),
            }
        });
        imports.collect::<Result<_, _>>().map(Imports).map_err(LinkError)
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.0.iter().map(|(name, (signature, _))| (name, signature.to_string()))).finish()
    }
}

/// The closure behind each import of one module, by function index.
pub(crate) struct Imports(Vec<Option<(Name, Arc<Closure>)>>);

impl Imports {
    /// A panic stops here, in every engine alike, since it must not unwind through native code.
    pub(super) fn call(&self, function: usize, values: &mut Vec<Value>) -> Result<(), RunError> {
        let (name, closure) = self.0[function].as_ref().expect("linking resolved every import");
        let outcome = catch_unwind(AssertUnwindSafe(|| closure(values))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
            Err(text.map_or("it panicked".into(), |text| format!("it panicked: {text}").into()))
        });
        outcome.map_err(|cause| RunError::Host(HostError::new(name, cause)))
    }
}
