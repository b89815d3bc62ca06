//! The small-step rules, under SF's names.

use std::fmt;

use super::ast::{Cmd, Expr, Op};
use super::threads::{EveryStep, Threads, deed};
use crate::semantics::{Config, Deed, Pen, Premise, Relation, Sides, Space, Steps};
use crate::{LimitError, Limits, Nat, Store, Tree, Value};

/// The step relation on expressions. It reads the store and never writes it.
#[derive(Clone, Copy, Debug)]
pub struct Expressions;

/// The step relation on commands. Only `par` offers a choice, and its left side comes first.
#[derive(Clone, Copy, Debug)]
pub struct Commands;

impl Relation for Expressions {
    type Term = Expr;
    type State = Store;
    const SIDES: Sides = Sides::SlashOnLeft;

    fn step(&self, expr: &Expr, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        match expr {
            Expr::Num(_) | Expr::Bool(_) => Ok(()),
            Expr::Var(name) => {
                let n = out.state().read(name);
                out.given(|| [Premise::condition(format!("st({name}) = {n}"))]).axiom("AS_Id", Expr::Num(n))
            }
            Expr::Not(operand) => match **operand {
                Expr::Bool(true) => out.axiom("BS_NotTrue", Expr::Bool(false)),
                Expr::Bool(false) => out.axiom("BS_NotFalse", Expr::Bool(true)),
                _ => out.inside("BS_NotStep", self, operand, |operand| Expr::Not(operand.into())),
            },
            Expr::Binary(op, left, right) => {
                let [step_left, step_right, compute] = op.rules();
                match (op, &**left, &**right) {
                    _ if !left.is_value() => out.inside(step_left, self, left, |a| Expr::binary(*op, a, right.clone())),
                    (Op::And, Expr::Bool(false), _) => out.axiom("BS_AndFalse", Expr::Bool(false)),
                    (Op::And, Expr::Bool(true), Expr::Bool(true)) => out.axiom("BS_AndTrueTrue", Expr::Bool(true)),
                    (Op::Or, Expr::Bool(true), _) => out.axiom("BS_OrTrue", Expr::Bool(true)),
                    (Op::Or, Expr::Bool(false), Expr::Bool(true)) => out.axiom("BS_OrFalseTrue", Expr::Bool(true)),
                    (Op::And | Op::Or, Expr::Num(_), _) => out.stuck("the left operand is not a bool"),
                    _ if !right.is_value() => {
                        // The rules for `&&` and `||` name the left operand outright.
                        let predicate = if matches!(**left, Expr::Num(_)) { "aval" } else { "value" };
                        let is_value = || Premise::about::<Self>(predicate, left);
                        out.given(|| (!matches!(op, Op::And | Op::Or)).then(is_value));
                        out.inside(step_right, self, right, |b| Expr::binary(*op, left.clone(), b))
                    }
                    _ => match op.apply_to_values(left, right, out.limits())? {
                        Some(result) => out.axiom(compute, result),
                        None => out.stuck("an operand has the wrong type"),
                    },
                }
            }
        }
    }

    fn is_value(&self, expr: &Expr) -> bool {
        expr.is_value()
    }

    fn size(&self, expr: &Expr) -> u64 {
        expr.size()
    }

    fn rule_names(&self) -> Vec<&'static str> {
        let others = "BS_AndFalse BS_AndTrueTrue BS_OrTrue BS_OrFalseTrue BS_NotStep BS_NotTrue BS_NotFalse";
        ["AS_Id"].into_iter().chain(Op::ALL.iter().flat_map(|op| op.rules())).chain(others.split(' ')).collect()
    }

    fn write(expr: &Expr, pen: &mut Pen<'_>) -> fmt::Result {
        expr.write(pen)
    }
}

impl Relation for Commands {
    type Term = Cmd;
    type State = Store;

    fn step(&self, cmd: &Cmd, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        match cmd {
            Cmd::Skip => Ok(()),
            Cmd::Assign(name, Expr::Num(n)) => {
                let (name, n) = (name.clone(), n.clone());
                out.update("CS_Ass", Cmd::Skip, move |store| store.set(name, n))
            }
            Cmd::Assign(name, value) => out.inside("CS_AssStep", &Expressions, value, |value| Cmd::assign(name, value)),
            Cmd::Seq(first, rest) if first.is_skip() => out.axiom("CS_SeqFinish", Cmd::clone(rest)),
            Cmd::Seq(first, rest) => out.inside("CS_SeqStep", self, first, |first| Cmd::seq(first, rest.clone())),
            Cmd::If(Expr::Bool(true), yes, _) => out.axiom("CS_IfTrue", Cmd::clone(yes)),
            Cmd::If(Expr::Bool(false), _, no) => out.axiom("CS_IfFalse", Cmd::clone(no)),
            Cmd::If(test, yes, no) => {
                out.inside("CS_IfStep", &Expressions, test, |test| Cmd::If(test, yes.clone(), no.clone()))
            }
            Cmd::While(test, body) => {
                let again = Cmd::seq(body.clone(), cmd.clone());
                out.axiom("CS_While", Cmd::If(test.clone(), again.into(), Cmd::Skip.into()))
            }
            Cmd::Repeat(Expr::Num(n), _) if n.is_zero() => out.axiom("CS_RepeatZero", Cmd::Skip),
            Cmd::Repeat(Expr::Num(n), body) => {
                let rest = Cmd::Repeat(Expr::Num(n - &Nat::ONE), body.clone());
                out.axiom("CS_RepeatSucc", Cmd::seq(body.clone(), rest))
            }
            Cmd::Repeat(count, body) => {
                out.inside("CS_RepeatStep", &Expressions, count, |count| Cmd::Repeat(count, body.clone()))
            }
            Cmd::Par(left, right) if left.is_skip() && right.is_skip() => out.axiom("CS_ParDone", Cmd::Skip),
            Cmd::Par(left, right) => {
                out.inside("CS_Par1", self, left, |left| Cmd::par(left, right.clone()))?;
                out.inside("CS_Par2", self, right, |right| Cmd::par(left.clone(), right))
            }
        }
    }

    fn is_value(&self, cmd: &Cmd) -> bool {
        cmd.is_skip()
    }

    fn size(&self, cmd: &Cmd) -> u64 {
        cmd.size()
    }

    fn result(&self, _: &Cmd) -> Option<String> {
        None
    }

    fn rule_names(&self) -> Vec<&'static str> {
        let own = "CS_AssStep CS_Ass CS_SeqStep CS_SeqFinish CS_IfStep CS_IfTrue CS_IfFalse CS_While \
                   CS_RepeatStep CS_RepeatZero CS_RepeatSucc CS_Par1 CS_Par2 CS_ParDone";
        own.split(' ').chain(Expressions.rule_names()).collect()
    }

    fn write(cmd: &Cmd, pen: &mut Pen<'_>) -> fmt::Result {
        cmd.write(pen)
    }

    fn deed(cmd: &Cmd, rules: &[&str], store: &Store) -> Option<Deed> {
        Some(deed(cmd, rules, store))
    }

    fn reduced<'a>(
        &'a self,
        start: &Config<Self>,
        limits: &'a Limits,
    ) -> Result<Option<Box<dyn Space<Self> + 'a>>, LimitError> {
        // The reduction rests on no thread ever being stuck.
        Ok(if start.term().check().is_ok() { Some(Box::new(Threads::new(start, limits)?)) } else { None })
    }

    fn interned<'a>(
        &'a self,
        start: &Config<Self>,
        limits: &'a Limits,
    ) -> Result<Option<Box<dyn Space<Self> + 'a>>, LimitError> {
        // A lone thread seldom takes one step twice, so remembering its steps would only cost memory.
        let pays = start.term().has_par() && start.term().check().is_ok();
        Ok(if pays { Some(Box::new(EveryStep::new(start, limits)?)) } else { None })
    }
}

impl Op {
    /// The rules that step the left operand, step the right one, and compute.
    /// `&&` and `||` compute by other rules too, when the right operand is `true` or is not needed.
    pub(crate) fn rules(self) -> [&'static str; 3] {
        match self {
            Op::Plus => ["AS_Plus1", "AS_Plus2", "AS_Plus"],
            Op::Minus => ["AS_Minus1", "AS_Minus2", "AS_Minus"],
            Op::Times => ["AS_Mult1", "AS_Mult2", "AS_Mult"],
            Op::Div => ["AS_Div1", "AS_Div2", "AS_Div"],
            Op::Rem => ["AS_Mod1", "AS_Mod2", "AS_Mod"],
            Op::Equal => ["BS_Eq1", "BS_Eq2", "BS_Eq"],
            Op::NotEqual => ["BS_Neq1", "BS_Neq2", "BS_Neq"],
            Op::LessEq => ["BS_LtEq1", "BS_LtEq2", "BS_LtEq"],
            Op::Less => ["BS_Lt1", "BS_Lt2", "BS_Lt"],
            Op::GreaterEq => ["BS_GtEq1", "BS_GtEq2", "BS_GtEq"],
            Op::Greater => ["BS_Gt1", "BS_Gt2", "BS_Gt"],
            Op::And => ["BS_AndStep", "BS_AndTrueStep", "BS_AndTrueFalse"],
            Op::Or => ["BS_OrStep", "BS_OrFalseStep", "BS_OrFalseFalse"],
        }
    }

    /// The operator's result, if both operands are values of the right types.
    pub(super) fn apply_to_values(
        self,
        left: &Expr,
        right: &Expr,
        limits: &Limits,
    ) -> Result<Option<Expr>, LimitError> {
        let value = |expr: &Expr| match expr {
            Expr::Num(n) => Some(Value::Nat(n.clone())),
            Expr::Bool(b) => Some(Value::Bool(*b)),
            _ => None,
        };
        let Some((left, right)) = value(left).zip(value(right)) else { return Ok(None) };
        Ok(match self.apply(left, &right, limits)? {
            Some(Value::Nat(n)) => Some(Expr::Num(n)),
            Some(Value::Bool(b)) => Some(Expr::Bool(b)),
            _ => None,
        })
    }
}
