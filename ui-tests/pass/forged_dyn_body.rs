use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare_dyn("f", &[], &[]);
        m.define_dyn(f, |_, body| body.exit_dyn().jump(DynExpr::nothing())).unwrap();
    })
    .unwrap();
}
