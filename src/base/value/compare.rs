//! Comparing and hashing values, at any depth and however much they share.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use foldhash::HashSet;

use super::Value;
use crate::{LimitError, Limits};

/// With `by_ieee`, floats compare as the instruction `equal` does. Then a value may differ from itself.
fn same<E>(a: &Value, b: &Value, by_ieee: bool, poll: impl Fn() -> Result<(), E>) -> Result<bool, E> {
    let mut open = Vec::new();
    // A pair that was met before is equal, or the answer would be known. So a vast tree of shared parts is quick.
    let mut met = HashSet::default();
    let (mut next, mut count) = (Some((a, b)), 0u32);
    while let Some((a, b)) = next {
        let alike = match (a, b) {
            (Value::F64(x), Value::F64(y)) if by_ieee => x == y,
            (Value::F64(x), Value::F64(y)) => x.to_bits() == y.to_bits() || (x.is_nan() && y.is_nan()),
            (Value::Nat(m), Value::Nat(n)) => m == n,
            (Value::Bool(p), Value::Bool(q)) => p == q,
            (Value::I64(i), Value::I64(j)) => i == j,
            (Value::Bytes(s), Value::Bytes(t)) => s == t,
            _ => a.compound().zip(b.compound()).is_some_and(|(a, b)| {
                let shared = Arc::strong_count(a) > 1 || Arc::strong_count(b) > 1;
                let known = (!by_ieee && Arc::ptr_eq(a, b)) || (shared && !met.insert([a, b].map(Arc::as_ptr)));
                open.extend((!known && !a.items.is_empty()).then(|| a.items.iter().zip(&b.items)));
                a.head == b.head && a.items.len() == b.items.len()
            }),
        };
        if !alike {
            return Ok(false);
        }
        next = open.last_mut().and_then(Iterator::next);
        open.pop_if(|items| items.len() == 0);
        count = count.wrapping_add(1);
        if count.is_multiple_of(1 << 12) {
            poll()?;
        }
    }
    Ok(true)
}

impl Value {
    /// What the instruction `equal` gives.
    pub(crate) fn equals(&self, other: &Value, limits: &Limits) -> Result<bool, LimitError> {
        same(self, other, true, || limits.poll())
    }

    /// Hashes the outermost `levels` of the value.
    fn hash_outside<H: Hasher>(&self, levels: usize, state: &mut H) {
        const MOST_ITEMS: usize = 8;
        match self {
            Value::Nat(n) => n.hash(state),
            Value::Bool(b) => b.hash(state),
            Value::I64(i) => i.hash(state),
            Value::F64(x) => if x.is_nan() { f64::NAN } else { *x }.to_bits().hash(state),
            Value::Bytes(bytes) => bytes.hash(state),
            Value::Array(super::Array(node)) | Value::Data(super::Variant(node)) | Value::Fn(super::Closure(node)) => {
                (node.head, node.items.len()).hash(state);
                let items = node.items.iter().take(if levels == 0 { 0 } else { MOST_ITEMS });
                items.for_each(|item| item.hash_outside(levels - 1, state));
            }
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        let Ok(equal) = same(self, other, false, || Ok::<_, Infallible>(()));
        equal
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash_outside(3, state);
    }
}
