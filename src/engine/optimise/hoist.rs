//! Moves out of each innermost loop what every round would compute with the same result.

use foldhash::HashSet;

use crate::engine::ir::{Draft, Ins, Kind, Label, Place, Uses};

pub(super) fn run(draft: &mut Draft) {
    if !draft.code.iter().any(|ins| matches!(ins, Ins::Loop(_))) {
        return;
    }
    let uses = draft.uses();
    let (mut code, mut varies) = (Vec::with_capacity(draft.code.len()), vec![false; uses.len()]);
    let mut start = None;
    for ins in std::mem::take(&mut draft.code) {
        match ins {
            Ins::Loop(_) => start = Some(code.len()),
            Ins::LoopEnd(_) => {
                if let Some(start) = start.take() {
                    let body = code.split_off(start);
                    hoist(body, &uses, &mut varies, &mut code);
                }
            }
            _ => {}
        }
        code.push(ins);
    }
    draft.code = code;
}

/// Appends what can go before the loop, and then the loop. `varies` is all false before and after.
fn hoist(body: Vec<Ins>, uses: &[Uses], varies: &mut [bool], code: &mut Vec<Ins>) {
    body.iter().flat_map(Ins::writes).for_each(|&reg| varies[reg as usize] = true);
    let (mut staying, mut jumps_under_way) = (Vec::new(), HashSet::<Label>::default());
    // What the first round has done by now, other than compute.
    let (mut ticked, mut probed, mut acted, mut may_have_left) = (false, false, false, false);
    for ins in body {
        let is_sure_to_run = jumps_under_way.is_empty() && !may_have_left;
        let mut invariant = match ins {
            Ins::Binary { of, .. } if of.can_overflow() => is_sure_to_run && !acted,
            // Arithmetic on big numbers is too dear to do in case it is needed.
            Ins::Binary { of, .. } => is_sure_to_run || of.ty != Kind::Nat,
            Ins::Unary { .. } | Ins::Constant { .. } | Ins::Copy { .. } => true,
            // A lane may exist only because a jump found the right constructor, and an element because of its check.
            Ins::Read { place: Place { index: None, .. }, .. } => is_sure_to_run,
            _ => false,
        };
        ins.reads(|reg| invariant &= !varies[reg as usize]);
        if let &[dst] = ins.writes()
            && invariant
            && uses[dst as usize].writes == 1
        {
            // If the first round would run out of fuel before it came to this, the run must still stop for that reason.
            code.extend((ticked && !ins.is_pure() && !std::mem::replace(&mut probed, true)).then_some(Ins::Probe));
            varies[dst as usize] = false;
            code.push(ins);
            continue;
        }
        match ins {
            Ins::Label(label) => _ = jumps_under_way.remove(&label),
            Ins::Tick if !ticked && !acted && is_sure_to_run && staying.iter().all(is_quiet) => ticked = true,
            // Passing other arithmetic is safe, since that can only reach the same limit.
            Ins::Loop(_) | Ins::Binary { .. } | Ins::Branch { .. } | Ins::Jump(_) | Ins::Table { .. } => {}
            _ => acted |= !ins.is_pure(),
        }
        jumps_under_way.extend(ins.targets());
        may_have_left |= !ins.falls_through() && ins.targets().is_empty();
        staying.push(ins);
    }
    staying.iter().flat_map(Ins::writes).for_each(|&reg| varies[reg as usize] = false);
    code.append(&mut staying);
}

fn is_quiet(ins: &Ins) -> bool {
    ins.is_pure() || matches!(ins, Ins::Loop(_))
}
