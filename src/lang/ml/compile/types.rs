//! The machine's type for each of ML's.
//!
//! | ML | The machine |
//! |---|---|
//! | `int`, `bool`, `a -> b` | `i64`, `bool`, `fn([a] -> [b])` |
//! | a record | a record, with the fields in order of name |
//! | a union | a sum, whose constructors hold the contents, or nothing for `{}` |
//! | `rec t = …` | a record that holds its unfolding |
//! | `t ref` | `i64`, an index into a global array of `t` |

use super::Compiled;
use crate::base::grow;
use crate::data::{Constructor, DataType, Declaration, TypeExpr};
use crate::lang::ml::check::{Form, Id, Typing};
use crate::{Limit, Limits, Name, Type};

pub(super) struct Types {
    pub typing: Typing,
    machine: Vec<Option<Type>>,
}

impl Types {
    pub fn declare(typing: Typing, limits: &Limits) -> Compiled<Types> {
        let (mut places, mut members) = (Vec::new(), Vec::new());
        let (mut is_finite, mut sizes, mut total) = (Vec::<bool>::new(), Vec::<u64>::new(), 0);
        for (id, form) in typing.forms.iter().enumerate() {
            let is_declared = typing.is_closed[id] && matches!(form, Form::Record(_) | Form::Union(_) | Form::Rec(_));
            places.push(is_declared.then_some(members.len()));
            members.extend(is_declared.then_some(id));
            is_finite.push(match form {
                Form::Int | Form::Bool | Form::Function(..) | Form::Ref(_) => true,
                Form::Record(fields) => fields.iter().all(|&(_, field)| is_finite[field]),
                Form::Union(tags) => tags.iter().any(|&(_, contents)| is_finite[contents]),
                Form::Rec(body) => is_finite[*body],
                Form::Bound(_) => false,
            });
            // A function type has no name, so it is written out wherever it is used.
            sizes.push(if let Form::Function(from, to) = *form { 1 + sizes[from] + sizes[to] } else { 1 });
            total += sizes[id];
            limits.check(Limit::Nodes, total)?;
        }
        let declarations = members.iter().map(|&id| declaration(&typing, &places, id, is_finite[id]));
        let declared = DataType::declare(declarations.collect())?;
        let mut machine: Vec<Option<Type>> = Vec::new();
        for (form, place) in typing.forms.iter().zip(places) {
            machine.push(match *form {
                Form::Int | Form::Ref(_) => Some(Type::I64),
                Form::Bool => Some(Type::Bool),
                Form::Function(from, to) => machine[from].zip(machine[to]).map(|(a, b)| Type::function(&[a], &[b])),
                _ => place.map(|place| declared[place].into()),
            });
        }
        Ok(Types { typing, machine })
    }

    pub fn machine(&self, id: Id) -> Type {
        self.machine[id].expect("an expression's type is closed")
    }

    pub fn constructors(&self, id: Id) -> impl ExactSizeIterator<Item = Constructor> + use<> {
        self.declared(id).constructors()
    }

    pub fn constructor(&self, id: Id, index: usize) -> Constructor {
        self.declared(id).nth(index).expect("the checker found the tag")
    }

    fn declared(&self, id: Id) -> DataType {
        let Type::Data(declared) = self.machine(id) else { unreachable!("the checker found a declared type") };
        declared
    }

    /// The place and the type of a record's field, or of a union's tag.
    pub fn part(&self, id: Id, label: &Name) -> (usize, Id) {
        let (Form::Record(parts) | Form::Union(parts)) = &self.typing.forms[id] else {
            unreachable!("the checker found a record or a union")
        };
        let place = parts.partition_point(|(other, _)| other < label);
        (place, parts[place].1)
    }

    /// What a `rec` type holds.
    pub fn unfolded(&self, id: Id) -> Option<Id> {
        self.typing.unfoldings.get(&id).map(|&(_, unfolded)| unfolded)
    }
}

fn declaration(typing: &Typing, places: &[Option<usize>], id: Id, is_finite: bool) -> Declaration {
    fn written(typing: &Typing, places: &[Option<usize>], id: Id) -> TypeExpr {
        let part = |id| vec![grow(|| written(typing, places, id))];
        match (places[id], &typing.forms[id]) {
            (Some(place), _) => TypeExpr::nth(place),
            (None, &Form::Function(from, to)) => TypeExpr::function(part(from), part(to)),
            (None, Form::Bool) => Type::Bool.into(),
            (None, _) => Type::I64.into(),
        }
    }
    let field = |id| written(typing, places, id);
    let joined = |parts: &[(Name, Id)], most| Vec::from_iter(parts.iter().take(most).map(|it| it.0.as_str())).join("_");
    let (declaration, needs_a_zero) = match &typing.forms[id] {
        Form::Record(fields) if fields.is_empty() => (Declaration::new("unit").constructor("unit", []), false),
        Form::Record(fields) => {
            let named = Declaration::new(format!("record_{}", joined(fields, 3)));
            (named.constructor(joined(fields, fields.len()), fields.iter().map(|&(_, id)| field(id))), false)
        }
        Form::Union(tags) => {
            let contents = |id: Id| (typing.forms[id] != Form::Record(Vec::new())).then(|| field(id));
            let named = Declaration::new(format!("union_{}", joined(tags, 3)));
            (tags.iter().fold(named, |named, (tag, id)| named.constructor(tag, contents(*id))), tags.is_empty())
        }
        _ => {
            let (name, unfolded) = &typing.unfoldings[&id];
            (Declaration::new(format!("rec_{}", name.as_str())).constructor("fold", [field(*unfolded)]), !is_finite)
        }
    };
    // A program may name a type that has no value, such as an eager stream, but a local must start as something.
    if needs_a_zero { declaration.constructor("never", []) } else { declaration }
}
