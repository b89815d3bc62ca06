//! Instructions, and lists of them.

use std::fmt::{self, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::{Name, Nat};

/// An instruction. CPDT's machine has no `Load` or `Minus`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instr {
    /// Pushes a number.
    Push(Nat),
    /// Pushes a variable, which is 0 if it is unset.
    Load(Name),
    /// Replaces two numbers with their sum.
    Plus,
    /// Replaces two numbers with their difference, which stops at 0.
    Minus,
    /// Replaces two numbers with their product.
    Times,
}

impl Instr {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Instr::Push(_) => "push",
            Instr::Load(_) => "load",
            Instr::Plus => "plus",
            Instr::Minus => "minus",
            Instr::Times => "times",
        }
    }

    /// How many numbers it pops. Every instruction then pushes one.
    pub fn operands(&self) -> usize {
        if matches!(self, Instr::Push(_) | Instr::Load(_)) { 0 } else { 2 }
    }
}

impl Display for Instr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Instr::Push(n) => write!(f, "push {n}"),
            Instr::Load(name) => write!(f, "load {name}"),
            _ => f.write_str(self.name()),
        }
    }
}

/// The instructions that are still to run. It prints as `[push 1; plus]`, and is free to clone.
#[derive(Clone, Debug)]
pub struct Code {
    all: Arc<[Instr]>,
    done: usize,
}

impl Code {
    /// The first instruction, and the code after it.
    pub(super) fn split(&self) -> Option<(&Instr, Code)> {
        self.first().map(|first| (first, Code { all: Arc::clone(&self.all), done: self.done + 1 }))
    }
}

impl From<Vec<Instr>> for Code {
    fn from(all: Vec<Instr>) -> Code {
        Code { all: all.into(), done: 0 }
    }
}

impl Deref for Code {
    type Target = [Instr];

    fn deref(&self) -> &[Instr] {
        &self.all[self.done..]
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Code) -> bool {
        **self == **other
    }
}

impl Eq for Code {}

/// The length tells apart all the suffixes of one program.
impl Hash for Code {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.len(), self.first()).hash(hasher);
    }
}

impl Display for Code {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_list(f, self.iter())
    }
}

pub(crate) fn write_list(f: &mut Formatter<'_>, items: impl Iterator<Item = impl Display>) -> fmt::Result {
    f.write_str("[")?;
    for (index, item) in items.enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { "; " })?;
    }
    f.write_str("]")
}
