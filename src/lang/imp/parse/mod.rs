//! The parser, for the printed notation and the books' spellings. It checks types as it goes.
//!
//! Only the printed notation's words are reserved. Every other keyword is one only where a name would make no sense,
//! which a token or two of look-ahead decides.

mod command;
mod constructor;
mod expression;

use super::ast::{Cmd, Expr, Op, Program};
use crate::base::grow;
use crate::lang::gauge::Gauge;
use crate::syntax::{Cursor, Kind, Lexicon, ParseError, Span};
use crate::{Limits, Type};

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    symbols: &[
        (":=", ":="), ("::=", ":="), ("<-", ":="), (";", ";"), (";;", ";"), (".", "."),
        ("(", "("), (")", ")"), ("<{", "<{"), ("}>", "}>"),
        ("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"), ("/", "/"), ("%", "%"),
        ("=", "="), ("==", "="), ("<>", "<>"), ("!=", "<>"), ("≠", "<>"),
        ("<", "<"), ("<=", "<="), ("≤", "<="), (">", ">"), (">=", ">="), ("≥", ">="),
        ("~", "~"), ("!", "~"), ("¬", "~"), ("&&", "&&"), ("∧", "&&"), ("||", "||"), ("∨", "∨"),
    ],
    line_comments: true,
    any_case: true,
};

/// Reads a command or a single expression, and checks its types.
///
/// ```
/// use stackwright::Limits;
/// use stackwright::lang::imp;
/// use stackwright::syntax::ParseError;
///
/// let limits = Limits::default();
/// assert_eq!(imp::parse("X ::= APlus (AId X) (ANum 1)", &limits)?.to_string(), "X := X + 1");
///
/// let Err(ParseError::Invalid(mistake)) = imp::parse("1 + true", &limits) else { panic!() };
/// assert_eq!((mistake.column(), mistake.span()), (5, 4..8));
/// # Ok::<(), ParseError>(())
/// ```
pub fn parse(text: &str, limits: &Limits) -> Result<Program, ParseError> {
    let mut parser = Parser::new(text, limits)?;
    if parser.holds_command() {
        parser.only_commands().map(Program::Cmd)
    } else {
        parser.only_expression().map(Program::Expr)
    }
}

/// Reads a command, and checks its types.
pub fn parse_cmd(text: &str, limits: &Limits) -> Result<Cmd, ParseError> {
    Parser::new(text, limits)?.only_commands()
}

/// Reads an expression, and checks its types.
pub fn parse_expr(text: &str, limits: &Limits) -> Result<Expr, ParseError> {
    Parser::new(text, limits)?.only_expression()
}

type Parsed<T> = Result<T, ParseError>;

struct Parser<'t> {
    cursor: Cursor<'t>,
    gauge: Gauge<'t>,
    /// How many `doing` blocks are open, in which a bare `done` is the closer.
    open_doings: usize,
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, limits: &'t Limits) -> Parsed<Self> {
        Ok(Parser { cursor: Cursor::new(text, &LEXICON, limits)?, gauge: Gauge::new(limits), open_doings: 0 })
    }

    fn only_commands(&mut self) -> Parsed<Cmd> {
        let cmd = self.commands()?;
        self.end("`;` or the end of the input").map(|()| cmd)
    }

    fn only_expression(&mut self) -> Parsed<Expr> {
        let expr = self.whole_expression()?;
        // A trailing `;` is as harmless here as after a command.
        if self.cursor.at(";") && self.cursor.ahead().at_end() {
            self.cursor.advance();
        } else if self.cursor.at(";") && matches!(expr, Expr::Binary(Op::Equal, ..)) {
            let error = self.cursor.expected("an operator or the end of the input");
            return Err(error.with_help("`=` compares; to assign, write `:=`").into());
        }
        self.end("an operator or the end of the input").map(|()| expr)
    }

    fn end(&mut self, wanted: &str) -> Parsed<()> {
        let wanted = if self.cursor.eat(".") { "the end of the input" } else { wanted };
        if self.cursor.at_end() { Ok(()) } else { Err(self.cursor.expected(wanted).into()) }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor.enter()?;
        let tree = grow(|| read(self))?;
        self.cursor.leave();
        Ok(tree)
    }

    fn at_bracket(&self) -> bool {
        self.cursor.at_any(&["(", "<{"])
    }

    /// Reads `( … )`, `( … )%imp` or `<{ … }>`.
    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let closer = if self.cursor.advance().text == "(" { ")" } else { "}>" };
        let tree = self.nested(read)?;
        self.cursor.expect(closer)?;
        // With a space anywhere in it, `) % imp` is a remainder.
        let (percent, scope) = (self.cursor, self.cursor.ahead());
        if percent.at("%") && scope.at("imp") && scope.peek().span.start == percent.last().end + 1 {
            self.cursor = scope.ahead();
        }
        Ok(tree)
    }

    /// Reads an expression with `read`, which must have type `expected`.
    fn typed(&mut self, expected: Type, read: impl FnOnce(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let start = self.cursor.peek().span;
        let expr = read(self)?;
        self.require(&expr, start, expected).map(|()| expr)
    }

    /// Checks the type of the expression just read, which began at `start`.
    fn require(&self, expr: &Expr, start: Span, expected: Type) -> Parsed<()> {
        expr.require(expected)
            .map_err(|error| self.cursor.error(start.to(self.cursor.last()), error.to_string()).into())
    }

    /// Counts the root of `tree`, whose other nodes have been counted.
    fn counted<T>(&mut self, tree: T) -> Parsed<T> {
        Ok(self.gauge.node().map(|()| tree)?)
    }

    /// Whether `cursor` is at an atom, as opposed to a word that continues or closes what came before.
    fn atom_at(&self, cursor: Cursor<'_>) -> bool {
        let continues = cursor.at_any(&["and", "or", "doing", "fi"]) || (self.open_doings > 0 && cursor.at("done"));
        let number = cursor.peek().kind == Kind::Number;
        !continues && (number || cursor.at_name() || cursor.at_any(&["(", "<{", "true", "false", "skip"]))
    }

    fn expression_at(&self, cursor: Cursor<'_>) -> bool {
        cursor.at("~") || self.atom_at(cursor)
    }
}
