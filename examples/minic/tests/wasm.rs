//! Runs a module in wasmi, with just enough of WASI to print.

use stackwright::Module;
use wasmi::{Caller, Engine, Error, Extern, Instance, Linker, Store};

const WASI: &str = "wasi_snapshot_preview1";

/// What `main` returns, unless it traps.
pub fn result(module: &Module) -> Option<i64> {
    let (instance, mut store) = instantiate(&module.to_wasm().unwrap());
    instance.get_typed_func::<(), i64>(&store, "main").unwrap().call(&mut store, ()).ok()
}

/// What the WASI command prints on both streams, and its exit code.
pub fn command(module: &Module) -> (String, i32) {
    let (instance, mut store) = instantiate(&module.to_wasi().unwrap());
    let ending = instance.get_typed_func::<(), ()>(&store, "_start").unwrap().call(&mut store, ());
    let code = ending.map_or_else(|error| error.i32_exit_status().unwrap(), |()| 0);
    (String::from_utf8(store.into_data()).unwrap(), code)
}

fn instantiate(bytes: &[u8]) -> (Instance, Store<Vec<u8>>) {
    let engine = Engine::default();
    let (mut store, mut linker) = (Store::new(&engine, Vec::new()), Linker::new(&engine));
    linker.func_wrap("host", "sin", f64::sin).unwrap();
    linker.func_wrap(WASI, "fd_write", write).unwrap();
    linker.func_wrap(WASI, "fd_read", |_: u32, _: u32, _: u32, _: u32| Err::<u32, _>(Error::new("no input"))).unwrap();
    linker.func_wrap(WASI, "proc_exit", |code| Err::<(), _>(Error::i32_exit(code))).unwrap();
    (linker.instantiate_and_start(&mut store, &wasmi::Module::new(&engine, bytes).unwrap()).unwrap(), store)
}

/// Writes the first buffer only, as WASI allows.
fn write(mut caller: Caller<'_, Vec<u8>>, _file: u32, buffers: u32, _count: u32, written: u32) -> u32 {
    let memory = caller.get_export("memory").and_then(Extern::into_memory).unwrap();
    let (memory, output) = memory.data_and_store_mut(&mut caller);
    let [start, length] =
        [buffers, buffers + 4].map(|at| u32::from_le_bytes(*memory[at as usize..].first_chunk().unwrap()));
    output.extend(&memory[start as usize..][..length as usize]);
    memory[written as usize..][..4].copy_from_slice(&length.to_le_bytes());
    0
}
