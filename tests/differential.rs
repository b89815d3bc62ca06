//! One generator of random well-typed programs, and every engine agreeing on all of them.

#[path = "support/everywhere.rs"]
mod everywhere;
#[path = "support/random_module.rs"]
mod random_module;

use std::collections::HashSet;

use fastrand::Rng;
use random_module::{VARIABLES, value};
use stackwright::code::{self, Binop, Instr, Unop};
use stackwright::{Limit, Limits, Module, Store, Type, Value};

/// Set `STACKWRIGHT_CASES` for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("STACKWRIGHT_CASES").map_or(500, |cases| cases.parse().unwrap())
}

fn case(seed: u64) -> (Module, Vec<Value>, Store) {
    let (rng, big) = (&mut Rng::with_seed(seed), seed.is_multiple_of(3));
    let module = random_module::module(rng, big);
    let inputs = module.functions()[0].signature().inputs().iter().map(|&ty| value(rng, ty, big)).collect();
    let natural = |name| if let Value::Nat(n) = value(rng, Type::Nat, big) { (name, n) } else { unreachable!() };
    (module, inputs, VARIABLES[..2].iter().copied().map(natural).collect())
}

#[test]
fn every_engine_agrees_with_the_reference() {
    let mut ended = 0;
    for seed in seeds() {
        let (module, inputs, store) = case(seed);
        ended += u64::from(everywhere::agreed(&module, &inputs, &store, &everywhere::limits()).result.is_some());
    }
    assert!(4 * ended > 3 * seeds().end, "only {ended} programs ran to their end");
}

#[test]
fn every_engine_reaches_a_tight_limit_on_the_same_programs() {
    for seed in seeds().step_by(3) {
        let ((module, inputs, store), rng) = (case(seed), &mut Rng::with_seed(!seed));
        let tight = [(Limit::Fuel, rng.u64(..12)), (Limit::Calls, rng.u64(..3)), (Limit::Bits, rng.u64(1..70))];
        let (limit, most) = rng.choice(tight).unwrap();
        everywhere::agreed(&module, &inputs, &store, &everywhere::limits().with(limit, most));
    }
}

#[test]
fn printed_modules_read_back() {
    for seed in seeds() {
        let module = case(seed).0;
        let text = module.to_string();
        assert_eq!(code::parse(&text, &Limits::default()).unwrap().verify(&[]).unwrap(), module, "{text}");
    }
}

#[test]
fn the_generator_uses_every_instruction() {
    let modules: Vec<Module> = seeds().map(|seed| case(seed).0).collect();
    let code = || modules.iter().flat_map(Module::functions).filter_map(|function| function.code()).flatten();
    let seen: HashSet<String> = code().map(|instr| instr.to_string().split(' ').next().unwrap().to_owned()).collect();
    let others = "push i64 f64 dup drop swap pick put dig dug load store dip if else while do repeat end get set call block break return";
    let operators = Binop::ALL.iter().map(Binop::to_string).chain(Unop::ALL.iter().map(Unop::to_string));
    assert_eq!(seen, operators.chain(others.split(' ').map(str::to_owned)).collect());
    assert!(code().any(|instr| matches!(instr, Instr::Push(Value::Nat(n)) if n.bits() > 64)));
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
