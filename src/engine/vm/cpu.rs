//! The VM's state, and all of its unchecked memory access. Each access rests on the promise made to [`Cpu::new`].

use super::Op;
use super::ops::Opcode;
use crate::engine::unit::{Context, Outcome, Site};

pub(super) struct Cpu<'a, 'c> {
    op: *const Op,
    /// The op's `dst`, read before the last op wrote its result, so that the read need not wait for that write.
    dst: u32,
    frame: *mut u64,
    /// The index in the trail of the current frame. The entries above hold the addresses of the calls that are waiting.
    depth: usize,
    fuel: u64,
    context: &'a mut Context<'c>,
}

/// `None` stops the VM at the current op, which has had no effect.
pub(super) type Flow = Option<()>;

/// Ends an op. The barrier keeps the optimiser from making handlers share their tails, which costs a jump, and from
/// turning a jump into a conditional move, which the processor cannot predict.
#[inline(always)]
fn done() -> Flow {
    std::hint::black_box(());
    Some(())
}

impl<'a, 'c> Cpu<'a, 'c> {
    /// # Safety
    ///
    /// `ops` must keep the promises of [`Code`](super::Code), and `context` must have room for them.
    pub unsafe fn new(ops: &'a [Op], context: &'a mut Context<'c>) -> Self {
        Cpu {
            op: ops.as_ptr(),
            dst: ops[0].dst,
            frame: context.frames.as_mut_ptr(),
            depth: context.trail.len() - 1,
            fuel: context.fuel,
            context,
        }
    }

    #[inline(always)]
    pub fn op(&self) -> &'a Op {
        // SAFETY: no op jumps or falls out of the code.
        unsafe { &*self.op }
    }

    #[inline(always)]
    pub fn get(&self, slot: u32) -> u64 {
        // SAFETY: the slot is within a frame's width, and there is that much room for each frame in the trail.
        unsafe { *self.frame.add(slot as usize) }
    }

    #[inline(always)]
    fn set(&mut self, slot: u32, word: u64) {
        // SAFETY: as for `get`.
        unsafe { *self.frame.add(slot as usize) = word }
    }

    #[inline(always)]
    fn go_to(&mut self, op: *const Op) {
        self.op = op;
        self.dst = self.op().dst;
    }

    #[inline(always)]
    pub fn next(&mut self) -> Flow {
        self.go_to(self.op.wrapping_add(1));
        done()
    }

    /// Writes the op's result and moves on.
    #[inline(always)]
    pub fn result(&mut self, word: u64) -> Flow {
        let dst = self.dst;
        self.go_to(self.op.wrapping_add(1));
        self.set(dst, word);
        done()
    }

    #[inline(always)]
    pub fn jump_if(&mut self, taken: bool) -> Flow {
        if !taken {
            return self.next();
        }
        self.go_to(self.op.wrapping_byte_offset(self.dst.cast_signed() as isize));
        done()
    }

    #[inline(always)]
    pub fn count_down(&mut self) -> Flow {
        let rounds = self.get(self.op().a).wrapping_sub(1);
        self.set(self.op().a, rounds);
        self.jump_if(rounds != 0)
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Flow {
        self.fuel = self.fuel.checked_sub(1)?;
        self.next()
    }

    #[inline(always)]
    pub fn variable(&mut self) -> &mut u64 {
        &mut self.context.variables[self.op().k as usize]
    }

    /// Enters the code at the distance in the high half of `k`, in a frame that starts at the slot in its low half.
    /// The first two arguments are `a` and `b`; the rest are already in place.
    #[inline(always)]
    pub fn call(&mut self) -> Flow {
        let (Op { a, b, k, .. }, depth) = (*self.op(), self.depth.checked_sub(1)?);
        let args = (self.get(a), self.get(b));
        self.context.trail[self.depth] = Site(self.op.expose_provenance() as u64);
        (self.depth, self.frame) = (depth, self.frame.wrapping_add(k as u32 as usize));
        self.go_to(self.op.wrapping_byte_offset((k.cast_signed() >> 32) as isize));
        self.set(0, args.0);
        self.set(1, args.1);
        done()
    }

    /// Gives the first result, `a`, to the `dst` of the waiting call, or to this op's own if there is none.
    #[inline(always)]
    pub fn leave_function(&mut self) -> Flow {
        let result = self.get(self.op().a);
        let Some(&Site(call)) = self.context.trail.get(self.depth + 1) else {
            self.set(self.dst, result);
            return None;
        };
        self.go_to(std::ptr::with_exposed_provenance(call as usize));
        (self.depth, self.frame) = (self.depth + 1, self.frame.wrapping_sub(self.op().k as u32 as usize));
        self.result(result)
    }

    /// Calls the import `k`, whose frame is the `b` slots from `a`.
    #[inline(always)]
    pub fn call_host(&mut self) -> Flow {
        let Op { a, b, k, .. } = *self.op();
        // SAFETY: a frame's width includes its callees' frames, and nothing else refers to them during the call.
        let frame = unsafe { std::slice::from_raw_parts_mut(self.frame.add(a as usize), b as usize) };
        self.context.host.call(k as usize, frame).then_some(())?;
        self.next()
    }

    /// Reports why and where the VM stopped.
    #[inline(always)]
    pub fn stop(self, ops: &[Op], sites: &[Site]) -> Outcome {
        self.context.fuel = self.fuel;
        if self.op().code == Opcode::Return {
            return Outcome::Returned;
        }
        self.context.trail[self.depth] = Site(self.op.addr() as u64);
        for entry in &mut self.context.trail[self.depth..] {
            *entry = sites[(entry.0 as usize - ops.as_ptr().addr()) / size_of::<Op>()];
        }
        Outcome::Left(self.depth)
    }
}
