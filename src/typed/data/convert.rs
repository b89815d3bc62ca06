//! Converting between Rust's values and the machine's, at any depth.
//!
//! Both directions recurse through a few levels of data, and put off whatever lies deeper.

use std::any::Any;
use std::sync::Arc;

use crate::Value;
use crate::base::Head;
use crate::data::{Array, Closure, Variant};
use crate::typed::ValueType;

/// How many levels of data are converted by recursion.
const LEVELS: usize = 32;

type Job<'v> = Box<dyn FnOnce(&mut Writer<'v>) + 'v>;

/// Makes a [`Value`] from the outside in: each node starts with holes, which its parts then fill.
pub struct Writer<'v> {
    depth: usize,
    put_off: Vec<Job<'v>>,
}

impl<'v> Writer<'v> {
    const HOLE: Value = Value::Bool(false);

    pub(super) fn write<T: ValueType>(rust: T) -> Value {
        let mut value = Writer::HOLE;
        let mut writer = Writer { depth: 0, put_off: Vec::new() };
        rust.write_to_hole(T::TYPE.interned(), &mut value, &mut writer);
        while let Some(job) = writer.put_off.pop() {
            job(&mut writer);
        }
        drop(writer);
        value
    }

    /// Fills `hole` with a node, and gives the holes for its `count` parts.
    pub(super) fn node(hole: &mut Value, head: Head, count: usize) -> &mut [Value] {
        *hole = Value::trusting(head, vec![Writer::HOLE; count]);
        let (Value::Array(Array(node)) | Value::Data(Variant(node)) | Value::Fn(Closure(node))) = hole else {
            unreachable!("a head makes a node")
        };
        &mut Arc::get_mut(node).expect("the node is new").items
    }

    /// Runs `job` one level deeper, now or later.
    pub(super) fn deeper(&mut self, job: impl FnOnce(&mut Writer<'v>) + 'v) {
        if self.depth == LEVELS {
            return self.put_off.push(Box::new(job));
        }
        self.depth += 1;
        job(self);
        self.depth -= 1;
    }
}

type Attempt<'v> = fn(&'v Value, &mut Reader<'v>) -> Option<Box<dyn Any>>;

/// Makes a Rust value from the inside out. A first attempt at a deep value only finds the parts to put off. When those
/// have been read, a second attempt meets them in the same order, and takes them.
pub struct Reader<'v> {
    depth: usize,
    is_second_attempt: bool,
    /// What is still to be attempted, and whether for the second time.
    put_off: Vec<(&'v Value, Attempt<'v>, bool)>,
    done: Vec<Box<dyn Any>>,
}

impl<'v> Reader<'v> {
    /// `value` must have the type `T`.
    pub(in crate::typed) fn read<T: ValueType>(value: &'v Value) -> Option<T> {
        let mut reader = Reader { depth: 0, is_second_attempt: false, put_off: Vec::new(), done: Vec::new() };
        if let Some(shallow) = T::read_from_value(value, &mut reader) {
            return Some(shallow);
        }
        while let Some((part, attempt, is_second_attempt)) = reader.put_off.pop() {
            let place = reader.put_off.len();
            reader.is_second_attempt = is_second_attempt;
            match attempt(part, &mut reader) {
                Some(rust) => reader.done.push(rust),
                None if is_second_attempt => return None,
                None => reader.put_off.insert(place, (part, attempt, true)),
            }
        }
        reader.is_second_attempt = true;
        T::read_from_value(value, &mut reader)
    }

    /// What `read` makes of `value`, one level deeper, or `None` if that has to be put off.
    pub(super) fn deeper<T: ValueType>(
        &mut self,
        value: &'v Value,
        read: impl FnOnce(&mut Reader<'v>) -> Option<T>,
    ) -> Option<T> {
        if self.depth < LEVELS {
            self.depth += 1;
            let rust = read(self);
            self.depth -= 1;
            rust
        } else if self.is_second_attempt {
            self.done.pop()?.downcast().ok().map(|rust| *rust)
        } else {
            self.put_off.push((value, |value, reader| Some(Box::new(T::read_from_value(value, reader)?)), false));
            None
        }
    }
}
