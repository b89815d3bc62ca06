//! The typed machine as a step relation, so that it can be traced with its stack type at each step.
//!
//! ```
//! use stackwright::lang::typed::Machine;
//! use stackwright::semantics::Trace;
//! use stackwright::{Limits, Store, code};
//!
//! let limits = Limits::default();
//! let module = code::parse("push 7; push 4; less", &limits)?.verify(&[])?;
//! let start = Machine::start(&module, &[], Store::empty())?;
//! let second = Trace::new(&Machine, start, &limits).nth(1).unwrap();
//! assert_eq!(second.config().to_string(), "[less] / [4, 7] : [nat, nat]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::mem::take;

use super::Memory;
use crate::code::Instr;
use crate::engine::reference;
use crate::semantics::{Config, Relation, Steps};
use crate::{Engine, Host, LimitError, Limits, LinkError, Module, RunError, Store, Value};

/// The step relation. A step runs one instruction, and its rule is that instruction's name. No run is ever stuck.
#[derive(Clone, Copy, Debug)]
pub struct Machine;

/// Where a run is in its module. It prints as the rest of the running function.
#[derive(Clone, Debug)]
pub struct Control {
    module: Module,
    /// Its stack and store are kept apart, in a [`Memory`].
    calls: reference::State,
}

impl Machine {
    /// About to run the `main` of `module` on `stack`, top first. The module must import nothing.
    pub fn start(module: &Module, stack: &[Value], store: Store) -> Result<Config<Machine>, LinkError> {
        let inputs: Vec<_> = stack.iter().map(Value::ty).collect();
        let main = module.link(&Host::new(), Engine::Reference, Limits::none())?.export(Module::MAIN, &inputs, None)?;
        let (control, memory) =
            split(module, reference::State::new(module, main, stack.iter().rev().cloned().collect(), store));
        Ok(Config::new(control, memory))
    }
}

fn split(module: &Module, mut state: reference::State) -> (Control, Memory<Value>) {
    let memory = Memory { stack: take(&mut state.stack), store: take(&mut state.store) };
    (Control { module: module.clone(), calls: state }, memory)
}

impl Relation for Machine {
    type Term = Control;
    type State = Memory<Value>;

    fn step(&self, control: &Control, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let Control { module, calls } = control;
        let Some(instr) = calls.next(module) else { return Ok(()) };
        out.focus(control.spell(instr).to_string());
        let (mut state, Memory { stack, store }) = (calls.clone(), out.state().clone());
        (state.stack, state.store) = (stack, store);
        match state.step(module, out.limits()) {
            Ok(()) => {
                let (control, memory) = split(module, state);
                out.effect(instr.name(), control, memory)
            }
            Err(RunError::Limit(limit)) => Err(limit),
            Err(error) => out.stuck(error),
        }
    }

    fn is_value(&self, control: &Control) -> bool {
        control.calls.place().is_none()
    }

    fn result(&self, _: &Control) -> Option<String> {
        None
    }
}

impl Control {
    fn spell(&self, instr: &Instr) -> impl Display {
        fmt::from_fn(move |f| match instr {
            Instr::Call(callee) => write!(f, "call {}", self.module.functions()[*callee].name()),
            _ => instr.fmt(f),
        })
    }
}

impl Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((function, position)) = self.calls.place() else { return f.write_str("[]") };
        let function = &self.module.functions()[function];
        let rest = &function.code().unwrap_or_default()[position..];
        super::classic::write_list(f, rest.iter().map(|instr| self.spell(instr)))?;
        if function.name().as_str() == Module::MAIN { Ok(()) } else { write!(f, " in {}", function.name()) }
    }
}

impl PartialEq for Control {
    fn eq(&self, other: &Control) -> bool {
        let same_module =
            std::ptr::eq(self.module.functions(), other.module.functions()) || self.module == other.module;
        self.calls == other.calls && same_module
    }
}

impl Eq for Control {}

impl Hash for Control {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.calls.hash(hasher);
    }
}
