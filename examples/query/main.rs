//! A query over columns of numbers and text, whose schema is read at run time. The columns are lent, not copied.
//!
//! ```text
//! cargo run --example query              on orders.csv
//! cargo run --example query -- FILE      on another file that has those columns, as `int` or `float`
//! ```

mod generate;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::{env, fs};

use generate::{Aggregate, Cells, Column, Condition, Number, Query, Table};
use stackwright::code::Binop;
use stackwright::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let table = read(&env::args().nth(1).map_or(Ok(include_str!("orders.csv").into()), fs::read_to_string)?)?;
    let column = |name: &str| Number::Column(name.into());
    let is_large = Condition::Compare(Binop::Greater, column("quantity"), Number::Constant(1.into()));
    let is_near =
        Condition::Or(Box::new([Condition::StartsWith("city".into(), "Os".into()), Condition::IsNull("city".into())]));
    let is_excluded = Condition::TextIs("city".into(), "Osaka".into());
    for (aggregate, filter) in [
        (Aggregate::Sum, Condition::And(Box::new([is_large, is_near]))),
        (Aggregate::Max, Condition::Not(Box::new(is_excluded))),
        (Aggregate::Min, Condition::IsNull("price".into())),
    ] {
        let value = Number::Arithmetic(Binop::Times, Box::new([column("quantity"), column("price")]));
        let module = generate::compile(&Query { aggregate, value, filter }, &table)?;
        let (count, result) = generate::run(&module.link(&Host::new(), Engine::Auto, Limits::default())?, &table)?;
        println!("{aggregate:?} of {count} rows: {}", result.map_or("null".into(), |result| result.to_string()));
    }
    Ok(())
}

/// Reads lines of cells between commas. The first has each column's `name:type`, with `?` if an empty cell is null.
fn read(text: &str) -> Result<Table, Box<dyn Error>> {
    let mut lines = text.lines();
    let columns = lines.next().unwrap_or_default().split(',').map(|heading| {
        let (name, ty) = heading.split_once(':').ok_or(format!("line 1: `{heading}` has no type"))?;
        let cells = match ty.trim_end_matches('?') {
            "int" => Cells::Int(Vec::new()),
            "float" => Cells::Float(Vec::new()),
            "text" => Cells::Text { offsets: vec![0], text: Vec::new() },
            _ => return Err(format!("line 1: `{ty}` is not `int`, `float` or `text`")),
        };
        Ok(Column { name: name.into(), cells, present: ty.ends_with('?').then(Vec::new) })
    });
    let mut table = Table { rows: 0, columns: columns.collect::<Result<_, String>>()? };
    for (line, number) in lines.zip(2..) {
        if line.split(',').count() != table.columns.len() {
            return Err(format!("line {number}: expected {} cells", table.columns.len()).into());
        }
        for (column, cell) in table.columns.iter_mut().zip(line.split(',')) {
            push(column, cell).map_err(|error| format!("line {number}, `{}`: {error}", column.name))?;
        }
        table.rows += 1;
    }
    Ok(table)
}

fn push(column: &mut Column, cell: &str) -> Result<(), Box<dyn Error>> {
    let is_null = cell.is_empty() && column.present.is_some();
    column.present.iter_mut().for_each(|present| present.push((!is_null).into()));
    match &mut column.cells {
        Cells::Int(cells) => cells.push(if is_null { 0 } else { cell.parse()? }),
        Cells::Float(cells) => cells.push(if is_null { 0.0 } else { cell.parse()? }),
        Cells::Text { offsets, text } => {
            text.extend(cell.bytes());
            offsets.push(text.len() as i64);
        }
    }
    Ok(())
}
