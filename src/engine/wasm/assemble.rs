//! Numbers a module's types, functions and globals, and puts its sections together.
//!
//! Functions go: the imports, the support routines, the program's own, and last the one that fails or that starts a
//! command. Globals go: the heap's, the failure's, the variables, and any that hold what a function has no locals for.

use foldhash::{HashMap, HashSet};
use wasm_encoder::{
    CodeSection, ConstExpr, CustomSection, DataSection, ElementSection, Elements, EntityType, ExportKind,
    ExportSection, Function, FunctionSection, GlobalSection, GlobalType, ImportSection, MemorySection, MemoryType,
    NameMap, NameSection, RefType, TableSection, TableType, TypeSection, ValType,
};

use super::memory::{Memory, failures_section};
use super::support::{self, HEAP_GLOBALS, LIVE, SHAPES_ADDRESS, WASI_IMPORTS, WASI_MODULE};
use super::{
    EXPORTS, FUNCTIONS, GLOBALS, IMPORTS, INTERFACE, MODULE_BYTES, NAME_BYTES, VALUES, WasmError, function, value_type,
};
use crate::code::{self, Signature};
use crate::engine::failure::Problem;
use crate::engine::ir::{Kind, Program};
use crate::engine::shapes::offset;
use crate::syntax::excerpt;
use crate::{Module, Type};

type Assembled<T = ()> = Result<T, WasmError>;

/// A module in the making, with the numbers that its functions' code needs.
pub(super) struct Assembler<'a> {
    pub program: &'a Program,
    /// WebAssembly's number for each of the program's functions.
    pub numbers: Vec<u32>,
    pub memory: Memory,
    /// What `fail` is given for each failure, before the operands.
    pub failures: Vec<u32>,
    pub first_variable: u32,
    routines: HashMap<&'static str, u32>,
    type_numbers: HashMap<[Vec<ValType>; 2], u32>,
    exported: HashSet<String>,
    /// The size of the imports and exports, as validators count it.
    interface: usize,
    types: TypeSection,
    imports: ImportSection,
    declarations: FunctionSection,
    globals: GlobalSection,
    exports: ExportSection,
    code: CodeSection,
    names: NameMap,
}

pub(super) fn module(program: &Program, is_command: bool) -> Assembled<Vec<u8>> {
    let (numbers, failures, routines, type_numbers, exported) = Default::default();
    let (types, imports, declarations, globals, exports, code, names) = Default::default();
    let (memory, first_variable, interface) = (Memory::new(program)?, 0, 0);
    let mut assembler = Assembler {
        program,
        numbers,
        memory,
        failures,
        first_variable,
        routines,
        type_numbers,
        exported,
        interface,
        types,
        imports,
        declarations,
        globals,
        exports,
        code,
        names,
    };
    assembler.numbers.resize(program.procs.len(), 0);
    if is_command {
        assembler.command()?
    } else {
        assembler.library()?
    }
    assembler.finish(is_command)
}

impl Assembler<'_> {
    pub fn routine(&self, name: &str) -> u32 {
        self.routines[name]
    }

    pub fn type_number(&mut self, params: &[Kind], results: &[Kind]) -> Assembled<u32> {
        VALUES.check(params.len().max(results.len()))?;
        Ok(self.number_type([params, results].map(|kinds| kinds.iter().copied().map(value_type).collect())))
    }

    fn number_type(&mut self, sides: [Vec<ValType>; 2]) -> u32 {
        *self.type_numbers.entry(sides).or_insert_with_key(|[params, results]| {
            self.types.ty().function(params.iter().copied(), results.iter().copied());
            self.types.len() - 1
        })
    }

    pub fn global(&mut self, kind: Kind, bits: u64) -> u32 {
        let start = match value_type(kind) {
            ValType::I32 => ConstExpr::i32_const(bits as i32),
            ValType::F64 => ConstExpr::f64_const(f64::from_bits(bits).into()),
            _ => ConstExpr::i64_const(bits.cast_signed()),
        };
        self.globals.global(GlobalType { val_type: value_type(kind), mutable: true, shared: false }, &start);
        self.globals.len() - 1
    }

    fn next_function(&self) -> u32 {
        self.imports.len() + self.declarations.len()
    }

    fn name_next(&mut self, name: &str) -> u32 {
        self.names.append(self.next_function(), &name[..name.floor_char_boundary(NAME_BYTES.0)]);
        self.next_function()
    }

    fn import(&mut self, module: &str, name: &str, ty: u32) -> Assembled<u32> {
        NAME_BYTES.check(name.len().max(module.len()))?;
        let number = self.name_next(name);
        self.imports.import(module, name, EntityType::Function(ty));
        Ok(number)
    }

    fn declare(&mut self, name: &str, ty: u32) -> u32 {
        let number = self.name_next(name);
        self.declarations.function(ty);
        number
    }

    fn export(&mut self, name: &str, kind: ExportKind, number: u32) -> Assembled {
        NAME_BYTES.check(name.len())?;
        if !self.exported.insert(name.to_owned()) {
            let other = if name.starts_with("var.") { "a variable" } else { "a part of the heap or of a failure" };
            return Err(WasmError(format!("a function and {other} would both be exported as `{}`", excerpt(name))));
        }
        self.interface += 1;
        self.exports.export(name, kind, number);
        Ok(())
    }

    fn proc_type(&mut self, index: usize) -> Assembled<u32> {
        let proc = &self.program.procs[index];
        self.type_number(&proc.kinds[..proc.params], &proc.results)
    }

    /// Adds the heap's globals and routines, once the imports and the first contents of memory are known.
    fn support(&mut self, is_command: bool) {
        for start in [self.memory.bytes.len().next_multiple_of(8) as u64, 0, 0] {
            self.global(Kind::Owned, start);
        }
        debug_assert_eq!(self.globals.len(), HEAP_GLOBALS);
        for routine in support::routines(self.imports.len() as usize, is_command) {
            let ty = self.number_type([routine.params, routine.results]);
            let number = self.declare(&format!("heap.{}", routine.name), ty);
            self.routines.insert(routine.name, number);
            self.code.raw(&routine.body);
        }
    }

    /// Adds the variables and the program's functions. Unless a routine fails, the function after them must.
    fn define(&mut self) -> Assembled {
        let (program, tables) = (self.program, &self.program.tables);
        self.first_variable = self.globals.len();
        for variable in 0..tables.variables() {
            self.global(tables.variable_kind(variable as u32), self.memory.globals.get(variable).copied().unwrap_or(0));
        }
        let defined = Vec::from_iter((0..program.procs.len()).filter(|&index| !program.procs[index].is_import()));
        for &index in &defined {
            let (ty, origin) = (self.proc_type(index)?, program.procs[index].origin);
            let name = program.module.functions()[origin.function].name().as_str();
            self.numbers[index] =
                self.declare(&origin.bound.map_or(name.to_owned(), |bound| format!("{name}/{bound}")), ty);
        }
        let next = self.next_function();
        self.routines.entry("fail").or_insert(next);
        for index in defined {
            let function = function::encode(self, index)?;
            self.code.function(&function);
        }
        Ok(())
    }

    fn library(&mut self) -> Assembled {
        let (program, tables) = (self.program, &self.program.tables);
        for (index, function) in program.module.functions().iter().enumerate() {
            let proc = &program.procs[index];
            self.interface +=
                if function.is_exported() || proc.is_import() { 2 + proc.params + proc.results.len() } else { 0 };
            if proc.is_import() {
                let (module, ty) =
                    (function.import_module().map_or(code::Function::HOST, |it| it.as_str()), self.proc_type(index)?);
                self.numbers[index] = self.import(module, function.name().as_str(), ty)?;
            }
        }
        if program.uses_heap() {
            self.support(false);
        }
        let failure = [("failure.number", Kind::Bool), ("failure.a", Kind::Int), ("failure.b", Kind::Int)];
        let failure = (!tables.failures.is_empty()).then(|| failure.map(|(name, kind)| (name, self.global(kind, 0))));
        self.failures.extend(1..=tables.failures.len() as u32);
        self.define()?;

        for (index, function) in
            program.module.functions().iter().enumerate().filter(|(_, function)| function.is_exported())
        {
            self.export(function.name().as_str(), ExportKind::Func, self.numbers[index])?;
        }
        for (number, name) in (self.first_variable + tables.global_lanes.len() as u32..).zip(&tables.store) {
            self.export(&format!("var.{}", name.as_str()), ExportKind::Global, number)?;
        }
        if program.uses_heap() {
            self.export("memory", ExportKind::Memory, 0)?;
            self.export("heap.new", ExportKind::Func, self.routine("new"))?;
            self.export("heap.release", ExportKind::Func, self.routine("release"))?;
            self.export("heap.live", ExportKind::Global, LIVE)?;
        }
        if let Some(failure) = failure {
            let mut fail = Function::new([]);
            for (param, (name, global)) in (0..).zip(failure) {
                fail.instructions().local_get(param).global_set(global);
                self.export(name, ExportKind::Global, global)?;
            }
            fail.instructions().unreachable().end();
            let ty = self.type_number(&[Kind::Bool, Kind::Int, Kind::Int], &[])?;
            self.declare("failure", ty);
            self.code.function(&fail);
        }
        Ok(())
    }

    fn command(&mut self) -> Assembled {
        let program = self.program;
        for (name, params, results) in WASI_IMPORTS {
            let ty = self.number_type([params, results].map(|count| vec![ValType::I32; count]));
            self.import(WASI_MODULE, name, ty)?;
        }
        self.failures = program.tables.failures.iter().map(|failure| self.memory.add_failure(failure)).collect();
        self.support(true);
        let supplied = [("write", Signature::new([Type::Bytes], [])), ("read", Signature::new([], [Type::Bytes]))];
        for (index, import) in program.module.functions().iter().enumerate().filter(|(_, it)| it.code().is_none()) {
            let found = supplied
                .iter()
                .find(|(name, signature)| (*name, signature) == (import.name().as_str(), import.signature()));
            let unknown = || {
                let name = excerpt(import.name());
                WasmError(format!(
                    "a WASI command can import only `write [bytes] -> []` and `read [] -> [bytes]`, not `{name}`"
                ))
            };
            self.numbers[index] = self.routine(found.ok_or_else(unknown)?.0);
        }
        self.define()?;

        let is_start = |&index: &usize| program.procs[index].params == 0 && !program.procs[index].is_import();
        let main = program.module.index_of(Module::MAIN).filter(is_start);
        let main = main.ok_or_else(|| WasmError("a WASI command needs a `main` that takes no input".to_owned()))?;
        let (mut start, ty) = (Function::new([]), self.type_number(&[], &[])?);
        start.instructions().call(self.numbers[main]).return_().end();
        let number = self.declare("_start", ty);
        self.code.function(&start);
        self.export("_start", ExportKind::Func, number).and(self.export("memory", ExportKind::Memory, 0))
    }

    fn finish(self, is_command: bool) -> Assembled<Vec<u8>> {
        let program = self.program;
        IMPORTS.check(self.imports.len() as usize)?;
        EXPORTS.check(self.exports.len() as usize)?;
        INTERFACE.check(self.interface)?;
        FUNCTIONS.check(self.next_function() as usize)?;
        GLOBALS.check(self.globals.len() as usize)?;

        let mut module = wasm_encoder::Module::new();
        module.section(&self.types).section(&self.imports).section(&self.declarations);
        let entries = &self.numbers[program.entries()];
        // Code may run a function value in a module that makes none.
        let has_table =
            !entries.is_empty() || program.tables.failures.iter().any(|(problem, _)| *problem == Problem::NoFunction);
        if has_table {
            let (minimum, element_type) = (entries.len() as u64, RefType::FUNCREF);
            module.section(TableSection::new().table(TableType {
                element_type,
                table64: false,
                minimum,
                maximum: None,
                shared: false,
            }));
        }
        if program.uses_heap() {
            let minimum = (self.memory.bytes.len() as u64 + u64::from(offset::CAPACITY)) / (1 << 16) + 1;
            let memory = MemoryType { minimum, maximum: None, memory64: false, shared: false, page_size_log2: None };
            module.section(MemorySection::new().memory(memory));
        }
        module.section(&self.globals).section(&self.exports);
        if !entries.is_empty() {
            module.section(ElementSection::new().active(
                None,
                &ConstExpr::i32_const(0),
                Elements::Functions(entries.into()),
            ));
        }
        module.section(&self.code);
        if program.uses_heap() {
            let contents = self.memory.bytes[SHAPES_ADDRESS..].iter().copied();
            module.section(DataSection::new().active(0, &ConstExpr::i32_const(SHAPES_ADDRESS as i32), contents));
        }
        let mut names = NameSection::new();
        names.functions(&self.names);
        module.section(&names);
        let mut custom = |name: &str, text: &str| {
            _ = module.section(&CustomSection { name: name.into(), data: text.as_bytes().into() })
        };
        if program.uses_heap() && !is_command {
            custom("stackwright.shapes", &self.memory.shapes_section);
        }
        if !program.tables.failures.is_empty() && !is_command {
            custom("stackwright.failures", &failures_section(program));
        }
        MODULE_BYTES.check(module.len()).map(|()| module.finish())
    }
}
