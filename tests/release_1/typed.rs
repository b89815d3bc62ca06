//! The typed builder.

use std::error::Error;
use std::fmt::Debug;

use stackwright::code::{self, Signature};
use stackwright::prelude::*;
use stackwright::typed::shape::{Fit, Known, OnTop, Slot, Top, Top2};
use stackwright::typed::{Integer, Number, Scope, Signed, Target};
use stackwright::{CallError, Linked, Name, Type, Value};

use super::{I, R, n, start};

type Ex<'s, T> = Fragment<'s, HNil, HList![T]>;

// What generic code may say of stacks, numbers and handles.
fn handle<T: Copy + Debug + Send + Sync>(_: T) {}
fn fresh<'f, T: ValueType, O>(f: &'f Body<'_, O>) -> Ex<'f, T> {
    start().get(f.local::<T>())
}
fn square<T: Number>(p: Ex<'_, T>) -> Ex<'_, T> {
    p.dup().times()
}
fn modulo<T: Integer>(a: T, b: T) -> T {
    TBinop::rem().denote(a, b)
}
fn negated<T: Signed>(a: T) -> T {
    TUnop::neg().denote(a)
}
fn bump<'f>(x: Local<'f, i64>) -> Fragment<'f, HNil, HNil> {
    start().get(x).i64(1).plus().set(x)
}
fn leave<'s>(to: Label<'s, HNil>) -> TProg<HNil, HNil, Scope<'s, Known>> {
    let to: &Target<'s, HNil> = to;
    start().jump(to)
}
fn add<'s, A: Stack, S: Stack, O: Top2<i64, i64, Rest = S>>(p: Fragment<'s, A, O>) -> Fragment<'s, A, HCons<i64, S>> {
    p.plus()
}
fn pop<'s, A: Stack, S: Stack, O: Top<bool, Rest = S>>(p: Fragment<'s, A, O>) -> Fragment<'s, A, S> {
    p.drop()
}
fn under<A: OnTop<S>, S: Stack>() -> Vec<Type> {
    A::Rest::types()
}
fn slot<N: Slot<S>, S: Stack>() -> (usize, Type) {
    (N::INDEX, N::Item::TYPE)
}
fn meaning<A: Stack, B: Stack>(p: &TProg<A, B>, s: impl Fit<A>) -> B {
    p.denote(s)
}
fn identity<'m>(m: &Builder<'m>) -> Func<'m, I, I> {
    let f = m.declare("id");
    m.define(f, |p, _| p);
    f
}
const _: fn(Known) -> ! = |known| match known {};

#[test]
fn programs_denote_bare_results() {
    let minus: TProg<HList![i64, i64], I> = TProg::default().minus();
    assert_eq!(meaning(&minus, hlist![10, 3]), hlist![7]);
    assert_eq!(tconcat(start().i64(3).i64(10), minus.clone()).denote(hlist![]), hlist![7]);
    assert_eq!(pop(add(square(start().i64(3)).then(start().i64(1).frame())).bool(true)).denote(hlist![]), hlist![10]);
    assert_eq!((modulo(7i64, 0), negated(1.5), TBinop::div().denote(1i64, 0)), (7, -1.5, 0));
    assert_eq!(
        start().i64(2).i64(5).shl().bit_not().i64(255).bit_and().i64(4).bit_or().i64(1).bit_xor().denote(hlist![]),
        hlist![238]
    );
    assert_eq!(
        start()
            .i64(1)
            .i64(60)
            .i64(-1)
            .shr_unsigned()
            .shr()
            .neg()
            .abs()
            .i64(9)
            .min()
            .i64(2)
            .max()
            .i64_to_nat()
            .nat_to_f64()
            .floor()
            .denote(hlist![]),
        hlist![7.0]
    );
    assert_eq!(
        start().nat(9).nat_to_i64().i64_to_f64().sqrt().f64(12.0).div().f64_to_i64().i64(9).rem().denote(hlist![]),
        hlist![1]
    );
    assert_eq!(
        start().nat(1).nat(2).less().not().f64(1.0).dup().less_eq().and().bool(false).or().denote(hlist![]),
        hlist![true]
    );
}

#[test]
fn stacks_are_shuffled_by_type() {
    let shuffle = TProg::<HList![i64, bool, f64], _>::new()
        .dig::<U2>()
        .dug::<U1>()
        .swap()
        .pick::<U1>()
        .put::<U1>()
        .dip(|p| p.unop(TUnop::neg()));
    assert_eq!(shuffle.denote(hlist![1, true, 2.0]), hlist![2.0, -1, true]);
    assert_eq!((under::<I, HList![i64, f64]>(), slot::<U1, HList![i64, f64]>()), (vec![Type::F64], (1, Type::F64)));
    assert_eq!(<I as Stack>::Above::<HList![bool]>::types(), [Type::I64, Type::Bool]);
    assert_eq!(TInstr::swap().denote(hlist![true, 1.5]), hlist![1.5, true]);
    assert_eq!(
        start().instr(TInstr::nat(2)).instr(TInstr::dup()).instr(TInstr::binop(TBinop::plus())).denote(hlist![]),
        hlist![n(4)]
    );
}

#[test]
fn expressions_read_the_store() -> R {
    let exp = TExp::if_else(
        !TExp::binop(TBinop::less(), TExp::var("w"), TExp::nat(1)),
        TExp::var("w") * TExp::nat(3) + TExp::nat(1),
        TExp::nat(0),
    );
    let mut store = Store::from_iter([("w", 4)]);
    assert_eq!((exp.denote(), exp.denote_in(&store)), (n(0), n(13)));
    tcompile::<_, HNil>(&exp).store("r").prepare(Engine::default(), Limits::none()).run_in(hlist![], &mut store)?;
    store.set("z", 0);
    assert_eq!(
        (store.get("r"), store.read("none"), store.iter().len(), store.to_string()),
        (Some(&n(13)), n(0), 3, "{r = 13, w = 4, z = 0}".into())
    );
    assert_eq!(
        start().nat(1).load("u").nat(70).plus().repeat(|p| p.dup().plus()).denote(hlist![]).head.to_string(),
        "1180591620717411303424"
    );
    Ok(())
}

fn module() -> R<Module> {
    Module::try_build::<Box<dyn Error>>(|m| {
        let (seven, fail, id) = (m.import::<HNil, I>("seven"), m.import::<I, I>("fail"), identity(m));
        let diff: FuncN<'_, i64, I> = m.declare_n("diff", 2);
        handle(seven);
        handle(diff);
        m.define_n(diff, |xs, _| start().get(xs[1]).get(xs[0]).minus());
        m.try_define_n(m.declare_n::<f64, HList![f64]>("zero", 0), |_, f| R::Ok(fresh::<f64, _>(f)))?;
        m.define(m.declare::<I, I>("failing"), |p, _| p.call(fail));
        m.define(m.declare::<HNil, HNil>("forever"), |p, _| p.while_loop(|p| p.bool(true), |p| p));
        m.try_define(m.declare::<I, I>("count"), |p, f| {
            let (most, i) = (f.local::<i64>(), f.local());
            handle(i);
            assert_eq!(start().call_n(diff, vec![]).unwrap_err().to_string(), "expected 2 arguments, found 0");
            let p = p.set(most).try_block(|p, done| {
                R::Ok(p.while_loop(
                    |p| p.bool(true),
                    |p| {
                        p.block::<HNil, _, _>(|p, next| {
                            p.then(bump(i)).get(most).get(i).less().if_else(|_| leave(next), |_| leave(done))
                        })
                    },
                ))
            })?;
            Ok(p.call_n(diff, vec![start().get(i).call(id), start().call(seven)])?.jump::<I, _>(f.exit()))
        })
    })
}

#[test]
fn modules_run_with_a_host_on_every_engine() -> R {
    let limits = Limits::default();
    let ty = Type::I64;
    let module = module()?;
    let host = Host::new()
        .function("seven", |_: HNil| Ok(hlist![7])) // With i32, this still compiles, and `link` fails.
        .untyped_function("fail", Signature::new([ty], vec![ty]), |args: &[Value]| {
            Err(format!("no {}", args[0]).into())
        });
    for engine in [Engine::Auto, Engine::Jit, Engine::Vm, Engine::Reference] {
        let linked: Linked = module.link(&host, engine, limits.clone().with(Limit::Fuel, 100))?;
        let hlist_pat![count] = linked.function::<I, I>("count")?.run(hlist![10])?;
        assert_eq!(count, 3);
        assert_eq!(linked.call("diff", &[5i64.into(), 3i64.into()], &mut Store::empty())?, [Value::I64(2)]);
        let why = |name, args: &[Value]| match linked.call(name, args, &mut Store::default()).unwrap_err() {
            CallError::Link(_) => "link".to_string(), // Exhaustive.
            CallError::Run(run) => match run {
                RunError::Limit(e) => format!("{:?}", e.limit()),
                RunError::Host(e) => format!("{}: {}", e.function().as_str(), e.cause()),
                _ => unreachable!(),
            },
        };
        assert_eq!(
            [why("nope", &[]), why("forever", &[]), why("failing", &[Value::I64(1)])],
            ["link", "Some(Fuel)", "fail: no 1"]
        );
    }
    let _: (bool, String) = (Engine::has_jit(), module.bytecode());
    assert!(module.link(&Host::default(), Engine::Vm, Limits::none()).is_err());
    assert_eq!(
        Module::build(|m| {
            m.declare::<I, I>("f");
        })
        .unwrap_err()
        .function(),
        Some(&Name::from("f"))
    );
    assert_eq!(code::parse(&module.to_string(), &limits)?.verify(&[])?, module);
    Ok(())
}

#[cfg(feature = "wasm")]
#[test]
fn modules_become_webassembly() -> R {
    let module = module()?;
    assert!(module.to_wasm()?.starts_with(b"\0asm") && module.to_wat()?.contains("(import \"host\" \"seven\""));
    let _: stackwright::WasmError = start().constant(n(u64::MAX) + n(1)).into_module().to_wasm().unwrap_err();
    Ok(())
}
