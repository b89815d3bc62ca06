//! The machines as step relations, on a pair of remaining code and stack.

use super::machine::replace_top;
use super::{Code, Instr, Machine};
use crate::lang::Memory;
use crate::semantics::{Config, Premise, Relation, Sides, Steps};
use crate::{LimitError, Nat, Store};

impl Machine {
    /// About to run `code` on `stack`, top first.
    pub fn start(code: Vec<Instr>, stack: &[Nat], store: Store) -> Config<Machine> {
        Config::new(code.into(), Memory { stack: stack.iter().rev().cloned().collect(), store })
    }

    /// Only SF defines its machine by rules. For the others, a step is named after its instruction.
    fn rule(self, instr: &Instr) -> &'static str {
        match (self, instr) {
            (Machine::Sf, Instr::Push(_)) => "SS_Push",
            (Machine::Sf, Instr::Load(_)) => "SS_Load",
            (Machine::Sf, Instr::Plus) => "SS_Plus",
            (Machine::Sf, Instr::Minus) => "SS_Minus",
            (Machine::Sf, Instr::Times) => "SS_Mult",
            (Machine::Cpdt | Machine::Frap, _) => instr.name(),
        }
    }
}

impl Relation for Machine {
    type Term = Code;
    type State = Memory<Nat>;
    const SIDES: Sides = Sides::Tuple;

    fn step(&self, code: &Code, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let Some((instr, rest)) = code.split() else { return Ok(()) };
        out.focus(instr.clone());
        if let Err(unsupported) = self.admit(instr) {
            return out.stuck(unsupported);
        }
        let (Memory { stack, store }, operands) = (out.state(), instr.operands());
        let too_few = format_args!("it needs two operands, and the stack has {}", stack.len());
        match (self.pushed(instr, stack, store, out.limits())?, self) {
            (Some(result), _) => {
                if let Instr::Load(name) = instr {
                    out.given(|| [Premise::condition(format!("st({name}) = {result}"))]);
                }
                out.update(self.rule(instr), rest, move |memory| replace_top(&mut memory.stack, operands, result))
            }
            (None, Machine::Cpdt) => out.underflow(too_few),
            (None, Machine::Frap) => out.axiom("ignore", rest),
            (None, Machine::Sf) => out.stuck(too_few),
        }
    }

    fn is_value(&self, code: &Code) -> bool {
        code.is_empty()
    }

    fn rule_names(&self) -> Vec<&'static str> {
        let all = [Instr::Push(Nat::ZERO), Instr::Load("x".into()), Instr::Plus, Instr::Minus, Instr::Times];
        let own = all.iter().filter(|instr| self.admit(instr).is_ok()).map(|instr| self.rule(instr));
        own.chain((*self == Machine::Frap).then_some("ignore")).collect()
    }

    fn result(&self, _: &Code) -> Option<String> {
        None
    }
}
