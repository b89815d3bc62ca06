//! Compiling from the text of an expression, so that what a machine lacks is shown in its place.

use super::{Instr, Machine};
use crate::Limits;
use crate::lang::imp::{self, Expr, Op, Program};
use crate::syntax::{Cursor, Lexicon, ParseError};

/// Imp's symbols of several characters. Any other is a token by itself.
#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    symbols: &[("<{", "("), ("}>", ")"), ("==", "="), ("<>", "≠"), ("!=", "≠"), ("<=", "≤"), (">=", "≥")],
    line_comments: true,
    any_case: true,
};

impl Machine {
    /// As [`Machine::compile`], from Imp's text. What the machine lacks is a mistake at its place there.
    pub fn compile_text(self, text: &str, limits: &Limits) -> Result<Vec<Instr>, ParseError> {
        let start = Cursor::new(text, &LEXICON, limits)?;
        let Program::Expr(expr) = imp::parse(text, limits)? else {
            let message = format!("the `{self}` machine has only expressions; commands run on `typed`");
            return Err(start.error(start.peek().span, message).into());
        };
        self.code(&expr).map_err(|(culprit, error)| {
            // A tree keeps no places, but a machine that lacks one use of an operator lacks the first.
            let place = start.onwards().find(|at| spells(*at, culprit)).unwrap_or(start);
            start.error(place.peek().span, error.to_string()).into()
        })
    }
}

/// Whether the token `at` is a way to write the root of `expr`.
fn spells(at: Cursor<'_>, expr: &Expr) -> bool {
    let spellings = match expr {
        Expr::Var(name) => return { at }.name().is_ok_and(|written| written == *name),
        Expr::Bool(true) => "true BTrue",
        Expr::Bool(false) => "false BFalse",
        Expr::Not(_) => "~ ! ¬ not BNot",
        Expr::Binary(Op::Minus, ..) => "- − AMinus Minus",
        Expr::Binary(Op::Div, ..) => "/",
        Expr::Binary(Op::Rem, ..) => "%",
        Expr::Binary(Op::Equal, ..) => "= BEq TEq",
        Expr::Binary(Op::NotEqual, ..) => "≠ BNeq",
        Expr::Binary(Op::LessEq, ..) => "≤ BLe TLt",
        Expr::Binary(Op::Less, ..) => "<",
        Expr::Binary(Op::GreaterEq, ..) => "≥",
        Expr::Binary(Op::Greater, ..) => "> BGt",
        // Every machine has the first three, and stops at an operand of the last two.
        Expr::Num(_) | Expr::Binary(Op::Plus | Op::Times | Op::And | Op::Or, ..) => "",
    };
    spellings.split(' ').any(|spelling| at.at(spelling) || at.peek().text == spelling)
}
