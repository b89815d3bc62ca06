//! Random queries, against an interpreter in plain Rust.

use fastrand::Rng;
use stackwright::Value;

use super::*;

fn column<'t>(table: &'t Table, name: &str, row: usize) -> Option<&'t Cells> {
    let column = table.columns.iter().find(|column| column.name == name).unwrap();
    column.present.as_ref().is_none_or(|present| present[row] != 0).then_some(&column.cells)
}

/// Every number in these tests is exact as an `f64`.
fn float(value: &Value) -> f64 {
    value.to::<f64>().unwrap_or_else(|| value.to::<i64>().unwrap() as f64)
}

fn number(it: &Number, table: &Table, row: usize) -> Option<f64> {
    Some(match it {
        Number::Column(name) => match column(table, name, row)? {
            Cells::Int(cells) => cells[row] as f64,
            Cells::Float(cells) => cells[row],
            Cells::Text { .. } => unreachable!(),
        },
        Number::Constant(value) => float(value),
        Number::Arithmetic(op, operands) => {
            let (a, b) = (number(&operands[0], table, row)?, number(&operands[1], table, row)?);
            if *op == Binop::Minus { a - b } else { a * b }
        }
    })
}

fn holds(condition: &Condition, table: &Table, row: usize) -> Option<bool> {
    let text = |name| {
        let Cells::Text { offsets, text } = column(table, name, row)? else { unreachable!() };
        Some(&text[offsets[row] as usize..offsets[row + 1] as usize])
    };
    Some(match condition {
        Condition::Compare(op, a, b) => {
            let (a, b) = (number(a, table, row)?, number(b, table, row)?);
            if *op == Binop::Less { a < b } else { a == b }
        }
        Condition::TextIs(name, wanted) => text(name)? == wanted.as_bytes(),
        Condition::StartsWith(name, wanted) => text(name)?.starts_with(wanted.as_bytes()),
        Condition::IsNull(name) => column(table, name, row).is_none(),
        Condition::Not(inner) => !holds(inner, table, row)?,
        Condition::And(parts) | Condition::Or(parts) => {
            let (decisive, parts) =
                (matches!(condition, Condition::Or(_)), parts.each_ref().map(|it| holds(it, table, row)));
            if parts.contains(&Some(decisive)) { decisive } else { parts[0].and(parts[1])? }
        }
    })
}

fn interpret(query: &Query, table: &Table) -> (i64, Option<f64>) {
    let rows = (0..table.rows).filter(|&row| holds(&query.filter, table, row) == Some(true));
    let values = Vec::from_iter(rows.filter_map(|row| number(&query.value, table, row)));
    let combine = match query.aggregate {
        Aggregate::Sum => |a, b| a + b,
        Aggregate::Min => f64::min,
        Aggregate::Max => f64::max,
    };
    (values.len() as i64, values.into_iter().reduce(combine))
}

fn pick(rng: &mut Rng, words: &[&str]) -> String {
    rng.choice(words).unwrap().to_string()
}

const WORDS: [&str; 5] = ["", "a", "ab", "abé", "b"];

fn any_number(rng: &mut Rng, depth: u32) -> Number {
    match rng.u32(0..4 + depth) {
        0 => Number::Constant(if rng.bool() { rng.i64(-2..3).into() } else { 0.5.into() }),
        1..4 => Number::Column(pick(rng, &["i", "j", "x"])),
        _ => Number::Arithmetic(
            rng.choice([Binop::Minus, Binop::Times]).unwrap(),
            Box::new([0, 0].map(|_| any_number(rng, depth - 1))),
        ),
    }
}

fn any_condition(rng: &mut Rng, depth: u32) -> Condition {
    match rng.u32(0..if depth == 0 { 4 } else { 8 }) {
        0 => {
            Condition::Compare(rng.choice([Binop::Less, Binop::Equal]).unwrap(), any_number(rng, 1), any_number(rng, 1))
        }
        1 => Condition::TextIs(pick(rng, &["s", "t"]), pick(rng, &WORDS)),
        2 => Condition::StartsWith(pick(rng, &["s", "t"]), pick(rng, &WORDS)),
        3 => Condition::IsNull(pick(rng, &["i", "j", "s"])),
        4 | 5 => Condition::Not(Box::new(any_condition(rng, depth - 1))),
        6 => Condition::And(Box::new([0, 0].map(|_| any_condition(rng, depth - 1)))),
        _ => Condition::Or(Box::new([0, 0].map(|_| any_condition(rng, depth - 1)))),
    }
}

#[test]
fn every_engine_agrees_with_plain_rust() {
    let rng = &mut Rng::with_seed(1);
    let cells: [&[&str]; 5] = [&["", "-1", "2"], &WORDS, &["0", "2", "7"], &WORDS, &["", "0.5", "2"]];
    let rows = String::from_iter((0..60).map(|_| cells.map(|cells| pick(rng, cells)).join(",") + "\n"));
    let table = read(&format!("i:int?,s:text?,j:int,t:text,x:float?\n{rows}")).unwrap();
    for aggregate in [Aggregate::Sum, Aggregate::Min, Aggregate::Max].repeat(20) {
        let query = Query { aggregate, value: any_number(rng, 2), filter: any_condition(rng, 3) };
        let module = generate::compile(&query, &table).unwrap();
        for engine in [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto] {
            let linked = module.link(&Host::new(), engine, Limits::default()).unwrap();
            let (count, result) = generate::run(&linked, &table).unwrap();
            assert_eq!((count, result.as_ref().map(float)), interpret(&query, &table), "{query:?} on {engine:?}");
        }
    }
}

#[test]
fn mistakes_are_errors() {
    let table = read("n:int,s:text").unwrap();
    let why = |column: &str, filter| {
        let query = Query { aggregate: Aggregate::Sum, value: Number::Column(column.into()), filter };
        generate::compile(&query, &table).unwrap_err().to_string()
    };
    assert_eq!(why("m", Condition::IsNull("n".into())), "there is no column `m`");
    assert_eq!(why("s", Condition::IsNull("n".into())), "`s` is text");
    assert_eq!(why("n", Condition::TextIs("n".into(), "a".into())), "`n` is not text");
    assert_eq!(read("n:int\n1\nx").err().unwrap().to_string(), "line 3, `n`: invalid digit found in string");
}
