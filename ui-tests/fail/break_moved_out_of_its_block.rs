use stackwright::prelude::*;

pub fn main() {
    let mut kept: Option<Fragment<'_, HNil, HNil>> = None;
    let _ = TProg::<HNil, _>::new().block::<HNil, _, _>(|p, done| {
        kept = Some(TProg::new().jump(done));
        p.jump(done)
    });
    drop(kept);
}
