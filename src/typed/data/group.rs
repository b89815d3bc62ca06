//! Declaring the machine's type for a Rust type, with all the others that it mentions.

use std::any::{TypeId, type_name};
use std::marker::PhantomData;
use std::sync::{LazyLock, PoisonError, RwLock};

use foldhash::HashMap;

use super::Data;
use crate::Type;
use crate::base::{Lazy, grow};
use crate::data::{DataType, Declaration, TypeExpr};
use crate::typed::stack::sealed::ValueType as _;

/// Each Rust type is declared once, so a cycle is the same types wherever it is entered.
static DECLARED: LazyLock<RwLock<HashMap<TypeId, DataType>>> = LazyLock::new(RwLock::default);

/// The Rust types that are being declared together.
pub struct Group {
    known: HashMap<TypeId, DataType>,
    places: HashMap<TypeId, usize>,
    /// Each one's name in Rust, and its declaration.
    members: Vec<(&'static str, Declaration)>,
}

impl Group {
    /// The type `D`. If it is new, `constructors` completes its declaration.
    pub(super) fn member<D: Data>(&mut self, constructors: fn(Declaration, &mut Group) -> Declaration) -> TypeExpr {
        let id = TypeId::of::<D>();
        if let Some(&known) = self.known.get(&id) {
            return Type::from(known).into();
        }
        let next = self.members.len();
        let place = *self.places.entry(id).or_insert(next);
        if place == next {
            let name = plain(D::NAME);
            let empty = Declaration::new(if Type::is_built_in(name) { format!("{name}_") } else { name.to_owned() });
            self.members.push((type_name::<D>(), empty.clone()));
            self.members[place].1 = grow(|| constructors(empty, self));
        }
        TypeExpr::nth(place)
    }
}

/// An identifier without the mark of a raw one.
pub(super) fn plain(identifier: &str) -> &str {
    identifier.strip_prefix("r#").unwrap_or(identifier)
}

/// Stands for the declared type of `D`.
pub(super) struct Declared<D>(PhantomData<D>);

impl<D: Data> Lazy<DataType> for Declared<D> {
    fn resolve() -> DataType {
        let id = TypeId::of::<D>();
        if let Some(&known) = DECLARED.read().unwrap_or_else(PoisonError::into_inner).get(&id) {
            return known;
        }
        let mut declared = DECLARED.write().unwrap_or_else(PoisonError::into_inner);
        let mut group = Group { known: std::mem::take(&mut declared), places: HashMap::default(), members: Vec::new() };
        D::describe_in_group(&mut group);
        *declared = group.known;
        let (names, declarations): (Vec<&str>, _) = group.members.into_iter().unzip();
        let types = DataType::declare(declarations)
            .unwrap_or_else(|error| panic!("the stack cannot hold a `{}`: {error}", names[error.index()]));
        declared.extend(group.places.into_iter().map(|(id, place)| (id, types[place])));
        declared[&id]
    }
}
