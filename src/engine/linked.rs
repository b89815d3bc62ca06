//! Modules that are ready to run.

use std::fmt;
use std::sync::Arc;

use super::host::Imports;
use super::runtime::Runtime;
use super::{CallError, Host, LinkError, RunError, reference};
use crate::code::StackType;
use crate::syntax::excerpt;
use crate::{Limits, Module, Store, Type, Value};

/// How code is run. All engines give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts on the VM, and compiles a loop or function to native code once it has run long enough to pay for that.
    #[default]
    Auto,
    /// Native code from the first run, except in a program too large to compile quickly, where it acts as `Auto`.
    Jit,
    /// The portable register VM.
    Vm,
    /// A plain interpreter of the stack code: slow, and written to be read.
    Reference,
}

impl Engine {
    /// Whether there is native code in this build, on this processor. Without it, `Auto` and `Jit` are `Vm`.
    pub fn has_jit() -> bool {
        #[cfg(feature = "jit")]
        return super::jit::is_available();
        #[cfg(not(feature = "jit"))]
        false
    }
}

impl Module {
    /// Supplies the imports from `host`, and gets the module ready to run on `engine`, each run within `limits`.
    pub fn link(&self, host: &Host, engine: Engine, limits: Limits) -> Result<Linked, LinkError> {
        let imports = host.resolve(self)?;
        let runner = match engine {
            Engine::Reference => Runner::Reference(imports, limits),
            _ => Runner::Registers(Runtime::new(super::compile(self, &limits), imports, engine, limits)),
        };
        Ok(Linked(Arc::new((self.clone(), runner))))
    }
}

/// A module with its host functions, engine and limits. It can run many times, from several threads.
///
/// Clones share its compiled code, which is freed with the last of them.
#[derive(Clone)]
pub struct Linked(Arc<(Module, Runner)>);

static_assertions::assert_impl_all!(Linked: Send, Sync, Clone);

enum Runner {
    Reference(Imports, Limits),
    Registers(Runtime),
}

impl Linked {
    /// Calls the function `name` on values whose types are known only at run time. Both stacks are top first.
    ///
    /// Afterwards `store` has every variable that the module names. A run that fails leaves it as it was.
    pub fn call(&self, name: &str, inputs: &[Value], store: &mut Store) -> Result<Vec<Value>, CallError> {
        let types: Vec<Type> = inputs.iter().map(Value::ty).collect();
        let index = self.export(name, &types, None).map_err(CallError::Link)?;
        let put = |values: &mut Vec<Value>| values.extend(inputs.iter().rev().cloned());
        self.run(index, Some(store), put, |values| values.drain(..).rev().collect()).map_err(CallError::Run)
    }

    /// The index of the function `name`, if it is defined with these inputs and outputs.
    pub(crate) fn export(&self, name: &str, inputs: &[Type], outputs: Option<&[Type]>) -> Result<usize, LinkError> {
        let module = &self.0.0;
        let index = module.index_of(name).filter(|&index| module.functions()[index].code().is_some());
        let index = index.ok_or_else(|| LinkError(format!("the module defines no function `{}`", excerpt(name))))?;
        let signature = module.functions()[index].signature();
        let problem = match outputs {
            _ if inputs != signature.inputs() => format!("take {}", excerpt(StackType(inputs))),
            Some(outputs) if outputs != signature.outputs() => format!("leave {}", excerpt(StackType(outputs))),
            _ => return Ok(index),
        };
        Err(LinkError(format!("`{}` is {}, and does not {problem}", excerpt(name), excerpt(signature))))
    }

    /// Runs a function on the inputs that `put` pushes, and lets `take` pop its outputs.
    #[inline]
    pub(crate) fn run<R>(
        &self,
        function: usize,
        store: Option<&mut Store>,
        put: impl FnOnce(&mut Vec<Value>),
        take: impl FnOnce(&mut Vec<Value>) -> R,
    ) -> Result<R, RunError> {
        match &*self.0 {
            (_, Runner::Registers(runtime)) => runtime.run(function, store, put, take),
            (module, Runner::Reference(imports, limits)) => {
                let mut stack = Vec::new();
                put(&mut stack);
                reference::run(module, function, &mut stack, store, imports, limits).map(|()| take(&mut stack))
            }
        }
    }
}

impl fmt::Debug for Linked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Linked").field(&self.0.0).finish()
    }
}
