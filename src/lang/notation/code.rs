//! Lists of instructions.

use std::fmt::{self, Display};

use super::{MOST_NESTED_PARTS, Notation};
use crate::code::{self, Binop};
use crate::lang::classic::{Instr, Machine, write_list};
use crate::{Module, Value};

impl Machine {
    /// `code` as the list that this machine's book would write. Read back, it chooses this machine.
    ///
    /// ```
    /// use stackwright::lang::classic::{Instr, Machine};
    ///
    /// assert_eq!(Machine::Sf.spell(&[Instr::Push(7.into()), Instr::Minus]).to_string(), "[SPush 7; SMinus]");
    /// ```
    pub fn spell(self, code: &[Instr]) -> impl Display {
        fmt::from_fn(move |f| write_list(f, code.iter().map(|instr| self.spell_one(instr))))
    }

    pub(super) fn spell_one(self, instr: &Instr) -> impl Display {
        fmt::from_fn(move |f| match (self, instr) {
            (Machine::Cpdt, Instr::Push(n)) => write!(f, "iConst {n}"),
            (Machine::Cpdt, Instr::Plus) => f.write_str("iBinop Plus"),
            (Machine::Cpdt, Instr::Times) => f.write_str("iBinop Times"),
            (Machine::Cpdt, Instr::Load(_) | Instr::Minus) => instr.fmt(f),
            (Machine::Frap, Instr::Push(n)) => write!(f, "PushConst {n}"),
            (Machine::Frap, Instr::Load(name)) => write!(f, "PushVar {}", Notation::Frap.name(name)),
            (Machine::Frap, Instr::Plus) => f.write_str("Add"),
            (Machine::Frap, Instr::Minus) => f.write_str("Subtract"),
            (Machine::Frap, Instr::Times) => f.write_str("Multiply"),
            (Machine::Sf, Instr::Push(n)) => write!(f, "SPush {n}"),
            (Machine::Sf, Instr::Load(name)) => write!(f, "SLoad {name}"),
            (Machine::Sf, Instr::Plus) => f.write_str("SPlus"),
            (Machine::Sf, Instr::Minus) => f.write_str("SMinus"),
            (Machine::Sf, Instr::Times) => f.write_str("SMult"),
        })
    }
}

impl Notation {
    /// The code of `module` for the book's typed machine. Only CPDT has one, and it has only constants, `plus`,
    /// `times`, `equal` and `less_eq`. For anything else, this is `None`.
    pub fn typed_code(self, module: &Module) -> Option<String> {
        let ([main], Notation::Cpdt) = (module.functions(), self) else { return None };
        let code = main.code().filter(|_| main.name().as_str() == Module::MAIN)?;
        let code: Vec<String> = code.iter().map(typed_instruction).collect::<Option<_>>()?;
        if code.len() as u64 > MOST_NESTED_PARTS {
            return Some(fmt::from_fn(|f| write_list(f, code.iter())).to_string());
        }
        let heads: String = code.iter().map(|instr| format!("TCons ({instr}) (")).collect();
        Some(format!("{heads}TNil _{}", ")".repeat(code.len())))
    }
}

fn typed_instruction(instr: &code::Instr) -> Option<String> {
    let operator = match instr {
        code::Instr::Push(Value::Nat(n)) => return Some(format!("TiNConst _ {n}")),
        code::Instr::Push(Value::Bool(b)) => return Some(format!("TiBConst _ {b}")),
        code::Instr::Binop(Binop::Plus) => "TPlus",
        code::Instr::Binop(Binop::Times) => "TTimes",
        code::Instr::Binop(Binop::Equal) => "(TEq _)",
        code::Instr::Binop(Binop::LessEq) => "TLt",
        _ => return None,
    };
    Some(format!("TiBinop _ {operator}"))
}
