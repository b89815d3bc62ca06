//! The verifier's first pass: blocks nest properly, and every local, function and label exists.

use foldhash::HashMap;

use super::error::Fault;
use super::{Context, VerifyError};
use crate::code::Instr;

/// Where one block's instructions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Extent {
    pub start: usize,
    /// The `else` or `do`, or the `end` if there is neither.
    pub middle: usize,
    pub end: usize,
    /// How many of the values that the block starts on it may replace or move. The checker fills it in.
    pub reach: usize,
}

impl Extent {
    /// The `else`, `do` or `end` that closes the part of this block in which `position` is.
    pub fn closer_after(&self, position: usize) -> usize {
        if position < self.middle { self.middle } else { self.end }
    }
}

/// The blocks of a function, in the order in which they start.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub(super) extents: Vec<Extent>,
}

impl Layout {
    pub fn extents(&self) -> &[Extent] {
        &self.extents
    }

    /// The block that the instruction at `start` opens.
    pub fn extent(&self, start: usize) -> Extent {
        self.extents[self.extents.partition_point(|extent| extent.start < start)]
    }

    pub(super) fn of(code: &[Instr], context: Context<'_>) -> Result<Layout, VerifyError> {
        const UNSEEN: usize = 0;
        let mut extents: Vec<Extent> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        let mut open_labels: HashMap<u64, usize> = HashMap::default();
        for (position, instr) in code.iter().enumerate() {
            let refuse = |problem| Err(Fault::Other(problem).at(code, position));
            match instr {
                Instr::Dip | Instr::If | Instr::While | Instr::Repeat | Instr::Block(_) => {
                    if let Instr::Block(block) = instr {
                        *open_labels.entry(block.label()).or_default() += 1;
                    }
                    open.push(extents.len());
                    extents.push(Extent { start: position, middle: UNSEEN, end: UNSEEN, reach: 0 });
                }
                Instr::Else | Instr::Do => {
                    let (opener, problem) = match instr {
                        Instr::Else => (Instr::If, "has no `if` to belong to"),
                        _ => (Instr::While, "has no `while` to belong to"),
                    };
                    match open.last().map(|&index| &mut extents[index]) {
                        Some(extent) if code[extent.start] == opener && extent.middle == UNSEEN => {
                            extent.middle = position
                        }
                        _ => return refuse(problem),
                    }
                }
                Instr::End => {
                    let Some(extent) = open.pop().map(|index| &mut extents[index]) else {
                        return refuse("has no block to close");
                    };
                    match &code[extent.start] {
                        Instr::While if extent.middle == UNSEEN => return refuse("closes a `while` that has no `do`"),
                        Instr::Block(block) => *open_labels.entry(block.label()).or_default() -= 1,
                        _ => {}
                    }
                    extent.end = position;
                    extent.middle = if extent.middle == UNSEEN { position } else { extent.middle };
                }
                Instr::Get(local) | Instr::Set(local) if *local >= context.locals.len() => {
                    return refuse("names no local");
                }
                Instr::Call(function) if *function >= context.functions.len() => return refuse("names no function"),
                Instr::Break(label) if open_labels.get(label).is_none_or(|&blocks| blocks == 0) => {
                    return refuse("is not inside a block with that label");
                }
                Instr::Return if context.outputs.is_none() => return refuse("is not inside a function"),
                _ => {}
            }
        }
        match open.pop() {
            Some(index) => Err(Fault::Other("is never closed: expected `end`").at(code, extents[index].start)),
            None => Ok(Layout { extents }),
        }
    }
}
