use stackwright::data::{DataType, Declaration};
use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    Module::build(|m| {
        let unit =
            DataType::declare(vec![Declaration::new("unit").constructor("unit", [])]).unwrap()[0].nth(0).unwrap();
        let (f, g) = (m.declare_dyn("f", &[], &[]), m.declare_dyn("g", &[], &[]));
        m.define_dyn(f, |_, outer| {
            let _ = outer.pattern(unit);
            m.define_dyn(g, |_, inner| {
                DynExpr::make(unit, [])?.match_on([(inner.pattern(unit), DynExpr::nothing())], None)
            })?;
            Ok::<_, TypeError>(DynExpr::nothing())
        })
        .unwrap();
    })
    .unwrap();
}
