//! Commands.

use super::coq::{past_assertions, unsupported};
use super::{Defined, Parsed, Parser};
use crate::lang::imp::ast::{Cmd, Expr, Op, Program};
use crate::syntax::{Cursor, Kind, ParseError, excerpt};
use crate::{Limit, Node, Type};

impl Parser<'_> {
    /// Whether the text is a command rather than an expression, which its first token inside any brackets decides.
    pub(super) fn holds_command(&self) -> bool {
        let mut cursor = past_assertions(self.cursor);
        let mut depths = 0..=cursor.limits().get(Limit::Depth);
        while depths.next().is_some() && (cursor.eat("(") || cursor.eat("<{")) {
            cursor = past_assertions(cursor);
        }
        cursor.ahead().at(":=")
            || cursor.at_any(&["skip", "if", "while", "repeat", "par", "{{"])
            || (cursor.at_any(&["ifb", "test", "when"]) && self.expression_at(cursor.ahead()))
            || (unsupported(cursor).is_some() && (self.in_definition || self.expression_at(cursor.ahead())))
            || matches!(self.defined_at(cursor), Some((Defined::Program(Program::Cmd(_)), _)))
            || self.command_constructor_at(cursor)
    }

    /// One command, or several joined by `;` or by `||`.
    pub(super) fn commands(&mut self) -> Parsed<Cmd> {
        let (chain, mut last) = (self.gauge.open(), self.command()?);
        let (mut earlier, mut joiner) = (Vec::<Node<Cmd>>::new(), "");
        while self.cursor.at_any(&[";", "||"]) {
            let token = self.cursor.advance();
            self.assertions()?;
            if token.text == ";" && closes_commands(self.cursor) {
                break;
            }
            let next = self.command()?;
            if !earlier.is_empty() && joiner != token.text {
                return Err(self.cursor.error(token.span, both_readings(&earlier, joiner, &last, &next)).into());
            }
            joiner = token.text;
            self.gauge.link().map_err(|limit| self.cursor.past(limit))?;
            earlier.push(std::mem::replace(&mut last, next).into());
        }
        self.gauge.close(chain);
        let join = if joiner == ";" { Cmd::Seq } else { Cmd::Par };
        Ok(earlier.into_iter().rfold(last, |rest, first| join(first, rest.into())))
    }

    fn command(&mut self) -> Parsed<Cmd> {
        self.assertions()?;
        let cmd = self.bare_command()?;
        self.assertions().map(|()| cmd)
    }

    fn bare_command(&mut self) -> Parsed<Cmd> {
        let cmd = if self.cursor.peek().kind != Kind::Symbol && self.cursor.ahead().at(":=") {
            let name = self.target()?;
            self.cursor.advance();
            Cmd::Assign(name, self.assigned_value()?)
        } else if let Some(defined) = self.defined_command() {
            defined
        } else if self.cursor.at_any(&["if", "ifb", "test"]) {
            self.nested(Self::conditional)?
        } else if self.cursor.at("when") && self.expression_at(self.cursor.ahead()) {
            self.nested(Self::when)?
        } else if self.cursor.at("while") {
            self.nested(Self::while_loop)?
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
        } else if let Some(defined) = self.defined_command() {
            self.counted(defined)
        } else if self.cursor.at_name() && !closes_commands(self.cursor) {
            if let Some(why) = self.refusal() {
                return Err(self.cursor.error(self.cursor.peek().span, why).into());
            }
            Err(self.cursor.ahead().expected("`:=`").into())
        } else {
            Err(self.cursor.expected("a command").into())
        }
    }

    /// Takes a keyword and reads its test, and says whether the command goes on as FRAP's, which `is_frap` decides from
    /// the keyword and what follows the test. FRAP's test is a number, which is true unless it is 0.
    fn test(&mut self, is_frap: fn(&Self, &str) -> bool) -> Parsed<(Expr, bool)> {
        let (keyword, start) = (self.cursor.advance().text, self.cursor.peek().span);
        let test = self.whole_expression()?;
        if !is_frap(self, keyword) {
            return self.require(&test, start, Type::Bool).map(|()| (test, false));
        }
        self.require(&test, start, Type::Nat)?;
        let zero = self.counted(Expr::num(0))?;
        self.counted((Expr::binary(Op::NotEqual, test, zero), true))
    }

    /// Whether a constructor's next argument is a command.
    fn at_command_atom(&self) -> bool {
        self.at_bracket() || self.cursor.at("skip")
    }

    fn while_loop(&mut self) -> Parsed<Cmd> {
        let (test, is_frap) = self.test(|p, word| p.cursor.at("loop") || (word == "While" && p.at_command_atom()))?;
        let body = match is_frap {
            false => self.block("do", "end")?,
            true if self.cursor.eat("loop") => self.until_done(Self::commands)?,
            true => self.command_atom()?,
        };
        Ok(Cmd::While(test, body.into()))
    }

    fn when(&mut self) -> Parsed<Cmd> {
        let (test, _) = self.test(|_, _| true)?;
        // An early edition has `loop` here.
        if !self.cursor.eat("loop") {
            self.cursor.expect("then")?;
        }
        self.until_done(|parser| parser.arms(test))
    }

    fn conditional(&mut self) -> Parsed<Cmd> {
        let closer = if self.cursor.at("if") { "end" } else { "FI" };
        let (test, is_frap) = self.test(|parser, word| word == "If" && parser.at_command_atom())?;
        if is_frap {
            return Ok(Cmd::If(test, self.command_atom()?.into(), self.command_atom()?.into()));
        }
        self.cursor.expect("then")?;
        let cmd = self.arms(test)?;
        if self.cursor.eat("end") || self.cursor.eat("fi") { Ok(cmd) } else { Err(self.unclosed(closer)) }
    }

    fn arms(&mut self, test: Expr) -> Parsed<Cmd> {
        let yes = self.commands()?;
        let no = if self.cursor.eat("else") { self.commands()? } else { self.counted(Cmd::Skip)? };
        Ok(Cmd::If(test, yes.into(), no.into()))
    }

    fn repeat(&mut self) -> Parsed<Cmd> {
        let may_be_constructor = self.cursor.advance().text == "Repeat";
        let count = self.typed(Type::Nat, Self::whole_expression)?;
        let body = if self.cursor.eat("doing") {
            self.until_done(Self::commands)?
        } else if may_be_constructor && !self.cursor.at("do") {
            self.command_atom()?
        } else {
            self.block("do", "end")?
        };
        Ok(Cmd::Repeat(count, body.into()))
    }

    fn until_done(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Cmd>) -> Parsed<Cmd> {
        self.awaited_dones += 1;
        let cmd = read(self)?;
        self.awaited_dones -= 1;
        if self.cursor.eat("done") { Ok(cmd) } else { Err(self.unclosed("done")) }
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

/// Whether a command may end just before `cursor`.
pub(super) fn ends_command(cursor: Cursor<'_>) -> bool {
    cursor.at_any(&[";", "||", "{{"]) || closes_commands(cursor)
}

/// Whether a `;` just before `cursor` is a trailing one.
fn closes_commands(cursor: Cursor<'_>) -> bool {
    cursor.at_end()
        || cursor.at_any(&[")", "}>", ".", "end", "else", "with"])
        || (cursor.at_any(&["done", "fi"]) && !cursor.ahead().at(":="))
}
