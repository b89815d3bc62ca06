//! The generator's part for arrays, strings and structs. All are values: assigning one never makes an alias.

use std::collections::HashMap;

use stackwright::Type;
use stackwright::data::{Constructor, DataType, Declaration, TypeExpr};
use stackwright::prelude::*;

use crate::ast::{At, Binding, Data, Expr, Name, Struct, TypeName};
use crate::error::{Error, Result, type_name};
use crate::generate::{Generator, insert};

const BUILT_IN: [(&str, Type); 4] =
    [("int", Type::I64), ("float", Type::F64), ("bool", Type::Bool), ("string", Type::Bytes)];

/// The types that have names, and the names of each struct's fields.
pub struct Types<'a> {
    named: HashMap<&'a str, Type>,
    fields: HashMap<Type, HashMap<&'a str, usize>>,
}

impl<'a> Types<'a> {
    /// Structs are declared together, so they may name each other in any order.
    pub fn declare(structs: &[Struct<'a>]) -> Result<Types<'a>> {
        let mut pending = HashMap::from(BUILT_IN.map(|(name, ty)| (name, TypeExpr::from(ty))));
        for (index, Struct { name, .. }) in structs.iter().enumerate() {
            insert(&mut pending, name, TypeExpr::nth(index))?;
        }
        let declaration = |Struct { name, fields }: &Struct<'_>| {
            let fields = fields.iter().map(|Binding(_, ty)| look_up(&pending, ty, TypeExpr::array));
            Ok(Declaration::new(name.0).constructor(name.0, fields.collect::<Result<Vec<_>>>()?))
        };
        let declared = DataType::declare(structs.iter().map(declaration).collect::<Result<_>>()?)
            .map_err(|error| Error::new(error.to_string()).or_at(structs[error.index()].name.1))?;

        let mut types = Types { named: HashMap::from(BUILT_IN), fields: HashMap::new() };
        for (Struct { name, fields }, ty) in structs.iter().zip(declared) {
            types.named.insert(name.0, ty.into());
            let places = types.fields.entry(ty.into()).or_default();
            fields.iter().enumerate().try_for_each(|(index, Binding(name, _))| insert(places, name, index))?;
        }
        Ok(types)
    }

    pub fn resolve(&self, name: &TypeName<'_>) -> Result<Type> {
        look_up(&self.named, name, Type::array)
    }

    fn constructor(&self, name: &str) -> Option<Constructor> {
        if let Some(Type::Data(ty)) = self.named.get(name) { ty.nth(0) } else { None }
    }

    fn field(&self, ty: Option<Type>, &At(name, position): &Name<'_>) -> Result<usize> {
        let missing = || Error::new(format!("{} has no field `{name}`", ty.map_or("this".into(), type_name)));
        ty.and_then(|ty| self.fields.get(&ty)?.get(name).copied()).ok_or_else(|| missing().or_at(position))
    }
}

fn look_up<T: Clone>(named: &HashMap<&str, T>, ty: &TypeName<'_>, array: fn(T) -> T) -> Result<T> {
    let &TypeName(At(name, position), brackets) = ty;
    let element = named.get(name).ok_or_else(|| Error::new(format!("there is no type `{name}`")).or_at(position))?;
    Ok((0..brackets).fold(element.clone(), |element, _| array(element)))
}

impl<'f> Generator<'_, 'f> {
    pub fn data(&self, data: &Data<'_>) -> Result<DynExpr<'f>> {
        let can_fail = self.body.can_fail();
        Ok(match data {
            Data::List(first, rest) => {
                let first = DynExpr::fill(can_fail, DynExpr::constant(1), self.expr(first)?)?;
                self.exprs(rest)?.into_iter().try_fold(first, DynExpr::append)?
            }
            Data::Fill(length, element) => DynExpr::fill(can_fail, self.expr(length)?, self.expr(element)?)?,
            Data::Index(array, index) => self.expr(array)?.at(can_fail, self.expr(index)?)?,
            Data::Field(record, name) => {
                let record = self.expr(record)?;
                let index = self.items.types.field(record.ty(), name)?;
                record.field(index)?
            }
        })
    }

    /// A struct's name makes one from its fields. The rest are built in.
    pub fn data_call(&self, name: &str, args: &[At<Expr<'_>>]) -> Result<DynExpr<'f>> {
        let can_fail = self.body.can_fail();
        Ok(match (self.items.types.constructor(name), name, args) {
            (Some(constructor), ..) => DynExpr::make(constructor, self.exprs(args)?)?,
            (None, "len", [array]) => self.expr(array)?.length()?,
            (None, "slice", [array, from, to]) => {
                self.expr(array)?.slice(can_fail, self.expr(from)?, self.expr(to)?)?
            }
            (None, "push", [array, element]) => self.place(array)?.append(self.expr(element)?)?,
            (None, "pop", [array]) => self.place(array)?.pop(can_fail)?,
            (None, ..) => return Err(Error::new(format!("no function `{name}` takes these arguments"))),
        })
    }

    /// What an assignment, `push` or `pop` changes.
    pub fn place(&self, &At(ref expr, position): &At<Expr<'_>>) -> Result<DynPlace<'f>> {
        let place = || match expr {
            Expr::Variable(name) => Ok(self.variable(name)?.place()),
            Expr::Data(data) if let Data::Index(array, index) = &**data => {
                Ok(self.place(array)?.at(self.body.can_fail().at(position), self.expr(index)?)?)
            }
            Expr::Data(data) if let Data::Field(record, name) = &**data => {
                let record = self.place(record)?;
                let index = self.items.types.field(Some(record.ty()), name)?;
                Ok(record.field(index)?)
            }
            _ => Err(Error::new("only a variable, or a part of one, can be changed")),
        };
        place().map_err(|error| error.or_at(position))
    }
}
