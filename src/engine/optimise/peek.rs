//! Drops the count of a reference that is read, looked at and released before anything can change or free its object.

use crate::engine::ir::{Draft, Ins, Kind};

pub(super) fn run(draft: &mut Draft) {
    let uses = draft.uses();
    // One more than the position at which each register was given a new share of an object that has another owner.
    let mut shared_at = vec![0; uses.len()];
    let mut quiet_since = 0;
    for (now, ins) in (1..).zip(&mut draft.code) {
        match *ins {
            Ins::Release(reg) if shared_at[reg as usize] > quiet_since && uses[reg as usize].writes == 1 => {
                draft.kinds[reg as usize] = Kind::Peek;
                *ins = Ins::Nop;
            }
            Ins::Read { dst, .. } | Ins::Load { dst, .. } | Ins::Share { dst, .. } => shared_at[dst as usize] = now,
            _ if ins.ends_peeks(&draft.kinds) => quiet_since = now,
            _ => {}
        }
    }
    draft.code.retain(|ins| !matches!(ins, Ins::Nop));
}
