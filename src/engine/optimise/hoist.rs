//! Moves out of each innermost loop the arithmetic that every round would repeat with the same result.

use crate::engine::ir::{Draft, Ins, Uses};

pub(super) fn run(draft: &mut Draft) {
    let (mut innermost, mut start) = (Vec::new(), None);
    for (pc, ins) in draft.code.iter().enumerate() {
        match ins {
            Ins::Loop(_) => start = Some(pc),
            Ins::LoopEnd(_) => innermost.extend(start.take().map(|start| start..pc)),
            _ => {}
        }
    }
    if innermost.is_empty() {
        return;
    }
    let uses = draft.uses();
    let mut varies = vec![false; uses.len()];
    for range in innermost {
        hoist(&mut draft.code[range], &uses, &mut varies);
    }
}

/// `varies` is all false before and after.
fn hoist(body: &mut [Ins], uses: &[Uses], varies: &mut [bool]) {
    body.iter().flat_map(Ins::writes).for_each(|&reg| varies[reg as usize] = true);
    let (mut hoisted, mut staying) = (Vec::new(), Vec::new());
    // While a jump is on its way, the code that it skips might not run; a call or return might never come back.
    let (mut jumps_under_way, mut may_have_left) = (foldhash::HashSet::default(), false);
    for ins in body.iter_mut().map(|ins| std::mem::replace(ins, Ins::Nop)) {
        let mut invariant = jumps_under_way.is_empty() && !may_have_left;
        ins.reads(|reg| invariant &= !varies[reg as usize]);
        match ins {
            Ins::Unary { dst, .. } | Ins::Binary { dst, .. } if invariant && uses[dst as usize].writes == 1 => {
                varies[dst as usize] = false;
                hoisted.push(ins);
                continue;
            }
            Ins::Label(label) => drop(jumps_under_way.remove(&label)),
            Ins::Call(_) | Ins::Return(_) => may_have_left = true,
            _ => jumps_under_way.extend(ins.target()),
        }
        staying.push(ins);
    }
    staying.iter().flat_map(Ins::writes).for_each(|&reg| varies[reg as usize] = false);
    body.iter_mut().zip(hoisted.into_iter().chain(staying)).for_each(|(place, ins)| *place = ins);
}
