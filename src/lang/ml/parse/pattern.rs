//! Patterns.

use std::cell::Cell;

use foldhash::HashSet;

use super::{Parsed, Parser};
use crate::Node;
use crate::lang::ml::ast::{Form, Pattern, PatternNode, Place, Type};
use crate::syntax::Kind;

/// The names that one whole pattern binds.
#[derive(Default)]
struct Bound<'t> {
    in_order: Vec<&'t str>,
    seen: HashSet<&'t str>,
}

impl<'t> Parser<'t> {
    /// A pattern, and its names from left to right, which are not yet in scope.
    pub(super) fn pattern(&mut self) -> Parsed<(Pattern, Vec<&'t str>)> {
        let mut bound = Bound::default();
        Ok((self.subpattern(&mut bound)?, bound.in_order))
    }

    fn subpattern(&mut self, bound: &mut Bound<'t>) -> Parsed<Pattern> {
        let (start, earlier_names) = (self.cursor.peek().span, bound.in_order.len());
        let (form, annotation) = if self.cursor.eat("(") {
            return self.enclosed(")", |parser| parser.subpattern(bound));
        } else if self.cursor.eat("_") {
            (Form::Wildcard, self.annotation()?)
        } else if self.cursor.eat("{") {
            (Form::Record(self.fields(["=", "}"], |parser| parser.subpattern(bound))?), None)
        } else if self.cursor.eat("[") {
            let (label, inner) = self.tagged(|parser| parser.subpattern(bound))?;
            (Form::Union(label, inner), self.subscript()?)
        } else if self.cursor.eat("fold") {
            (Form::Fold(self.enclosed("as", |parser| parser.subpattern(bound))?), Some(self.ty()?))
        } else if self.at_name() {
            let word = self.name()?;
            if !bound.seen.insert(word) {
                return Err(self.fault_in_last_word("the name", word, "is bound twice in one pattern"));
            }
            bound.in_order.push(word);
            (Form::Name(self.intern(word)), self.annotation()?)
        } else {
            return Err(self.cursor.expected("a pattern").into());
        };
        self.count_node()?;
        let (place, names) = (Place(start.to(self.cursor.last())), bound.in_order.len() - earlier_names);
        Ok(Node::new(PatternNode { form, annotation, place, names }))
    }

    /// The `_t` after a union pattern, if there is one.
    fn subscript(&mut self) -> Parsed<Option<Node<Type>>> {
        let token = self.cursor.peek();
        if token.kind != Kind::Word || !token.text.starts_with('_') {
            return Ok(None);
        }
        // `_list` is one word to the tokeniser, so take just its first character.
        let is_first = Cell::new(true);
        self.cursor.take_while(|_| is_first.replace(false));
        self.ty().map(Some)
    }
}
