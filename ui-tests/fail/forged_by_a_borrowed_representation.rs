use stackwright::typed::Data;

#[derive(Clone, Debug, PartialEq)]
pub struct Mine;

impl Data for Mine {
    const NAME: &str = "Mine";
    type Repr = <Box<i64> as Data>::Repr;
    type Labels = ();
    const LABELS: () = ();

    fn into_repr(self) -> Self::Repr {
        Box::new(1).into_repr()
    }

    fn from_repr(_: Self::Repr) -> Self {
        Mine
    }
}

pub fn main() {}
