//! Plain instructions.

use std::sync::Arc;

use super::{ArrayOp, Binop, CheckedOp, Unop};
use crate::data::{Constructor, DataType, Field};
use crate::{Name, Type, Value};

/// One instruction, with no promise about the stack that it meets.
///
/// Code is a flat list, as in WebAssembly: `If`, `While`, `Repeat`, `Dip`, `Block`, `Switch` and `Match` open a
/// block, and `End` closes it. So no operation on code recurses, however deeply it nests. Slots count from 0 at the top
/// of the stack.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Instr {
    /// Pushes a constant, of any type.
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
    /// Starts the second arm of an `If`, or the last of a `Switch` or `Match`.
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
    /// Ends the run with a message.
    Fail(Arc<String>),
    /// Pops an `i64` and runs the `Case` that lists it, or else the `Else` arm, which is empty if it is left out.
    Switch,
    /// Starts an arm of a `Switch`.
    Case(Arc<Vec<i64>>),
    /// Pushes a global, by its index in the module.
    GetGlobal(usize),
    /// Pops into a global.
    SetGlobal(usize),
    /// Arithmetic that fails on overflow.
    Checked(CheckedOp),
    /// An instruction on an array or on bytes.
    Array(ArrayOp),
    /// Replaces a constructor's fields, the first on top, with the value.
    Make(Constructor),
    /// Pops a value of this type and runs the `Arm` of its constructor, or else the `Else` arm.
    Match(DataType),
    /// Starts an arm of a `Match`, with the constructor's fields on the stack.
    Arm(Constructor),
    /// Replaces a record with one of its fields.
    Field(Field),
    /// Pops a value into a field of the record under it.
    With(Field),
    /// Pushes a function of the module, by its index.
    Ref(usize),
    /// Pops a value, and fixes it as the first argument of the function under it.
    Bind,
    /// Pops a function and calls it.
    Exec,
    /// `Call` and then `Return`, in constant space.
    TailCall(usize),
    /// `Exec` and then `Return`, in constant space.
    TailExec,
}

static_assertions::const_assert!(size_of::<Instr>() <= 16);

impl Instr {
    /// Starts a block that [`Instr::Break`] with the same label leaves.
    pub fn block(label: u64, signature: Signature) -> Instr {
        Instr::Block(Arc::new(Block { label, signature }))
    }

    /// Ends the run with `message`.
    pub fn fail(message: impl Into<String>) -> Instr {
        Instr::Fail(Arc::new(message.into()))
    }

    /// Starts the arm of a [`Instr::Switch`] for these numbers.
    pub fn case(keys: impl Into<Vec<i64>>) -> Instr {
        Instr::Case(Arc::new(keys.into()))
    }

    /// The word that starts it in the text form, but `push` for every constant.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Instr::Push(_) => "push",
            Instr::Binop(op) => op.name(),
            Instr::Unop(op) => op.name(),
            Instr::Dup => "dup",
            Instr::Drop => "drop",
            Instr::Swap => "swap",
            Instr::Pick(_) => "pick",
            Instr::Put(_) => "put",
            Instr::Dig(_) => "dig",
            Instr::Dug(_) => "dug",
            Instr::Load(_) => "load",
            Instr::Store(_) => "store",
            Instr::Dip => "dip",
            Instr::If => "if",
            Instr::Else => "else",
            Instr::While => "while",
            Instr::Do => "do",
            Instr::Repeat => "repeat",
            Instr::End => "end",
            Instr::Get(_) | Instr::GetGlobal(_) => "get",
            Instr::Set(_) | Instr::SetGlobal(_) => "set",
            Instr::Call(_) => "call",
            Instr::Block(_) => "block",
            Instr::Break(_) => "break",
            Instr::Return => "return",
            Instr::Fail(_) => "fail",
            Instr::Switch => "switch",
            Instr::Case(_) | Instr::Arm(_) => "case",
            Instr::Checked(op) => op.row().0,
            Instr::Array(op) => op.name(),
            Instr::Make(_) => "make",
            Instr::Match(_) => "match",
            Instr::Field(_) => "field",
            Instr::With(_) => "with",
            Instr::Ref(_) => "ref",
            Instr::Bind => "bind",
            Instr::Exec => "exec",
            Instr::TailCall(_) => "tail_call",
            Instr::TailExec => "tail_exec",
        }
    }

    /// Whether an `End` closes this instruction.
    #[inline]
    pub(crate) fn opens_block(&self) -> bool {
        use Instr::*;
        matches!(self, Dip | If | While | Repeat | Block(_) | Switch | Match(_))
    }

    /// Whether it ends one part of a block and starts the next.
    #[inline]
    pub(crate) fn divides_block(&self) -> bool {
        matches!(self, Instr::Else | Instr::Do | Instr::Case(_) | Instr::Arm(_))
    }

    /// Whether it can end a run with a failure.
    pub(crate) fn can_fail(&self) -> bool {
        use Instr::*;
        match self {
            Fail(_) | Checked(_) | Exec | TailExec | Call(_) | TailCall(_) => true,
            Array(op) => op.can_fail(),
            Push(_) | Binop(_) | Unop(_) | Dup | Drop | Swap | Pick(_) | Put(_) | Dig(_) | Dug(_) | Load(_) => false,
            Store(_) | Dip | If | Else | While | Do | Repeat | End | Get(_) | Set(_) | Block(_) | Break(_) => false,
            Return | Switch | Case(_) | GetGlobal(_) | SetGlobal(_) | Make(_) | Match(_) | Arm(_) | Field(_) => false,
            With(_) | Ref(_) | Bind => false,
        }
    }

    /// The function of the module that it names.
    pub(crate) fn function(&self) -> Option<usize> {
        if let Instr::Call(index) | Instr::TailCall(index) | Instr::Ref(index) = self { Some(*index) } else { None }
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
        let interned = |types: Vec<Type>| types.into_iter().map(Type::interned).collect();
        Signature { inputs: interned(inputs.into()), outputs: interned(outputs.into()) }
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
