//! The `.stack` text form: one instruction to a line.

use std::fmt::{self, Display, Formatter};

use super::{Function, Instr, Module, Signature};
use crate::{Type, Value};

/// Indentation stops growing here, so that text stays linear in the size of the code.
const DEEPEST_INDENT: usize = 20;

/// A stack type, top first, as `[nat, bool]`.
pub(crate) struct StackType<'a>(pub &'a [Type]);

impl Display for StackType<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.0.iter().map(|ty| ty.name()).collect();
        write!(f, "[{}]", names.join(", "))
    }
}

impl Display for Signature {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", StackType(self.inputs()), StackType(self.outputs()))
    }
}

impl Display for Instr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Instr::Push(value @ (Value::Nat(_) | Value::Bool(_))) => write!(f, "push {value}"),
            Instr::Push(value) => write!(f, "{} {value}", value.ty()),
            Instr::Binop(op) => op.fmt(f),
            Instr::Unop(op) => op.fmt(f),
            Instr::Dup => f.write_str("dup"),
            Instr::Drop => f.write_str("drop"),
            Instr::Swap => f.write_str("swap"),
            Instr::Pick(slot) => write!(f, "pick {slot}"),
            Instr::Put(slot) => write!(f, "put {slot}"),
            Instr::Dig(slot) => write!(f, "dig {slot}"),
            Instr::Dug(slot) => write!(f, "dug {slot}"),
            Instr::Load(name) => write!(f, "load {name}"),
            Instr::Store(name) => write!(f, "store {name}"),
            Instr::Dip => f.write_str("dip"),
            Instr::If => f.write_str("if"),
            Instr::Else => f.write_str("else"),
            Instr::While => f.write_str("while"),
            Instr::Do => f.write_str("do"),
            Instr::Repeat => f.write_str("repeat"),
            Instr::End => f.write_str("end"),
            Instr::Get(local) => write!(f, "get x{local}"),
            Instr::Set(local) => write!(f, "set x{local}"),
            Instr::Call(function) => write!(f, "call #{function}"),
            Instr::Block(block) => write!(f, "block b{} {}", block.label(), block.signature()),
            Instr::Break(label) => write!(f, "break b{label}"),
            Instr::Return => f.write_str("return"),
        }
    }
}

/// Code, with its blocks indented and its calls named after `functions`.
pub(crate) struct Code<'a> {
    pub code: &'a [Instr],
    pub functions: &'a [Function],
    pub depth: usize,
}

impl Display for Code<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut depth = self.depth;
        for instr in self.code {
            let outdented = depth.saturating_sub(usize::from(matches!(instr, Instr::Else | Instr::Do | Instr::End)));
            write!(f, "{:1$}", "", 2 * outdented.min(DEEPEST_INDENT))?;
            match instr {
                Instr::Call(index) if *index < self.functions.len() => {
                    writeln!(f, "call {}", self.functions[*index].name())?
                }
                _ => writeln!(f, "{instr}")?,
            }
            depth = if *instr == Instr::End { outdented } else { depth + usize::from(instr.opens_block()) };
        }
        Ok(())
    }
}

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(code) = self.as_lone_program() {
            return Code { code, functions: &[], depth: 0 }.fmt(f);
        }
        for function in self.functions() {
            let Some(code) = function.code() else {
                writeln!(f, "import {} {}", function.name(), function.signature())?;
                continue;
            };
            writeln!(f, "func {} {}", function.name(), function.signature())?;
            for (index, ty) in function.locals().iter().enumerate() {
                writeln!(f, "  local x{index} {ty}")?;
            }
            writeln!(f, "{}end", Code { code, functions: self.functions(), depth: 1 })?;
        }
        Ok(())
    }
}

impl Module {
    /// The code of `main`, if that alone reads back as this module.
    fn as_lone_program(&self) -> Option<&[Instr]> {
        let [main] = self.functions() else { return None };
        let plain =
            main.name().as_str() == Module::MAIN && main.signature().inputs().is_empty() && main.locals().is_empty();
        main.code().filter(|code| plain && !code.iter().any(|instr| matches!(instr, Instr::Call(_) | Instr::Return)))
    }
}
