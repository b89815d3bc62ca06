//! The register form as text, with each register named after its slot.

use std::fmt::{self, Display, Formatter};

use super::{Ins, Operation, Proc, Program, Src};
use crate::{Type, Value};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (function, proc) in self.module.functions().iter().zip(&self.procs) {
            writeln!(
                f,
                "{} {} {}",
                if proc.is_import() { "import" } else { "func" },
                function.name(),
                function.signature()
            )?;
            proc.code.iter().try_for_each(|ins| self.print(proc, function.signature().outputs(), ins, f))?;
        }
        Ok(())
    }
}

impl Program {
    fn print(&self, proc: &Proc, outputs: &[Type], ins: &Ins, f: &mut Formatter<'_>) -> fmt::Result {
        let reg = |reg: &u32| format!("r{}", proc.slot(*reg));
        let src = |src: &Src, ty: Type| match src {
            Src::Reg(r) => reg(r),
            Src::Word(word) => Value::from_word(ty, *word).to_string(),
        };
        let list = |srcs: &[Src], types: &[Type]| {
            srcs.iter().zip(types).map(|(s, ty)| src(s, *ty)).collect::<Vec<_>>().join(", ")
        };
        let operation = |Operation { op, ty, a, b }: &Operation| format!("{op}.{ty} {}, {}", src(a, *ty), src(b, *ty));
        let line = match ins {
            Ins::Nop | Ins::LoopEnd(_) => return Ok(()),
            Ins::Label(label) | Ins::Loop(label) => return writeln!(f, "L{label}:"),
            Ins::Copy { dst, src: value } => format!("{} = {}", reg(dst), src(value, proc.ty(*dst))),
            Ins::Big { dst, value } => format!("{} = {value}", reg(dst)),
            Ins::Unary { dst, op, ty, a } => format!("{} = {op}.{ty} {}", reg(dst), src(a, *ty)),
            Ins::Binary { dst, of } => format!("{} = {}", reg(dst), operation(of)),
            Ins::Load { dst, variable } => format!("{} = load {}", reg(dst), self.variables[*variable as usize]),
            Ins::Store { variable, src: value } => {
                format!("store {}, {}", self.variables[*variable as usize], src(value, Type::Nat))
            }
            Ins::Call(call) => {
                let callee = &self.module.functions()[call.callee];
                let results = call.results.iter().map(reg).collect::<Vec<_>>().join(", ");
                let assigned = if results.is_empty() { results } else { results + " = " };
                format!("{assigned}call {} {}", callee.name(), list(&call.args, callee.signature().inputs()))
            }
            Ins::Return(values) => format!("return {}", list(values, outputs)),
            Ins::Tick => "tick".to_owned(),
            Ins::Jump(target) => format!("jump L{target}"),
            Ins::Branch { test, when, target } => {
                format!("jump L{target} {} {}", if *when { "if" } else { "unless" }, operation(test))
            }
            Ins::CountDown { counter, target } => format!("jump L{target} while counting down {}", reg(counter)),
        };
        writeln!(f, "  {}", line.trim_end())
    }
}
