//! Runs a module on every engine, and checks each against the reference interpreter. The fuzzer shares it.

use std::sync::{Arc, Mutex};

use stackwright::code::Signature;
use stackwright::{CallError, Engine, Host, Limit, Limits, Module, Nat, RunError, Store, Type, Value};

/// All that a run can be seen to do.
#[derive(Clone, Debug, PartialEq)]
pub struct Observed {
    /// The stack and the store, or `None` if it reached a limit.
    pub result: Option<(Vec<Value>, Store)>,
    /// The inputs of each host call.
    pub host_calls: Vec<Vec<Value>>,
}

type Log = Arc<Mutex<Vec<Vec<Value>>>>;

pub fn limits() -> Limits {
    Limits::default().with(Limit::Fuel, 300).with(Limit::Calls, 12).with(Limit::Bits, 400)
}

/// What every import does: gives back the last input of each type that it must, a natural doubled.
fn answer(log: &Log, signature: &Signature, inputs: &[Value]) -> Vec<Value> {
    log.lock().unwrap().push(inputs.to_vec());
    let output = |ty: &Type| match (inputs.iter().rfind(|input| input.ty() == *ty), ty) {
        (Some(Value::Nat(n)), _) => Value::Nat(n + n),
        (Some(input), _) => input.clone(),
        (None, Type::Nat) => Value::Nat(Nat::from(3)),
        (None, Type::Bool) => Value::Bool(true),
        (None, Type::I64) => Value::I64(-5),
        (None, _) => Value::F64(0.5),
    };
    signature.outputs().iter().map(output).collect()
}

fn on(engine: Engine, module: &Module, inputs: &[Value], store: &Store, limits: &Limits) -> Observed {
    let log = Log::default();
    let host =
        module.functions().iter().filter(|function| function.code().is_none()).fold(Host::new(), |host, import| {
            let (log, signature) = (log.clone(), import.signature().clone());
            host.untyped_function(import.name(), signature.clone(), move |inputs| Ok(answer(&log, &signature, inputs)))
        });
    let mut after = store.clone();
    let result = match module.link(&host, engine, limits.clone()).unwrap().call(Module::MAIN, inputs, &mut after) {
        Ok(stack) => Some((stack, after)),
        Err(CallError::Run(RunError::Limit(_))) => {
            assert_eq!(after, *store, "a failed run leaves the store alone");
            None
        }
        Err(error) => panic!("{error}"),
    };
    Observed { result, host_calls: log.lock().unwrap().clone() }
}

/// What the reference interpreter does with `main`, having checked that every engine does the same.
pub fn agreed(module: &Module, inputs: &[Value], store: &Store, limits: &Limits) -> Observed {
    let expected = on(Engine::Reference, module, inputs, store, limits);
    let context = |engine: &str| format!("{engine} on {inputs:?} and {store}:\n{module}\n{}", module.bytecode());
    let names = |observed: &Observed| observed.result.as_ref().map(|(_, store)| store.to_string());
    // Code that counts no fuel is other code, and can run whatever is known to end.
    let unmetered = expected.result.is_some().then(|| limits.clone().with(Limit::Fuel, Limits::UNLIMITED));
    for engine in [Engine::Vm, Engine::Jit] {
        for limits in [limits].into_iter().chain(&unmetered) {
            let found = on(engine, module, inputs, store, limits);
            assert!(
                found == expected && names(&found) == names(&expected),
                "{found:?}\n{expected:?}\n{}",
                context(&format!("{engine:?}"))
            );
        }
    }
    #[cfg(feature = "wasm")]
    if expected.result.is_some() {
        // WebAssembly must trap exactly when some natural outgrows a word.
        let outgrows =
            || on(Engine::Reference, module, inputs, store, &limits.clone().with(Limit::Bits, 64)).result.is_none();
        match wasm::run(module, inputs, store) {
            wasm::Run::Ended(found) => {
                assert!(found == expected, "{found:?}\n{expected:?}\n{}", context("WebAssembly"))
            }
            wasm::Run::Trapped => assert!(outgrows(), "a needless trap in {}", context("WebAssembly")),
            wasm::Run::TooBig => {}
        }
    }
    expected
}

#[cfg(feature = "wasm")]
pub mod wasm {
    use stackwright::code::Instr;
    use wasmi::{FuncType, Val, ValType};

    use super::{Log, Module, Observed, Store, Type, Value, answer};

    pub enum Run {
        Ended(Observed),
        Trapped,
        /// A constant, an input or a host's answer does not fit 64 bits.
        TooBig,
    }

    fn to_wasm(value: &Value) -> Option<Val> {
        Some(match value {
            Value::Nat(n) => Val::I64(n.to_u64()?.cast_signed()),
            Value::Bool(b) => Val::I32(i32::from(*b) * 6),
            Value::I64(i) => Val::I64(*i),
            Value::F64(x) => Val::F64((*x).into()),
            _ => unreachable!(),
        })
    }

    fn from_wasm((val, ty): (&Val, &Type)) -> Value {
        match (val, ty) {
            (Val::I64(word), Type::Nat) => Value::Nat(word.cast_unsigned().into()),
            (Val::I64(i), Type::I64) => Value::I64(*i),
            (Val::I32(b @ 0..=1), Type::Bool) => Value::Bool(*b == 1),
            (Val::F64(x), Type::F64) => Value::F64(x.to_float()),
            _ => panic!("{val:?} is not a {ty}"),
        }
    }

    fn value_type(ty: &Type) -> ValType {
        match ty {
            Type::Bool => ValType::I32,
            Type::F64 => ValType::F64,
            _ => ValType::I64,
        }
    }

    /// Validates the module with wasmparser, and runs its `main` in wasmi.
    pub fn run(module: &Module, inputs: &[Value], store: &Store) -> Run {
        let mut code = module.functions().iter().filter_map(|function| function.code()).flatten();
        let bytes = match module.to_wasm() {
            Ok(bytes) => bytes,
            Err(_) if code.any(|instr| matches!(instr, Instr::Push(value) if to_wasm(value).is_none())) => {
                return Run::TooBig;
            }
            Err(error) => panic!("{error}"),
        };
        wasmparser::validate(&bytes).unwrap_or_else(|error| panic!("{error}\n{module}\n{}", module.bytecode()));
        instantiate_and_call(module, &bytes, inputs, store).unwrap_or(Run::TooBig)
    }

    fn instantiate_and_call(module: &Module, bytes: &[u8], inputs: &[Value], store: &Store) -> Option<Run> {
        let (engine, log) = (wasmi::Engine::default(), Log::default());
        let (mut linker, mut state) = (wasmi::Linker::new(&engine), wasmi::Store::new(&engine, ()));
        for import in module.functions().iter().filter(|function| function.code().is_none()) {
            let (log, signature) = (log.clone(), import.signature().clone());
            let ty =
                FuncType::new(signature.inputs().iter().map(value_type), signature.outputs().iter().map(value_type));
            let closure = move |_: wasmi::Caller<'_, ()>, args: &[Val], results: &mut [Val]| {
                let inputs: Vec<Value> = args.iter().zip(signature.inputs()).map(from_wasm).collect();
                let outputs: Option<Vec<Val>> = answer(&log, &signature, &inputs).iter().map(to_wasm).collect();
                outputs.map(|outputs| results.clone_from_slice(&outputs)).ok_or(wasmi::Error::new("too big"))
            };
            linker.func_new("host", import.name().as_str(), ty, closure).unwrap();
        }
        let instance = linker.instantiate_and_start(&mut state, &wasmi::Module::new(&engine, bytes).unwrap()).unwrap();
        let variable =
            |export: wasmi::Export<'_>| Some((export.name().strip_prefix("var.")?.to_owned(), export.into_global()?));
        let variables: Vec<_> = instance.exports(&state).filter_map(variable).collect();
        for (name, global) in &variables {
            global.set(&mut state, to_wasm(&store.read(name).into())?).unwrap();
        }
        let outputs = module.function(Module::MAIN).unwrap().signature().outputs();
        let (args, mut results) =
            (inputs.iter().map(to_wasm).collect::<Option<Vec<_>>>()?, vec![Val::I32(0); outputs.len()]);
        if let Err(error) = instance.get_func(&state, Module::MAIN).unwrap().call(&mut state, &args, &mut results) {
            let trap = error.as_trap_code();
            assert!(trap == Some(wasmi::TrapCode::UnreachableCodeReached) || error.to_string() == "too big", "{error}");
            return trap.map(|_| Run::Trapped);
        }
        let mut store = store.clone();
        for (name, global) in variables {
            store.set(name, global.get(&state).i64().unwrap().cast_unsigned());
        }
        let stack = results.iter().zip(outputs).map(from_wasm).collect();
        Some(Run::Ended(Observed { result: Some((stack, store)), host_calls: log.lock().unwrap().clone() }))
    }
}
