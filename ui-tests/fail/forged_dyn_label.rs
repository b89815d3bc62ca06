use stackwright::prelude::*;

pub fn main() {
    let _ = stackwright::typed::DynTarget::new(stackwright::code::Instr::Return, Vec::new()).jump(DynExpr::nothing());
}
