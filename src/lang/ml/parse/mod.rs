//! The parser. It resolves each variable to its binder as it goes.

mod expression;
mod foreign;
mod keyword;
mod pattern;
mod types;

use foldhash::{HashMap, HashSet};

use super::Program;
use super::ast::{Expr, Fields, Term, Var};
use crate::base::grow;
use crate::lang::gauge::Gauge;
use crate::syntax::{Cursor, Kind, Lexicon, ParseError, Span, excerpt};
use crate::{Limits, Name};

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    symbols: &[
        ("(", "("), (")", ")"), ("{", "{"), ("}", "}"), ("[", "["), ("]", "]"),
        (",", ","), (".", "."), (":", ":"), ("|", "|"), (":=", ":="),
        ("=>", "=>"), ("⇒", "=>"), ("->", "->"), ("→", "->"), ("λ", "lambda"), ("\\", "lambda"),
        ("#", "#"), ("?", "?"), ("%", "%"), ("!", "!"), ("~", "~"),
        ("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"),
        ("=", "="), ("<>", "<>"), ("≠", "<>"),
        ("<", "<"), ("<=", "<="), ("≤", "<="), (">", ">"), (">=", ">="), ("≥", ">="),
    ],
    line_comments: false,
    any_case: false,
};

#[rustfmt::skip]
const RESERVED: [&str; 23] = [
    "lambda", "fn", "if", "then", "else", "let", "val", "type", "in", "rec", "case", "of", "fold", "unfold", "as",
    "ref", "div", "mod", "andalso", "orelse", "true", "false", "_",
];

/// Reads a program, which must be closed but may be ill typed.
///
/// ```
/// use stackwright::Limits;
/// use stackwright::lang::ml;
///
/// let program = ml::parse("(λx. x + 1) (-3)", &Limits::default())?;
/// assert_eq!(program.to_string(), "(lambda x. x + 1) ~3");
/// assert!(ml::parse("lambda x. y", &Limits::default()).is_err());
/// # Ok::<(), stackwright::syntax::ParseError>(())
/// ```
pub fn parse(text: &str, limits: &Limits) -> Result<Program, ParseError> {
    let cursor = Cursor::new(text, &LEXICON, limits)?;
    let (names, scope) = Default::default();
    let mut parser = Parser { cursor, names, scope, gauge: Gauge::new(limits), first_operand: None };
    match parser.whole() {
        Ok(expr) => Ok(Program { expr, text: text.into() }),
        Err(ParseError::Invalid(mistake)) => Err(foreign::explain(cursor, &mistake).unwrap_or(mistake).into()),
        Err(limit) => Err(limit),
    }
}

type Parsed<T> = Result<T, ParseError>;

struct Parser<'t> {
    cursor: Cursor<'t>,
    /// Each word met so far, and where in `scope` its innermost binder is.
    names: HashMap<&'t str, (Name, Option<usize>)>,
    scope: Vec<Binder<'t>>,
    gauge: Gauge<'t>,
    /// An operand that has been read, with which the next expression starts, and where it began.
    first_operand: Option<(Expr, Span)>,
}

struct Binder<'t> {
    word: &'t str,
    is_rec: bool,
    shadows: Option<usize>,
}

impl<'t> Parser<'t> {
    fn whole(&mut self) -> Parsed<Expr> {
        let expr = self.expression()?;
        let wanted = "an operator or the end of the input";
        if self.cursor.at_end() { Ok(expr) } else { Err(self.cursor.expected(wanted).into()) }
    }

    fn count_node(&mut self) -> Parsed<()> {
        self.gauge.node().map_err(|limit| self.cursor.past(limit))
    }

    /// Where the expression that is about to be read begins.
    fn start(&self) -> Span {
        self.first_operand.as_ref().map_or(self.cursor.peek().span, |&(_, start)| start)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor.enter()?;
        let tree = grow(|| read(self))?;
        self.cursor.leave();
        Ok(tree)
    }

    /// Reads up to and including `closer`, the opener having been taken.
    fn enclosed<T>(&mut self, closer: &str, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let tree = self.nested(read)?;
        self.cursor.expect(closer).map(|()| tree)
    }

    /// The expression that began at `start` and has just ended.
    fn finish(&mut self, term: Term, start: Span) -> Parsed<Expr> {
        self.count_node()?;
        Ok(Expr::new(term, start.to(self.cursor.last())))
    }

    fn entry(&mut self, word: &'t str) -> &mut (Name, Option<usize>) {
        self.names.entry(word).or_insert_with(|| (word.into(), None))
    }

    fn intern(&mut self, word: &'t str) -> Name {
        self.entry(word).0.clone()
    }

    fn at_name(&self) -> bool {
        self.cursor.peek().kind == Kind::Word && !self.cursor.at_any(&RESERVED)
    }

    /// Standard ML's `end` is not reserved, so it closes a `let` only where no variable has that name.
    fn at_closer(&self) -> bool {
        self.cursor.at("end") && self.names.get("end").is_none_or(|(_, binder)| binder.is_none())
    }

    fn name(&mut self) -> Parsed<&'t str> {
        if self.at_name() { Ok(self.cursor.advance().text) } else { Err(self.cursor.expected("a name").into()) }
    }

    /// Any word will do for a label, since nothing else can stand where one does.
    fn label(&mut self) -> Parsed<Name> {
        if self.cursor.peek().kind != Kind::Word {
            return Err(self.cursor.expected("a label").into());
        }
        let word = self.cursor.advance().text;
        Ok(self.intern(word))
    }

    /// Reads `l=a, m=b}` and its like, the opener having been taken.
    fn fields<T>(
        &mut self,
        [between, closer]: [&str; 2],
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Fields<T>> {
        self.nested(|parser| {
            let (mut fields, mut seen) = (Vec::new(), HashSet::default());
            while !parser.cursor.eat(closer) {
                if !fields.is_empty() && !parser.cursor.eat(",") {
                    return Err(parser.cursor.expected(format_args!("`,` or `{closer}`")).into());
                }
                let label = parser.label()?;
                if !seen.insert(label.clone()) {
                    return Err(parser.fault_in_last_word("the label", label.as_str(), "is used twice"));
                }
                parser.cursor.expect(between)?;
                fields.push((label, read(parser)?));
            }
            Ok(fields.into())
        })
    }

    /// Reads `l=a]`, the opener having been taken.
    fn tagged<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(Name, T)> {
        let label = self.label()?;
        self.cursor.expect("=")?;
        Ok((label, self.enclosed("]", read)?))
    }

    fn fault_in_last_word(&self, kind: &str, word: &str, fault: &str) -> ParseError {
        self.cursor.error(self.cursor.last(), format!("{kind} `{}` {fault}", excerpt(word))).into()
    }

    fn bind(&mut self, word: &'t str, is_rec: bool) {
        let place = self.scope.len();
        let shadows = self.entry(word).1.replace(place);
        self.scope.push(Binder { word, is_rec, shadows });
    }

    /// Ends the scope of the last `count` names bound.
    fn unbind(&mut self, count: usize) {
        for Binder { word, shadows, .. } in self.scope.split_off(self.scope.len() - count).into_iter().rev() {
            self.entry(word).1 = shadows;
        }
    }

    fn variable(&mut self) -> Parsed<Term> {
        let word = self.name()?;
        let (name, binder) = self.entry(word).clone();
        let place = binder.ok_or_else(|| self.fault_in_last_word("the variable", word, "is not bound"))?;
        Ok(Term::Var(Var { name, index: self.scope.len() - 1 - place, bound_by_rec: self.scope[place].is_rec }))
    }
}
