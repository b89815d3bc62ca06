//! Locals and globals.

use std::marker::PhantomData;

use frunk::HCons;

use super::{Body, Builder};
use crate::Name;
use crate::code::Instr;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::shape::Top;
use crate::typed::{Fragment, Stack, ValueType};

/// A variable of type `T`, of the function that `'f` stands for.
#[derive(Debug)]
pub struct Local<'f, T> {
    pub(in crate::typed) address: Address,
    types: Phantom<(&'f (), Exactly<T>)>,
}

/// A variable of the module that `'m` stands for. It differs from a local only in its scope, so one table can hold both.
pub type Global<'m, T> = Local<'m, T>;

#[derive(Clone, Copy, Debug)]
pub(in crate::typed) enum Address {
    Local(usize),
    Global(usize),
}

impl Address {
    pub fn get(self) -> Instr {
        match self {
            Address::Local(index) => Instr::Get(index),
            Address::Global(index) => Instr::GetGlobal(index),
        }
    }

    pub fn set(self) -> Instr {
        match self {
            Address::Local(index) => Instr::Set(index),
            Address::Global(index) => Instr::SetGlobal(index),
        }
    }
}

impl<T> Local<'_, T> {
    pub(in crate::typed) fn trusting(address: Address) -> Self {
        Local { address, types: PhantomData }
    }
}

impl<T> Clone for Local<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Local<'_, T> {}

impl<Out> Body<'_, Out> {
    /// A new local, which is at its type's zero at the start of each call.
    pub fn local<T: ValueType>(&self) -> Local<'_, T> {
        Local::trusting(self.add_local(T::TYPE))
    }
}

impl<'m> Builder<'m> {
    /// A new global, which starts at its type's zero. It lasts for a run, or as long as an [`Instance`](crate::Instance).
    pub fn global<T: ValueType>(&self, name: impl Into<Name>) -> Global<'m, T> {
        Local::trusting(self.add_global(name.into(), T::TYPE))
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pushes a local or global.
    pub fn get<T: ValueType>(self, local: Local<'s, T>) -> Fragment<'s, In, HCons<T, Out>> {
        self.push(local.address.get())
    }

    /// Pops the top value into a local or global.
    pub fn set<T: ValueType, S: Stack>(self, local: Local<'s, T>) -> Fragment<'s, In, S>
    where
        Out: Top<T, Rest = S>,
    {
        self.push(local.address.set())
    }
}
