//! Functions, and the verified modules that the engines run.

use std::sync::Arc;

use foldhash::HashMap;

use super::verify::{self, Layout, VerifyError};
use super::{Instr, Signature};
use crate::{Name, Type};

/// A function as plain data: defined by its code, or imported from the host.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    name: Name,
    signature: Signature,
    locals: Vec<Type>,
    code: Option<Vec<Instr>>,
}

impl Function {
    /// A function whose code starts with its inputs on the stack, and its locals at zero or `false`.
    pub fn new(name: impl Into<Name>, signature: Signature, locals: Vec<Type>, code: Vec<Instr>) -> Function {
        Function { name: name.into(), signature, locals, code: Some(code) }
    }

    /// A function that the host supplies when the module is linked.
    pub fn import(name: impl Into<Name>, signature: Signature) -> Function {
        Function { name: name.into(), signature, locals: Vec::new(), code: None }
    }

    /// The name under which it is exported or imported.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Its stack effect.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The types of its locals.
    pub fn locals(&self) -> &[Type] {
        &self.locals
    }

    /// Its code, or `None` for an import.
    pub fn code(&self) -> Option<&[Instr]> {
        self.code.as_deref()
    }
}

/// Functions that have passed the verifier. Each defined one is exported by name, and all share one store.
///
/// Make one with the typed [`Module::build`], from text with [`parse`](super::parse), or from plain data with
/// [`Module::verify`]. It prints in the `.stack` text form, and is cheap to clone.
#[derive(Clone, Debug)]
pub struct Module(Arc<Verified>);

#[derive(Debug)]
struct Verified {
    functions: Vec<Function>,
    layouts: Vec<Layout>,
    by_name: HashMap<Name, usize>,
}

impl Module {
    /// The name of the function that a lone program becomes.
    pub const MAIN: &str = "main";

    /// Checks every function against its signature.
    pub fn verify(functions: Vec<Function>) -> Result<Module, VerifyError> {
        let layouts = verify::all(&functions)?;
        Module::from_checked(functions, layouts)
    }

    /// The module whose only function, `main`, is `code` on the stack `inputs`. Its outputs are inferred.
    pub fn from_code(code: Vec<Instr>, inputs: &[Type]) -> Result<Module, VerifyError> {
        Module::with_main(Vec::new(), Vec::new(), code, inputs)
    }

    pub(super) fn with_main(
        mut functions: Vec<Function>,
        locals: Vec<Type>,
        code: Vec<Instr>,
        inputs: &[Type],
    ) -> Result<Module, VerifyError> {
        let mut layouts = verify::all(&functions)?;
        let (layout, outputs) = verify::program(&code, inputs, &locals, &functions)?;
        functions.push(Function::new(Module::MAIN, Signature::new(inputs, outputs), locals, code));
        layouts.push(layout);
        Module::from_checked(functions, layouts)
    }

    fn from_checked(functions: Vec<Function>, layouts: Vec<Layout>) -> Result<Module, VerifyError> {
        let mut by_name = HashMap::default();
        for (index, function) in functions.iter().enumerate() {
            if by_name.insert(function.name.clone(), index).is_some() {
                return Err(VerifyError::of_function(index, &function.name, "another function has this name"));
            }
        }
        Ok(Module(Arc::new(Verified { functions, layouts, by_name })))
    }

    /// The functions, in the order that [`Instr::Call`] counts them.
    pub fn functions(&self) -> &[Function] {
        &self.0.functions
    }

    /// The function with this name.
    pub fn function(&self, name: &str) -> Option<&Function> {
        self.index_of(name).map(|index| &self.functions()[index])
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        self.0.by_name.get(name).copied()
    }

    pub(crate) fn layout(&self, function: usize) -> &Layout {
        &self.0.layouts[function]
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Module) -> bool {
        self.functions() == other.functions()
    }
}

impl Eq for Module {}
