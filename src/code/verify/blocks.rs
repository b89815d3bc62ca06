//! The typing rules of the instructions that open, divide and close blocks.

use super::Extent;
use super::checker::{Checked, Checker};
use super::error::Fault;
use super::types::Snapshot;
use crate::Type;
use crate::code::{Block, Instr};

pub(super) struct Open {
    pub extent: usize,
    part: Part,
}

/// The part of a block that is being checked, with what its end needs to know.
enum Part {
    Dip(Type),
    /// Holds what the earlier arms left, unless they all jumped away.
    Arm(Option<Snapshot>),
    Test,
    Body {
        entered: bool,
    },
    Block {
        outer_floor: usize,
    },
}

impl<'a> Checker<'a> {
    fn enter(&mut self, position: usize, part: Part) {
        while self.layout.extents[self.blocks_seen].start < position {
            self.blocks_seen += 1;
        }
        self.stack.mark();
        self.open.push(Open { extent: self.blocks_seen, part });
    }

    fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("the layout matched the blocks")
    }

    pub(super) fn open_dip(&mut self, position: usize) -> Checked {
        let hidden = self.slot(0)?;
        self.stack.pop(1);
        self.enter(position, Part::Dip(hidden));
        Ok(())
    }

    /// Only an `if` has an arm that starts at once.
    pub(super) fn open_arms(&mut self, position: usize, subject: Type, starts_arm: bool) -> Checked {
        self.take(&[subject])?;
        self.enter(position, Part::Arm(None));
        self.reachable = starts_arm;
        Ok(())
    }

    pub(super) fn open_while(&mut self, position: usize) {
        self.enter(position, Part::Test);
    }

    pub(super) fn open_repeat(&mut self, position: usize) -> Checked {
        self.take(&[Type::Nat]).map(|()| self.enter(position, Part::Body { entered: true }))
    }

    pub(super) fn open_block(&mut self, position: usize, block: &'a Block) -> Checked {
        self.take(block.signature().inputs())?;
        self.enter(position, Part::Block { outer_floor: self.floor });
        self.floor = self.stack.entries().len();
        self.give(block.signature().inputs());
        self.targets.entry(block.label()).or_default().push(block.signature().outputs());
        Ok(())
    }

    pub(super) fn next_arm(&mut self, fields: &[Type]) -> Checked {
        self.end_arm()?;
        self.stack.restore(&self.stack.at_mark());
        self.give(fields);
        self.reachable = true;
        Ok(())
    }

    fn end_arm(&mut self) -> Checked {
        let Open { extent, part: Part::Arm(earlier) } = self.innermost() else { unreachable!("the layout found arms") };
        let (extent, earlier) = (*extent, earlier.take());
        let Extent { start, middle, end, .. } = self.layout.extents[extent];
        let subject = match self.code[start] {
            Instr::If => "both arms of the `if` must leave",
            Instr::Switch if middle == end => {
                "the `else` that is left out is empty, and every arm of the `switch` must leave"
            }
            Instr::Switch => "every arm of the `switch` must leave",
            _ => "every arm of the `match` must leave",
        };
        earlier.iter().try_for_each(|earlier| self.agree(subject, earlier))?;
        self.innermost().part = Part::Arm(earlier.or_else(|| self.reachable.then(|| self.stack.snapshot())));
        Ok(())
    }

    pub(super) fn start_body(&mut self) -> Checked {
        let start = self.stack.at_mark();
        self.agree("the loop's test must leave", &self.stack.at_mark().with(Type::Bool))?;
        self.stack.restore(&start);
        self.innermost().part = Part::Body { entered: self.reachable };
        Ok(())
    }

    pub(super) fn end(&mut self) -> Checked {
        let index = self.innermost().extent;
        let (extent, code) = (self.layout.extents[index], self.code);
        if matches!(code[extent.start], Instr::If | Instr::Switch) && extent.middle == extent.end {
            self.next_arm(&[])?;
        }
        if let Part::Arm(_) = self.innermost().part {
            self.end_arm()?;
        }
        match (self.open.pop().expect("the layout matched the blocks").part, &code[extent.start]) {
            (Part::Dip(hidden), _) => self.stack.push(hidden),
            (Part::Arm(left), _) => {
                self.reachable = left.is_some();
                self.stack.restore(&left.unwrap_or_else(|| self.stack.at_mark()));
            }
            (Part::Body { entered }, _) => {
                self.agree("the loop's body must leave", &self.stack.at_mark())?;
                self.stack.restore(&self.stack.at_mark());
                self.reachable = entered;
            }
            (Part::Block { outer_floor }, Instr::Block(block)) => {
                self.exactly("the block must leave", block.signature().outputs())?;
                self.stack.restore(&self.stack.at_mark());
                self.give(block.signature().outputs());
                self.targets.entry(block.label()).or_default().pop();
                (self.floor, self.reachable) = (outer_floor, true);
            }
            (Part::Test | Part::Block { .. }, _) => unreachable!("the layout matched the blocks"),
        }
        self.layout.extents[index].reach = self.stack.unmark();
        Ok(())
    }

    fn agree(&mut self, subject: &'static str, expected: &Snapshot) -> Checked {
        if !self.reachable || self.stack.matches(expected) {
            return Ok(());
        }
        let found = self.visible();
        self.stack.restore(expected);
        Err(Fault::stack(subject, &self.visible(), found))
    }
}
