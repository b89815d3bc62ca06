//! Constant folding and copy propagation.
//!
//! Folding calls the very functions that the reference interpreter does, so it cannot disagree with running.

use crate::Limits;
use crate::engine::ir::{Draft, Ins, Kind, Operation, Reg, Src};

pub(super) fn run(draft: &mut Draft, limits: &Limits) {
    let uses = draft.uses();
    let written_once = |src: Src| src.reg().is_none_or(|reg| uses[reg as usize].writes == 1);
    // For each register that is only ever a copy, one more than the position of that `Copy`.
    let mut copied_at = vec![0u32; uses.len()];
    for pc in 0..draft.code.len() {
        let (earlier, [ins, ..]) = draft.code.split_at_mut(pc) else { break };
        let source = |reg: Reg| match (copied_at[reg as usize] as usize).checked_sub(1).map(|at| &earlier[at]) {
            Some(Ins::Copy { src, .. }) => *src,
            _ => Src::Reg(reg),
        };
        ins.replace_reads(|reg, _| source(reg));
        if let Some(folded) = fold(ins, source, limits) {
            *ins = folded;
        }
        if let Ins::Copy { dst, src } = *ins
            && written_once(Src::Reg(dst))
            && written_once(src)
        {
            copied_at[dst as usize] = pc as u32 + 1;
        }
    }
}

#[inline]
fn fold(ins: &Ins, source: impl Fn(Reg) -> Src, limits: &Limits) -> Option<Ins> {
    let constant = |dst, word| Ins::Copy { dst, src: Src::Word(word) };
    let known = |reg| if let Src::Word(word) = source(reg) { Some(word.cast_signed()) } else { None };
    match *ins {
        Ins::Binary { dst, of } => evaluate(&of, limits).map(|word| constant(dst, word)).or_else(|| {
            // The engines have forms for a constant on the right.
            (of.a.reg().is_none() && of.is_commutative())
                .then_some(Ins::Binary { dst, of: Operation { a: of.b, b: of.a, ..of } })
        }),
        Ins::Unary { dst, op, ty, a: Src::Word(a) } => Some(constant(dst, op.apply(ty.value(a.into())).to_word()?)),
        Ins::Checked { dst, op, a: Src::Word(a), b: Src::Word(b), .. } => {
            Some(constant(dst, op.row().2(a.cast_signed(), b.cast_signed())?.cast_unsigned()))
        }
        Ins::Bound { index, within: Src::Word(length), width, .. } => {
            (0..=length.cast_signed().checked_sub(width.into())?).contains(&known(index)?).then_some(Ins::Nop)
        }
        Ins::Branch { ref test, when, target } => {
            Some(if (evaluate(test, limits)? != 0) == when { Ins::Jump(target) } else { Ins::Nop })
        }
        Ins::Table { index, low, ref targets } => Some(Ins::Jump(Ins::choose(known(index)?, low, targets))),
        _ => None,
    }
}

/// The result, if both operands are constants and it fits a word and the limits.
#[inline]
fn evaluate(operation: &Operation, limits: &Limits) -> Option<u64> {
    let Operation { op, ty, a: Src::Word(a), b: Src::Word(b) } = *operation else { return None };
    let [a, b] = [a, b].map(|word| Kind::value(ty, word.into()));
    op.apply(a, &b, limits).ok()?.to_word()
}
