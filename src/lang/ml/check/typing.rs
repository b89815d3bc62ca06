//! What a compiler needs of the checker: the type of each expression, with equal types as one [`Id`].

use foldhash::HashMap;

use super::table::{Shape, Sort, Table, Ty};
use crate::base::grow;
use crate::lang::ml::ast::{Expr, Term};
use crate::{Limit, LimitError, Limits, Name};

/// A place in [`Typing::forms`]. A type's parts come before it.
pub(in crate::lang::ml) type Id = usize;

/// A type, without what does not matter to it: labels are in order of name, and a `rec` type's variable has none.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::lang::ml) enum Form {
    Int,
    Bool,
    Function(Id, Id),
    Ref(Id),
    Record(Vec<(Name, Id)>),
    Union(Vec<(Name, Id)>),
    Rec(Id),
    Bound(usize),
}

#[derive(Default)]
pub(in crate::lang::ml) struct Typing {
    pub forms: Vec<Form>,
    /// Whether each type is closed. The others are only parts of `rec` types.
    pub is_closed: Vec<bool>,
    /// Each closed `rec` type's variable, and its body with the type itself for that.
    pub unfoldings: HashMap<Id, (Name, Id)>,
    of_terms: HashMap<*const Term, Id>,
}

impl Typing {
    /// The type of `expr`, unless that is within a run of `let`s, `if`s, operators or applications.
    pub fn of(&self, expr: &Expr) -> Id {
        self.of_terms[&std::ptr::from_ref(&**expr)]
    }

    pub(super) fn new(table: Table, inferred: Vec<(*const Term, Ty)>, limits: &Limits) -> Result<Typing, LimitError> {
        let (typing, ids, met, recursive) = Default::default();
        let mut interner = Interner { table, typing, ids, met, recursive };
        interner.typing.of_terms = inferred.into_iter().map(|(term, ty)| (term, interner.intern(ty))).collect();
        while let Some((id, name, ty)) = interner.recursive.pop() {
            let unfolded = interner.table.unfold(ty).expect("it is a `rec` type");
            limits.check(Limit::Nodes, interner.table.len() as u64)?;
            let unfolded = interner.intern(unfolded);
            interner.typing.unfoldings.insert(id, (name, unfolded));
        }
        Ok(interner.typing)
    }
}

struct Interner {
    table: Table,
    typing: Typing,
    ids: HashMap<Form, Id>,
    met: HashMap<Ty, Id>,
    /// The closed `rec` types that are still to be unfolded.
    recursive: Vec<(Id, Name, Ty)>,
}

impl Interner {
    fn intern(&mut self, ty: Ty) -> Id {
        let ty = self.table.resolve(ty);
        if let Some(&id) = self.met.get(&ty) {
            return id;
        }
        let shape = self.table.shape(ty).clone();
        let mut part = |part| grow(|| self.intern(part));
        let form = match &shape {
            // Nothing constrains it, so any type will do.
            Shape::Unknown | Shape::Int => Form::Int,
            Shape::Bool => Form::Bool,
            Shape::Function(from, to) => Form::Function(part(*from), part(*to)),
            Shape::Ref(inner) => Form::Ref(part(*inner)),
            Shape::Rec(_, body) => Form::Rec(part(*body)),
            Shape::Bound(_, index) => Form::Bound(*index),
            Shape::Row(row) => {
                let fields = row.fields.iter().map(|(label, (_, field))| (label.clone(), part(*field))).collect();
                if row.sort == Sort::Record { Form::Record(fields) } else { Form::Union(fields) }
            }
        };
        let id = *self.ids.entry(form).or_insert_with_key(|form| {
            let (id, is_closed) = (self.typing.forms.len(), self.table.is_closed(ty));
            if let (Shape::Rec(name, _), true) = (shape, is_closed) {
                self.recursive.push((id, name, ty));
            }
            self.typing.forms.push(form.clone());
            self.typing.is_closed.push(is_closed);
            id
        });
        self.met.insert(ty, id);
        id
    }
}
