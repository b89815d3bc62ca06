//! Keeps values within the limit on memory, though they do not say when they are freed.

use std::sync::Arc;

use foldhash::HashSet;

use super::{Compound, Value};
use crate::{Limit, LimitError, Limits};

/// Adds up what is allocated, and measures what is still held only when the sum nears the limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meter {
    held: u64,
    allocated: u64,
}

impl Meter {
    /// Notes that `bytes` more are needed, besides the values `roots` and `other` bytes that are counted elsewhere.
    #[inline]
    pub fn charge<'v, Roots: Iterator<Item = &'v Value>>(
        &mut self,
        bytes: u64,
        other: u64,
        roots: impl FnOnce() -> Roots,
        limits: &Limits,
    ) -> Result<(), LimitError> {
        self.allocated = self.allocated.saturating_add(bytes);
        let within = self.allocated.saturating_add(self.held).saturating_add(other) <= limits.get(Limit::Memory);
        // Measuring again sooner would make a run that stays near the limit quadratic.
        if within || self.allocated < self.held / 16 {
            return Ok(());
        }
        *self = Meter { held: Meter::measure(roots()), allocated: bytes };
        limits.check(Limit::Memory, self.held.saturating_add(bytes).saturating_add(other))
    }

    /// The bytes that were held when they were last measured.
    pub fn held(&self) -> u64 {
        self.held
    }

    /// What a value that holds `items` others takes itself.
    pub fn node(items: usize) -> u64 {
        (items as u64).saturating_mul(size_of::<Value>() as u64).saturating_add(size_of::<Compound>() as u64 + 32)
    }

    /// The bytes behind these values, with each shared part counted once.
    pub fn measure<'v>(roots: impl Iterator<Item = &'v Value>) -> u64 {
        let (mut open, mut bytes, mut met) = (Vec::new(), 0, HashSet::default());
        let mut is_new = |address: usize, owners: usize| owners == 1 || met.insert(address);
        for root in roots {
            open.push(std::slice::from_ref(root).iter());
            while let Some(value) = open.last_mut().and_then(Iterator::next) {
                open.pop_if(|items| items.len() == 0);
                match (value, value.compound()) {
                    (Value::Nat(n), _) if n.digits().is_some_and(|digits| is_new(digits.0, digits.1)) => {
                        bytes += n.bits() / 8;
                    }
                    (Value::Bytes(text), _) if is_new(Arc::as_ptr(&text.0).addr(), Arc::strong_count(&text.0)) => {
                        bytes += Meter::node(0) + text.len() as u64;
                    }
                    (_, Some(node)) if is_new(Arc::as_ptr(node).addr(), Arc::strong_count(node)) => {
                        bytes += Meter::node(node.items.len());
                        open.extend((!node.items.is_empty()).then(|| node.items.iter()));
                    }
                    _ => {}
                }
            }
        }
        bytes
    }
}
