//! Computes a value straight into the register that it is copied to: `t = a + b; x = t` becomes `x = a + b`.

use crate::engine::ir::{Draft, Ins, Src, Uses};

pub(super) fn run(draft: &mut Draft, uses: &[Uses]) {
    // One more than the position at which each register was last read or written.
    let mut mentioned = vec![0u32; uses.len()];
    let mut straight_since = 0;
    for (now, pc) in (1..).zip(0..draft.code.len()) {
        if let Ins::Copy { dst, src: Src::Reg(temp) } = draft.code[pc]
            && let (used, computed) = (uses[temp as usize], mentioned[temp as usize])
            && (used.writes, used.reads) == (1, 1)
            && computed > straight_since
            && computed >= mentioned[dst as usize]
            && let Some(result) = draft.code[computed as usize - 1].result_mut()
        {
            *result = dst;
            mentioned[dst as usize] = computed;
            draft.code[pc] = Ins::Nop;
            continue;
        }
        let ins = &draft.code[pc];
        ins.reads(|reg| mentioned[reg as usize] = now);
        ins.writes().iter().for_each(|&reg| mentioned[reg as usize] = now);
        if ins.is_control() {
            straight_since = now;
        }
    }
}
