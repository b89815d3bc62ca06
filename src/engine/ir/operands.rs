//! What each instruction reads, writes and jumps to. No arm is a wildcard, so a new instruction must say.

use super::{Callee, Ins, Kind, Label, Operation, Place, Reg, Src};

/// What an instruction does with an operand, should it be a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Use {
    Looks,
    /// It takes over the reference's share in the count.
    Takes,
}

/// Calls `$src` on each operand that may be a constant and `$reg` on each other, for both `&Ins` and `&mut Ins`.
macro_rules! for_operands {
    ($ins:expr, $src:ident, $reg:ident, $($mut:ident)?) => {
        match $ins {
            Ins::Copy { src, .. } | Ins::Store { src, .. } => $src(src, Use::Takes),
            Ins::Unary { a, .. } => $src(a, Use::Looks),
            Ins::Binary { of: Operation { a, b, .. }, .. }
            | Ins::Branch { test: Operation { a, b, .. }, .. }
            | Ins::Checked { a, b, .. } => {
                $src(a, Use::Looks);
                $src(b, Use::Looks);
            }
            Ins::Share { src: reg, .. } | Ins::CountDown { counter: reg, .. } | Ins::Table { index: reg, .. } => {
                $reg(reg, Use::Looks)
            }
            Ins::Release(reg) => $reg(reg, Use::Takes),
            Ins::Unpack(unpack) => $reg(&$($mut)? unpack.object, Use::Takes),
            Ins::Make { lanes: srcs, .. } | Ins::Return(srcs) => {
                for src in &$($mut)? **srcs {
                    $src(src, Use::Takes);
                }
            }
            Ins::Read { place: Place { object, index, .. }, .. } => {
                $reg(object, Use::Looks);
                index.into_iter().for_each(|index| $reg(index, Use::Looks));
            }
            Ins::Write { place: Place { object, index, .. }, src, .. } => {
                $reg(object, Use::Looks);
                index.into_iter().for_each(|index| $reg(index, Use::Looks));
                $src(src, Use::Takes);
            }
            Ins::Apply { routine, object, b, c, .. } => {
                $reg(object, if routine.row().2 == Kind::Owned { Use::Takes } else { Use::Looks });
                $src(b, Use::Looks);
                $src(c, Use::Looks);
            }
            Ins::Bound { index, within, .. } => {
                $reg(index, Use::Looks);
                $src(within, Use::Looks);
            }
            Ins::Call(call) | Ins::TailCall(call) => {
                let super::Call { callee, args, params, .. } = &$($mut)? **call;
                if let Callee::Entry(entry) = callee {
                    $reg(entry, Use::Looks);
                }
                for (arg, param) in args.into_iter().zip(&*params) {
                    $src(arg, if *param == Kind::Lent { Use::Looks } else { Use::Takes });
                }
            }
            Ins::Nop | Ins::Big { .. } | Ins::Load { .. } | Ins::Take { .. } | Ins::Constant { .. } | Ins::Fail(_) => {}
            Ins::Tick | Ins::Probe | Ins::Label(_) | Ins::Loop(_) | Ins::LoopEnd(_) | Ins::Jump(_) => {}
        }
    };
}

macro_rules! writes {
    ($ins:expr, $one:path, $($mut:ident)?) => {
        match $ins {
            Ins::Copy { dst, .. } | Ins::Big { dst, .. } | Ins::Unary { dst, .. } | Ins::Binary { dst, .. } => $one(dst),
            Ins::Checked { dst, .. } | Ins::Load { dst, .. } | Ins::Take { dst, .. } | Ins::Share { dst, .. } => $one(dst),
            Ins::Constant { dst, .. } | Ins::Make { dst, .. } | Ins::Read { dst, .. } | Ins::Apply { dst, .. } => $one(dst),
            Ins::CountDown { counter, .. } => $one(counter),
            Ins::Call(call) => &$($mut)? call.results,
            Ins::Unpack(unpack) => &$($mut)? unpack.dsts,
            Ins::Nop | Ins::Store { .. } | Ins::Release(_) | Ins::Write { .. } | Ins::Bound { .. } => &$($mut)? [],
            Ins::TailCall(_) | Ins::Return(_) | Ins::Fail(_) | Ins::Tick | Ins::Probe | Ins::Label(_) => &$($mut)? [],
            Ins::Loop(_) | Ins::LoopEnd(_) | Ins::Jump(_) | Ins::Branch { .. } | Ins::Table { .. } => &$($mut)? [],
        }
    };
}

impl Ins {
    /// Visits every register that is read, once for each time that it is.
    #[inline]
    pub fn uses(&self, mut visit: impl FnMut(Reg, Use)) {
        // Most instructions are these, and the general case is too large to inline.
        let Ins::Binary { of: Operation { a, b, .. }, .. } = self else { return self.any_uses(visit) };
        [a, b].into_iter().filter_map(|src| src.reg()).for_each(|reg| visit(reg, Use::Looks));
    }

    fn any_uses(&self, visit: impl FnMut(Reg, Use)) {
        let visit = std::cell::RefCell::new(visit);
        let reg = |reg: &Reg, how| visit.borrow_mut()(*reg, how);
        let src = |src: &Src, how| src.reg().into_iter().for_each(|src| reg(&src, how));
        for_operands!(self, src, reg,);
    }

    #[inline]
    pub fn reads(&self, mut visit: impl FnMut(Reg)) {
        self.uses(|reg, _| visit(reg));
    }

    /// Replaces each register that is read. Where only a register will do, a constant is no replacement.
    #[inline]
    pub fn replace_reads(&mut self, replace: impl FnMut(Reg, Use) -> Src) {
        let replace = std::cell::RefCell::new(replace);
        let reg = |reg: &mut Reg, how| *reg = replace.borrow_mut()(*reg, how).reg().unwrap_or(*reg);
        let src = |src: &mut Src, how| *src = src.reg().map_or(*src, |reg| replace.borrow_mut()(reg, how));
        for_operands!(self, src, reg, mut);
    }

    #[inline]
    pub fn writes(&self) -> &[Reg] {
        writes!(self, std::slice::from_ref,)
    }

    #[inline]
    pub fn writes_mut(&mut self) -> &mut [Reg] {
        writes!(self, std::slice::from_mut, mut)
    }

    #[inline]
    pub fn targets(&self) -> &[Label] {
        match self {
            Ins::Jump(target) | Ins::Branch { target, .. } | Ins::CountDown { target, .. } => {
                std::slice::from_ref(target)
            }
            Ins::Table { targets, .. } => targets,
            _ => &[],
        }
    }

    pub fn targets_mut(&mut self) -> &mut [Label] {
        match self {
            Ins::Jump(target) | Ins::Branch { target, .. } | Ins::CountDown { target, .. } => {
                std::slice::from_mut(target)
            }
            Ins::Table { targets, .. } => targets,
            _ => &mut [],
        }
    }

    /// Whether the next instruction can run after this one.
    #[inline]
    pub fn falls_through(&self) -> bool {
        !matches!(self, Ins::Jump(_) | Ins::Table { .. } | Ins::Return(_) | Ins::TailCall(_) | Ins::Fail(_))
    }

    /// Whether control can arrive here or leave from here other than in a straight line.
    #[inline]
    pub fn is_control(&self) -> bool {
        use Ins::*;
        !self.falls_through() || matches!(self, Label(_) | Loop(_) | LoopEnd(_) | Branch { .. } | CountDown { .. })
    }

    /// Whether all that it does is write its results: it has no effect, and cannot stop the run.
    #[inline]
    pub fn is_pure(&self) -> bool {
        use Ins::*;
        match self {
            Binary { of, .. } => !of.can_overflow(),
            Nop | Copy { .. } | Big { .. } | Unary { .. } | Load { .. } | Share { .. } | Constant { .. } => true,
            // These can reach the limit on memory, which each engine counts in its own way.
            Make { .. } | Unpack(_) | Read { .. } => true,
            Checked { .. } | Take { .. } | Store { .. } | Release(_) | Write { .. } | Apply { .. } | Bound { .. } => {
                false
            }
            Call(_) | TailCall(_) | Return(_) | Fail(_) | Tick | Probe | Label(_) | Loop(_) | LoopEnd(_) => false,
            Jump(_) | Branch { .. } | CountDown { .. } | Table { .. } => false,
        }
    }

    /// Whether a [`Kind::Peek`] is good no longer after it.
    pub fn ends_peeks(&self, kinds: &[Kind]) -> bool {
        let mut gives_up = false;
        self.uses(|reg, how| gives_up |= how == Use::Takes && kinds[reg as usize].is_reference());
        gives_up || matches!(self, Ins::Call(_) | Ins::Loop(_))
    }

    /// The register whose elements it needs.
    #[cfg(any(feature = "jit", feature = "wasm"))]
    pub fn indexed(&self) -> Option<Reg> {
        match self {
            Ins::Read { place, .. } | Ins::Write { place, .. } => place.index.map(|_| place.object),
            _ => None,
        }
    }

    /// Whether its result stays where it came from too.
    pub fn shares(&self) -> bool {
        matches!(self, Ins::Share { .. } | Ins::Read { .. } | Ins::Load { .. } | Ins::Constant { .. })
    }
}
