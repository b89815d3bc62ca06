use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, _| TProg::<HNil, _>::new().get(outer.local::<i64>()).drop().applied_to([]))?;
            TProg::<HNil, _>::new().get(outer.local::<i64>()).drop().applied_to([])
        })
        .unwrap();
    })
    .unwrap();
}
