//! WebAssembly, from the register form. A natural is an unsigned `i64` that traps rather than wrap.

mod arithmetic;
mod assemble;
mod data;
mod function;
mod header;
mod memory;
mod support;

use std::fmt;
use std::sync::Arc;

use wasm_encoder::ValType;

use super::Target;
use super::ir::Kind;
use crate::syntax::excerpt;
use crate::{Limits, Module, Nat, Type};

/// What a module is held to: for each thing, the least that wasmparser, V8 and wasmi take.
#[derive(Clone, Copy)]
struct RuntimeLimit(usize, &'static str);

const EXPORTS: RuntimeLimit = RuntimeLimit(100_000, "exports, one for each function and variable");
const IMPORTS: RuntimeLimit = RuntimeLimit(100_000, "imports");
const FUNCTIONS: RuntimeLimit = RuntimeLimit(1_000_000, "functions");
const GLOBALS: RuntimeLimit = RuntimeLimit(1_000_000, "globals");
const VALUES: RuntimeLimit = RuntimeLimit(1_000, "inputs or outputs of one function");
const INTERFACE: RuntimeLimit = RuntimeLimit(999_990, "names and types in its interface");
const NAME_BYTES: RuntimeLimit = RuntimeLimit(100_000, "bytes in one name");
const LOCALS: RuntimeLimit = RuntimeLimit(30_000, "values alive at once in a function that makes calls");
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

impl WasmError {
    fn too_big(constant: &Nat) -> WasmError {
        WasmError(format!("the constant {} does not fit WebAssembly's 64 bits", excerpt(constant)))
    }
}

impl fmt::Display for WasmError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WasmError {}

impl Module {
    /// The module as WebAssembly.
    ///
    /// Each function that is not private is exported by name, with parameters and results in stack-type order, top
    /// first. Each import is `host.NAME` unless it names another module, and each store variable is the exported mutable
    /// global `var.NAME`. A `bool` is an `i32`. A natural is an unsigned `i64`, and arithmetic that overflows it traps.
    /// Limits are the runtime's business. The manual's page on WebAssembly has the layout of data and of failures.
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// let square: TProg<HList![f64], HList![f64]> = TProg::new().dup().times();
    /// assert!(square.into_module().to_wasm()?.starts_with(b"\0asm"));
    /// # Ok::<(), stackwright::WasmError>(())
    /// ```
    pub fn to_wasm(&self) -> Result<Vec<u8>, WasmError> {
        assemble::module(&super::compile(self, &Limits::default(), Target::WebAssembly), false)
    }

    /// The module as a WASI preview 1 command, which runs `main` and discards its outputs.
    ///
    /// It may import only `write [bytes] -> []` and `read [] -> [bytes]`, which become standard output and input. A
    /// failure is printed to standard error, and the exit code is 1.
    pub fn to_wasi(&self) -> Result<Vec<u8>, WasmError> {
        let mut program = super::compile(self, &Limits::default(), Target::WebAssembly);
        // A command has a memory, whether or not the program needs one.
        Arc::make_mut(&mut program.tables.shapes).add(Type::Bytes);
        assemble::module(&program, true)
    }

    /// [`Module::to_wasm`], in WebAssembly's text format.
    pub fn to_wat(&self) -> Result<String, WasmError> {
        wasmprinter::print_bytes(self.to_wasm()?).map_err(|error| WasmError(error.to_string()))
    }
}

fn value_type(kind: Kind) -> ValType {
    match kind {
        Kind::Nat | Kind::Int => ValType::I64,
        Kind::Bool | Kind::Owned | Kind::Lent | Kind::Peek => ValType::I32,
        Kind::Float => ValType::F64,
    }
}
