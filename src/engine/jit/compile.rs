//! Sets Cranelift up, and puts a unit's functions in executable memory.

use std::sync::{Mutex, OnceLock};

use cranelift_codegen::ir::{AbiParam, Function, Signature, types};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

use super::translate::{self, Surroundings};
use super::{Code, Start};
use crate::engine::ir::Program;
use crate::engine::unit::Unit;

/// The most values that a unit's exits may hand over between them. Each is a store to compile.
const MOST_HANDED_OVER: usize = 100_000;

pub(super) struct Memory(Option<JITModule>);

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: the only pointers into the module are those in `Code`, which go with it, and a run borrows `Code`.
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
            ("enable_pinned_reg", "true"),
            // Tail calls need them.
            ("preserve_frame_pointers", "true"),
        ] {
            flags.set(name, value).ok()?;
        }
        cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
    };
    // Cranelift pins a register on these alone.
    let is_supported = cfg!(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_endian = "little"));
    ISA.get_or_init(|| is_supported.then(detect).flatten()).as_ref()
}

pub(in crate::engine) fn is_available() -> bool {
    isa().is_some()
}

fn module(unit: &Unit) -> Option<JITModule> {
    macro_rules! rounding {
        ($($name:literal $method:ident),*) => {[$({
            extern "C" fn round(x: f64) -> f64 {
                x.$method()
            }
            ($name, round as *const u8)
        }),*]};
    }
    let mut builder = JITBuilder::with_isa(isa()?.clone(), default_libcall_names());
    // A processor that cannot round calls these, and the program may have no C library that has them.
    builder.symbols(rounding!("floor" floor, "ceil" ceil, "trunc" trunc, "nearbyint" round_ties_even));
    // One reservation keeps the functions within reach of each other's calls, whatever else the process maps.
    let reserved = (1 << 20) + 4096 * unit.size() + 16 * MOST_HANDED_OVER;
    builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(reserved).ok()?));
    Some(JITModule::new(builder))
}

pub(super) fn unit(program: &Program, unit: &Unit, metered: bool) -> Option<Code> {
    let mut memory = Memory(Some(module(unit)?));
    let module = memory.0.as_mut()?;
    let mut start: Signature = module.make_signature();
    start.params.extend([AbiParam::new(types::I64); 3]);
    start.returns.push(AbiParam::new(types::I64));
    let own = unit.pieces.iter().map(|piece| translate::signature_of(program, piece));
    let signatures = Vec::from_iter(own.chain([start, Signature::new(CallConv::PreserveAll)]));
    let ids: Vec<FuncId> =
        signatures.iter().map(|it| module.declare_anonymous_function(it).ok()).collect::<Option<_>>()?;
    let mut entries: Box<[usize]> = vec![0; if unit.uses_entries { program.entries().len() } else { 0 }].into();

    let (table, saver) = (entries.as_mut_ptr().expose_provenance(), ids[unit.pieces.len() + 1]);
    let (mut context, mut scratch, mut stack_per_frame) = (module.make_context(), FunctionBuilderContext::new(), 0);
    let mut around =
        Surroundings { program, unit, metered, ids: &ids, saver, entries: table, module, allowance: MOST_HANDED_OVER };
    for (index, (id, signature)) in ids.iter().zip(signatures).enumerate() {
        let stacked = 16 * signature.params.len();
        context.func = Function::with_name_signature(Default::default(), signature);
        match unit.pieces.get(index) {
            Some(piece) => translate::piece(&mut around, piece, &mut context.func, &mut scratch)?,
            None if *id == saver => translate::saver(&mut around, &mut context.func, &mut scratch),
            None => translate::start(&mut around, &mut context.func, &mut scratch),
        }
        let defined = around.module.define_function(*id, &mut context);
        debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
        defined.ok()?;
        // The return address, the frame pointer and arguments on the stack come on top of what Cranelift reports.
        let frame = context.compiled_code()?.buffer.frame_layout()?.frame_to_fp_offset as usize;
        // There is only ever one frame of the saver, in the room that is left for helpers.
        stack_per_frame = stack_per_frame.max(if *id == saver { 0 } else { frame + stacked + 32 });
        around.module.clear_context(&mut context);
    }
    module.finalize_definitions().ok()?;
    let address = |entry| module.get_finalized_function(ids[unit.by_proc[&entry]]).expose_provenance();
    entries.iter_mut().zip(program.entries()).for_each(|(slot, entry)| *slot = address(entry));
    // SAFETY: the function after the pieces was declared above with the signature of `Start`, in the platform's C convention.
    let start =
        unsafe { std::mem::transmute::<*const u8, Start>(module.get_finalized_function(ids[unit.pieces.len()])) };
    Some(Code { start, widest: unit.widest, stack_per_frame, _entries: entries, _memory: Mutex::new(memory) })
}
