//! The statically typed builder's failure, `switch`, globals, linkage and positions.

use stackwright::prelude::*;
use stackwright::{CallError, Position, Value};

const ENGINES: [Engine; 4] = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto];

type Int = HList![i64];
type Pair = HList![i64, i64];

fn line(line: usize) -> Position {
    Position::new(line, 1)
}

#[test]
fn checked_arithmetic_is_exact_or_fails_where_it_was_written() {
    let module = Module::build(|m| {
        m.define(m.declare::<Pair, Int>("plus"), |p, f| p.plus_checked(f.can_fail().at(line(1))).located(line(9)));
        m.define(m.declare::<Pair, Int>("minus"), |p, f| p.minus_checked(f.can_fail()).located(line(2)));
        m.define(m.declare::<Pair, Int>("times"), |p, _| p.located(line(9)).times_checked(m.can_fail()));
    });
    let meanings = [i64::checked_add, i64::checked_sub, i64::checked_mul];
    let cases = [("plus", Some(line(1))), ("minus", Some(line(2))), ("times", None)].into_iter().zip(meanings);
    let edges = [i64::MIN, -1 << 32, -1, 0, 2, 1 << 31, i64::MAX];
    for engine in ENGINES {
        let linked = module.as_ref().unwrap().link(&Host::new(), engine, Limits::default()).unwrap();
        for ((name, position), meaning) in cases.clone() {
            let function = linked.function::<Pair, Int>(name).unwrap();
            for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
                let found = function.run(hlist![a, b]).map(|result| result.head).map_err(|error| match error {
                    RunError::Failed(failure) => failure.position(),
                    other => panic!("{other}"),
                });
                assert_eq!(found, meaning(a, b).ok_or(position), "{name} {a} {b} on {engine:?}");
            }
        }
    }
}

#[test]
fn the_innermost_position_wins_and_none_takes_part_in_equality() {
    let int = |i| TProg::<HNil, _>::new().i64(i);
    let inner = int(2).located(line(2)).neg();
    let program = int(0).drop().then(int(1).then(inner.frame()).plus().located(line(1))).abs();
    let plain = int(0).drop().i64(1).i64(2).neg().plus().abs();
    assert_eq!((&program, program.to_string()), (&plain, plain.to_string()));
    let module = program.into_module();
    assert_eq!(module, plain.into_module());
    let lines = Vec::from_iter((0..7).map(|index| module.functions()[0].position(index).map(Position::line)));
    assert_eq!(lines, [None, None, Some(1), Some(2), Some(1), Some(1), None]);
}

#[test]
fn a_jump_out_of_a_fragment_is_not_one_within_it() {
    let _ = TProg::<HNil, _>::new().block::<HNil, _, _>(|p, outer| {
        let to_inner = || TProg::<HNil, _>::new().block::<HNil, _, _>(|p, inner| p.jump::<HNil, _>(inner));
        let to_outer = || TProg::<HNil, _>::new().block::<HNil, _, _>(|p, _| p.jump::<HNil, _>(outer));
        assert_eq!((to_inner(), to_outer()), (to_inner(), to_outer()));
        assert_ne!(to_inner(), to_outer());
        assert_ne!(to_inner().to_string(), to_outer().to_string());
        p
    });
}

#[test]
fn a_switch_runs_one_arm_on_the_stack_under_its_key() {
    let arm = |i| TProg::<Int, _>::new().i64(i).times();
    let arms = [(vec![0], arm(10)), (vec![], arm(20)), (vec![5, -7], arm(30))];
    let program = TProg::<Pair, _>::new().switch(arms, |p| p).unwrap();
    assert_eq!([0, 5, -7, 1].map(|key| program.denote(hlist![key, 2]).head), [20, 60, 60, 2]);
    assert_eq!(TProg::parse(&program.to_string(), &Limits::default()), Ok(program));
    let repeated = TProg::<Pair, _>::new().switch([([1, 1], arm(0))], |p| p);
    assert_eq!(repeated.unwrap_err().to_string(), "the case 1 is listed twice");
}

#[test]
fn an_instance_keeps_its_globals_until_a_run_fails() {
    let module = Module::build(|m| {
        let (total, limit) = (m.global::<i64>("total"), m.import_from::<HNil, Int>("settings", "limit"));
        let add = m.declare_private::<Int, Int>("add");
        m.define(add, |p, _| p.get(total).plus().dup().set(total));
        m.define(m.declare::<HList![i64, bool], HList![i64, bool]>("spend"), |p, f| {
            p.call(add)
                .dup()
                .call(limit)
                .less()
                .if_else(|p| p.fail::<HList![i64, bool]>(f.can_fail(), "too much"), |p| p)
        });
    });
    let host = Host::new().function("settings.limit", |_: HNil| Ok(hlist![10]));
    for engine in ENGINES {
        let linked = module.as_ref().unwrap().link(&host, engine, Limits::default()).unwrap();
        assert!(linked.function::<Int, Int>("add").is_err());
        let mut instance = linked.instance();
        // A call at the wrong types runs nothing.
        assert!(matches!(instance.call::<_, Int>("spend", hlist![4, true]), Err(CallError::Link(_))));
        let mut spend = |amount: i64| instance.call::<_, HList![i64, bool]>("spend", hlist![amount, true]);
        assert_eq!([spend(4).unwrap(), spend(5).unwrap()], [hlist![4, true], hlist![9, true]]);
        assert_eq!(spend(2).unwrap_err().to_string(), "too much");
        assert!(matches!(spend(0), Err(CallError::Link(_))));
        assert_eq!(linked.invoke("spend").args(hlist![1, false]).run().unwrap(), [Value::I64(1), Value::Bool(false)]);
    }
}

#[test]
fn what_a_module_declares_has_one_name_and_one_count_of_arguments() {
    let twice = Module::build(|m| _ = (m.global::<i64>("x"), m.global::<bool>("x")));
    assert_eq!(twice.unwrap_err().to_string(), "two globals are named `x`");
    let module = Module::build(|m| {
        let pair = m.declare_n::<i64, HNil>("pair", 2);
        m.define_n(pair, |_, _| TProg::new());
        let error = TProg::<HNil, _>::new().call_n(pair, Vec::new()).unwrap_err();
        assert_eq!((error.expected(), error.found()), (2, 0));
    });
    assert!(module.is_ok());
}
