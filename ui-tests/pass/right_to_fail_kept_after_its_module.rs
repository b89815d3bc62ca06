use stackwright::prelude::*;

pub fn main() {
    let mut kept = None;
    Module::build(|m| kept = Some(format!("{:?}", m.can_fail()))).unwrap();
    assert!(kept.is_some());
}
