//! The parser, for the book's constructors and for `1 + 2`, `true` and `if t then t else t`.

use super::{Rules, Term};
use crate::Limits;
use crate::base::grow;
use crate::lang::gauge::Gauge;
use crate::syntax::{Cursor, Kind, Lexicon, ParseError};

const LEXICON: Lexicon =
    Lexicon { symbols: &[("(", "("), (")", ")"), ("+", "+"), (".", ".")], line_comments: true, any_case: false };

/// Reads a term, which may use only the constructors that `rules` has.
pub fn parse(text: &str, rules: Rules, limits: &Limits) -> Result<Term, ParseError> {
    let mut parser = Parser { cursor: Cursor::new(text, &LEXICON, limits)?, gauge: Gauge::new(limits), rules };
    let term = parser.sum()?;
    parser.cursor.eat(".");
    if parser.cursor.at_end() { Ok(term) } else { Err(parser.cursor.expected("the end of the input").into()) }
}

struct Parser<'t> {
    cursor: Cursor<'t>,
    gauge: Gauge<'t>,
    rules: Rules,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Term, ParseError> {
        let (chain, mut sum) = (self.gauge.open(), self.application()?);
        while self.cursor.at("+") {
            self.allow(self.rules.has_sums())?;
            self.cursor.advance();
            sum = Term::plus(sum, self.application()?);
            self.gauge.link()?;
        }
        self.gauge.close(chain);
        Ok(sum)
    }

    fn application(&mut self) -> Result<Term, ParseError> {
        if self.take(&["C"], self.rules.has_sums())? {
            self.number()
        } else if self.take(&["P"], self.rules.has_sums())? {
            Ok(Term::plus(self.atom()?, self.atom()?))
        } else if self.take(&["tif"], self.rules.has_conditionals())? {
            Ok(Term::If(self.atom()?.into(), self.atom()?.into(), self.atom()?.into()))
        } else if self.take(&["if"], self.rules.has_conditionals())? {
            let test = self.nested(Self::sum)?;
            self.cursor.expect("then")?;
            let yes = self.nested(Self::sum)?;
            self.cursor.expect("else")?;
            Ok(Term::If(test.into(), yes.into(), self.nested(Self::sum)?.into()))
        } else {
            self.atom()
        }
    }

    fn atom(&mut self) -> Result<Term, ParseError> {
        if self.cursor.peek().kind == Kind::Number {
            self.allow(self.rules.has_sums())?;
            self.gauge.node()?;
            self.number()
        } else if self.take(&["ttrue", "true"], self.rules.has_conditionals())? {
            Ok(Term::True)
        } else if self.take(&["tfalse", "false"], self.rules.has_conditionals())? {
            Ok(Term::False)
        } else if self.cursor.eat("(") {
            self.bracketed(Self::sum)
        } else if self.cursor.at_any(&["C", "P", "tif", "if"]) {
            Err(self.cursor.expected("an argument").with_help("put brackets round it, as in `P (C 1) (C 2)`").into())
        } else {
            Err(self.cursor.expected("a term").into())
        }
    }

    fn number(&mut self) -> Result<Term, ParseError> {
        if self.cursor.eat("(") { self.bracketed(Self::number) } else { self.cursor.number().map(Term::Const) }
    }

    fn bracketed(&mut self, read: fn(&mut Self) -> Result<Term, ParseError>) -> Result<Term, ParseError> {
        let term = self.nested(read)?;
        self.cursor.expect(")").map(|()| term)
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Term, ParseError>) -> Result<Term, ParseError> {
        self.cursor.enter()?;
        let term = grow(|| read(self))?;
        self.cursor.leave();
        Ok(term)
    }

    /// Takes the constructor with these `spellings` if it is next, which is an error unless the rules have it.
    fn take(&mut self, spellings: &[&str], allowed: bool) -> Result<bool, ParseError> {
        let found = self.cursor.at_any(spellings);
        if found {
            self.allow(allowed)?;
            self.gauge.node()?;
            self.cursor.advance();
        }
        Ok(found)
    }

    fn allow(&self, allowed: bool) -> Result<(), ParseError> {
        if allowed {
            return Ok(());
        }
        let terms = if self.rules.has_sums() { "`C` and `P`" } else { "`ttrue`, `tfalse` and `tif`" };
        let error = self.cursor.expected(format_args!("a term of the `{}` rules, which have only {terms}", self.rules));
        Err(error.with_help("the `combined` rules have both sums and conditionals").into())
    }
}
