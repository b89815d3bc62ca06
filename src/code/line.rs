//! A module's text, line by line, with the types that the verifier found.

use std::fmt::{self, Write};

use super::module::Parts;
use super::print::{Printer, Row};
use super::verify::{self, Seen};
use super::{Instr, Module, Signature};
use crate::{Limit, LimitError, Limits, Position, Type};

/// One line of a module's text form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    text: String,
    depth: usize,
    place: Option<(usize, usize)>,
    position: Option<Position>,
    stack: Option<Vec<Type>>,
    effect: Option<Signature>,
}

impl Line {
    /// The text, without its indentation.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many levels it is indented.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The index of its function, and its own there, unless it is a declaration. A function's `end` is one past its code.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.place
    }

    /// The place in a source that it came from.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// Its function's stack after it, top first, unless it is a declaration or never runs.
    pub fn stack(&self) -> Option<&[Type]> {
        self.stack.as_deref()
    }

    /// What it takes from the top of the stack and what it leaves there, unless it only starts or ends an arm or a block.
    pub fn effect(&self) -> Option<&Signature> {
        self.effect.as_ref()
    }
}

impl Module {
    /// The lines that the module prints as, each with its stack type. [`Limit::Output`] bounds their size.
    ///
    /// ```
    /// use stackwright::{Limits, Type, code};
    ///
    /// let limits = Limits::default();
    /// let lines = code::parse("push 7; dup; less", &limits)?.verify(&[])?.lines(&limits)?;
    /// assert_eq!((lines[1].text(), lines[1].stack()), ("dup", Some(&[Type::Nat, Type::Nat][..])));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lines(&self, limits: &Limits) -> Result<Vec<Line>, LimitError> {
        lines(self.parts(), self.is_lone_program(), limits)
    }
}

/// Counts what it is given against the limit on output.
struct Budget<'a> {
    text: String,
    used: usize,
    limits: &'a Limits,
}

impl Budget<'_> {
    fn spend(&mut self, bytes: usize) -> Result<(), LimitError> {
        self.used += bytes;
        self.limits.check(Limit::Output, self.used as u64)
    }
}

impl Write for Budget<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.spend(text.len()).map(|()| self.text.push_str(text)).map_err(|_| fmt::Error)
    }
}

/// Where a function does not verify, its lines have types up to the place at fault.
pub(super) fn lines(parts: &Parts, ends_open: bool, limits: &Limits) -> Result<Vec<Line>, LimitError> {
    let (printer, mut budget) = (Printer::new(parts), Budget { text: String::new(), used: 0, limits });
    let (mut lines, mut starts) = (Vec::new(), vec![0; parts.functions.len()]);
    for (depth, row) in printer.rows(ends_open) {
        write!(budget, "{}", printer.row(row)).or_else(|_| budget.spend(0))?;
        let place = match row {
            Row::Instr(_, function, index) => Some((function, index)),
            Row::End(function) => parts.functions[function].code().map(|code| (function, code.len())),
            Row::Type(_) | Row::Global(_) | Row::Head(_) | Row::Local(..) => None,
        };
        if let Some((function, 0)) = place {
            starts[function] = lines.len();
        }
        let position = place.and_then(|(function, index)| parts.functions[function].position(index));
        lines.push(Line { text: std::mem::take(&mut budget.text), depth, place, position, stack: None, effect: None });
    }
    for (index, function) in parts.functions.iter().enumerate() {
        let Some(code) = function.code() else { continue };
        let (own, mut before) = (&mut lines[starts[index]..], function.signature().inputs().to_vec());
        let mut reaches_end = code.is_empty();
        let mut observe = |Seen { position, stack, operands }: Seen<'_>| {
            if budget.spend(size_of_val(stack)).is_err() {
                return;
            }
            let (instr, after) = (&code[position], Vec::from_iter(stack.iter().rev().copied()));
            if matches!(instr, Instr::Do) || !(instr.divides_block() || matches!(instr, Instr::End)) {
                let operands = if matches!(instr, Instr::Do) { 1 } else { operands };
                own[position].effect =
                    Some(Signature::new(&before[..operands], &after[..after.len() + operands - before.len()]));
            }
            let leaves = matches!(instr, Instr::Return | Instr::Fail(_) | Instr::TailCall(_) | Instr::TailExec);
            reaches_end = position + 1 == code.len() && !leaves;
            own[position].stack = Some(after.clone());
            before = after;
        };
        let open = ends_open && index + 1 == parts.functions.len();
        let checked = verify::function(&parts.globals, &parts.functions, index, open, &mut observe);
        if checked.is_ok() && reaches_end && !open {
            own[code.len()].stack = Some(before);
        }
    }
    budget.spend(0).map(|()| lines)
}
