use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let code = TProg::<HNil, _>::new().fail::<HNil>(m.can_fail(), "no");
        code.denote(hlist![]);
    })
    .unwrap();
}
