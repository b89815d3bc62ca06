//! The code generator, which is the type checker too: each `?` on a handle's method is a typing rule.

use std::collections::HashMap;

use stackwright::code::{Binop, CheckedOp, Unop};
use stackwright::prelude::*;
use stackwright::{Type, Value};

use crate::ast::{At, Binding, Block, Expr, Function, Name, Program, Stmt};
use crate::data::Types;
use crate::error::{Error, Result};

pub fn module(program: &Program<'_>) -> Result<Module> {
    let types = Types::declare(&program.structs)?;
    Module::try_build(|m| {
        let mut items = Items { types, globals: HashMap::new(), functions: HashMap::new() };
        for Binding(name, ty) in &program.globals {
            insert(&mut items.globals, name, m.global_dyn(name.0, items.types.resolve(ty)?))?;
        }
        // Declaring every function first lets them call each other in any order.
        for function in &program.functions {
            insert(&mut items.functions, &function.name, declare(m, &items.types, function)?)?;
        }
        for Function { name: At(name, position), params, body, .. } in &program.functions {
            let Some(block) = body else { continue };
            let defined = m.define_dyn(items.functions[name], |locals, body| {
                let variables = params.iter().map(|Binding(name, _)| name.0).zip(locals.iter().copied()).collect();
                Generator { items: &items, body, variables }.block(block, None)
            });
            defined.map_err(|error| error.or_at(*position))?;
        }
        Ok(())
    })
}

fn declare<'m>(m: &Builder<'m>, types: &Types<'_>, function: &Function<'_>) -> Result<DynFunc<'m>> {
    let inputs = function.params.iter().map(|Binding(_, ty)| types.resolve(ty)).collect::<Result<Vec<_>>>()?;
    let outputs = function.result.iter().map(|ty| types.resolve(ty)).collect::<Result<Vec<_>>>()?;
    Ok(match (function.name.0, &function.body) {
        (name, None) => m.import_dyn("host", name, &inputs, &outputs),
        (Module::MAIN, _) => m.declare_dyn(Module::MAIN, &inputs, &outputs),
        (name, _) => m.declare_private_dyn(name, &inputs, &outputs),
    })
}

pub fn insert<'a, T>(table: &mut HashMap<&'a str, T>, &At(name, position): &Name<'a>, item: T) -> Result<()> {
    table.insert(name, item).map_or(Ok(()), |_| Err(Error::new(format!("`{name}` is defined twice")).or_at(position)))
}

/// What every function may name.
pub struct Items<'a, 'm> {
    pub types: Types<'a>,
    globals: HashMap<&'a str, DynLocal<'m>>,
    functions: HashMap<&'a str, DynFunc<'m>>,
}

/// The generator of one function. The syntax tree lives for `'a`, and the function's handles for `'f`.
pub struct Generator<'a, 'f> {
    pub items: &'a Items<'a, 'f>,
    pub body: &'f DynBody<'f>,
    /// The variables in scope, innermost last.
    variables: Vec<(&'a str, DynLocal<'f>)>,
}

/// Where `break` and `continue` go. Labels live for less than `'f`, so they travel beside the generator, not in it.
#[derive(Clone, Copy)]
struct Loop<'s> {
    done: DynLabel<'s>,
    next: DynLabel<'s>,
}

impl<'a, 'f> Generator<'a, 'f> {
    fn block<'s>(&mut self, block: &'a Block<'a>, within: Option<Loop<'s>>) -> Result<DynExpr<'s>>
    where
        'f: 's,
    {
        let (outer, mut code) = (self.variables.len(), DynExpr::nothing());
        for At(stmt, position) in block {
            code = code.then(self.statement(stmt, within).map_err(|error| error.or_at(*position))?.located(*position));
        }
        self.variables.truncate(outer);
        Ok(code)
    }

    fn statement<'s>(&mut self, stmt: &'a Stmt<'a>, within: Option<Loop<'s>>) -> Result<DynExpr<'s>>
    where
        'f: 's,
    {
        let innermost = || within.ok_or_else(|| Error::new("this is not inside a loop"));
        Ok(match stmt {
            Stmt::Var(At(name, _), ty, value) => {
                let declared = ty.as_ref().map(|ty| self.items.types.resolve(ty)).transpose()?;
                let value = value.as_ref().map(|value| self.expr(value)).transpose()?;
                let ty = declared.or(value.as_ref().and_then(DynExpr::ty));
                let ty = ty.ok_or_else(|| Error::new(format!("`{name}` needs a type or a value")))?;
                self.bind(name, ty).set(value.unwrap_or_else(|| DynExpr::constant(Value::zero(ty))))?
            }
            Stmt::Assign(target, None, value) => self.place(target)?.set(self.expr(value)?)?,
            Stmt::Assign(target, Some(op), value) => {
                self.place(target)?.update(self.body, |old| self.binary(op, old, self.expr(value)?))?
            }
            Stmt::Eval(expr) => self.expr(expr)?.discard(),
            Stmt::If(test, yes, no) => self.expr(test)?.if_else(self.block(yes, within)?, self.block(no, within)?)?,
            Stmt::While(test, body) => self.repeat(self.expr(test)?, DynExpr::nothing(), body)?,
            Stmt::For(At(name, _), from, to, body) => {
                // The types of these two are known here, so rustc can check the code that counts.
                let (next, end) = (self.body.local::<i64>(), self.body.local::<i64>());
                let start = self.expr(from)?.typed::<HList![i64]>()?.set(next);
                let start = start.then(self.expr(to)?.typed::<HList![i64]>()?).set(end);
                let test = TProg::new().get(end).get(next).less();
                let step = TProg::new().get(next).dup().i64(1).plus().set(next);
                let step = self.bind(name, Type::I64).set(step.forget())?;
                let rounds = self.repeat(test.forget(), step, body)?;
                self.variables.pop();
                start.forget().then(rounds)
            }
            Stmt::Switch(key, arms, otherwise) => {
                let (key, mut cases) = (self.expr(key)?, Vec::new());
                for At((keys, block), position) in arms {
                    cases.push((keys.clone(), self.block(block, within)?.located(*position)));
                }
                key.switch(cases, self.block(otherwise, within)?)?
            }
            Stmt::Break => innermost()?.done.jump(DynExpr::nothing())?,
            Stmt::Continue => innermost()?.next.jump(DynExpr::nothing())?,
            Stmt::Return(None) => self.body.exit_dyn().jump(DynExpr::nothing())?,
            Stmt::Return(Some(value)) => self.body.exit_dyn().jump(self.expr(value)?)?,
            Stmt::Fail(message) => DynExpr::fail(self.body.can_fail(), message),
        })
    }

    /// A loop whose every round starts with `step`.
    fn repeat(&mut self, test: DynExpr<'f>, step: DynExpr<'f>, body: &'a Block<'a>) -> Result<DynExpr<'f>> {
        DynExpr::block(&[], |done| {
            let round = DynExpr::block(&[], |next| self.block(body, Some(Loop { done, next })))?;
            Ok(test.while_loop(step.then(round))?)
        })
    }

    fn bind(&mut self, name: &'a str, ty: Type) -> DynLocal<'f> {
        let local = self.body.local_dyn(ty);
        self.variables.push((name, local));
        local
    }

    pub fn variable(&self, name: &str) -> Result<DynLocal<'f>> {
        let local = self.variables.iter().rfind(|(bound, _)| *bound == name).map(|(_, local)| local);
        local.or(self.items.globals.get(name)).copied().ok_or_else(|| Error::new(format!("`{name}` is not defined")))
    }

    pub fn expr(&self, At(expr, position): &At<Expr<'_>>) -> Result<DynExpr<'f>> {
        self.unlocated(expr).map(|code| code.located(*position)).map_err(|error| error.or_at(*position))
    }

    pub fn exprs(&self, exprs: &[At<Expr<'_>>]) -> Result<Vec<DynExpr<'f>>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn unlocated(&self, expr: &Expr<'_>) -> Result<DynExpr<'f>> {
        Ok(match expr {
            Expr::Constant(value) => DynExpr::constant(value.clone()),
            Expr::Variable(name) => self.variable(name)?.get(),
            Expr::Unary(op, operand) => match (*op, self.expr(operand)?) {
                ("!", operand) => operand.unop(Unop::Not)?,
                (_, operand) if operand.ty() == Some(Type::I64) => self.binary("-", DynExpr::constant(0), operand)?,
                (_, operand) => operand.unop(Unop::Neg)?,
            },
            Expr::Binary(op, operands) => self.binary(op, self.expr(&operands[0])?, self.expr(&operands[1])?)?,
            Expr::Call(name, args) => match (self.items.functions.get(name), *name, &args[..]) {
                (Some(function), ..) => function.call(self.exprs(args)?)?,
                (None, "float", [number]) => self.expr(number)?.unop(Unop::I64ToF64)?,
                (None, "int", [number]) => self.expr(number)?.unop(Unop::F64ToI64)?,
                (None, "sqrt", [number]) => self.expr(number)?.unop(Unop::Sqrt)?,
                (None, ..) => self.data_call(name, args)?,
            },
            Expr::Data(data) => self.data(data)?,
        })
    }

    fn binary(&self, op: &str, left: DynExpr<'f>, right: DynExpr<'f>) -> Result<DynExpr<'f>> {
        let can_fail = self.body.can_fail();
        Ok(match (op, left.ty()) {
            ("&&", _) => left.and_then(right),
            ("||", _) => left.or_else(right),
            ("+", Some(Type::I64)) => left.checked(can_fail, CheckedOp::Plus, right),
            ("-", Some(Type::I64)) => left.checked(can_fail, CheckedOp::Minus, right),
            ("*", Some(Type::I64)) => left.checked(can_fail, CheckedOp::Times, right),
            ("/" | "%", Some(Type::I64)) => self.division(op == "%").applied_to([left, right]),
            ("+", Some(Type::Bytes | Type::Array(_))) => left.concat(right),
            ("+", _) => left.binop(Binop::Plus, right),
            ("-", _) => left.binop(Binop::Minus, right),
            ("*", _) => left.binop(Binop::Times, right),
            ("/", _) => left.binop(Binop::Div, right),
            ("%", _) => left.binop(Binop::Rem, right),
            ("==", _) => left.binop(Binop::Equal, right),
            ("!=", _) => left.binop(Binop::NotEqual, right),
            ("<", _) => left.binop(Binop::Less, right),
            ("<=", _) => left.binop(Binop::LessEq, right),
            (">", _) => left.binop(Binop::Greater, right),
            (_, _) => left.binop(Binop::GreaterEq, right),
        }?)
    }

    /// The machine's division is total. This one fails on zero, and where the quotient overflows.
    fn division(&self, remainder: bool) -> Fragment<'f, HList![i64, i64], HList![i64]> {
        let can_fail = self.body.can_fail();
        let divisor_is = |number| TProg::new().pick::<U1>().i64(number).equal();
        let nonzero = divisor_is(0).if_else(|p| p.fail::<HList![i64, i64]>(can_fail, "division by zero"), |p| p);
        if remainder {
            return nonzero.rem();
        }
        nonzero.then(divisor_is(-1)).if_else(|p| p.times_checked(can_fail), |p| p.div())
    }
}
