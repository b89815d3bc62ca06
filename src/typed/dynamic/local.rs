//! Locals and globals.

use std::marker::PhantomData;

use super::error::Role;
use super::expr::Checked;
use super::{DynExpr, TypeError};
use crate::typed::code::Code;
use crate::typed::prog::Phantom;
use crate::typed::scoped::Address;
use crate::typed::{Body, Builder, Local, ValueType};
use crate::{Name, Type};

/// A [`Local`] whose type is known only while generating. A global is one too, whose scope is the whole module.
#[derive(Clone, Copy, Debug)]
pub struct DynLocal<'f> {
    pub(super) address: Address,
    ty: Type,
    scope: Phantom<&'f ()>,
}

pub(super) const ASSIGNED: Role = Role::The("assignment");

impl<'f> DynLocal<'f> {
    /// The type that it holds.
    pub fn ty(self) -> Type {
        self.ty
    }

    /// Its value.
    pub fn get(self) -> DynExpr<'f> {
        DynExpr::giving(self.address.get().into(), [self.ty])
    }

    /// The statement that assigns `value` to it.
    pub fn set(self, value: DynExpr<'f>) -> Checked<DynExpr<'f>> {
        value.unpack(&[self])
    }

    /// The same variable with a static type, if that is the type that it has.
    pub fn typed<T: ValueType>(self) -> Checked<Local<'f, T>> {
        TypeError::unless_same(Role::Unstated, &[T::TYPE], &[self.ty]).map(|()| Local::trusting(self.address))
    }

    /// Pops a value into each of `locals`, the first from the top.
    pub(super) fn pop_into(locals: &[Self]) -> Code {
        locals.iter().map(|local| local.address.set()).collect()
    }
}

impl<'s> DynExpr<'s> {
    /// The statement that assigns each of its values to one of `locals`, first to first.
    pub fn unpack(self, locals: &[DynLocal<'s>]) -> Checked<Self> {
        let types = Vec::from_iter(locals.iter().map(|local| local.ty));
        Ok(DynExpr::giving(self.check(ASSIGNED, &types)?.then(DynLocal::pop_into(locals)), []))
    }
}

impl<'f, T: ValueType> Local<'f, T> {
    /// The same variable, with its type as a run-time value.
    pub fn forget(self) -> DynLocal<'f> {
        DynLocal { address: self.address, ty: T::TYPE, scope: PhantomData }
    }
}

impl<Out> Body<'_, Out> {
    /// [`Body::local`], of the type `ty`.
    pub fn local_dyn(&self, ty: Type) -> DynLocal<'_> {
        DynLocal { address: self.add_local(ty), ty, scope: PhantomData }
    }
}

impl<'m> Builder<'m> {
    /// [`Builder::global`], of the type `ty`.
    pub fn global_dyn(&self, name: impl Into<Name>, ty: Type) -> DynLocal<'m> {
        DynLocal { address: self.add_global(name.into(), ty), ty, scope: PhantomData }
    }
}
