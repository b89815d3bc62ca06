//! Removes instructions whose results nothing reads.

use crate::engine::ir::{Draft, Ins, Src, Uses};

pub(super) fn run(draft: &mut Draft, uses: &mut [Uses]) {
    for ins in draft.code.iter_mut().rev() {
        let dead = match *ins {
            Ins::Binary { ref of, .. } if of.can_overflow() => false,
            Ins::Copy { dst, src } if src == Src::Reg(dst) => true,
            Ins::Copy { dst, .. } | Ins::Big { dst, .. } | Ins::Load { dst, .. } => uses[dst as usize].reads == 0,
            Ins::Unary { dst, .. } | Ins::Binary { dst, .. } => uses[dst as usize].reads == 0,
            _ => false,
        };
        if dead {
            ins.reads(|reg| uses[reg as usize].forget_read());
            *ins = Ins::Nop;
        }
    }
    draft.code.retain(|ins| !matches!(ins, Ins::Nop));
}
