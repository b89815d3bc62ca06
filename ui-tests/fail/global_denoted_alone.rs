use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let code = TProg::<HNil, _>::new().get(m.global::<i64>("x"));
        code.denote(hlist![]);
    })
    .unwrap();
}
