use stackwright::prelude::*;
use stackwright::{Type, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Mine;

impl From<Mine> for Value {
    fn from(_: Mine) -> Value {
        Value::Bool(true)
    }
}

impl ValueType for Mine {
    const TYPE: Type = Type::Nat;
}

pub fn main() {}
