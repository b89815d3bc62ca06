//! Constants.

use std::cell::Cell;
use std::str::FromStr;

use super::{Parsed, Parser};
use crate::base::grow;
use crate::data::{Array, Bytes, Variant};
use crate::syntax::{Kind, Span, excerpt};
use crate::{Type, Value};

impl Parser<'_> {
    pub(super) fn truth(&mut self) -> Parsed<Value> {
        let truth = [true, false].into_iter().find(|&b| self.cursor.eat(if b { "true" } else { "false" }));
        Ok(truth.ok_or_else(|| self.cursor.expected("`true` or `false`"))?.into())
    }

    pub(super) fn integer(&mut self) -> Parsed<i64> {
        self.machine_number("an integer that fits 64 bits")
    }

    pub(super) fn float(&mut self) -> Parsed<f64> {
        self.machine_number("a floating-point number")
    }

    fn machine_number<T: FromStr>(&mut self, wanted: &str) -> Parsed<T> {
        let before = self.cursor;
        let text = self.cursor.take_while(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        let wrong = |_| match text {
            "" => before.expected(wanted).into(),
            _ => self.refuse(format!("expected {wanted}, found `{}`", excerpt(text))),
        };
        text.parse().map_err(wrong)
    }

    /// Text in quotes, where a backslash starts an escape. The tokeniser reads quotes as a name's, so this does not use it.
    pub(super) fn text(&mut self) -> Parsed<Vec<u8>> {
        #[derive(Clone, Copy, PartialEq)]
        enum At {
            Start,
            Inside { curly: bool },
            Escape { curly: bool },
            End,
        }
        if !matches!(self.cursor.peek().kind, Kind::Quoted | Kind::UnclosedQuote) {
            return Err(self.cursor.expected("text in quotes").into());
        }
        let (opening, at) = (self.cursor.peek().span.start, Cell::new(At::Start));
        let quoted = self.cursor.take_while(|c| {
            At::End
                != at.replace(match (at.get(), c) {
                    (At::Start, _) => At::Inside { curly: c != '"' },
                    (At::Inside { curly }, '\\') => At::Escape { curly },
                    (At::End, _) | (At::Inside { .. }, '"') | (At::Inside { curly: true }, '“' | '”') => At::End,
                    (At::Inside { curly } | At::Escape { curly }, _) => At::Inside { curly },
                })
        });
        let mut inside = quoted.chars();
        let start = opening + inside.next().map_or(0, char::len_utf8);
        if at.get() != At::End {
            return Err(self.cursor.error(Span { start: opening, end: start }, "this text is never closed").into());
        }
        inside.next_back();
        unescape(inside.as_str()).map_err(|offset| {
            let error = self.cursor.error(Span { start: start + offset, end: start + offset + 1 }, "this is no escape");
            error.with_help(r#"the escapes are \n, \t, \r, \\, \" and \x with two hexadecimal digits"#).into()
        })
    }

    /// What follows `const TYPE`.
    pub(super) fn constant(&mut self, ty: Type) -> Parsed<Value> {
        self.used_stand_ins = true;
        if self.names.is_none() { self.skip_constant().map(|()| Value::Bool(false)) } else { self.value(ty) }
    }

    fn skip_constant(&mut self) -> Parsed {
        let mut open = 0usize;
        loop {
            if self.cursor.eat("[") {
                open += 1;
                continue;
            } else if open > 0 && (self.cursor.eat("]") || self.cursor.eat(")")) {
                open -= 1;
            } else if self.cursor.at("bytes") && self.cursor.ahead().peek().kind != Kind::Symbol {
                self.cursor.advance();
                if matches!(self.cursor.peek().kind, Kind::Quoted | Kind::UnclosedQuote) {
                    self.text()?;
                }
            } else if self.cursor.at_name() || (open > 0 && self.cursor.at(",")) {
                self.cursor.advance();
                open += usize::from(self.cursor.eat("("));
            } else {
                let before = self.cursor;
                if self.cursor.take_while(|c| c.is_ascii_alphanumeric() || "+-.".contains(c)).is_empty() {
                    return Err(before.expected("a value").into());
                }
            }
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn value(&mut self, ty: Type) -> Parsed<Value> {
        self.count_node()?;
        if !matches!(ty, Type::Data(data) if data.constructor("_").is_some()) && self.cursor.eat("_") {
            return Ok(Value::zero(ty));
        }
        Ok(match ty {
            Type::Nat => self.cursor.number()?.into(),
            Type::Bool => self.truth()?,
            Type::I64 => self.integer()?.into(),
            Type::F64 => self.float()?.into(),
            Type::Bytes => self.cursor.expect("bytes").and_then(|()| self.text()).map(Bytes::from)?.into(),
            Type::Fn(_) => return Err(self.cursor.expected("`_`, the only function that is a constant").into()),
            Type::Array(array) => {
                self.cursor.expect("[")?;
                let items = self.values(std::iter::repeat(array.element()), |parser| parser.cursor.at("]"))?;
                self.cursor.expect("]").map(|()| Array::trusting(array, items).into())?
            }
            Type::Data(data) => {
                let constructor = self.constructor(Some(data))?.expect("the type is known");
                let mut fields = Vec::new();
                if !constructor.fields().is_empty() {
                    self.cursor.expect("(")?;
                    fields = self.values(constructor.fields().iter().copied(), |_| false)?;
                    self.cursor.expect(")")?;
                }
                Variant::trusting(constructor, fields).into()
            }
        })
    }

    fn values(&mut self, mut types: impl Iterator<Item = Type>, is_over: fn(&Self) -> bool) -> Parsed<Vec<Value>> {
        self.cursor.enter()?;
        let mut values = Vec::new();
        while let Some(ty) = types.next().filter(|_| !is_over(self)) {
            if !values.is_empty() {
                self.cursor.expect(",")?;
            }
            values.push(grow(|| self.value(ty))?);
        }
        self.cursor.leave();
        Ok(values)
    }
}

/// Fails with the offset of a backslash that starts no escape.
fn unescape(text: &str) -> Result<Vec<u8>, usize> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    loop {
        let (byte, length) = match *rest {
            [] => return Ok(bytes),
            [b'\\', b'n', ..] => (Some(b'\n'), 2),
            [b'\\', b't', ..] => (Some(b'\t'), 2),
            [b'\\', b'r', ..] => (Some(b'\r'), 2),
            [b'\\', byte @ (b'\\' | b'"'), ..] => (Some(byte), 2),
            [b'\\', b'x', high, low, ..] => (digit(high).zip(digit(low)).map(|(high, low)| high << 4 | low), 4),
            [byte, ..] => ((byte != b'\\').then_some(byte), 1),
        };
        bytes.push(byte.ok_or(text.len() - rest.len())?);
        rest = &rest[length..];
    }
}
