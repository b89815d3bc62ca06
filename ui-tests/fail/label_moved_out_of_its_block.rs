use stackwright::prelude::*;

pub fn main() {
    let mut kept = None;
    let _ = TProg::<HNil, _>::new().block::<HNil, _, _>(|p, done| {
        kept = Some(done);
        p.jump(done)
    });
    assert!(kept.is_some());
}
