//! The verifier's first pass: blocks nest properly, and every local, global, function and label exists.

use foldhash::HashMap;

use super::error::Fault;
use super::{Context, VerifyError};
use crate::code::Instr;
use crate::syntax::excerpt;

/// Where one block's instructions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Extent {
    pub start: usize,
    /// The `else` or `do`, or the `end` if there is neither.
    pub middle: usize,
    pub end: usize,
    /// How many of the values that the block starts on it may replace or move. The checker fills it in.
    pub reach: usize,
}

/// The `case`s of a `switch` or `match`.
#[derive(Debug, Default)]
pub(crate) struct Cases {
    /// Where each is, in order.
    pub starts: Vec<usize>,
    /// Where the one for each number, or index of a constructor, is.
    pub by_key: HashMap<i64, usize>,
}

/// The blocks of a function, in the order in which they start.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub(super) extents: Vec<Extent>,
    cases: HashMap<usize, Cases>,
}

const UNSEEN: usize = 0;

impl Layout {
    pub fn extents(&self) -> &[Extent] {
        &self.extents
    }

    /// The block that the instruction at `start` opens.
    pub fn extent(&self, start: usize) -> Extent {
        self.extents[self.extents.partition_point(|extent| extent.start < start)]
    }

    /// The cases of the `switch` or `match` at `start`.
    pub fn cases(&self, start: usize) -> &Cases {
        &self.cases[&start]
    }

    /// The `case`, `else`, `do` or `end` that closes the part of a block in which `position` is.
    pub fn closer_after(&self, extent: Extent, position: usize) -> usize {
        let starts = self.cases.get(&extent.start).map_or(&[][..], |cases| &cases.starts);
        let next_case = starts.get(starts.partition_point(|&start| start <= position)).copied();
        next_case.unwrap_or(if position < extent.middle { extent.middle } else { extent.end })
    }

    pub(super) fn of(code: &[Instr], context: Context<'_>) -> Result<Layout, VerifyError> {
        let mut reader = Reader { code, layout: Layout::default(), open: Vec::new(), labels: HashMap::default() };
        for (position, instr) in code.iter().enumerate() {
            reader.instr(position, instr, context).map_err(|fault| fault.at(code, position))?;
        }
        match reader.open.pop() {
            Some(index) => {
                Err(Fault::other("is never closed: expected `end`").at(code, reader.layout.extents[index].start))
            }
            None => Ok(reader.layout),
        }
    }
}

struct Reader<'a> {
    code: &'a [Instr],
    layout: Layout,
    open: Vec<usize>,
    /// How many open blocks have each label.
    labels: HashMap<u64, usize>,
}

impl Reader<'_> {
    #[inline]
    fn instr(&mut self, position: usize, instr: &Instr, context: Context<'_>) -> Result<(), Fault> {
        let require = |holds: bool, problem: &'static str| if holds { Ok(()) } else { Err(Fault::other(problem)) };
        let in_function = || require(context.outputs.is_some(), "is not inside a function");
        match instr {
            _ if instr.opens_block() => self.open(position, instr),
            _ if instr.divides_block() => self.divide(position, instr),
            Instr::End => self.close(position),
            Instr::Get(local) | Instr::Set(local) => require(*local < context.locals.len(), "names no local"),
            Instr::GetGlobal(global) | Instr::SetGlobal(global) => {
                require(*global < context.globals.len(), "names no global")
            }
            Instr::Break(label) => {
                require(self.labels.get(label).is_some_and(|&open| open > 0), "is not inside a block with that label")
            }
            Instr::Return | Instr::TailCall(_) | Instr::TailExec => in_function(),
            _ => Ok(()),
        }?;
        require(instr.function().is_none_or(|function| function < context.functions.len()), "names no function")
    }

    fn open(&mut self, position: usize, instr: &Instr) -> Result<(), Fault> {
        if let Instr::Block(block) = instr {
            *self.labels.entry(block.label()).or_default() += 1;
        }
        if matches!(instr, Instr::Switch | Instr::Match(_)) {
            if self.code.get(position + 1).is_some_and(|next| !next.divides_block() && *next != Instr::End) {
                return Err(Fault::other("must be followed by `case`, `else` or `end`"));
            }
            self.layout.cases.insert(position, Cases::default());
        }
        self.open.push(self.layout.extents.len());
        self.layout.extents.push(Extent { start: position, middle: UNSEEN, end: UNSEEN, reach: 0 });
        Ok(())
    }

    fn divide(&mut self, position: usize, instr: &Instr) -> Result<(), Fault> {
        let extent = self.open.last().map(|&index| &mut self.layout.extents[index]);
        let opener = extent.as_ref().filter(|extent| extent.middle == UNSEEN).map(|extent| &self.code[extent.start]);
        let (start, keys) = match (instr, opener, extent) {
            (Instr::Else, Some(Instr::If | Instr::Switch | Instr::Match(_)), Some(extent))
            | (Instr::Do, Some(Instr::While), Some(extent)) => {
                extent.middle = position;
                return Ok(());
            }
            (Instr::Case(keys), ..) if keys.is_empty() => return Err(Fault::other("lists no number")),
            (Instr::Case(keys), Some(Instr::Switch), Some(extent)) => (extent.start, &keys[..]),
            (Instr::Arm(constructor), Some(Instr::Match(ty)), Some(extent)) if constructor.owner() == *ty => {
                (extent.start, &[constructor.index() as i64][..])
            }
            (Instr::Else, ..) => return Err(Fault::other("has no `if` to belong to")),
            (Instr::Do, ..) => return Err(Fault::other("has no `while` to belong to")),
            _ => return Err(Fault::other("has no `switch` or `match` to belong to, or comes after its `else`")),
        };
        let cases = self.layout.cases.entry(start).or_default();
        cases.starts.push(position);
        match (keys.iter().find(|&&key| cases.by_key.insert(key, position).is_some()), instr) {
            (None, _) => Ok(()),
            (Some(_), Instr::Arm(_)) => Err(Fault::other("repeats a constructor that has an arm")),
            (Some(key), _) => Err(Fault::other(format!("lists {key} a second time"))),
        }
    }

    fn close(&mut self, position: usize) -> Result<(), Fault> {
        let extent = &mut self.layout.extents[self.open.pop().ok_or_else(|| Fault::other("has no block to close"))?];
        match &self.code[extent.start] {
            Instr::While if extent.middle == UNSEEN => return Err(Fault::other("closes a `while` that has no `do`")),
            Instr::Match(ty) if extent.middle == UNSEEN => {
                let arms = &self.layout.cases[&extent.start].by_key;
                if let Some(missing) = ty.constructors().find(|it| !arms.contains_key(&(it.index() as i64))) {
                    let name = excerpt(missing.name());
                    return Err(Fault::other(format!("closes a `match` that has no arm for `{name}`, and no `else`")));
                }
            }
            Instr::Block(block) => *self.labels.entry(block.label()).or_default() -= 1,
            _ => {}
        }
        extent.end = position;
        extent.middle = if extent.middle == UNSEEN { position } else { extent.middle };
        Ok(())
    }
}
