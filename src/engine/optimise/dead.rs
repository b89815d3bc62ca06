//! Removes instructions whose results nothing reads.

use crate::engine::ir::{Draft, Ins, Src};

pub(super) fn run(draft: &mut Draft) {
    let mut reads = vec![0u32; draft.types.len()];
    draft.code.iter().for_each(|ins| ins.reads(|reg| reads[reg as usize] += 1));
    for ins in draft.code.iter_mut().rev() {
        let dead = match *ins {
            Ins::Binary { ref of, .. } if of.can_overflow() => false,
            Ins::Copy { dst, src } if src == Src::Reg(dst) => true,
            Ins::Copy { dst, .. } | Ins::Big { dst, .. } | Ins::Load { dst, .. } => reads[dst as usize] == 0,
            Ins::Unary { dst, .. } | Ins::Binary { dst, .. } => reads[dst as usize] == 0,
            _ => false,
        };
        if dead {
            ins.reads(|reg| reads[reg as usize] -= 1);
            *ins = Ins::Nop;
        }
    }
    draft.code.retain(|ins| !matches!(ins, Ins::Nop));
}
