use stackwright::Type;
use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    Module::build(|m| {
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, _| {
                Ok::<_, TypeError>(TProg::new().get(outer.local_dyn(Type::I64).typed::<i64>()?).forget().discard())
            })?;
            Ok::<_, TypeError>(TProg::new().get(outer.local_dyn(Type::I64).typed::<i64>()?).forget().discard())
        })
        .unwrap();
    })
    .unwrap();
}
