//! The VM's state, its control flow, and its unchecked access to ops and frames. Each rests on the promise made to
//! [`Cpu::new`]. The slot before a frame holds the address of the call that is waiting for it.

use std::ptr::with_exposed_provenance;

use super::ops::Opcode;
use super::{Code, Op};
use crate::Limit;
use crate::engine::unit::{Context, Outcome};

pub(super) struct Cpu<'v, 'c, 'a, 's> {
    op: *const Op,
    /// The op's `dst`, read before the last op wrote its result, so that the read need not wait for that write.
    dst: u32,
    frame: *mut u64,
    /// The last place at which a frame has room.
    last_frame: *mut u64,
    calls_left: u64,
    fuel: u64,
    code: &'v Code,
    pub context: &'v mut Context<'c, 'a, 's>,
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

/// Makes room for more frames, unless a limit may be near, which is the runtime's to judge. Gives where they now are.
#[cold]
fn make_room(
    context: &mut Context<'_, '_, '_>,
    frame: *mut u64,
    calls_left: u64,
    widest: usize,
) -> Option<[*mut u64; 2]> {
    let (limits, used) = (context.world.limits, (frame.addr() - context.frames.as_ptr().addr()) / 8);
    let (slots, blocks) = (used + used / 2 + 4 * widest, &mut context.world.heap.blocks);
    limits.check_calls((limits.get(Limit::Calls) - calls_left) as usize, used).ok()?;
    limits.check(Limit::Memory, blocks.held() + 8 * slots as u64).ok()?;
    context.frames.try_reserve_exact(slots.saturating_sub(context.frames.len())).ok()?;
    context.frames.resize(slots.max(context.frames.len()), 0);
    blocks.elsewhere = blocks.elsewhere.max(8 * used as u64);
    Some([used, context.frames.len() - widest].map(|slot| context.frames.as_mut_ptr().wrapping_add(slot)))
}

impl<'v, 'c, 'a, 's> Cpu<'v, 'c, 'a, 's> {
    /// # Safety
    ///
    /// `code` must keep the promises of [`Code`], and `context` must have its first frame, with room for its width.
    #[inline(always)]
    pub unsafe fn new(code: &'v Code, context: &'v mut Context<'c, 'a, 's>) -> Self {
        context.frames[context.base - 1] = code.ops.as_ptr().expose_provenance() as u64;
        let frames = context.frames.as_mut_ptr();
        Cpu {
            op: code.ops.as_ptr().wrapping_add(Code::START),
            dst: code.ops[Code::START].dst,
            frame: frames.wrapping_add(context.base),
            last_frame: frames.wrapping_add(context.frames.len() - code.widest),
            calls_left: context.calls_left(),
            fuel: 0,
            code,
            context,
        }
    }

    #[inline(always)]
    pub fn op(&self) -> &'v Op {
        // SAFETY: no op jumps or falls out of the code.
        unsafe { &*self.op }
    }

    #[inline(always)]
    pub fn get(&self, slot: u32) -> u64 {
        // SAFETY: the slot is within a frame's width, and no frame starts after `last_frame`.
        unsafe { *self.frame.add(slot as usize) }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: u32, word: u64) {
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

    /// Takes the jump at `a - k` among those that follow, or the one at `b`, which is the last.
    #[inline(always)]
    pub fn table(&mut self) -> Flow {
        let Op { a, b, k, .. } = *self.op();
        self.go_to(self.op.wrapping_add(1 + self.get(a).wrapping_sub(k).min(b.into()) as usize));
        self.jump_if(true)
    }

    /// Uses `amount` of fuel, which is 0 or 1, if there is any.
    #[inline(always)]
    pub fn tick(&mut self, amount: u64) -> Flow {
        if self.fuel == 0 {
            self.context.world.limits.poll().ok()?;
            self.fuel = Some(self.context.slice()).filter(|&slice| slice > 0)?;
        }
        self.fuel -= amount;
        self.next()
    }

    #[inline(always)]
    pub fn variable(&mut self) -> &mut u64 {
        &mut self.context.variables[self.op().k as usize]
    }

    /// The code at the distance in the high half of `k`.
    #[inline(always)]
    pub fn callee(&self) -> *const Op {
        self.op.wrapping_byte_offset((self.op().k.cast_signed() >> 32) as isize)
    }

    /// The entry whose number is in the slot in the high half of `k`.
    #[inline(always)]
    pub fn entry(&self) -> *const Op {
        self.code.ops.as_ptr().wrapping_add(self.code.entries[self.get((self.op().k >> 32) as u32) as usize])
    }

    /// Enters `callee` in a frame that starts at the slot in the low half of `k`. The first two arguments are `a` and
    /// `b`; the rest are already in place.
    #[inline(always)]
    pub fn call(&mut self, callee: *const Op) -> Flow {
        let (Op { a, b, k, .. }, calls_left) = (*self.op(), self.calls_left.checked_sub(1)?);
        if self.frame.wrapping_add(k as u32 as usize) > self.last_frame {
            [self.frame, self.last_frame] = make_room(self.context, self.frame, calls_left, self.code.widest)?;
        }
        let args = (self.get(a), self.get(b));
        self.set(k as u32 - 1, self.op.expose_provenance() as u64);
        (self.calls_left, self.frame) = (calls_left, self.frame.wrapping_add(k as u32 as usize));
        self.go_to(callee);
        self.set(0, args.0);
        self.set(1, args.1);
        done()
    }

    /// Enters `callee` in this frame, which has its arguments.
    #[inline(always)]
    pub fn tail_call(&mut self, callee: *const Op) -> Flow {
        self.go_to(callee);
        done()
    }

    /// Goes back to the call that is waiting, and to its frame.
    #[inline(always)]
    fn pop_frame(&mut self) {
        // SAFETY: `call` or `new` wrote the slot before this frame.
        self.go_to(with_exposed_provenance(unsafe { *self.frame.sub(1) } as usize));
        self.frame = self.frame.wrapping_sub(self.op().k as u32 as usize);
        self.calls_left = self.calls_left.wrapping_add(1);
    }

    /// Gives the first result, `a`, to the `dst` of the waiting call.
    #[inline(always)]
    pub fn leave_function(&mut self) -> Flow {
        let result = self.get(self.op().a);
        self.pop_frame();
        self.result(result)
    }

    /// Calls the import `k`, whose frame is the `b` slots from `a`.
    #[inline(always)]
    pub fn call_host(&mut self) -> Flow {
        let Op { a, b, k, .. } = *self.op();
        // SAFETY: a frame's width includes its callees' frames, nothing else refers to them during the call, and the ops
        // before this one have put the arguments there.
        unsafe {
            self.context.call_host(k as usize, std::slice::from_raw_parts_mut(self.frame.add(a as usize), b as usize))
        }?;
        self.next()
    }

    /// Reports why and where the VM stopped.
    #[inline(always)]
    pub fn stop(mut self) -> Outcome {
        self.context.fuel += self.fuel;
        if self.op().code == Opcode::Finish {
            return Outcome::Returned;
        }
        let (first, waiting) = (self.code.ops.as_ptr(), self.context.callers.len());
        while self.op != first {
            self.context.callers.push(self.code.sites[(self.op.addr() - first.addr()) / size_of::<Op>()]);
            self.pop_frame();
        }
        self.context.callers[waiting..].reverse();
        Outcome::Left
    }
}
