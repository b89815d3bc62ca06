use stackwright::prelude::*;

pub fn main() {
    Module::build(|outer| {
        let f = outer.declare_dyn("f", &[], &[]);
        outer.define_dyn(f, |_, _| f.call([])).unwrap();
        Module::build(|m| {
            let g = m.declare_dyn("g", &[], &[]);
            m.define_dyn(g, |_, _| g.call([])).unwrap();
        })
        .unwrap();
    })
    .unwrap();
}
