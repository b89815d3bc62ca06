//! The books' constructors, such as `APlus (ANum 1) (AId X)`. Each is one only where an atom follows.

use super::{Parsed, Parser};
use crate::lang::imp::ast::{Cmd, Expr, Op};
use crate::syntax::{Cursor, Kind};
use crate::{Name, Type};

/// How to read a constructor's arguments.
type Arguments<'t, T> = fn(&mut Parser<'t>) -> Parsed<T>;

impl<'t> Parser<'t> {
    /// The expression that a constructor builds, if one is next.
    pub(super) fn expression_constructor(&mut self) -> Option<Parsed<Expr>> {
        self.applied(Self::expression_arguments(self.cursor.peek().text)?)
    }

    pub(super) fn at_expression_constructor(&self) -> bool {
        Self::expression_arguments(self.cursor.peek().text).is_some() && self.takes_arguments(self.cursor)
    }

    fn expression_arguments(constructor: &str) -> Option<Arguments<'t, Expr>> {
        Some(match constructor {
            "ANum" | "Const" | "TNConst" => |p| p.argument("a number", |e| matches!(e, Expr::Num(_)).then_some(e)),
            "TBConst" => |p| p.argument("`true` or `false`", |e| matches!(e, Expr::Bool(_)).then_some(e)),
            "AId" | "Var" => |p| p.variable().map(Expr::Var),
            "APlus" | "Plus" => |p| p.operands(Op::Plus, None),
            "AMinus" | "Minus" => |p| p.operands(Op::Minus, None),
            "AMult" | "Times" => |p| p.operands(Op::Times, None),
            "BEq" => |p| p.operands(Op::Equal, None),
            "BNeq" => |p| p.operands(Op::NotEqual, None),
            "BLe" => |p| p.operands(Op::LessEq, None),
            "BGt" => |p| p.operands(Op::Greater, None),
            "BAnd" => |p| p.operands(Op::And, None),
            "BNot" => |p| p.typed(Type::Bool, Self::atom).and_then(|operand| p.counted(Expr::Not(operand.into()))),
            "Binop" | "TBinop" => |p| p.cpdt_operator().and_then(|(op, at)| p.operands(op, at)),
            // CPDT's examples ask for the meaning of an expression, which is what running it gives.
            "expDenote" | "texpDenote" => Self::atom,
            _ => return None,
        })
    }

    /// The command that a constructor builds, if one is next.
    pub(super) fn command_constructor(&mut self) -> Option<Parsed<Cmd>> {
        self.applied(Self::command_arguments(self.cursor.peek().text)?)
    }

    pub(super) fn command_constructor_at(&self, cursor: Cursor<'_>) -> bool {
        let word = cursor.peek().text;
        let applied = Self::command_arguments(word).is_some() && self.takes_arguments(cursor);
        // Followed by anything else, `CSkip` is a variable in an expression.
        let after = cursor.ahead();
        applied
            || (word == "CSkip"
                && cursor.peek().kind == Kind::Word
                && (after.at_end() || after.at_any(&[";", "||", ")", "}>", "."])))
    }

    fn command_arguments(constructor: &str) -> Option<Arguments<'t, Cmd>> {
        Some(match constructor {
            "CAss" | "CAsgn" | "Assign" => |p| Ok(Cmd::Assign(p.variable()?, p.typed(Type::Nat, Self::atom)?)),
            "CSeq" | "Sequence" => |p| Ok(Cmd::seq(p.command_atom()?, p.command_atom()?)),
            "CPar" | "Parallel" => |p| Ok(Cmd::par(p.command_atom()?, p.command_atom()?)),
            "CIf" => {
                |p| Ok(Cmd::If(p.typed(Type::Bool, Self::atom)?, p.command_atom()?.into(), p.command_atom()?.into()))
            }
            "CWhile" => |p| Ok(Cmd::While(p.typed(Type::Bool, Self::atom)?, p.command_atom()?.into())),
            _ => return None,
        })
    }

    fn takes_arguments(&self, constructor: Cursor<'_>) -> bool {
        constructor.peek().kind == Kind::Word && self.atom_at(constructor.ahead())
    }

    fn applied<T>(&mut self, arguments: Arguments<'t, T>) -> Option<Parsed<T>> {
        self.takes_arguments(self.cursor).then(|| {
            self.cursor.advance();
            arguments(self)
        })
    }

    /// An atom of the shape that `pick` accepts.
    fn argument<T>(&mut self, wanted: &str, pick: fn(Expr) -> Option<T>) -> Parsed<T> {
        let before = self.cursor;
        pick(self.atom()?).ok_or_else(|| before.expected(wanted).into())
    }

    fn variable(&mut self) -> Parsed<Name> {
        self.argument("a name", |expr| if let Expr::Var(name) = expr { Some(name) } else { None })
    }

    fn operands(&mut self, op: Op, at: Option<Type>) -> Parsed<Expr> {
        let start = self.cursor.peek().span;
        let left = self.atom()?;
        let operands = at.unwrap_or(op.operand_type(&left));
        self.require(&left, start, operands)?;
        let right = self.typed(operands, Self::atom)?;
        self.counted(Expr::binary(op, left, right))
    }

    /// The operator after `Binop` or `TBinop`, and the type that a `TEq` names.
    fn cpdt_operator(&mut self) -> Parsed<(Op, Option<Type>)> {
        if self.at_bracket() {
            return self.bracketed(Self::cpdt_operator);
        }
        let before = self.cursor;
        Ok(match self.cursor.advance().text {
            "Plus" | "TPlus" => (Op::Plus, None),
            "Times" | "TTimes" => (Op::Times, None),
            // The book's `TLt` computes `<=`, despite its name.
            "TLt" => (Op::LessEq, None),
            "TEq" if self.cursor.eat("Nat") => (Op::Equal, Some(Type::Nat)),
            "TEq" if self.cursor.eat("Bool") => (Op::Equal, Some(Type::Bool)),
            "TEq" if self.cursor.eat("_") => (Op::Equal, None),
            "TEq" => return Err(self.cursor.expected("`Nat` or `Bool`").into()),
            _ => return Err(before.expected("`Plus`, `Times`, `TPlus`, `TTimes`, `TLt` or `TEq`").into()),
        })
    }
}
