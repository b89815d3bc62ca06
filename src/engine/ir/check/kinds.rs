//! Operands and results have the kinds that each instruction needs, and what it refers to exists.

use super::{Checked, require};
use crate::Type;
use crate::code::Format;
use crate::engine::ir::{Call, Callee, Draft, Ins, Kind, Operation, Place, Reg, Src, Tables};

pub(super) struct Kinds<'a> {
    pub draft: &'a Draft,
    pub tables: &'a Tables,
    pub callee: &'a dyn Fn(usize) -> Option<&'a Draft>,
}

impl Kinds<'_> {
    #[inline]
    fn reg(&self, reg: Reg, kind: Kind) -> Checked {
        let found = self.draft.kinds.get(reg as usize).ok_or("there is no such register")?;
        require(found.stored() == kind.stored(), "a register has the wrong kind")
    }

    #[inline]
    fn src(&self, src: Src, kind: Kind) -> Checked {
        match src {
            Src::Reg(reg) => self.reg(reg, kind),
            Src::Word(word) => {
                require(!kind.is_reference() && (kind != Kind::Bool || word <= 1), "a constant is wrong")
            }
        }
    }

    fn all(&self, srcs: impl ExactSizeIterator<Item = Src>, kinds: &[Kind]) -> Checked {
        require(srcs.len() == kinds.len(), "there are too many or too few lanes")?;
        srcs.zip(kinds).try_for_each(|(src, &kind)| self.src(src, kind))
    }

    fn number(&self, reg: Reg, ty: Type) -> Checked {
        require(
            self.draft.kinds.get(reg as usize).and_then(|kind| kind.ty()) == Some(ty),
            "a result has the wrong kind",
        )
    }

    /// Gives the type of the result.
    #[inline]
    fn operation(&self, Operation { op, ty, a, b }: Operation) -> Checked<Type> {
        self.src(a, ty).and(self.src(b, ty))?;
        ty.ty().filter(|&ty| op.accepts(ty)).map(|ty| op.result_type(ty)).ok_or("an operator has the wrong kind")
    }

    fn variable(&self, variable: u32) -> Checked<Kind> {
        require((variable as usize) < self.tables.variables(), "there is no such variable")?;
        Ok(self.tables.variable_kind(variable))
    }

    fn failure(&self, failure: u32) -> Checked {
        require((failure as usize) < self.tables.failures.len(), "there is no such failure")
    }

    fn place(&self, place: Place, kind: Kind) -> Checked {
        self.reg(place.object, Kind::Owned)?;
        place.index.into_iter().try_for_each(|index| self.reg(index, Kind::Int))?;
        let fits = match place.format {
            Format::I64 => true,
            Format::F32 => kind == Kind::Float,
            Format::U8 => matches!(kind, Kind::Int | Kind::Bool),
            Format::I8 | Format::U16 | Format::I16 | Format::U32 | Format::I32 => kind == Kind::Int,
            Format::F64 => false,
        };
        require(fits, "a place has the wrong format")
    }

    /// Gives the kinds of the results, if the callee is known.
    fn call(&self, Call { callee, args, params, .. }: &Call) -> Checked<Option<&[Kind]>> {
        self.all(args.iter().copied(), params)?;
        match *callee {
            Callee::Entry(entry) => self
                .reg(entry, Kind::Int)
                .and(require(!params.contains(&Kind::Lent), "an entry borrows"))
                .map(|()| None),
            Callee::Proc(callee) => {
                let callee = (self.callee)(callee).ok_or("there is no such function")?;
                require(*params == callee.kinds[..callee.params], "a call disagrees with its callee")?;
                Ok(Some(&callee.results))
            }
        }
    }

    #[inline]
    pub fn ins(&self, ins: &Ins) -> Checked {
        let kind = |reg: Reg| self.draft.kinds.get(reg as usize).copied().ok_or("there is no such register");
        let shape = |shape: u32| self.tables.shapes.all.get(shape as usize).ok_or("there is no such shape");
        match *ins {
            Ins::Nop | Ins::Tick | Ins::Probe | Ins::Label(_) | Ins::Loop(_) | Ins::LoopEnd(_) | Ins::Jump(_) => Ok(()),
            Ins::Copy { dst, src } => self.src(src, kind(dst)?),
            Ins::Big { dst: reg, .. } | Ins::CountDown { counter: reg, .. } => self.reg(reg, Kind::Nat),
            Ins::Unary { dst, op, ty, a } => {
                let operand =
                    ty.ty().filter(|ty| op.operand_types().contains(ty)).ok_or("an operator has the wrong kind")?;
                self.src(a, ty).and(self.number(dst, op.result_type(operand)))
            }
            Ins::Binary { dst, of } => self.number(dst, self.operation(of)?),
            Ins::Branch { test, .. } => {
                self.operation(test).and(require(test.is_comparison(), "a test is no comparison"))
            }
            Ins::Checked { dst, a, b, failure, .. } => {
                self.all([Src::Reg(dst), a, b].into_iter(), &[Kind::Int; 3]).and(self.failure(failure))
            }
            Ins::Load { dst, variable } => self.reg(dst, self.variable(variable)?),
            Ins::Take { dst, variable } => self.reg(dst, self.variable(variable)?).and(self.reg(dst, Kind::Owned)),
            Ins::Store { variable, src } => self.src(src, self.variable(variable)?),
            Ins::Share { dst, src } => self.reg(dst, Kind::Owned).and(self.reg(src, Kind::Owned)),
            Ins::Release(reg) => self.reg(reg, Kind::Owned),
            Ins::Constant { dst, index } => self
                .reg(dst, Kind::Owned)
                .and(require((index as usize) < self.tables.constants.len(), "no such constant")),
            Ins::Make { dst, shape: id, ref lanes } => {
                self.reg(dst, Kind::Owned).and(self.all(lanes.iter().copied(), &shape(id)?.kinds))
            }
            Ins::Unpack(ref unpack) => {
                let shape = shape(unpack.shape)?;
                let kinds: Option<Vec<Kind>> =
                    unpack.lanes.iter().map(|&at| shape.kinds.get(at as usize).copied()).collect();
                self.all(unpack.dsts.iter().map(|&dst| Src::Reg(dst)), &kinds.ok_or("there is no such lane")?)?;
                let references = unpack.lanes.iter().filter(|&&lane| shape.kinds[lane as usize].is_reference());
                require(references.eq(&shape.references) && !shape.has_naturals, "a cell's contents would be lost")?;
                self.reg(unpack.object, Kind::Owned)
            }
            Ins::Read { dst, place } => self.place(place, kind(dst)?),
            Ins::Write { place, kind, src, .. } => self.place(place, kind).and(self.src(src, kind)),
            Ins::Apply { dst, routine, object, b, c } => {
                let (_, operands, result) = routine.row();
                self.all([b, c].into_iter().take(operands.len()), operands)?;
                self.reg(object, Kind::Owned).and(self.reg(dst, result))
            }
            Ins::Bound { index, within, failure, .. } => {
                self.src(within, Kind::Int).or(self.src(within, Kind::Owned))?;
                self.reg(index, Kind::Int).and(self.failure(failure))
            }
            Ins::Call(ref call) => {
                let results = || call.results.iter().map(|&reg| Src::Reg(reg));
                self.call(call)?.into_iter().try_for_each(|kinds| self.all(results(), kinds))
            }
            Ins::TailCall(ref call) => {
                require(
                    self.call(call)?.is_none_or(|results| results == self.draft.results),
                    "a tail call's results differ",
                )?;
                let is_import =
                    matches!(call.callee, Callee::Proc(at) if (self.callee)(at).is_some_and(Draft::is_import));
                require(!is_import && !call.params.contains(&Kind::Lent), "a tail call needs its caller to last")
            }
            Ins::Return(ref values) => self.all(values.iter().copied(), &self.draft.results),
            Ins::Fail(failure) => self.failure(failure),
            Ins::Table { index, ref targets, .. } => {
                self.reg(index, Kind::Int).and(require(!targets.is_empty(), "a table has no target"))
            }
        }
    }
}
