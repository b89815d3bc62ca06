//! The optimiser. Each pass is linear in the size of the code, and runs once.
//!
//! No pass changes a result, the fuel used, or whether a limit is reached. So arithmetic that can overflow is never
//! dropped, and never moved to where it might not have run.

mod coalesce;
mod dead;
mod fuse;
mod hoist;
mod propagate;
mod thread;
mod tidy;

use super::ir::Draft;
use crate::Limits;

pub(super) fn optimise(draft: &mut Draft, limits: &Limits) {
    propagate::run(draft, limits);
    let jumps = draft.labels > 0;
    if jumps {
        thread::run(draft);
        tidy::run(draft);
        fuse::run(draft);
    }
    let mut uses = draft.uses();
    coalesce::run(draft, &uses);
    dead::run(draft, &mut uses);
    if jumps {
        hoist::run(draft);
    }
}
