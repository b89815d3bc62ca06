//! Types.

use super::{Parsed, Parser};
use crate::lang::ml::ast::{Place, Type};
use crate::{Name, Node};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Node<Type>> {
        let from = self.atomic_type().and_then(|ty| self.references_to(ty))?;
        if !self.cursor.eat("->") {
            return Ok(from);
        }
        let to = self.nested(Self::ty)?;
        self.type_node(Type::Function(from, to))
    }

    /// The `:t` after a name, if there is one.
    pub(super) fn annotation(&mut self) -> Parsed<Option<Node<Type>>> {
        if self.cursor.eat(":") { self.ty().map(Some) } else { Ok(None) }
    }

    /// The `name = t` after `rec` or `let type`.
    pub(super) fn type_definition(&mut self) -> Parsed<(Name, Node<Type>)> {
        let word = self.name()?;
        if matches!(word, "int" | "bool") {
            return Err(self.fault_in_last_word("the type", word, "is built in, and cannot be defined again"));
        }
        self.cursor.expect("=")?;
        Ok((self.intern(word), self.ty()?))
    }

    /// `ty`, under each `ref` that follows it.
    fn references_to(&mut self, ty: Node<Type>) -> Parsed<Node<Type>> {
        if !self.cursor.eat("ref") {
            return Ok(ty);
        }
        let reference = self.type_node(Type::Ref(ty))?;
        self.nested(|parser| parser.references_to(reference))
    }

    fn atomic_type(&mut self) -> Parsed<Node<Type>> {
        let ty = if self.cursor.eat("(") {
            return self.enclosed(")", Self::ty);
        } else if self.cursor.eat("int") {
            Type::Int
        } else if self.cursor.eat("bool") {
            Type::Bool
        } else if self.cursor.eat("{") {
            Type::Record(self.fields([":", "}"], Self::ty)?)
        } else if self.cursor.eat("[") {
            Type::Union(self.fields([":", "]"], Self::ty)?)
        } else if self.cursor.eat("rec") {
            let (name, body) = self.nested(Self::type_definition)?;
            Type::Rec(name, body)
        } else if self.at_name() {
            let token = self.cursor.advance();
            Type::Name(self.intern(token.text), Place(token.span))
        } else {
            return Err(self.cursor.expected("a type").into());
        };
        self.type_node(ty)
    }

    fn type_node(&mut self, ty: Type) -> Parsed<Node<Type>> {
        self.count_node()?;
        Ok(Node::new(ty))
    }
}
