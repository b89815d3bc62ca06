//! Commands.

use super::{Parsed, Parser};
use crate::lang::imp::ast::{Cmd, Expr};
use crate::syntax::{Cursor, Kind, ParseError, excerpt};
use crate::{Limit, Node, Type};

impl Parser<'_> {
    /// Whether the text is a command rather than an expression, which its first token inside any brackets decides.
    pub(super) fn holds_command(&self) -> bool {
        let mut cursor = self.cursor;
        let mut depths = 0..=cursor.limits().get(Limit::Depth);
        while depths.next().is_some() && (cursor.eat("(") || cursor.eat("<{")) {}
        cursor.ahead().at(":=")
            || cursor.at_any(&["skip", "if", "while", "repeat", "par"])
            || (cursor.at_any(&["ifb", "test"]) && self.expression_at(cursor.ahead()))
            || self.command_constructor_at(cursor)
    }

    /// One command, or several joined by `;` or by `||`.
    pub(super) fn commands(&mut self) -> Parsed<Cmd> {
        let (chain, mut last) = (self.gauge.open(), self.command()?);
        let (mut earlier, mut joiner) = (Vec::<Node<Cmd>>::new(), "");
        while self.cursor.at_any(&[";", "||"]) {
            let token = self.cursor.advance();
            if token.text == ";" && closes_commands(self.cursor) {
                break;
            }
            let next = self.command()?;
            if !earlier.is_empty() && joiner != token.text {
                return Err(self.cursor.error(token.span, both_readings(&earlier, joiner, &last, &next)).into());
            }
            joiner = token.text;
            self.gauge.link()?;
            earlier.push(std::mem::replace(&mut last, next).into());
        }
        self.gauge.close(chain);
        let join = if joiner == ";" { Cmd::Seq } else { Cmd::Par };
        Ok(earlier.into_iter().rfold(last, |rest, first| join(first, rest.into())))
    }

    fn command(&mut self) -> Parsed<Cmd> {
        let cmd = if self.cursor.peek().kind != Kind::Symbol && self.cursor.ahead().at(":=") {
            let name = self.cursor.name()?;
            self.cursor.advance();
            Cmd::Assign(name, self.assigned_value()?)
        } else if self.cursor.at_any(&["if", "ifb", "test"]) {
            self.nested(Self::conditional)?
        } else if self.cursor.eat("while") {
            self.nested(|parser| Ok(Cmd::While(parser.test()?, parser.block("do", "end")?.into())))?
        } else if self.cursor.at("repeat") {
            self.nested(Self::repeat)?
        } else if self.cursor.eat("par") {
            self.nested(|parser| Ok(Cmd::par(parser.commands()?, parser.block("with", "end")?)))?
        } else if let Some(built) = self.command_constructor() {
            built?
        } else {
            return self.command_atom();
        };
        self.counted(cmd)
    }

    pub(super) fn command_atom(&mut self) -> Parsed<Cmd> {
        if self.at_bracket() {
            self.bracketed(Self::commands)
        } else if self.cursor.at("skip") || self.cursor.peek().text == "CSkip" {
            self.cursor.advance();
            self.counted(Cmd::Skip)
        } else if self.cursor.at_name() && !closes_commands(self.cursor) {
            Err(self.cursor.ahead().expected("`:=`").into())
        } else {
            Err(self.cursor.expected("a command").into())
        }
    }

    fn test(&mut self) -> Parsed<Expr> {
        self.typed(Type::Bool, Self::whole_expression)
    }

    fn conditional(&mut self) -> Parsed<Cmd> {
        let closer = if self.cursor.at("if") { "end" } else { "FI" };
        self.cursor.advance();
        let test = self.test()?;
        self.cursor.expect("then")?;
        let yes = self.commands()?;
        let no = if self.cursor.eat("else") { self.commands()? } else { self.counted(Cmd::Skip)? };
        if !(self.cursor.eat("end") || self.cursor.eat("fi")) {
            return Err(self.unclosed(closer));
        }
        Ok(Cmd::If(test, yes.into(), no.into()))
    }

    fn repeat(&mut self) -> Parsed<Cmd> {
        let may_be_constructor = self.cursor.advance().text == "Repeat";
        let count = self.typed(Type::Nat, Self::whole_expression)?;
        let body = if self.cursor.at("doing") {
            self.open_doings += 1;
            let body = self.block("doing", "done")?;
            self.open_doings -= 1;
            body
        } else if may_be_constructor && !self.cursor.at("do") {
            self.command_atom()?
        } else {
            self.block("do", "end")?
        };
        Ok(Cmd::Repeat(count, body.into()))
    }

    fn block(&mut self, opener: &str, closer: &str) -> Parsed<Cmd> {
        self.cursor.expect(opener)?;
        let body = self.commands()?;
        if self.cursor.eat(closer) { Ok(body) } else { Err(self.unclosed(closer)) }
    }

    fn unclosed(&self, closer: &str) -> ParseError {
        self.cursor.expected(format_args!("`;` or `{closer}`")).into()
    }
}

/// The error for `earlier` and `last`, joined by `joiner`, and then `next` after the other symbol.
fn both_readings(earlier: &[Node<Cmd>], joiner: &str, last: &Cmd, next: &Cmd) -> String {
    let operand = |cmd: &Cmd| match cmd {
        Cmd::Seq(..) => format!("({})", excerpt(cmd)),
        _ => excerpt(cmd).to_string(),
    };
    let [one, other] = if joiner == ";" { ["; ", " || "] } else { [" || ", "; "] };
    let a = match earlier {
        [first, _, _, .., previous] => [operand(first), "...".into(), operand(previous)].join(one),
        _ => earlier.iter().map(|cmd| operand(cmd)).collect::<Vec<_>>().join(one),
    };
    let [b, c] = [last, next].map(operand);
    format!("`;` and `||` need brackets when mixed: write `({a}{one}{b}){other}{c}` or `{a}{one}({b}{other}{c})`")
}

/// Whether a `;` just before `cursor` is a trailing one.
fn closes_commands(cursor: Cursor<'_>) -> bool {
    cursor.at_end()
        || cursor.at_any(&[")", "}>", ".", "end", "else", "with"])
        || (cursor.at_any(&["done", "fi"]) && !cursor.ahead().at(":="))
}
