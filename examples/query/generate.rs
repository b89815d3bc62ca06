//! Compiles a query to one loop over columns that the host lends. It needs nothing else from this example.

use std::error::Error;

use stackwright::code::{Binop, Unop};
use stackwright::data::Bytes;
use stackwright::prelude::*;
use stackwright::{CallError, Linked, Type, Value};

type Result<T, E = Box<dyn Error>> = std::result::Result<T, E>;

pub struct Table {
    pub rows: usize,
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: String,
    pub cells: Cells,
    /// If the column may have nulls, a byte for each row that is 0 at a null.
    pub present: Option<Vec<u8>>,
}

pub enum Cells {
    Int(Vec<i64>),
    Float(Vec<f64>),
    /// Row `i` is `text[offsets[i]..offsets[i + 1]]`.
    Text {
        offsets: Vec<i64>,
        text: Vec<u8>,
    },
}

/// `select count(value), aggregate(value) where filter`. A row whose value is null is passed over.
#[derive(Debug)]
pub struct Query {
    pub aggregate: Aggregate,
    pub value: Number,
    pub filter: Condition,
}

#[derive(Clone, Copy, Debug)]
pub enum Aggregate {
    Sum,
    Min,
    Max,
}

/// It is null if any of its columns is. An integer becomes a float where it meets one.
#[derive(Debug)]
pub enum Number {
    Column(String),
    Constant(Value),
    Arithmetic(Binop, Box<[Number; 2]>),
}

/// As in SQL, a test of a null is neither true nor false.
#[derive(Debug)]
pub enum Condition {
    Compare(Binop, Number, Number),
    TextIs(String, String),
    StartsWith(String, String),
    IsNull(String),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

/// The module for `query` on any table with the columns of `schema`. Its rows are not looked at.
pub fn compile(query: &Query, schema: &Table) -> Result<Module> {
    let mut inputs = vec![Type::I64];
    for column in &schema.columns {
        inputs.extend(column.present.as_ref().map(|_| Type::Bytes));
        inputs.extend(match column.cells {
            Cells::Int(_) => vec![Type::array(Type::I64)],
            Cells::Float(_) => vec![Type::array(Type::F64)],
            Cells::Text { .. } => vec![Type::array(Type::I64), Type::Bytes],
        });
    }
    let ty = type_of(&query.value, schema);
    Module::try_build(|m| {
        m.define_dyn(m.declare_dyn("query", &inputs, &[Type::I64, ty]), |inputs, body| {
            let (rows, mut lent) = (inputs[0].typed::<i64>()?, inputs[1..].iter().copied());
            let mut next = |is_there: bool| is_there.then(|| lent.next().expect("there is an input for each slice"));
            let columns = schema.columns.iter().map(|column| Slices {
                name: &column.name,
                present: next(column.present.is_some()),
                offsets: next(matches!(column.cells, Cells::Text { .. })),
                cells: next(true).expect("it is there"),
            });
            let (row, count, total) = (body.local::<i64>(), body.local::<i64>(), body.local_dyn(ty));
            let generator = Generator { columns: columns.collect(), row, body };

            let (op, start): (Binop, [Value; 2]) = match query.aggregate {
                Aggregate::Sum => (Binop::Plus, [0.into(), 0.0.into()]),
                Aggregate::Min => (Binop::Min, [i64::MAX.into(), f64::INFINITY.into()]),
                Aggregate::Max => (Binop::Max, [i64::MIN.into(), f64::NEG_INFINITY.into()]),
            };
            let start = total.set(DynExpr::constant(start[usize::from(ty == Type::F64)].clone()))?;
            let increment = |local| TProg::new().i64(1).get(local).plus().set(local).forget();
            let add = total.set(total.get().binop(op, generator.number(&query.value)?)?)?.then(increment(count));
            let is_wanted = generator.test(&query.filter, true)?.and_then(generator.is_present(&query.value)?)?;
            let one_row = is_wanted.if_else(add, DynExpr::nothing())?.then(increment(row));
            let all_rows = TProg::new().get(rows).get(row).less().forget().while_loop(one_row)?;
            Result::<_>::Ok(start.then(all_rows).then(DynExpr::values([count.forget().get(), total.get()])?))
        })
    })
}

/// The count, and the aggregate unless that is 0. No column is copied.
pub fn run(query: &Linked, table: &Table) -> Result<(i64, Option<Value>), CallError> {
    let mut call = query.invoke("query").arg(table.rows as i64);
    for column in &table.columns {
        if let Some(present) = &column.present {
            call = call.lend(present);
        }
        call = match &column.cells {
            Cells::Int(cells) => call.lend(cells),
            Cells::Float(cells) => call.lend(cells),
            Cells::Text { offsets, text } => call.lend(offsets).lend(text),
        };
    }
    let mut outputs = call.run()?;
    let count = outputs[0].to().expect("the first output is the count");
    Ok((count, outputs.pop().filter(|_| count > 0)))
}

fn type_of(number: &Number, schema: &Table) -> Type {
    let is_float = match number {
        Number::Column(name) => schema.columns.iter().any(|it| it.name == *name && matches!(it.cells, Cells::Float(_))),
        Number::Constant(value) => value.ty() == Type::F64,
        Number::Arithmetic(_, operands) => operands.iter().any(|operand| type_of(operand, schema) == Type::F64),
    };
    if is_float { Type::F64 } else { Type::I64 }
}

struct Slices<'a, 'f> {
    name: &'a str,
    present: Option<DynLocal<'f>>,
    offsets: Option<DynLocal<'f>>,
    cells: DynLocal<'f>,
}

struct Generator<'a, 'm, 'f> {
    columns: Vec<Slices<'a, 'f>>,
    row: Local<'f, i64>,
    body: &'f DynBody<'m>,
}

impl<'a, 'f> Generator<'a, '_, 'f> {
    fn column(&self, name: &str) -> Result<&Slices<'a, 'f>> {
        Ok(self.columns.iter().find(|column| column.name == name).ok_or(format!("there is no column `{name}`"))?)
    }

    fn in_row(&self, slice: DynLocal<'f>) -> Result<DynExpr<'f>> {
        Ok(slice.get().at(self.body.can_fail(), self.row.forget().get())?)
    }

    fn has_cell(&self, name: &str) -> Result<DynExpr<'f>> {
        let Some(present) = self.column(name)?.present else { return Ok(DynExpr::constant(true)) };
        Ok(self.in_row(present)?.binop(Binop::NotEqual, DynExpr::constant(0))?)
    }

    fn is_present(&self, number: &Number) -> Result<DynExpr<'f>> {
        match number {
            Number::Column(name) => self.has_cell(name),
            Number::Constant(_) => Ok(DynExpr::constant(true)),
            Number::Arithmetic(_, parts) => Ok(self.is_present(&parts[0])?.and_then(self.is_present(&parts[1])?)?),
        }
    }

    fn number(&self, number: &Number) -> Result<DynExpr<'f>> {
        match number {
            Number::Column(name) if self.column(name)?.offsets.is_some() => Err(format!("`{name}` is text").into()),
            Number::Column(name) => self.in_row(self.column(name)?.cells),
            Number::Constant(value) => Ok(DynExpr::constant(value.clone())),
            Number::Arithmetic(op, operands) => self.operate(*op, &operands[0], &operands[1]),
        }
    }

    fn operate(&self, op: Binop, first: &Number, second: &Number) -> Result<DynExpr<'f>> {
        let (first, second) = (self.number(first)?, self.number(second)?);
        Ok(match (first.ty(), second.ty()) {
            (Some(Type::I64), Some(Type::F64)) => first.unop(Unop::I64ToF64)?.binop(op, second)?,
            (Some(Type::F64), Some(Type::I64)) => first.binop(op, second.unop(Unop::I64ToF64)?)?,
            _ => first.binop(op, second)?,
        })
    }

    /// Whether `condition` is `wanted`. Asking that, and not what it is, needs no third truth value.
    fn test(&self, condition: &Condition, wanted: bool) -> Result<DynExpr<'f>> {
        let (is_known, holds) = match condition {
            Condition::Not(inner) => return self.test(inner, !wanted),
            Condition::And(parts) | Condition::Or(parts) => {
                let (first, second) = (self.test(&parts[0], wanted)?, self.test(&parts[1], wanted)?);
                let needs_both = matches!(condition, Condition::And(_)) == wanted;
                return Ok(if needs_both { first.and_then(second)? } else { first.or_else(second)? });
            }
            Condition::IsNull(name) => (DynExpr::constant(true), self.has_cell(name)?.unop(Unop::Not)?),
            Condition::Compare(op, a, b) => {
                (self.is_present(a)?.and_then(self.is_present(b)?)?, self.operate(*op, a, b)?)
            }
            Condition::TextIs(name, text) => (self.has_cell(name)?, self.matches(name, text, TBinop::equal())?),
            Condition::StartsWith(name, text) => (self.has_cell(name)?, self.matches(name, text, TBinop::less_eq())?),
        };
        Ok(is_known.and_then(if wanted { holds } else { holds.unop(Unop::Not)? })?)
    }

    /// Whether the cell starts with `wanted`, and their lengths pass `lengths`. It compares the text where it lies.
    fn matches(&self, name: &str, wanted: &str, lengths: TBinop<i64, i64, bool>) -> Result<DynExpr<'f>> {
        let column = self.column(name)?;
        let offsets = column.offsets.ok_or(format!("`{name}` is not text"))?.typed::<Vec<i64>>()?;
        let (text, start, checked) = (column.cells.typed::<Bytes>()?, self.body.local::<i64>(), self.body.can_fail());
        let after = |local, distance| TProg::new().i64(distance).get(local).plus();
        let same_bytes = (0..wanted.len()).rfold(TProg::new().bool(true), |rest, index| {
            let byte = TProg::new().fetch(text.at(checked, after(start, index as i64)));
            byte.i64(wanted.as_bytes()[index].into()).equal().if_else(|_| rest, |p| p.bool(false))
        });
        let begin = TProg::new().fetch(offsets.at(checked, self.row)).dup().set(start);
        let length = begin.fetch(offsets.at(checked, after(self.row, 1))).minus();
        Ok(length.i64(wanted.len() as i64).binop(lengths).if_else(|_| same_bytes, |p| p.bool(false)).forget())
    }
}
