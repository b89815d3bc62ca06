use stackwright::Value;
use stackwright::prelude::*;

pub fn main() {
    let zero = Value::zero(<FnValue<HNil, HNil>>::TYPE);
    assert_eq!(zero.to::<FnValue<HNil, HList![i64]>>(), None);
}
