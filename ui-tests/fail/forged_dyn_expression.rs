use stackwright::Type;
use stackwright::prelude::*;

pub fn main() {
    let mut one = DynExpr::constant(1);
    one.types = Some(vec![Type::Bool]);
}
