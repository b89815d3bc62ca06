//! How a run starts and ends: its variables, its inputs and outputs, and its loans.

use super::Run;
use crate::engine::RunError;
use crate::engine::heap::Object;
use crate::engine::ir::Kind;
use crate::engine::loan::Loan;
use crate::{LimitError, Store, Value};

impl Run<'_, '_> {
    /// An instance's globals are at zero only for its first run.
    #[inline]
    pub(super) fn start_variables(&mut self, store: Option<&Store>, zero_globals: bool) -> Result<(), LimitError> {
        let (program, tables) = (self.world.program, &self.world.program.tables);
        self.variables.reserve(tables.variables());
        if zero_globals && !tables.global_lanes.is_empty() {
            self.world.lanes.clear();
            for global in program.module.globals() {
                self.world.add_lanes(Value::zero(global.ty()))?;
            }
            (0..).zip(self.world.lanes.drain(..)).for_each(|(variable, lane)| self.variables.set(variable, lane));
        }
        for (variable, name) in (tables.global_lanes.len()..).zip(&tables.store) {
            self.variables.set(variable, store.map(|store| store.read(name)).unwrap_or_default());
        }
        Ok(())
    }

    #[inline]
    pub(super) fn end_store(&mut self, mut store: Option<&mut Store>) {
        let tables = &self.world.program.tables;
        for (variable, name) in (tables.global_lanes.len()..).zip(&tables.store) {
            let value = self.variables.take(variable);
            store.iter_mut().for_each(|store| store.set(name, value.clone()));
        }
    }

    fn lane_object(&self, lane: usize) -> Object {
        // SAFETY: it is asked only for a lane whose kind is a reference, and that has not been released.
        unsafe { Object::at(self.world.lanes[lane].low_word()) }
    }

    /// Passes the inputs, and gives the references that must be held until the run is over.
    #[inline]
    pub(super) fn take_inputs(&mut self, loans: &mut [Loan<'_>]) -> Result<Vec<Object>, LimitError> {
        self.world.take_values()?;
        let mut held = Vec::new();
        if !self.world.program.uses_heap() {
            return Ok(held);
        }
        let inputs = self.world.program.module.functions()[self.function].signature().inputs();
        for loan in loans {
            let (Loan::Shared { input, .. } | Loan::Changeable { input, .. }) = *loan;
            let (_, lane) = self.world.starts(inputs).nth(input).expect("a loan is one of the inputs");
            self.world.heap.release(self.lane_object(lane));
            // SAFETY: `give_outputs` ends the loans, and after any error the heap is dropped.
            let object = unsafe { self.world.heap.borrow(loan) }?;
            self.world.lanes[lane] = object.word().into();
            if let Loan::Shared { .. } = loan {
                object.retain();
                held.push(object);
            }
        }
        let lent = (0..self.proc().params).filter(|&lane| self.proc().kinds[lane] == Kind::Lent);
        held.extend(lent.map(|lane| self.lane_object(lane)));
        Ok(held)
    }

    /// Makes values of the results of `function`. With `is_last`, the globals go too, and the heap is left empty.
    #[inline]
    pub(super) fn give_outputs(
        &mut self,
        function: usize,
        held: Vec<Object>,
        loans: &mut [Loan<'_>],
        is_last: bool,
    ) -> Result<(), RunError> {
        let program = self.world.program;
        let outputs = program.module.functions()[function].signature().outputs();
        let mut values = std::mem::take(self.world.values);
        let mut returned = Vec::new();
        for (index, (ty, lane)) in self.world.starts(outputs).enumerate() {
            let is_loan = loans.iter().any(|loan| matches!(*loan, Loan::Changeable { output, .. } if output == index));
            returned.extend(is_loan.then(|| (index, self.lane_object(lane))));
            // SAFETY: these are the function's results.
            values.push(if is_loan { Value::zero(ty) } else { unsafe { self.world.value(ty, lane) }? });
        }
        values.reverse();
        *self.world.values = values;
        if program.uses_heap() {
            returned.iter().for_each(|(_, object)| object.retain());
            let results = (0..).zip(&program.procs[function].results).filter(|(_, kind)| kind.is_reference());
            let globals = program
                .tables
                .global_lanes
                .iter()
                .zip(&self.variables.words)
                .filter(|it| is_last && it.0.is_reference());
            // SAFETY: a global that holds a reference owns it whenever no function is running.
            let globals = globals.map(|(_, &word)| unsafe { Object::at(word) });
            let owned = Vec::from_iter(results.map(|(lane, _)| self.lane_object(lane)).chain(globals).chain(held));
            owned.into_iter().for_each(|object| self.world.heap.release(object));
            let slices = loans.iter_mut().filter_map(|loan| match loan {
                Loan::Changeable { output, slice, .. } => Some((slice, returned.iter().find(|it| it.0 == *output)?.1)),
                Loan::Shared { .. } => None,
            });
            self.world.heap.end_loans(slices.collect())?;
            is_last.then(|| self.world.heap.finish());
        }
        self.variables.forget_bigs(0..if is_last { program.tables.global_lanes.len() } else { 0 });
        self.world.lanes.clear();
        Ok(())
    }
}
