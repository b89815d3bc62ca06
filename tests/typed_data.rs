//! Data and function values through the statically typed API.

use stackwright::data::Bytes;
use stackwright::prelude::*;
use stackwright::typed::shape::Fit;
use stackwright::{Position, Type, Value, code};

const ENGINES: [Engine; 4] = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto];

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }

    #[derive(Clone, Debug, PartialEq)]
    struct Twin { x: i64, y: f64 }

    #[derive(Clone, Debug, PartialEq)]
    enum List<T> { Cons(T, Box<Self>), Nil }

    /// It and `Forest` hold each other.
    #[derive(Clone, Debug, PartialEq)]
    struct Tree { pub label: Nat, pub(crate) children: Forest, next: Option<Box<Tree>> }

    #[derive(Clone, Debug, PartialEq)]
    struct Forest(pub Vec<Tree>, Option<Box<Forest>>);

    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Dot, Circle(Point, f64), Text { at: Point, r#type: Bytes }, Empty(), }

    #[derive(Clone, Debug, PartialEq)]
    struct Array;

    #[derive(Clone, Debug, PartialEq)]
    struct Sheet { name: Bytes, rows: Vec<Vec<i64>>, corners: Vec<Point> }

    #[derive(Clone, Debug, PartialEq)]
    enum Stream { More(i64, FnValue<HNil, HList![Stream]>) }

    #[derive(Clone, Debug, PartialEq)]
    struct Endless(i64, Box<Endless>);
}

/// What the module's `main` gives, or its failure. Every engine must agree, and so must the module's text.
fn run<In: Stack, Out: Stack + PartialEq + std::fmt::Debug>(module: &Module, input: In) -> Result<Out, String> {
    let text = module.to_string();
    assert_eq!(code::parse(&text, &Limits::default()).unwrap().verify(&[]).unwrap().to_string(), text);
    let [first, others @ ..] = ENGINES.map(|engine| {
        let main = module.link(&Host::new(), engine, Limits::default()).unwrap().function::<In, Out>("main").unwrap();
        main.run(input.clone()).map_err(|error| error.to_string())
    });
    others.iter().for_each(|other| assert_eq!(*other, first));
    first
}

/// Runs a `main` with this body on the inputs, and compares the outputs or the failure.
macro_rules! check {
    ($In:tt $inputs:tt => $Out:tt $expected:expr, |$p:ident, $f:ident| $body:expr) => {
        let module = Module::build(|m| m.define(m.declare::<HList!$In, HList!$Out>("main"), |$p, $f| $body)).unwrap();
        let expected: Result<HList!$Out, &str> = $expected;
        assert_eq!(run::<HList!$In, HList!$Out>(&module, hlist!$inputs), expected.map_err(String::from));
    };
}

/// The instruction's meaning in Rust, which the engines must share.
fn meaning<In: Stack, Out: Stack + PartialEq + std::fmt::Debug>(instr: TInstr<In, Out>, stack: impl Fit<In>) -> Out {
    let (stack, module) = (stack.fit(), TProg::<In, In>::new().instr(instr.clone()).into_module());
    assert_eq!(run(&module, stack.clone()), Ok(instr.denote(stack.clone())));
    instr.denote(stack)
}

fn point(x: i64) -> Point {
    Point { x, y: 0.5 }
}

fn list(length: i64) -> List<i64> {
    (0..length).fold(List::Nil, |tail, head| List::Cons(head, Box::new(tail)))
}

#[test]
fn values_convert_both_ways_and_print() {
    fn shown<T: ValueType>(rust: T) -> String {
        let value: Value = rust.clone().into();
        assert_eq!((value.ty(), value.to()), (const { T::TYPE }, Some(rust.clone())));
        assert_eq!(
            TProg::<HNil, _>::new().constant(rust.clone()).dup().dup().equal().denote(hlist![]),
            hlist![true, rust]
        );
        format!("{value}: {}", T::TYPE)
    }
    assert_eq!(shown(Bytes::from("a\n")), r#""a\n": bytes"#);
    assert_eq!(shown(vec![vec![1], vec![]]), "[[1], []]: array(array(i64))");
    assert_eq!(shown((Some(1.5), (), Ok::<bool, Nat>(true))), "Tuple(Some(1.5), Tuple, Ok(true)): Tuple");
    assert_eq!(shown(list(2)), "Cons(1, Cons(0, Nil)): List");
    assert_eq!(shown(Box::new(7)), "7: i64");
    assert_eq!(shown(Array), "Array: Array_");
    assert_eq!(shown(Shape::Text { at: point(1), r#type: "t".into() }), r#"Text(Point(1, 0.5), "t"): Shape"#);
    assert_eq!([shown(Shape::Dot), shown(Shape::Empty())], ["Dot: Shape", "Empty: Shape"]);
    let leaf = Tree { label: Nat::from(u64::MAX) + Nat::ONE, children: Forest(vec![], None), next: None };
    let forest = Forest(vec![leaf.clone(), Tree { next: Some(Box::new(leaf.clone())), ..leaf }], None);
    assert!(shown(Forest(vec![], Some(Box::new(forest)))).contains("Some(Tree(18446744073709551616, "));
}

#[test]
fn two_types_of_one_shape_are_distinct() {
    assert_ne!(Point::TYPE, Twin::TYPE);
    assert_ne!(<List<i64>>::TYPE, <List<f64>>::TYPE);
    assert_eq!(Value::from(point(1)).to::<Twin>(), None);
    assert_eq!(<Vec<Box<Point>>>::TYPE, Type::array(Point::TYPE));
}

#[test]
fn a_type_with_no_finite_value_is_refused_each_time_and_harms_no_other() {
    for _ in 0..2 {
        let panic = std::panic::catch_unwind(|| <Option<Endless>>::TYPE.to_string()).unwrap_err();
        let message = panic.downcast_ref::<String>().unwrap();
        assert!(message.contains("typed_data::Endless") && message.contains("no finite value"), "{message}");
    }
    assert_eq!(Value::zero(<Option<Point>>::TYPE).to_string(), "None");
    assert_eq!(Value::zero(Stream::TYPE).to_string(), "More(0, <fn>)");
}

#[test]
fn a_long_list_converts_on_a_small_stack() {
    let length = if cfg!(debug_assertions) { 200_000 } else { 10_000_000 };
    let there_and_back = move || {
        let (mut rest, mut expected) = (Value::from(list(length)).to::<List<i64>>().unwrap(), length);
        while let List::Cons(head, tail) = rest {
            (rest, expected) = (*tail, expected - 1);
            assert_eq!(head, expected);
        }
        assert_eq!(expected, 0);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(there_and_back).unwrap().join().unwrap();
}

#[test]
fn deep_parts_side_by_side_keep_their_places() {
    let lists = |count| Vec::from_iter((0..count).map(|length| (list(length * 9), length, list(70 - length))));
    let nested = (0..40).fold(List::Nil, |tail, count| List::Cons(lists(count % 7), Box::new(tail)));
    assert_eq!(Value::from(nested.clone()).to(), Some(nested));
}

#[test]
fn instructions_mean_what_the_engines_do() {
    let text = Bytes::from;
    assert_eq!(meaning(TInstr::length(), hlist![vec![1.5; 3]]), hlist![3]);
    assert_eq!(meaning(TInstr::length(), hlist![text("é")]), hlist![2]);
    assert_eq!(meaning(TInstr::append(), hlist![point(2), vec![point(1)]]), hlist![vec![point(1), point(2)]]);
    assert_eq!(meaning(TInstr::append(), hlist![256 + 98, text("a")]), hlist![text("ab")]);
    assert_eq!(meaning(TInstr::concat(), hlist![vec![1], vec![2]]), hlist![vec![1, 2]]);
    assert_eq!(meaning(TInstr::concat(), hlist![text("a"), text("b")]), hlist![text("ab")]);
    assert_eq!(meaning(TInstr::zero(), hlist![]), hlist![List::<i64>::Nil]);
    assert_eq!(meaning(TInstr::pack::<Point>(), hlist![4, 0.5, true]), hlist![point(4), true]);
    assert_eq!(meaning(TInstr::field(Point::LABELS.y), hlist![point(4)]), hlist![0.5]);
    assert_eq!(meaning(TInstr::with(Point::LABELS.x), hlist![5, point(4)]), hlist![point(5)]);
    assert_eq!(meaning(TInstr::field(<(_, _)>::LABELS.1), hlist![(1, true)]), hlist![true]);
    assert_eq!(
        meaning(TInstr::make(Shape::LABELS.Circle), hlist![point(1), 2.0]),
        hlist![Shape::Circle(point(1), 2.0)]
    );
}

#[test]
fn arrays() {
    check!([] [] => [Vec<bool>] Ok(hlist![vec![true; 2]]), |p, f| p.bool(true).i64(2).fill(f.can_fail()));
    check!([Vec<f64>] [vec![1.0, 2.0]] => [f64] Ok(hlist![2.0]), |p, f| p.i64(1).at(f.can_fail()));
    check!([Vec<i64>] [vec![1, 2]] => [Vec<i64>] Ok(hlist![vec![1, 9]]), |p, f| p.i64(9).i64(1).replace(f.can_fail()));
    check!([Vec<i64>] [vec![1]] => [i64, Vec<i64>] Ok(hlist![1, vec![9]]), |p, f| p.i64(9).i64(0).exchange(f.can_fail()));
    check!([Vec<i64>] [vec![1, 2]] => [i64, Vec<i64>] Ok(hlist![2, vec![1]]), |p, f| p.pop(f.can_fail()));
    check!([Vec<i64>] [vec![1, 2, 3]] => [Vec<i64>] Ok(hlist![vec![2]]), |p, f| p.i64(2).i64(1).slice(f.can_fail()));
    check!([Vec<i64>] [vec![]] => [i64] Err("line 2, column 3: the index 4 is out of range for the length 0"), |p, f| {
        p.i64(4).at(f.can_fail().at(Position::new(2, 3)))
    });
}

#[test]
fn bytes() {
    check!([] [] => [bool] Ok(hlist![true]), |p, _f| p.bytes("b").bytes("ab").less());
    check!([] [] => [Bytes] Ok(hlist!["baa!".into()]), |p, f| {
        p.i64(97).i64(2).fill_bytes(f.can_fail()).bytes("b").concat().i64(33).append()
    });
    check!([] [] => [i64, f64] Ok(hlist![-2, 1.5]), |p, f| {
        let bytes = p.bytes(vec![0; 7]).f64(1.5).i64(1).write::<f32, _>(f.can_fail());
        let bytes = bytes.i64(0x1_fffe).i64(5).write::<u16, _>(f.can_fail());
        bytes.dup().i64(1).read::<f32, _>(f.can_fail()).swap().i64(5).read::<i16, _>(f.can_fail())
    });
}

#[test]
fn matching_by_name_in_any_order() {
    let width: TProg<HList![Shape], HList![Option<f64>]> = TProg::new()
        .matching()
        .case(Shape::LABELS.Text, |p| p.drop().length().i64_to_f64().some())
        .case(Shape::LABELS.Circle, |p| p.unpack().drop().plus().some())
        .otherwise(|p| p.none());
    let shapes = [Shape::Dot, Shape::Circle(point(1), 2.0), Shape::Text { at: point(1), r#type: "abc".into() }];
    assert_eq!(shapes.map(|shape| width.denote(hlist![shape]).head), [None, Some(2.5), Some(3.0)]);

    let or_zero = TProg::new().matching().case(Option::LABELS.Some, |p| p).case(Option::LABELS.None, |p| p.f64(0.0));
    assert_eq!(width.then(or_zero.end()).denote(hlist![Shape::Empty()]), hlist![0.0]);

    let nothing_left = TProg::<HList![Array], _>::new().matching().otherwise(|p| p.i64(1));
    assert_eq!(nothing_left.denote(hlist![Array]), hlist![1]);
}

#[test]
fn places_change_one_part_and_no_copy() {
    let sheet = Sheet { name: "ab".into(), rows: vec![vec![1, 2], vec![3, 4]], corners: vec![point(1), point(2)] };
    let changed = Sheet { name: "a!".into(), rows: vec![vec![1, 2, 9], vec![9, 4]], corners: vec![point(1), point(7)] };
    check!([Sheet] [sheet.clone()] => [Sheet, Sheet] Ok(hlist![changed, sheet.clone()]), |p, f| {
        let (s, one, checked) = (f.local::<Sheet>(), f.local::<i64>(), f.can_fail());
        let row = |index| s.field(Sheet::LABELS.rows).at(checked, index);
        let p = p.dup().set(s).i64(1).assign(one.into());
        let p = p.i64(9).assign(row(1).at(checked, 0)).i64(33).assign(s.field(Sheet::LABELS.name).at(checked, one));
        let p = p.fetch(row(1).at(checked, 0)).append_to(row(0)).i64(5).append_to(row(1)).pop_from(checked, row(1)).drop();
        p.i64(7).assign(s.field(Sheet::LABELS.corners).at(checked, one).field(Point::LABELS.x)).get(s)
    });
    check!([Sheet] [sheet] => [] Err("the index 2 is out of range for the length 2"), |p, f| {
        let (s, checked) = (f.local::<Sheet>(), f.can_fail());
        p.set(s).i64(0).assign(s.field(Sheet::LABELS.rows).at(checked, 1).at(checked, 2))
    });
}

#[test]
fn tail_calls_take_no_depth() {
    type Sum = HList![List<i64>, i64];
    let module = Module::build(|m| {
        let (main, again) = (m.declare::<Sum, HList![i64]>("main"), m.declare::<Sum, HList![i64]>("again"));
        m.define(main, |p, f| {
            let cons =
                p.matching().case(List::LABELS.Cons, |p| p.dig::<U2>().plus().swap().unboxed().tail_call(again, f));
            cons.case(List::LABELS.Nil, |p| p).end()
        });
        m.define(again, |p, f| p.reference(main).tail_exec(f.can_fail(), f));
    });
    for engine in ENGINES {
        let linked = module.as_ref().unwrap().link(&Host::new(), engine, Limits::default().with(Limit::Calls, 3));
        let main = linked.unwrap().function::<Sum, HList![i64]>("main").unwrap();
        assert_eq!(main.run(hlist![list(1000), 0]).unwrap(), hlist![499_500]);
    }
}

#[test]
fn function_values_remember_their_module() {
    type Step = FnValue<HList![i64], HList![i64]>;
    type Minus = FnValue<HList![i64, i64], HList![i64]>;
    let build = |foreign: Option<Step>| {
        let module = Module::build(|m| {
            let minus = m.declare::<HList![i64, i64], HList![i64]>("minus");
            m.define(minus, |p, _| p.minus());
            m.define(m.declare::<HNil, HList![Step, Minus]>("make"), |p, _| p.reference(minus).dup().i64(10).bind());
            m.define(m.declare::<HList![Step], HList![i64]>("apply"), |p, f| p.i64(3).swap().exec(f.can_fail()));
            let constant = foreign.map_or(TProg::new().zero(), |step| TProg::new().constant(step));
            m.define(m.declare::<HNil, HList![Step]>("constant"), |_, _| constant);
        });
        module.unwrap()
    };
    for engine in ENGINES {
        let link = |foreign| build(foreign).link(&Host::new(), engine, Limits::default()).unwrap();
        let apply = |linked: &stackwright::Linked, step: Step| {
            linked.function::<HList![Step], HList![i64]>("apply").unwrap().run(hlist![step]).ok()
        };
        let constant = |linked: &stackwright::Linked| {
            linked.function::<HNil, HList![Step]>("constant").unwrap().run(hlist![]).unwrap().head
        };
        let own = link(None);
        let hlist_pat![step, minus] = own.function::<HNil, HList![Step, Minus]>("make").unwrap().run(hlist![]).unwrap();
        assert_eq!(TInstr::bind().denote(hlist![10, minus.clone()]), hlist![step.clone()]);
        assert_ne!(TInstr::bind().denote(hlist![11, minus]), hlist![step.clone()]);
        let other = link(Some(step.clone()));
        assert_eq!([apply(&own, step.clone()), apply(&own, constant(&other))], [Some(hlist![7]); 2]);
        assert_eq!([apply(&other, step), apply(&other, constant(&other)), apply(&own, constant(&own))], [None; 3]);
    }
}
