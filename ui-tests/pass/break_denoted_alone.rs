use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().block::<HNil, _, _>(|p, done| {
        let alone: Fragment<'_, HNil, HNil> = TProg::new();
        alone.denote(hlist![]);
        p.jump(done)
    });
}
