//! The cost of making code: emitting WebAssembly, and how every stage grows with its input.

use stackwright::prelude::*;
use wasm_encoder::{CodeSection, Function, FunctionSection, TypeSection, ValType};

use crate::race::*;

/// Each round of both generators is four instructions.
const QUADRUPLES: i64 = 250_000;

pub fn emit() {
    let ours = || {
        let module = Module::build(|m| {
            m.define(m.declare::<HList![i64], HList![i64]>("main"), |p, f| {
                let x = f.local::<i64>();
                (0..QUADRUPLES).fold(p.dup().set(x), |p, k| p.i64(k).plus().get(x).bit_xor())
            });
        });
        module.unwrap().to_wasm().unwrap()
    };
    let peer = || {
        let mut function = Function::new([]);
        function.instructions().local_get(0);
        for k in 0..QUADRUPLES {
            function.instructions().i64_const(k).i64_add().local_get(0).i64_xor();
        }
        function.instructions().end();
        let (mut types, mut module) = (TypeSection::new(), wasm_encoder::Module::new());
        types.ty().function([ValType::I64], [ValType::I64]);
        module
            .section(&types)
            .section(FunctionSection::new().function(0))
            .section(CodeSection::new().function(&function));
        wasmparser::validate(module.as_slice()).unwrap();
        module.finish()
    };
    wasmparser::validate(&ours()).unwrap();
    let [ours, peer] = race(4 * ROUNDS, [unchecked(ours), unchecked(peer)]);
    heading("milliseconds", &["ours", "peer", "ratio"]);
    row("1,000,000 instructions", &[ours * 1e3, peer * 1e3, ours / peer]);
}

/// Each stage is a command, so it includes those before it.
pub fn scaling() {
    const STATEMENTS: usize = 10_000;
    let files = [STATEMENTS, 10 * STATEMENTS].map(|size| {
        let statement = |n: usize| match (n % 3, n % (size / 10), (7 * n) % (size / 10)) {
            (0, a, b) => format!("V{a} := V{b} + {n};\n"),
            (1, a, b) => format!("if V{a} < V{b} then V{a} := V{b} - 1 else skip end;\n"),
            (_, a, b) => format!("repeat V{b} % 4 do V{a} := V{a} / 2 end;\n"),
        };
        let (imp, stack) = (scratch(&format!("{size}.imp")), scratch(&format!("{size}.stack")));
        std::fs::write(&imp, (0..size).map(statement).collect::<String>() + "skip").unwrap();
        output(&mut command(STACKWRIGHT, &[&"compile", &imp, &"--to", &"typed", &"-o", &stack]).unwrap());
        [imp, stack]
    });
    heading("ten times the program", &["time", "memory"]);
    for (stage, file, args) in [
        ("parse Imp", 0, "check"),
        ("parse and verify", 1, "check"),
        ("... and lower", 1, "compile --to bytecode -o out"),
        ("... and emit", 1, "compile --to wasm -o out"),
    ] {
        let on = |size: usize| {
            let mut command = command(STACKWRIGHT, &[])?;
            command.args(args.split(' ')).arg(&files[size][file]);
            Some(command)
        };
        // The small one runs ten times over, since a short run more often escapes the machine's other load.
        let runs = |(size, times)| unchecked(move || (0..times).for_each(|_| _ = output(&mut on(size).unwrap())));
        let [ten_small, large] = race(ROUNDS, [(0, 10), (1, 1)].map(runs));
        row(stage, &[10.0 * large / ten_small, peak_memory(on(1)) / peak_memory(on(0))]);
    }
}
