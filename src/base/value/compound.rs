//! The values that live behind a shared pointer. Their constructors check types, so each is well typed all through.

use std::num::NonZeroU64;
use std::ops::Deref;
use std::sync::Arc;

use super::Value;
use crate::Type;
use crate::base::{ArrayType, Constructor, FnType};

/// A sequence of bytes, which need not be text. Cloning it is free.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub(crate) Arc<Vec<u8>>);

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Bytes {
        Bytes(Arc::new(bytes))
    }
}

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Bytes {
        bytes.to_vec().into()
    }
}

impl From<&str> for Bytes {
    fn from(text: &str) -> Bytes {
        text.as_bytes().into()
    }
}

impl From<String> for Bytes {
    fn from(text: String) -> Bytes {
        text.into_bytes().into()
    }
}

/// One function of one module, among those of every module of the process.
pub(crate) type FunctionId = NonZeroU64;

/// What a value that holds others is, apart from them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Array(ArrayType),
    Data(Constructor),
    /// With no function, it is the zero.
    Fn(FnType, Option<FunctionId>),
}

#[derive(Clone)]
pub(crate) struct Node {
    pub head: Head,
    pub items: Vec<Value>,
}

impl Drop for Node {
    /// Takes over the items of each node that goes with this one, so that no drop recurses.
    fn drop(&mut self) {
        while let Some(item) = self.items.pop() {
            if let Value::Array(Array(node)) | Value::Data(Variant(node)) | Value::Fn(Closure(node)) = item
                && let Some(mut node) = Arc::into_inner(node)
            {
                if node.items.len() > self.items.len() {
                    std::mem::swap(&mut node.items, &mut self.items);
                }
                self.items.append(&mut node.items);
            }
        }
    }
}

impl Value {
    /// The caller answers for `items` having the types that `head` needs.
    pub(crate) fn trusting(head: Head, items: Vec<Value>) -> Value {
        match head {
            Head::Array(ty) => Array::trusting(ty, items).into(),
            Head::Data(constructor) => Variant::trusting(constructor, items).into(),
            Head::Fn(ty, function) => Closure::trusting(ty, function, items).into(),
        }
    }
}

/// A sequence of values of one type.
#[derive(Clone)]
pub struct Array(pub(crate) Arc<Node>);

impl Array {
    /// The array of `items`, unless one of them is not an `element`.
    pub fn new(element: Type, items: Vec<Value>) -> Option<Array> {
        let ty = ArrayType::new(element);
        items.iter().all(|item| item.ty() == ty.element()).then(|| Array::trusting(ty, items))
    }

    pub(crate) fn trusting(ty: ArrayType, items: Vec<Value>) -> Array {
        Array(Arc::new(Node { head: Head::Array(ty), items }))
    }

    /// Its type.
    pub fn ty(&self) -> ArrayType {
        let Head::Array(ty) = self.0.head else { unreachable!("an array has an array's head") };
        ty
    }

    /// Its elements.
    pub fn items(&self) -> &[Value] {
        &self.0.items
    }
}

/// A value of a record or sum.
#[derive(Clone)]
pub struct Variant(pub(crate) Arc<Node>);

impl Variant {
    /// `constructor(fields)`, unless they do not have the types that it takes.
    pub fn new(constructor: Constructor, fields: Vec<Value>) -> Option<Variant> {
        let fit = fields.iter().map(Value::ty).eq(constructor.fields().iter().copied());
        fit.then(|| Variant::trusting(constructor, fields))
    }

    pub(crate) fn trusting(constructor: Constructor, items: Vec<Value>) -> Variant {
        Variant(Arc::new(Node { head: Head::Data(constructor), items }))
    }

    /// The constructor that made it.
    pub fn constructor(&self) -> Constructor {
        let Head::Data(constructor) = self.0.head else { unreachable!("a variant has a constructor") };
        constructor
    }

    /// Its fields.
    pub fn fields(&self) -> &[Value] {
        &self.0.items
    }
}

/// A function value. It is opaque, and runs only in the module that made it.
#[derive(Clone)]
pub struct Closure(pub(crate) Arc<Node>);

impl Closure {
    pub(crate) fn trusting(ty: FnType, function: Option<FunctionId>, bound: Vec<Value>) -> Closure {
        Closure(Arc::new(Node { head: Head::Fn(ty, function), items: bound }))
    }

    fn parts(&self) -> (FnType, Option<FunctionId>) {
        let Head::Fn(ty, function) = self.0.head else { unreachable!("a closure has a function's head") };
        (ty, function)
    }

    /// Its type, which leaves out the arguments that are bound.
    pub fn ty(&self) -> FnType {
        self.parts().0
    }

    pub(crate) fn function(&self) -> Option<FunctionId> {
        self.parts().1
    }

    /// The arguments that are bound, first to last.
    pub(crate) fn bound(&self) -> &[Value] {
        &self.0.items
    }
}
