//! The stack of operands.

use super::Lowering;
use crate::Type;
use crate::engine::ir::{Ins, Kind, Reg, Src};
use crate::engine::shapes::FormId;

/// One value on the stack.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub form: FormId,
    /// Its one lane, or for several, where they start in `Lowering::wide`.
    pub src: Src,
    /// Whether some lane may be a variable's own register.
    pub alias: bool,
}

impl Entry {
    #[inline]
    pub fn new(form: FormId, src: Src) -> Entry {
        Entry { form, src, alias: false }
    }
}

impl Lowering<'_> {
    #[inline]
    pub(super) fn kinds(&self, entry: Entry) -> &[Kind] {
        &self.shapes().form(entry.form).kinds
    }

    #[inline]
    pub(super) fn lanes<'s>(&'s self, entry: &'s Entry) -> &'s [Src] {
        match (self.kinds(*entry).len(), entry.src) {
            (width @ 2.., Src::Word(start)) => &self.wide[start as usize..][..width],
            _ => std::slice::from_ref(&entry.src),
        }
    }

    /// The lanes of several entries, in a row.
    pub(super) fn all_lanes<'e>(&self, entries: impl IntoIterator<Item = &'e Entry>) -> Vec<Src> {
        let mut lanes = Vec::new();
        entries.into_iter().for_each(|entry| lanes.extend(self.lanes(entry)));
        lanes
    }

    pub(super) fn of_lanes(&mut self, form: FormId, lanes: &[Src]) -> Entry {
        if let [only] = *lanes {
            return Entry::new(form, only);
        }
        self.wide.extend(lanes);
        Entry::new(form, Src::Word((self.wide.len() - lanes.len()) as u64))
    }

    /// A value in new registers, which are consecutive.
    #[inline]
    pub(super) fn fresh(&mut self, form: FormId) -> Entry {
        match self.numbering.shapes.form(form).kinds[..] {
            [kind] => Entry::new(form, Src::Reg(self.draft.fresh(kind))),
            ref kinds => {
                let lanes = Vec::from_iter(kinds.iter().map(|&kind| Src::Reg(self.draft.fresh(kind))));
                self.of_lanes(form, &lanes)
            }
        }
    }

    pub(super) fn fresh_all(&mut self, types: &[Type]) -> Vec<Entry> {
        let fresh = |&ty| {
            let form = self.numbering.shapes.add(ty);
            self.fresh(form)
        };
        types.iter().map(fresh).collect()
    }

    /// The registers of entries that have just been made [fresh](Lowering::fresh).
    pub(super) fn regs<'e>(&self, entries: impl IntoIterator<Item = &'e Entry>) -> Vec<Reg> {
        self.all_lanes(entries).into_iter().filter_map(Src::reg).collect()
    }

    #[inline]
    pub(super) fn push_number(&mut self, ty: Type) -> Reg {
        let form = self.numbering.shapes.add(ty);
        let entry = self.fresh(form);
        self.stack.push(entry);
        self.draft.kinds.len() as Reg - 1
    }

    /// The same value in registers of its own.
    pub(super) fn copied(&mut self, entry: Entry) -> Entry {
        let copy = self.fresh(entry.form);
        self.assign(&[copy], &[entry], None);
        copy
    }

    /// Copies `values` into the consecutive registers of `homes` all at once, keeping the value of `spared` too.
    #[inline]
    pub(super) fn assign(&mut self, homes: &[Entry], values: &[Entry], spared: Option<&mut Src>) {
        if let ([home], [value], None) = (homes, values, &spared)
            && let Src::Reg(dst) = home.src
        {
            return self.emit_all((value.src != home.src).then_some(Ins::Copy { dst, src: value.src }));
        }
        let Some(&first) = self.regs(homes.first()).first() else { return };
        let mut srcs = self.all_lanes(values);
        let overwritten_before = |srcs: &[Src], src: Src, turn: usize| {
            let index = src.reg().and_then(|reg| reg.checked_sub(first)).map(|index| index as usize);
            src.reg().filter(|_| index.is_some_and(|index| index < turn && srcs[index] != src))
        };
        let (original, mut save) = (srcs.clone(), |reg| Src::Reg(self.copy(Src::Reg(reg), self.draft.kind(reg))));
        for (turn, src) in srcs.iter_mut().chain(spared).enumerate() {
            *src = overwritten_before(&original, *src, turn).map_or(*src, &mut save);
        }
        let moves = (first..).zip(srcs).filter(|&(dst, src)| src != Src::Reg(dst));
        self.emit_all(moves.map(|(dst, src)| Ins::Copy { dst, src }));
    }

    #[inline]
    pub(super) fn pick(&mut self, slot: usize) {
        self.stack.push(self.stack[self.stack.len() - 1 - slot]);
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Entry {
        self.top_mut(1);
        self.stack.pop().expect("the code is verified")
    }

    /// The top `count` entries, top first.
    pub(super) fn pop_all(&mut self, count: usize) -> Vec<Entry> {
        (0..count).map(|_| self.pop()).collect()
    }

    #[inline]
    pub(super) fn top_mut(&mut self, count: usize) -> &mut [Entry] {
        let height = self.stack.len() - count;
        self.settled = self.settled.min(height);
        &mut self.stack[height..]
    }

    /// Makes `entries` the stack above `height`.
    pub(super) fn replace_above(&mut self, height: usize, entries: &[Entry]) {
        self.settled = self.settled.min(height);
        self.stack.truncate(height);
        self.stack.extend(entries);
    }

    /// Replaces every alias with a copy.
    #[inline]
    pub(super) fn settle(&mut self) {
        for index in self.settled..self.stack.len() {
            if self.stack[index].alias {
                self.stack[index] = self.copied(self.stack[index]);
            }
        }
        self.settled = self.stack.len();
    }

    /// Replaces every alias of `variable` with a copy. Where looking for them each time would be slow, it replaces all.
    #[inline]
    pub(super) fn settle_for(&mut self, variable: Entry) {
        const MOST_SEARCHED: usize = 8;
        if self.stack.len() > self.settled + MOST_SEARCHED {
            return self.settle();
        }
        for index in self.settled..self.stack.len() {
            let entry = self.stack[index];
            if entry.alias && self.lanes(&entry).iter().any(|lane| self.lanes(&variable).contains(lane)) {
                self.stack[index] = self.copied(entry);
            }
        }
    }
}
