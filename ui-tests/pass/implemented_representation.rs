use stackwright::typed::{Data, Representation};

fn holds<D, R: Representation<D>>() {}

pub fn main() {
    holds::<(), <() as Data>::Repr>();
}
