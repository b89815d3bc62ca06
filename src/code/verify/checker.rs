//! The verifier's second pass: one arm for each typing rule.

use foldhash::HashMap;

use super::error::{Fault, pattern};
use super::types::{Snapshot, Types};
use super::{Context, Layout, VerifyError};
use crate::Type;
use crate::code::Instr;

/// The layout of `code`, and the stack that it leaves.
pub(super) fn check(code: &[Instr], inputs: &[Type], context: Context<'_>) -> Result<(Layout, Vec<Type>), VerifyError> {
    let mut checker = Checker {
        code,
        context,
        layout: Layout::of(code, context)?,
        stack: Types::new(inputs),
        floor: 0,
        reachable: true,
        open: Vec::new(),
        blocks_seen: 0,
        targets: HashMap::default(),
    };
    let mut position = 0;
    while position < code.len() {
        checker.instr(position).map_err(|fault| fault.at(code, position))?;
        position = match checker.open.last() {
            _ if checker.reachable => position + 1,
            Some(open) => checker.layout.extents[open.extent].closer_after(position),
            None => code.len(),
        };
    }
    if let Some(outputs) = context.outputs {
        checker.exactly("the function must leave", outputs).map_err(|fault| fault.at(code, code.len()))?;
    }
    let outputs = checker.visible();
    Ok((checker.layout, outputs))
}

struct Checker<'a> {
    code: &'a [Instr],
    context: Context<'a>,
    layout: Layout,
    stack: Types,
    /// The innermost labelled block hides the entries below this height.
    floor: usize,
    reachable: bool,
    open: Vec<Open>,
    blocks_seen: usize,
    /// For each label, the outputs of the open blocks that have it.
    targets: HashMap<u64, Vec<&'a [Type]>>,
}

struct Open {
    extent: usize,
    part: Part,
}

/// The part of a block that is being checked, with what its end needs to know.
enum Part {
    Dip(Type),
    FirstArm,
    /// Holds what the first arm left, unless it jumped away.
    SecondArm(Option<Snapshot>),
    Test,
    Body {
        entered: bool,
    },
    Block {
        outer_floor: usize,
    },
}

type Checked<T = ()> = Result<T, Fault>;

impl<'a> Checker<'a> {
    #[inline]
    fn instr(&mut self, position: usize) -> Checked {
        match &self.code[position] {
            Instr::Push(value) => self.stack.push(value.ty()),
            Instr::Binop(op) => {
                let ty = self.operands(2, op.operand_types())?;
                self.stack.push(op.result_type(ty));
            }
            Instr::Unop(op) => {
                let ty = self.operands(1, op.operand_types())?;
                self.stack.push(op.result_type(ty));
            }
            Instr::Dup => self.stack.push(self.slot(0)?),
            Instr::Drop => self.slot(0).map(|_| self.stack.pop(1))?,
            Instr::Swap => self.slot(1).map(|_| self.stack.top_mut(2).swap(0, 1))?,
            Instr::Pick(slot) => self.stack.push(self.slot(*slot)?),
            Instr::Put(slot) => {
                self.take(&[self.slot(slot.saturating_add(1))?])?;
                self.stack.top_mut(slot + 1);
            }
            Instr::Dig(slot) => self.slot(*slot).map(|_| self.stack.top_mut(slot + 1).rotate_left(1))?,
            Instr::Dug(slot) => self.slot(*slot).map(|_| self.stack.top_mut(slot + 1).rotate_right(1))?,
            Instr::Load(_) => self.stack.push(Type::Nat),
            Instr::Store(_) => self.take(&[Type::Nat])?,
            Instr::Get(local) => self.stack.push(self.context.locals[*local]),
            Instr::Set(local) => self.take(&[self.context.locals[*local]])?,
            Instr::Call(function) => {
                let signature = self.context.functions[*function].signature();
                self.take(signature.inputs())?;
                self.give(signature.outputs());
            }
            Instr::Break(label) => self.jump(self.targets[label].last().expect("the layout found the label"))?,
            Instr::Return => self.jump(self.context.outputs.expect("the layout found a function"))?,
            Instr::Dip => {
                let hidden = self.slot(0)?;
                self.stack.pop(1);
                self.enter(position, Part::Dip(hidden));
            }
            Instr::If => self.take(&[Type::Bool]).map(|()| self.enter(position, Part::FirstArm))?,
            Instr::While => self.enter(position, Part::Test),
            Instr::Repeat => self.take(&[Type::Nat]).map(|()| self.enter(position, Part::Body { entered: true }))?,
            Instr::Block(block) => {
                self.take(block.signature().inputs())?;
                self.enter(position, Part::Block { outer_floor: self.floor });
                self.floor = self.stack.entries().len();
                self.give(block.signature().inputs());
                self.targets.entry(block.label()).or_default().push(block.signature().outputs());
            }
            Instr::Else => self.start_second_arm(),
            Instr::Do => {
                let start = self.stack.at_mark();
                self.agree("the loop's test must leave", &self.stack.at_mark().with(Type::Bool))?;
                self.stack.restore(&start);
                self.innermost().part = Part::Body { entered: self.reachable };
            }
            Instr::End => self.end()?,
        }
        Ok(())
    }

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

    fn start_second_arm(&mut self) {
        self.innermost().part = Part::SecondArm(self.reachable.then(|| self.stack.snapshot()));
        self.stack.restore(&self.stack.at_mark());
        self.reachable = true;
    }

    fn end(&mut self) -> Checked {
        if let Part::FirstArm = self.innermost().part {
            self.start_second_arm();
        }
        let Open { extent, part } = self.open.pop().expect("the layout matched the blocks");
        match (part, &self.code[self.layout.extents[extent].start]) {
            (Part::Dip(hidden), _) => self.stack.push(hidden),
            (Part::SecondArm(None), _) => {}
            (Part::SecondArm(Some(first)), _) => {
                self.agree("both arms of the `if` must leave", &first)?;
                self.stack.restore(&first);
                self.reachable = true;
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
            (Part::FirstArm | Part::Test | Part::Block { .. }, _) => unreachable!("the layout matched the blocks"),
        }
        self.layout.extents[extent].reach = self.stack.unmark();
        Ok(())
    }

    fn jump(&mut self, carried: &[Type]) -> Checked {
        self.expect(carried)?;
        self.reachable = false;
        Ok(())
    }

    #[inline]
    fn top_first(&self) -> impl ExactSizeIterator<Item = &Type> {
        self.stack.entries()[self.floor..].iter().rev()
    }

    fn visible(&self) -> Vec<Type> {
        self.top_first().copied().collect()
    }

    #[cold]
    fn needs<'n>(&self, top: impl ExactSizeIterator<Item = &'n str>) -> Fault {
        Fault::Stack { subject: None, expected: pattern(top, true), found: self.visible() }
    }

    #[inline]
    fn slot(&self, slot: usize) -> Checked<Type> {
        let any = || std::iter::repeat_n("any", slot.saturating_add(1));
        self.top_first().nth(slot).copied().ok_or_else(|| self.needs(any()))
    }

    #[inline]
    fn expect(&self, top: &[Type]) -> Checked {
        if self.top_first().take(top.len()).eq(top) { Ok(()) } else { Err(self.needs(top.iter().map(|ty| ty.name()))) }
    }

    #[inline]
    fn take(&mut self, top: &[Type]) -> Checked {
        self.expect(top).map(|()| self.stack.pop(top.len()))
    }

    fn give(&mut self, top_first: &[Type]) {
        top_first.iter().rev().for_each(|&ty| self.stack.push(ty));
    }

    /// Takes `count` values of one of the `allowed` types. The first that could be an operand chooses it.
    #[inline]
    fn operands(&mut self, count: usize, allowed: &[Type]) -> Checked<Type> {
        let ty = *self.top_first().take(count).find(|ty| allowed.contains(ty)).unwrap_or(&allowed[0]);
        self.take(&[ty; 2][..count]).map(|()| ty)
    }

    fn exactly(&self, subject: &'static str, expected: &[Type]) -> Checked {
        if !self.reachable || self.top_first().eq(expected) {
            return Ok(());
        }
        Err(Fault::stack(subject, expected, self.visible()))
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
