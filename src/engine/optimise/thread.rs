//! Jump threading: a path goes straight to where it is bound to end up.
//!
//! This is what turns `a && b`, which arrives as a conditional that yields a `bool`, into two branches.

use crate::engine::ir::{Draft, Ins, Operation, Src};

const MOST_VALUES_IN_A_COPIED_RETURN: usize = 4;

pub(super) fn run(draft: &mut Draft) {
    let uses = draft.uses();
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
            Ins::Branch { test, when, target } => {
                if let Some(&Ins::Jump(target)) = arrival(target).and_then(|at| code.get(at)) {
                    code[pc] = Ins::Branch { test, when, target };
                }
            }
            // The next instruction is rewritten too, so no label may lead to it.
            Ins::Copy { dst, src } if code[pc + 1..next].iter().all(|ins| *ins == Ins::Nop) => match code[next] {
                Ins::Return(ref mut values) if values.len() <= MOST_VALUES_IN_A_COPIED_RETURN => {
                    values.iter_mut().filter(|value| **value == Src::Reg(dst)).for_each(|value| *value = src);
                    code[pc] = Ins::Nop;
                    continue;
                }
                Ins::Jump(merge) if uses[dst as usize].reads == 1 => {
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
