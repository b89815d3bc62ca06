//! The parser, for the book's constructors and for `1 + 2`, `true` and `if t then t else t`. It finds types as it goes.

use super::{Rules, Term};
use crate::base::grow;
use crate::lang::gauge::Gauge;
use crate::lang::spelling::parse_or_respell;
use crate::syntax::{Cursor, Diagnostic, Kind, Lexicon, ParseError, Span, excerpt};
use crate::{Limits, Nat, Type};

const LEXICON: Lexicon = Lexicon {
    symbols: &[("(", "("), (")", ")"), ("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"), (".", ".")],
    line_comments: true,
    any_case: false,
};

/// The words that a misspelling is taken for.
const KEYWORDS: [&str; 8] = ["ttrue", "tfalse", "tif", "true", "false", "if", "then", "else"];

/// Reads a term, which may use only the constructors that `rules` has. It may be ill typed, and so get stuck.
pub fn parse(text: &str, rules: Rules, limits: &Limits) -> Result<Term, ParseError> {
    Ok(read(text, rules, limits)?.0)
}

/// The type of the term in `text`, `nat` or `bool`. A term that has one is never stuck under [`Rules::Combined`].
pub fn check(text: &str, rules: Rules, limits: &Limits) -> Result<Type, ParseError> {
    let (_, ty) = read(text, rules, limits)?;
    Ok(ty?)
}

/// The term, and its type or its first type error.
fn read(text: &str, rules: Rules, limits: &Limits) -> Result<(Term, Result<Type, Diagnostic>), ParseError> {
    parse_or_respell(text, &LEXICON, &KEYWORDS, limits, |text| {
        let mut parser = Parser::new(text, rules, limits)?;
        let (term, ty) = parser.whole()?;
        Ok((term, parser.misfit.map_or(Ok(ty), Err)))
    })
}

/// A term, and the type that it has if it has one.
type Parsed = Result<(Term, Type), ParseError>;

struct Parser<'t> {
    cursor: Cursor<'t>,
    gauge: Gauge<'t>,
    rules: Rules,
    /// The first type error.
    misfit: Option<Diagnostic>,
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, rules: Rules, limits: &'t Limits) -> Result<Self, ParseError> {
        Ok(Parser { cursor: Cursor::new(text, &LEXICON, limits)?, gauge: Gauge::new(limits), rules, misfit: None })
    }

    fn whole(&mut self) -> Parsed {
        let term = self.sum()?;
        self.cursor.eat(".");
        if self.cursor.at_end() { Ok(term) } else { Err(self.cursor.expected("the end of the input").into()) }
    }

    fn sum(&mut self) -> Parsed {
        let (start, chain) = (self.cursor.peek().span, self.gauge.open());
        let mut sum = self.application()?;
        while self.cursor.at("+") {
            self.allow(self.rules.has_sums())?;
            let left = self.fit(sum, start, Type::Nat);
            self.cursor.advance();
            sum = (Term::plus(left, self.typed(Type::Nat, Self::application)?), Type::Nat);
            self.gauge.link().map_err(|limit| self.cursor.past(limit))?;
        }
        self.gauge.close(chain);
        Ok(sum)
    }

    fn application(&mut self) -> Parsed {
        if self.take(&["C"], self.rules.has_sums())? {
            Ok((Term::Const(self.number()?), Type::Nat))
        } else if self.take(&["P"], self.rules.has_sums())? {
            Ok((Term::plus(self.typed(Type::Nat, Self::atom)?, self.typed(Type::Nat, Self::atom)?), Type::Nat))
        } else if self.take(&["tif", "test"], self.rules.has_conditionals())? {
            let (test, (yes, ty)) = (self.typed(Type::Bool, Self::atom)?, self.atom()?);
            Ok((Term::If(test.into(), yes.into(), self.typed(ty, Self::atom)?.into()), ty))
        } else if self.take(&["if"], self.rules.has_conditionals())? {
            let part = |parser: &mut Self| parser.nested(Self::sum);
            let test = self.typed(Type::Bool, part)?;
            self.cursor.expect("then")?;
            let (yes, ty) = part(self)?;
            self.cursor.expect("else")?;
            Ok((Term::If(test.into(), yes.into(), self.typed(ty, part)?.into()), ty))
        } else {
            self.atom()
        }
    }

    fn atom(&mut self) -> Parsed {
        if self.cursor.peek().kind == Kind::Number {
            self.allow(self.rules.has_sums())?;
            self.gauge.node().map_err(|limit| self.cursor.past(limit))?;
            Ok((Term::Const(self.cursor.number()?), Type::Nat))
        } else if self.take(&["ttrue", "tru", "true"], self.rules.has_conditionals())? {
            Ok((Term::True, Type::Bool))
        } else if self.take(&["tfalse", "fls", "false"], self.rules.has_conditionals())? {
            Ok((Term::False, Type::Bool))
        } else if self.cursor.eat("(") {
            self.bracketed(Self::sum)
        } else if self.cursor.at_any(&["C", "P", "tif", "test", "if"]) {
            Err(self.cursor.expected("an argument").with_help("put brackets round it, as in `P (C 1) (C 2)`").into())
        } else {
            Err(self.cursor.expected("a term").into())
        }
    }

    /// The argument of `C`. Arithmetic there is Coq's own, so it takes no step.
    fn number(&mut self) -> Result<Nat, ParseError> {
        if self.cursor.eat("(") { self.bracketed(Self::arithmetic) } else { self.cursor.number() }
    }

    fn arithmetic(&mut self) -> Result<Nat, ParseError> {
        let mut total = self.product()?;
        loop {
            if self.cursor.eat("+") {
                total = self.cursor.limits().plus(total, &self.product()?)?;
            } else if self.cursor.eat("-") {
                total = total - self.product()?;
            } else {
                return Ok(total);
            }
        }
    }

    fn product(&mut self) -> Result<Nat, ParseError> {
        let (limits, mut product) = (self.cursor.limits(), Nat::ONE);
        loop {
            let successor = Nat::from(u64::from(self.cursor.eat("S")));
            product = limits.times(product, &limits.plus(self.number()?, &successor)?)?;
            if !self.cursor.eat("*") {
                return Ok(product);
            }
        }
    }

    fn bracketed<T>(&mut self, read: fn(&mut Self) -> Result<T, ParseError>) -> Result<T, ParseError> {
        let term = self.nested(read)?;
        self.cursor.expect(")").map(|()| term)
    }

    fn nested<T>(&mut self, read: fn(&mut Self) -> Result<T, ParseError>) -> Result<T, ParseError> {
        self.cursor.enter()?;
        let term = grow(|| read(self))?;
        self.cursor.leave();
        Ok(term)
    }

    fn typed(&mut self, expected: Type, read: fn(&mut Self) -> Parsed) -> Result<Term, ParseError> {
        let start = self.cursor.peek().span;
        read(self).map(|term| self.fit(term, start, expected))
    }

    /// Notes whether the term just read, which began at `start`, has the type that its place needs.
    fn fit(&mut self, (term, found): (Term, Type), start: Span, expected: Type) -> Term {
        if found != expected && self.misfit.is_none() {
            let message = format!("expected a {expected}, found `{}`, which is a {found}", excerpt(&term));
            self.misfit = Some(self.cursor.error(start.to(self.cursor.last()), message));
        }
        term
    }

    /// Takes the constructor with these `spellings` if it is next, which is an error unless the rules have it.
    fn take(&mut self, spellings: &[&str], allowed: bool) -> Result<bool, ParseError> {
        let found = self.cursor.at_any(spellings);
        if found {
            self.allow(allowed)?;
            self.gauge.node().map_err(|limit| self.cursor.past(limit))?;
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
