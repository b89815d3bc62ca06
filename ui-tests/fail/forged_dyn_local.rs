use stackwright::Type;
use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let mut x = m.global_dyn("x", Type::I64);
        x.ty = Type::Bool;
    })
    .unwrap();
}
