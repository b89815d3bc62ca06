use stackwright::Type;
use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    Module::build(|m| {
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, inner| Ok::<_, TypeError>(inner.local_dyn(Type::I64).get().discard()))?;
            Ok::<_, TypeError>(outer.local_dyn(Type::I64).get().discard())
        })
        .unwrap();
    })
    .unwrap();
}
