//! The operators. Each gives ML's exact result, or fails.

use frunk::{HList, HNil};

use super::expression::Operand;
use super::scope::Known;
use super::{Compiled, Frame};
use crate::code::{Binop, CheckedOp};
use crate::lang::ml::ast::{Expr, Term};
use crate::lang::ml::operator::{Arithmetic, Comparison, Op};
use crate::lang::ml::stuck::Reason;
use crate::typed::{DynExpr, Fragment, TProg};

type Int<'f> = Fragment<'f, HNil, HList![i64]>;

impl<'m, 'f> Frame<'_, '_, 'm, 'f> {
    /// A run of operators, which leans left, without recursing down that side.
    pub(super) fn operators(&mut self, mut first: &Expr) -> Compiled<DynExpr<'f>> {
        let mut rest = Vec::new();
        while let Term::Binary(op, left, right) = &**first {
            rest.push((*op, right, first.span()));
            first = left;
        }
        let first = self.value(first)?;
        rest.into_iter().try_rfold(first, |left, (op, right, span)| {
            let code = self.binary(op, left, right)?;
            Ok(self.located(code, span))
        })
    }

    fn binary(&mut self, op: Op, left: DynExpr<'f>, right: &Expr) -> Compiled<DynExpr<'f>> {
        let checked = match op {
            Op::Comparison(comparison) => return Ok(left.binop(compare(comparison), self.value(right)?)?),
            Op::Arithmetic(Arithmetic::Plus) => CheckedOp::Plus,
            Op::Arithmetic(Arithmetic::Minus) => CheckedOp::Minus,
            Op::Arithmetic(Arithmetic::Times) => CheckedOp::Times,
            Op::Arithmetic(division) => {
                let divisor = self.operand(right, None)?;
                return Ok(self.divide(division == Arithmetic::Mod, left.typed()?, divisor)?.forget());
            }
        };
        Ok(left.checked(self.body.can_fail(), checked, self.value(right)?)?)
    }

    /// ML rounds down and the machine toward zero, so they differ when the remainder's sign is not the divisor's.
    fn divide(&mut self, is_mod: bool, dividend: Int<'f>, divisor: Operand<'m, 'f>) -> Compiled<Int<'f>> {
        let ([a, b, remainder], can_fail) = ([(); 3].map(|()| self.body.local::<i64>()), self.body.can_fail());
        let positive = match &divisor {
            Operand::Known(known) if let Known::Int(n, _) = &**known => i64::try_from(n).ok().filter(|&n| n > 0),
            _ => None,
        };
        // `too_high` is -1 if the machine's quotient is, and else 0.
        let (start, b, too_high): (Fragment<'f, HNil, HNil>, Int<'f>, Int<'f>) = match positive {
            Some(n) if n.count_ones() == 1 && is_mod => return Ok(dividend.i64(n - 1).bit_and()),
            Some(n) if n.count_ones() == 1 => return Ok(dividend.i64(n.trailing_zeros().into()).swap().shr()),
            Some(n) => (dividend.set(a), n.into(), TProg::new().i64(63).get(remainder).shr()),
            None => {
                let start = dividend.then(self.code(divisor)?.typed::<HList![i64]>()?.frame()).set(b).set(a);
                let mut start = start
                    .get(b)
                    .i64(0)
                    .equal()
                    .if_else(|p| p.fail(can_fail, Reason::DivisionByZero.to_string()), |p| p);
                if !is_mod {
                    let overflows =
                        start.get(a).i64(i64::MIN).equal().if_else(|p| p.get(b).i64(-1).equal(), |p| p.bool(false));
                    start = overflows
                        .if_else(|p| p.fail(can_fail, format!("{} div -1 overflows 64 bits", i64::MIN)), |p| p);
                }
                let is_exact = TProg::new().get(remainder).i64(0).equal();
                (start, b.into(), is_exact.if_else(|p| p.i64(0), |p| p.i64(63).get(remainder).get(b).bit_xor().shr()))
            }
        };
        let start = start.then(b.clone()).get(a).rem().set(remainder).then(too_high).then(b.frame());
        Ok(if is_mod { start.bit_and().get(remainder).plus() } else { start.get(a).div().plus() })
    }
}

fn compare(comparison: Comparison) -> Binop {
    match comparison {
        Comparison::Less => Binop::Less,
        Comparison::LessEq => Binop::LessEq,
        Comparison::Equal => Binop::Equal,
        Comparison::NotEqual => Binop::NotEqual,
        Comparison::Greater => Binop::Greater,
        Comparison::GreaterEq => Binop::GreaterEq,
    }
}
