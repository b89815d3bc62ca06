use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let _: CanFail<'_> = m.can_fail();
    })
    .unwrap();
}
