//! The link from a syntax tree to a subtree.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::grow;

/// A syntax tree that can count its nodes.
pub trait Tree {
    /// The number of nodes, a shared subtree counting each time it occurs. It saturates.
    ///
    /// Add up [`Node::size`] of the children, which is cached, so that this does not recurse.
    fn size(&self) -> u64;
}

/// A shared, immutable subtree. Cloning is free, and comparing, hashing, printing and dropping are safe at any depth.
pub struct Node<T>(Option<Arc<(T, u64)>>);

impl<T: Tree> Node<T> {
    /// Moves `tree` behind a link.
    pub fn new(tree: T) -> Self {
        let size = tree.size();
        Node(Some(Arc::new((tree, size))))
    }
}

impl<T> Node<T> {
    /// [`Tree::size`] of the subtree, in constant time.
    pub fn size(&self) -> u64 {
        self.shared().1
    }

    /// Whether both links lead to the very same subtree.
    pub fn ptr_eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.shared(), other.shared())
    }

    fn shared(&self) -> &Arc<(T, u64)> {
        self.0.as_ref().expect("only `drop` empties a node")
    }
}

impl<T: Tree> From<T> for Node<T> {
    fn from(tree: T) -> Self {
        Node::new(tree)
    }
}

impl<T> Deref for Node<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.shared().0
    }
}

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        Node(self.0.clone())
    }
}

impl<T> Drop for Node<T> {
    fn drop(&mut self) {
        if let Some(last_owner) = self.0.take().and_then(Arc::into_inner) {
            grow(|| drop(last_owner));
        }
    }
}

impl<T: Eq> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        self.ptr_eq(other) || (self.size() == other.size() && grow(|| **self == **other))
    }
}

impl<T: Eq> Eq for Node<T> {}

impl<T: Hash> Hash for Node<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        grow(|| (**self).hash(state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Node<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A fresh format spec: `{:#?}` would chain one indenting writer per level, and recurse through them all.
        grow(|| write!(f, "{:?}", **self))
    }
}

impl<T: fmt::Display> fmt::Display for Node<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        grow(|| (**self).fmt(f))
    }
}
