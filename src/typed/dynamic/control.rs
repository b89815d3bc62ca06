//! Sequences, choices, loops and jumps.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::Role;
use super::expr::Checked;
use super::{DynExpr, TypeError};
use crate::Type;
use crate::code::{Instr, Signature};
use crate::typed::CanFail;
use crate::typed::code::{Code, fresh_label};
use crate::typed::prog::Phantom;
use crate::typed::switch::Cases;

/// A [`Label`](crate::typed::Label) whose types are known only while generating.
pub type DynLabel<'s> = &'s DynTarget<'s>;

/// What a [`DynLabel`] refers to. Its lifetime serves as a [`Target`](crate::typed::Target)'s does.
#[derive(Debug)]
pub struct DynTarget<'outer> {
    pub(in crate::typed) instr: Instr,
    carried: Vec<Type>,
    used: AtomicBool,
    scope: Phantom<&'outer ()>,
}

impl DynTarget<'_> {
    pub(in crate::typed) fn new(instr: Instr, carried: Vec<Type>) -> Self {
        DynTarget { instr, carried, used: AtomicBool::new(false), scope: PhantomData }
    }

    /// The types of the values that a jump carries.
    pub fn types(&self) -> &[Type] {
        &self.carried
    }

    /// Goes to the end of the block or function with `values`, which may be [`DynExpr::nothing`]. It diverges.
    pub fn jump<'s>(&'s self, values: DynExpr<'s>) -> Checked<DynExpr<'s>> {
        self.used.store(true, Ordering::Relaxed);
        Ok(DynExpr::trusting(values.check(RESULT, &self.carried)?.push(self.instr.clone()), None))
    }
}

pub(super) const RESULT: Role = Role::The("result");
const CONDITION: Role = Role::The("condition");

/// The types that the branches of a choice give. The first that does not diverge decides.
#[derive(Default)]
pub(super) struct Branches(pub Option<Vec<Type>>);

impl Branches {
    pub fn admit(&mut self, branch: DynExpr<'_>) -> Checked<Code> {
        if let Some(types) = &self.0 {
            return branch.check(Role::Branch, types);
        }
        self.0 = branch.types;
        Ok(branch.code)
    }
}

impl<'s> DynExpr<'s> {
    /// Ends the run with `message`. It diverges.
    pub fn fail(can_fail: CanFail<'s>, message: impl Into<String>) -> Self {
        DynExpr::trusting(can_fail.append(Code::default(), Instr::fail(message)), None)
    }

    /// The statement that runs this and drops its values.
    pub fn discard(self) -> Self {
        let code = self.types.iter().flatten().fold(self.code, |code, _| code.push(Instr::Drop));
        DynExpr::trusting(code, self.types.map(|_| Vec::new()))
    }

    /// Runs this, drops its values, and gives those of `next`. It diverges if either does.
    pub fn then(self, mut next: Self) -> Self {
        let first = self.discard();
        (next.code, next.types) = (first.code.then(next.code), first.types.and(next.types));
        next
    }

    /// Runs `yes` if this `bool` is true, and else `no`. They must agree in type.
    pub fn if_else(self, yes: Self, no: Self) -> Checked<Self> {
        let mut branches = Branches::default();
        let code = self.check(CONDITION, &[Type::Bool])?.push(Instr::If).then(branches.admit(yes)?);
        let no = branches.admit(no)?;
        let code = if no.is_empty() { code } else { code.push(Instr::Else).then(no) };
        Ok(DynExpr::trusting(code.push(Instr::End), branches.0))
    }

    /// `self && second`, which runs `second` only if it must.
    pub fn and_then(self, second: Self) -> Checked<Self> {
        self.expect(&[Type::Bool])?.if_else(second.expect(&[Type::Bool])?, DynExpr::constant(false))
    }

    /// `self || second`, likewise.
    pub fn or_else(self, second: Self) -> Checked<Self> {
        self.expect(&[Type::Bool])?.if_else(DynExpr::constant(true), second.expect(&[Type::Bool])?)
    }

    /// Runs the arm that lists this `i64`, or else `otherwise`. They must agree in type, and list no number twice.
    pub fn switch<Keys: IntoIterator<Item = i64>>(
        self,
        arms: impl IntoIterator<Item = (Keys, Self)>,
        otherwise: Self,
    ) -> Checked<Self> {
        let mut cases = Cases::on(self.check(Role::The("value to switch on"), &[Type::I64])?);
        let mut branches = Branches::default();
        for (keys, arm) in arms {
            let position = arm.position;
            cases = cases.arm(keys, branches.admit(arm)?).map_err(|error| error.placed(position))?;
        }
        Ok(DynExpr::trusting(cases.otherwise(branches.admit(otherwise)?), branches.0))
    }

    /// The statement that runs `body` for as long as this `bool` is true, and drops its values.
    pub fn while_loop(self, body: Self) -> Checked<Self> {
        let test = Code::from(Instr::While).then(self.check(CONDITION, &[Type::Bool])?);
        Ok(DynExpr::giving(test.push(Instr::Do).then(body.discard().code).push(Instr::End), []))
    }

    /// Runs `body`, which gives values of these `types`, or jumps to its end with them.
    ///
    /// Round a loop, a jump is `break`, and round a loop's body it is `continue`. If there is none, this is just `body`.
    pub fn block<E: From<TypeError>>(
        types: &[Type],
        body: impl for<'b> FnOnce(&'b DynTarget<'s>) -> Result<DynExpr<'b>, E>,
    ) -> Result<Self, E> {
        let label = fresh_label();
        let target = DynTarget::new(Instr::Break(label), types.to_vec());
        let body = body(&target)?;
        let diverges = body.types.is_none();
        let code = body.check(RESULT, types)?;
        if !target.used.into_inner() {
            return Ok(DynExpr::trusting(code, (!diverges).then_some(target.carried)));
        }
        let head = Code::from(Instr::block(label, Signature::new([], types)));
        Ok(DynExpr::giving(head.then(code).push(Instr::End), target.carried))
    }
}
