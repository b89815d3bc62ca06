use stackwright::Type;
use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let x = m.global_dyn("x", Type::I64);
        assert!(x.typed::<bool>().is_err());
    })
    .unwrap();
}
