use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        let g = m.import::<HList![f64, bool], HNil>("g");
        m.define(f, |p, _| p.f64(1.0).bool(true).call(g));
    })
    .unwrap();
}
