//! Functions: defining them, calling them, and making closures of them.

use super::expression::Operand;
use super::pattern::is_refutable;
use super::scope::{Known, Variable};
use super::{Compiled, Compiler, Frame};
use crate::base::grow;
use crate::lang::ml::ast::{Expr, Pattern, Term};
use crate::lang::ml::check::{Form, Id};
use crate::typed::{DynExpr, DynFunc};
use crate::{Name, Node, Type};

/// A run of lambdas, as one function of its free variables and then all its parameters.
#[derive(Clone)]
pub(super) struct Function<'m> {
    name: Name,
    func: DynFunc<'m>,
    pub free: Vec<Variable>,
}

/// A function that is declared, and still to be defined.
struct Pending<'e, 'm> {
    function: Function<'m>,
    parameters: Vec<(&'e Pattern, Id)>,
    body: &'e Expr,
}

impl<'m> Compiler<'_, 'm> {
    /// Compiles a `lambda` or a `rec`.
    pub(super) fn define(&mut self, name: &str, expr: &Expr) -> Compiled<Node<Known<'m>>> {
        let (free, mut pending, level) = (self.free_variables(expr)?, Vec::new(), self.scope.len());
        let known = if let Term::Rec(name, _, body) = &**expr {
            // The name occurs only under lambdas, so it can stand for anything until they are defined.
            self.scope.push(Known::Bool(false).into());
            self.scope[level] = self.declare(name.as_str(), body, &free, &mut pending)?;
            self.scope[level].clone()
        } else {
            self.declare(name, expr, &free, &mut pending)?
        };
        for Pending { function, parameters, body: result } in pending {
            self.builder.define_dyn(function.func, |inputs, body| {
                let locals = free.iter().map(|variable| variable.level).zip(inputs.iter().copied()).collect();
                let mut frame = Frame { compiler: self, body, locals, is_main: false };
                let bound = parameters.iter().zip(&inputs[free.len()..]).map(|(&(p, ty), &it)| frame.bind(p, it, ty));
                let bound = bound.collect::<Compiled<Vec<_>>>()?;
                let result = frame.expression(result, true)?;
                let result = frame.leave(parameters.iter().map(|(pattern, _)| pattern.names).sum(), result)?;
                Compiled::Ok(bound.into_iter().rfold(result, |rest, first| first.then(rest)))
            })?;
        }
        self.scope.truncate(level);
        Ok(known)
    }

    /// What is known of `value`, with a function declared for each lambda in it.
    fn declare<'e>(
        &mut self,
        name: &str,
        value: &'e Expr,
        free: &[Variable],
        pending: &mut Vec<Pending<'e, 'm>>,
    ) -> Compiled<Node<Known<'m>>> {
        let (types, value) = (self.types, without_aliases(value));
        let ty = types.typing.of(value);
        let mut part = |label: &Name, part| grow(|| self.declare(label.as_str(), part, free, pending));
        Ok(Node::new(match &**value {
            Term::Int(n) => Known::Int(n.clone(), value.span()),
            Term::Bool(b) => Known::Bool(*b),
            Term::Var(var) => return Ok(self.look_up(var.index)),
            Term::Record(fields) => {
                let mut fields = Vec::from_iter(fields);
                fields.sort_by_key(|(label, _)| label);
                let parts = fields.into_iter().map(|(label, field)| part(label, field));
                Known::Built(types.constructor(ty, 0), parts.collect::<Compiled<_>>()?)
            }
            Term::Union(tag, contents) => {
                let constructor = types.constructor(ty, types.part(ty, tag).0);
                let parts = constructor.fields().iter().map(|_| part(tag, contents));
                Known::Built(constructor, parts.collect::<Compiled<_>>()?)
            }
            _ => {
                // A pattern that can be refuted must be matched as soon as its argument is given, so it ends the run.
                let (mut parameters, mut body, mut result) = (Vec::<(&Pattern, Id)>::new(), value, ty);
                while let (Term::Lambda(pattern, inner), &Form::Function(from, to)) =
                    (&**body, &types.typing.forms[result])
                    && !parameters.last().is_some_and(|(last, _)| is_refutable(last))
                {
                    parameters.push((pattern, from));
                    (body, result) = (without_aliases(inner), to);
                }
                let inputs = free.iter().map(|it| it.ty).chain(parameters.iter().map(|&(_, ty)| types.machine(ty)));
                let name = self.fresh(name);
                let func = self.builder.declare_private_dyn(&name, &Vec::from_iter(inputs), &[types.machine(result)]);
                let function = Function { name, func, free: free.to_vec() };
                self.spend(free.len() as u64)?;
                pending.push(Pending { function: function.clone(), parameters, body });
                Known::Function(function)
            }
        }))
    }

    /// `function` with some of its inputs bound, as a function of the next.
    fn closure<'f>(&mut self, function: &Function<'m>, bound: Vec<DynExpr<'f>>) -> Compiled<DynExpr<'f>>
    where
        'm: 'f,
    {
        let stage = grow(|| self.stage(function, bound.len() + 1))?;
        Ok(bound.into_iter().try_fold(stage.value(), DynExpr::bind)?)
    }

    /// The function that takes the first `count` inputs of `function`, and gives a closure for the rest.
    fn stage(&mut self, function: &Function<'m>, count: usize) -> Compiled<DynFunc<'m>> {
        let ((taken, rest), key) = (function.func.inputs().split_at(count), (function.name.clone(), count));
        if let Some(stage) = rest.is_empty().then_some(function.func).or(self.stages.get(&key).copied()) {
            return Ok(stage);
        }
        self.spend((count + rest.len()) as u64)?;
        let curried = rest.iter().rfold(function.func.outputs()[0], |to, &from| Type::function(&[from], &[to]));
        let name = self.fresh(&format!("{}_curried", function.name.as_str()));
        let stage = self.builder.declare_private_dyn(name, taken, &[curried]);
        self.builder
            .define_dyn(stage, |inputs, _| self.closure(function, inputs.iter().map(|it| it.get()).collect()))?;
        self.stages.insert(key, stage);
        Ok(stage)
    }
}

fn without_aliases(mut expr: &Expr) -> &Expr {
    while let Term::LetType(_, _, body) = &**expr {
        expr = body;
    }
    expr
}

impl<'m, 'f> Frame<'_, '_, 'm, 'f> {
    pub(super) fn application(&mut self, mut head: &Expr, is_tail: bool) -> Compiled<DynExpr<'f>> {
        let mut arguments = Vec::new();
        while let Term::Apply(function, argument) = &**head {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        let operand = self.operand(head, None)?;
        if let Operand::Known(known) = &operand
            && let Known::Function(function) = &**known
        {
            return self.call(function, &arguments, is_tail);
        }
        let function = self.code(operand)?;
        self.exec(function, &arguments, is_tail)
    }

    /// Applies a known function to any number of arguments.
    pub(super) fn call(
        &mut self,
        function: &Function<'m>,
        arguments: &[&Expr],
        is_tail: bool,
    ) -> Compiled<DynExpr<'f>> {
        let arity = function.func.inputs().len() - function.free.len();
        let (own, more) = arguments.split_at(arity.min(arguments.len()));
        self.compiler.spend(function.free.len() as u64)?;
        let mut inputs = Vec::from_iter(function.free.iter().map(|variable| self.variable(variable)));
        for argument in own {
            inputs.push(self.value(argument)?);
        }
        if own.len() < arity {
            self.compiler.closure(function, inputs)
        } else if is_tail && more.is_empty() {
            Ok(self.body.tail_call(function.func, inputs)?)
        } else {
            self.exec(function.func.call(inputs)?, more, is_tail)
        }
    }

    /// Applies a function value to one argument after another.
    fn exec(&mut self, function: DynExpr<'f>, arguments: &[&Expr], is_tail: bool) -> Compiled<DynExpr<'f>> {
        arguments.iter().zip(1..).try_fold(function, |function, (argument, count)| {
            let argument = [self.value(argument)?];
            Ok(if is_tail && count == arguments.len() {
                self.body.tail_exec(function, argument)?
            } else {
                function.exec(self.body.can_fail(), argument)?
            })
        })
    }
}
