//! The laws of ML, eager and lazy.

mod compiled;
mod generate;

use crate::lang::ml::ast::{Term, Type};
use crate::lang::ml::{self, CheckError, Expression, Heap, Program, RunError, Strategy};
use crate::semantics::{Choices, Config, Ending, Failure, Law, Relation, Trace, successors};
use crate::{Limit, LimitError, Limits, Name, Node};

/// A generated program that has not ended after so many steps, or that grows so large, is taken to be endless.
const MOST_STEPS: u64 = 400;
const MOST_NODES: u64 = 20_000;
/// How far into a lazy result to look before taking it to be endless.
const MOST_DEPTH: usize = 12;

type Check = fn(&Program, Strategy, &Limits) -> Result<(), Failure>;

/// Each is named `ml/…`. Together they take under two seconds in a release build.
pub(super) fn laws() -> Vec<Law> {
    // Programs with mistakes in them show that the evaluator is stuck where the stepper is, and that `check` refuses
    // all that it must.
    let table: [(&str, &str, bool, Check); 4] = [
        ("deterministic", "No configuration has two successors, and no value has one", true, is_deterministic),
        ("evaluator-agrees", "The compiled evaluator ends as the stepper does", true, evaluator_agrees),
        ("typable", "A program built by the typing rules checks", false, is_typable),
        ("sound", "A program that checks gives a value of its type, or is stuck where types allow", true, is_sound),
    ];
    let laws_of = |(strategy, prefix): (Strategy, &'static str)| {
        table.map(|(name, claim, may_err, check)| {
            let generate = move |choices: &mut Choices| {
                let has_mistakes = may_err && choices.below(3) == 2;
                generate::program(choices, strategy, has_mistakes)
            };
            let judge = move |text: &String, limits: &Limits| {
                let program =
                    ml::parse(text, &Limits::default()).map_err(|error| Failure::Refuted(error.to_string()))?;
                check(&program, strategy, limits)
            };
            Law::new(format!("ml/{prefix}/{name}"), claim, generate, judge).with_effort(600, 1500, 30)
        })
    };
    [(Strategy::Eager, "eager"), (Strategy::Lazy, "lazy")]
        .into_iter()
        .flat_map(laws_of)
        .chain([compiled::law()])
        .collect()
}

fn bounded(limits: &Limits) -> Limits {
    limits.clone().with(Limit::Steps, MOST_STEPS).with(Limit::Nodes, MOST_NODES).with(Limit::Bits, MOST_NODES)
}

/// The laws speak of programs that end.
fn unless_endless(limit: LimitError) -> Failure {
    if limit.limit().is_some() { Failure::Vacuous } else { limit.into() }
}

/// Steps `start` to a value, or to a stuck configuration and the reason.
fn finish(start: Config<Strategy>, strategy: Strategy, limits: &Limits) -> Result<Ended, Failure> {
    match Trace::new(&strategy, start, &bounded(limits)).finish() {
        (config, Ending::Done) => Ok(Ok(config)),
        (config, Ending::Stuck(stuck)) => Ok(Err((config, stuck.reason().to_owned()))),
        (_, Ending::Limit(limit)) => Err(unless_endless(limit)),
    }
}

type Ended = Result<Config<Strategy>, (Config<Strategy>, String)>;

fn is_deterministic(program: &Program, strategy: Strategy, limits: &Limits) -> Result<(), Failure> {
    let (mut config, limits) = (program.start(), bounded(limits));
    for _ in 0..MOST_STEPS {
        let steps = successors(&strategy, &config, &limits).map_err(unless_endless)?;
        let most = usize::from(!strategy.is_value(config.term()));
        Failure::unless(steps.len() <= most, format_args!("`{config}` has {} successors", steps.len()))?;
        let Some(step) = steps.first() else { break };
        config = step.config().clone();
    }
    Ok(())
}

fn is_typable(program: &Program, strategy: Strategy, limits: &Limits) -> Result<(), Failure> {
    match ml::check(program, strategy, limits) {
        Ok(_) => Ok(()),
        Err(CheckError::Type(error)) => Err(Failure::Refuted(error.to_string())),
        Err(CheckError::Limit(limit)) => Err(limit.into()),
    }
}

fn evaluator_agrees(program: &Program, strategy: Strategy, limits: &Limits) -> Result<(), Failure> {
    let stepped = Stepper { strategy, limits, heap: Heap::default() }.print(program.start().term(), 0)?;
    let compiled = match ml::run(program, strategy, &limits.clone().with(Limit::Fuel, 1 << 20)) {
        Ok(value) => Ok(value.to_string()),
        Err(RunError::Stuck(stuck)) => Err(stuck.message().to_owned()),
        Err(RunError::Limit(limit)) if limit.limit() == Some(Limit::Fuel) => Err("it does not end".to_owned()),
        Err(RunError::Limit(limit)) => return Err(limit.into()),
    };
    let shown = |result: Result<String, String>| result.unwrap_or_else(|reason| format!("no value ({reason})"));
    Failure::unless_equal(("the evaluator", shown(compiled)), ("the stepper", shown(stepped)))
}

fn is_sound(program: &Program, strategy: Strategy, limits: &Limits) -> Result<(), Failure> {
    let ty = match ml::check(program, strategy, limits) {
        Ok(ty) => ty,
        Err(CheckError::Type(_)) => return Err(Failure::Vacuous),
        Err(CheckError::Limit(limit)) => return Err(limit.into()),
    };
    Stepper { strategy, limits, heap: Heap::default() }.check_shape(program.start().term(), &ty.0, &[], 0)
}

/// Steps an expression and then its parts, from left to right, as a lazy `run` does.
struct Stepper<'l> {
    strategy: Strategy,
    limits: &'l Limits,
    heap: Heap,
}

impl Stepper<'_> {
    fn evaluate(&mut self, expr: &Expression, depth: usize) -> Result<Ended, Failure> {
        if depth > MOST_DEPTH {
            return Err(Failure::Vacuous);
        }
        let ended = finish(Config::new(expr.clone(), self.heap.clone()), self.strategy, self.limits)?;
        ended.iter().for_each(|config| self.heap = config.state().clone());
        Ok(ended)
    }

    /// The value of `expr` as `run` prints it, or why it is stuck.
    fn print(&mut self, expr: &Expression, depth: usize) -> Result<Result<String, String>, Failure> {
        let value = match self.evaluate(expr, depth)? {
            Ok(config) => config.term().clone(),
            Err((_, reason)) => return Ok(Err(reason)),
        };
        let Some(([open, close], parts)) = parts(&value) else {
            return Ok(Ok(self.strategy.result(&value).unwrap_or_default()));
        };
        let mut shown = Vec::new();
        for (label, part) in parts {
            match self.print(&part, depth + 1)? {
                Ok(text) => shown.push(format!("{}={text}", label.as_str())),
                stuck => return Ok(stuck),
            }
        }
        Ok(Ok(format!("{open}{}{close}", shown.join(", "))))
    }

    /// Refutes soundness unless `expr` keeps the promise of `ty`, which is inside the `rec` types of `enclosing`.
    fn check_shape(
        &mut self,
        expr: &Expression,
        ty: &Node<Type>,
        enclosing: &[&Node<Type>],
        depth: usize,
    ) -> Result<(), Failure> {
        let binds = |rec: &Type, name| matches!(rec, Type::Rec(own, _) if own == name);
        match &**ty {
            _ if depth > MOST_DEPTH => return Err(Failure::Vacuous),
            Type::Rec(_, body) => return self.check_shape(expr, body, &[enclosing, &[ty]].concat(), depth + 1),
            Type::Name(name, _) => {
                let binder = enclosing.iter().rposition(|rec| binds(rec, name));
                let binder = binder.ok_or_else(|| Failure::Refuted(format!("the type `{ty}` is not bound")))?;

                return self.check_shape(expr, enclosing[binder], &enclosing[..binder], depth);
            }
            _ => {}
        }
        let value = match self.evaluate(expr, depth)? {
            Ok(config) => config.term().clone(),
            Err((config, reason)) => {
                let is_allowed = self.strategy.why_stuck(&config, self.limits)?.is_some_and(|why| why.escapes_types());
                return Failure::unless(is_allowed, format_args!("it checks, but `{config}` is stuck: {reason}"));
            }
        };
        let misfit = || Failure::Refuted(format!("`{value}` does not have the shape of `{ty}`"));
        let types = match (&*value.0, &**ty) {
            (Term::Int(_), Type::Int) | (Term::Bool(_), Type::Bool) | (Term::Lambda(..), Type::Function(..)) => {
                return Ok(());
            }
            (Term::Location(place), Type::Ref(inner)) => {
                return self.check_shape(&Expression(self.heap.0[*place].clone()), inner, enclosing, depth + 1);
            }
            (Term::Record(fields), Type::Record(types)) if fields.len() == types.len() => types,
            (Term::Union(..), Type::Union(types)) => types,
            _ => return Err(misfit()),
        };
        parts(&value).into_iter().flat_map(|(_, parts)| parts).try_for_each(|(label, part)| {
            let (_, ty) = types.iter().find(|(own, _)| *own == label).ok_or_else(misfit)?;
            self.check_shape(&part, ty, enclosing, depth + 1)
        })
    }
}

type Parts = Vec<(Name, Expression)>;

/// The brackets and the parts of a record or a union.
fn parts(value: &Expression) -> Option<([char; 2], Parts)> {
    match &*value.0 {
        Term::Record(fields) => {
            Some((['{', '}'], fields.iter().map(|(l, e)| (l.clone(), Expression(e.clone()))).collect()))
        }
        Term::Union(label, contents) => Some((['[', ']'], vec![(label.clone(), Expression(contents.clone()))])),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printed_programs_parse_back() {
        let limits = Limits::default();
        for seed in 0..1500 {
            let text = generate::program(&mut Choices::seeded(seed, 30), Strategy::Lazy, true);
            let program = ml::parse(&text, &limits).unwrap();
            assert_eq!(ml::parse(&program.to_string(), &limits), Ok(program), "{text}");
        }
    }

    /// A limit this tight makes the collector run after nearly every allocation.
    #[test]
    fn collecting_often_changes_no_result() {
        let (roomy, mut compared) = (Limits::default().with(Limit::Fuel, 2000), 0);
        for (seed, strategy) in (0..1500).zip([Strategy::Eager, Strategy::Lazy].into_iter().cycle()) {
            let text = generate::program(&mut Choices::seeded(seed, 40), strategy, false);
            let program = ml::parse(&text, &roomy).unwrap();
            let tight = ml::run(&program, strategy, &roomy.clone().with(Limit::Nodes, 12));
            if !matches!(tight, Err(RunError::Limit(_))) {
                assert_eq!(tight, ml::run(&program, strategy, &roomy), "{text}");
                compared += 1;
            }
        }
        assert!(compared > 1000, "only {compared} programs were within the limit");
    }
}
