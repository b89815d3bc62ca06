//! Chooses the variables that native code leaves in the frame.
//!
//! Every variable is written through to the frame. One that Cranelift also has to spill would be stored twice.

use foldhash::{HashMap, HashSet};

use crate::Type;
use crate::engine::ir::{Ins, Proc, Reg};

/// About how many machine registers of each kind are free for variables.
const MACHINE_REGISTERS: usize = 10;

/// In each innermost loop of `code` that has more variables than registers, those that it mentions least.
pub(super) fn crowded_out(proc: &Proc, code: &[Ins]) -> HashSet<Reg> {
    let (mut crowded, mut mentions) = (HashSet::default(), None::<HashMap<Reg, usize>>);
    for ins in code {
        match (ins, &mut mentions) {
            (Ins::Loop(_), _) => mentions = Some(HashMap::default()),
            (Ins::LoopEnd(_), _) => {
                let mut variables = Vec::from_iter(mentions.take().into_iter().flatten());
                variables.retain(|&(reg, _)| proc.last_use(reg).is_none());
                variables.sort_unstable_by_key(|&(reg, count)| std::cmp::Reverse((count, reg)));
                for floats in [false, true] {
                    let regs = variables.iter().map(|&(reg, _)| reg);
                    crowded.extend(regs.filter(|&reg| (proc.ty(reg) == Type::F64) == floats).skip(MACHINE_REGISTERS));
                }
            }
            (_, Some(mentions)) => {
                let mut count = |reg| *mentions.entry(reg).or_default() += 1;
                ins.reads(&mut count);
                ins.writes().iter().copied().for_each(count);
            }
            _ => {}
        }
    }
    crowded
}
