//! The compiler from Imp to the typed machine. It uses only the public typed builder, so rustc vouches for it.

use frunk::HNil;

use super::ast::{Cmd, Expr, Op, Program};
use super::check::TypeError;
use crate::base::grow;
use crate::typed::{TBinop, TExp, TProg, ValueType, tcompile};
use crate::{Module, Nat, Type};

impl Expr {
    /// The expression as a typed one, if it has type `T`. This is the door from untyped expressions to [`TExp`].
    ///
    /// ```
    /// use stackwright::lang::imp;
    /// use stackwright::prelude::*;
    ///
    /// let expr = imp::parse_expr("2 + 2 < 7", &Limits::default())?;
    /// assert!(expr.verify::<bool>()?.denote());
    /// assert!(expr.verify::<Nat>().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify<T: ValueType>(&self) -> Result<TExp<T>, TypeError> {
        let typed: Box<dyn std::any::Any> = match self.ty() {
            Type::Bool => Box::new(truth(self)?),
            _ => Box::new(number(self)?),
        };
        typed.downcast().map(|typed| *typed).map_err(|_| TypeError::new(self, T::TYPE))
    }
}

fn number(expr: &Expr) -> Result<TExp<Nat>, TypeError> {
    // Operators nest to the left, so a long flat sum is a loop here rather than a deep recursion.
    let (mut first, mut later) = (expr, Vec::new());
    let start = loop {
        let (op, left, right) = match first {
            Expr::Num(n) => break TExp::constant(n.clone()),
            Expr::Var(name) => break TExp::var(name),
            Expr::Binary(Op::Plus, left, right) => (TBinop::plus(), left, right),
            Expr::Binary(Op::Minus, left, right) => (TBinop::minus(), left, right),
            Expr::Binary(Op::Times, left, right) => (TBinop::times(), left, right),
            Expr::Binary(Op::Div, left, right) => (TBinop::div(), left, right),
            Expr::Binary(Op::Rem, left, right) => (TBinop::rem(), left, right),
            _ => return Err(TypeError::new(first, Type::Nat)),
        };
        later.push((op, right));
        first = left;
    };
    later.into_iter().rev().try_fold(start, |left, (op, right)| Ok(TExp::binop(op, left, grow(|| number(right))?)))
}

fn truth(expr: &Expr) -> Result<TExp<bool>, TypeError> {
    let (mut first, mut later) = (expr, Vec::new());
    while let Expr::Binary(op @ (Op::And | Op::Or), left, right) = first {
        later.push((op, right));
        first = left;
    }
    let start = grow(|| match first {
        Expr::Bool(b) => Ok(TExp::bool(*b)),
        Expr::Not(operand) => truth(operand).map(TExp::not),
        Expr::Binary(Op::Equal, a, b) => equal(a, b),
        Expr::Binary(Op::NotEqual, a, b) => equal(a, b).map(TExp::not),
        Expr::Binary(Op::Less, a, b) | Expr::Binary(Op::Greater, b, a) => compare(TBinop::less(), a, b),
        Expr::Binary(Op::LessEq, a, b) | Expr::Binary(Op::GreaterEq, b, a) => compare(TBinop::less_eq(), a, b),
        _ => Err(TypeError::new(first, Type::Bool)),
    })?;
    later.into_iter().rev().try_fold(start, |left, (op, right)| {
        let right = grow(|| truth(right))?;
        Ok(match op {
            Op::And => TExp::if_else(left, right, TExp::bool(false)),
            _ => TExp::if_else(left, TExp::bool(true), right),
        })
    })
}

fn equal(a: &Expr, b: &Expr) -> Result<TExp<bool>, TypeError> {
    match a.ty() {
        Type::Bool => Ok(TExp::binop(TBinop::equal(), truth(a)?, truth(b)?)),
        _ => compare(TBinop::equal(), a, b),
    }
}

fn compare(op: TBinop<Nat, Nat, bool>, a: &Expr, b: &Expr) -> Result<TExp<bool>, TypeError> {
    Ok(TExp::binop(op, number(a)?, number(b)?))
}

impl Cmd {
    /// The command as a program that works on the store alone. In a `par`, the left side runs to its end first.
    pub fn compile(&self) -> Result<TProg<HNil, HNil>, TypeError> {
        let (mut code, mut pending) = (TProg::new(), vec![self]);
        while let Some(cmd) = pending.pop() {
            let block = |body: &Cmd| grow(|| body.compile());
            code = match cmd {
                Cmd::Skip => code,
                Cmd::Assign(name, value) => code.then(tcompile(&number(value)?)).store(name),
                Cmd::Seq(first, rest) | Cmd::Par(first, rest) => {
                    pending.extend([&**rest, &**first]);
                    code
                }
                Cmd::If(test, yes, no) => {
                    let (test, yes, no) = (tcompile(&truth(test)?), block(yes)?, block(no)?);
                    code.then(test).if_else(|_| yes, |_| no)
                }
                Cmd::While(test, body) => {
                    let (test, body) = (tcompile(&truth(test)?), block(body)?);
                    code.while_loop(|_| test, |_| body)
                }
                Cmd::Repeat(count, body) => {
                    let (count, body) = (tcompile(&number(count)?), block(body)?);
                    code.then(count).repeat(|_| body)
                }
            };
        }
        Ok(code)
    }
}

impl Program {
    /// The module whose `main` runs the program: a command leaves the stack empty, and an expression its value.
    pub fn compile(&self) -> Result<Module, TypeError> {
        Ok(match self {
            Program::Cmd(cmd) => cmd.compile()?.into_module(),
            Program::Expr(expr) if expr.ty() == Type::Bool => tcompile::<_, HNil>(&truth(expr)?).into_module(),
            Program::Expr(expr) => tcompile::<_, HNil>(&number(expr)?).into_module(),
        })
    }
}
