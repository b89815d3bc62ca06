//! One instruction, with its operands.

use std::str::FromStr;

use super::{Body, Parsed, Parser};
use crate::code::{Binop, Instr, Signature, Unop};
use crate::syntax::{Kind, excerpt};
use crate::{Type, Value};

impl Parser<'_> {
    pub(super) fn instruction(&mut self, body: &Body) -> Parsed<Instr> {
        let before = self.cursor;
        let word = self.word();
        Ok(match word.as_str() {
            "push" if self.cursor.at_any(&["true", "false"]) => Instr::Push(self.truth()?),
            "push" if self.cursor.peek().kind != Kind::Number => {
                let help = "machine numbers are written `i64 -3` and `f64 1.5`";
                return Err(self.cursor.expected("a natural number, `true` or `false`").with_help(help).into());
            }
            "push" | "nat" => Instr::Push(self.cursor.number()?.into()),
            "bool" => Instr::Push(self.truth()?),
            "i64" => Instr::Push(self.literal::<i64>("an integer that fits 64 bits")?.into()),
            "f64" => Instr::Push(self.literal::<f64>("a floating-point number")?.into()),
            "add" => Instr::Binop(Binop::Plus),
            "sub" => Instr::Binop(Binop::Minus),
            "mul" => Instr::Binop(Binop::Times),
            "dup" => Instr::Dup,
            "drop" => Instr::Drop,
            "swap" => Instr::Swap,
            "pick" => Instr::Pick(self.slot()?),
            "put" => Instr::Put(self.slot()?),
            "dig" => Instr::Dig(self.slot()?),
            "dug" => Instr::Dug(self.slot()?),
            "load" => Instr::Load(self.cursor.name()?),
            "store" => Instr::Store(self.cursor.name()?),
            "dip" => Instr::Dip,
            "if" => Instr::If,
            "else" => Instr::Else,
            "while" => Instr::While,
            "do" => Instr::Do,
            "repeat" => Instr::Repeat,
            "end" => Instr::End,
            "get" => Instr::Get(self.local(body)?),
            "set" => Instr::Set(self.local(body)?),
            "call" => {
                self.callees.push((self.cursor.name()?, self.cursor.last()));
                Instr::Call(self.callees.len() - 1)
            }
            "block" => Instr::block(self.label()?, self.signature()?),
            "break" => Instr::Break(self.label()?),
            "return" => Instr::Return,
            _ => {
                if let Some(op) = Binop::ALL.iter().find(|op| op.name() == word) {
                    Instr::Binop(*op)
                } else if let Some(op) = Unop::ALL.iter().find(|op| op.name() == word) {
                    Instr::Unop(*op)
                } else {
                    self.book_instruction(&word)?.ok_or_else(|| before.expected("an instruction"))?
                }
            }
        })
    }

    /// Takes a token: a word in lower case, or nothing for any other kind.
    pub(super) fn word(&mut self) -> String {
        let token = self.cursor.advance();
        if token.kind == Kind::Word { token.text.to_ascii_lowercase() } else { String::new() }
    }

    pub(super) fn truth(&mut self) -> Parsed<Value> {
        let truth = [true, false].into_iter().find(|&b| self.cursor.eat(if b { "true" } else { "false" }));
        Ok(truth.ok_or_else(|| self.cursor.expected("`true` or `false`"))?.into())
    }

    fn literal<T: FromStr>(&mut self, wanted: &str) -> Parsed<T> {
        let before = self.cursor;
        let text = self.cursor.take_while(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        let wrong = |_| match text {
            "" => before.expected(wanted),
            _ => self.cursor.error(self.cursor.last(), format!("expected {wanted}, found `{}`", excerpt(text))),
        };
        Ok(text.parse().map_err(wrong)?)
    }

    fn slot(&mut self) -> Parsed<usize> {
        let slot = self.cursor.number()?.to_u64().and_then(|slot| usize::try_from(slot).ok());
        Ok(slot.ok_or_else(|| self.cursor.error(self.cursor.last(), "no stack has this many slots"))?)
    }

    fn local(&mut self, body: &Body) -> Parsed<usize> {
        let name = self.cursor.name()?;
        let unknown = || {
            let error = self.cursor.error(self.cursor.last(), format!("there is no local `{}`", excerpt(&name)));
            error.with_help(format!("declare it first, as in `local {} nat`", excerpt(&name)))
        };
        Ok(*body.local_indexes.get(&name).ok_or_else(unknown)?)
    }

    /// A printed label such as `b3` keeps its number, so that text reads back as the same code.
    fn label(&mut self) -> Parsed<u64> {
        const FIRST_NAMED: u64 = 1 << 63;
        let name = self.cursor.name()?;
        let digits = name.as_str().strip_prefix('b').unwrap_or_default();
        let printed = digits.parse().ok().filter(|&number: &u64| number < FIRST_NAMED && number.to_string() == digits);
        let fresh = FIRST_NAMED + self.labels.len() as u64;
        Ok(printed.unwrap_or_else(|| *self.labels.entry(name).or_insert(fresh)))
    }

    pub(super) fn signature(&mut self) -> Parsed<Signature> {
        let inputs = self.stack_type()?;
        self.cursor.expect("->")?;
        Ok(Signature::new(inputs, self.stack_type()?))
    }

    fn stack_type(&mut self) -> Parsed<Vec<Type>> {
        self.cursor.expect("[")?;
        let mut types = Vec::new();
        while !self.cursor.eat("]") {
            types.push(self.value_type()?);
            self.cursor.eat(",");
        }
        Ok(types)
    }

    pub(super) fn value_type(&mut self) -> Parsed<Type> {
        let ty = Type::ALL.into_iter().find(|ty| self.cursor.eat(ty.name()));
        Ok(ty.ok_or_else(|| self.cursor.expected("a type: `nat`, `bool`, `i64` or `f64`"))?)
    }
}
