//! Every engine and the WASI command, against an interpreter in plain Rust.

use super::*;

const PROGRAMS: [(&str, &str); 5] = [
    (SAMPLE, ""),
    (",[.,]", "copied"),
    (">,[>,]<[.<]", "reversed"),
    ("-.+.>++++[>++++[>++++[>+++++<-]<-]<-]>>>.<><+-", ""),
    (",>,<[>[>+>+<<-]>>[<<+>>-]<<<-]>>.", "\x07\x09"),
];

fn interpret(text: &str, input: &str) -> Vec<u8> {
    let (code, mut input, mut output) = (text.as_bytes(), input.bytes(), Vec::new());
    let (mut partners, mut open) = (vec![0; code.len()], Vec::new());
    for (at, &command) in code.iter().enumerate() {
        open.extend((command == b'[').then_some(at));
        if let Some(start) = open.pop_if(|_| command == b']') {
            (partners[start], partners[at]) = (at, start);
        }
    }
    let (mut tape, mut head, mut at) = (vec![0u8; generate::TAPE_LENGTH as usize], 0, 0);
    while at < code.len() {
        match code[at] {
            b'+' => tape[head] = tape[head].wrapping_add(1),
            b'-' => tape[head] = tape[head].wrapping_sub(1),
            b'>' => head += 1,
            b'<' => head -= 1,
            b'.' => output.push(tape[head]),
            b',' => tape[head] = input.next().unwrap_or(0),
            b'[' if tape[head] == 0 => at = partners[at],
            b']' if tape[head] != 0 => at = partners[at],
            _ => {}
        }
        at += 1;
    }
    output
}

#[test]
fn every_engine_agrees_with_plain_rust() {
    assert_eq!(interpret(SAMPLE, ""), b"Hi\n");
    for (text, input) in PROGRAMS {
        for engine in [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto] {
            let (pieces, mut output) = (io::BufReader::with_capacity(3, input.as_bytes()), Vec::new());
            run(&generate::compile(text).unwrap(), engine, pieces, &mut output).unwrap();
            assert_eq!(output, interpret(text, input), "{text} on {engine:?}");
        }
    }
}

#[test]
fn mistakes_have_places() {
    assert_eq!(generate::compile("+\n [[]").unwrap_err().to_string(), "line 2, column 2: this `[` has no `]`");
    assert_eq!(generate::compile("+]").unwrap_err().to_string(), "line 1, column 2: this `]` has no `[`");
    let failure = run(&generate::compile("+<+").unwrap(), Engine::Auto, io::empty(), io::sink()).unwrap_err();
    assert_eq!(failure.to_string(), "line 1, column 3: the index -1 is out of range for the length 30000");
}

/// The input that is left, and the output so far.
type Streams = (Vec<u8>, Vec<u8>);

/// `fd_read` or `fd_write`, of the first buffer in the list. `transfer` says how much of it was used.
fn wasi_call(
    transfer: fn(&mut [u8], &mut Streams) -> usize,
) -> impl Fn(wasmi::Caller<'_, Streams>, u32, u32, u32, u32) -> u32 {
    move |mut caller, _, buffers, _, result| {
        let memory = caller.get_export("memory").unwrap().into_memory().unwrap();
        let (memory, streams) = memory.data_and_store_mut(&mut caller);
        let word = |at: u32| u32::from_le_bytes(*memory[at as usize..].first_chunk().unwrap()) as usize;
        let (start, length) = (word(buffers), word(buffers + 4));
        let count = transfer(&mut memory[start..start + length], streams) as u32;
        memory[result as usize..][..4].copy_from_slice(&count.to_le_bytes());
        0
    }
}

#[test]
fn the_wasi_command_agrees_with_plain_rust() {
    const WASI: &str = "wasi_snapshot_preview1";
    let engine = wasmi::Engine::default();
    let mut linker = wasmi::Linker::new(&engine);
    let read =
        wasi_call(|buffer, (input, _)| buffer.iter_mut().zip(input.drain(..)).map(|(to, from)| *to = from).count());
    linker.func_wrap(WASI, "fd_read", read).unwrap();
    linker.func_wrap(WASI, "fd_write", wasi_call(|buffer, (_, output)| output.write(buffer).unwrap())).unwrap();
    linker.func_wrap(WASI, "proc_exit", |code: u32| assert_eq!(code, 0)).unwrap();
    for (text, input) in PROGRAMS {
        let command = wasmi::Module::new(&engine, generate::compile(text).unwrap().to_wasi().unwrap()).unwrap();
        let mut store = wasmi::Store::new(&engine, (input.into(), Vec::new()));
        let instance = linker.instantiate_and_start(&mut store, &command).unwrap();
        instance.get_typed_func::<(), ()>(&store, "_start").unwrap().call(&mut store, ()).unwrap();
        assert_eq!(store.data().1, interpret(text, input), "{text}");
    }
}
