//! Commands as single integers, with their steps remembered.
//!
//! A command is *settled* when every pure step in it has been taken. Pure steps commute with all others and cannot go
//! on for ever, so only settled commands need be states. A settled command is a [`Process`].

use std::collections::HashMap;

use foldhash::fast::FixedState;

use super::memory::Memory;
use super::redex::{Redex, head, redexes};
use crate::base::grow;
use crate::lang::imp::{Cmd, Commands};
use crate::semantics::{Config, Id, Interner, Scales, advance};
use crate::{LimitError, Store};

/// A settled command, up to the order and grouping of its threads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Process(u32);

pub(super) enum Shape<'p> {
    Done,
    /// A command that is about to take an [`Action`].
    Thread(Id),
    /// Processes side by side, in order, and the command that waits for them all, which is not yet settled.
    Fork {
        members: &'p [Process],
        rest: Process,
    },
}

impl Process {
    pub const DONE: Process = Process(u32::MAX);

    fn thread(id: Id) -> Process {
        Process(id << 1)
    }

    fn fork(id: Id) -> Process {
        Process(id << 1 | 1)
    }
}

/// A step that is not pure. Variables and numbers are those of [`Memory`].
#[derive(Clone, Copy)]
pub(super) enum Action {
    Round,
    Read { variable: u32 },
    Write { variable: u32, number: Id },
}

pub(super) struct Pool<'a> {
    pub scales: Scales<'a>,
    pub memory: Memory,
    commands: Interner<Cmd>,
    /// For each command that is a thread.
    actions: Vec<Option<Action>>,
    /// The members, then the rest.
    forks: Interner<Box<[Process]>>,
    /// What a thread becomes by its action, given the number that it reads, if any; and what a rest settles to.
    next: HashMap<(Id, Option<Id>), Process, FixedState>,
}

impl<'a> Pool<'a> {
    pub fn new(memory: Memory, scales: Scales<'a>) -> Self {
        let (commands, actions, forks, next) = Default::default();
        Pool { scales, memory, commands, actions, forks, next }
    }

    pub fn shape(&self, process: Process) -> Shape<'_> {
        match process {
            Process::DONE => Shape::Done,
            Process(tagged) if tagged & 1 == 0 => Shape::Thread(tagged >> 1),
            Process(tagged) => {
                let (&rest, members) = self.forks[tagged >> 1].split_last().expect("a fork ends with its rest");
                Shape::Fork { members, rest }
            }
        }
    }

    pub fn action(&self, thread: Id) -> Action {
        self.actions[thread as usize].expect("a thread has an action")
    }

    /// The process and the store after `thread` takes its action.
    pub fn act(&mut self, thread: Id, store: Id) -> Result<(Process, Id), LimitError> {
        let (read, store) = match self.action(thread) {
            Action::Round => (None, store),
            Action::Read { variable } => (Some(self.memory.read(store, variable)), store),
            Action::Write { variable, number } => (None, self.memory.write(store, variable, number, &mut self.scales)?),
        };
        if let Some(&known) = self.next.get(&(thread, read)) {
            return Ok((known, store));
        }
        let config = self.memory.step(&self.commands[thread], read, &mut self.scales)?;
        let next = self.settle_config(config)?;
        self.next.insert((thread, read), next);
        Ok((next, store))
    }

    pub fn settle(&mut self, cmd: &Cmd) -> Result<Process, LimitError> {
        self.settle_config(Config::new(cmd.clone(), Store::empty()))
    }

    fn settle_config(&mut self, mut config: Config<Commands>) -> Result<Process, LimitError> {
        loop {
            let cmd = config.term();
            if let Cmd::Par(..) = head(cmd) {
                let members = sides(head(cmd)).map(|side| grow(|| self.settle(side))).collect::<Result<Vec<_>, _>>()?;
                let rest = without_head(cmd);
                if members.iter().any(|&member| member != Process::DONE) {
                    let rest = if rest.is_skip() { Process::DONE } else { Process::thread(self.intern(&rest, None)?) };
                    return self.fork(&members, rest);
                }
                config = Config::new(rest, Store::empty());
                continue;
            }
            let redex = redexes(cmd).next();
            let action = match redex {
                None => return Ok(Process::DONE),
                Some(Redex::Round) => Action::Round,
                Some(Redex::Read(name)) => Action::Read { variable: self.memory.variable(name) },
                Some(Redex::Write(name, n)) => {
                    let number = self.memory.numbers.intern(n, &mut self.scales)?;
                    Action::Write { variable: self.memory.variable(name), number }
                }
                Some(Redex::Pure) => {
                    advance(&Commands, &mut config, 0, &mut self.scales)?;
                    continue;
                }
            };
            return self.intern(cmd, Some(action)).map(Process::thread);
        }
    }

    fn intern(&mut self, cmd: &Cmd, action: Option<Action>) -> Result<Id, LimitError> {
        let id = self.commands.intern(cmd, &mut self.scales)?;
        if id as usize == self.actions.len() {
            self.actions.push(action);
        }
        Ok(id)
    }

    /// `members` side by side, and then `rest`. `par` is associative and commutative and has `skip` as its unit, so
    /// threads that differ only in their order make one process.
    pub fn fork(&mut self, members: &[Process], rest: Process) -> Result<Process, LimitError> {
        let mut flat = Vec::with_capacity(members.len() + 1);
        for &member in members {
            match self.shape(member) {
                Shape::Done => {}
                Shape::Fork { members, rest: Process::DONE } => flat.extend(members),
                _ => flat.push(member),
            }
        }
        match (&flat[..], self.shape(rest)) {
            ([], Shape::Thread(waiting)) => self.resume(waiting),
            ([], _) => Ok(Process::DONE),
            (&[only], Shape::Done) => Ok(only),
            _ => {
                flat.sort_unstable();
                flat.push(rest);
                self.forks.intern(&flat[..], &mut self.scales).map(Process::fork)
            }
        }
    }

    fn resume(&mut self, waiting: Id) -> Result<Process, LimitError> {
        if let Some(&known) = self.next.get(&(waiting, None)) {
            return Ok(known);
        }
        let next = self.settle(&self.commands[waiting].clone())?;
        self.next.insert((waiting, None), next);
        Ok(next)
    }
}

/// The sides of a `par`, and of those directly inside it.
fn sides(par: &Cmd) -> impl Iterator<Item = &Cmd> {
    let mut pending = vec![par];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                Cmd::Par(left, right) => pending.extend([&**right, &**left]),
                side => return Some(side),
            }
        }
    })
}

/// `cmd` with `skip` in place of its [`head`].
fn without_head(cmd: &Cmd) -> Cmd {
    match cmd {
        Cmd::Seq(first, rest) => Cmd::seq(grow(|| without_head(first)), rest.clone()),
        _ => Cmd::Skip,
    }
}
