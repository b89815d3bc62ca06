//! The verified modules that the engines run.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::{HashMap, HashSet};

use super::verify::{self, Layout, VerifyError};
use super::{Function, Global, Instr, Signature};
use crate::base::FunctionId;
use crate::syntax::excerpt;
use crate::{Name, Type};

/// Functions that have passed the verifier, with their globals. All share one store.
///
/// Make one with the typed [`Module::build`], from text with [`parse`](super::parse), or from plain data with
/// [`Module::verify`]. It prints in the `.stack` text form, and is cheap to clone.
#[derive(Clone, Debug)]
pub struct Module(Arc<Verified>);

#[derive(Debug)]
struct Verified {
    parts: Parts,
    layouts: Vec<Layout>,
    by_name: HashMap<Name, usize>,
    first_id: u64,
}

/// What a module is made of, verified or not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
}

impl Module {
    /// The name of the function that a lone program becomes.
    pub const MAIN: &str = "main";

    /// Checks every function against its signature.
    pub fn verify(functions: Vec<Function>) -> Result<Module, VerifyError> {
        Module::verify_with(Vec::new(), functions)
    }

    /// [`Module::verify`], for functions that share `globals`.
    pub fn verify_with(globals: Vec<Global>, functions: Vec<Function>) -> Result<Module, VerifyError> {
        Module::from_parts(Parts { globals, functions }, false)
    }

    /// The module whose only function, `main`, is `code` on the stack `inputs`. Its outputs are inferred.
    pub fn from_code(code: Vec<Instr>, inputs: &[Type]) -> Result<Module, VerifyError> {
        Module::from_main(Function::new(Module::MAIN, Signature::new(inputs, []), Vec::new(), code))
    }

    /// The module whose only function is `main`, with its outputs inferred.
    pub(crate) fn from_main(main: Function) -> Result<Module, VerifyError> {
        Module::from_parts(Parts { globals: Vec::new(), functions: vec![main] }, true)
    }

    /// With `ends_open`, the last function is code that stood alone, whose outputs are inferred.
    pub(super) fn from_parts(mut parts: Parts, ends_open: bool) -> Result<Module, VerifyError> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let (count, mut layouts) = (parts.functions.len(), Vec::new());
        for index in 0..count {
            let open = ends_open && index + 1 == count;
            let (layout, outputs) = verify::function(&parts.globals, &parts.functions, index, open, &mut |_| ())?;
            layouts.push(layout);
            if open {
                let signature = &mut parts.functions[index].signature;
                *signature = Signature::new(signature.inputs(), outputs);
            }
        }
        let mut by_name = HashMap::default();
        for (index, function) in parts.functions.iter().enumerate() {
            if by_name.insert(function.full_name(), index).is_some() {
                return Err(VerifyError::of_function(index, function.name(), "another function has this name"));
            }
        }
        let mut names = HashSet::default();
        if let Some(twice) = parts.globals.iter().find(|global| !names.insert(global.name())) {
            return Err(VerifyError::of_module(format!("two globals are named `{}`", excerpt(twice.name()))));
        }
        let first_id = NEXT_ID.fetch_add(count as u64, Ordering::Relaxed);
        Ok(Module(Arc::new(Verified { parts, layouts, by_name, first_id })))
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.0.parts
    }

    /// The functions, in the order that [`Instr::Call`] counts them.
    pub fn functions(&self) -> &[Function] {
        &self.0.parts.functions
    }

    /// The globals, in the order that [`Instr::GetGlobal`] counts them.
    pub fn globals(&self) -> &[Global] {
        &self.0.parts.globals
    }

    /// The function with this name, which is `m.f` for an import from `m`.
    pub fn function(&self, name: &str) -> Option<&Function> {
        self.index_of(name).map(|index| &self.functions()[index])
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        self.0.by_name.get(name).copied()
    }

    pub(crate) fn layout(&self, function: usize) -> &Layout {
        &self.0.layouts[function]
    }

    /// What a function value remembers. Only this module and its clones know it again.
    pub(crate) fn id(&self, function: usize) -> FunctionId {
        FunctionId::new(self.0.first_id + function as u64).expect("ids start at 1")
    }

    /// The function that has this id, if it is this module's.
    pub(crate) fn index_of_id(&self, id: FunctionId) -> Option<usize> {
        let index = usize::try_from(id.get().checked_sub(self.0.first_id)?).ok()?;
        (index < self.functions().len()).then_some(index)
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Module) -> bool {
        self.0.parts == other.0.parts
    }
}

impl Eq for Module {}
