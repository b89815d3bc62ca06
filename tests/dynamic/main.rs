//! The handles whose types are known only while generating.

mod random;

use std::error::Error;

use stackwright::code::{Binop, CheckedOp, Format, Unop};
use stackwright::data::{Bytes, Constructor, DataType, Declaration, TypeExpr};
use stackwright::prelude::*;
use stackwright::typed::TypeError;
use stackwright::{CallError, Position, Type, Value};

type Checked<T> = Result<T, TypeError>;
type Fallible<T> = Result<T, Box<dyn Error>>;

const INT: Type = Type::I64;
const ENGINES: [Engine; 4] = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto];

fn int<'s>(i: i64) -> DynExpr<'s> {
    DynExpr::constant(i)
}

fn text<'s>(text: &str) -> DynExpr<'s> {
    DynExpr::constant(Bytes::from(text))
}

fn ints<'s>(items: &[i64]) -> DynExpr<'s> {
    DynExpr::array(INT, items.iter().copied().map(int)).unwrap()
}

/// `list = nil [] | cons [i64, list]`, by its constructors.
fn list() -> [Constructor; 2] {
    let list = Declaration::new("list").constructor("nil", []).constructor("cons", [INT.into(), TypeExpr::nth(0)]);
    let list = DataType::declare(vec![list]).unwrap()[0];
    [0, 1].map(|index| list.nth(index).unwrap())
}

fn record(name: &str, fields: &[Type]) -> Constructor {
    let declaration = Declaration::new(name).constructor(name, fields.iter().map(|&ty| ty.into()));
    DataType::declare(vec![declaration]).unwrap()[0].nth(0).unwrap()
}

/// What `main` leaves or how it fails, on which every engine must agree.
fn outcome(module: &Module) -> String {
    let outcomes = ENGINES.map(|engine| {
        match module.link(&Host::new(), engine, Limits::default()).unwrap().invoke("main").run() {
            Ok(values) => Vec::from_iter(values.iter().map(Value::to_string)).join(" "),
            Err(CallError::Run(RunError::Failed(failure))) => format!("failed: {failure}"),
            Err(error) => panic!("{error}"),
        }
    });
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:?}\n{module}");
    outcomes[0].clone()
}

/// The outcome of the function that `code` writes, or why it is refused.
fn run(outputs: &[Type], code: impl for<'f> FnOnce(&'f DynBody<'_>) -> Checked<DynExpr<'f>>) -> String {
    let built = Module::try_build(|m| Fallible::Ok(m.define_dyn(m.declare_dyn("main", &[], outputs), |_, f| code(f))?));
    built.map_or_else(|error| error.downcast::<TypeError>().unwrap().to_string(), |module| outcome(&module))
}

#[test]
fn operands_and_arguments_run_from_first_to_last() {
    let module = Module::try_build(|m| -> Fallible<()> {
        let log = m.global_dyn("log", Type::array(INT));
        let note = m.declare_private_dyn("note", &[INT], &[INT]);
        m.define_dyn(note, |x, _| Checked::Ok(log.place().append(x[0].get())?.then(x[0].get())))?;
        let four = m.declare_dyn("four", &[INT; 4], &[Type::array(INT)]);
        m.define_dyn(four, |xs, _| DynExpr::array(INT, xs.iter().map(|x| x.get())))?;
        let noted = |i| note.call([int(i)]).unwrap();
        let main = m.declare_dyn("main", &[], &[Type::array(INT), INT, Type::array(INT), Type::array(INT)]);
        Ok(m.define_dyn(main, |_, f| {
            let closure = four.value().bind(noted(7))?.exec(f.can_fail(), [8, 9, 10].map(noted))?;
            DynExpr::values([
                four.call([1, 2, 3, 4].map(noted))?,
                noted(5).binop(Binop::Minus, noted(6))?,
                closure,
                log.get(),
            ])
        })?)
    });
    let module = module.unwrap();
    assert_eq!(outcome(&module), "[1, 2, 3, 4] -1 [7, 8, 9, 10] [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]");
    assert!(!module.function("note").unwrap().is_exported());
}

#[test]
fn an_operator_is_accepted_exactly_where_the_verifier_accepts_it() {
    use stackwright::code::{Instr, infer};
    let types = [Type::Nat, Type::Bool, INT, Type::F64, Type::Bytes, Type::array(INT), list()[0].owner().into()];
    let zero = |ty| DynExpr::constant(Value::zero(ty));
    let result = |expr: Checked<DynExpr<'_>>| expr.ok().map(|expr| expr.types().unwrap().to_vec());
    for a in types {
        for &op in Unop::ALL {
            assert_eq!(result(zero(a).unop(op)), infer(&[Instr::Unop(op)], &[a]).ok(), "{op} {a}");
        }
        for (b, &op) in types.into_iter().flat_map(|b| Binop::ALL.iter().map(move |op| (b, op))) {
            assert_eq!(result(zero(a).binop(op, zero(b))), infer(&[Instr::Binop(op)], &[a, b]).ok(), "{op} {a} {b}");
        }
    }
}

#[test]
fn errors_say_what_was_expected_and_found() {
    let [nil, cons] = list();
    let yes = || DynExpr::constant(true);
    let refusal = |expr: Checked<DynExpr<'_>>| expr.unwrap_err().to_string();
    let refusals = [
        (refusal(yes().binop(Binop::Plus, int(1))), "expected i64 or f64 for the first operand, found bool"),
        (refusal(int(1).unop(Unop::Sqrt)), "expected f64 for the operand, found i64"),
        (
            refusal(DynExpr::nothing().binop(Binop::Equal, int(1))),
            "expected one value for the first operand, found no value",
        ),
        (refusal(int(1).if_else(int(1), int(2))), "expected bool for the condition, found i64"),
        (refusal(yes().if_else(int(1), yes())), "expected i64 for this branch, as for the first, found bool"),
        (refusal(int(1).switch([([1, 2], int(1)), ([3, 2], int(2))], int(0))), "the case 2 is listed twice"),
        (refusal(DynExpr::make(cons, [int(1)])), "expected 2 arguments, found 1"),
        (refusal(DynExpr::make(cons, [int(1), int(2)])), "expected list for field 2, found i64"),
        (refusal(DynExpr::make(nil, []).unwrap().field(0)), "expected a record that has a field 0, found list"),
        (refusal(DynExpr::make(nil, []).unwrap().match_on([], None)), "`nil` has no arm"),
        (refusal(int(1).length()), "expected an array, found i64"),
        (refusal(ints(&[]).concat(text(""))), "expected array(i64) for the second operand, found bytes"),
        (refusal(int(1).bind(int(1))), "expected a function that takes an argument, found i64"),
        (refusal(DynExpr::values([int(1), yes()]).unwrap().expect(&[INT])), "expected i64, found (i64, bool)"),
    ];
    refusals.iter().for_each(|(found, expected)| assert_eq!(found, expected));

    let error = int(1).binop(Binop::Plus, yes().located(Position::new(2, 5))).unwrap_err().or_at(Position::new(2, 1));
    assert_eq!((error.expected(), error.found()), (Some(&[INT][..]), Some(&[Type::Bool][..])));
    assert_eq!(error.position(), Some(Position::new(2, 5)));
    assert_eq!(error.message_with(|ty| format!("<{ty}>")), "expected <i64> for the second operand, found <bool>");
}

#[test]
fn what_diverges_fits_every_type() {
    let choice = |test: bool| {
        run(&[INT], |f| {
            let early = f.exit_dyn().jump(int(7))?;
            int(1).binop(Binop::Plus, DynExpr::constant(test).if_else(early, DynExpr::fail(f.can_fail(), "no"))?)
        })
    };
    assert_eq!([choice(true), choice(false)], ["7", "failed: no"]);
    assert_eq!(run(&[INT], |f| f.exit_dyn().jump(text(""))), "expected i64 for the result, found bytes");
    assert_eq!(run(&[INT], |_| Ok(DynExpr::nothing())), "expected i64 for the result, found no value");
    // The jump leaves the first operand behind.
    let left = run(&[INT], |_| DynExpr::block(&[INT], |out| text("a").concat(out.jump(int(3))?)?.length()));
    assert_eq!(left, "3");
}

#[test]
fn loops_break_and_continue() {
    let odd_sum = run(&[INT], |f| {
        let (i, sum) = (f.local_dyn(INT), f.local_dyn(INT));
        let repeat = DynExpr::block(&[], |done| {
            let round = DynExpr::block(&[], |next| {
                let (skip, stop) = (next.jump(DynExpr::nothing())?, done.jump(DynExpr::nothing())?);
                let add = sum.set(sum.get().binop(Binop::Plus, i.get())?)?;
                let choice = i.get().switch([(vec![2, 4, 6], skip), (vec![], add.clone()), (vec![8], stop)], add)?;
                Checked::Ok(i.set(i.get().binop(Binop::Plus, int(1))?)?.then(choice))
            })?;
            DynExpr::constant(true).while_loop(round)
        })?;
        Ok(repeat.then(sum.get()))
    });
    assert_eq!(odd_sum, "16");
}

#[test]
fn a_failure_has_the_innermost_position() {
    let overflow = run(&[INT], |f| {
        let inner = int(i64::MAX).checked(f.can_fail(), CheckedOp::Plus, int(1).located(Position::new(1, 9)))?;
        Ok(inner.located(Position::new(1, 5)).unop(Unop::Neg)?.located(Position::new(1, 1)))
    });
    assert_eq!(overflow, "failed: line 1, column 5: 9223372036854775807 + 1 overflows 64 bits");
}

#[test]
fn arrays_and_bytes() {
    let array = Type::array(INT);
    let results = run(&[array, array, INT, Type::Bytes, INT, array], |f| {
        let (ok, last, rest) = (f.can_fail(), f.local_dyn(INT), f.local_dyn(array));
        DynExpr::values([
            ints(&[1, 2]).concat(DynExpr::fill(ok, int(3), int(7))?)?.slice(ok, int(1), int(4))?,
            ints(&[1, 2, 3]).replace(ok, int(0), int(2))?,
            text("\x01\x02\x03").read(ok, Format::U16, int(1))?,
            DynExpr::fill_bytes(ok, int(3), int(97))?.write(ok, Format::U8, int(1), int(98))?,
            ints(&[4, 5]).pop(ok)?.unpack(&[last, rest])?.then(last.get()),
            rest.get().exchange(ok, int(0), int(9))?.unpack(&[last, rest])?.then(rest.get().append(last.get())?),
        ])
    });
    assert_eq!(results, r#"[2, 7, 7] [2, 2, 3] 770 "aba" 5 [9, 4]"#);
}

#[test]
fn a_place_changes_one_part_of_one_variable() {
    let row = record("row", &[INT, Type::array(INT), Type::Bytes]);
    let table = record("table", &[Type::Bool, Type::array(Type::array(row.owner().into()))]);
    let ty = table.owner().into();
    let changed = run(&[ty, ty, INT, INT], |f| {
        let (ok, t, before, popped, calls) =
            (f.can_fail(), f.local_dyn(ty), f.local_dyn(ty), f.local_dyn(INT), f.local_dyn(INT));
        let rows = |count| DynExpr::fill(ok, int(count), DynExpr::make(row, [int(0), ints(&[1, 2]), text("ab")])?);
        let grid = DynExpr::array(Type::array(row.owner().into()), [rows(0)?, rows(0)?, rows(2)?])?;
        let cell = |j| t.place().field(1)?.at(ok, int(2))?.at(ok, j);
        let counted = calls.set(calls.get().binop(Binop::Plus, int(1))?)?.then(int(0));
        let statements = [
            t.place().field(1)?.set(grid)?,
            before.place().set(t.get())?,
            cell(int(1))?.field(0)?.set(int(5))?,
            cell(int(1))?.field(1)?.at(ok, int(0))?.set(int(6))?,
            cell(int(1))?.field(1)?.append(int(7))?,
            popped.set(cell(int(0))?.field(1)?.pop(ok)?)?,
            cell(int(0))?.field(2)?.write(ok, Format::U8, int(1), int(120))?,
            cell(int(1))?.field(2)?.at(ok, int(0))?.set(int(121))?,
            cell(counted)?.field(0)?.update(f, |old| old.binop(Binop::Minus, int(3)))?,
        ];
        let results = DynExpr::values([t.get(), before.get(), popped.get(), calls.get()])?;
        Ok(statements.into_iter().rfold(results, |rest, statement| statement.then(rest)))
    });
    let after = r#"table(false, [[], [], [row(-3, [1], "ax"), row(5, [6, 2, 7], "yb")]])"#;
    let before = r#"table(false, [[], [], [row(0, [1, 2], "ab"), row(0, [1, 2], "ab")]])"#;
    assert_eq!(changed, format!("{after} {before} 2 1"));

    let outside = run(&[], |f| {
        let grid = f.local_dyn(Type::array(Type::array(INT))).place();
        grid.at(f.can_fail().at(Position::new(4, 2)), int(3))?.at(f.can_fail(), int(0))?.set(int(1))
    });
    assert_eq!(outside, "failed: line 4, column 2: the index 3 is out of range for the length 0");
}

#[test]
fn match_and_tail_calls_walk_a_list_longer_than_the_call_limit() {
    let [nil, cons] = list();
    let ty = nil.owner().into();
    let module = Module::try_build(|m| -> Fallible<()> {
        let (count, sum) = (m.declare_dyn("count", &[INT, ty], &[INT]), m.declare_dyn("sum", &[INT, ty], &[INT]));
        m.define_dyn(count, |params, f| {
            let (n, xs) = (params[0], params[1]);
            let more = [n.get().binop(Binop::Minus, int(1))?, DynExpr::make(cons, [n.get(), xs.get()])?];
            n.get().switch([([0], f.tail_call(sum, [int(0), xs.get()])?)], f.tail_call(count, more)?)
        })?;
        m.define_dyn(sum, |params, f| {
            let pattern = f.pattern(cons);
            let &[head, tail] = pattern.fields() else { panic!("`cons` has two fields") };
            let rest = f.tail_exec(sum.value().bind(params[0].get().binop(Binop::Plus, head.get())?)?, [tail.get()])?;
            params[1].get().match_on([(pattern, rest)], Some(params[0].get()))
        })?;
        Ok(m.define_dyn(m.declare_dyn("main", &[], &[INT]), |_, _| count.call([int(1000), DynExpr::make(nil, [])?]))?)
    });
    for engine in ENGINES {
        let linked = module.as_ref().unwrap().link(&Host::new(), engine, Limits::default().with(Limit::Calls, 5));
        assert_eq!(linked.unwrap().invoke("main").run().unwrap(), [Value::I64(500_500)]);
    }
}

#[test]
fn a_match_or_tail_call_cannot_lie() {
    let ([nil, cons], unit) = (list(), record("unit", &[]));
    let arms = |constructors: [Constructor; 2]| {
        run(&[INT], |f| DynExpr::make(nil, [])?.match_on(constructors.map(|it| (f.pattern(it), int(1))), None))
    };
    assert_eq!(arms([cons, nil]), "1");
    assert_eq!(arms([nil, nil]), "`nil` has two arms");
    assert_eq!(arms([nil, unit]), "expected list for the pattern, found unit");
    let zero = || DynExpr::constant(Value::zero(Type::function(&[], &[Type::Bool])));
    assert_eq!(run(&[INT], |f| f.tail_exec(zero(), [])), "expected i64 for the result, found bool");
}

#[test]
fn typed_and_untyped_handles_mix_and_every_way_back_is_checked() {
    type Int = HList![i64];
    let module = Module::try_build(|m| -> Fallible<()> {
        let (double, total) = (m.declare_dyn("double", &[INT], &[INT]), m.global::<i64>("total"));
        assert!(double.typed::<Int, HList![f64]>().is_err() && double.typed::<HNil, Int>().is_err());
        assert!(total.forget().typed::<bool>().is_err());
        m.define(double.typed::<Int, Int>()?, |p, _| p.dup().plus());
        let main = m.declare::<HNil, Int>("main");
        assert_eq!(main.forget().outputs(), [INT]);
        m.try_define(main, |p, f| {
            let x = f.local_dyn(INT);
            let minus = TProg::<HList![i64, i64], _>::new().minus();
            assert!(minus.clone().applied_to([int(1)]).is_err());
            let value = minus.applied_to([double.call([int(10)])?, TProg::new().i64(3).forget()])?;
            assert!(value.clone().typed::<HNil>().is_err() && value.clone().typed::<HList![i64, i64]>().is_err());
            let p = p.then(x.set(value)?.typed::<HNil>()?).get(x.typed::<i64>()?).set(total);
            // A jump from under `frame` and `dip` leaves those values behind.
            let p = p.try_block::<Int, _, _, _>(|p, out| {
                let leave = out.forget().jump(total.forget().get())?.typed::<HNil>()?;
                Checked::Ok(p.bool(true).f64(1.0).dip(|p| p.then(leave.frame())).drop().drop().i64(0))
            })?;
            Fallible::Ok(p)
        })
    });
    assert_eq!(outcome(&module.unwrap()), "17");
}

#[test]
fn deep_and_wide_expressions_are_built_without_recursion_or_copying() {
    const SIZE: i64 = 50_000;
    let chain = |join: fn(DynExpr<'static>) -> Checked<DynExpr<'static>>| {
        let deep = (0..SIZE).try_fold(int(0), |sum, _| join(sum.located(Position::new(1, 1))));
        deep.unwrap().typed::<HList![i64]>().unwrap().denote(hlist![]).head
    };
    assert_eq!(chain(|sum| sum.binop(Binop::Plus, int(1))), SIZE);
    assert_eq!(chain(|sum| int(1).binop(Binop::Plus, sum)), SIZE);
    let wide = int(SIZE - 1).switch((0..SIZE).map(|key| ([key], int(-key))), int(0)).unwrap();
    assert_eq!(wide.typed::<HList![i64]>().unwrap().denote(hlist![]), hlist![1 - SIZE]);
}
