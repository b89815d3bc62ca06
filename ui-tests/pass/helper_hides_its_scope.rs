use stackwright::prelude::*;

fn read(x: Local<'_, i64>) -> Fragment<'_, HNil, HList![i64]> {
    TProg::new().get(x)
}

pub fn main() {
    Module::build(|m| m.define(m.declare::<HNil, HList![i64]>("f"), |_, f| read(f.local()))).unwrap();
}
