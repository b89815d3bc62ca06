//! One instruction, with its operands.

use super::{Body, Cases, Parsed, Parser};
use crate::Value;
use crate::code::{ArrayOp, Binop, CheckedOp, Format, Instr, Unop};
use crate::data::Bytes;
use crate::syntax::{Kind, excerpt};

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
            "i64" => Instr::Push(self.integer()?.into()),
            "f64" => Instr::Push(self.float()?.into()),
            "bytes" => Instr::Push(Bytes::from(self.text()?).into()),
            "zero" => Instr::Push(Value::zero(self.value_type()?)),
            "const" => Instr::Push(self.value_type().and_then(|ty| self.constant(ty))?),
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
            "get" => self.variable(body, Instr::Get, Instr::GetGlobal)?,
            "set" => self.variable(body, Instr::Set, Instr::SetGlobal)?,
            "call" => Instr::Call(self.callee()?),
            "block" => Instr::block(self.label()?, self.signature()?),
            "break" => Instr::Break(self.label()?),
            "return" => Instr::Return,
            "fail" => Instr::fail(String::from_utf8_lossy(&self.text()?)),
            "switch" => Instr::Switch,
            "case" => self.case(body)?,
            "match" => self.declared_type()?.map_or(Instr::Switch, Instr::Match),
            "make" => self.declared_type().and_then(|ty| self.constructor(ty))?.map_or(Instr::Dup, Instr::Make),
            "field" => self.field()?.map_or(Instr::Dup, Instr::Field),
            "with" => self.field()?.map_or(Instr::Dup, Instr::With),
            "read" => Instr::Array(ArrayOp::Read(self.format()?)),
            "write" => Instr::Array(ArrayOp::Write(self.format()?)),
            "ref" => Instr::Ref(self.callee()?),
            "bind" => Instr::Bind,
            "exec" => Instr::Exec,
            "tail_call" => Instr::TailCall(self.callee()?),
            "tail_exec" => Instr::TailExec,
            "type" | "global" | "private" => {
                return Err(self.refuse(format!("`{word}` must stand outside functions and blocks")));
            }
            _ => match operator(&word) {
                Some(instr) => instr,
                None => self.book_instruction(&word)?.ok_or_else(|| before.expected("an instruction"))?,
            },
        })
    }

    fn case(&mut self, body: &Body) -> Parsed<Instr> {
        if let Some(&Cases::Constructors(ty)) = body.open_blocks.last() {
            return Ok(self.constructor(ty)?.map_or(Instr::Dup, Instr::Arm));
        }
        let mut keys = vec![self.integer()?];
        while self.cursor.eat(",") {
            keys.push(self.integer()?);
        }
        Ok(Instr::case(keys))
    }

    fn format(&mut self) -> Parsed<Format> {
        let format = Format::ALL.iter().find(|format| self.cursor.eat(format.name()));
        Ok(*format.ok_or_else(|| self.cursor.expected("one of `u8 i8 u16 i16 u32 i32 i64 f32 f64`"))?)
    }

    /// Takes a token: a word in lower case, or nothing for any other kind.
    pub(super) fn word(&mut self) -> String {
        let token = self.cursor.advance();
        if token.kind == Kind::Word { token.text.to_ascii_lowercase() } else { String::new() }
    }

    fn slot(&mut self) -> Parsed<usize> {
        let slot = self.cursor.number()?.to_u64().and_then(|slot| usize::try_from(slot).ok());
        Ok(slot.ok_or_else(|| self.cursor.error(self.cursor.last(), "no stack has this many slots"))?)
    }

    /// A local hides a global of its name, from its declaration on.
    fn variable(&mut self, body: &Body, local: fn(usize) -> Instr, global: fn(usize) -> Instr) -> Parsed<Instr> {
        let name = self.cursor.name()?;
        if let Some(&index) = body.local_indexes.get(&name) {
            return Ok(local(index));
        }
        self.used_stand_ins = true;
        let unknown = || {
            let name = excerpt(&name);
            let error =
                self.cursor.error(self.cursor.last(), format!("there is no local `{name}`, and no such global"));
            error.with_help(format!("declare it first, as in `local {name} nat`"))
        };
        Ok(global(*self.names.as_ref().map_or(Some(&0), |names| names.globals.get(&name)).ok_or_else(unknown)?))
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
}

/// The instruction that is the one word `word`.
fn operator(word: &str) -> Option<Instr> {
    let binary = Binop::ALL.iter().find(|op| op.name() == word).map(|&op| Instr::Binop(op));
    binary
        .or_else(|| Unop::ALL.iter().find(|op| op.name() == word).map(|&op| Instr::Unop(op)))
        .or_else(|| CheckedOp::ALL.iter().find(|op| op.row().0 == word).map(|&op| Instr::Checked(op)))
        .or_else(|| ArrayOp::all().find(|op| op.name() == word).map(Instr::Array))
}
