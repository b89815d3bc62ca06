//! The law of ML's compiler to the typed machine.

use super::{bounded, generate, unless_endless};
use crate::lang::ml::ast::Term;
use crate::lang::ml::{self, CheckError, Program, Strategy};
use crate::semantics::{Choices, Ending, Failure, Law, Trace};
use crate::{CallError, Engine, Host, Limit, Limits, Module, RunError, Value};

pub(super) fn law() -> Law {
    let claim = "Typed code ends as the stepper does on every engine, unless an integer outgrows 64 bits";
    let generate = |choices: &mut Choices| generate::program(choices, Strategy::Eager, false);
    let judge = |text: &String, limits: &Limits| {
        agrees(&ml::parse(text, &Limits::default()).map_err(|error| Failure::Refuted(error.to_string()))?, limits)
    };
    Law::new("ml/eager/compiled-agrees", claim, generate, judge).with_effort(100, 400, 30)
}

fn agrees(program: &Program, limits: &Limits) -> Result<(), Failure> {
    let module = ml::compile(program, Strategy::Eager, limits).map_err(|error| match error {
        CheckError::Type(error) => Failure::Refuted(error.to_string()),
        CheckError::Limit(limit) => limit.into(),
    })?;
    let step = |bits| Trace::new(&Strategy::Eager, program.start(), &bounded(limits).with(Limit::Bits, bits)).finish();
    let is_too_big = |ending: &Ending| matches!(ending, Ending::Limit(limit) if limit.limit() == Some(Limit::Bits));
    let (end, ending) = step(63);
    // Of the magnitudes that take just 64 bits, one fits and the others do not. The limit does not see literals.
    if is_too_big(&ending) && !is_too_big(&step(64).1) || has_wide_literal(&program.start().term().0) {
        return Err(Failure::Vacuous);
    }
    let expected = match ending {
        _ if is_too_big(&ending) => Err("overflows 64 bits".to_owned()),
        Ending::Done => Ok(&end.term().0),
        Ending::Stuck(stuck) => Err(stuck.reason().to_owned()),
        Ending::Limit(limit) => return Err(unless_endless(limit)),
    };
    for engine in [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto] {
        let linked = module.link(&Host::new(), engine, limits.clone().with(Limit::Fuel, 1 << 20));
        let found = match linked.map_err(CallError::Link).and_then(|linked| linked.invoke(Module::MAIN).run()) {
            Ok(mut values) => Ok(values.remove(0)),
            Err(CallError::Run(RunError::Limit(limit))) if limit.limit() != Some(Limit::Fuel) => Err(limit)?,
            Err(error) => Err(error.to_string()),
        };
        let is_same = match (&expected, &found) {
            (Ok(term), Ok(value)) => stands_for(value, term),
            (Err(reason), Err(failure)) => failure.ends_with(reason),
            _ => false,
        };
        let found = found.map_or_else(|failure| format!("no value ({failure})"), |value| value.to_string());
        Failure::unless(is_same, format_args!("the stepper ends at `{end}`, but {engine:?} gives {found}"))?;
    }
    Ok(())
}

fn has_wide_literal(term: &Term) -> bool {
    matches!(term, Term::Int(n) if i64::try_from(n).is_err()) || term.children().iter().any(|it| has_wide_literal(it))
}

fn stands_for(value: &Value, term: &Term) -> bool {
    match (value, term) {
        (Value::Data(folded), _) if folded.constructor().name().as_str() == "fold" => {
            stands_for(&folded.fields()[0], term)
        }
        (Value::I64(found), Term::Int(n)) => i64::try_from(n) == Ok(*found),
        (Value::Bool(found), Term::Bool(b)) => found == b,
        (Value::Fn(_), Term::Lambda(..)) | (Value::I64(_), Term::Location(_)) => true,
        (Value::Data(record), Term::Record(fields)) => {
            let mut fields = Vec::from_iter(fields);
            fields.sort_by_key(|(label, _)| label);
            fields.len() == record.fields().len()
                && record.fields().iter().zip(fields).all(|(value, (_, field))| stands_for(value, field))
        }
        (Value::Data(union), Term::Union(tag, contents)) => {
            let is_unit = || matches!(&**contents, Term::Record(fields) if fields.is_empty());
            union.constructor().name() == tag
                && union.fields().first().map_or_else(is_unit, |value| stands_for(value, contents))
        }
        _ => false,
    }
}
