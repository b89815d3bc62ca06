//! Which variables two threads can race on.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

use crate::Name;
use crate::lang::fold::fold;
use crate::lang::imp::ast::{Cmd, Expr, Part};

/// The variables that one side of some `par` writes and the other side reads or writes.
pub(super) fn racy_names(cmd: &Cmd) -> HashSet<&Name> {
    let mut racy = HashSet::new();
    if !cmd.has_par() {
        return racy;
    }
    // From the right, so that a long sequence does not hold a table for every command in it.
    let Ok(_) = fold(
        cmd,
        |cmd| cmd.subcommands().rev(),
        |cmd, done| {
            let mut uses = cmd.head().map(reads).unwrap_or_default();
            if let Cmd::Assign(name, _) = cmd {
                uses.insert(name, true);
            }
            Ok::<_, Infallible>(match cmd {
                Cmd::Par(..) => merge(done.take(), done.take(), |name| _ = racy.insert(name)),
                _ => cmd.subcommands().fold(uses, |uses, _| merge(uses, done.take(), |_| {})),
            })
        },
    );
    racy
}

/// Each variable that is used, and whether it is written.
type Uses<'c> = HashMap<&'c Name, bool, foldhash::fast::FixedState>;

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
