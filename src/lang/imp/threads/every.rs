//! The state space of a full search: every configuration, with the steps of each thread worked out only once.
//!
//! A command is kept as the tree of its running `par`s, with an interned thread at each leaf. Each command has one such
//! form, so the states and edges are exactly the relation's own, in its order.

use foldhash::{HashMap, HashSet};

use super::memory::Memory;
use super::redex::{Redex, head, redexes};
use crate::base::grow;
use crate::lang::imp::{Cmd, Commands};
use crate::semantics::{Config, Edge, Id, Interner, Scales, Space, advance};
use crate::{LimitError, Limits, Name};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tree {
    /// A command that has one step, or is `skip`.
    Thread(Id),
    /// Two trees, not both `skip`.
    Par(Id, Id),
    /// A tree that is no thread, and the command that waits for it.
    Seq(Id, Id),
}

/// What the next step of a thread does with the store.
#[derive(Clone, Copy)]
enum Access {
    None,
    Read { variable: u32 },
    Write { variable: u32, number: Id },
}

/// The first command and the first tree to be interned.
const SKIP: Id = 0;

pub(in crate::lang::imp) struct EveryStep<'a> {
    scales: Scales<'a>,
    memory: Memory,
    commands: Interner<Cmd>,
    /// For each command.
    accesses: Vec<Access>,
    /// The variables that some run sets, which are all that an outcome names.
    set: HashSet<Name>,
    trees: Interner<Tree>,
    /// What a thread becomes, given the number that it reads, if any.
    next: HashMap<(Id, Option<Id>), Tree>,
    /// The root is not interned apart, since there are almost as many roots as states.
    states: Interner<(Tree, Id)>,
    /// Kept between calls, to save allocating it.
    steps: Vec<(Tree, Id)>,
}

fn is_forked(cmd: &Cmd) -> bool {
    matches!(head(cmd), Cmd::Par(left, right) if !(left.is_skip() && right.is_skip()))
}

impl<'a> EveryStep<'a> {
    /// The command must be well typed.
    pub fn new(start: &Config<Commands>, limits: &'a Limits) -> Result<Self, LimitError> {
        let mut scales = Scales::new(limits);
        let (memory, store) = Memory::new(start, &mut scales)?;
        let (commands, accesses, trees, next, states, steps) = Default::default();
        let set = start.state().iter().map(|(name, _)| name.clone()).collect();
        let mut space = EveryStep { scales, memory, commands, accesses, set, trees, next, states, steps };
        space.subtree(&Cmd::Skip)?;
        let tree = space.tree(start.term())?;
        space.states.intern(&(tree, store), &mut space.scales).map(|_| space)
    }

    fn command(&mut self, cmd: &Cmd) -> Result<Id, LimitError> {
        let id = self.commands.intern(cmd, &mut self.scales)?;
        if id as usize == self.accesses.len() {
            self.accesses.push(match redexes(cmd).next() {
                None | Some(Redex::Pure | Redex::Round) => Access::None,
                Some(Redex::Read(name)) => Access::Read { variable: self.memory.variable(name) },
                Some(Redex::Write(name, n)) => {
                    self.set.insert(name.clone());
                    let number = self.memory.numbers.intern(n, &mut self.scales)?;
                    Access::Write { variable: self.memory.variable(name), number }
                }
            });
        }
        Ok(id)
    }

    fn tree(&mut self, cmd: &Cmd) -> Result<Tree, LimitError> {
        Ok(match cmd {
            Cmd::Par(left, right) if is_forked(cmd) => Tree::Par(self.subtree(left)?, self.subtree(right)?),
            Cmd::Seq(first, rest) if is_forked(cmd) => Tree::Seq(self.subtree(first)?, self.command(rest)?),
            _ => Tree::Thread(self.command(cmd)?),
        })
    }

    fn subtree(&mut self, cmd: &Cmd) -> Result<Id, LimitError> {
        let tree = grow(|| self.tree(cmd))?;
        self.trees.intern(&tree, &mut self.scales)
    }

    fn to_command(&self, tree: Tree) -> Cmd {
        let inner = |id: Id| grow(|| self.to_command(self.trees[id]));
        match tree {
            Tree::Thread(thread) => self.commands[thread].clone(),
            Tree::Par(left, right) => Cmd::par(inner(left), inner(right)),
            Tree::Seq(first, rest) => Cmd::seq(inner(first), self.commands[rest].clone()),
        }
    }

    fn step_thread(&mut self, thread: Id, store: Id) -> Result<(Tree, Id), LimitError> {
        let (read, store) = match self.accesses[thread as usize] {
            Access::None => (None, store),
            Access::Read { variable } => (Some(self.memory.read(store, variable)), store),
            Access::Write { variable, number } => (None, self.memory.write(store, variable, number, &mut self.scales)?),
        };
        if let Some(&known) = self.next.get(&(thread, read)) {
            return Ok((known, store));
        }
        let config = self.memory.step(&self.commands[thread], read, &mut self.scales)?;
        let next = self.tree(config.term())?;
        self.next.insert((thread, read), next);
        Ok((next, store))
    }

    /// Appends the steps of `tree` to `self.steps`.
    fn step(&mut self, tree: Tree, store: Id) -> Result<(), LimitError> {
        match tree {
            Tree::Thread(SKIP) => Ok(()),
            Tree::Thread(thread) => self.step_thread(thread, store).map(|step| self.steps.push(step)),
            Tree::Seq(first, rest) => self.step_inside(first, store, |first| Tree::Seq(first, rest)),
            Tree::Par(left, right) => {
                self.step_inside(left, store, |left| Tree::Par(left, right))?;
                self.step_inside(right, store, |right| Tree::Par(left, right))
            }
        }
    }

    fn step_inside(&mut self, inner: Id, store: Id, around: impl Fn(Id) -> Tree) -> Result<(), LimitError> {
        let (first, inner) = (self.steps.len(), self.trees[inner]);
        match inner {
            Tree::Thread(_) => self.step(inner, store)?,
            Tree::Par(..) | Tree::Seq(..) => grow(|| self.step(inner, store))?,
        }
        for index in first..self.steps.len() {
            let (inner, tree) =
                (self.steps[index].0, around(self.trees.intern(&self.steps[index].0, &mut self.scales)?));
            let has_joined = matches!((tree, inner), (Tree::Par(SKIP, SKIP), _) | (Tree::Seq(..), Tree::Thread(_)));
            self.steps[index].0 = if has_joined { Tree::Thread(self.command(&self.to_command(tree))?) } else { tree };
        }
        Ok(())
    }

    fn successors(&mut self, state: Id) -> Result<(), LimitError> {
        let (tree, store) = self.states[state];
        self.steps.clear();
        self.step(tree, store)
    }
}

impl Space<Commands> for EveryStep<'_> {
    fn expand(&mut self, state: Id, out: &mut Vec<Id>) -> Result<(), LimitError> {
        self.successors(state)?;
        self.steps.iter().try_for_each(|next| self.states.intern(next, &mut self.scales).map(|id| out.push(id)))
    }

    fn outcome(&self, state: Id) -> Config<Commands> {
        let (tree, store) = self.states[state];
        let store = self.memory.to_store(store);
        let set = store.iter().filter(|(name, _)| self.set.contains(*name));
        Config::new(self.to_command(tree), set.map(|(name, n)| (name, n.clone())).collect())
    }

    fn follow(
        &mut self,
        config: &mut Config<Commands>,
        edge: Edge,
        choices: &mut Vec<usize>,
    ) -> Result<(), LimitError> {
        let Some(from) = edge.from else {
            // The search may have used up the limit, so each path has its own.
            self.scales = Scales::new(self.scales.limits);
            return Ok(());
        };
        self.successors(from)?;
        let choice =
            self.steps.iter().position(|step| *step == self.states[edge.to]).expect("the search saw this edge");
        choices.push(choice);
        advance(&Commands, config, choice, &mut self.scales).map(drop)
    }
}
