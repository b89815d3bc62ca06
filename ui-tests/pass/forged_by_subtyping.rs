#![allow(coherence_leak_check)]

use std::marker::PhantomData;

use stackwright::frunk::{Coprod, Coproduct};
use stackwright::prelude::*;
use stackwright::typed::{Case, CaseName, Data};

#[derive(Clone, Debug, PartialEq)]
pub struct Mine<T>(PhantomData<T>);

type Sub = Mine<for<'a> fn(&'a ())>;
type Super = Mine<fn(&'static ())>;

pub enum Only {}

impl CaseName for Only {
    const NAME: &str = "Only";
}

impl Data for Sub {
    const NAME: &str = "Mine";
    type Repr = Coprod![Case<Only, HList![bool]>];
    type Labels = ();
    const LABELS: () = ();

    fn into_repr(self) -> Self::Repr {
        Coproduct::inject(Case::new(hlist![true]))
    }

    fn from_repr(_: Self::Repr) -> Self {
        Mine(PhantomData)
    }
}

impl Data for Super {
    const NAME: &str = "Mine";
    type Repr = Coprod![Case<Only, HList![i64]>];
    type Labels = ();
    const LABELS: () = ();

    fn into_repr(self) -> Self::Repr {
        Coproduct::inject(Case::new(hlist![1]))
    }

    fn from_repr(_: Self::Repr) -> Self {
        Mine(PhantomData)
    }
}

pub fn main() {
    let pushed: TProg<HNil, HList![Super]> = TProg::new().zero();
    let pushed: TProg<HNil, HList![Super]> = pushed;
    let _ = pushed.unpack().neg().into_module();
}
