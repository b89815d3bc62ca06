use stackwright::data::Bytes;
use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HList![Bytes], HList![Bytes]>("f"), |p, f| {
            p.f64(1.0).i64(0).write::<u32, _>(f.can_fail())
        });
    })
    .unwrap();
}
