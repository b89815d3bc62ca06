use stackwright::frunk::{Coprod, Coproduct};
use stackwright::prelude::*;
use stackwright::typed::{Case, CaseName, Data};

#[derive(Clone, Debug, PartialEq)]
pub struct Mine;

pub enum Only {}

impl CaseName for Only {
    const NAME: &str = "Only";
}

impl Data for Mine {
    const NAME: &str = "Mine";
    type Repr = Coprod![Case<Only, HList![i64]>];
    type Labels = ();
    const LABELS: () = ();

    fn into_repr(self) -> Self::Repr {
        Coproduct::inject(Case::new(hlist![1]))
    }

    fn from_repr(_: Self::Repr) -> Self {
        Mine
    }
}

pub fn main() {
    let _ = TProg::<HList![], _>::new().constant(Mine).unpack().neg().into_module();
}
