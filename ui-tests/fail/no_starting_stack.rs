use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::new().nat(1).nat(2).plus();
}
