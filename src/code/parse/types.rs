//! Types, and the constructors and fields that instructions name.

use super::{Parsed, Parser};
use crate::Type;
use crate::base::grow;
use crate::code::Signature;
use crate::data::{Constructor, DataType, Field, TypeExpr};
use crate::syntax::excerpt;

impl Parser<'_> {
    pub(super) fn signature(&mut self) -> Parsed<Signature> {
        let [inputs, outputs] = self.sides()?.map(|side| Vec::from_iter(side.iter().map(known)));
        Ok(Signature::new(inputs, outputs))
    }

    pub(super) fn value_type(&mut self) -> Parsed<Type> {
        Ok(known(&self.type_expr()?))
    }

    fn sides(&mut self) -> Parsed<[Vec<TypeExpr>; 2]> {
        let inputs = self.type_exprs()?;
        self.cursor.expect("->")?;
        Ok([inputs, self.type_exprs()?])
    }

    pub(super) fn type_exprs(&mut self) -> Parsed<Vec<TypeExpr>> {
        self.cursor.expect("[")?;
        let mut types = Vec::new();
        while !self.cursor.eat("]") {
            types.push(self.type_expr()?);
            self.cursor.eat(",");
        }
        Ok(types)
    }

    fn type_expr(&mut self) -> Parsed<TypeExpr> {
        if let Some(ty) = Type::SIMPLE.into_iter().find(|ty| self.cursor.eat(&ty.to_string())) {
            Ok(ty.into())
        } else if self.cursor.eat("array") {
            self.bracketed(Self::type_expr).map(TypeExpr::array)
        } else if self.cursor.eat("fn") {
            self.bracketed(Self::sides).map(|[inputs, outputs]| TypeExpr::function(inputs, outputs))
        } else if self.cursor.at_name() {
            let name = { self.cursor }.name()?;
            Ok(self.declared_type()?.map_or_else(|| TypeExpr::named(name), |ty| Type::Data(ty).into()))
        } else {
            Err(self.cursor.expected("a type, such as `nat`, `bool`, `i64` or `f64`").into())
        }
    }

    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor.expect("(")?;
        self.cursor.enter()?;
        self.count_node()?;
        let inside = grow(|| read(self))?;
        self.cursor.leave();
        self.cursor.expect(")").map(|()| inside)
    }

    /// Like the two below, this gives `None` on the first reading.
    pub(super) fn declared_type(&mut self) -> Parsed<Option<DataType>> {
        let name = self.cursor.name()?;
        self.used_stand_ins = true;
        match &self.names {
            Some(names) => Ok(Some(names.types[&name])),
            None => {
                self.mentions.push((name, self.cursor.last()));
                Ok(None)
            }
        }
    }

    pub(super) fn constructor(&mut self, ty: Option<DataType>) -> Parsed<Option<Constructor>> {
        let name = self.cursor.name()?;
        let unknown = |ty: DataType| {
            let names = Vec::from_iter(ty.constructors().take(12).map(|it| format!("`{}`", excerpt(it.name()))));
            let message = format!("the type `{}` has no constructor `{}`", excerpt(ty.name()), excerpt(&name));
            self.cursor.error(self.cursor.last(), message).with_help(format!("it has {}", names.join(", "))).into()
        };
        ty.map(|ty| ty.constructor(name.as_str()).ok_or_else(|| unknown(ty))).transpose()
    }

    pub(super) fn field(&mut self) -> Parsed<Option<Field>> {
        let (ty, index) = (self.declared_type()?, self.cursor.number()?);
        let unknown = |ty: DataType| match (excerpt(ty.name()), ty.constructors().len()) {
            (name, 1) => self.refuse(format!("`{name}` has no field {}; they count from 0", excerpt(&index))),
            (name, _) => self.refuse(format!("`{name}` has several constructors, so `match` takes it apart")),
        };
        let place = index.to_u64().and_then(|index| usize::try_from(index).ok()).unwrap_or(usize::MAX);
        ty.map(|ty| ty.field(place).ok_or_else(|| unknown(ty))).transpose()
    }
}

/// The type, or a stand-in on the first reading.
fn known(ty: &TypeExpr) -> Type {
    ty.closed().unwrap_or(Type::Nat)
}
