//! Comparing the contents of objects.

use std::cmp::Ordering;
use std::collections::HashSet;

use foldhash::fast::FixedState;

use super::{Heap, Object};
use crate::LimitError;
use crate::engine::ir::Kind;
use crate::engine::shapes::Shapes;

/// Comparisons that are quicker than this do not pay for remembering what they have met.
const QUICK: u64 = 1 << 10;

fn bytes<'a>(sequence: Object) -> &'a [u8] {
    sequence.elements().items(sequence.length())
}

pub(super) fn order(a: Object, b: Object) -> Ordering {
    bytes(a).cmp(bytes(b))
}

impl Heap {
    /// An object may differ from itself, by holding a NaN.
    #[inline]
    pub(super) fn equal(&self, a: Object, b: Object) -> Result<bool, LimitError> {
        if [a.shape(), b.shape()] == [Shapes::BYTES; 2] && a.length() < QUICK {
            return Ok(bytes(a) == bytes(b));
        }
        self.equal_in_depth(a, b)
    }

    #[inline(never)]
    fn equal_in_depth(&self, mut a: Object, mut b: Object) -> Result<bool, LimitError> {
        // A pair that was met before is equal, or the answer would be known. So a vast tree of shared parts is quick.
        let (mut ahead, mut met, mut work) = (Vec::new(), HashSet::with_hasher(FixedState::default()), 0);
        loop {
            let shape = self.shape(a);
            if a.shape() != b.shape() || a.rows(shape).1 != b.rows(shape).1 {
                return Ok(false);
            }
            let ((left, rows), (right, _), stride) = (a.rows(shape), b.rows(shape), shape.stride as u64);
            let is_new = work < QUICK || (a.count() == 1 && b.count() == 1) || stride == 0 || met.insert((a, b));
            if is_new && shape.is_plain() && !shape.kinds.contains(&Kind::Float) {
                if left.items::<u8>(rows * stride) != right.items::<u8>(rows * stride) {
                    return Ok(false);
                }
            } else if is_new {
                for (row, (lane, kind)) in
                    (0..rows).flat_map(|row| (0..).zip(&shape.kinds).map(move |lane| (row, lane)))
                {
                    let [x, y] = [left, right].map(|first| first.offset(row * stride).lane(lane));
                    let alike = match kind {
                        Kind::Nat => self.naturals.get(x.get()) == self.naturals.get(y.get()),
                        Kind::Bool | Kind::Int => x.get::<u64>() == y.get::<u64>(),
                        Kind::Float => x.get::<f64>() == y.get::<f64>(),
                        Kind::Owned | Kind::Lent | Kind::Peek => {
                            ahead.push((x.object(), y.object()));
                            true
                        }
                    };
                    if !alike {
                        return Ok(false);
                    }
                }
            }
            work += 1 + rows;
            if work > QUICK {
                self.blocks.limits.poll()?;
            }
            let Some(next) = ahead.pop() else { return Ok(true) };
            (a, b) = next;
        }
    }
}
