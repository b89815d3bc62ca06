use stackwright::Type;
use stackwright::prelude::*;

pub fn main() {
    let one = DynExpr::constant(1);
    assert_eq!(one.ty(), Some(Type::I64));
}
