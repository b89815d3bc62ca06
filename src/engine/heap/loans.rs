//! Sequences whose elements are the host's, and views of the heap's for the host.

use super::{Allocated, Heap, Object};
use crate::engine::loan::{Changeable, Loan};
use crate::engine::shapes::{Shapes, offset};
use crate::engine::{RunError, View};

/// Its shape, its length and its address.
fn parts(view: &View<'_>) -> (u32, usize, usize) {
    match view {
        View::Bytes(items) => (Shapes::BYTES, items.len(), items.as_ptr().expose_provenance()),
        View::I64s(items) => (Shapes::INTS, items.len(), items.as_ptr().expose_provenance()),
        View::F64s(items) => (Shapes::FLOATS, items.len(), items.as_ptr().expose_provenance()),
        View::Value(_) => unreachable!("only a slice is lent"),
    }
}

impl Object {
    /// Its elements, if it is a sequence that the host can see as a slice. It must not outlast the next change.
    pub fn view<'a>(self) -> Option<View<'a>> {
        match self.shape() {
            Shapes::BYTES => Some(View::Bytes(self.elements().items(self.length()))),
            Shapes::INTS => Some(View::I64s(self.elements().items(self.length()))),
            Shapes::FLOATS => Some(View::F64s(self.elements().items(self.length()))),
            _ => None,
        }
    }
}

impl Heap {
    /// A sequence over the host's slice. The caller keeps a second reference to a read-only one, so that it is never changed.
    ///
    /// # Safety
    ///
    /// Before the loan ends, the heap must be given to [`Heap::end_loans`] or be dropped.
    pub unsafe fn borrow(&mut self, loan: &mut Loan<'_>) -> Allocated {
        let (shape, length, address) = match loan {
            Loan::Shared { view, .. } => parts(view),
            Loan::Changeable { slice, .. } => {
                let (shape, length, _) = parts(&slice.view());
                match slice {
                    Changeable::Bytes(items) => (shape, length, items.as_mut_ptr().expose_provenance()),
                    Changeable::I64s(items) => (shape, length, items.as_mut_ptr().expose_provenance()),
                    Changeable::F64s(items) => (shape, length, items.as_mut_ptr().expose_provenance()),
                }
            }
        };
        let object = self.header(shape, length as u64, address as u64)?;
        self.loans.push(object);
        Ok(object)
    }

    /// Leaves each slice holding the sequence that came back for it, and copies whatever else still uses a slice.
    pub fn end_loans(&mut self, returned: Vec<(&mut Changeable<'_>, Object)>) -> Result<(), RunError> {
        let mut elsewhere = Vec::new();
        for (slice, object) in returned {
            slice.check_length(object.length() as usize)?;
            let is_in_place =
                object.capacity() == 0 && parts(&slice.view()).2 as u64 == object.field(offset::ELEMENTS).get::<u64>();
            if is_in_place { self.release(object) } else { elsewhere.push((slice, object)) }
        }
        while let Some(loan) = self.loans.pop() {
            if loan.capacity() == 0 {
                self.move_elements(loan, loan.length())?;
            }
        }
        for (slice, object) in elsewhere {
            slice.assign(&object.view().expect("a loan comes back at its own type"))?;
            self.release(object);
        }
        Ok(())
    }
}
