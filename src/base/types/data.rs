//! Declared types, their constructors and their fields.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use foldhash::HashMap;

use super::Type;
use super::handle::handle;
use crate::base::{Variant, grow};
use crate::{Name, Value};

handle! {
    /// A record or sum, from [`DataType::declare`]. Two are the same if their names and constructors are.
    DataType(DataDefinition) in Data
}

pub(super) struct DataDefinition {
    pub name: Name,
    /// Whether a value of the type can hold another.
    pub recursive: bool,
    /// The least nesting of constructors in a value.
    pub depth: usize,
    /// The index of the zero's constructor.
    pub first: usize,
    pub by_name: HashMap<Name, usize>,
    /// Set once every type that the fields name exists.
    pub constructors: OnceLock<Vec<ConstructorDefinition>>,
    pub zero: OnceLock<Variant>,
}

pub(super) struct ConstructorDefinition {
    owner: DataType,
    index: usize,
    name: Name,
    types: Vec<Type>,
    fields: Vec<(DataType, usize)>,
}

impl ConstructorDefinition {
    pub fn new(owner: DataType, index: usize, name: Name, types: Vec<Type>) -> ConstructorDefinition {
        let fields = (0..types.len()).map(|field| (owner, field)).collect();
        ConstructorDefinition { owner, index, name, types, fields }
    }
}

impl DataType {
    /// The name that it was declared with.
    pub fn name(self) -> &'static Name {
        &self.definition().name
    }

    fn all(self) -> &'static [ConstructorDefinition] {
        self.definition().constructors.get().expect("`declare` completes a type before it gives it out")
    }

    /// The constructors, in order.
    pub fn constructors(self) -> impl ExactSizeIterator<Item = Constructor> + Clone {
        self.all().iter().map(Constructor)
    }

    /// The constructor at this place in the declaration, from 0.
    pub fn nth(self, index: usize) -> Option<Constructor> {
        self.all().get(index).map(Constructor)
    }

    /// The constructor with this name.
    pub fn constructor(self, name: &str) -> Option<Constructor> {
        self.nth(*self.definition().by_name.get(name)?)
    }

    /// The field at this place, from 0, if the type is a record: it has just one constructor.
    pub fn field(self, index: usize) -> Option<Field> {
        let [only] = self.all() else { return None };
        only.fields.get(index).map(Field)
    }

    pub(crate) fn is_recursive(self) -> bool {
        self.definition().recursive
    }

    /// It is made once and shared, so a type whose zero is a vast tree costs no more than its declaration.
    pub(crate) fn zero(self) -> &'static Variant {
        self.definition().zero.get_or_init(|| {
            let first = Constructor(&self.all()[self.definition().first]);
            Variant::trusting(first, grow(|| first.fields().iter().map(|&ty| Value::zero(ty)).collect()))
        })
    }
}

/// One of the ways to make a value of a [`DataType`].
#[derive(Clone, Copy)]
pub struct Constructor(&'static ConstructorDefinition);

impl Constructor {
    /// The type that it makes.
    pub fn owner(self) -> DataType {
        self.0.owner
    }

    /// Its place in the declaration, from 0.
    pub fn index(self) -> usize {
        self.0.index
    }

    /// Its name.
    pub fn name(self) -> &'static Name {
        &self.0.name
    }

    /// The types of its fields.
    pub fn fields(self) -> &'static [Type] {
        &self.0.types
    }
}

impl PartialEq for Constructor {
    fn eq(&self, other: &Constructor) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Constructor {}

impl Hash for Constructor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Debug for Constructor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.owner().name(), self.name())
    }
}

/// A field of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field(&'static (DataType, usize));

impl Field {
    /// The record's one constructor.
    pub fn constructor(self) -> Constructor {
        Constructor(&self.0.0.all()[0])
    }

    /// The record's type.
    pub fn owner(self) -> DataType {
        self.0.0
    }

    /// Its place in the record, from 0.
    pub fn index(self) -> usize {
        self.0.1
    }

    /// The type that it holds.
    pub fn ty(self) -> Type {
        self.constructor().fields()[self.index()]
    }
}
