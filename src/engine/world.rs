//! What a run has besides its registers: the heap and the host. The runtime and compiled code both work through it.

#![allow(unsafe_code)]

use super::heap::{Heap, Object};
use super::host::{Imports, Scoped};
use super::ir::{Kind, Program};
use super::{RunError, View};
use crate::{LimitError, Limits, Nat, Type, Value};

pub(super) struct World<'a, 's> {
    pub program: &'a Program,
    pub imports: &'a Imports,
    pub limits: &'a Limits,
    pub scoped: &'a mut Scoped<'s>,
    pub heap: &'a mut Heap,
    /// Lanes on their way to or from a function, top first. Each is the bits of a register, or a natural of any size.
    pub lanes: &'a mut Vec<Nat>,
    /// Values on their way to or from the host, top last.
    pub values: &'a mut Vec<Value>,
}

impl World<'_, '_> {
    /// Moves `values` to `lanes`.
    #[inline]
    pub fn take_values(&mut self) -> Result<(), LimitError> {
        self.lanes.clear();
        while let Some(value) = self.values.pop() {
            self.add_lanes(value)?;
        }
        Ok(())
    }

    #[inline]
    pub fn add_lanes(&mut self, value: Value) -> Result<(), LimitError> {
        match value {
            Value::Nat(_) | Value::Bool(_) | Value::I64(_) | Value::F64(_) => self.lanes.push(Kind::word(value)),
            Value::Bytes(_) | Value::Array(_) | Value::Data(_) | Value::Fn(_) => {
                self.heap.import(&value, self.program, self.lanes)?;
            }
        }
        Ok(())
    }

    /// Where the lanes of each of these types start.
    #[inline]
    pub fn starts(&self, types: &[Type]) -> impl Iterator<Item = (Type, usize)> {
        let shapes = &self.program.tables.shapes;
        types.iter().scan(0, |next, &ty| Some((ty, std::mem::replace(next, *next + shapes.of(ty).kinds.len()))))
    }

    /// The value of type `ty` in `lanes` from `start` on.
    ///
    /// # Safety
    ///
    /// That must be what they hold.
    #[inline]
    pub unsafe fn value(&self, ty: Type, start: usize) -> Result<Value, LimitError> {
        match self.program.tables.shapes.of(ty) {
            form if form.flat.is_none() && !form.kinds[0].is_reference() => {
                Ok(form.kinds[0].value(self.lanes[start].clone()))
            }
            // SAFETY: the caller answers for it.
            _ => unsafe { self.heap.export(ty, &self.lanes[start..], self.program) },
        }
    }

    /// Calls an import on `lanes`, whose references it only looks at, and leaves its results there.
    ///
    /// # Safety
    ///
    /// They must be the lanes of its inputs.
    pub unsafe fn call_host(&mut self, callee: usize) -> Result<(), RunError> {
        // The host may be slow, so fuel is no measure of how long it has been since the last look.
        self.limits.poll()?;
        let inputs = self.program.module.functions()[callee].signature().inputs();
        let mut values = std::mem::take(self.values);
        if self.imports.views(callee) {
            let view = |(ty, start): (Type, usize)| {
                let sequence = ty.element().map(|_| self.lanes[start].low_word());
                // SAFETY: these are the inputs, and the heap does not change until the host has returned.
                unsafe {
                    sequence
                        .and_then(|word| Object::at(word).view())
                        .map_or_else(|| self.value(ty, start).map(View::Value), Ok)
                }
            };
            let views = self.starts(inputs).map(view).collect::<Result<Vec<_>, _>>()?;
            values.extend(self.imports.call_viewing(callee, &views, self.scoped)?.into_iter().rev());
        } else {
            for (ty, start) in self.starts(inputs) {
                // SAFETY: these are the inputs.
                values.push(unsafe { self.value(ty, start) }?);
            }
            values.reverse();
            self.imports.call(callee, &mut values)?;
        }
        *self.values = values;
        Ok(self.take_values()?)
    }
}
