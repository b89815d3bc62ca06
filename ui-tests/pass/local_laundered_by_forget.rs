use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    Module::build(|m| {
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, inner| Ok::<_, TypeError>(inner.local::<i64>().forget().get().discard()))?;
            Ok::<_, TypeError>(outer.local::<i64>().forget().get().discard())
        })
        .unwrap();
    })
    .unwrap();
}
