//! Random well-typed modules, and every engine agreeing on all of them.
//!
//! `STACKWRIGHT_CASES` sets how many are tried, and `STACKWRIGHT_FIRST` the first seed. With the second, each seed is
//! printed before it runs, so `--nocapture` shows which one crashes the process.

#[path = "support/everywhere.rs"]
mod everywhere;
#[path = "support/random_case.rs"]
mod random_case;
#[path = "support/random_module.rs"]
mod random_module;

use std::collections::{BTreeMap, HashSet};

use everywhere::{BACKENDS, Case, Stop, shrink};
use fastrand::Rng;
use stackwright::code::{self, ArrayOp, Binop, CheckedOp, Function, Instr, Unop};
use stackwright::{Engine, Limit, Limits, Module, Store, Type, Value};

fn seeds() -> impl Iterator<Item = u64> {
    let setting = |name| std::env::var(name).ok().map(|number| number.parse::<u64>().unwrap());
    let (first, count) = (setting("STACKWRIGHT_FIRST"), setting("STACKWRIGHT_CASES").unwrap_or(400));
    let seeds = first.unwrap_or(0)..first.unwrap_or(0) + count;
    seeds.inspect(move |seed| first.into_iter().for_each(|_| eprintln!("seed {seed}")))
}

/// A quarter have naturals that outgrow a word, and a fifth a limit so tight that it often stops them.
fn case(seed: u64) -> Case {
    let (rng, big) = (&mut Rng::with_seed(seed), seed.is_multiple_of(4));
    let mut case = random_case::case(random_module::module(rng, big), rng, big);
    let tight = [(Limit::Fuel, rng.u64(..10)), (Limit::Calls, rng.u64(..3)), (Limit::Bits, rng.u64(1..70))];
    for (limit, most) in tight.into_iter().filter(|_| seed.is_multiple_of(5) && rng.bool()) {
        case.limits = case.limits.with(limit, most);
    }
    case
}

#[test]
fn every_engine_agrees_with_the_reference() {
    for seed in seeds() {
        case(seed).agreed(BACKENDS, &format!("seed {seed}"));
    }
}

/// The case with one session, in which one run calls `main` again and again, and gives its last outputs.
fn repeated(case: Case, rounds: u64) -> Case {
    let signature = case.module.functions()[0].signature();
    let (inputs, outputs) = (signature.inputs().len(), signature.outputs().len());
    let round =
        (0..inputs).map(|_| Instr::Pick(inputs - 1)).chain([Instr::Call(0)]).chain((0..outputs).map(Instr::Set));
    let code = [Instr::Push(Value::Nat(rounds.into())), Instr::Repeat].into_iter().chain(round).chain([Instr::End]);
    let code = code.chain((0..outputs).rev().map(Instr::Get)).chain([Instr::Return]).collect();
    let driver = Function::new("repeated", signature.clone(), signature.outputs().to_vec(), code);
    let functions = [case.module.functions(), &[driver]].concat();
    let mut sessions = case.sessions[..1].to_vec();
    sessions[0].calls[0].0 = "repeated".to_owned();
    let limits = everywhere::limits().with(Limit::Fuel, 10 * rounds).with(Limit::Memory, 1 << 26);
    Case { module: Module::verify_with(case.module.globals().to_vec(), functions).unwrap(), limits, sessions }
}

/// `Auto` moves to native code in the middle of a run, after too many rounds for the reference interpreter.
#[test]
fn long_runs_end_on_auto_as_they_do_on_the_vm() {
    let ends_well = |seed: &u64| repeated(case(*seed), 30).on(Engine::Reference)[0][0].result.is_some();
    let few = seeds().step_by(40).filter(|_| Engine::has_jit());
    for seed in few.filter_map(|first| (first..first + 40).find(ends_well)) {
        let case = repeated(case(seed), 60_000).showing_globals();
        let [vm, auto] = [Engine::Vm, Engine::Auto].map(|engine| case.on(engine).concat());
        let outgrows = vm.iter().chain(&auto).any(|observed| observed.stop == Some(Stop::Limit(Limit::Memory)));
        assert!(outgrows || vm == auto, "seed {seed}:\n{case}");
    }
}

#[test]
fn printed_modules_read_back() {
    for seed in seeds() {
        let module = case(seed).module;
        let text = module.to_string();
        let read =
            code::parse(&text, &Limits::default()).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        assert!(read.verify(&[]).unwrap() == module, "seed {seed}:\n{text}");
    }
}

#[test]
fn most_runs_end_well_and_some_in_every_other_way() {
    let mut endings = BTreeMap::<String, usize>::new();
    for observed in (0..1000).flat_map(|seed| case(seed).agreed(&[], "")).map(|mut calls| calls.swap_remove(0)) {
        let ending = match observed.stop {
            None => "well".to_owned(),
            Some(Stop::Failed(message, _)) => message.replace(|c: char| !c.is_alphabetic(), ""),
            Some(stop) => format!("{stop:?}"),
        };
        *endings.entry(ending).or_default() += 1;
    }
    assert!((2400..3600).contains(&endings["well"]), "{endings:?}");
    let others = "Fuel Calls Bits Memory Host why overflows index negative pop slice function";
    assert!(others.split(' ').all(|word| endings.keys().any(|ending| ending.contains(word))), "{endings:?}");
}

/// Each instruction with the kind of part that it is directly in. Code that follows a jump there is `dead`.
fn places(code: &[Instr]) -> impl Iterator<Item = (&'static str, &Instr)> {
    let mut open = vec!["function"];
    code.iter().filter_map(move |instr| {
        let here = *open.last().unwrap();
        let (closes, opens) = match instr {
            Instr::If => (false, Some("then")),
            Instr::While => (false, Some("test")),
            Instr::Repeat => (false, Some("repeat")),
            Instr::Dip => (false, Some("dip")),
            Instr::Block(_) => (false, Some("block")),
            Instr::Switch | Instr::Match(_) => (false, Some("")),
            Instr::Else => (true, Some("else")),
            Instr::Do => (true, Some("body")),
            Instr::Case(_) => (true, Some("case")),
            Instr::Arm(_) => (true, Some("arm")),
            Instr::End => (true, None),
            Instr::Break(_) | Instr::Return | Instr::Fail(_) | Instr::TailCall(_) | Instr::TailExec => {
                *open.last_mut().unwrap() = "dead";
                (false, None)
            }
            _ => (false, None),
        };
        open.truncate(open.len() - usize::from(closes));
        open.extend(opens);
        (!closes).then_some((here, instr))
    })
}

#[test]
fn every_instruction_occurs_in_every_kind_of_place() {
    let others = "push i64 f64 bytes zero const dup drop swap pick put dig dug load store dip if while repeat get set call \
        block break return fail switch make match field with ref bind exec tail_call tail_exec get_global set_global";
    let word = |instr: &Instr| match instr {
        Instr::GetGlobal(_) => "get_global".to_owned(),
        Instr::SetGlobal(_) => "set_global".to_owned(),
        _ => instr.to_string().split(' ').next().unwrap().to_owned(),
    };
    let operators = (Binop::ALL.iter().map(|&op| Instr::Binop(op)).chain(Unop::ALL.iter().map(|&op| Instr::Unop(op))))
        .chain(CheckedOp::ALL.iter().map(|&op| Instr::Checked(op)))
        .chain(ArrayOp::all().map(Instr::Array));
    let mut unseen: Vec<Instr> = operators.collect();
    let words: Vec<String> = unseen.iter().map(word).chain(others.split_whitespace().map(str::to_owned)).collect();
    let kinds = ["function", "then", "else", "test", "body", "repeat", "dip", "block", "case", "arm", "dead"];
    let mut missing = HashSet::<_>::from_iter(words.iter().flat_map(|word| kinds.map(|kind| (kind, word.clone()))));
    missing.remove(&("function", "break".to_owned()));
    for seed in 0..20_000 {
        let module = random_module::module(&mut Rng::with_seed(seed), false);
        for (kind, instr) in module.functions().iter().filter_map(Function::code).flat_map(places) {
            missing.remove(&(kind, word(instr)));
            unseen.retain(|other| other != instr);
        }
        if missing.is_empty() && unseen.is_empty() {
            return;
        }
    }
    panic!("{missing:?} {unseen:?}");
}

#[test]
fn a_case_shrinks_to_little_more_than_its_fault() {
    let length = |case: &Case| case.module.functions().iter().filter_map(Function::code).flatten().count();
    let check = |case: &Case| {
        let mut code = case.module.functions().iter().filter_map(Function::code).flatten();
        if code.any(|instr| *instr == Instr::Dip) { Err("dip".to_owned()) } else { Ok(()) }
    };
    let large = (0..).map(case).find(|case| length(case) > 100 && check(case).is_err()).unwrap();
    let (small, _) = shrink::shrink(large, String::new(), check);
    assert!(check(&small).is_err() && length(&small) < 25 && small.sessions.len() == 1, "{small}");
}

/// Each operand is in turn a constant, which the optimiser sees, and an input, which it does not.
#[test]
fn folding_agrees_with_running_at_every_edge() {
    let nats = ["0", "1", "2", "4294967296", "9223372036854775808", "18446744073709551615", "18446744073709551616"];
    let edges = |ty| match ty {
        Type::Nat => nats.map(|n| Value::Nat(n.parse().unwrap())).to_vec(),
        Type::Bool => vec![true.into(), false.into()],
        Type::I64 => [i64::MIN, -1, 0, 3, 64, 65, i64::MAX].map(Value::I64).to_vec(),
        _ => [f64::NAN, -0.0, 0.0, -1.5, f64::INFINITY, 2f64.powi(63)].map(Value::F64).to_vec(),
    };
    let binary = Binop::ALL.iter().flat_map(|op| op.operand_types().iter().map(|ty| (Instr::Binop(*op), 2, *ty)));
    let unary = Unop::ALL.iter().flat_map(|op| op.operand_types().iter().map(|ty| (Instr::Unop(*op), 1, *ty)));
    for (instr, arity, ty) in binary.chain(unary) {
        // A big natural stops WebAssembly and compiled code alike, so each pair of naturals gets a program of its own.
        let groups: Vec<Vec<Value>> = match ty {
            Type::Nat => edges(ty).iter().flat_map(|a| edges(ty).into_iter().map(|b| vec![a.clone(), b])).collect(),
            _ => vec![edges(ty)],
        };
        for values in
            groups.into_iter().filter(|values| values.len() > 2 || values[0].to_string() <= values[1].to_string())
        {
            let (mut code, mut results) = (Vec::new(), 0);
            let operand = |choice: usize, above: usize| match choice % 2 {
                0 => Instr::Push(values[choice / 2].clone()),
                _ => Instr::Pick(choice / 2 + above),
            };
            for (a, b) in
                (0..2 * values.len()).flat_map(|a| (0..(2 * values.len()).pow(arity - 1)).map(move |b| (a, b)))
            {
                code.extend((arity == 2).then(|| operand(b, results)));
                code.extend([operand(a, results + arity as usize - 1), instr.clone()]);
                results += 1;
            }
            let module = Module::from_code(code, &vec![ty; values.len()]).unwrap();
            assert!(everywhere::agreed(&module, &values, &Store::empty(), &everywhere::limits()).result.is_some());
        }
    }
}
