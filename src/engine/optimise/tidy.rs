//! Removes code that cannot be reached, labels that nothing jumps to, and jumps to the next instruction.

use crate::engine::ir::{Draft, Ins, Label};

pub(super) fn run(draft: &mut Draft) {
    let code = &mut draft.code;
    let mut jumps_to = vec![0u32; draft.labels as usize];
    let mut loops_entered = Vec::new();
    let (mut kept, mut reachable) = (0, true);
    for pc in 0..code.len() {
        let keep = match code[pc] {
            Ins::Nop => false,
            Ins::Label(label) => {
                reachable |= jumps_to[label as usize] > 0;
                while jumps_to[label as usize] > 0 && shorten(&mut code[..kept], label) {
                    jumps_to[label as usize] -= 1;
                    kept -= 1;
                }
                jumps_to[label as usize] > 0
            }
            Ins::Loop(_) => {
                loops_entered.push(reachable);
                reachable
            }
            Ins::LoopEnd(_) => loops_entered.pop() == Some(true),
            _ => reachable,
        };
        if keep {
            code[pc].targets().iter().for_each(|&target| jumps_to[target as usize] += 1);
            reachable &= code[pc].falls_through();
            if kept < pc {
                code.swap(kept, pc);
            }
            kept += 1;
        }
    }
    code.truncate(kept);
}

/// If `code` ends with a needless jump to `next`, the label that follows it, makes its last instruction the spare one.
fn shorten(code: &mut [Ins], next: Label) -> bool {
    match code {
        [.., Ins::Jump(target) | Ins::Branch { target, .. }] if *target == next => true,
        [.., Ins::Jump(target), Ins::Label(_)] if *target == next => {
            code.swap(code.len() - 2, code.len() - 1);
            true
        }
        [.., Ins::Branch { when, target, .. }, Ins::Jump(other)] if *target == next => {
            (*when, *target) = (!*when, *other);
            true
        }
        _ => false,
    }
}
