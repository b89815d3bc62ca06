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

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::mem::take;
use std::sync::{Arc, OnceLock};

use super::Memory;
use crate::code::{Instr, Signature};
use crate::engine::reference;
use crate::semantics::{Config, Premise, Relation, Sides, Steps};
use crate::syntax::excerpt;
use crate::{Engine, Host, LimitError, Limits, LinkError, Module, RunError, Store, Value};

/// The step relation. A step runs one instruction, and its rule is that instruction's name. A run is stuck only where it fails.
#[derive(Clone, Copy, Debug)]
pub struct Machine;

/// Where a run is in its module. It prints as the rest of the running function.
#[derive(Clone, Debug)]
pub struct Control {
    module: Module,
    types: Arc<Types>,
    /// Its stack and store are kept apart, in a [`Memory`].
    calls: reference::State,
}

/// The type of each instruction, by its place. They are worked out when a derivation first shows one.
type Types = OnceLock<HashMap<(usize, usize), Signature>>;

impl Machine {
    /// About to run the `main` of `module` on `stack`, top first. The module must import nothing.
    pub fn start(module: &Module, stack: &[Value], store: Store) -> Result<Config<Machine>, LinkError> {
        let (control, memory) = split(module, Arc::default(), Machine::enter(module, Module::MAIN, stack, store)?);
        Ok(Config::new(control, memory))
    }

    /// About to run the exported `function`.
    pub(crate) fn enter(
        module: &Module,
        function: &str,
        stack: &[Value],
        store: Store,
    ) -> Result<reference::State, LinkError> {
        let inputs: Vec<_> = stack.iter().map(Value::ty).collect();
        let index = module.link(&Host::new(), Engine::Reference, Limits::none())?.export(function, &inputs, None)?;
        Ok(reference::State::new(module, index, stack.iter().rev().cloned().collect(), store))
    }
}

fn split(module: &Module, types: Arc<Types>, mut state: reference::State) -> (Control, Memory<Value>) {
    let memory = Memory { stack: take(&mut state.stack), store: take(&mut state.store) };
    (Control { module: module.clone(), types, calls: state }, memory)
}

impl Relation for Machine {
    type Term = Control;
    type State = Memory<Value>;
    const SIDES: Sides = Sides::Tuple;

    fn step(&self, control: &Control, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let Control { module, types, calls } = control;
        let Some(instr) = calls.next(module) else { return Ok(()) };
        out.focus(control.spell(instr).to_string());
        let (mut state, Memory { stack, store }) = (calls.clone(), out.state().clone());
        (state.stack, state.store) = (stack, store);
        match state.step(module, out.limits()) {
            Ok(()) => {
                let (next, memory) = split(module, Arc::clone(types), state);
                let limits = out.limits();
                out.given(|| control.typing(instr, limits)).effect(instr.name(), next, memory)
            }
            Err(RunError::Limit(limit)) => Err(limit),
            Err(error) => out.fail(error),
        }
    }

    fn is_value(&self, control: &Control) -> bool {
        control.calls.place().is_none()
    }

    fn result(&self, _: &Control) -> Option<String> {
        None
    }
}

/// An instruction's type as CPDT writes it, such as `nat :: nat :: s → nat :: s`.
pub(crate) struct InstrType<'s>(pub &'s Signature);

impl Display for InstrType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        [(self.0.inputs(), "s → "), (self.0.outputs(), "s")].into_iter().try_for_each(|(types, rest)| {
            types.iter().try_for_each(|ty| write!(f, "{} :: ", excerpt(ty))).and_then(|()| f.write_str(rest))
        })
    }
}

impl Control {
    /// The type of `instr`, which is next, unless it only marks the end of an arm or a block.
    fn typing(&self, instr: &Instr, limits: &Limits) -> Option<Premise> {
        let types = self.types.get_or_init(|| {
            let lines = self.module.lines(limits).unwrap_or_default();
            lines.iter().filter_map(|line| line.place().zip(line.effect().cloned())).collect()
        });
        let ty = InstrType(types.get(&self.calls.place()?)?);
        Some(Premise::condition(format!("{} : {ty}", excerpt(self.spell(instr)))))
    }

    fn spell(&self, instr: &Instr) -> impl Display {
        fmt::from_fn(move |f| match instr {
            Instr::Call(callee) | Instr::TailCall(callee) | Instr::Ref(callee) => {
                write!(f, "{} {}", instr.name(), self.module.functions()[*callee].name())
            }
            Instr::GetGlobal(global) | Instr::SetGlobal(global) => {
                write!(f, "{} {}", instr.name(), self.module.globals()[*global].name())
            }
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
