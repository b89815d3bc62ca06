//! The optimiser. Each pass is about linear in the size of the code.
//!
//! No pass changes a result, a failure, the fuel used, or which limit is reached, but for that on memory. So nothing
//! that can stop a run is dropped, or moved past an effect, or to where it might not have run.

mod coalesce;
mod count;
mod dead;
mod fuse;
mod hoist;
mod lend;
mod peek;
mod propagate;
mod spread;
mod thread;
mod tidy;

use super::ir::{Draft, Stage, Tables, check};
use crate::Limits;

/// `may_borrow` says whether a function's callers outside the module keep its arguments alive.
pub(super) fn optimise(drafts: &mut [Draft], tables: &Tables, limits: &Limits, may_borrow: impl Fn(usize) -> bool) {
    let mut passes = Passes { drafts, tables, stage: Stage::Uncounted };
    passes.each("lowering", |_| ());
    passes.each("propagate", |draft| propagate::run(draft, limits));
    passes.with_jumps("thread", thread::run);
    passes.with_jumps("tidy", tidy::run);
    passes.with_jumps("fuse", fuse::run);
    passes.each("coalesce and dead", |draft| {
        let mut uses = draft.uses();
        coalesce::run(draft, &mut uses);
        dead::run(draft, &mut uses);
    });
    passes.with_jumps("hoist", hoist::run);
    if !tables.shapes.all.is_empty() {
        lend::run(passes.drafts, may_borrow);
        passes.each("lend", |_| ());
        passes.stage = Stage::Counted;
        let imports = Vec::from_iter(passes.drafts.iter().map(Draft::is_import));
        passes.each("count", |draft| count::run(draft, tables, &imports));
        passes.each("peek", peek::run);
        passes.with_jumps("tidy again", tidy::run);
    }
}

struct Passes<'a> {
    drafts: &'a mut [Draft],
    tables: &'a Tables,
    stage: Stage,
}

impl Passes<'_> {
    /// A debug build checks the code after every pass, so that a fault names the pass that made it.
    fn each(&mut self, name: &str, pass: impl Fn(&mut Draft)) {
        self.drafts.iter_mut().filter(|draft| !draft.is_import()).for_each(pass);
        if cfg!(debug_assertions) {
            for draft in self.drafts.iter() {
                let checked = check(draft, self.tables, &|index| self.drafts.get(index), self.stage);
                checked.unwrap_or_else(|fault| super::miscompiled(name, draft, fault));
            }
        }
    }

    fn with_jumps(&mut self, name: &str, pass: fn(&mut Draft)) {
        if self.drafts.iter().any(|draft| draft.labels > 0) {
            self.each(name, |draft| {
                if draft.labels > 0 {
                    pass(draft);
                }
            });
        }
    }
}
