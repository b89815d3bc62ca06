//! Drops the count of a reference that is read, looked at and released before anything can change or free its object.

use super::spread::Graph;
use crate::engine::ir::{Draft, Ins, Kind, Liveness, Reg, RegSet, Use};

/// If more than this are alive at a release, they all keep their counts, so that the graph stays small.
const MOST_AT_ONCE: usize = 8;

pub(super) fn run(draft: &mut Draft) {
    let (is_candidate, empty) = (candidates(draft), RegSet::new(draft.kinds.len()));
    if !is_candidate.contains(&true) {
        return;
    }
    let look = |ins: &Ins, live: &mut RegSet| {
        ins.uses(|reg, how| _ = how == Use::Looks && is_candidate[reg as usize] && live.insert(reg));
    };
    let kill = |ins: &Ins, live: &mut RegSet| ins.writes().iter().for_each(|&reg| _ = live.remove(reg));
    let liveness = Liveness::of(&draft.code, draft.labels as usize, &empty, |ins, live| {
        kill(ins, live);
        look(ins, live);
    });
    // The marked keep their counts. Then releasing one may free an object, so the mark spreads to those alive there.
    let (mut graph, mut live, mut last_marked) = (Graph::default(), empty.clone(), empty);
    for ins in draft.code.iter().rev() {
        liveness.after(ins, &mut live);
        kill(ins, &mut live);
        look(ins, &mut live);
        if !ins.ends_peeks(&draft.kinds) {
            continue;
        }
        let alive = live.without(&last_marked).into_iter().map(|reg| reg as usize);
        match *ins {
            Ins::Release(reg) if is_candidate[reg as usize] && alive.len() <= MOST_AT_ONCE => {
                graph.edges.extend(alive.map(|other| (reg as usize, other)));
            }
            _ => {
                graph.marked.extend(alive);
                last_marked = live.clone();
            }
        }
    }
    for (reg, is_counted) in graph.spread(draft.kinds.len()).into_iter().enumerate() {
        if is_candidate[reg] && !is_counted {
            draft.kinds[reg] = Kind::Peek;
        }
    }
    draft.code.retain(|ins| !matches!(*ins, Ins::Release(reg) if draft.kinds[reg as usize] == Kind::Peek));
}

/// Whether each register only ever gets a share of an object that has another owner, and only gives it up by a release.
fn candidates(draft: &Draft) -> Vec<bool> {
    let owned = (0..draft.kinds.len() as Reg).map(|reg| reg as usize >= draft.params && draft.kind(reg) == Kind::Owned);
    let mut is_candidate = Vec::from_iter(owned);
    for ins in draft.code.iter().filter(|ins| !matches!(ins, Ins::Release(_))) {
        ins.uses(|reg, how| is_candidate[reg as usize] &= how == Use::Looks);
        ins.writes().iter().for_each(|&reg| is_candidate[reg as usize] &= ins.shares());
    }
    is_candidate
}
