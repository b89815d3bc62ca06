//! The lines of a listing, in print.

use std::ops::Range;

use serde_json::{Value as Json, json};

use crate::Type;
use crate::code::{Line, Signature};
use crate::lang::classic::{Instr, Machine};
use crate::lang::typed::InstrType;
use crate::syntax::{Lines, excerpt};

/// Of a taller stack, the other types are only counted.
const MOST_TYPES: usize = 12;

pub(super) struct Row {
    text: String,
    depth: usize,
    /// Its function and its index there, unless it is a declaration.
    pub place: Option<(usize, usize)>,
    stack: Option<String>,
    effect: Option<Signature>,
    /// The bytes of the source that made it.
    pub origin: Option<Range<usize>>,
}

impl Row {
    pub fn typed(line: &Line, source: Option<&Lines<'_>>) -> Row {
        Row {
            text: line.text().to_owned(),
            depth: line.depth(),
            place: line.place(),
            stack: line.stack().map(|types| stack_type(types.iter().copied())),
            effect: line.effect().cloned(),
            origin: source.zip(line.position()).map(|(source, position)| source.span(position)),
        }
    }

    pub fn to_json(&self, units: &Units<'_>) -> Json {
        let mut json = json!({ "text": self.text, "depth": self.depth, "type": self.stack });
        if let Some(effect) = &self.effect {
            (json["effect"], json["operands"]) = (InstrType(effect).to_string().into(), effect.inputs().len().into());
        }
        if let Some(origin) = &self.origin {
            json["span"] = json!(units.span(origin));
        }
        if self.place.is_none() {
            json["declares"] = true.into();
        }
        json
    }
}

/// These machines have no types, but the height of the stack at each line is known all the same.
pub(super) fn classic(machine: Machine, code: &[Instr], height: usize) -> Vec<Row> {
    let (naturals, mut height) = (|count| std::iter::repeat_n(Type::Nat, count), Some(height));
    let row = |(index, instr): (usize, &Instr)| {
        let ignored = height.filter(|_| machine == Machine::Frap);
        height = height.and_then(|height| height.checked_sub(instr.operands())).map(|rest| rest + 1).or(ignored);
        let effect = Some(Signature::new(Vec::from_iter(naturals(instr.operands())), [Type::Nat]));
        let stack = height.map(|height| stack_type(naturals(height)));
        Row { text: instr.to_string(), depth: 0, place: Some((0, index)), stack, effect, origin: None }
    };
    code.iter().enumerate().map(row).collect()
}

fn stack_type(types: impl ExactSizeIterator<Item = Type>) -> String {
    let more = types.len().checked_sub(MOST_TYPES + 1).map(|rest| format!("and {} more", rest + 1));
    format!("[{}]", Vec::from_iter(types.take(MOST_TYPES).map(excerpt).chain(more)).join(", "))
}

/// Turns offsets in bytes into those of JavaScript, which counts UTF-16 code units.
pub(super) struct Units<'t> {
    text: &'t str,
    /// The end of each character that is not ASCII, and how many more bytes than units come before that.
    excess: Vec<(usize, usize)>,
}

impl<'t> Units<'t> {
    pub fn new(text: &'t str) -> Self {
        let excess = text.char_indices().filter(|(_, c)| !c.is_ascii()).scan(0, |sum, (at, c)| {
            *sum += c.len_utf8() - c.len_utf16();
            Some((at + c.len_utf8(), *sum))
        });
        Units { text, excess: excess.collect() }
    }

    pub fn span(&self, bytes: &Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|at| self.text.floor_char_boundary(at)).map(|at| {
            at - self.excess[..self.excess.partition_point(|&(end, _)| end <= at)].last().map_or(0, |&(_, sum)| sum)
        })
    }
}
