//! Which variables two threads can race on.

use std::collections::{HashMap, HashSet};

use crate::Name;
use crate::base::grow;
use crate::lang::imp::ast::{Cmd, Expr, Part};

/// The variables that one side of some `par` writes and the other side reads or writes.
pub(super) fn racy_names(cmd: &Cmd) -> HashSet<&Name> {
    let mut racy = HashSet::new();
    if cmd.has_par() {
        uses(cmd, &mut racy);
    }
    racy
}

/// Each variable that is used, and whether it is written.
type Uses<'c> = HashMap<&'c Name, bool, foldhash::fast::FixedState>;

fn uses<'c>(cmd: &'c Cmd, racy: &mut HashSet<&'c Name>) -> Uses<'c> {
    let mut child = |child: &'c Cmd| grow(|| uses(child, racy));
    match cmd {
        Cmd::Skip => Uses::default(),
        Cmd::Assign(name, value) => reads(value).into_iter().chain([(name, true)]).collect(),
        Cmd::Seq(first, rest) => {
            // The rest goes first, so that a long sequence does not hold a table at every level.
            merge(child(rest), child(first), |_| {})
        }
        Cmd::If(test, yes, no) => merge(merge(child(yes), child(no), |_| {}), reads(test), |_| {}),
        Cmd::While(head, body) | Cmd::Repeat(head, body) => merge(child(body), reads(head), |_| {}),
        Cmd::Par(left, right) => {
            let (right, left) = (child(right), child(left));
            merge(left, right, |name| _ = racy.insert(name))
        }
    }
}

fn reads(expr: &Expr) -> Uses<'_> {
    let read = |part| if let Part::Expr(Expr::Var(name)) = part { Some((name, false)) } else { None };
    Part::Expr(expr).walk().filter_map(read).collect()
}

/// Adds the smaller table to the larger, and reports each name that is in both and is written in either.
fn merge<'c>(a: Uses<'c>, b: Uses<'c>, mut conflict: impl FnMut(&'c Name)) -> Uses<'c> {
    let (small, mut large) = if a.len() < b.len() { (a, b) } else { (b, a) };
    for (name, writes) in small {
        let both = large.entry(name).and_modify(|written| {
            *written |= writes;
            if *written {
                conflict(name);
            }
        });
        both.or_insert(writes);
    }
    large
}
