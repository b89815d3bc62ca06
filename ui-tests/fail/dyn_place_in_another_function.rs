use stackwright::Type;
use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, _| outer.local_dyn(Type::Bytes).place().append(DynExpr::constant(1)))?;
            outer.local_dyn(Type::Bytes).place().append(DynExpr::constant(1))
        })
        .unwrap();
    })
    .unwrap();
}
