//! WebAssembly, from the register form. A natural is an unsigned `i64` that traps rather than wrap.

mod arithmetic;
mod function;

use std::fmt;

use wasm_encoder::{
    CodeSection, ConstExpr, EntityType, ExportKind, ExportSection, FunctionSection, GlobalSection, GlobalType,
    ImportSection, TypeSection, ValType,
};

use super::ir::Program;
use crate::syntax::excerpt;
use crate::{Limits, Module, Type};

/// What a module is held to: for each thing, the least that wasmparser, V8 and wasmi take.
#[derive(Clone, Copy)]
struct RuntimeLimit(usize, &'static str);

const EXPORTS: RuntimeLimit = RuntimeLimit(100_000, "exports, one for each function and variable");
const IMPORTS: RuntimeLimit = RuntimeLimit(100_000, "imports");
const VALUES: RuntimeLimit = RuntimeLimit(1_000, "inputs or outputs of one function");
const INTERFACE: RuntimeLimit = RuntimeLimit(999_990, "names and types in its interface");
const NAME_BYTES: RuntimeLimit = RuntimeLimit(100_000, "bytes in one name");
const LOCALS: RuntimeLimit = RuntimeLimit(30_000, "values alive at once in one function");
const CODE_BYTES: RuntimeLimit = RuntimeLimit(7_654_321, "bytes of code in one function");
const MODULE_BYTES: RuntimeLimit = RuntimeLimit(1 << 30, "bytes");

impl RuntimeLimit {
    fn check(self, amount: usize) -> Result<(), WasmError> {
        let RuntimeLimit(most, unit) = self;
        if amount <= most {
            return Ok(());
        }
        Err(WasmError(format!("the module needs {amount} {unit}, and WebAssembly runtimes take {most}")))
    }
}

/// A module cannot be WebAssembly: it has a natural constant past 64 bits, or is more than runtimes take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WasmError(String);

impl fmt::Display for WasmError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WasmError {}

impl Module {
    /// The module as WebAssembly.
    ///
    /// Each function is exported by name, with parameters and results in stack-type order, top first. Each import is
    /// `host.NAME`, and each store variable the exported mutable global `var.NAME`. A `bool` is an `i32`. A natural is
    /// an unsigned `i64`, and arithmetic that overflows it traps. Limits are the runtime's business.
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// let square: TProg<HList![f64], HList![f64]> = TProg::new().dup().times();
    /// assert!(square.into_module().to_wasm()?.starts_with(b"\0asm"));
    /// # Ok::<(), stackwright::WasmError>(())
    /// ```
    pub fn to_wasm(&self) -> Result<Vec<u8>, WasmError> {
        encode(&super::compile(self, &Limits::default()))
    }

    /// [`Module::to_wasm`], in WebAssembly's text format.
    pub fn to_wat(&self) -> Result<String, WasmError> {
        wasmprinter::print_bytes(self.to_wasm()?).map_err(|error| WasmError(error.to_string()))
    }
}

fn value_type(ty: Type) -> ValType {
    match ty {
        Type::Nat | Type::I64 => ValType::I64,
        Type::Bool => ValType::I32,
        Type::F64 => ValType::F64,
    }
}

fn encode(program: &Program) -> Result<Vec<u8>, WasmError> {
    let functions = program.module.functions();
    let (imported, defined): (Vec<usize>, Vec<usize>) =
        (0..functions.len()).partition(|&index| program.procs[index].is_import());
    IMPORTS.check(imported.len())?;
    EXPORTS.check(defined.len() + program.variables.len())?;
    INTERFACE.check(
        program.variables.len() + program.procs.iter().map(|proc| 2 + proc.params + proc.results).sum::<usize>(),
    )?;

    // WebAssembly numbers the imports first.
    let mut numbers = vec![0; functions.len()];
    (0..).zip(imported.iter().chain(&defined)).for_each(|(number, &index)| numbers[index] = number);

    let (mut types, mut imports, mut declarations) = (TypeSection::new(), ImportSection::new(), FunctionSection::new());
    let (mut globals, mut exports, mut code) = (GlobalSection::new(), ExportSection::new(), CodeSection::new());
    for (index, function) in functions.iter().enumerate() {
        let (name, signature) = (function.name().as_str(), function.signature());
        NAME_BYTES.check(name.len())?;
        VALUES.check(signature.inputs().len().max(signature.outputs().len()))?;
        let [inputs, outputs] =
            [signature.inputs(), signature.outputs()].map(|types| types.iter().copied().map(value_type));
        types.ty().function(inputs, outputs);
        if function.code().is_none() {
            imports.import("host", name, EntityType::Function(index as u32));
        } else {
            declarations.function(index as u32);
            exports.export(name, ExportKind::Func, numbers[index]);
            code.function(&function::encode(program, index, &numbers)?);
        }
    }
    for (number, variable) in (0..).zip(&program.variables) {
        let name = format!("var.{}", variable.as_str());
        NAME_BYTES.check(name.len())?;
        if program.module.function(&name).is_some_and(|function| function.code().is_some()) {
            return Err(WasmError(format!("a function and a variable would both be exported as `{}`", excerpt(name))));
        }
        globals.global(GlobalType { val_type: ValType::I64, mutable: true, shared: false }, &ConstExpr::i64_const(0));
        exports.export(&name, ExportKind::Global, number);
    }

    let mut module = wasm_encoder::Module::new();
    module.section(&types).section(&imports).section(&declarations).section(&globals).section(&exports).section(&code);
    MODULE_BYTES.check(module.len()).map(|()| module.finish())
}
