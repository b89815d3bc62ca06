//! The portable engine: a loop round one `match`, over three-address code on words.
//!
//! It does not rely on tail calls, so it runs in constant stack in every build profile.

#![allow(unsafe_code)]

mod cpu;
mod dispatch;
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

/// A compiled unit.
///
/// `select` guarantees what running relies on: every slot that an op names is below `widest`, every variable is below
/// `variables`, every jump lands on an op, no op falls off the end, and each handler is for its op, or that and the next.
pub(super) struct Code {
    ops: Vec<Op>,
    /// Where the runtime carries on if each op leaves.
    sites: Vec<Site>,
    widest: usize,
    variables: usize,
}

impl Code {
    pub fn run(&self, context: &mut Context<'_>) -> Outcome {
        context.assert_room(self.widest, self.variables);
        // SAFETY: `select` made these ops, and the context has the room that they need.
        let mut cpu = unsafe { Cpu::new(&self.ops, context) };
        dispatch::execute(&mut cpu);
        cpu.stop(&self.ops, &self.sites)
    }
}
