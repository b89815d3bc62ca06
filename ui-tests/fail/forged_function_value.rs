use stackwright::Value;
use stackwright::prelude::*;

pub fn main() {
    let zero = Value::zero(<FnValue<HNil, HNil>>::TYPE);
    let Value::Fn(closure) = zero else { return };
    let _: FnValue<HNil, HList![i64]> = FnValue(closure, std::marker::PhantomData);
}
