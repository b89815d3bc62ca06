//! The machines as step relations, on a pair of remaining code and stack.

use super::machine::replace_top;
use super::{Code, Instr, Machine};
use crate::semantics::{Config, Relation, State, Steps, View};
use crate::{LimitError, Nat, Store};

/// A machine's stack, and the store that it reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    /// Top last.
    stack: Vec<Nat>,
    store: Store,
}

impl Memory {
    /// The stack, top first.
    pub fn stack(&self) -> impl Iterator<Item = &Nat> {
        self.stack.iter().rev()
    }

    /// The store.
    pub fn store(&self) -> &Store {
        &self.store
    }
}

impl State for Memory {
    fn view(&self) -> View {
        self.store.view().with_stack(self.stack())
    }

    fn size(&self) -> u64 {
        self.store.size()
    }
}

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
    type State = Memory;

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

    fn result(&self, _: &Code) -> Option<String> {
        None
    }
}
