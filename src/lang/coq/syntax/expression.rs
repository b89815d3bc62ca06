//! Terms, types and propositions, which in Coq have one grammar.
//!
//! A use of a notation is an application, whose head is its symbols with a `_` for each operand, such as `_ --> _`.
//! Every notation for a relation is read at the level of `=`. Whatever Coq accepts then has the tree that Coq gives it.

use std::borrow::Cow;
use std::fmt::Display;

use super::{Kind, Token};
use crate::base::grow;
use crate::lang::coq::fault::{Checked, Fault};
use crate::syntax::{Cursor, Lexicon, Span, excerpt};
use crate::{Limit, Limits, Nat, Node, Tree};

/// A head, applied to any number of arguments.
pub struct Expr<'t> {
    pub head: Head<'t>,
    pub arguments: Vec<Node<Expr<'t>>>,
    pub span: Span,
}

#[derive(Clone)]
pub enum Head<'t> {
    Name(Cow<'t, str>),
    Number(Nat),
    /// Its one argument is its body.
    Forall(Vec<Binder<'t>>),
}

#[derive(Clone)]
pub struct Binder<'t> {
    pub name: Cow<'t, str>,
    pub span: Span,
    pub ty: Option<Node<Expr<'t>>>,
}

impl Tree for Expr<'_> {
    fn size(&self) -> u64 {
        self.arguments.iter().map(Node::size).fold(1, u64::saturating_add)
    }
}

impl Expr<'_> {
    /// The arguments, if the head is `name`.
    pub fn of(&self, name: &str) -> Option<&[Node<Self>]> {
        matches!(&self.head, Head::Name(head) if head == name).then_some(&self.arguments)
    }

    /// The name, if that is all there is.
    pub fn name(&self) -> Option<&str> {
        if let (Head::Name(name), []) = (&self.head, &*self.arguments) { Some(name) } else { None }
    }
}

/// How an infix operator binds. A lower level is tighter.
#[derive(Clone, Copy)]
pub struct Fixity {
    pub level: u32,
    pub to_the_right: bool,
}

const RELATION: u32 = 70;
const NEGATION: u32 = 75;
const LOOSEST: u32 = 200;

impl Fixity {
    /// The head and the fixity of one of Coq's own operators.
    pub fn of_coq(symbol: &str) -> Option<(&'static str, Fixity)> {
        let (head, level) = match symbol {
            "*" => ("_ * _", 40),
            "+" => ("_ + _", 50),
            "-" => ("_ - _", 50),
            "=" => ("_ = _", RELATION),
            "<>" => ("_ <> _", RELATION),
            "<" => ("_ < _", RELATION),
            "<=" => ("_ <= _", RELATION),
            ">" => ("_ > _", RELATION),
            ">=" => ("_ >= _", RELATION),
            "/\\" => ("_ /\\ _", 80),
            "\\/" => ("_ \\/ _", 85),
            "<->" => ("_ <-> _", 95),
            "->" => ("_ -> _", 99),
            _ => return None,
        };
        Some((head, Fixity { level, to_the_right: level > RELATION }))
    }
}

type Parsed<'t> = Checked<Node<Expr<'t>>>;

pub struct Parser<'p, 't> {
    tokens: &'p [Token<'t>],
    /// The fixity of a notation for a constructor.
    fixity: &'p dyn Fn(&str) -> Option<Fixity>,
    limits: &'p Limits,
    last: Span,
    depth: u64,
}

impl<'p, 't> Parser<'p, 't> {
    /// A parser of `tokens`, which come after `last`.
    pub fn new(
        tokens: &'p [Token<'t>],
        last: Span,
        fixity: &'p dyn Fn(&str) -> Option<Fixity>,
        limits: &'p Limits,
    ) -> Self {
        Parser { tokens, fixity, limits, last, depth: 0 }
    }

    pub fn at(&self, spelling: &str) -> bool {
        self.tokens.first().is_some_and(|token| token.is(spelling))
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        self.at(spelling) && self.take(|_| true).is_some()
    }

    pub fn expect(&mut self, spelling: &str) -> Checked<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(format_args!("`{spelling}`"))) }
    }

    pub fn at_end(&self) -> bool {
        self.tokens.is_empty()
    }

    pub fn end(&self) -> Checked<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end")) }
    }

    pub fn name(&mut self) -> Checked<&'p Token<'t>> {
        self.take(is_name).ok_or_else(|| self.expected("a name"))
    }

    fn take(&mut self, wanted: impl Fn(&Token<'t>) -> bool) -> Option<&'p Token<'t>> {
        let (token, rest) = self.tokens.split_first().filter(|(token, _)| wanted(token))?;
        (self.tokens, self.last) = (rest, token.span);
        Some(token)
    }

    fn expected(&self, wanted: impl Display) -> Fault {
        match self.tokens.first() {
            Some(next) => Fault::at(next.span, format!("expected {wanted}, found `{}`", excerpt(&next.text))),
            None => Fault::at(Span { start: self.last.end, ..self.last }, format!("expected {wanted}, found the end")),
        }
    }

    /// Any number of `x`, `(x y : type)` and `{x y : type}`.
    pub fn binders(&mut self) -> Checked<Vec<Binder<'t>>> {
        let mut binders = Vec::new();
        loop {
            binders.extend(self.names());
            let Some(opener) = self.take(|token| token.is("(") || token.is("{")) else { return Ok(binders) };
            let group = self.names();
            binders.extend(self.typed(group)?);
            self.expect(if opener.is("(") { ")" } else { "}" })?;
        }
    }

    fn names(&mut self) -> Vec<Binder<'t>> {
        let binder = |token: &Token<'t>| Binder { name: token.text.clone(), span: token.span, ty: None };
        std::iter::from_fn(|| self.take(is_name)).map(binder).collect()
    }

    fn typed(&mut self, mut binders: Vec<Binder<'t>>) -> Checked<Vec<Binder<'t>>> {
        if self.eat(":") {
            let ty = self.expression()?;
            binders.iter_mut().for_each(|binder| _ = binder.ty.get_or_insert_with(|| ty.clone()));
        }
        Ok(binders)
    }

    pub fn expression(&mut self) -> Parsed<'t> {
        self.nested(LOOSEST)
    }

    fn nested(&mut self, loosest: u32) -> Parsed<'t> {
        // The outermost expression is not nested in anything.
        self.within(Limit::Depth, self.depth)?;
        self.depth += 1;
        let expr = grow(|| self.operators(loosest));
        self.depth -= 1;
        expr
    }

    fn operators(&mut self, loosest: u32) -> Parsed<'t> {
        let mut left = self.operand()?;
        while let Some(symbol) = self.tokens.first().filter(|token| token.kind == Kind::Symbol) {
            left = match self.infix(symbol) {
                Some((head, Fixity { level, to_the_right })) if level <= loosest => {
                    self.take(|_| true);
                    let right = if to_the_right { self.nested(level)? } else { self.operators(level.max(1) - 1)? };
                    self.node(left.span, Head::Name(head), vec![left, right])?
                }
                None if RELATION <= loosest && self.is_of_notation(symbol) => self.notation(left.span, vec![left])?,
                _ => break,
            };
        }
        Ok(left)
    }

    fn infix(&self, symbol: &Token<'t>) -> Option<(Cow<'t, str>, Fixity)> {
        if is_punctuation(symbol) {
            return None;
        }
        Fixity::of_coq(&symbol.text).map(|(head, fixity)| (head.into(), fixity)).or_else(|| {
            let head = format!("_ {} _", symbol.text);
            (self.fixity)(&head).map(|fixity| (head.into(), fixity))
        })
    }

    fn is_of_notation(&self, token: &Token<'t>) -> bool {
        token.kind == Kind::Symbol && !is_punctuation(token) && self.infix(token).is_none()
    }

    /// The rest of a notation for a relation, which starts at `start` and has these `operands` so far.
    fn notation(&mut self, start: Span, mut operands: Vec<Node<Expr<'t>>>) -> Parsed<'t> {
        let mut parts = vec!["_"; operands.len()];
        while let Some(symbol) = self.tokens.first().filter(|token| self.is_of_notation(token)) {
            self.take(|_| true);
            parts.push(&symbol.text);
            if self.tokens.first().is_some_and(starts_atom) {
                operands.push(self.operators(RELATION - 1)?);
                parts.push("_");
            }
        }
        self.node(start, Head::Name(parts.join(" ").into()), operands)
    }

    fn operand(&mut self) -> Parsed<'t> {
        let Some(first) = self.tokens.first() else { return Err(self.expected("a term")) };
        if self.eat("forall") {
            let binders = self.binders().and_then(|binders| self.typed(binders))?;
            let body = self.expect(",").and_then(|()| self.expression())?;
            self.node(first.span, Head::Forall(binders), vec![body])
        } else if self.eat("~") {
            let negated = self.nested(NEGATION)?;
            self.node(first.span, Head::Name("~ _".into()), vec![negated])
        } else if self.is_of_notation(first) {
            self.notation(first.span, Vec::new())
        } else {
            let function = self.atom()?;
            if !self.tokens.first().is_some_and(starts_atom) {
                return Ok(function);
            }
            let mut arguments = function.arguments.clone();
            while self.tokens.first().is_some_and(starts_atom) {
                arguments.push(self.atom()?);
            }
            self.node(first.span, function.head.clone(), arguments)
        }
    }

    fn atom(&mut self) -> Parsed<'t> {
        let Some(token) = self.take(starts_atom) else { return Err(self.expected("a term")) };
        let atom = match token.kind {
            Kind::Symbol => self.expression().and_then(|inner| self.expect(")").map(|()| inner))?,
            Kind::Number => self.node(token.span, Head::Number(self.number(token)?), Vec::new())?,
            Kind::Word if !matches!(&*token.text, "exists" | "fun" | "fix" | "match" | "if" | "let") => {
                self.node(token.span, Head::Name(token.text.clone()), Vec::new())?
            }
            Kind::Word => return Err(Fault::at(token.span, format!("`{}` is not read here", token.text))),
            Kind::Quoted => return Err(Fault::at(token.span, "a term cannot hold a string")),
        };
        if self.eat("%") {
            self.name()?;
        }
        Ok(atom)
    }

    fn number(&self, token: &Token<'t>) -> Checked<Nat> {
        const DIGITS: Lexicon = Lexicon { symbols: &[], line_comments: false, any_case: false };
        let number = Cursor::new(&token.text, &DIGITS, self.limits).and_then(|mut cursor| cursor.number());
        number.map_err(|error| Fault::shifted(error, token.span.start))
    }

    fn node(&self, start: Span, head: Head<'t>, arguments: Vec<Node<Expr<'t>>>) -> Parsed<'t> {
        let expr = Node::new(Expr { head, arguments, span: start.to(self.last) });
        self.within(Limit::Nodes, expr.size()).map(|()| expr)
    }

    fn within(&self, limit: Limit, amount: u64) -> Checked<()> {
        self.limits.check(limit, amount).map_err(|limit| Fault::Limit(limit, Some(self.last)))
    }
}

fn is_name(token: &Token<'_>) -> bool {
    token.kind == Kind::Word && !matches!(&*token.text, "with" | "where" | "forall")
}

fn starts_atom(token: &Token<'_>) -> bool {
    is_name(token) || matches!(token.kind, Kind::Number | Kind::Quoted) || token.is("(")
}

fn is_punctuation(token: &Token<'_>) -> bool {
    matches!(&*token.text, "(" | ")" | "{" | "}" | "," | ":" | ":=" | "|" | "." | "~")
}
