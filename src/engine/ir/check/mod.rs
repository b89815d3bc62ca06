//! Checks the invariants of the register form, in one pass. Unsafe code relies on them, so every final form is checked.

mod kinds;

use kinds::Kinds;

use super::{Callee, Draft, Ins, Kind, Label, Place, Reg, RegSet, Tables, Use};

/// How far the code has come.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::engine) enum Stage {
    Uncounted,
    Counted,
}

type Checked<T = ()> = Result<T, &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Fails with the position at fault and what is wrong. `callee` gives each function that may be called.
pub(in crate::engine) fn check<'a>(
    draft: &'a Draft,
    tables: &'a Tables,
    callee: &'a dyn Fn(usize) -> Option<&'a Draft>,
    stage: Stage,
) -> Result<(), (usize, &'static str)> {
    let empty = RegSet::new(draft.kinds.len() + tables.variables());
    let mut paths = Paths {
        draft,
        callee,
        stage,
        here: Some(State { written: empty.clone(), peeks: empty.clone(), owned: empty, empty_variables: 0 }),
        recent: (0..draft.params as Reg).collect(),
        written_in: vec![0; draft.kinds.len()],
        run: 1,

        labels: (0..draft.labels).map(|_| Target::Ahead(None)).collect(),
        loops: Vec::new(),
    };
    paths.written_in[..draft.params].fill(1);
    paths.own_params();
    let kinds = Kinds { draft, tables, callee };
    for (pc, ins) in draft.code.iter().enumerate() {
        kinds.ins(ins).and_then(|()| paths.ins(pc, ins)).map_err(|problem| (pc, problem))?;
    }
    let end = |holds, otherwise| require(holds, otherwise).map_err(|problem| (draft.code.len(), problem));
    end(draft.is_import() || paths.here.is_none(), "control falls off the end")?;
    end(paths.loops.is_empty(), "a loop has no end")?;
    end(!paths.labels.iter().any(|label| matches!(label, Target::Ahead(Some(_)))), "a jump has no label")
}

/// What is known of every path to a place.
#[derive(Clone)]
struct State {
    written: RegSet,
    /// The registers that have a share to give up, and after them the variables that are empty.
    owned: RegSet,
    empty_variables: usize,
    /// The registers whose [`Kind::Peek`] is still good.
    peeks: RegSet,
}

enum Target {
    /// With the position of the first jump to it, if there has been one.
    Ahead(Option<(usize, State)>),
    /// A loop that is open, with what it starts out owning if it is reached.
    Open(Option<RegSet>),
    Behind,
}

struct Paths<'a> {
    draft: &'a Draft,
    callee: &'a dyn Fn(usize) -> Option<&'a Draft>,
    stage: Stage,
    /// `None` where no path leads.
    here: Option<State>,
    /// The registers written since the last label or jump, which `here` is yet to be told of. Most are never needed.
    recent: Vec<Reg>,
    /// The last straight run of code in which each register was written.
    written_in: Vec<u32>,
    run: u32,

    labels: Vec<Target>,
    /// The open loops, with where each starts.
    loops: Vec<(Label, usize)>,
}

fn same_ownership(a: &RegSet, b: &RegSet) -> Checked {
    require(a.without(b).is_empty() && b.without(a).is_empty(), "two paths meet that own different references")
}

impl Paths<'_> {
    fn own_params(&mut self) {
        let owned = (0..self.draft.params as Reg).filter(|&reg| self.draft.kind(reg) == Kind::Owned);
        if let (Some(here), Stage::Counted) = (&mut self.here, self.stage) {
            owned.for_each(|reg| _ = here.owned.insert(reg));
        }
    }

    #[inline]
    fn ins(&mut self, pc: usize, ins: &Ins) -> Checked {
        if let Some(here) = &self.here {
            let mut are_written = true;
            ins.reads(|reg| are_written &= self.written_in[reg as usize] == self.run || here.written.contains(reg));
            require(are_written, "a register is read that some path has not written")?;
            if self.stage == Stage::Counted {
                self.count(ins)?;
            }
            for &reg in ins.writes() {
                self.written_in[reg as usize] = self.run;
                self.recent.extend((self.draft.labels > 0).then_some(reg));
            }
        }
        if ins.is_control() { self.control(pc, ins) } else { Ok(()) }
    }

    fn count(&mut self, ins: &Ins) -> Checked {
        let (kinds, Some(State { owned, empty_variables, peeks, .. })) = (&self.draft.kinds, &mut self.here) else {
            return Ok(());
        };
        let mut uses = Vec::new();
        ins.uses(|reg, how| uses.extend(kinds[reg as usize].is_reference().then_some((reg, how))));
        // What is only looked at must outlast the instruction, so it is checked after the rest are given up.
        for &(reg, _) in uses.iter().filter(|(_, how)| *how == Use::Takes) {
            require(owned.remove(reg), "a reference is given up that is not owned")?;
        }
        if ins.ends_peeks(kinds) {
            peeks.clear();
        }
        for &(reg, _) in uses.iter().filter(|(_, how)| *how == Use::Looks) {
            let is_good = kinds[reg as usize] == Kind::Lent || owned.contains(reg) || peeks.contains(reg);
            require(is_good, "a reference is used after it was given up")?;
        }
        let is_import = |function| (self.callee)(function).is_some_and(Draft::is_import);
        let is_lent = |reg: Reg| kinds[reg as usize] == Kind::Lent;
        let emptied = |variable: u32| kinds.len() as Reg + variable;
        match *ins {
            Ins::Load { variable, .. } => require(!owned.contains(emptied(variable)), "an empty variable is read"),
            Ins::Take { variable, .. } => {
                *empty_variables += 1;
                require(owned.insert(emptied(variable)), "an empty variable is read")
            }
            Ins::Call(ref call) if !matches!(call.callee, Callee::Proc(at) if is_import(at)) => {
                require(*empty_variables == 0, "a callee could see an empty variable")
            }
            Ins::Store { variable, .. } if !uses.is_empty() => {
                *empty_variables = empty_variables.saturating_sub(1);
                require(owned.remove(emptied(variable)), "a variable's reference is overwritten")
            }
            Ins::Write { place, .. } => require(owned.contains(place.object), "an object is changed that is not owned"),
            Ins::Return(_) | Ins::TailCall(_) => require(owned.members().is_empty(), "a reference is never given up"),
            _ => Ok(()),
        }?;
        for &reg in ins.writes() {
            match (kinds[reg as usize], ins) {
                (Kind::Owned, _) => require(owned.insert(reg), "an owned reference is overwritten")?,
                (Kind::Lent, Ins::Constant { .. }) => {}
                (Kind::Lent, Ins::Share { src: from, .. } | Ins::Read { place: Place { object: from, .. }, .. }) => {
                    require(is_lent(*from), "a lent reference comes from one that may not last")?;
                }
                (Kind::Peek, _) if ins.shares() => _ = peeks.insert(reg),
                (Kind::Lent | Kind::Peek, _) => return Err("a reference with a share goes to a register with none"),
                (Kind::Nat | Kind::Bool | Kind::Int | Kind::Float, _) => {}
            }
        }
        Ok(())
    }

    fn control(&mut self, pc: usize, ins: &Ins) -> Checked {
        if let Some(here) = self.here.as_mut().filter(|_| ins.falls_through() || !ins.targets().is_empty()) {
            self.recent.iter().for_each(|&reg| _ = here.written.insert(reg));
        }
        self.recent.clear();
        self.run += 1;
        ins.targets().iter().try_for_each(|&target| self.jump(pc, target))?;
        match *ins {
            Ins::Label(label) => {
                self.jump(pc, label)?;
                let Target::Ahead(arrived) = std::mem::replace(self.target(label)?, Target::Behind) else {
                    return Err("a label is placed twice");
                };
                let start = self.loops.last().map_or(0, |(_, start)| *start);
                require(arrived.as_ref().is_none_or(|(first, _)| *first >= start), "a jump enters a loop")?;
                self.here = arrived.map(|(_, state)| state);
            }
            Ins::Loop(label) => {
                let open = Target::Open(self.here.as_ref().map(|here| here.owned.clone()));
                let was = std::mem::replace(self.target(label)?, open);
                require(matches!(was, Target::Ahead(None)), "a loop is placed twice, or a jump enters it")?;
                self.loops.push((label, pc));
            }
            Ins::LoopEnd(label) => {
                require(self.loops.pop().is_some_and(|(open, _)| open == label), "loops do not nest")?;
                *self.target(label)? = Target::Behind;
            }
            _ if !ins.falls_through() => self.here = None,
            _ => {}
        }
        Ok(())
    }

    fn target(&mut self, label: Label) -> Checked<&mut Target> {
        self.labels.get_mut(label as usize).ok_or("there is no such label")
    }

    fn jump(&mut self, pc: usize, label: Label) -> Checked {
        let Some(here) = self.here.clone() else { return Ok(()) };
        match self.target(label)? {
            Target::Ahead(Some((_, earlier))) => {
                earlier.written.intersect(&here.written);
                earlier.peeks.intersect(&here.peeks);
                same_ownership(&earlier.owned, &here.owned)
            }
            Target::Ahead(none) => {
                *none = Some((pc, here));
                Ok(())
            }
            Target::Open(owned) => owned.iter().try_for_each(|owned| same_ownership(owned, &here.owned)),
            Target::Behind => Err("a jump goes back to what is not an enclosing loop"),
        }
    }
}
