//! Finds the references that need no count: constants, parameters that are only looked at, and what is read from those.
//!
//! A parameter stays owned if it, or something inside it, goes into another object or is changed. Lending that would
//! keep a second owner alive, and turn a change in place into a copy. This is the rule of Lean's borrow inference.

use super::spread::Graph;
use crate::engine::ir::{Call, Callee, Draft, Ins, Kind, Place, Reg, Src, Unpack, Use};

/// The register that an instruction's results are, or come out of.
fn source(ins: &Ins) -> Option<Reg> {
    match ins {
        Ins::Copy { src, .. } => src.reg(),
        Ins::Read { place: Place { object, .. }, .. } => Some(*object),
        Ins::Unpack(unpack) => Some(unpack.object),
        _ => None,
    }
}

pub(super) fn run(drafts: &mut [Draft], may_borrow: impl Fn(usize) -> bool) {
    let starts =
        Vec::from_iter(drafts.iter().scan(0, |next, draft| Some(std::mem::replace(next, *next + draft.kinds.len()))));
    let nodes = drafts.iter().map(|draft| draft.kinds.len()).sum();
    let params = |function: usize| starts[function]..starts[function] + drafts[function].params;
    // The nodes are the registers of every function.
    // Backwards, from each use that wants to own a reference. Then forwards, from each register that must own one.
    let [mut wanted, mut owned] = [(); 2].map(|()| Graph::default());
    for (function, draft) in drafts.iter().enumerate().filter(|(_, draft)| !draft.is_import()) {
        let node = |reg: Reg| starts[function] + reg as usize;
        if draft.origin.bound.is_some() || !may_borrow(function) {
            wanted.marked.extend(params(function));
        }
        for ins in &draft.code {
            let results = ins.writes().iter().filter(|&&reg| draft.kind(reg).is_reference()).map(|&reg| node(reg));
            if let Some(source) = source(ins) {
                wanted.edges.extend(results.clone().map(|result| (result, node(source))));
                owned.edges.extend(results.map(|result| (node(source), result)));
                continue;
            }
            owned.marked.extend(results.filter(|_| !matches!(ins, Ins::Constant { .. })));
            match ins {
                Ins::Return(_) => {}
                Ins::Call(call) if let Callee::Proc(callee) = call.callee => {
                    wanted.edges.extend(
                        params(callee).zip(&call.args).filter_map(|(param, arg)| Some((param, node(arg.reg()?)))),
                    );
                }
                _ => ins.uses(|reg, how| wanted.marked.extend((how == Use::Takes).then(|| node(reg)))),
            }
            // Nothing is left to keep the arguments of a tail call alive.
            if let Ins::TailCall(call) = ins
                && let Callee::Proc(callee) = call.callee
            {
                wanted.marked.extend(params(callee));
            }
        }
    }
    let wanted = wanted.spread(nodes);
    owned.marked.extend((0..drafts.len()).flat_map(params).filter(|&param| wanted[param]));
    let owned = owned.spread(nodes);

    for (draft, &start) in drafts.iter_mut().zip(&starts) {
        let kinds = draft.kinds.iter_mut().zip(&owned[start..]);
        kinds.filter(|(kind, owned)| kind.is_reference() && !**owned).for_each(|(kind, _)| *kind = Kind::Lent);
    }
    let params = Vec::from_iter(drafts.iter().map(|draft| draft.kinds[..draft.params].to_vec()));
    drafts.iter_mut().for_each(|draft| rewrite(draft, &params));
}

/// Takes nothing from a lent reference, and unpacks only the lanes that are needed.
fn rewrite(draft: &mut Draft, params: &[Vec<Kind>]) {
    let uses = draft.uses();
    let is_read = |reg: &Reg| uses[*reg as usize].reads > 0;
    for mut ins in std::mem::take(&mut draft.code) {
        match &mut ins {
            &mut Ins::Copy { dst, src: Src::Reg(src) } if draft.kind(src) == Kind::Lent => {
                ins = Ins::Share { dst, src }
            }
            Ins::Call(call) => {
                if let Call { callee: Callee::Proc(callee), params: kinds, .. } = &mut **call {
                    kinds.clone_from(&params[*callee]);
                }
            }
            Ins::Unpack(unpack) => {
                let is_reference = |reg: &Reg| draft.kind(*reg).is_reference();
                let moves = draft.kind(unpack.object) == Kind::Owned
                    && unpack.dsts.iter().any(|it| is_reference(it) && is_read(it));
                let Unpack { lanes, dsts, .. } = &mut **unpack;
                let needed = lanes.iter().zip(&*dsts).filter(|(_, dst)| is_read(dst) || (moves && is_reference(dst)));
                (*lanes, *dsts) = needed.unzip();
                if !moves {
                    draft.code.extend(unpack.reads());
                    continue;
                }
            }
            _ => {}
        }
        draft.code.push(ins);
    }
}
