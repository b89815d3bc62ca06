use stackwright::prelude::*;

pub fn main() {
    let mut program = TProg::<HNil, _>::new().nat(1);
    program = program.dup().plus();
    program.denote(hlist![]);
}
