//! The state of a stack machine.

use crate::semantics::{State, View, clipped};
use crate::{Limit, Limits, Nat, Store, Value};

/// A stack and a store. The stack holds [`Nat`]s on the books' machines, and [`Value`]s on the typed one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Memory<T> {
    /// Top last.
    pub(super) stack: Vec<T>,
    pub(super) store: Store,
}

impl<T> Memory<T> {
    /// The stack, top first.
    pub fn stack(&self) -> impl Iterator<Item = &T> {
        self.stack.iter().rev()
    }

    /// The store.
    pub fn store(&self) -> &Store {
        &self.store
    }
}

impl State for Memory<Nat> {
    fn view(&self) -> View {
        self.store.view().with_stack(self.stack())
    }

    fn size(&self) -> u64 {
        self.store.size()
    }
}

impl State for Memory<Value> {
    fn view(&self) -> View {
        // No limits reach here, so printing stops just past the default for all of the output.
        let mut room = Limits::default().get(Limit::Output) as usize;
        let slot = |value: &Value| {
            let text = clipped(value, room);
            room = room.saturating_sub(text.len());
            (text, value.ty())
        };
        self.store.view().with_typed_stack(self.stack().map(slot))
    }

    fn size(&self) -> u64 {
        self.store.size()
    }
}
