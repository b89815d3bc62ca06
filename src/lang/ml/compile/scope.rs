//! What names stand for. As much as can be is settled while compiling, so that it costs nothing when the code runs.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::function::Function;
use super::{Compiled, Compiler, Frame};
use crate::base::grow;
use crate::data::Constructor;
use crate::lang::ml::ast::{Expr, Term};
use crate::syntax::{Span, excerpt};
use crate::typed::{DynExpr, DynLocal};
use crate::{Name, Node, Tree, Type};

/// A value that can be made again wherever it is needed.
pub(super) enum Known<'m> {
    Int(IBig, Span),
    Bool(bool),
    Variable(Variable),
    Function(Function<'m>),
    /// A record or union that is the body of a `rec`.
    Built(Constructor, Vec<Node<Known<'m>>>),
}

/// A value that is known only when the code runs.
#[derive(Clone)]
pub(super) struct Variable {
    pub level: usize,
    pub ty: Type,
    name: Name,
    is_of_main: bool,
}

impl Tree for Known<'_> {
    fn size(&self) -> u64 {
        match self {
            Known::Int(..) | Known::Bool(_) | Known::Variable(_) => 1,
            Known::Function(function) => 1 + function.free.len() as u64,
            Known::Built(_, parts) => parts.iter().map(Node::size).fold(1, u64::saturating_add),
        }
    }
}

impl Known<'_> {
    /// Adds the variables that a function must be given to make this.
    fn add_needs(&self, needs: &mut BTreeMap<usize, Variable>) {
        let variables = match self {
            Known::Variable(variable) if !variable.is_of_main => std::slice::from_ref(variable),
            Known::Function(function) => &function.free,
            Known::Built(_, parts) => return parts.iter().for_each(|part| grow(|| part.add_needs(needs))),
            Known::Int(..) | Known::Bool(_) | Known::Variable(_) => &[],
        };
        needs.extend(variables.iter().map(|variable| (variable.level, variable.clone())));
    }
}

impl<'m> Compiler<'_, 'm> {
    pub(super) fn look_up(&self, index: usize) -> Node<Known<'m>> {
        self.scope[self.scope.len() - 1 - index].clone()
    }

    /// The variables that `expr` needs, itself or for the known functions that it names.
    pub(super) fn free_variables(&mut self, expr: &Expr) -> Compiled<Vec<Variable>> {
        let (mut needs, mut pending) = (BTreeMap::new(), vec![(expr, 0)]);
        while let Some((expr, bound)) = pending.pop() {
            self.limits.poll()?;
            match &**expr {
                _ if expr.reach() <= bound => {}
                Term::Var(var) => {
                    let known = self.look_up(var.index - bound);
                    self.spend(known.size() - 1)?;
                    known.add_needs(&mut needs);
                }
                term => term.for_each_child(|child, more| pending.push((child, bound + more))),
            }
        }
        self.spend(needs.len() as u64)?;
        Ok(needs.into_values().collect())
    }
}

impl<'m, 'f> Frame<'_, '_, 'm, 'f> {
    /// Brings a variable into scope.
    pub(super) fn enter(&mut self, name: &Name, local: DynLocal<'f>) {
        let level = self.compiler.scope.len();
        let variable = Variable { level, ty: local.ty(), name: name.clone(), is_of_main: self.is_main };
        self.compiler.scope.push(Known::Variable(variable).into());
        self.locals.insert(level, local);
    }

    /// Ends the scope of the last `count` names. It is `code`, which must first set those that turned out to be globals.
    pub(super) fn leave(&mut self, count: usize, mut code: DynExpr<'f>) -> Compiled<DynExpr<'f>> {
        for _ in 0..count {
            self.compiler.scope.pop();
            let level = self.compiler.scope.len();
            if let (Some(local), Some(global)) = (self.locals.remove(&level), self.compiler.globals.remove(&level)) {
                code = global.set(local.get())?.then(code);
            }
        }
        Ok(code)
    }

    pub(super) fn variable(&mut self, variable: &Variable) -> DynExpr<'f> {
        if let Some(local) = self.locals.get(&variable.level) {
            return local.get();
        }
        if !self.compiler.globals.contains_key(&variable.level) {
            let global = self.compiler.builder.global_dyn(self.compiler.fresh(variable.name.as_str()), variable.ty);
            self.compiler.globals.insert(variable.level, global);
        }
        self.compiler.globals[&variable.level].get()
    }

    /// The code that makes `known`.
    pub(super) fn make(&mut self, known: &Known<'m>) -> Compiled<DynExpr<'f>> {
        self.compiler.spend(1)?;
        Ok(match known {
            Known::Int(n, span) => match i64::try_from(n) {
                Ok(n) => DynExpr::constant(n),
                Err(_) => {
                    let failure = self.fail(format_args!("the integer {} overflows 64 bits", excerpt(n)));
                    self.located(failure, *span).expect(&[Type::I64])?
                }
            },
            Known::Bool(b) => DynExpr::constant(*b),
            Known::Variable(variable) => self.variable(variable),
            Known::Function(function) => self.call(function, &[], false)?,
            Known::Built(constructor, parts) => {
                let parts = parts.iter().map(|part| grow(|| self.make(part))).collect::<Compiled<Vec<_>>>()?;
                DynExpr::make(*constructor, parts)?
            }
        })
    }
}
