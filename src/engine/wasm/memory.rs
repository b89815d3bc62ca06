//! What a module's memory starts with, and the custom sections that tell an embedder about it and about failures.

use std::fmt::Write;

use super::support::SHAPES_ADDRESS;
use super::{MODULE_BYTES, WasmError};
use crate::engine::failure::Problem;
use crate::engine::heap::Image;
use crate::engine::ir::{Kind, Program};
use crate::engine::shapes::{Role, Shapes};
use crate::{Position, Type};

pub(super) struct Memory {
    /// From address 0.
    pub bytes: Vec<u8>,
    /// The address of each constant.
    pub constants: Vec<u64>,
    /// What each lane of the globals starts as.
    pub globals: Vec<u64>,
    pub shapes_section: String,
}

impl Memory {
    pub fn new(program: &Program) -> Result<Memory, WasmError> {
        let image = Image::new(program).map_err(|limit| WasmError(limit.to_string()))?;
        let mut bytes = shape_table(image.shapes());
        let mut constants = image.write(&mut bytes).map_err(|natural| WasmError::too_big(&natural))?;
        MODULE_BYTES.check(bytes.len())?;
        let globals = constants.split_off(program.tables.constants.len());
        Ok(Memory { bytes, constants, globals, shapes_section: shapes_section(image.shapes()) })
    }

    /// Adds the text that `wasi.wat` prints for a failure, and gives its address.
    pub fn add_failure(&mut self, (problem, position): &(Problem, Option<Position>)) -> u32 {
        let (address, place) = (self.bytes.len() as u32, position.map(|it| format!("{it}: ")).unwrap_or_default());
        let mark = |byte| match byte {
            1 | 2 if problem.has_operands() => 0u8.wrapping_sub(byte),
            _ => byte,
        };
        self.bytes
            .extend(format!("failed: {place}{}\n", problem.describe('\x01', '\x02')).bytes().map(mark).chain([253]));
        address
    }
}

/// Memory up to the end of the table that `heap.wat` describes.
fn shape_table(shapes: &Shapes) -> Vec<u8> {
    let (mut table, mut kinds) = (vec![0; SHAPES_ADDRESS], Vec::new());
    for shape in &shapes.all {
        let (has_references, has_floats) = (!shape.references.is_empty(), shape.kinds.contains(&Kind::Float));
        let flags = u32::from_le_bytes(
            [shape.is_sequence(), has_references, !has_references && !has_floats, false].map(u8::from),
        );
        let address = SHAPES_ADDRESS + 16 * shapes.all.len() + kinds.len();
        table.extend(
            [shape.stride as u32, flags, shape.kinds.len() as u32, address as u32]
                .into_iter()
                .flat_map(u32::to_le_bytes),
        );
        kinds.extend(shape.kinds.iter().map(|kind| u8::from(kind.is_reference()) + 2 * u8::from(*kind == Kind::Float)));
    }
    [table, kinds].concat()
}

fn json_string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\0'..' ' => _ = write!(quoted, "\\u{:04x}", c as u32),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

fn json_array(objects: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(objects.map(|fields| format!("{{{fields}}}"))).join(","))
}

fn shapes_section(shapes: &Shapes) -> String {
    /// Every level of a nested type has a shape, so whole names would take quadratic space.
    const LONGEST: usize = 1_000;
    let name = |ty: Type| json_string(&crate::syntax::cut_short(ty, LONGEST));
    json_array(shapes.all.iter().map(|shape| match shape.role {
        Role::Sequence(ty) => format!(r#""type":{}"#, name(ty)),
        Role::Cell(made) => {
            format!(r#""type":{},"constructor":{}"#, name(made.owner().into()), json_string(made.name().as_str()))
        }
        Role::Function(_) | Role::Bound(_) => r#""type":"fn""#.to_owned(),
    }))
}

pub(super) fn failures_section(program: &Program) -> String {
    json_array(program.tables.failures.iter().map(|(problem, position)| {
        let place = position.map(|it| format!(r#","line":{},"column":{}"#, it.line(), it.column())).unwrap_or_default();
        format!(
            r#""message":{},"operands":{}{place}"#,
            json_string(&problem.describe("{a}", "{b}")),
            problem.has_operands()
        )
    }))
}
