//! Native code, through Cranelift.
//!
//! Each piece of a unit becomes one native function. It keeps values in machine registers, but also writes them
//! through to the runtime's frame. Stores are nearly free, and they make leaving trivial: the frame is already right.

#![allow(unsafe_code)]

mod arithmetic;
mod crowding;
mod translate;

use std::sync::{Mutex, OnceLock};

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

use super::ir::Program;
use super::unit::{Context, HostCalls, Outcome, Site, Unit};

/// Compile time grows faster than size, so anything larger stays on the VM, and only its hot loops are compiled.
const LARGEST_PIECE: usize = 5_000;
const LARGEST_UNIT: usize = 50_000;

/// Cranelift's own frames are large in a debug build.
const COMPILER_STACK: usize = 1 << 20;
/// Room for a host function to run in, beyond the native frames.
const HOST_STACK: usize = 256 << 10;

/// What all the native frames of one run share.
#[repr(C)]
struct Shared<'a, 'c> {
    fuel: u64,
    variables: *mut u64,
    trail: *mut Site,
    host: &'a mut HostCalls<'c>,
}

/// Takes its frame and its index in the trail. Gives [`RETURNED`], or the index of the frame that left.
type Native = unsafe extern "C" fn(*mut Shared<'_, '_>, *mut u64, usize) -> isize;

const RETURNED: isize = -1;

/// A compiled unit. Dropping it frees the code.
pub(super) struct Code {
    entry: Native,
    widest: usize,
    variables: usize,
    /// The most machine stack that one of its functions takes.
    stack_per_frame: usize,
    /// Only `drop` uses the module; the lock is what lets threads share the code.
    _memory: Mutex<Memory>,
}

struct Memory(Option<JITModule>);

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: the only pointer into the module is `Code::entry`, which goes with it, and a run borrows `Code`.
            unsafe { module.free_memory() }
        }
    }
}

fn isa() -> Option<&'static OwnedTargetIsa> {
    static ISA: OnceLock<Option<OwnedTargetIsa>> = OnceLock::new();
    let detect = || {
        let mut flags = settings::builder();
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", verify),
            ("is_pic", "false"),
            ("use_colocated_libcalls", "false"),
            ("unwind_info", "false"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
        ] {
            flags.set(name, value).ok()?;
        }
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        (isa.pointer_type() == types::I64).then_some(isa)
    };
    ISA.get_or_init(detect).as_ref()
}

pub(super) fn is_available() -> bool {
    isa().is_some()
}

impl Code {
    /// `None` if the unit is too large, or the system refuses executable memory. Without `metered`, it uses no fuel.
    pub fn new(program: &Program, unit: &Unit, metered: bool) -> Option<Code> {
        if unit.size() > LARGEST_UNIT || unit.pieces.iter().any(|piece| piece.range.len() > LARGEST_PIECE) {
            return None;
        }
        stacker::maybe_grow(COMPILER_STACK, 2 * COMPILER_STACK, || Code::compile(program, unit, metered))
    }

    fn compile(program: &Program, unit: &Unit, metered: bool) -> Option<Code> {
        let mut memory = Memory(Some(JITModule::new(JITBuilder::with_isa(isa()?.clone(), default_libcall_names()))));
        let module = memory.0.as_mut()?;
        let mut signature: Signature = module.make_signature();
        signature.params.extend([AbiParam::new(types::I64); 3]);
        signature.returns.push(AbiParam::new(types::I64));
        let ids: Vec<FuncId> =
            unit.pieces.iter().map(|_| module.declare_anonymous_function(&signature).ok()).collect::<Option<_>>()?;

        let (mut context, mut builder, mut stack_per_frame) = (module.make_context(), FunctionBuilderContext::new(), 0);
        for (index, id) in ids.iter().enumerate() {
            context.func.signature = signature.clone();
            let surroundings = translate::Surroundings { program, unit, metered, ids: &ids, module };
            translate::piece(surroundings, index, &mut context.func, &mut builder);
            let defined = module.define_function(*id, &mut context);
            debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
            defined.ok()?;
            // The return address, the frame pointer and alignment come on top of what Cranelift reports.
            stack_per_frame =
                stack_per_frame.max(context.compiled_code()?.buffer.frame_layout()?.frame_to_fp_offset as usize + 64);
            module.clear_context(&mut context);
        }
        module.finalize_definitions().ok()?;
        // SAFETY: the function was declared above with the signature of `Native`, in the platform's C convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Native>(module.get_finalized_function(ids[0])) };
        Some(Code {
            entry,
            widest: unit.widest,
            variables: program.variables.len(),
            stack_per_frame,
            _memory: Mutex::new(memory),
        })
    }

    #[inline]
    pub fn run(&self, context: &mut Context<'_>) -> Outcome {
        context.assert_room(self.widest, self.variables);
        let Context { frames, variables, trail, fuel, host } = context;
        let (depth, stack) = (trail.len() - 1, trail.len() * self.stack_per_frame + HOST_STACK);
        let mut shared = Shared { fuel: *fuel, variables: variables.as_mut_ptr(), trail: trail.as_mut_ptr(), host };
        // SAFETY: the code touches only its frames' slots, the variables and the trail up to `depth`, for all of which
        // there is room, and it nests at most `depth` calls, for which there is machine stack.
        let status =
            stacker::maybe_grow(stack, 2 * stack, || unsafe { (self.entry)(&mut shared, frames.as_mut_ptr(), depth) });
        *fuel = shared.fuel;
        usize::try_from(status).map_or(Outcome::Returned, Outcome::Left)
    }
}

/// How native code calls the import `callee`. Gives 0 if the caller must leave.
///
/// # Safety
///
/// `shared` must be the running unit's, and `frame` must have room for a frame of `callee`.
unsafe extern "C" fn call_host(shared: *mut Shared<'_, '_>, frame: *mut u64, callee: usize) -> isize {
    // SAFETY: native code passes on the pointer that it was given, and is suspended until this returns.
    let host = unsafe { &mut *(*shared).host };
    // SAFETY: a frame's width includes its callees' frames.
    let frame = unsafe { std::slice::from_raw_parts_mut(frame, host.program.procs[callee].frame()) };
    isize::from(host.call(callee, frame))
}
