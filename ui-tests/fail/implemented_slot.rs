use stackwright::prelude::*;
use stackwright::typed::shape::Slot;

#[derive(Clone, Copy, Default)]
pub struct Mine;

impl Slot<HNil> for Mine {
    type Item = Nat;
    type Without = HNil;
    type With<T: ValueType> = HNil;
    type Sunk = HNil;
    const INDEX: usize = 0;
    fn of(_: &mut HNil) -> &mut Nat {
        Box::leak(Box::default())
    }
    fn remove(_: HNil) -> (Nat, HNil) {
        (Nat::ZERO, HNil)
    }
    fn insert<T: ValueType>(_: HNil, _: T) -> HNil {
        HNil
    }
    fn sink(_: HNil) -> HNil {
        HNil
    }
}

pub fn main() {}
