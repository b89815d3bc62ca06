//! The verifier's second pass: one arm for each typing rule.

use std::cell::Cell;
use std::fmt::Display;

use foldhash::HashMap;

use super::blocks::Open;
use super::error::{Fault, pattern};
use super::types::Types;
use super::{Context, Layout, VerifyError};
use crate::Type;
use crate::code::{ArrayOp, Instr, Signature};
use crate::data::FnType;

/// Each partial application of a function is a type and a piece of code, so their size is quadratic in this.
const MOST_INPUTS_OF_A_VALUE: usize = 1_000;

/// An instruction that has been checked, and that can run.
pub(crate) struct Seen<'a> {
    pub position: usize,
    /// The stack after it, bottom first.
    pub stack: &'a [Type],
    /// How many values it needed on top of the stack before it.
    pub operands: usize,
}

/// The layout of `code`, and the stack that it leaves.
pub(super) fn check(
    code: &[Instr],
    inputs: &[Type],
    context: Context<'_>,
    observe: &mut impl FnMut(Seen<'_>),
) -> Result<(Layout, Vec<Type>), VerifyError> {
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
        operands: Cell::new(0),
    };
    let mut position = 0;
    while position < code.len() {
        checker.instr(position).map_err(|fault| fault.at(code, position))?;
        if checker.reachable || !(code[position] == Instr::End || code[position].divides_block()) {
            observe(Seen { position, stack: checker.stack.entries(), operands: checker.operands.take() });
        }
        position = match checker.open.last() {
            _ if checker.reachable => position + 1,
            Some(open) => checker.layout.closer_after(checker.layout.extents[open.extent], position),
            None => code.len(),
        };
    }
    if let Some(outputs) = context.outputs {
        checker.exactly("the function must leave", outputs).map_err(|fault| fault.at(code, code.len()))?;
    }
    let outputs = checker.visible();
    Ok((checker.layout, outputs))
}

pub(super) struct Checker<'a> {
    pub code: &'a [Instr],
    context: Context<'a>,
    pub layout: Layout,
    pub stack: Types,
    /// The innermost labelled block hides the entries below this height.
    pub floor: usize,
    pub reachable: bool,
    pub open: Vec<Open>,
    pub blocks_seen: usize,
    /// For each label, the outputs of the open blocks that have it.
    pub targets: HashMap<u64, Vec<&'a [Type]>>,
    /// How far down the stack the current instruction has looked.
    operands: Cell<usize>,
}

pub(super) type Checked<T = ()> = Result<T, Fault>;

impl Checker<'_> {
    #[inline]
    fn instr(&mut self, position: usize) -> Checked {
        let (code, Context { globals, functions, locals, outputs }) = (self.code, self.context);
        match &code[position] {
            Instr::Push(value) => self.stack.push(value.ty()),
            Instr::Binop(op) => {
                let ty = self.operands(2, |ty| op.accepts(ty), op.operand_types()[0])?;
                self.stack.push(op.result_type(ty));
            }
            Instr::Unop(op) => {
                let ty = self.operands(1, |ty| op.operand_types().contains(&ty), op.operand_types()[0])?;
                self.stack.push(op.result_type(ty));
            }
            Instr::Checked(_) => self.apply(&[Type::I64; 2], &[Type::I64])?,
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
            Instr::Get(local) => self.stack.push(locals[*local]),
            Instr::Set(local) => self.take(&[locals[*local]])?,
            Instr::GetGlobal(global) => self.stack.push(globals[*global].ty()),
            Instr::SetGlobal(global) => self.take(&[globals[*global].ty()])?,
            Instr::Array(op) => self.array(*op)?,
            Instr::Make(constructor) => self.apply(constructor.fields(), &[constructor.owner().into()])?,
            Instr::Field(field) => self.apply(&[field.owner().into()], &[field.ty()])?,
            Instr::With(field) => self.apply(&[field.ty(), field.owner().into()], &[field.owner().into()])?,
            Instr::Ref(function) => self.reference(functions[*function].signature())?,
            Instr::Bind => {
                let wrong = || self.needs(["T", "fn([T, ...] -> ...)"].iter());
                let (ty, bound) = self.function(1).and_then(|ty| Some((ty, ty.bound()?))).ok_or_else(wrong)?;
                self.apply(&[ty.inputs()[0], ty.into()], &[bound.into()])?;
            }
            Instr::Call(function) => {
                let signature = functions[*function].signature();
                self.apply(signature.inputs(), signature.outputs())?;
            }
            Instr::Exec => self.exec().map(|ty| self.give(ty.outputs()))?,
            Instr::TailCall(function) => {
                let signature = functions[*function].signature();
                self.take(signature.inputs()).and_then(|()| self.tail(signature.outputs()))?;
            }
            Instr::TailExec => self.exec().and_then(|ty| self.tail(ty.outputs()))?,
            Instr::Break(label) => self.jump(self.targets[label].last().expect("the layout found the label"))?,
            Instr::Return => self.jump(outputs.expect("the layout found a function"))?,
            Instr::Fail(_) => self.reachable = false,
            Instr::Dip => self.open_dip(position)?,
            Instr::If => self.open_arms(position, Type::Bool, true)?,
            Instr::Switch => self.open_arms(position, Type::I64, false)?,
            Instr::Match(ty) => self.open_arms(position, Type::Data(*ty), false)?,
            Instr::While => self.open_while(position),
            Instr::Repeat => self.open_repeat(position)?,
            Instr::Block(block) => self.open_block(position, block)?,
            Instr::Else | Instr::Case(_) => self.next_arm(&[])?,
            Instr::Arm(constructor) => self.next_arm(constructor.fields())?,
            Instr::Do => self.start_body()?,
            Instr::End => self.end()?,
        }
        Ok(())
    }

    fn array(&mut self, op: ArrayOp) -> Checked {
        let (inputs, outputs) = op.effect();
        let Some(sequence) = op.sequence(|slot| self.top_first().nth(slot).copied()) else {
            return Err(self.needs(inputs.iter().map(|operand| operand.pattern())));
        };
        let [inputs, outputs] = [inputs, outputs].map(|side| Vec::from_iter(side.iter().map(|it| it.at(sequence))));
        self.apply(&inputs, &outputs)
    }

    fn reference(&mut self, signature: &Signature) -> Checked {
        if signature.inputs().len() > MOST_INPUTS_OF_A_VALUE {
            return Err(Fault::other(format!("names a function of more than {MOST_INPUTS_OF_A_VALUE} inputs")));
        }
        self.stack.push(Type::function(signature.inputs(), signature.outputs()));
        Ok(())
    }

    fn function(&self, slot: usize) -> Option<FnType> {
        if let Some(Type::Fn(ty)) = self.top_first().nth(slot) { Some(*ty) } else { None }
    }

    /// Takes a function and its inputs.
    fn exec(&mut self) -> Checked<FnType> {
        let ty = self.function(0).ok_or_else(|| self.needs(["fn(...)"].iter()))?;
        self.take(&[&[ty.into()], ty.inputs()].concat()).map(|()| ty)
    }

    fn tail(&mut self, outputs: &[Type]) -> Checked {
        let wanted = self.context.outputs.expect("the layout found a function");
        if outputs != wanted {
            return Err(Fault::stack("a tail call must leave", wanted, outputs.to_vec()));
        }
        self.give(outputs);
        self.reachable = false;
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

    pub fn visible(&self) -> Vec<Type> {
        self.top_first().copied().collect()
    }

    #[cold]
    fn needs(&self, top: impl ExactSizeIterator<Item = impl Display>) -> Fault {
        Fault::Stack { subject: None, expected: pattern(top, true), found: self.visible() }
    }

    #[inline]
    pub fn slot(&self, slot: usize) -> Checked<Type> {
        let count = slot.saturating_add(1);
        self.operands.set(self.operands.get().max(count));
        self.top_first().nth(slot).copied().ok_or_else(|| self.needs(std::iter::repeat_n("any", count)))
    }

    #[inline]
    fn expect(&self, top: &[Type]) -> Checked {
        self.operands.set(self.operands.get().max(top.len()));
        if self.top_first().take(top.len()).eq(top) { Ok(()) } else { Err(self.needs(top.iter())) }
    }

    #[inline]
    pub fn take(&mut self, top: &[Type]) -> Checked {
        self.expect(top).map(|()| self.stack.pop(top.len()))
    }

    pub fn give(&mut self, top_first: &[Type]) {
        top_first.iter().rev().for_each(|&ty| self.stack.push(ty));
    }

    fn apply(&mut self, inputs: &[Type], outputs: &[Type]) -> Checked {
        self.take(inputs).map(|()| self.give(outputs))
    }

    /// Takes `count` values of one type. The first that could be an operand chooses it.
    #[inline]
    fn operands(&mut self, count: usize, accepts: impl Fn(Type) -> bool, usual: Type) -> Checked<Type> {
        let ty = self.top_first().take(count).copied().find(|&ty| accepts(ty)).unwrap_or(usual);
        self.take(&[ty; 2][..count]).map(|()| ty)
    }

    pub fn exactly(&self, subject: &'static str, expected: &[Type]) -> Checked {
        if !self.reachable || self.top_first().eq(expected) {
            return Ok(());
        }
        Err(Fault::stack(subject, expected, self.visible()))
    }
}
