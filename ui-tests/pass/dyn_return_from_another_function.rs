use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, inner| inner.exit_dyn().jump(DynExpr::nothing()))?;
            outer.exit_dyn().jump(DynExpr::nothing())
        })
        .unwrap();
    })
    .unwrap();
}
