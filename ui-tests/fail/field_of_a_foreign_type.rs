use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Count(i32);
}

pub fn main() {
    let _ = TProg::<HList![], _>::new().zero::<Count>();
}
