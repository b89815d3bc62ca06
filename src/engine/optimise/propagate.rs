//! Constant folding and copy propagation.
//!
//! Folding calls the very functions that the reference interpreter does, so it cannot disagree with running.

use crate::engine::ir::{Draft, Ins, Operation, Src};
use crate::{Limits, Value};

pub(super) fn run(draft: &mut Draft, limits: &Limits) {
    let uses = draft.uses();
    let written_once = |src: Src| src.reg().is_none_or(|reg| uses[reg as usize].writes == 1);
    // For each register that is only ever a copy, one more than the position of that `Copy`.
    let mut copied_at = vec![0u32; uses.len()];
    for pc in 0..draft.code.len() {
        let (earlier, [ins, ..]) = draft.code.split_at_mut(pc) else { break };
        ins.operands_mut(|operand| {
            let copy = operand.reg().and_then(|reg| earlier.get((copied_at[reg as usize] as usize).checked_sub(1)?));
            if let Some(Ins::Copy { src, .. }) = copy {
                *operand = *src;
            }
        });
        fold(ins, limits);
        if let Ins::Copy { dst, src } = *ins
            && written_once(Src::Reg(dst))
            && written_once(src)
        {
            copied_at[dst as usize] = pc as u32 + 1;
        }
    }
}

fn fold(ins: &mut Ins, limits: &Limits) {
    match *ins {
        Ins::Binary { dst, ref mut of } => match evaluate(of, limits) {
            Some(word) => *ins = Ins::Copy { dst, src: Src::Word(word) },
            // The engines have forms for a constant on the right.
            None if of.op.is_commutative() && of.a.reg().is_none() => std::mem::swap(&mut of.a, &mut of.b),
            None => {}
        },
        Ins::Unary { dst, op, ty, a: Src::Word(a) } => {
            if let Ok(word) = op.apply(&Value::from_word(ty, a)).to_word() {
                *ins = Ins::Copy { dst, src: Src::Word(word) };
            }
        }
        Ins::Branch { ref test, when, target } => {
            if let Some(word) = evaluate(test, limits) {
                *ins = if (word != 0) == when { Ins::Jump(target) } else { Ins::Nop };
            }
        }
        _ => {}
    }
}

/// The result, if both operands are constants and it fits a word and the limits.
#[inline]
fn evaluate(operation: &Operation, limits: &Limits) -> Option<u64> {
    let Operation { op, ty, a: Src::Word(a), b: Src::Word(b) } = *operation else { return None };
    op.apply(Value::from_word(ty, a), &Value::from_word(ty, b), limits).ok()?.to_word().ok()
}
