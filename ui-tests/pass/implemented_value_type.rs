use stackwright::Type;
use stackwright::prelude::*;

fn holds<T: ValueType>() -> Type {
    T::TYPE
}

pub fn main() {
    holds::<Nat>();
}
