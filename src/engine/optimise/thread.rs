//! Jump threading: a path goes straight to where it is bound to end up.
//!
//! This is what turns `a && b`, which arrives as a conditional that yields a `bool`, into two branches.

use crate::engine::ir::{Draft, Ins, Label, Operation, Src};

const MOST_VALUES_IN_A_COPIED_RETURN: usize = 4;

pub(super) fn run(draft: &mut Draft) {
    let (uses, lasting) = (draft.uses(), lasting(draft));
    // Going backwards, the first real instruction after each label is final by the time that a jump to it is seen.
    let mut arrivals: Vec<Option<usize>> = vec![None; draft.labels as usize];
    let mut following = draft.code.len();
    for pc in (0..draft.code.len()).rev() {
        let (code, next) = (&mut draft.code, following);
        let arrival = |label: u32| arrivals[label as usize];
        match code[pc] {
            Ins::Nop => continue,
            Ins::Label(label) => {
                arrivals[label as usize] = Some(following);
                continue;
            }
            Ins::Jump(target) => match arrival(target).and_then(|at| code.get(at)) {
                Some(onward @ Ins::Jump(_)) => code[pc] = onward.clone(),
                Some(exit @ Ins::Return(values)) if values.len() <= MOST_VALUES_IN_A_COPIED_RETURN => {
                    code[pc] = exit.clone()
                }
                _ => {}
            },
            Ins::Branch { .. } | Ins::Table { .. } => {
                let onward = |&target: &Label| match arrival(target).and_then(|at| code.get(at)) {
                    Some(&Ins::Jump(onward)) => onward,
                    _ => target,
                };
                let targets = Vec::from_iter(code[pc].targets().iter().map(onward));
                code[pc].targets_mut().copy_from_slice(&targets);
            }
            // The next instruction is rewritten too, so no label may lead to it.
            Ins::Copy { dst, src } if code[pc + 1..next].iter().all(|ins| *ins == Ins::Nop) => match code[next] {
                Ins::Return(ref mut values) if values.len() <= MOST_VALUES_IN_A_COPIED_RETURN => {
                    values.iter_mut().filter(|value| **value == Src::Reg(dst)).for_each(|value| *value = src);
                    code[pc] = Ins::Nop;
                    continue;
                }
                Ins::Jump(merge) if uses[dst as usize].reads == 1 && !lasting[dst as usize] => {
                    if let Some([Ins::Branch { test, when, target }, Ins::Label(past), ..]) =
                        arrival(merge).map(|at| &code[at..])
                        && test.negated_bool() == Some(Src::Reg(dst))
                    {
                        (code[pc], code[next]) = match src {
                            Src::Word(word) => {
                                (Ins::Jump(if (word == 0) == *when { *target } else { *past }), Ins::Nop)
                            }
                            _ => (
                                Ins::Branch { test: Operation { a: src, ..*test }, when: *when, target: *target },
                                Ins::Jump(*past),
                            ),
                        };
                    }
                }
                _ => {}
            },
            _ => {}
        }
        following = pc;
    }
}

/// Whether each register is read in a loop that it was first written before, where one write can serve many rounds.
fn lasting(draft: &Draft) -> Vec<bool> {
    let (mut born, mut lasting) = (vec![usize::MAX; draft.kinds.len()], vec![false; draft.kinds.len()]);
    born[..draft.params].fill(0);
    let mut loops = Vec::new();
    for (now, ins) in (1..).zip(&draft.code) {
        match ins {
            Ins::Loop(_) => loops.push(now),
            Ins::LoopEnd(_) => drop(loops.pop()),
            _ => {}
        }
        ins.reads(|reg| lasting[reg as usize] |= loops.last().is_some_and(|&start| born[reg as usize] < start));
        ins.writes().iter().for_each(|&reg| born[reg as usize] = born[reg as usize].min(now));
    }
    lasting
}
