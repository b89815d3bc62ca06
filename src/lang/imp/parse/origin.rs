//! Which piece of a text made each instruction.
//!
//! A tree keeps no places. But in every spelling its numerals and names are written in the order of its leaves, so they
//! are paired off, and a node covers its leaves, with the brackets that balance them and the keyword before.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use super::LEXICON;
use crate::base::grow;
use crate::lang::imp::{Cmd, Expr, Op, Program};
use crate::syntax::{Cursor, Kind};
use crate::{Limits, Name};

/// Which operand's code comes first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// As FRAP and SF compile.
    Left,
    /// As CPDT does, and [`Program::compile`].
    Right,
}

impl Program {
    /// The bytes of `text` that made each instruction of this program's code, or `None` if it does not spell out the program.
    pub(crate) fn origins(&self, text: &str, order: Order) -> Option<Vec<Range<usize>>> {
        let names = match self {
            Program::Cmd(cmd) => cmd.names(),
            Program::Expr(expr) => expr.names(),
        };
        let mut text = Text { words: words(text, &names)?, next: 0, order };
        let code = match self {
            Program::Cmd(cmd) => text.command(cmd)?,
            Program::Expr(expr) => text.expression(expr)?.1,
        };
        let bytes = |words: Words| text.words[words.start].bytes.start..text.words[words.end - 1].bytes.end;
        text.words[text.next..].iter().all(|word| word.leaf.is_none()).then(|| code.into_iter().map(bytes).collect())
    }
}

/// A token.
struct Word {
    bytes: Range<usize>,
    leaf: Option<Expr>,
    /// Whether it is some other name, such as a constructor.
    is_name: bool,
    /// The other of a pair of brackets, or else itself.
    partner: usize,
}

/// Indices of words.
type Words = Range<usize>;
/// The origin of each instruction.
type Code = VecDeque<Words>;

fn words(text: &str, names: &BTreeSet<Name>) -> Option<Vec<Word>> {
    let limits = Limits::none();
    let (mut cursor, mut words, mut open) =
        (Cursor::new(text, &LEXICON, &limits).ok()?, Vec::<Word>::new(), Vec::new());
    let mut assertions = 0usize;
    while !cursor.at_end() {
        assertions = (assertions + usize::from(cursor.at("{{"))).saturating_sub(usize::from(cursor.at("}}")));
        let leaf = match cursor.peek().kind {
            _ if assertions > 0 => None,
            Kind::Number => { cursor }.number().ok().map(Expr::Num),
            _ if cursor.at_any(&["true", "BTrue", "false", "BFalse"]) => {
                Some(Expr::Bool(cursor.at_any(&["true", "BTrue"])))
            }
            _ if cursor.at_name() => { cursor }.name().ok().filter(|name| names.contains(name)).map(Expr::Var),
            _ => None,
        };
        let mut partner = words.len();
        if cursor.at_any(&["(", "<{"]) {
            open.push(partner);
        } else if cursor.at_any(&[")", "}>"]) {
            partner = open.pop()?;
            words[partner].partner = words.len();
        }
        let (is_name, span) = (leaf.is_none() && cursor.at_name(), cursor.advance().span);
        words.push(Word { bytes: span.start..span.end, leaf, is_name, partner });
    }
    Some(words)
}

struct Text {
    words: Vec<Word>,
    /// The word after the latest leaf.
    next: usize,
    order: Order,
}

impl Text {
    fn leaf(&mut self, leaf: &Expr) -> Option<Words> {
        let found = (self.next..self.words.len()).find(|&index| self.words[index].leaf.is_some());
        match found.filter(|&index| self.words[index].leaf.as_ref() == Some(leaf)) {
            Some(index) => self.next = index + 1,
            // FRAP's tests are compared with a 0 that is not written.
            None if *leaf == Expr::num(0) && self.next > 0 => {}
            None => return None,
        }
        Some(self.next - 1..self.next)
    }

    fn expression(&mut self, expr: &Expr) -> Option<(Words, Code)> {
        grow(|| match expr {
            Expr::Not(operand) => {
                let (inner, code) = self.expression(operand)?;
                let own = self.with_keyword(inner);
                Some((own.clone(), concat([code, [own].into()])))
            }
            Expr::Binary(op, left, right) => {
                let ((first, left), (second, right)) = (self.expression(left)?, self.expression(right)?);
                let whole = self.join(first, second);
                let own = |instructions| Code::from(vec![whole.clone(); instructions]);
                let code = match op {
                    Op::And => concat([left, own(1), right, own(3)]),
                    Op::Or => concat([left, own(3), right, own(1)]),
                    _ if self.order == Order::Left || matches!(op, Op::Greater | Op::GreaterEq) => {
                        concat([left, right, own(1)])
                    }
                    _ => concat([right, left, own(if *op == Op::NotEqual { 2 } else { 1 })]),
                };
                Some((whole, code))
            }
            leaf => self.leaf(leaf).map(|own| (own.clone(), [own].into())),
        })
    }

    /// The instructions that only steer a compound command come from its head, such as `while X < 3`.
    fn command(&mut self, cmd: &Cmd) -> Option<Code> {
        grow(|| match cmd {
            Cmd::Skip => Some(Code::new()),
            Cmd::Assign(name, value) => {
                let (target, (value, code)) = (self.leaf(&Expr::Var(name.clone()))?, self.expression(value)?);
                Some(concat([code, [self.join(target, value)].into()]))
            }
            Cmd::Seq(first, rest) | Cmd::Par(first, rest) => Some(concat([self.command(first)?, self.command(rest)?])),
            Cmd::If(head, body, _) | Cmd::While(head, body) | Cmd::Repeat(head, body) => {
                let ((words, head), body) = (self.expression(head)?, self.command(body)?);
                let words = self.with_keyword(words);
                let own = || Code::from([words.clone()]);
                Some(match cmd {
                    Cmd::If(.., no) => concat([head, own(), body, own(), self.command(no)?, own()]),
                    Cmd::While(..) => concat([own(), head, own(), body, own()]),
                    _ => concat([head, own(), body, own()]),
                })
            }
        })
    }

    /// From one operand to the other, with the brackets that close or open between them.
    fn join(&self, first: Words, second: Words) -> Words {
        let between = first.end..second.start.max(first.end);
        let partners = || between.clone().map(|index| self.words[index].partner);
        let mut start = partners().fold(first.start, usize::min);
        let end = partners().map(|partner| partner + 1).fold(second.end.max(first.end), usize::max);
        let is_infix = between.clone().any(|index| !self.words[index].is_name && self.words[index].partner == index);
        // A constructor stands before its arguments.
        while let Some(before) = start.checked_sub(1).filter(|_| !is_infix).map(|index| (index, &self.words[index]))
            && (before.1.is_name || before.1.partner < before.0)
        {
            start = before.1.partner;
        }
        start..end
    }

    fn with_keyword(&self, mut words: Words) -> Words {
        while words.start > 0 && self.words[words.start - 1].partner >= words.end {
            words = words.start - 1..self.words[words.start - 1].partner + 1;
        }
        words.start.saturating_sub(1)..words.end
    }
}

/// The shorter is always added to the longer, so that a long chain takes time n log n at most.
fn concat<const N: usize>(pieces: [Code; N]) -> Code {
    pieces.into_iter().fold(Code::new(), |mut earlier, mut later| {
        if earlier.len() >= later.len() {
            earlier.append(&mut later);
            return earlier;
        }
        earlier.into_iter().rev().for_each(|origin| later.push_front(origin));
        later
    })
}
