//! Sessions in wasmi, by an embedder that knows only the documented layout.

#[path = "lanes.rs"]
mod lanes;

use lanes::Heap;
use serde_json::Value as Json;
use stackwright::code::{Function, Instr};
use stackwright::{Engine, Limit, Module, Store, Value};
use wasmi::{Caller, Extern, FuncType, TrapCode, Val};

use super::host::Log;
use super::{Call, Case, Observed, Stop, TAKE_GLOBALS, difference};

/// Enough for any test, and an end to code that has none.
const FUEL: u64 = 200_000_000;

#[derive(Debug)]
pub enum Run {
    /// With a result, a failure or an error of the host.
    Ended(Observed),
    Trapped,
    /// A natural does not fit 64 bits, a function value would have to be passed in, or a result is vast.
    TooBig,
}

pub(super) fn compare(case: &Case, expected: &[Vec<Observed>]) -> Result<(), String> {
    let Some(compiled) = Compiled::new(&case.module) else { return Ok(()) };
    let mut spare = None;
    for (index, session) in case.sessions.iter().enumerate().filter(|(_, session)| !session.lends) {
        let (mut instance, mut store) = (spare.take().unwrap_or_else(|| compiled.instantiate()), &session.store);
        let mut succeeded = 0;
        for (call, expected) in session.calls.iter().zip(&expected[index]) {
            if matches!(expected.stop, Some(Stop::Limit(_))) {
                break;
            }
            match instance.call(&call.0, &call.1, store) {
                Run::Ended(found) if printed(&found) == printed(expected) => {}
                Run::Trapped if may_trap(case, index, succeeded, &instance.log.take(), expected) => break,
                Run::TooBig => break,
                found => return Err(difference(call, &found, expected)),
            }
            let Some((_, after)) = &expected.result else { break };
            (store, succeeded) = (after, succeeded + 1);
            let live = instance.global("heap.live").map_or(0, |live| live.i32().unwrap());
            if live != 0 && (call.0 == TAKE_GLOBALS || case.module.globals().is_empty()) {
                return Err(format!("{live} objects are live after `{}`", call.0));
            }
        }
        spare = (succeeded == session.calls.len()).then_some(instance);
    }
    Ok(())
}

/// Function values are opaque here, so values are compared as they print.
fn printed(observed: &Observed) -> (String, Option<&Store>) {
    let (stack, store) = observed.result.as_ref().map(|(stack, store)| (stack, store)).unzip();
    (format!("{stack:?} {:?} {:?}", observed.stop, observed.host_calls), store)
}

/// WebAssembly may trap only once some natural outgrows a word, and must have made the host calls before that.
fn may_trap(case: &Case, session: usize, call: usize, made: &[Call], expected: &Observed) -> bool {
    let (limits, sessions) = (case.limits.clone().with(Limit::Bits, 64), vec![case.sessions[session].clone()]);
    let narrow = Case { module: case.module.clone(), limits, sessions }.on(Engine::Reference).swap_remove(0);
    let last = narrow.last().unwrap();
    let is_prefix = expected.host_calls.get(..made.len()).is_some_and(|it| format!("{it:?}") == format!("{made:?}"));
    let is_late_enough = narrow.len() <= call || (narrow.len() == call + 1 && last.host_calls.len() <= made.len());
    last.stop == Some(Stop::Limit(Limit::Bits)) && is_prefix && is_late_enough
}

/// Validates the module with wasmparser, and runs its `main` in wasmi.
#[allow(dead_code, reason = "only some tests look at WebAssembly alone")]
pub fn run(module: &Module, inputs: &[Value], store: &Store) -> Run {
    Compiled::new(module).map_or(Run::TooBig, |compiled| compiled.instantiate().call(Module::MAIN, inputs, store))
}

struct Compiled<'a> {
    module: &'a Module,
    code: wasmi::Module,
    shapes: Vec<Json>,
    failures: Vec<Json>,
}

fn is_big(value: &Value) -> bool {
    match value {
        Value::Nat(n) => n.to_u64().is_none(),
        Value::Array(array) => array.items().iter().any(is_big),
        Value::Data(variant) => variant.fields().iter().any(is_big),
        _ => false,
    }
}

impl<'a> Compiled<'a> {
    /// `None` if a constant does not fit.
    fn new(module: &'a Module) -> Option<Compiled<'a>> {
        let mut code = module.functions().iter().filter_map(Function::code).flatten();
        let bytes = match module.to_wasm() {
            Ok(bytes) => bytes,
            Err(_) if code.any(|instr| matches!(instr, Instr::Push(value) if is_big(value))) => return None,
            Err(error) => panic!("{error}"),
        };
        wasmparser::validate(&bytes).unwrap_or_else(|error| panic!("{error}"));
        let section = |name: &str| {
            let found = wasmparser::Parser::new(0).parse_all(&bytes).find_map(|payload| match payload.unwrap() {
                wasmparser::Payload::CustomSection(section) if section.name() == name => Some(section.data()),
                _ => None,
            });
            found.map_or(Vec::new(), |json| serde_json::from_slice(json).unwrap())
        };
        let mut config = wasmi::Config::default();
        config.consume_fuel(true).set_max_recursion_depth(20_000).set_max_stack_height(1 << 26);
        let code = wasmi::Module::new(&wasmi::Engine::new(&config), &bytes).unwrap();
        Some(Compiled {
            module,
            code,
            shapes: section("stackwright.shapes"),
            failures: section("stackwright.failures"),
        })
    }

    fn instantiate(&self) -> Instance<'_> {
        let (engine, log) = (self.code.engine(), Log::default());
        let (mut linker, mut state) = (wasmi::Linker::new(engine), wasmi::Store::new(engine, self.shapes.clone()));
        for import in self.module.functions().iter().filter(|function| function.code().is_none()) {
            let ty = [import.signature().inputs(), import.signature().outputs()].map(lanes::value_types);
            let (log, function, [inputs, outputs]) = (log.clone(), import.clone(), ty);
            let closure = move |mut caller: Caller<'_, Vec<Json>>, args: &[Val], results: &mut [Val]| {
                let exports = lanes::EXPORTS.map(|name| caller.get_export(name));
                let (mut heap, too_big) = (Heap::new(&mut caller, exports), || wasmi::Error::new("too big"));
                let inputs = heap.read(function.signature().inputs(), args).ok_or_else(too_big)?;
                let outputs = log.answer(&function, &inputs).ok_or_else(|| wasmi::Error::new("refused"))?;
                heap.write(&outputs).map(|outputs| results.clone_from_slice(&outputs)).ok_or_else(too_big)
            };
            let module = import.import_module().map_or(Function::HOST, |module| module.as_str());
            linker.func_new(module, import.name().as_str(), FuncType::new(inputs, outputs), closure).unwrap();
        }
        state.set_fuel(FUEL).unwrap();
        let exports = linker.instantiate_and_start(&mut state, &self.code).unwrap();
        Instance { compiled: self, exports, state, log }
    }
}

struct Instance<'a> {
    compiled: &'a Compiled<'a>,
    exports: wasmi::Instance,
    state: wasmi::Store<Vec<Json>>,
    log: Log,
}

impl Instance<'_> {
    fn global(&self, name: &str) -> Option<Val> {
        self.exports.get_global(&self.state, name).map(|global| global.get(&self.state))
    }

    fn heap(&mut self) -> Heap<'_> {
        let exports: [Option<Extern>; 3] = lanes::EXPORTS.map(|name| self.exports.get_export(&self.state, name));
        Heap::new(&mut self.state, exports)
    }

    fn call(&mut self, name: &str, inputs: &[Value], store: &Store) -> Run {
        self.try_call(name, inputs, store).unwrap_or(Run::TooBig)
    }

    fn try_call(&mut self, name: &str, inputs: &[Value], store: &Store) -> Option<Run> {
        self.state.set_fuel(FUEL).unwrap();
        let variable =
            |export: wasmi::Export<'_>| Some((export.name().strip_prefix("var.")?.to_owned(), export.into_global()?));
        let variables: Vec<_> = self.exports.exports(&self.state).filter_map(variable).collect();
        for (name, global) in &variables {
            global.set(&mut self.state, Val::I64(store.read(name).to_u64()?.cast_signed())).unwrap();
        }
        let outputs = self.compiled.module.function(name).unwrap().signature().outputs();
        let (args, mut results) = (self.heap().write(inputs)?, vec![Val::I32(0); lanes::value_types(outputs).len()]);
        let called = self.exports.get_func(&self.state, name).unwrap().call(&mut self.state, &args, &mut results);
        let (result, stop) = match called.map_err(|error| (error.as_trap_code(), error.to_string())) {
            Ok(()) => {
                let (stack, mut store) = (self.heap().read(outputs, &results)?, store.clone());
                self.heap().release(outputs, &results);
                for (name, global) in variables {
                    store.set(name, global.get(&self.state).i64().unwrap().cast_unsigned());
                }
                (Some((stack, store)), None)
            }
            Err((Some(TrapCode::UnreachableCodeReached), _)) => match self.failure() {
                None => return Some(Run::Trapped),
                failure => (None, failure),
            },
            Err((_, error)) if error == "refused" => (None, Some(Stop::Host)),
            Err((_, error)) if error == "too big" => return None,
            Err((_, error)) => panic!("{error}"),
        };
        Some(Run::Ended(Observed { result, stop, host_calls: self.log.take() }))
    }

    fn failure(&self) -> Option<Stop> {
        let number = usize::try_from(self.global("failure.number")?.i32().unwrap()).unwrap();
        let failure = &self.compiled.failures[number.checked_sub(1)?];
        let mut message = failure["message"].as_str().unwrap().to_owned();
        for name in ["a", "b"].into_iter().filter(|_| failure["operands"] == true) {
            let operand = self.global(&format!("failure.{name}")).unwrap().i64().unwrap();
            message = message.replace(&format!("{{{name}}}"), &operand.to_string());
        }
        let number = |key: &str| failure[key].as_u64().map(|number| number as usize);
        Some(Stop::Failed(message, number("line").zip(number("column"))))
    }
}
