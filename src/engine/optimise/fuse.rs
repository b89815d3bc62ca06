//! Makes a branch on a `bool` test the comparison that computed it, looking through `not`.

use crate::code::Unop;
use crate::engine::ir::{Draft, Ins, Operation, Src};

/// How many instructions back the comparison may be.
const WINDOW: usize = 8;

pub(super) fn run(draft: &mut Draft) {
    for pc in 0..draft.code.len() {
        let (earlier, [Ins::Branch { test, when, .. }, ..]) = draft.code.split_at_mut(pc) else { continue };
        let window = &earlier[pc.saturating_sub(WINDOW)..];
        let mut before = window.len();
        while let Some(Src::Reg(flag)) = test.negated_bool() {
            // Past a label, the flag may have come from elsewhere.
            let Some(at) = window[..before].iter().rposition(|ins| ins.is_control() || ins.writes().contains(&flag))
            else {
                break;
            };
            let comparison = match window[at] {
                Ins::Binary { of, .. } if of.is_comparison() => of,
                Ins::Unary { op: Unop::Not, ty, a, .. } => Operation::is_zero(ty, a),
                _ => break,
            };
            let overwritten = |src: Src| window[at..].iter().flat_map(Ins::writes).any(|&reg| Src::Reg(reg) == src);
            if overwritten(comparison.a) || overwritten(comparison.b) {
                break;
            }
            (*test, *when, before) = (comparison, !*when, at);
        }
    }
}
