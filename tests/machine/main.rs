//! Control, data and functions on the typed machine. Each expected value is written out, and holds on every engine.

#[path = "../support/everywhere.rs"]
mod everywhere;

mod bad_text;
mod embedding;
mod instructions;
mod jumps;
mod scale;
mod shortcuts;

use everywhere::{Observed, Stop};
use stackwright::code;
use stackwright::{CallError, Engine, Host, Limit, Limits, Linked, Module, RunError, Store, Value};

const ENGINES: [Engine; 4] = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto];

const LIST: &str = "type list = nil [] | cons [i64, list]";

#[track_caller]
fn module(text: &str) -> Module {
    match code::parse(text, &Limits::default()).map(|listing| listing.verify(&[])) {
        Ok(Ok(module)) => module,
        Ok(Err(error)) => panic!("{error}"),
        Err(error) => panic!("{error}"),
    }
}

/// The module on each engine.
#[track_caller]
fn linked(text: &str, host: &Host, limits: &Limits) -> [(Engine, Linked); 4] {
    let module = module(text);
    ENGINES.map(|engine| (engine, module.link(host, engine, limits.clone()).unwrap()))
}

/// What every engine and WebAssembly do.
#[track_caller]
fn observed(text: &str, limits: &Limits) -> Observed {
    everywhere::agreed(&module(text), &[], &Store::empty(), limits)
}

fn printed(stack: &[Value]) -> String {
    stack.iter().map(Value::to_string).collect::<Vec<_>>().join(" ")
}

/// The stack is top first.
#[track_caller]
fn gives(text: &str, stack: &str) {
    let observed = observed(text, &Limits::default());
    assert_eq!(observed.result.map(|(stack, _)| printed(&stack)).ok_or(observed.stop), Ok(stack.to_owned()), "{text}");
}

#[track_caller]
fn fails(text: &str, message: &str) {
    let stop = observed(text, &Limits::default()).stop;
    assert!(matches!(&stop, Some(Stop::Failed(found, Some(_))) if found == message), "{text}: {stop:?}");
}

fn limit_of(outcome: Result<Vec<Value>, CallError>) -> Option<Limit> {
    if let Err(CallError::Run(RunError::Limit(error))) = outcome { error.limit() } else { None }
}
