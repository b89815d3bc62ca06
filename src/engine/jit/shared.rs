//! What all the native frames of one run share, and the functions that they call.

use crate::engine::heap::{Heap, Object};
use crate::engine::ir::Routine;
use crate::engine::unit::{Context, Site};

/// What a helper gives when the code must leave. It is no address, no `bool` and no order.
pub(super) const STOP: u64 = 2;

/// Native code keeps its address in a register of its own, and reads the public fields.
#[repr(C)]
pub(super) struct Shared<'r, 'c, 'a, 's> {
    pub fuel: u64,
    pub variables: *mut u64,
    /// It starts with the free lists.
    pub heap: *mut Heap,
    pub constants: *const u64,
    /// The unit's own frame.
    pub frame: *mut u64,
    /// Half the unit's width, for a frame that is leaving, a host function's lanes, and results that registers cannot hold.
    pub scratch: *mut u64,
    /// The helper that is being called, and its operands. The first gives way to its result.
    pub helper: usize,
    pub operands: [u64; 4],
    context: &'r mut Context<'c, 'a, 's>,
    /// The frames that have left, innermost first, and their slots. A loop's own frame is in place and has none here.
    left: Vec<(Site, usize)>,
    slots: Vec<u64>,
}

impl<'r, 'c, 'a, 's> Shared<'r, 'c, 'a, 's> {
    #[inline]
    pub fn new(context: &'r mut Context<'c, 'a, 's>, widest: usize) -> Self {
        let frame = context.frames.as_mut_ptr().wrapping_add(context.base);
        Shared {
            fuel: 0,
            variables: context.variables.as_mut_ptr(),
            constants: context.world.heap.constants.as_ptr(),
            heap: context.world.heap,
            frame,
            scratch: frame.wrapping_add(widest / 2),
            helper: 0,
            operands: [0; 4],
            context,
            left: Vec::new(),
            slots: Vec::new(),
        }
    }

    /// Gives back the fuel that is left, and lays out any frames that have left as the runtime has them.
    #[inline]
    pub fn finish(mut self) {
        let Context { fuel, frames, base, callers, world, .. } = self.context;
        *fuel += self.fuel;
        let mut start = *base;
        for (site, count) in self.left.into_iter().rev() {
            let end = start + world.program.procs[site.proc()].frame();
            frames.resize(frames.len().max(end), 0);
            frames[start..start + count].copy_from_slice(&self.slots[self.slots.len() - count..]);
            self.slots.truncate(self.slots.len() - count);
            callers.push(site);
            start = end;
        }
    }
}

pub(super) type Helper = unsafe extern "C" fn(&mut Shared<'_, '_, '_, '_>) -> u64;

/// Defines the functions that native code calls.
macro_rules! helpers {
    (|$shared:ident| $($(#[$doc:meta])* fn $name:ident($($param:ident),*) $body:block)*) => {$(
        $(#[$doc])*
        ///
        /// # Safety
        ///
        /// Only the running unit's code may call it, with the operands of an instruction that has been checked.
        pub(super) unsafe extern "C" fn $name($shared: &mut Shared<'_, '_, '_, '_>) -> u64 {
            let [$($param,)* ..] = $shared.operands;
            let result: Option<u64> = $body;
            // Using the heap by reference has ended the life of the pointer that the code has to it.
            $shared.heap = $shared.context.world.heap;
            result.unwrap_or(STOP)
        }
    )*};
}

helpers! { |shared|
    /// Gives more fuel, or 0 when the run is sure to end.
    fn refuel() {
        let interrupted = shared.context.world.limits.poll();
        let slice = shared.context.or_stop(interrupted).map_or(0, |()| shared.context.slice());
        Some(slice)
    }

    /// Records a frame that leaves at `site`, with `count` slots in the scratch space.
    fn leave(site, count) {
        // SAFETY: the scratch space has room for any frame of the unit.
        shared.slots.extend(unsafe { std::slice::from_raw_parts(shared.scratch, count as usize) });
        shared.left.push((Site(site), count as usize));
        Some(0)
    }

    /// Calls an import, whose frame is `count` words of the scratch space.
    fn call_host(callee, count) {
        // SAFETY: there is room for them, and the code has put the arguments there.
        unsafe { shared.context.call_host(callee as usize, std::slice::from_raw_parts_mut(shared.scratch, count as usize)) }.map(|()| 0)
    }

    fn constant(index) {
        let world = &mut *shared.context.world;
        let constant = world.heap.constant(index as usize, world.program);
        shared.constants = world.heap.constants.as_ptr();
        shared.context.or_stop(constant)
    }

    fn cell(shape, lanes) {
        let cell = shared.context.world.heap.cell(shape as u32, lanes as u32);
        shared.context.or_stop(cell).map(Object::word)
    }

    fn destroy(object) {
        // SAFETY: it has just lost its last reference.
        shared.context.world.heap.destroy(unsafe { Object::at(object) });
        Some(0)
    }

    fn dismantle(cell, lanes) {
        // SAFETY: it is the object of an `Unpack`.
        shared.context.world.heap.dismantle(unsafe { Object::at(cell) }, lanes as u32);
        Some(0)
    }

    fn apply(routine, object, b, c) {
        // SAFETY: these are the operands of an `Apply`.
        let result = unsafe { shared.context.world.heap.apply(Routine::ALL[routine as usize], Object::at(object), b, c) };
        shared.context.or_stop(result)
    }
}
