use stackwright::typed::Representation;

pub struct Mine;

impl Representation<Mine> for Mine {}

pub fn main() {}
