use stackwright::Type;
use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    Module::build(|m| {
        let x = m.global_dyn("x", Type::I64);
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            m.define_dyn(g, |_, _| x.place().update(outer, Ok::<_, TypeError>))?;
            x.place().update(outer, Ok::<_, TypeError>)
        })
        .unwrap();
    })
    .unwrap();
}
