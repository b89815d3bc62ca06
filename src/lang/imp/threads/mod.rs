//! The state space that a search of a command walks, unless it is asked to be full.
//!
//! It has the outcomes of the real one, and an endless run exactly when that has, in far fewer and smaller states:
//!
//! - A state is two integers: an interned process ([`pool`]) and an interned store ([`memory`]).
//! - Steps that do not touch the store are taken at once, and the order of threads is forgotten ([`pool`]).
//! - An action is *private* if it starts a loop round or uses a variable on which no threads race ([`races`]). It
//!   commutes with everything that other threads can do, and stays possible until it is taken, so every complete run
//!   can be reordered to take it first. Where a thread has one next, only that thread moves.
//! - A *move* is an action and the private ones after it, short of a second loop round.

mod deed;
mod every;
mod memory;
mod pool;
mod races;
mod redex;

pub(super) use deed::deed;
pub(super) use every::EveryStep;
use memory::Memory;
use pool::{Action, Pool, Process, Shape};
use redex::{Redex, redexes};

use super::{Cmd, Commands};
use crate::base::grow;
use crate::semantics::{Config, Edge, Id, Interner, Scales, Space, advance};
use crate::{LimitError, Limits, Store};

pub(super) struct Threads<'a> {
    pool: Pool<'a>,
    /// For each variable.
    racy: Vec<bool>,
    states: Interner<(Process, Id)>,
    /// Kept between calls, to save allocating it.
    moves: Vec<(Process, Id)>,
}

impl<'a> Threads<'a> {
    pub fn new(start: &Config<Commands>, limits: &'a Limits) -> Result<Self, LimitError> {
        let (mut scales, racy) = (Scales::new(limits), races::racy_names(start.term()));
        let (memory, store) = Memory::new(start, &mut scales)?;
        let racy = memory.names.iter().map(|name| racy.contains(name)).collect();
        let (mut pool, mut states) = (Pool::new(memory, scales), Interner::default());
        states.intern(&(pool.settle(start.term())?, store), &mut pool.scales)?;
        Ok(Threads { pool, racy, states, moves: Vec::new() })
    }

    /// Whether some thread of `process` has a private action next.
    fn has_private(&self, process: Process) -> bool {
        match self.pool.shape(process) {
            Shape::Done => false,
            Shape::Thread(thread) => match self.pool.action(thread) {
                Action::Round => true,
                Action::Read { variable } | Action::Write { variable, .. } => !self.racy[variable as usize],
            },
            Shape::Fork { members, .. } => grow(|| members.iter().any(|&member| self.has_private(member))),
        }
    }

    /// The process and the store after `thread` moves, and the number of actions that it took.
    fn take_move(&mut self, mut thread: Id, mut store: Id) -> Result<(Process, Id, usize), LimitError> {
        let is_round = |pool: &Pool<'_>, thread| matches!(pool.action(thread), Action::Round);
        let mut looped = false;
        for actions in 1.. {
            looped |= is_round(&self.pool, thread);
            let next;
            (next, store) = self.pool.act(thread, store)?;
            match self.pool.shape(next) {
                Shape::Thread(id) if self.has_private(next) && !(looped && is_round(&self.pool, id)) => thread = id,
                _ => return Ok((next, store, actions)),
            }
        }
        unreachable!("a command has finitely many actions between two loop rounds")
    }

    /// Appends to `self.moves` the moves of `process`: just one if it is `private`, else one for each different thread.
    fn collect_moves(&mut self, process: Process, store: Id, private: bool) -> Result<(), LimitError> {
        let (mut members, rest) = match self.pool.shape(process) {
            Shape::Done => return Ok(()),
            Shape::Thread(thread) => {
                let (next, store, _) = self.take_move(thread, store)?;
                self.moves.push((next, store));
                return Ok(());
            }
            Shape::Fork { members, rest } => (members.to_vec(), rest),
        };
        for at in 0..members.len() {
            let (member, first) = (members[at], self.moves.len());
            if (at > 0 && members[at - 1] == member) || (private && !self.has_private(member)) {
                continue;
            }
            grow(|| self.collect_moves(member, store, private))?;
            for index in first..self.moves.len() {
                members[at] = self.moves[index].0;
                self.moves[index].0 = self.pool.fork(&members, rest)?;
            }
            members[at] = member;
            if private {
                break;
            }
        }
        Ok(())
    }

    /// Takes the real steps that [`Pool::settle`] skips.
    fn take_pure_steps(&mut self, config: &mut Config<Commands>, choices: &mut Vec<usize>) -> Result<(), LimitError> {
        while let Some(index) = { redexes(config.term()).position(|redex| matches!(redex, Redex::Pure)) } {
            advance(&Commands, config, index, &mut self.pool.scales)?;
            choices.push(index);
        }
        Ok(())
    }
}

impl Space<Commands> for Threads<'_> {
    fn expand(&mut self, state: Id, out: &mut Vec<Id>) -> Result<(), LimitError> {
        let (process, store) = self.states[state];
        self.moves.clear();
        self.collect_moves(process, store, self.has_private(process))?;
        for next in &self.moves {
            out.push(self.states.intern(next, &mut self.pool.scales)?);
        }
        Ok(())
    }

    fn outcome(&self, state: Id) -> Config<Commands> {
        Config::new(Cmd::Skip, self.pool.memory.to_store(self.states[state].1))
    }

    /// A state has forgotten which thread is which, so each real one is tried until its move arrives.
    fn follow(
        &mut self,
        config: &mut Config<Commands>,
        edge: Edge,
        choices: &mut Vec<usize>,
    ) -> Result<(), LimitError> {
        let Some(from) = edge.from else {
            // The search may have used up the limit, so each path has its own.
            self.pool.scales = Scales::new(self.pool.scales.limits);
            return self.take_pure_steps(config, choices);
        };
        let threads: Vec<Cmd> = redex::threads(config.term()).cloned().collect();
        for (index, thread) in threads.iter().enumerate() {
            let process = self.pool.settle(thread)?;
            let Shape::Thread(thread) = self.pool.shape(process) else { unreachable!("the command is settled") };
            let (_, store, actions) = self.take_move(thread, self.states[from].1)?;
            if store != self.states[edge.to].1 {
                continue;
            }
            let (mut tried, before) = (config.clone(), choices.len());
            if threads.len() == 1 {
                // There is nothing else to try, so let go of the store, which can then change in place.
                *config = Config::new(Cmd::Skip, Store::empty());
            }
            for _ in 0..actions {
                advance(&Commands, &mut tried, index, &mut self.pool.scales)?;
                choices.push(index);
                self.take_pure_steps(&mut tried, choices)?;
            }
            if self.pool.settle(tried.term())? == self.states[edge.to].0 {
                *config = tried;
                return Ok(());
            }
            choices.truncate(before);
        }
        unreachable!("the search saw this edge")
    }
}
