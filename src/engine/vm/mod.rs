//! The portable engine: a loop round one `match`, over three-address code on words.
//!
//! It does not rely on tail calls, so it runs in constant stack in every build profile.

#![allow(unsafe_code)]

mod cpu;
mod dispatch;
mod memory;
mod ops;
mod select;

use cpu::Cpu;
use dispatch::Handler;
use ops::Opcode;

use super::unit::{Context, Outcome, Site};

/// One instruction. Most are `dst = a OP b`, or `dst = a OP k` with a constant. A jump's `dst` is its distance in bytes.
#[derive(Clone, Copy, Debug)]
struct Op {
    code: Opcode,
    handler: Handler,
    dst: u32,
    a: u32,
    b: u32,
    k: u64,
}

static_assertions::assert_eq_size!(Op, [u64; 3]);

/// A compiled unit. Its first op stands for the call that started it, the second ends it, and the third is its start.
///
/// `select` guarantees what running relies on: every slot that an op names is below `widest`, every jump lands on an op,
/// no op falls off the end, each handler is for its op or for that and the next, and each op that takes a slot for a
/// reference or a checked index is given one.
pub(super) struct Code {
    ops: Vec<Op>,
    /// Where the runtime carries on if each op leaves.
    sites: Vec<Site>,
    /// The op that each of the program's entries starts at.
    entries: Vec<usize>,
    widest: usize,
}

impl Code {
    const START: usize = 2;

    pub fn run(&self, context: &mut Context<'_, '_, '_>) -> Outcome {
        assert!(context.base > 0 && context.frames.len() >= context.base + self.widest);
        // SAFETY: `select` made these ops, and the context has room for the first frame, and its inputs.
        let mut cpu = unsafe { Cpu::new(self, context) };
        dispatch::execute(&mut cpu);
        cpu.stop()
    }
}
