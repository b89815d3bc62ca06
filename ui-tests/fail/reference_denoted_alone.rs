use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let pushed = TProg::<HNil, _>::new().reference(m.import::<HNil, HNil>("g")).drop();
        pushed.denote(hlist![]);
    })
    .unwrap();
}
