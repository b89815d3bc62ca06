//! The parser, for the printed notation and the books' spellings. It checks types as it goes.
//!
//! Only the printed notation's words are reserved. Every other keyword is one only where a name would make no sense,
//! which a token or two of look-ahead decides.

mod command;
mod constructor;
mod coq;
mod expression;
mod origin;

pub(crate) use origin::Order;

pub(crate) use coq::{Defined, Definitions};

use super::ast::{Cmd, Expr, Op, Program};
use crate::base::grow;
use crate::lang::gauge::Gauge;
use crate::lang::spelling::parse_or_respell;
use crate::syntax::{Cursor, Kind, Lexicon, ParseError, Span};
use crate::{Limits, Type};

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    symbols: &[
        (":=", ":="), ("::=", ":="), ("<-", ":="), (";", ";"), (";;", ";"), (".", "."),
        ("(", "("), (")", ")"), ("<{", "<{"), ("}>", "}>"),
        (":", ":"), ("{{", "{{"), ("}}", "}}"), ("->>", "->>"), ("⇾", "->>"), ("↠", "->>"),
        ("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"), ("/", "/"), ("%", "%"),
        ("=", "="), ("==", "="), ("<>", "<>"), ("!=", "<>"), ("≠", "<>"),
        ("<", "<"), ("<=", "<="), ("≤", "<="), (">", ">"), (">=", ">="), ("≥", ">="),
        ("~", "~"), ("!", "~"), ("¬", "~"), ("&&", "&&"), ("∧", "&&"), ("||", "||"), ("∨", "∨"),
    ],
    line_comments: true,
    any_case: true,
};

/// The words that a misspelling is taken for, likeliest first.
const KEYWORDS: [&str; 17] = [
    "while", "do", "end", "if", "then", "else", "skip", "repeat", "par", "with", "true", "false", "done", "doing",
    "loop", "when", "fi",
];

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
    whole(text, None, limits, |parser| parser.program())
}

/// Reads a command, and checks its types.
pub fn parse_cmd(text: &str, limits: &Limits) -> Result<Cmd, ParseError> {
    whole(text, None, limits, |parser| parser.only_commands())
}

/// Reads an expression, and checks its types.
pub fn parse_expr(text: &str, limits: &Limits) -> Result<Expr, ParseError> {
    whole(text, None, limits, |parser| parser.only_expression())
}

/// Reads the body of a definition in a Coq file, which may use earlier `definitions`.
pub(crate) fn parse_body(text: &str, definitions: Definitions<'_>, limits: &Limits) -> Parsed<Program> {
    whole(text, Some(definitions), limits, |parser| parser.program())
}

/// Whether the body of a definition starts as only a program does.
pub(crate) fn starts_program(text: &str, definitions: Definitions<'_>, limits: &Limits) -> bool {
    let Ok(mut parser) = Parser::new(text, Some(definitions), limits) else { return false };
    while parser.cursor.eat("(") {}
    let first = parser.cursor.peek().text;
    // Coq has its own `if`, and its own `True`, which the books wrap as a placeholder.
    match first {
        "if" | "{{" => false,
        "<{" => parser.cursor.ahead().peek().text != "True",
        _ => parser.holds_command() || parser.at_expression_constructor(),
    }
}

fn whole<T>(
    text: &str,
    definitions: Option<Definitions<'_>>,
    limits: &Limits,
    read: fn(&mut Parser<'_>) -> Parsed<T>,
) -> Parsed<T> {
    parse_or_respell(text, &LEXICON, &KEYWORDS, limits, |text| {
        let mut parser = Parser::new(text, definitions, limits)?;
        parser.definition_head()?;
        read(&mut parser)
    })
}

type Parsed<T> = Result<T, ParseError>;

struct Parser<'t> {
    cursor: Cursor<'t>,
    gauge: Gauge<'t>,
    /// How many of FRAP's blocks are open, in which a bare `done` is the closer.
    awaited_dones: usize,
    /// Whether the text is part of a Coq sentence.
    in_definition: bool,
    definitions: Option<Definitions<'t>>,
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, definitions: Option<Definitions<'t>>, limits: &'t Limits) -> Parsed<Self> {
        let (cursor, gauge) = (Cursor::new(text, &LEXICON, limits)?, Gauge::new(limits));
        Ok(Parser { cursor, gauge, awaited_dones: 0, in_definition: definitions.is_some(), definitions })
    }

    fn program(&mut self) -> Parsed<Program> {
        if self.holds_command() {
            self.only_commands().map(Program::Cmd)
        } else {
            self.only_expression().map(Program::Expr)
        }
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
        let is_scope = (scope.at("imp") && scope.peek().span.start == percent.last().end + 1)
            || (self.in_definition && scope.at_any(&["imp", "com", "dcom", "arith"]));
        if percent.at("%") && is_scope {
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
        self.gauge.node().map(|()| tree).map_err(|limit| self.cursor.past(limit))
    }

    /// Whether `cursor` is at an atom, as opposed to a word that continues or closes what came before.
    fn atom_at(&self, cursor: Cursor<'_>) -> bool {
        let continues = cursor.at_any(&["and", "or", "doing", "fi"]) || (self.awaited_dones > 0 && cursor.at("done"));
        let number = cursor.peek().kind == Kind::Number;
        !continues && (number || cursor.at_name() || cursor.at_any(&["(", "<{", "true", "false", "skip"]))
    }

    fn expression_at(&self, cursor: Cursor<'_>) -> bool {
        cursor.at("~") || self.atom_at(cursor)
    }
}
