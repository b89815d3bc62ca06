//! The unchecked code inside a typed program: instructions, and the places in a source that they came from.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;

use crate::Position;
use crate::code::Instr;

/// Double-ended, so that joining two pieces moves only the shorter.
#[derive(Clone, Debug, Default)]
pub(super) struct Code(VecDeque<Item>);

/// A position brackets the instructions that it covers, so code that has none pays nothing for them.
#[derive(Clone, Debug)]
enum Item {
    Instr(Instr),
    Enter(Box<Position>),
    Leave,
}

static_assertions::assert_eq_size!(Item, Instr);

impl Code {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Appends one instruction.
    #[inline]
    pub fn push(mut self, instr: Instr) -> Code {
        self.0.push_back(Item::Instr(instr));
        self
    }

    /// Appends `back`, in time proportional to the shorter of the two.
    pub fn then(mut self, mut back: Code) -> Code {
        if self.0.len() >= back.0.len() {
            self.0.append(&mut back.0);
            return self;
        }
        back.0.reserve(self.0.len());
        self.0.into_iter().rev().for_each(|item| back.0.push_front(item));
        back
    }

    /// Gives `position` to each instruction that has none yet.
    pub fn located(mut self, position: Position) -> Code {
        if self.is_empty() {
            return self;
        }
        self.0.push_front(Item::Enter(Box::new(position)));
        self.0.push_back(Item::Leave);
        self
    }

    /// The instructions, and the position of each up to the last that has one.
    pub fn finish(self) -> (Vec<Instr>, Vec<Option<Position>>) {
        let (mut positions, mut open, mut count) = (Vec::new(), Vec::new(), 0);
        let instrs = Vec::from(self.0).into_iter().filter_map(|item| {
            match item {
                Item::Instr(instr) => {
                    count += 1;
                    return Some(instr);
                }
                Item::Enter(_) | Item::Leave => positions.resize(count, open.last().copied()),
            }
            if let Item::Enter(position) = item {
                open.push(*position);
            } else {
                open.pop();
            }
            None
        });
        (number_labels(instrs.collect()), positions)
    }
}

impl From<Instr> for Code {
    fn from(instr: Instr) -> Code {
        Code::default().push(instr)
    }
}

impl FromIterator<Instr> for Code {
    fn from_iter<I: IntoIterator<Item = Instr>>(instrs: I) -> Code {
        Code(instrs.into_iter().map(Item::Instr).collect())
    }
}

/// A fragment does not know how deep it will end up, so labels are unique until the code is finished. They start where no
/// depth reaches, so a jump out of a fragment is never taken for one within it.
pub(super) fn fresh_label() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1_000_000_000_000);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Renumbers each block's label by its depth, so that equal programs have equal code.
fn number_labels(mut code: Vec<Instr>) -> Vec<Instr> {
    let Some(first_block) = code.iter().position(|instr| matches!(instr, Instr::Block(_))) else { return code };
    let mut renumbered: HashMap<u64, u64> = HashMap::default();
    // For each open block that has a label: the label, and what it stood for outside.
    let mut open: Vec<Option<(u64, Option<u64>)>> = Vec::new();
    let mut depth = 0;
    for instr in &mut code[first_block..] {
        match instr {
            Instr::Block(block) => {
                open.push(Some((block.label(), renumbered.insert(block.label(), depth))));
                *instr = Instr::block(depth, block.signature().clone());
                depth += 1;
            }
            Instr::Break(label) => *label = renumbered.get(label).copied().unwrap_or(*label),
            Instr::End => {
                if let Some((label, outside)) = open.pop().flatten() {
                    renumbered.insert(label, outside.unwrap_or(label));
                    depth -= 1;
                }
            }
            _ if instr.opens_block() => open.push(None),
            _ => {}
        }
    }
    code
}
