//! Printing a result, which evaluates the parts of a lazy one from left to right.
//!
//! No test tells an endless value from a long one, but an endless value is endlessly deep. So a part below
//! [`SHOWN_DEPTH`] is printed on trial. If it ends within a generous allowance it stays, and if not it becomes `...`.

use std::fmt::Write;
use std::ops::Range;

use dashu_int::IBig;
use foldhash::HashMap;

use super::code::{Code, Label};
use super::heap::{Kind, Word};
use super::machine::Machine;
use super::{Halt, Ran, Value};
use crate::lang::ml::operator::words;
use crate::lang::ml::stuck::Shape;
use crate::{Limit, Limits};

const SHOWN_DEPTH: usize = 40;
const TRIAL_CALLS: u64 = 1 << 25;
const TRIAL_BYTES: usize = 32 << 20;
/// How many bytes of a label count as one node, for [`Limit::Nodes`].
const BYTES_PER_NODE: usize = 16;
const LONG_NUMERAL_WORDS: u64 = 64;

/// Runs `code`, and prints its value.
pub(super) fn evaluate(code: &Code, limits: &Limits) -> Ran<Value> {
    let mut machine = Machine::new(code, limits);
    machine.run_main()?;
    let mut printer = Printer {
        code,
        limits,
        machine,
        text: String::new(),
        open: Vec::new(),
        waiting: 1,
        nodes: 0,
        numerals: HashMap::default(),
    };
    let mut is_cut_short = false;
    loop {
        if is_cut_short {
            printer.part_without_evaluating();
        } else if code.is_lazy && printer.open.len() == SHOWN_DEPTH {
            is_cut_short = !printer.part_on_trial()?;
        } else {
            printer.begin_part()?;
        }
        if !printer.move_to_next_part(0) {
            return Ok(Value { text: printer.text, is_cut_short });
        }
    }
}

struct Printer<'c> {
    code: &'c Code,
    limits: &'c Limits,
    machine: Machine<'c>,
    text: String,
    /// The records and unions that have been begun and not finished, outermost first.
    open: Vec<Open>,
    /// How many parts wait at the bottom of the machine's stack, where the collector sees them. The last is next.
    waiting: usize,
    nodes: u64,
    /// Where each very long numeral already is. Converting one is slow, and a value can hold it any number of times.
    numerals: HashMap<IBig, Range<usize>>,
}

struct Open {
    is_record: bool,
    /// The layout of a record, or the tag of a union.
    detail: u32,
    /// How many of its parts have been begun.
    begun: u32,
}

impl Printer<'_> {
    /// Writes what comes before the next part, leaving at least `depth` open, and says whether there is such a part.
    fn move_to_next_part(&mut self, depth: usize) -> bool {
        while self.open.len() > depth {
            let Open { is_record, detail, begun } = self.open.last_mut().expect("something is open");
            let labels = if *is_record { &*self.code.layouts[*detail as usize].labels } else { &[*detail][..] };
            if let Some(&label) = labels.get(*begun as usize) {
                self.text.push_str(if *begun == 0 { "" } else { ", " });
                *begun += 1;
                self.label(label);
                return true;
            }
            self.text.push(if *is_record { '}' } else { ']' });
            self.open.pop();
        }
        false
    }

    fn label(&mut self, label: Label) {
        let label = self.code.labels[label as usize].as_str();
        self.nodes += (label.len() / BYTES_PER_NODE) as u64;
        self.text.extend([label, "="]);
    }

    /// Evaluates the next part, and writes it if it is simple, or else opens it.
    fn begin_part(&mut self) -> Ran {
        self.waiting -= 1;
        let value = self.machine.force_at(self.waiting)?;
        let header = self.machine.heap.header(value);
        self.nodes += 1 + self.machine.heap.as_int(value).map_or(0, |n| words(&n));
        self.limits.check(Limit::Nodes, self.nodes)?;
        self.limits.poll()?;
        let is_record = header.is(Kind::Record);
        if !is_record && !header.is(Kind::Union) {
            self.simple(value);
            return Ok(());
        }
        self.text.push(if is_record { '{' } else { '[' });
        self.open.push(Open { is_record, detail: header.detail(), begun: 0 });
        (0..header.len()).rev().try_for_each(|slot| {
            self.waiting += 1;
            self.machine.put_at(self.waiting - 1, self.machine.heap.slot(value, slot))
        })
    }

    fn simple(&mut self, value: Word) {
        match self.machine.heap.as_int(value) {
            Some(n) if words(&n) > LONG_NUMERAL_WORDS => match self.numerals.get(&*n) {
                Some(earlier) => self.text.extend_from_within(earlier.clone()),
                None => {
                    let start = self.text.len();
                    self.text.push_str(&n.to_string());
                    self.numerals.insert(n.into_owned(), start..self.text.len());
                }
            },
            Some(n) => write!(self.text, "{n}").expect("a string takes any text"),
            None => self.text.push_str(match self.machine.heap.shape(value) {
                Shape::Function => "<fn>",
                Shape::Reference => "<ref>",
                _ if value == Word::TRUE => "true",
                _ => "false",
            }),
        }
    }

    /// Writes the whole of the next part, or else `...`, and says which.
    fn part_on_trial(&mut self) -> Ran<bool> {
        let (length, depth, waiting) = (self.text.len(), self.open.len(), self.waiting);
        self.machine.ration(self.limits, Some(TRIAL_CALLS));
        let outcome = self.whole_part(length + TRIAL_BYTES);
        self.machine.ration(self.limits, None);
        match outcome {
            Ok(true) => return Ok(true),
            Err(halt) if !matches!(&*halt, Halt::Limit(error) if error.limit().is_some()) => return Err(halt),
            Ok(false) | Err(_) => {}
        }
        self.text.truncate(length);
        self.text.push_str("...");
        self.open.truncate(depth);
        self.waiting = waiting - 1;
        Ok(false)
    }

    /// Writes the next part, unless the text grows past `most_bytes` first.
    fn whole_part(&mut self, most_bytes: usize) -> Ran<bool> {
        let depth = self.open.len();
        while self.text.len() <= most_bytes {
            self.begin_part()?;
            if !self.move_to_next_part(depth) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Writes a part to the right of an endless one, which evaluation never reaches.
    fn part_without_evaluating(&mut self) {
        self.waiting -= 1;
        let word = self.machine.word_at(self.waiting);
        if word.as_small().is_some() || word.as_bool().is_some() {
            self.simple(word)
        } else {
            self.text.push_str("...")
        }
    }
}
