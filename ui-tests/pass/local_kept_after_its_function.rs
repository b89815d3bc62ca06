use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        let mut kept = None;
        m.define(f, |p, body| {
            let x = body.local::<Nat>();
            kept = Some(());
            p.get(x).drop()
        });
        assert!(kept.is_some());
    })
    .unwrap();
}
