//! The functions that a module has besides the program's, which are written as text.

use wasm_encoder::ValType;
use wasmparser::{Parser, Payload};

pub(super) const WASI_MODULE: &str = "wasi_snapshot_preview1";
/// Each import of a WASI command, with how many `i32`s it takes and gives.
pub(super) const WASI_IMPORTS: [(&str, usize, usize); 3] = [("fd_write", 4, 1), ("fd_read", 4, 1), ("proc_exit", 1, 0)];

/// The globals of `heap.wat`, which come first.
pub(super) const HEAP_GLOBALS: u32 = 3;
pub(super) const LIVE: u32 = 1;
/// Where `heap.wat` expects the shapes.
pub(super) const SHAPES_ADDRESS: usize = 512;

pub(super) struct Routine {
    pub name: &'static str,
    pub params: Vec<ValType>,
    pub results: Vec<ValType>,
    pub body: Vec<u8>,
}

/// The heap's functions, and for a command those of WASI, numbered to come just after a module's `imports`.
pub(super) fn routines(imports: usize, is_command: bool) -> Vec<Routine> {
    let texts = [include_str!("heap.wat"), if is_command { include_str!("wasi.wat") } else { "" }];
    let import = |(name, params, results): (&str, usize, usize)| {
        format!(
            r#"(import "" "" (func ${name} (param {}) (result {})))"#,
            "i32 ".repeat(params),
            "i32 ".repeat(results)
        )
    };
    let before =
        if is_command { WASI_IMPORTS.map(import).concat() } else { r#"(import "" "" (func))"#.repeat(imports) };
    let module = wat::parse_str(format!("(module {before} {})", texts.concat())).expect("the text is valid");
    let names = texts
        .into_iter()
        .flat_map(|text| text.split("\n(func $").skip(1))
        .filter_map(|rest| rest.split_whitespace().next());
    read(&module, names).expect("the module is valid")
}

fn read(module: &[u8], mut names: impl Iterator<Item = &'static str>) -> wasmparser::Result<Vec<Routine>> {
    let convert = |types: &[wasmparser::ValType]| {
        Vec::from_iter(types.iter().map(|&ty| if ty == wasmparser::ValType::I32 { ValType::I32 } else { ValType::I64 }))
    };
    let (mut types, mut declared, mut routines) = (Vec::new(), Vec::new(), Vec::new());
    for payload in Parser::new(0).parse_all(module) {
        match payload? {
            Payload::TypeSection(section) => types = section.into_iter_err_on_gc_types().collect::<Result<_, _>>()?,
            Payload::FunctionSection(section) => declared = section.into_iter().collect::<Result<_, _>>()?,
            Payload::CodeSectionEntry(body) => {
                let (ty, name) = (&types[declared[routines.len()] as usize], names.next().expect("each has a name"));
                let (params, results) = (convert(ty.params()), convert(ty.results()));
                routines.push(Routine { name, params, results, body: body.as_bytes().to_vec() });
            }
            _ => {}
        }
    }
    Ok(routines)
}
