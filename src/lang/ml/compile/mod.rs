//! The compiler from checked, eager ML to the typed machine: the sequel to [`tcompile`](crate::typed::tcompile).
//!
//! It preserves types, and uses only the public typed API, so each piece of code is checked as it is made. A function
//! that is known where it is called takes its free variables and all its arguments at once, and becomes a closure only
//! where it is used as a value.

mod arithmetic;
mod expression;
mod function;
mod pattern;
mod scope;
mod types;

use std::error::Error;

use foldhash::HashMap;

use self::scope::Known;
use self::types::Types;
use super::{CheckError, Program, Strategy, check};
use crate::syntax::{Lines, Span};
use crate::typed::{Builder, DynBody, DynExpr, DynFunc, DynLocal};
use crate::{Limit, LimitError, Limits, Module, Name, Node, Type};

/// The module whose `main` gives the value of `program`, which must check and be eager.
///
/// An `int` is an `i64`. Where the program is stuck, or an integer outgrows 64 bits, the code fails at that place.
///
/// ```
/// use stackwright::lang::ml::{self, Strategy};
/// use stackwright::prelude::*;
///
/// let limits = Limits::default();
/// let program = ml::parse("let val twice = lambda(f:int -> int). lambda(x:int). f (f x) in twice (lambda(n:int). n * n) 3", &limits)?;
/// let linked = ml::compile(&program, Strategy::Eager, &limits)?.link(&Host::new(), Engine::Auto, limits)?;
/// assert_eq!(linked.function::<HNil, HList![i64]>("main")?.run(hlist![])?, hlist![81]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compile(program: &Program, strategy: Strategy, limits: &Limits) -> Result<Module, CheckError> {
    let refuse = |span, why: &str| program.diagnostic(span, format!("this cannot be compiled, since {why}"));
    if strategy != Strategy::Eager {
        return Err(refuse(program.expr.span(), "it is lazy, and the typed machine is eager").into());
    }
    let typing = check::typing(program, limits).map_err(|error| {
        let CheckError::Type(error) = error else { return error };
        let span = Span { start: error.span().start, end: error.span().end };
        let refusal = refuse(span, &format!("it does not check: {}", error.message()));
        error.help().into_iter().fold(refusal, |refusal, help| refusal.with_help(help)).into()
    })?;
    let module = Types::declare(typing, limits).and_then(|types| module(program, &types, limits));
    module.map_err(|error| match error.downcast::<LimitError>() {
        Ok(limit) => CheckError::Limit(*limit),
        Err(fault) => refuse(program.expr.span(), &format!("the compiler is at fault: {fault}")).into(),
    })
}

fn module(program: &Program, types: &Types, limits: &Limits) -> Compiled<Module> {
    Module::try_build(|builder| {
        let (lines, (scope, globals, stores, stages, names, size)) = (Lines::new(&program.text), Default::default());
        let compiler = &mut Compiler { builder, types, lines, limits, scope, globals, stores, stages, names, size };
        let result = types.machine(types.typing.of(&program.expr));
        builder.define_dyn(builder.declare_dyn(compiler.fresh(Module::MAIN), &[], &[result]), |_, body| {
            Frame { compiler, body, locals: HashMap::default(), is_main: true }.value(&program.expr)
        })
    })
}

/// A limit, or else a fault of the compiler's, which the typed API has caught.
type Compiled<T> = Result<T, Box<dyn Error>>;

struct Compiler<'a, 'm> {
    builder: &'a Builder<'m>,
    types: &'a Types,
    lines: Lines<'a>,
    limits: &'a Limits,
    /// What each name stands for, the innermost last. A name's place here is its *level*.
    scope: Vec<Node<Known<'m>>>,
    /// By level, the variables of `main` that other functions use. Each is bound just once, so none need be passed.
    globals: HashMap<usize, DynLocal<'m>>,
    /// For each type, the array of what its references hold.
    stores: HashMap<Type, DynLocal<'m>>,
    /// For a function and a number of its inputs, the function that takes just those.
    stages: HashMap<(Name, usize), DynFunc<'m>>,
    /// The names that the module has used, and how often each has been asked for.
    names: HashMap<String, usize>,
    size: u64,
}

/// The function that is being compiled.
struct Frame<'c, 'a, 'm, 'f> {
    compiler: &'c mut Compiler<'a, 'm>,
    body: &'f DynBody<'m>,
    /// The variables that it has, by level.
    locals: HashMap<usize, DynLocal<'f>>,
    is_main: bool,
}

impl Compiler<'_, '_> {
    /// Counts more code against the limits. There can be far more of it than of the program.
    fn spend(&mut self, nodes: u64) -> Result<(), LimitError> {
        self.size = self.size.saturating_add(nodes);
        self.limits.poll().and(self.limits.check(Limit::Nodes, self.size))
    }

    /// `wanted`, with a number after it if it is taken.
    fn fresh(&mut self, wanted: &str) -> Name {
        let count = self.names.entry(wanted.to_owned()).and_modify(|count| *count += 1).or_insert(1);
        match *count {
            1 => wanted.into(),
            count => self.fresh(&format!("{wanted}_{count}")),
        }
    }
}

impl<'f> Frame<'_, '_, '_, 'f> {
    fn located(&self, code: DynExpr<'f>, span: Span) -> DynExpr<'f> {
        code.located(self.compiler.lines.position(span.start..span.end))
    }

    fn fail(&self, why: impl ToString) -> DynExpr<'f> {
        DynExpr::fail(self.body.can_fail(), why.to_string())
    }

    /// The statement that puts `value` in a new local, and that local.
    fn keep(&self, value: DynExpr<'f>) -> Compiled<(DynExpr<'f>, DynLocal<'f>)> {
        let local = self.body.local_dyn(value.ty().ok_or("only a tail call has no value")?);
        Ok((local.set(value)?, local))
    }
}
