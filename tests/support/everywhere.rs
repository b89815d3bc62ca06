//! Runs a module on every engine, and checks each against the reference interpreter. The fuzzer shares it.

#[path = "everywhere/host.rs"]
mod host;
#[path = "everywhere/native.rs"]
mod native;
#[path = "everywhere/shrink.rs"]
pub mod shrink;
#[cfg(feature = "wasm")]
#[path = "everywhere/wasm.rs"]
pub mod wasm;

use std::fmt;

use stackwright::code::{Function, Instr, Signature};
use stackwright::{Engine, Interrupt, Limit, Limits, Module, Store, Value};

/// A function's name, and its inputs.
pub type Call = (String, Vec<Value>);

/// A module, and what to do with it.
#[derive(Clone)]
pub struct Case {
    pub module: Module,
    pub limits: Limits,
    pub sessions: Vec<Session>,
}

/// Calls of one instance, up to the first that stops.
#[derive(Clone, Debug)]
pub struct Session {
    pub calls: Vec<Call>,
    pub store: Store,
    /// Whether every argument that can be lent is.
    pub lends: bool,
}

/// All that a call can be seen to do.
#[derive(Clone, Debug, PartialEq)]
pub struct Observed {
    /// The stack, with each slice that was lent to be changed under it, and the store.
    pub result: Option<(Vec<Value>, Store)>,
    pub stop: Option<Stop>,
    pub host_calls: Vec<Call>,
}

/// Why a call has no result.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Limit(Limit),
    /// The message, and the line and column.
    Failed(String, Option<(usize, usize)>),
    Host,
}

/// A way to run a module. Code that counts no fuel is other code, and can run whatever is known to end.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Metered(Engine),
    Unmetered(Engine),
    Interruptible(Engine),
    Wasm,
}

pub const BACKENDS: &[Backend] = &[
    Backend::Metered(Engine::Vm),
    Backend::Unmetered(Engine::Vm),
    Backend::Metered(Engine::Jit),
    Backend::Unmetered(Engine::Jit),
    Backend::Interruptible(Engine::Auto),
    Backend::Wasm,
];

/// The function that is added to a module with globals. It gives their values, and sets them to zero.
const TAKE_GLOBALS: &str = "take globals";

pub fn limits() -> Limits {
    let most = [(Limit::Fuel, 300), (Limit::Calls, 12), (Limit::Bits, 400), (Limit::Memory, 1 << 18)];
    most.into_iter().fold(Limits::default(), |limits, (limit, most)| limits.with(limit, most))
}

/// What the reference interpreter does with `main`, having checked that every engine does the same.
pub fn agreed(module: &Module, inputs: &[Value], store: &Store, limits: &Limits) -> Observed {
    let case = Case { module: module.clone(), limits: limits.clone(), sessions: vec![Session::of_main(inputs, store)] };
    case.agreed(BACKENDS, "").swap_remove(0).swap_remove(0)
}

impl Session {
    pub fn of_main(inputs: &[Value], store: &Store) -> Session {
        Session { calls: vec![(Module::MAIN.to_owned(), inputs.to_vec())], store: store.clone(), lends: false }
    }
}

impl Case {
    /// What the reference interpreter does in each session. If a backend differs, this panics with a smaller case.
    pub fn agreed(&self, backends: &[Backend], name: &str) -> Vec<Vec<Observed>> {
        let whole = self.showing_globals();
        let expected = whole.on(Engine::Reference);
        for &backend in backends {
            if let Some(difference) = shrink::caught(|| whole.compare(backend, &expected)) {
                // The shrinking might crash or never end.
                eprintln!("{name}: {backend:?} differs: {difference}");
                let (small, difference) = shrink::shrink(self.clone(), difference, |case| {
                    let whole = case.showing_globals();
                    whole.compare(backend, &whole.on(Engine::Reference))
                });
                panic!("{name}: {backend:?} differs: {difference}\n{small}");
            }
        }
        expected
    }

    /// The same case, with a last call in each session that shows the globals and lets go of what they hold.
    pub fn showing_globals(&self) -> Case {
        let (mut case, globals) = (self.clone(), self.module.globals());
        if !globals.is_empty() {
            let types = Vec::from_iter(globals.iter().map(|global| global.ty()));
            let take = |at: usize| [Instr::GetGlobal(at), Instr::Push(Value::zero(types[at])), Instr::SetGlobal(at)];
            let code = (0..types.len()).rev().flat_map(take).collect();
            let function = Function::new(TAKE_GLOBALS, Signature::new([], types), Vec::new(), code);
            let functions = [self.module.functions(), &[function]].concat();
            case.module = Module::verify_with(globals.to_vec(), functions).unwrap();
            case.sessions.iter_mut().for_each(|session| session.calls.push((TAKE_GLOBALS.to_owned(), Vec::new())));
        }
        case
    }

    /// What one engine does in each session.
    pub fn on(&self, engine: Engine) -> Vec<Vec<Observed>> {
        let runner = native::Runner::new(&self.module, engine, self.limits.clone());
        self.sessions.iter().map(|session| runner.run(session)).collect()
    }

    fn compare(&self, backend: Backend, expected: &[Vec<Observed>]) -> Result<(), String> {
        // Each engine counts memory in its own way, so the others are given much more than the reference needed.
        let limits = self.limits.clone().with(Limit::Memory, self.limits.get(Limit::Memory).saturating_mul(64));
        let (engine, limits) = match backend {
            Backend::Metered(Engine::Jit) | Backend::Unmetered(Engine::Jit) if !Engine::has_jit() => return Ok(()),
            Backend::Metered(engine) => (engine, limits),
            Backend::Unmetered(engine) => (engine, limits.with(Limit::Fuel, Limits::UNLIMITED)),
            Backend::Interruptible(engine) => (engine, limits.with_interrupt(Interrupt::new())),
            #[cfg(feature = "wasm")]
            Backend::Wasm => return wasm::compare(self, expected),
            #[cfg(not(feature = "wasm"))]
            Backend::Wasm => return Ok(()),
        };
        let runner = native::Runner::new(&self.module, engine, limits);
        for (session, expected) in self.sessions.iter().zip(expected) {
            let stopped_by = |limit| expected.last().is_some_and(|last| last.stop == Some(Stop::Limit(limit)));
            if matches!(backend, Backend::Unmetered(_)) && (stopped_by(Limit::Fuel) || stopped_by(Limit::Memory)) {
                continue;
            }
            let found = runner.run(session);
            let compared = expected.len() - usize::from(stopped_by(Limit::Memory));
            for ((call, found), expected) in session.calls.iter().zip(&found).zip(&expected[..compared]) {
                // Stores are equal whichever names they set to 0.
                let names = |observed: &Observed| observed.result.as_ref().map(|(_, store)| store.iter().len());
                if found != expected || names(found) != names(expected) {
                    return Err(difference(call, found, expected));
                }
            }
        }
        Ok(())
    }
}

fn difference((name, inputs): &Call, found: &dyn fmt::Debug, expected: &Observed) -> String {
    format!("`{name}` on {inputs:?}\n   found {found:?}\nexpected {expected:?}")
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limits = [Limit::Fuel, Limit::Calls, Limit::Bits].map(|limit| (limit, self.limits.get(limit)));
        write!(f, "{limits:?}\n{:?}\n{}", self.sessions, self.module)
    }
}
