//! A stack of types that can return to how it was when a block opened.
//!
//! Copying the stack at each block would be quadratic for long programs with deep stacks. Instead each open block
//! saves only the entries that have been disturbed since it opened.

use crate::Type;

pub(super) struct Types {
    /// Bottom first.
    entries: Vec<Type>,
    marks: Vec<Mark>,
}

struct Mark {
    /// The entries below this height are as they were when the block opened. It is no lower than an outer block's.
    intact: usize,
    /// What was above them, top first.
    saved: Vec<Type>,
}

/// A state of the stack, as its difference from the innermost mark.
pub(super) struct Snapshot {
    intact: usize,
    above: Vec<Type>,
}

impl Types {
    pub fn new(top_first: &[Type]) -> Types {
        Types { entries: top_first.iter().rev().copied().collect(), marks: Vec::new() }
    }

    /// Bottom first.
    #[inline]
    pub fn entries(&self) -> &[Type] {
        &self.entries
    }

    #[inline]
    pub fn push(&mut self, ty: Type) {
        self.entries.push(ty);
    }

    /// The top `count` entries, bottom first, for changing.
    #[inline]
    pub fn top_mut(&mut self, count: usize) -> &mut [Type] {
        let height = self.entries.len() - count;
        for mark in self.marks.iter_mut().rev().take_while(|mark| mark.intact > height) {
            mark.saved.extend(self.entries[height..mark.intact].iter().rev());
            mark.intact = height;
        }
        &mut self.entries[height..]
    }

    #[inline]
    pub fn pop(&mut self, count: usize) {
        self.top_mut(count);
        self.entries.truncate(self.entries.len() - count);
    }

    pub fn mark(&mut self) {
        self.marks.push(Mark { intact: self.entries.len(), saved: Vec::new() });
    }

    /// Forgets the innermost mark, and says how many entries were disturbed under it.
    pub fn unmark(&mut self) -> usize {
        self.marks.pop().map_or(0, |mark| mark.saved.len())
    }

    fn innermost(&self) -> &Mark {
        self.marks.last().expect("a block is open")
    }

    pub fn snapshot(&self) -> Snapshot {
        let intact = self.innermost().intact;
        Snapshot { intact, above: self.entries[intact..].to_vec() }
    }

    /// The stack as it was at the innermost mark.
    pub fn at_mark(&self) -> Snapshot {
        let mark = self.innermost();
        Snapshot { intact: mark.intact + mark.saved.len(), above: Vec::new() }
    }

    /// The entries of `snapshot` that lie above those still intact.
    fn unfold<'a>(mark: &'a Mark, snapshot: &'a Snapshot) -> impl Iterator<Item = &'a Type> {
        mark.saved.iter().rev().take(snapshot.intact - mark.intact).chain(&snapshot.above)
    }

    pub fn matches(&self, snapshot: &Snapshot) -> bool {
        let mark = self.innermost();
        self.entries[mark.intact..].iter().eq(Types::unfold(mark, snapshot))
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        let mark = self.marks.last().expect("a block is open");
        self.entries.truncate(mark.intact);
        self.entries.extend(Types::unfold(mark, snapshot));
    }
}

impl Snapshot {
    pub fn with(mut self, top: Type) -> Snapshot {
        self.above.push(top);
        self
    }
}
