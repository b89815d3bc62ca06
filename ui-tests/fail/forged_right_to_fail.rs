use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let _: CanFail<'_> = CanFail { ..m.can_fail() };
    })
    .unwrap();
}
