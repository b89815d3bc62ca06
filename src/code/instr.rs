//! Plain instructions.

use std::sync::Arc;

use super::{Binop, Unop};
use crate::{Name, Type, Value};

/// One instruction, with no promise about the stack that it meets.
///
/// Code is a flat list, as in WebAssembly: `If`, `While`, `Repeat`, `Dip` and `Block` open a block, and `End` closes
/// it. So no operation on code recurses, however deeply it nests. Slots count from 0 at the top of the stack.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Instr {
    /// Pushes a constant.
    Push(Value),
    /// Replaces the top two values with a result. The top one is the first operand.
    Binop(Binop),
    /// Replaces the top value with a result.
    Unop(Unop),
    /// Copies the top value.
    Dup,
    /// Discards the top value.
    Drop,
    /// Exchanges the top two values.
    Swap,
    /// Copies a slot to the top.
    Pick(usize),
    /// Pops the top value into a slot of the rest, which must have its type.
    Put(usize),
    /// Moves a slot to the top.
    Dig(usize),
    /// Moves the top value down to a slot.
    Dug(usize),
    /// Pushes a variable of the store.
    Load(Name),
    /// Pops a natural into a variable of the store.
    Store(Name),
    /// Runs a block under the top value.
    Dip,
    /// Pops a `bool` and runs the first arm, or else the second, which may be left out.
    If,
    /// Starts the second arm of an `If`.
    Else,
    /// Starts the test of a loop, which pushes a `bool`.
    While,
    /// Starts the body of a `While`.
    Do,
    /// Pops a natural and runs a block that many times.
    Repeat,
    /// Closes the innermost block.
    End,
    /// Pushes a local, by its index in the function.
    Get(usize),
    /// Pops into a local.
    Set(usize),
    /// Calls a function, by its index in the module.
    Call(usize),
    /// Starts a block that `Break` can leave.
    Block(Arc<Block>),
    /// Leaves the innermost `Block` with this label, carrying its outputs from the top of the stack.
    Break(u64),
    /// Leaves the function, carrying its outputs from the top of the stack.
    Return,
}

static_assertions::const_assert!(size_of::<Instr>() <= 16);

impl Instr {
    /// Starts a block that [`Instr::Break`] with the same label leaves.
    pub fn block(label: u64, signature: Signature) -> Instr {
        Instr::Block(Arc::new(Block { label, signature }))
    }

    /// Whether an `End` closes this instruction.
    #[inline]
    pub(crate) fn opens_block(&self) -> bool {
        matches!(self, Instr::Dip | Instr::If | Instr::While | Instr::Repeat | Instr::Block(_))
    }
}

/// The head of a labelled block. Its code sees only the inputs of its signature.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    label: u64,
    signature: Signature,
}

impl Block {
    /// The label that a `Break` names.
    pub fn label(&self) -> u64 {
        self.label
    }

    /// What the block takes from the stack, and what it leaves.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }
}

/// A stack effect, printed as `[nat, nat] -> [bool]`. Both sides are top first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    inputs: Vec<Type>,
    outputs: Vec<Type>,
}

impl Signature {
    /// The effect that takes `inputs` and leaves `outputs`.
    pub fn new(inputs: impl Into<Vec<Type>>, outputs: impl Into<Vec<Type>>) -> Signature {
        Signature { inputs: inputs.into(), outputs: outputs.into() }
    }

    /// The types taken.
    pub fn inputs(&self) -> &[Type] {
        &self.inputs
    }

    /// The types left.
    pub fn outputs(&self) -> &[Type] {
        &self.outputs
    }
}
