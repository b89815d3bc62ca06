//! Computes a value straight into the register that it is copied to: `t = a + b; x = t` becomes `x = a + b`.

use crate::engine::ir::{Draft, Ins, Src, Uses};

/// How far back a value that is also read on the way may have been computed.
const WINDOW: usize = 32;

pub(super) fn run(draft: &mut Draft, uses: &mut [Uses]) {
    // One more than the position at which each register was last read or written.
    let mut mentioned = vec![0u32; uses.len()];
    let mut straight_since = 0;
    for (now, pc) in (1..).zip(0..draft.code.len()) {
        if let Ins::Copy { dst, src: Src::Reg(temp) } = draft.code[pc]
            && let Uses { writes: 1, reads } = uses[temp as usize]
            && let Some(start) = written_at(&draft.code[..pc], temp, reads, mentioned[temp as usize])
            && start >= straight_since
            && start + 1 >= mentioned[dst as usize] as usize
            && !draft.code[start].writes().contains(&dst)
        {
            let (computes, between) = draft.code[start..pc].split_first_mut().expect("the write is before the copy");
            computes.writes_mut().iter_mut().filter(|reg| **reg == temp).for_each(|reg| *reg = dst);
            if reads > 1 {
                between
                    .iter_mut()
                    .for_each(|ins| ins.replace_reads(|reg, _| Src::Reg(if reg == temp { dst } else { reg })));
                uses[dst as usize].reads = uses[dst as usize].reads.saturating_add(reads - 1);
            }
            mentioned[dst as usize] = if reads > 1 { now } else { start as u32 + 1 };
            draft.code[pc] = Ins::Nop;
            continue;
        }
        let ins = &draft.code[pc];
        ins.reads(|reg| mentioned[reg as usize] = now);
        ins.writes().iter().for_each(|&reg| mentioned[reg as usize] = now);
        if ins.is_control() {
            straight_since = pc + 1;
        }
    }
}

/// Where `temp` is written, if all but one of its `reads` are between there and the end of `code`.
#[inline]
fn written_at(code: &[Ins], temp: u32, reads: u8, last_mentioned: u32) -> Option<usize> {
    if reads == 1 {
        return (last_mentioned as usize).checked_sub(1);
    }
    let back = code.iter().rev().take(WINDOW).position(|ins| ins.writes().contains(&temp))?;
    let start = code.len() - 1 - back;
    let mut seen = 1;
    code[start + 1..].iter().for_each(|ins| ins.reads(|reg| seen += usize::from(reg == temp)));
    (seen == usize::from(reads) && reads < u8::MAX).then_some(start)
}
