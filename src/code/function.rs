//! What a module declares, as plain data.

use super::{Instr, Signature};
use crate::{Name, Position, Type};

/// A function as plain data: defined by its code, or imported from the host.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    name: Name,
    pub(super) signature: Signature,
    locals: Vec<Type>,
    code: Option<Vec<Instr>>,
    private: bool,
    import_module: Option<Name>,
    positions: Positions,
}

/// Where the code came from takes no part in what it is.
#[derive(Clone, Debug, Default)]
struct Positions(Vec<Option<Position>>);

impl PartialEq for Positions {
    fn eq(&self, _: &Positions) -> bool {
        true
    }
}

impl Eq for Positions {}

impl Function {
    /// The module that an import is from, unless it names another.
    pub const HOST: &str = "host";

    /// A function whose code starts with its inputs on the stack, and each of its locals at its type's zero.
    pub fn new(name: impl Into<Name>, signature: Signature, locals: Vec<Type>, code: Vec<Instr>) -> Function {
        let locals = locals.into_iter().map(Type::interned).collect();
        Function { locals, code: Some(code), ..Function::import(name, signature) }
    }

    /// A function that the host supplies when the module is linked.
    pub fn import(name: impl Into<Name>, signature: Signature) -> Function {
        let (locals, code, private, import_module, positions) = Default::default();
        Function { name: name.into(), signature, locals, code, private, import_module, positions }
    }

    /// An import that WebAssembly takes from `module`. A [`Host`](crate::Host) supplies it as `module.name` or as `name`.
    pub fn import_from(module: impl Into<Name>, name: impl Into<Name>, signature: Signature) -> Function {
        let import_module = Some(module.into()).filter(|module| module.as_str() != Function::HOST);
        Function { import_module, ..Function::import(name, signature) }
    }

    /// The same function, but not exported.
    #[must_use]
    pub fn private(self) -> Function {
        Function { private: self.code.is_some(), ..self }
    }

    /// The same function, with the place in a source that each instruction came from.
    #[must_use]
    pub fn with_positions(self, positions: Vec<Option<Position>>) -> Function {
        Function { positions: Positions(positions), ..self }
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

    /// Whether it can be called from outside the module: it is neither private nor an import.
    pub fn is_exported(&self) -> bool {
        self.code.is_some() && !self.private
    }

    /// The module that it is imported from, if that is not [`Function::HOST`].
    pub fn import_module(&self) -> Option<&Name> {
        self.import_module.as_ref()
    }

    /// The name that no other function of its module has: `m.f` for an import from `m`.
    pub(crate) fn full_name(&self) -> Name {
        let qualified = |module: &Name| format!("{}.{}", module.as_str(), self.name.as_str()).into();
        self.import_module.as_ref().map_or_else(|| self.name.clone(), qualified)
    }

    /// The place in a source that the instruction at `index` came from.
    pub fn position(&self, index: usize) -> Option<Position> {
        self.positions.0.get(index).copied().flatten()
    }
}

/// A variable of a module. It starts at its type's zero, and lasts for a run, or as long as an instance does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Global {
    name: Name,
    ty: Type,
}

impl Global {
    /// A global of this name and type.
    pub fn new(name: impl Into<Name>, ty: Type) -> Global {
        Global { name: name.into(), ty: ty.interned() }
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Its type.
    pub fn ty(&self) -> Type {
        self.ty
    }
}
