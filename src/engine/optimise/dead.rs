//! Removes instructions whose results nothing reads.

use crate::engine::ir::{Draft, Ins, Src, Uses};

pub(super) fn run(draft: &mut Draft, uses: &mut [Uses]) {
    for ins in draft.code.iter_mut().rev() {
        let is_needless = matches!(*ins, Ins::Copy { dst, src } if src == Src::Reg(dst));
        if is_needless || (ins.is_pure() && ins.writes().iter().all(|&reg| uses[reg as usize].reads == 0)) {
            ins.reads(|reg| uses[reg as usize].forget_read());
            *ins = Ins::Nop;
        }
    }
    draft.code.retain(|ins| !matches!(ins, Ins::Nop));
}
