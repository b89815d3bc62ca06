//! The query example over ten million lent rows, beside the same queries written in Rust.

#[path = "../../examples/query/generate.rs"]
#[expect(dead_code, reason = "these queries do not use every test and aggregate")]
mod generate;

use generate::{Aggregate, Cells, Column, Condition, Number, Query, Table};
use stackwright::code::Binop;
use stackwright::prelude::*;

use crate::race::*;

const ROWS: usize = 10_000_000;

fn orders() -> Table {
    let rng = &mut fastrand::Rng::with_seed(1);
    let (mut offsets, mut text) = (vec![0], Vec::new());
    for _ in 0..ROWS {
        text.extend(rng.choice(["Oslo", "Osaka", "Lima", "Accra", "Ottawa"]).unwrap().bytes());
        offsets.push(text.len() as i64);
    }
    let present = Some((0..ROWS).map(|_| u8::from(rng.u8(..20) > 0)).collect());
    let columns = [
        ("quantity", Cells::Int((0..ROWS).map(|_| rng.i64(1..10)).collect()), None),
        ("price", Cells::Float((0..ROWS).map(|_| f64::from(rng.u16(1..)) / 64.0).collect()), present),
        ("city", Cells::Text { offsets, text }, None),
    ];
    Table {
        rows: ROWS,
        columns: columns.map(|(name, cells, present)| Column { name: name.into(), cells, present }).into(),
    }
}

/// The count and the sum of `quantity * price`, over the rows that have a price and pass `filter`.
fn in_rust(table: &Table, filter: impl Fn(i64, &[u8]) -> bool) -> String {
    let [quantities, prices, cities] = [0, 1, 2].map(|index| &table.columns[index].cells);
    let (Cells::Int(quantities), Cells::Float(prices), Cells::Text { offsets, text }) = (quantities, prices, cities)
    else {
        unreachable!()
    };
    let (present, mut count, mut sum) = (table.columns[1].present.as_ref().unwrap(), 0, 0.0);
    for (((&quantity, price), &present), ends) in quantities.iter().zip(prices).zip(present).zip(offsets.windows(2)) {
        if filter(quantity, &text[ends[0] as usize..ends[1] as usize]) && present != 0 {
            (count, sum) = (count + 1, sum + quantity as f64 * price);
        }
    }
    format!("{count} {sum:?}")
}

/// Our time includes compiling the query.
fn ours(table: &Table, filter: Condition, engine: Engine) -> Contestant<'_> {
    let value = Number::Arithmetic(Binop::Times, Box::new(["quantity", "price"].map(|it| Number::Column(it.into()))));
    let query = Query { aggregate: Aggregate::Sum, value, filter };
    closure(move || {
        let linked = generate::compile(&query, table).unwrap().link(&Host::new(), engine, Limits::default()).unwrap();
        let (count, sum) = generate::run(&linked, table).unwrap();
        format!("{count} {:?}", sum.unwrap().to::<f64>().unwrap())
    })
}

pub fn compare() {
    let table = &orders();
    let over = |least: i64| {
        Condition::Compare(Binop::Greater, Number::Column("quantity".into()), Number::Constant(least.into()))
    };
    let near = || Condition::And(Box::new([over(1), Condition::StartsWith("city".into(), "Os".into())]));
    let queries: [(&str, &dyn Fn() -> Condition, _); 3] = [
        ("every row", &|| over(0), closure(|| in_rust(table, |quantity, _| quantity > 0))),
        ("half the rows", &|| over(5), closure(|| in_rust(table, |quantity, _| quantity > 5))),
        (
            "a number and text",
            &near,
            closure(|| in_rust(table, |quantity, city| quantity > 1 && city.starts_with(b"Os"))),
        ),
    ];
    heading("seconds", &["vm", "jit", "Rust"]);
    let rows = queries.map(|(name, filter, rust)| {
        shown(name, race(ROUNDS, [ours(table, filter(), Engine::Vm), ours(table, filter(), Engine::Jit), rust]))
    });
    row("jit / Rust", &[mean(rows.map(|[_, jit, rust]| jit / rust))]);
}
