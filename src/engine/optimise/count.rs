//! Counts references, as Koka's Perceus does: a register owns its reference for exactly as long as it is live.
//!
//! So a last use takes the reference over, any other use that takes one gets a new share, and a reference is released
//! where it dies unused. A global that the function writes is treated as one more register, which calls and returns
//! read. That is what leaves `get a … replace set a` with a single owner, for a local or a global.
//!
//! The code is walked, and rebuilt, backwards.

use crate::engine::ir::{Callee, Draft, Ins, Kind, Label, Liveness, Reg, RegSet, Src, Tables, Use};

pub(super) fn run(draft: &mut Draft, tables: &Tables, imports: &[bool]) {
    let (code, kinds) = (std::mem::take(&mut draft.code), draft.kinds.clone());
    let empty = RegSet::new(kinds.len() + tables.variables());
    let mut owners = Owners { kinds, globals: empty.clone(), imports };
    for ins in &code {
        if let Ins::Store { variable, .. } = *ins
            && tables.variable_kind(variable).is_reference()
        {
            owners.globals.insert(owners.kinds.len() as Reg + variable);
        }
    }
    let liveness = Liveness::of(&code, draft.labels as usize, &empty, |ins, live| owners.step(ins, live));
    let mut counter = Counter { draft, owners: &owners, liveness, live: empty, backwards: Vec::new() };
    code.into_iter().rev().for_each(|ins| counter.ins(ins));

    let mut on_entry = owners.globals.clone();
    (0..counter.draft.params as Reg).filter(|&reg| owners.is_owner(reg)).for_each(|reg| _ = on_entry.insert(reg));
    counter.release(on_entry.without(&counter.live));
    counter.draft.code = counter.backwards.into_iter().rev().collect();
}

/// What can own a reference. A global's number comes after those of the registers.
struct Owners<'a> {
    kinds: Vec<Kind>,
    globals: RegSet,
    /// Whether each function is the host's, which sees no global.
    imports: &'a [bool],
}

impl Owners<'_> {
    fn reads_globals(&self, ins: &Ins) -> bool {
        match ins {
            Ins::Call(call) => !matches!(call.callee, Callee::Proc(callee) if self.imports[callee]),
            _ => matches!(ins, Ins::TailCall(_) | Ins::Return(_)),
        }
    }

    fn is_owner(&self, reg: Reg) -> bool {
        self.kinds[reg as usize] == Kind::Owned
    }

    fn global(&self, variable: u32) -> Option<Reg> {
        Some(self.kinds.len() as Reg + variable).filter(|&global| self.globals.contains(global))
    }

    fn written(&self, ins: &Ins) -> Vec<Reg> {
        let global = if let Ins::Store { variable, .. } = *ins { self.global(variable) } else { None };
        ins.writes().iter().copied().filter(|&reg| self.is_owner(reg)).chain(global).collect()
    }

    fn step(&self, ins: &Ins, live: &mut RegSet) {
        self.written(ins).into_iter().for_each(|reg| _ = live.remove(reg));
        ins.reads(|reg| _ = self.is_owner(reg) && live.insert(reg));
        match *ins {
            Ins::Load { variable, .. } => self.global(variable).into_iter().for_each(|global| _ = live.insert(global)),
            _ if self.reads_globals(ins) => live.unite(&self.globals),
            _ => {}
        }
    }
}

struct Counter<'a> {
    draft: &'a mut Draft,
    owners: &'a Owners<'a>,
    liveness: Liveness,
    /// What is live at the start of `backwards`.
    live: RegSet,
    backwards: Vec<Ins>,
}

impl Counter<'_> {
    fn release(&mut self, dead: Vec<Reg>) {
        // A failure releases the whole heap.
        let is_failing = matches!(self.backwards.last(), Some(Ins::Fail(_)));
        for reg in dead.into_iter().filter(|_| !is_failing) {
            match reg.checked_sub(self.owners.kinds.len() as Reg) {
                None => self.backwards.push(Ins::Release(reg)),
                Some(variable) => {
                    let dst = self.draft.fresh(Kind::Owned);
                    self.backwards.extend([Ins::Release(dst), Ins::Take { dst, variable }]);
                }
            }
        }
    }

    fn ins(&mut self, mut ins: Ins) {
        if !ins.targets().is_empty() {
            return self.jump(ins);
        }
        let (owners, written) = (self.owners, self.owners.written(&ins));
        self.liveness.after(&ins, &mut self.live);
        if let Ins::Unpack(unpack) = &ins
            && self.live.contains(unpack.object)
            && !written.contains(&unpack.object)
        {
            // One that is never read is still read here, and released at once.
            return unpack.reads().into_iter().rev().for_each(|read| self.ins(read));
        }
        let mut dead = Vec::from_iter(written.iter().copied().filter(|&reg| !self.live.remove(reg)));
        match ins {
            Ins::Load { dst, variable } if owners.global(variable).is_some_and(|global| self.live.insert(global)) => {
                ins = Ins::Take { dst, variable };
            }
            Ins::Call(_) if owners.reads_globals(&ins) => dead.extend(owners.globals.without(&self.live)),
            _ => {}
        }
        if owners.reads_globals(&ins) {
            self.live.unite(&owners.globals);
        }

        // What is looked at must last through the instruction, even if another operand takes it.
        let mut last_looks = Vec::new();
        ins.uses(|reg, how| {
            last_looks.extend((how == Use::Looks && owners.is_owner(reg) && self.live.insert(reg)).then_some(reg))
        });
        let mut shares = Vec::new();
        let mut needs_share =
            |reg: Reg| owners.kinds[reg as usize].is_reference() && !(owners.is_owner(reg) && self.live.insert(reg));
        match ins {
            Ins::Copy { dst, src: Src::Reg(src) } if needs_share(src) => ins = Ins::Share { dst, src },
            Ins::Copy { .. } => {}
            _ => ins.replace_reads(|src, how| {
                if how == Use::Looks || !needs_share(src) {
                    return Src::Reg(src);
                }
                let dst = self.draft.fresh(Kind::Owned);
                shares.push(Ins::Share { dst, src });
                Src::Reg(dst)
            }),
        }

        self.release(dead);
        // A result cannot go straight to a register whose old reference is yet to be released.
        for dst in ins.writes_mut().iter_mut().filter(|dst| last_looks.contains(dst)) {
            let temp = self.draft.fresh(Kind::Owned);
            self.backwards.push(Ins::Copy { dst: std::mem::replace(dst, temp), src: Src::Reg(temp) });
        }
        self.backwards.extend(last_looks.into_iter().map(Ins::Release));
        self.backwards.push(ins);
        self.backwards.extend(shares);
    }

    /// Releases, on each way out of a jump, what only the other ways need.
    fn jump(&mut self, mut ins: Ins) {
        let onward = self.live.clone();
        self.liveness.after(&ins, &mut self.live);
        let mut targets = ins.targets().to_vec();
        targets.sort_unstable();
        targets.dedup();
        let dying = |&target: &Label| (target, self.live.without(&self.liveness.at_labels[target as usize]));
        let detours = Vec::from_iter(targets.iter().map(dying).filter(|(_, dead)| !dead.is_empty()));
        if ins.falls_through() {
            self.release(self.live.without(&onward));
        }
        let past = (!detours.is_empty() && ins.falls_through()).then(|| self.draft.label());
        self.backwards.extend(past.map(Ins::Label));
        let mut entrances = foldhash::HashMap::default();
        for (target, dead) in detours {
            self.backwards.push(Ins::Jump(target));
            self.release(dead);
            if !matches!(ins, Ins::Branch { .. }) {
                self.backwards.push(Ins::Label(*entrances.entry(target).or_insert_with(|| self.draft.label())));
            }
        }
        match (&mut ins, past) {
            (Ins::Branch { when, target, .. }, Some(past)) => (*when, *target) = (!*when, past),
            (ins, past) => {
                ins.targets_mut()
                    .iter_mut()
                    .for_each(|target| *target = entrances.get(target).copied().unwrap_or(*target));
                self.backwards.extend(past.map(Ins::Jump));
            }
        }
        self.backwards.push(ins);
    }
}
