use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let first = TProg::<HList![Vec<i64>], _>::new().i64(0).at(m.can_fail());
        first.denote(hlist![vec![]]);
    })
    .unwrap();
}
