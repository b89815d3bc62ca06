//! Chooses between the VM and native code for each function and loop, compiles it when first needed, and runs it.

use std::sync::OnceLock;
#[cfg(feature = "jit")]
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Run;
use crate::engine::ir::{Label, Program};
#[cfg(feature = "jit")]
use crate::engine::jit;
use crate::engine::unit::{Context, Outcome, Unit};
use crate::engine::{Engine, RunError, vm};
use crate::{Limit, Limits};

/// The VM comes back after this much fuel while native code might take over.
const WARM_UP_SLICE: u64 = 1 << 12;
/// `Jit` is `Auto` with this much heat in hand: enough to compile any ordinary program at once, but not a million loops.
#[cfg(feature = "jit")]
const JIT_HEAD_START: u64 = 200_000_000;

pub(super) struct Tiers {
    /// `Vm`, `Jit` or `Auto`; `None` if the limit on bits is under a word, which only the exact interpreter checks.
    engine: Option<Engine>,
    metered: bool,
    /// For each function, its own unit and then one for each label that heads a loop.
    units: Vec<Vec<OnceLock<Box<Compiled>>>>,
    /// Work that the VM has done and that no compilation has yet been charged to, in loop rounds.
    #[cfg(feature = "jit")]
    heat: AtomicU64,
}

struct Compiled {
    unit: Unit,
    size: usize,
    vm: OnceLock<vm::Code>,
    #[cfg(feature = "jit")]
    native: OnceLock<Option<Box<jit::Code>>>,
}

impl Tiers {
    pub fn new(program: &Program, engine: Engine, limits: &Limits) -> Tiers {
        let engine = if Engine::has_jit() { engine } else { Engine::Vm };
        Tiers {
            engine: (limits.get(Limit::Bits) >= u64::from(u64::BITS)).then_some(engine),
            metered: limits.get(Limit::Fuel) != Limits::UNLIMITED || limits.is_interruptible(),
            units: program.procs.iter().map(|proc| (0..=proc.labels).map(|_| OnceLock::new()).collect()).collect(),
            #[cfg(feature = "jit")]
            heat: AtomicU64::new(if engine == Engine::Jit { JIT_HEAD_START } else { 0 }),
        }
    }

    /// Runs a unit on the best engine for it, with at most `context.fuel`. Also returns the fuel that it used.
    #[inline]
    fn execute(&self, compiled: &Compiled, context: &mut Context<'_, '_, '_>) -> (Outcome, u64) {
        let (program, warming) = (context.world.program, self.engine != Some(Engine::Vm));
        #[cfg(feature = "jit")]
        if let Some(native) = warming.then(|| self.native(compiled, program)).flatten() {
            return meter(context, u64::MAX, |context| native.run(context));
        }
        let code = compiled.vm.get_or_init(|| vm::Code::new(program, &compiled.unit, self.metered || warming));
        let slice = if warming { WARM_UP_SLICE } else { u64::MAX };
        let (outcome, used) = meter(context, slice, |context| code.run(context));
        #[cfg(feature = "jit")]
        if warming {
            self.heat.fetch_add(used + 1, Relaxed);
        }
        (outcome, used)
    }

    /// The unit's native code, compiled now if the VM has already spent about as long as that takes.
    #[cfg(feature = "jit")]
    #[inline]
    fn native<'c>(&self, compiled: &'c Compiled, program: &Program) -> Option<&'c jit::Code> {
        const ROUNDS_TO_START: u64 = 30_000;
        const ROUNDS_PER_INSTRUCTION: u64 = 1_000;
        if compiled.native.get().is_none() {
            let cost = ROUNDS_TO_START + ROUNDS_PER_INSTRUCTION * compiled.size as u64;
            self.heat.fetch_update(Relaxed, Relaxed, |heat| heat.checked_sub(cost)).ok()?;
        }
        compiled.native.get_or_init(|| jit::Code::new(program, &compiled.unit, self.metered).map(Box::new)).as_deref()
    }
}

#[inline]
fn meter(
    context: &mut Context<'_, '_, '_>,
    most: u64,
    run: impl FnOnce(&mut Context<'_, '_, '_>) -> Outcome,
) -> (Outcome, u64) {
    let given = context.fuel.min(most);
    context.fuel = given;
    (run(context), given - context.fuel)
}

impl<'a> Run<'a, '_> {
    /// Runs the function just entered, or its loop at `head`, as compiled code, unless it would meet a big number.
    #[inline]
    pub(super) fn accelerate(&mut self, head: Option<Label>) -> Result<(), RunError> {
        let Some(compiled) = self.compiled(head).filter(|compiled| self.clear_for(&compiled.unit)) else {
            return Ok(());
        };
        let (procs, waiting) = (&self.world.program.procs, self.callers.len());
        self.frames.reserve(self.base + compiled.unit.widest);
        let mut context = Context {
            fuel: self.world.limits.get(Limit::Fuel) - self.fuel_used,
            world: &mut self.world,
            frames: &mut self.frames.words,
            base: self.base,
            variables: &mut self.variables.words,
            callers: self.callers,
            unfinished: None,
            stack: &mut self.stack,
        };
        let (outcome, fuel_used) = self.tiers.execute(compiled, &mut context);
        let unfinished = context.unfinished.transpose()?;
        self.fuel_used += fuel_used;
        self.credit = self.credit.saturating_add_unsigned(fuel_used as usize);
        if let Outcome::Returned = outcome {
            let results = &self.frames.words[self.base..][..procs[self.function].results.len()];
            self.world.lanes.clear();
            self.world.lanes.extend(results.iter().map(|&word| word.into()));
            self.leave();
            return Ok(());
        }
        let innermost = self.callers.pop().expect("a unit that leaves says where");
        (self.function, self.pc) = (innermost.proc(), innermost.pc());
        self.base += self.callers[waiting..].iter().map(|site| procs[site.proc()].frame()).sum::<usize>();
        // Native code finds that a call went too deep only once it is in the callee.
        self.world.limits.check_calls(self.callers.len(), self.base)?;
        unfinished.map_or(Ok(()), |()| self.finish_host_call())
    }

    #[inline]
    fn compiled(&mut self, head: Option<Label>) -> Option<&'a Compiled> {
        self.tiers.engine?;
        let cell = &self.tiers.units[self.function][head.map_or(0, |head| head as usize + 1)];
        cell.get().map(|compiled| &**compiled).or_else(|| self.make_unit(cell, head))
    }

    #[cold]
    fn make_unit(&mut self, cell: &'a OnceLock<Box<Compiled>>, head: Option<Label>) -> Option<&'a Compiled> {
        let proc = self.proc();
        if self.credit < head.map_or(proc.code.len(), |head| proc.loop_range(head).len()) as isize {
            return None;
        }
        let compiled = cell.get_or_init(|| {
            let unit = Unit::new(self.world.program, self.function, head);
            Box::new(Compiled {
                size: unit.size(),
                unit,
                vm: OnceLock::new(),
                #[cfg(feature = "jit")]
                native: OnceLock::new(),
            })
        });
        self.credit -= compiled.size as isize;
        Some(compiled)
    }

    /// Whether all that the unit reads is words. If so, forgets the dead big numbers in the slots that it writes.
    #[inline]
    fn clear_for(&mut self, unit: &Unit) -> bool {
        let (proc, base, frames) = (self.proc(), self.base, &mut *self.frames);
        if frames.any_big() {
            if unit.inputs.iter().any(|&reg| frames.is_big(base + proc.slot(reg))) {
                return false;
            }
            unit.overwritten.iter().for_each(|slot| frames.forget_bigs(base + slot..base + slot + 1));
        }
        !(unit.uses_variables && self.variables.any_big())
    }
}

#[cfg(all(test, feature = "jit"))]
mod tests {
    use super::super::Runtime;
    use crate::{Engine, Host, Limits, code};

    /// Results cannot show which engine ran, so without this every test would pass on the VM alone.
    #[test]
    fn native_code_is_made_when_asked_for_or_when_it_pays() {
        for (engine, rounds, expected) in [
            (Engine::Jit, 1, true),
            (Engine::Auto, 100, false),
            (Engine::Auto, 200_000, true),
            (Engine::Vm, 200_000, false),
        ] {
            let (text, limits) = (format!("push {rounds} repeat load X push 1 plus store X end"), Limits::default());
            let module = code::parse(&text, &limits).unwrap().verify(&[]).unwrap();
            let (program, imports) = (
                crate::engine::compile(&module, &limits, crate::engine::Target::Runtime),
                Host::new().resolve(&module).unwrap(),
            );
            let runtime = Runtime::new(program, imports, engine, limits);
            runtime.run(0, Default::default(), |_| (), |_| ()).unwrap();
            let mut units = runtime.tiers.units[0].iter().filter_map(|unit| unit.get());
            let is_native = units.any(|unit| matches!(unit.native.get(), Some(Some(_))));
            assert_eq!(is_native, expected && Engine::has_jit(), "{engine:?} on {rounds} rounds");
        }
    }
}
