//! Brainfuck to the typed machine. The tape is a local of the type `bytes`, which is changed in place.

use std::error::Error;

use stackwright::data::Bytes;
use stackwright::prelude::*;
use stackwright::syntax::Lines;

pub const TAPE_LENGTH: i64 = 30_000;

/// The module imports `write` and `read`. The end of the input reads as 0, and using a cell off the tape is a failure.
pub fn compile(text: &str) -> Result<Module, Box<dyn Error>> {
    Module::try_build(|m| {
        let (write, next_byte) = (m.import::<HList![Bytes], HNil>("write"), next_byte(m));
        m.try_define(m.declare::<HNil, HNil>(Module::MAIN), |p, f| {
            let (tape, head, lines) = (f.local::<Bytes>(), f.local::<i64>(), Lines::new(text));
            let mut code = p.i64(0).i64(TAPE_LENGTH).fill_bytes(f.can_fail()).set(tape);
            // For each open loop, the code before it and where it starts. Nothing recurses, however deeply they nest.
            let mut open = Vec::new();
            let mut commands = text.match_indices(['+', '-', '<', '>', '.', ',', '[', ']']).peekable();
            while let Some((at, command)) = commands.next() {
                let position = lines.position(at..at + 1);
                let cell = |position| tape.at(f.can_fail().at(position), head);
                let mut run = |up: &str, down: &str| {
                    let rest = std::iter::from_fn(|| commands.next_if(|&(_, next)| next == up || next == down));
                    rest.chain([(at, command)]).map(|(_, step)| if step == up { 1 } else { -1 }).sum::<i64>()
                };
                code = match command {
                    "+" | "-" => code.fetch(cell(position)).i64(run("+", "-")).plus().assign(cell(position)),
                    ">" | "<" => code.get(head).i64(run(">", "<")).plus().set(head),
                    "." => code.bytes("").fetch(cell(position)).append().call(write),
                    "," => code.call(next_byte).assign(cell(position)),
                    "[" => {
                        open.push((code, position));
                        TProg::new()
                    }
                    _ => {
                        let (before, start) = open.pop().ok_or_else(|| format!("{position}: this `]` has no `[`"))?;
                        before.while_loop(|p| p.fetch(cell(start)).i64(0).not_equal(), |_| code)
                    }
                };
            }
            open.pop().map_or(Ok(code), |(_, start)| Err(format!("{start}: this `[` has no `]`").into()))
        })
    })
}

/// The function that gives the input one byte at a time.
fn next_byte<'m>(m: &Builder<'m>) -> Func<'m, HNil, HList![i64]> {
    let (read, next_byte) = (m.import::<HNil, HList![Bytes]>("read"), m.declare_private("next_byte"));
    let (input, used) = (m.global::<Bytes>("input"), m.global::<i64>("used"));
    m.define(next_byte, |p, f| {
        let is_used_up = || TProg::new().get(input).length().get(used).equal();
        let p = p.then(is_used_up()).if_else(|p| p.call(read).set(input).i64(0).set(used), |p| p);
        p.then(is_used_up())
            .if_else(|p| p.i64(0), |p| p.fetch(input.at(f.can_fail(), used)).get(used).i64(1).plus().set(used))
    });
    next_byte
}
