//! The register form as text, with each register named after its slot.

use std::fmt::{self, Display, Formatter};

use super::{Call, Callee, Ins, Kind, Operation, Origin, Place, Proc, Program, Reg, Src};
use crate::engine::shapes::{Role, ShapeId};
use crate::syntax::excerpt;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, proc) in self.procs.iter().enumerate() {
            let (name, signature) = (self.name(index), self.module.functions()[proc.origin.function].signature());
            match proc.origin.bound {
                None => writeln!(f, "{} {name} {signature}", if proc.is_import() { "import" } else { "func" })?,
                Some(_) => writeln!(f, "entry {name}")?,
            }
            for ins in &proc.code {
                match ins {
                    Ins::LoopEnd(_) => {}
                    Ins::Label(label) | Ins::Loop(label) => writeln!(f, "L{label}:")?,
                    _ => writeln!(f, "  {}", Printer { program: self, proc }.line(ins).trim_end())?,
                }
            }
        }
        Ok(())
    }
}

impl Program {
    /// A function's name, or for an entry, that and how many inputs are bound.
    pub fn name(&self, proc: usize) -> String {
        let Origin { function, bound } = self.procs[proc].origin;
        let name = self.module.functions()[function].name();
        bound.map_or_else(|| name.to_string(), |bound| format!("{name}/{bound}"))
    }
}

struct Printer<'a> {
    program: &'a Program,
    proc: &'a Proc,
}

fn list(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

impl Printer<'_> {
    /// A reference that has no share in the count is marked `&`.
    fn reg(&self, reg: Reg) -> String {
        let mark = if matches!(self.proc.kind(reg), Kind::Lent | Kind::Peek) { "&" } else { "" };
        format!("{mark}r{}", self.proc.slot(reg))
    }

    fn src(&self, src: Src, kind: Kind) -> String {
        match src {
            Src::Reg(reg) => self.reg(reg),
            Src::Word(word) => kind.value(word.into()).to_string(),
        }
    }

    fn srcs(&self, srcs: &[Src], kinds: &[Kind]) -> String {
        list(srcs.iter().zip(kinds).map(|(src, kind)| self.src(*src, *kind)))
    }

    fn operator(&self, op: impl Display, kind: Kind, operands: &[Src]) -> String {
        format!("{op}.{} {}", kind.value(0.into()).ty(), self.srcs(operands, &[kind; 2]))
    }

    fn operation(&self, Operation { op, ty, a, b }: Operation) -> String {
        self.operator(op, ty, &[a, b])
    }

    fn variable(&self, variable: u32) -> String {
        let tables = &self.program.tables;
        let name = (variable as usize).checked_sub(tables.global_lanes.len()).map(|index| &tables.store[index]);
        name.map_or_else(|| format!("global {variable}"), ToString::to_string)
    }

    fn place(&self, Place { object, index, stride, offset, format }: Place) -> String {
        let index = index.map(|index| format!("{stride} * {} + ", self.reg(index))).unwrap_or_default();
        format!("{}.{}[{index}{offset}]", self.reg(object), format.name())
    }

    fn shape(&self, shape: ShapeId) -> String {
        match self.program.tables.shapes.all[shape as usize].role {
            Role::Cell(constructor) => constructor.name().to_string(),
            Role::Sequence(_) | Role::Function(_) | Role::Bound(_) => "closure".to_owned(),
        }
    }

    fn call(&self, Call { callee, args, params, .. }: &Call) -> String {
        match *callee {
            Callee::Proc(proc) => format!("{} {}", self.program.name(proc), self.srcs(args, params)),
            Callee::Entry(entry) => format!("entry[{}] {}", self.reg(entry), self.srcs(args, params)),
        }
    }

    fn line(&self, ins: &Ins) -> String {
        let tables = &self.program.tables;
        let action = match *ins {
            Ins::Nop | Ins::Label(_) | Ins::Loop(_) | Ins::LoopEnd(_) => String::new(),
            Ins::Copy { dst, src } => self.src(src, self.proc.kind(dst)),
            Ins::Big { ref value, .. } => value.to_string(),
            Ins::Unary { op, ty, a, .. } => self.operator(op, ty, &[a]),
            Ins::Binary { of, .. } => self.operation(of),
            Ins::Checked { op, a, b, .. } => self.operator(op.row().0, Kind::Int, &[a, b]),
            Ins::Load { variable, .. } => format!("load {}", self.variable(variable)),
            Ins::Take { variable, .. } => format!("take {}", self.variable(variable)),
            Ins::Store { variable, src } => {
                format!("store {}, {}", self.variable(variable), self.src(src, tables.variable_kind(variable)))
            }
            Ins::Share { src, .. } => format!("share {}", self.reg(src)),
            Ins::Release(reg) => format!("release {}", self.reg(reg)),
            Ins::Constant { index, .. } => format!("constant {}", excerpt(&tables.constants[index as usize])),
            Ins::Make { shape, ref lanes, .. } => {
                format!("make {} {}", self.shape(shape), self.srcs(lanes, &tables.shapes.all[shape as usize].kinds))
            }
            Ins::Unpack(ref unpack) => format!("unpack {} {}", self.shape(unpack.shape), self.reg(unpack.object)),
            Ins::Read { place, .. } => self.place(place),
            Ins::Write { place, kind, src, .. } => format!("{} = {}", self.place(place), self.src(src, kind)),
            Ins::Apply { routine, object, b, c, .. } => {
                let (name, operands, _) = routine.row();
                format!("{name} {}", self.srcs(&[Src::Reg(object), b, c], &[&[Kind::Owned], operands].concat()))
            }
            Ins::Bound { index, within, .. } => {
                format!("check {} within {}", self.reg(index), self.src(within, Kind::Int))
            }
            Ins::Call(ref call) => format!("call {}", self.call(call)),
            Ins::TailCall(ref call) => format!("tail_call {}", self.call(call)),
            Ins::Return(ref values) => format!("return {}", self.srcs(values, &self.proc.results)),
            Ins::Fail(failure) => format!("fail {:?}", excerpt(tables.failures[failure as usize].0.describe("", ""))),
            Ins::Tick => "tick".to_owned(),
            Ins::Probe => "probe".to_owned(),
            Ins::Jump(target) => format!("jump L{target}"),
            Ins::Branch { test, when, target } => {
                format!("jump L{target} {} {}", if when { "if" } else { "unless" }, self.operation(test))
            }
            Ins::CountDown { counter, target } => {
                return format!("jump L{target} while counting down {}", self.reg(counter));
            }
            Ins::Table { index, low, ref targets } => {
                format!("jump by {} from {low} to {}", self.reg(index), list(targets.iter().map(|it| format!("L{it}"))))
            }
        };
        let results = list(ins.writes().iter().map(|&reg| self.reg(reg)));
        if results.is_empty() { action } else { format!("{results} = {action}") }
    }
}
