//! The forms that start with a keyword, and reach as far right as they can.

use super::{Parsed, Parser};
use crate::lang::ml::ast::{Expr, Pattern, Term, Type};
use crate::{Name, Node};

/// One `let … in`, waiting for its body.
enum Definition {
    Value(Pattern, Expr),
    Type(Name, Node<Type>),
}

impl<'t> Parser<'t> {
    /// Takes the keyword that starts a form, if one is next, and gives the reader of the rest.
    pub(super) fn keyword_form(&mut self) -> Option<fn(&mut Self) -> Parsed<Term>> {
        let read = match self.cursor.peek().text {
            "lambda" | "fn" => Self::lambda,
            "if" => Self::conditional,
            "rec" => Self::recursion,
            "case" => Self::case,
            "fold" => Self::fold,
            _ => return None,
        };
        self.cursor.eat(self.cursor.peek().text).then_some(read)
    }

    fn lambda(&mut self) -> Parsed<Term> {
        let (pattern, words) = self.pattern()?;
        if !(self.cursor.eat(".") || self.cursor.eat("=>")) {
            return Err(self.cursor.expected("`.` or `=>`").into());
        }
        Ok(Term::Lambda(pattern, self.expression_under(&words, false)?))
    }

    fn conditional(&mut self) -> Parsed<Term> {
        let test = self.expression()?;
        self.cursor.expect("then")?;
        let yes = self.expression()?;
        self.cursor.expect("else")?;
        Ok(Term::If(test, yes, self.expression()?))
    }

    fn recursion(&mut self) -> Parsed<Term> {
        let word = self.name()?;
        let annotation = self.annotation()?;
        self.cursor.expect("=")?;
        Ok(Term::Rec(self.intern(word), annotation, self.expression_under(&[word], true)?))
    }

    fn case(&mut self) -> Parsed<Term> {
        let subject = self.expression()?;
        self.cursor.expect("of")?;
        self.cursor.eat("|");
        let mut arms = Vec::new();
        while arms.is_empty() || self.cursor.eat("|") {
            let (pattern, words) = self.pattern()?;
            self.cursor.expect("=>")?;
            arms.push((pattern, self.expression_under(&words, false)?));
        }
        Ok(Term::Case(subject, arms.into()))
    }

    fn fold(&mut self) -> Parsed<Term> {
        let inner = self.expression()?;
        self.cursor.expect("as")?;
        Ok(Term::Fold(inner, self.ty()?))
    }

    /// A run of `let`s and their body. The run is a flat program, so it counts as one level of nesting.
    pub(super) fn lets(&mut self) -> Parsed<Expr> {
        let mut definitions = Vec::new();
        while self.cursor.eat("let") {
            definitions.push((self.cursor.last(), self.scope.len(), self.definition()?));
            self.cursor.expect("in")?;
        }
        let mut body = self.expression()?;
        while let Some((start, outer_names, definition)) = definitions.pop() {
            let is_closed = self.at_closer() && self.cursor.eat("end");
            self.unbind(self.scope.len() - outer_names);
            body = match definition {
                Definition::Value(pattern, bound) => self.finish(Term::Let(pattern, bound, body), start)?,
                Definition::Type(name, ty) => self.finish(Term::LetType(name, ty, body), start)?,
            };
            if is_closed && !definitions.is_empty() {
                // The body of the `let` outside may go on, as in `let … in let … end + 1 end`.
                self.first_operand = Some((body, start));
                body = self.expression()?;
            }
        }
        Ok(body)
    }

    /// Reads what is between `let` and `in`, and brings its names into scope.
    fn definition(&mut self) -> Parsed<Definition> {
        if self.cursor.eat("val") {
            let (pattern, words) = self.pattern()?;
            self.cursor.expect("=")?;
            let bound = self.expression()?;
            words.into_iter().for_each(|word| self.bind(word, false));
            Ok(Definition::Value(pattern, bound))
        } else if self.cursor.eat("type") {
            self.type_definition().map(|(name, ty)| Definition::Type(name, ty))
        } else {
            Err(self.cursor.expected("`val` or `type`").into())
        }
    }

    fn expression_under(&mut self, words: &[&'t str], is_rec: bool) -> Parsed<Expr> {
        words.iter().for_each(|word| self.bind(word, is_rec));
        let body = self.expression()?;
        self.unbind(words.len());
        Ok(body)
    }
}
