//! The typed core: each `denote`, the theorems that relate them, and the verifier's door.

#[path = "support/random_module.rs"]
#[expect(dead_code, reason = "only its values are used here")]
mod random_module;

use std::fmt::Debug;

use fastrand::Rng;
use stackwright::code::{self, Binop, Instr};
use stackwright::prelude::*;
use stackwright::typed::{Integer, Number, Signed};
use stackwright::{Type, Value};

fn nat(n: u64) -> Nat {
    Nat::from(n)
}

/// A value type with random values, many of them at its edges.
trait Random: ValueType {
    fn random(rng: &mut Rng) -> Self;
}

macro_rules! random {
    ($($variant:ident($type:ty)),*) => {$(
        impl Random for $type {
            fn random(rng: &mut Rng) -> $type {
                let Value::$variant(value) = random_module::value(rng, Type::$variant, true) else { unreachable!() };
                value
            }
        }
    )*};
}

random!(Nat(Nat), Bool(bool), I64(i64), F64(f64));

/// Unlike `==`, this finds NaN equal to itself, and 0.0 unequal to -0.0.
#[track_caller]
fn assert_same<T: Debug>(found: T, expected: T, context: impl Debug) {
    assert_eq!(format!("{found:?}"), format!("{expected:?}"), "{context:?}");
}

#[test]
fn a_recursive_generator_and_the_books_example_run() {
    enum Ast {
        Num(u64),
        Add(Box<Ast>, Box<Ast>),
        IfLess(Box<[Ast; 4]>),
    }

    fn emit(ast: &Ast) -> TProg<HNil, HList![Nat]> {
        match ast {
            Ast::Num(n) => TProg::new().nat(*n),
            Ast::Add(a, b) => emit(b).then(emit(a).frame()).plus(),
            Ast::IfLess(parts) => {
                let [a, b, yes, no] = &**parts;
                let test = emit(b).then(emit(a).frame()).less();
                test.if_else(|p| p.then(emit(yes)), |p| p.then(emit(no)))
            }
        }
    }

    let e: TExp<Nat> = (TExp::nat(2) + TExp::nat(2)) * TExp::nat(7);
    let p: TProg<HNil, HList![Nat]> = tcompile(&e);
    assert_eq!(p.to_string(), "push 7\npush 2\npush 2\nplus\ntimes\n");
    assert_eq!(p.denote(hlist![]), hlist![Nat::from(28u64)]);

    let test: TExp<bool> = TExp::binop(TBinop::less(), TExp::nat(4), TExp::nat(7));
    assert_eq!(tconcat(p, tcompile(&test)).denote(hlist![]), hlist![true, Nat::from(28u64)]);

    let sum = Ast::Add(Box::new(Ast::Num(1)), Box::new(Ast::Num(2)));
    assert_eq!(
        emit(&Ast::IfLess(Box::new([Ast::Num(3), Ast::Num(3), Ast::Num(0), sum]))).denote(hlist![]),
        hlist![nat(3)]
    );
}

fn number(rng: &mut Rng, depth: u32) -> TExp<Nat> {
    let ops = [TBinop::plus(), TBinop::minus(), TBinop::times(), TBinop::div(), TBinop::rem(), TBinop::min()];
    match rng.u8(..8) {
        0 => TExp::var(rng.choice(["X", "unset"]).unwrap()),
        _ if depth == 0 => TExp::constant(Nat::random(rng)),
        1 => TExp::if_else(truth(rng, depth - 1), number(rng, depth - 1), number(rng, depth - 1)),
        _ => TExp::binop(rng.choice(ops).unwrap(), number(rng, depth - 1), number(rng, depth - 1)),
    }
}

fn truth(rng: &mut Rng, depth: u32) -> TExp<bool> {
    let (logic, order) =
        ([TBinop::and(), TBinop::or(), TBinop::equal()], [TBinop::less(), TBinop::less_eq(), TBinop::equal()]);
    match rng.u8(..6) {
        _ if depth == 0 => TExp::bool(rng.bool()),
        0 => !truth(rng, depth - 1),
        1 => TExp::if_else(truth(rng, depth - 1), truth(rng, depth - 1), truth(rng, depth - 1)),
        2 => TExp::binop(rng.choice(logic).unwrap(), truth(rng, depth - 1), truth(rng, depth - 1)),
        _ => TExp::binop(rng.choice(order).unwrap(), number(rng, depth - 1), number(rng, depth - 1)),
    }
}

#[test]
fn tcompile_is_correct_on_any_stack() {
    fn holds<T: ValueType>(e: &TExp<T>, rng: &mut Rng) {
        let stack = hlist![bool::random(rng), Nat::random(rng)];
        assert_eq!(tcompile(e).denote(stack.clone()), hlist![e.denote(), ...stack], "{e}");
        let mut store = Store::from_iter([("X", Nat::random(rng))]);
        let prepared = tcompile(e).prepare(Engine::Vm, Limits::default());
        assert_eq!(prepared.run_in(hlist![], &mut store).unwrap(), hlist![e.denote_in(&store)], "{e} in {store}");
    }
    for seed in 0..1000 {
        let (rng, depth) = (&mut Rng::with_seed(seed), seed as u32 % 5);
        holds(&number(rng, depth), rng);
        holds(&truth(rng, depth), rng);
    }
}

#[test]
fn running_tconcat_is_running_one_program_after_the_other() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let first: TProg<HNil, HList![Nat]> = tcompile(&number(rng, seed as u32 % 4));
        let second = tcompile(&number(rng, 2)).minus().then(tcompile(&truth(rng, 2)));
        assert_eq!(tconcat(first.clone(), second.clone()).denote(hlist![]), second.denote(first.denote(hlist![])));
    }
}

/// An instruction's own meaning is what the VM does with it, and its builder method emits just it.
fn agrees<In: Stack + Debug, Out: Stack + Debug>(
    instr: TInstr<In, Out>,
    method: fn(TProg<In, In>) -> TProg<In, Out>,
    stack: impl Fn(&mut Rng) -> In,
) {
    let program = TProg::new().instr(instr.clone());
    assert_eq!(program, method(TProg::new()));
    for seed in 0..300 {
        let stack = stack(&mut Rng::with_seed(seed));
        assert_same(program.denote(stack.clone()), instr.denote(stack.clone()), (&instr, stack));
    }
}

macro_rules! operators_agree {
    (binop at $type:ty: $($name:ident)*) => {$(
        agrees(TInstr::binop(TBinop::$name()), |p| p.$name(), |rng| hlist![<$type>::random(rng), <$type>::random(rng), true]);
    )*};
    (unop at $type:ty: $($name:ident)*) => {$(
        agrees(TInstr::unop(TUnop::$name()), |p| p.$name(), |rng| hlist![<$type>::random(rng), true]);
    )*};
}

#[test]
fn every_operators_meaning_is_the_vms() {
    fn numbers<T: Number + Random>() {
        operators_agree!(binop at T: plus minus times div less less_eq greater greater_eq equal not_equal min max);
    }
    fn integers<T: Integer + Random>() {
        numbers::<T>();
        operators_agree!(binop at T: rem);
    }
    fn signed<T: Signed + Random>() {
        operators_agree!(unop at T: neg abs);
    }
    integers::<Nat>();
    integers::<i64>();
    numbers::<f64>();
    signed::<i64>();
    signed::<f64>();
    operators_agree!(binop at bool: and or equal not_equal);
    operators_agree!(binop at i64: bit_and bit_or bit_xor shl shr shr_unsigned);
    operators_agree!(binop at i64: rotate_left div_unsigned rem_unsigned less_unsigned);
    operators_agree!(unop at bool: not);
    operators_agree!(unop at Nat: nat_to_i64 nat_to_f64);
    operators_agree!(unop at i64: bit_not i64_to_nat i64_to_f64 count_ones leading_zeros trailing_zeros bits_to_f64);
    operators_agree!(unop at f64: sqrt floor f64_to_i64 ceil trunc nearest f64_to_bits);
}

#[test]
fn every_shuffles_meaning_is_the_vms() {
    let stack = |rng: &mut Rng| {
        hlist![Nat::random(rng), Nat::random(rng), bool::random(rng), Nat::random(rng), f64::random(rng)]
    };
    macro_rules! at {
        ($name:ident: $($index:ty)*) => {$(agrees(TInstr::$name::<$index>(), |p| p.$name::<$index>(), stack);)*};
    }
    agrees(TInstr::nat(u64::MAX), |p| p.nat(u64::MAX), stack);
    agrees(TInstr::bool(true), |p| p.bool(true), stack);
    agrees(TInstr::constant(-0.0), |p| p.f64(-0.0), stack);
    agrees(TInstr::dup(), |p| p.dup(), stack);
    agrees(TInstr::drop(), |p| p.drop(), stack);
    agrees(TInstr::swap(), |p| p.swap(), stack);
    at!(pick: U0 U1 U2 U3 U4);
    at!(dig: U0 U1 U2 U3 U4);
    at!(dug: U0 U1 U2 U3 U4);
    at!(put: U0 U2);
}

#[test]
fn primitives_are_total() {
    assert_eq!(TBinop::minus().denote(nat(3), nat(5)), nat(0));
    assert_eq!([TBinop::div(), TBinop::rem()].map(|op| op.denote(nat(7), nat(0))), [nat(0), nat(7)]);
    assert_eq!([TBinop::div(), TBinop::rem()].map(|op| op.denote(-7i64, 0)), [0, -7]);
    assert_eq!([TBinop::div(), TBinop::rem()].map(|op| op.denote(i64::MIN, -1)), [i64::MIN, 0]);
    assert_eq!(
        [TBinop::shl(), TBinop::shr(), TBinop::shr_unsigned()].map(|op| op.denote(-4, 65)),
        [-8, -2, i64::MAX - 1]
    );
    assert_eq!([f64::NAN, 1e300, -2.9].map(|x| TUnop::f64_to_i64().denote(x)), [0, i64::MAX, -2]);
    assert_same(
        [TBinop::min(), TBinop::max()].map(|op| [op.denote(0.0, -0.0), op.denote(1.0, f64::NAN)]),
        [[-0.0, f64::NAN], [0.0, f64::NAN]],
        "",
    );
}

#[test]
fn erasing_printing_parsing_and_verifying_gives_the_program_back() {
    type Program = TProg<HList![Nat], HList![bool, Nat]>;
    let build = || -> Program {
        let count = TProg::new().while_loop(|p| p.nat(9).pick::<U1>().less(), |p| p.load("end").plus().nat(1).plus());
        count.block(|p, done| {
            p.dup()
                .repeat(|p| p.bool(true).dip(|p| p.dup().store("a \"b\"")).if_else(|p| p.bool(false).jump(done), |p| p))
                .bool(true)
        })
    };
    assert_eq!(Program::verify(build().erase()).unwrap(), build());
    assert_eq!(Program::parse(&build().to_string(), &Limits::default()).unwrap(), build());
    assert_eq!(build().denote(hlist![nat(2)]), hlist![false, nat(9)]);
}

#[test]
fn the_verifier_gives_the_position_the_instruction_and_both_stacks() {
    let error =
        code::infer(&[Instr::Dup, Instr::Push(true.into()), Instr::Binop(Binop::Plus)], &[Type::Nat]).unwrap_err();
    assert_eq!((error.position(), error.instr()), (Some(2), Some(&Instr::Binop(Binop::Plus))));
    assert_eq!(
        (error.expected(), error.found()),
        (Some("[nat, nat, ...]"), Some(&[Type::Bool, Type::Nat, Type::Nat][..]))
    );
}

#[test]
fn text_that_does_not_fit_the_types_is_refused_where_it_goes_wrong() {
    let error = |text| TProg::<HNil, HList![Nat]>::parse(text, &Limits::default()).unwrap_err().to_string();
    for (text, message) in [
        ("push 1 push 2", "line 1, column 13: the program must leave the stack [nat], but found [nat, nat]"),
        ("push 1\npick 1", "line 2, column 1: `pick 1` expects the stack [any, any, ...], but found [nat]"),
        (
            "push true if push 1 else push false end",
            "line 1, column 37: both arms of the `if` must leave the stack [nat], but found [bool]",
        ),
        (
            "push true if push 1 end",
            "line 1, column 21: both arms of the `if` must leave the stack [nat], but found []",
        ),
        ("push 3 repeat push 1 end", "line 1, column 22: the loop's body must leave the stack [], but found [nat]"),
        ("while push 1 do end", "line 1, column 14: the loop's test must leave the stack [bool], but found [nat]"),
        ("push 1 block b [] -> [] drop end", "line 1, column 25: `drop` expects the stack [any, ...], but found []"),
        ("block b [] -> [nat] break b end", "line 1, column 21: `break b` expects the stack [nat, ...], but found []"),
        ("push 1 break b", "line 1, column 8: `break b` is not inside a block with that label"),
        ("push 1 return", "line 1, column 8: `return` is not inside a function"),
        ("push 1 dip", "line 1, column 8: `dip` is never closed: expected `end`"),
        ("push 1 else", "line 1, column 8: `else` has no `if` to belong to"),
        ("local x nat get x", "line 1, column 13: `get x` names no local"),
        ("push 1 put 18446744073709551615", "line 1, column 8: `put 18446744073709551615` expects the stack [any"),
        ("push -1", "line 1, column 6: expected a natural number, `true` or `false`, found `-`"),
        ("i64 9223372036854775808", "line 1, column 5: expected an integer that fits 64 bits"),
        ("func f [] -> [] end", "line 1, column 6: a lone program has no functions"),
        ("[SPush 1; iConst 2]", "line 1, column 11: this spelling is the cpdt machine's, but an earlier one chose sf"),
    ] {
        assert!(error(text).starts_with(message), "{text}: {}", error(text));
    }
}

#[test]
fn the_books_typed_lists_are_read() {
    let expected = TProg::<HNil, _>::new().nat(7).nat(7).less_eq().bool(true).equal();
    for text in [
        "TCons (TiNConst _ 7) (TCons (TiNConst _ 7) (TCons (TiBinop _ TLt) (TCons (TiBConst _ true) (TCons (TiBinop _ (TEq Bool)) (TNil _)))))",
        "(TiNConst nil 7) :: (TiNConst (Nat :: nil) (7) :: [TiBinop _ TLt; TiBConst _ true; TiBinop _ (TEq Bool)]).",
    ] {
        assert_eq!(TProg::parse(text, &Limits::default()).as_ref(), Ok(&expected));
    }
}
