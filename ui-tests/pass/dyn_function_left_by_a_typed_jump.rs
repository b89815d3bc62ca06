use stackwright::Type;
use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    Module::build(|m| {
        let f = m.declare_dyn("f", &[], &[Type::I64]);
        m.define_dyn(f, |_, body| Ok::<_, TypeError>(body.exit_dyn().jump(DynExpr::constant(1))?.discard())).unwrap();
    })
    .unwrap();
}
