//! Native code, through Cranelift.
//!
//! Each piece of a unit becomes one native function, which keeps its values in machine registers and passes arguments
//! and results in them. It touches the runtime's frames only when it leaves: then each function in turn, innermost
//! first, hands over the values that it still needs.

#![allow(unsafe_code)]

mod arithmetic;
mod bounds;
mod compile;
mod shared;
mod translate;

use std::sync::Mutex;

use compile::Memory;
pub(super) use compile::is_available;
use shared::Shared;

use super::ir::Program;
use super::unit::{Context, Outcome, Stack, Unit};
use crate::Limit;

/// Compile time grows faster than size, so anything larger stays on the VM, and only its hot loops are compiled.
const LARGEST_PIECE: usize = 5_000;
const LARGEST_UNIT: usize = 50_000;

/// Cranelift's own frames are large in a debug build.
const COMPILER_STACK: usize = 1 << 20;
/// The room that is left for a host function beyond the native frames: less on a small stack, but never this little.
const HOST_STACK: usize = 256 << 10;
const LEAST_STACK: usize = 64 << 10;
/// Recursion deeper than this gets a stack of its own. Whatever is waiting then is finished by the exact interpreter.
const DEEPEST_ON_THREAD: u64 = 1 << 14;
const LARGEST_STACK: u64 = 4 << 30;

/// Runs the unit on the inputs in a frame, nesting at most so many calls. Gives 0 if it returned, with its results there.
type Start = unsafe extern "C" fn(*mut Shared<'_, '_, '_, '_>, *mut u64, i64) -> u64;

/// A compiled unit. Dropping it frees the code.
pub(super) struct Code {
    start: Start,
    widest: usize,
    /// The most machine stack that one of its functions takes.
    stack_per_frame: usize,
    /// The address of each of the program's entries, which the code reads.
    _entries: Box<[usize]>,
    /// Only `drop` uses the module; the lock is what lets threads share the code.
    _memory: Mutex<Memory>,
}

impl Code {
    /// `None` if the unit is too large, or the system refuses executable memory. Without `metered`, it uses no fuel.
    pub fn new(program: &Program, unit: &Unit, metered: bool) -> Option<Code> {
        let largest = unit.pieces.iter().map(|piece| piece.range.len()).fold(unit.widest / 4, usize::max);
        if unit.size() > LARGEST_UNIT || largest > LARGEST_PIECE {
            return None;
        }
        stacker::maybe_grow(COMPILER_STACK, 2 * COMPILER_STACK, || compile::unit(program, unit, metered))
    }

    #[inline]
    pub fn run(&self, context: &mut Context<'_, '_, '_>) -> Outcome {
        let least = LEAST_STACK + 8 * self.stack_per_frame;
        match stacker::remaining_stack() {
            Some(room) if room >= least => self.run_in(room, context),
            _ => stacker::grow(least + HOST_STACK, || self.run_in(least, context)),
        }
    }

    #[inline]
    fn run_in(&self, room: usize, context: &mut Context<'_, '_, '_>) -> Outcome {
        assert!(context.frames.len() >= context.base + self.widest);
        let (calls_left, waiting) = (context.calls_left(), context.callers.len());
        let fits = ((room - HOST_STACK.min(room / 4 * 3)) / self.stack_per_frame).saturating_sub(2) as u64;
        let depth = calls_left.min(fits).min(if *context.stack == Stack::Own { u64::MAX } else { DEEPEST_ON_THREAD });
        let mut shared = Shared::new(context, self.widest);
        let frame = shared.frame;
        // SAFETY: the code touches only what `shared` points to, within the unit's width and the program's tables, and the
        // objects that its registers hold. It nests at most `depth` calls, and one more that leaves at once, all of which fit.
        let has_left = unsafe { (self.start)(&mut shared, frame, depth.cast_signed()) } != 0;
        shared.finish();
        if !has_left {
            return Outcome::Returned;
        }
        let is_too_deep = (context.callers.len() - waiting) as u64 + translate::ASSURED_CALLS > depth + 1;
        if *context.stack == Stack::Thread && depth < calls_left && is_too_deep {
            let wanted = calls_left.saturating_mul(self.stack_per_frame as u64);
            let allowed = context.world.limits.get(Limit::Memory).min(LARGEST_STACK);
            *context.stack = Stack::Wanted(wanted.min(allowed) as usize + 2 * HOST_STACK);
        }
        Outcome::Left
    }
}
