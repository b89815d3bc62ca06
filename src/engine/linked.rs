//! Modules that are ready to run.

use std::fmt;
use std::sync::Arc;

use super::host::{Imports, Scoped};
use super::loan::Loan;
use super::runtime::{Memory, Runtime};
use super::{CallError, Host, Invocation, LinkError, RunError, Target, reference};
use crate::code::{Function, StackType};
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
            Engine::Auto | Engine::Jit | Engine::Vm => {
                Runner::Registers(Runtime::new(super::compile(self, &limits, Target::Runtime), imports, engine, limits))
            }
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

/// What a run is given besides its inputs.
#[derive(Default)]
pub(crate) struct Setting<'s, 'a> {
    pub store: Option<&'s mut Store>,
    pub(super) kept: Option<&'s mut Kept>,
    pub(super) loans: &'s mut [Loan<'a>],
    pub(super) scoped: &'s mut Scoped<'a>,
}

impl<'s> Setting<'s, '_> {
    #[inline]
    pub fn of(store: Option<&'s mut Store>) -> Self {
        Setting { store, ..Setting::default() }
    }
}

/// The globals of an instance, in the form that its engine has them, once it has run.
#[derive(Default)]
pub(super) struct Kept {
    pub values: Option<Vec<Value>>,
    pub memory: Option<Box<Memory>>,
}

impl Linked {
    /// Calls the function `name` on values whose types are known only at run time. Both stacks are top first.
    ///
    /// Afterwards `store` has every variable that the module names. A run that fails leaves it as it was.
    pub fn call(&self, name: &str, inputs: &[Value], store: &mut Store) -> Result<Vec<Value>, CallError> {
        inputs.iter().cloned().fold(self.invoke(name), Invocation::arg).store(store).run()
    }

    pub(super) fn module(&self) -> &Module {
        &self.0.0
    }

    /// The import `name`, if the host left it to each call.
    pub(super) fn per_call_import(&self, name: &str) -> Option<usize> {
        let imports = match &self.0.1 {
            Runner::Reference(imports, _) | Runner::Registers(Runtime { imports, .. }) => imports,
        };
        let mut functions = self.module().functions().iter().enumerate();
        let named = |function: &Function| function.name().as_str() == name || function.full_name().as_str() == name;
        functions.find(|(index, function)| imports.is_per_call(*index) && named(function)).map(|(index, _)| index)
    }

    /// The index of the function `name`, if it is defined with these inputs and outputs.
    pub(crate) fn export(&self, name: &str, inputs: &[Type], outputs: Option<&[Type]>) -> Result<usize, LinkError> {
        let module = &self.0.0;
        let index = module.index_of(name).filter(|&index| module.functions()[index].code().is_some());
        let index = index.ok_or_else(|| LinkError(format!("the module defines no function `{}`", excerpt(name))))?;
        if !module.functions()[index].is_exported() {
            return Err(LinkError(format!("the function `{}` is private", excerpt(name))));
        }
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
        setting: Setting<'_, '_>,
        put: impl FnOnce(&mut Vec<Value>),
        take: impl FnOnce(&mut Vec<Value>) -> R,
    ) -> Result<R, RunError> {
        match &*self.0 {
            (_, Runner::Registers(runtime)) => runtime.run(function, setting, put, take),
            (module, Runner::Reference(imports, limits)) => {
                let mut stack = Vec::new();
                put(&mut stack);
                reference::run(module, function, &mut stack, setting, imports, limits).map(|()| take(&mut stack))
            }
        }
    }
}

impl fmt::Debug for Linked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Linked").field(&self.0.0).finish()
    }
}
