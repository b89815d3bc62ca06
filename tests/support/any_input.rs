//! What must hold for any bytes at all. Each public function is a fuzz target, and `tests/fuzzed.rs` replays them.

#[path = "everywhere.rs"]
mod everywhere;
#[path = "random_case.rs"]
mod random_case;
#[path = "random_module.rs"]
mod random_module;

use everywhere::{BACKENDS, Case};
use fastrand::Rng;
use stackwright::code::{self, Function, Instr};
use stackwright::lang::classic::Machine;
use stackwright::lang::{imp, ml, toy};
use stackwright::semantics::{Config, Ending, Relation, Trace};
use stackwright::{Limit, Limits, Module, Store, Value};

fn limits() -> Limits {
    everywhere::limits().with(Limit::Steps, 200).with(Limit::Nodes, 20_000)
}

/// A program prints as itself, and the interpreter, the engines and the small steps agree on it.
pub fn imp(input: &[u8]) {
    let Ok(program) = imp::parse(&String::from_utf8_lossy(input), &limits()) else { return };
    assert!(imp::parse(&program.to_string(), &Limits::default()).unwrap() == program, "{program}");
    let compiled = program.compile().map(|module| everywhere::agreed(&module, &[], &Store::empty(), &limits()).result);
    match (&program, compiled) {
        (imp::Program::Expr(expr), Ok(Some((stack, _)))) => {
            assert_eq!(stack, [imp::interp(expr, &Store::empty(), &limits()).unwrap()]);
        }
        (imp::Program::Cmd(cmd), Ok(Some((_, store)))) if !cmd.has_par() => {
            assert_eq!(store, imp::exec(cmd, Store::empty(), &limits()).unwrap());
            let (last, ending) =
                Trace::new(&imp::Commands, Config::new(cmd.clone(), Store::empty()), &limits()).finish();
            assert!(matches!(ending, Ending::Limit(_)) || *last.state() == store, "{last}");
        }
        _ => {}
    }
}

/// What the verifier accepts prints as itself and runs alike everywhere, and the classic machines cope with the rest.
pub fn stack(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let Ok(listing) = code::parse(&text, &limits()) else { return };
    for machine in [Machine::Cpdt, Machine::Frap, Machine::Sf] {
        let Ok(code) = machine.read(&listing) else { continue };
        let ran = machine.run(&code, &[], &Store::empty(), &limits());
        let (last, ending) = Trace::new(&machine, Machine::start(code, &[], Store::empty()), &limits()).finish();
        if let Ending::Done = ending {
            assert_eq!(ran, Ok(last.state().stack().cloned().collect()));
        }
    }
    if let Ok(module) = listing.verify(&[]) {
        verified(&module, &mut Rng::with_seed(0));
    }
}

/// A term prints as itself, and running it is stepping it.
pub fn tm(input: &[u8]) {
    for &rules in toy::Rules::ALL.iter() {
        let Ok(term) = toy::parse(&String::from_utf8_lossy(input), rules, &limits()) else { continue };
        assert!(toy::parse(&term.to_string(), rules, &Limits::default()).unwrap() == term, "{term}");
        let (last, ending) = Trace::new(&rules, Config::new(term.clone(), ()), &limits()).finish();
        assert!(matches!(ending, Ending::Limit(_)) || toy::run(&term, rules, &limits()).0 == *last.term(), "{last}");
    }
}

/// A program prints as itself, a well-typed one does not go wrong, and the evaluator ends as the small steps do.
pub fn ml(input: &[u8]) {
    let Ok(program) = ml::parse(&String::from_utf8_lossy(input), &limits()) else { return };
    assert_eq!(ml::parse(&program.to_string(), &Limits::default()).unwrap().to_string(), program.to_string());
    for strategy in [ml::Strategy::Eager, ml::Strategy::Lazy] {
        let is_int = ml::check(&program, strategy, &limits()).is_ok_and(|ty| ty.to_string() == "int");
        let (last, ending) = Trace::new(&strategy, program.start(), &limits()).finish();
        match (ml::run(&program, strategy, &limits()), ending) {
            (Ok(value), Ending::Done) if is_int => assert_eq!(Some(value.to_string()), strategy.result(last.term())),
            (Ok(value), Ending::Stuck(_)) => panic!("`run` gave {value}, but the steps are stuck at {last}"),
            (Err(error @ ml::RunError::Stuck(_)), Ending::Done) if is_int => {
                panic!("{error}, but the steps gave {last}")
            }
            _ => {}
        }
    }
}

/// Eight bytes choose a random module, and each three after them an edit, which stays if the verifier accepts it.
pub fn engines(input: &[u8]) {
    let Some((seed, edits)) = input.split_first_chunk() else { return };
    let rng = &mut Rng::with_seed(u64::from_le_bytes(*seed));
    let mut module = random_module::module(rng, seed[0] % 4 == 0);
    let spares: Vec<Instr> = module.functions().iter().filter_map(Function::code).flatten().cloned().collect();
    for &[kind, at, with] in edits.as_chunks().0.iter().take(64) {
        let index = usize::from(kind / 16) % module.functions().len();
        let code = module.functions()[index].code().filter(|code| !code.is_empty());
        let Some(mut code) = code.map(<[_]>::to_vec) else { continue };
        let (at, with) = (usize::from(at) % code.len(), usize::from(with));
        let span = at..code.len().min(at + 1 + with % 16);
        let (spare, number) = (spares[with % spares.len()].clone(), with as u64 / 16);
        let mut enclose = |opener: &[Instr]| {
            code.insert(span.end, Instr::End);
            code.splice(at..at, opener.iter().cloned());
        };
        match kind % 16 {
            0 => enclose(&[Instr::Push(Value::Nat(number.into())), Instr::Repeat]),
            1 => enclose(&[Instr::Push(Value::Bool(number > 3)), Instr::If]),
            2 => enclose(&[Instr::Push(Value::I64(with as i64 % 3)), Instr::Switch, Instr::case([0, 1])]),
            3 => enclose(&[Instr::Dip]),
            4 | 5 => code.insert(at, spare),
            6..9 => code[at] = spare,
            9 => code.insert(at, [Instr::Put, Instr::Dig, Instr::Dug][with % 3](with / 3 % 6)),
            10 => {
                let jumps = [Instr::Return, Instr::Break(number % 3), Instr::TailCall(with / 64), Instr::TailExec];
                code.insert(at, jumps[with % 4].clone());
            }
            11 => match code[at] {
                Instr::Push(Value::I64(i)) => code[at] = Instr::Push(i.wrapping_add(with as i64 % 2 * 2 - 1).into()),
                _ => code.insert(at, Instr::fail("edited")),
            },
            12 | 13 => drop(code.drain(span)),
            14 => drop(code.splice(at..at, code[span].to_vec())),
            _ => code[span].rotate_left(1),
        }
        module = everywhere::shrink::with_code(&module, index, code).unwrap_or(module);
    }
    verified(&module, rng);
}

fn verified(module: &Module, rng: &mut Rng) {
    assert_eq!(code::parse(&module.to_string(), &Limits::default()).unwrap().verify(&[]).unwrap(), *module);
    if module.functions().iter().any(Function::is_exported) {
        Case { limits: limits(), ..random_case::case(module.clone(), rng, false) }.agreed(BACKENDS, "the input");
    }
}
