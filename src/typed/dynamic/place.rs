//! Parts of a variable, and changing them in place.
//!
//! A change first computes the indexes and its operands. Then it takes each level out of the one around it, leaving a
//! zero there so that it has one owner, changes the innermost, and puts them all back.

use super::data::{ELEMENT, INDEX, SEQUENCE, field_of};
use super::error::{Expected, Role};
use super::expr::{Checked, dig};
use super::local::ASSIGNED;
use super::{DynExpr, DynLocal, TypeError};
use crate::code::{ArrayOp, Format, Instr};
use crate::data::Field;
use crate::typed::code::Code;
use crate::typed::{Body, CanFail};
use crate::{Type, Value};

/// A variable, or an element or field of one at any depth, such as `r.rows[i][j]`.
///
/// Changing it copies nothing that the variable alone owns. Its indexes run first, from left to right, then the new
/// value, and then the indexes are checked.
#[derive(Clone, Debug)]
#[must_use]
pub struct DynPlace<'s> {
    root: DynLocal<'s>,
    steps: Vec<Step<'s>>,
    /// For each [`Step::Index`], the code that pushes it.
    indexes: Vec<Code>,
    ty: Type,
}

#[derive(Clone, Copy, Debug)]
enum Step<'s> {
    /// With the type of the element.
    Index(CanFail<'s>, Type),
    Field(Field),
}

impl<'s> DynLocal<'s> {
    /// The whole variable, as a place.
    pub fn place(self) -> DynPlace<'s> {
        DynPlace { root: self, steps: Vec::new(), indexes: Vec::new(), ty: self.ty() }
    }
}

impl<'s> DynPlace<'s> {
    /// The type that it holds.
    pub fn ty(&self) -> Type {
        self.ty
    }

    fn element(&self) -> Checked<Type> {
        self.ty.element().ok_or_else(|| TypeError::mismatch(Role::Unstated, SEQUENCE, &[self.ty]))
    }

    /// The element at `index` of this array or `bytes`.
    pub fn at(mut self, can_fail: CanFail<'s>, index: DynExpr<'s>) -> Checked<Self> {
        self.ty = self.element()?;
        self.indexes.push(index.check(INDEX, &[Type::I64])?);
        self.steps.push(Step::Index(can_fail, self.ty));
        Ok(self)
    }

    /// The field at `index`, from 0, of this record.
    pub fn field(mut self, index: usize) -> Checked<Self> {
        let missing = || TypeError::mismatch(Role::Unstated, Expected::Field(index), &[self.ty]);
        let field = field_of(self.ty, index).ok_or_else(missing)?;
        self.steps.push(Step::Field(field));
        Ok(DynPlace { ty: field.ty(), ..self })
    }

    /// Its value.
    pub fn get(self) -> DynExpr<'s> {
        let mut indexes = self.indexes.into_iter();
        let code = self.steps.into_iter().fold(self.root.get().code, |code, step| match step {
            Step::Index(can_fail, _) => {
                can_fail.append(code.then(indexes.next().unwrap_or_default()), Instr::Array(ArrayOp::At))
            }
            Step::Field(field) => code.push(Instr::Field(field)),
        });
        DynExpr::giving(code, [self.ty])
    }

    /// The statement that assigns `value` to it.
    pub fn set(mut self, value: DynExpr<'s>) -> Checked<DynExpr<'s>> {
        let value = value.check(ASSIGNED, &[self.ty])?;
        Ok(match self.steps.pop() {
            None => DynExpr::giving(value.push(self.root.address.set()), []),
            Some(Step::Field(field)) => self.change(vec![value], Instr::With(field).into(), None),
            Some(Step::Index(can_fail, _)) => {
                let operands = self.indexes.pop().into_iter().chain([value]).collect();
                self.change(operands, can_fail.append(Code::default(), Instr::Array(ArrayOp::Replace)), None)
            }
        })
    }

    /// The statement that assigns to it what `new` makes of its value, as `+=` does. Its indexes run only once.
    pub fn update<Out, E: From<TypeError>>(
        mut self,
        body: &'s Body<'_, Out>,
        new: impl FnOnce(DynExpr<'s>) -> Result<DynExpr<'s>, E>,
    ) -> Result<DynExpr<'s>, E> {
        let mut saving = Code::default();
        for index in &mut self.indexes {
            let saved = body.local_dyn(Type::I64);
            saving = saving.then(std::mem::replace(index, saved.get().code)).push(saved.address.set());
        }
        let value = new(self.clone().get())?;
        Ok(DynExpr::giving(saving, []).then(self.set(value)?))
    }

    /// The statement that adds `element` to the end of this array or `bytes`.
    pub fn append(self, element: DynExpr<'s>) -> Checked<DynExpr<'s>> {
        let element = element.check(ELEMENT, &[self.element()?])?;
        Ok(self.change(vec![element], Instr::Array(ArrayOp::Append).into(), None))
    }

    /// Takes the last element off this array or `bytes`, and gives it. It fails on an empty one.
    pub fn pop(self, can_fail: CanFail<'s>) -> Checked<DynExpr<'s>> {
        let element = self.element()?;
        Ok(self.change(Vec::new(), can_fail.append(Code::default(), Instr::Array(ArrayOp::Pop)), Some(element)))
    }

    /// The statement that writes `number` at the offset `index` of these `bytes`.
    pub fn write(
        self,
        can_fail: CanFail<'s>,
        format: Format,
        index: DynExpr<'s>,
        number: DynExpr<'s>,
    ) -> Checked<DynExpr<'s>> {
        TypeError::unless_same(Role::Unstated, &[Type::Bytes], &[self.ty])?;
        let operands = vec![index.check(INDEX, &[Type::I64])?, number.check(Role::The("number"), &[format.ty()])?];
        Ok(self.change(operands, can_fail.append(Code::default(), Instr::Array(ArrayOp::Write(format))), None))
    }

    /// Runs `edit` on `operands`, first on top, above the value in this place. It leaves the new value, under a `result`.
    fn change(self, operands: Vec<Code>, edit: Code, result: Option<Type>) -> DynExpr<'s> {
        let (index_count, operand_count, levels) = (self.indexes.len(), operands.len(), self.steps.len() + 1);
        let mut code = self.indexes.into_iter().chain(operands).fold(Code::default(), Code::then);
        code = code.push(self.root.address.get());

        // On the stack, top first: the levels taken out so far, the operands from the last, and the indexes likewise.
        let mut later_indexes = index_count;
        for (depth, step) in self.steps.iter().enumerate() {
            code = match *step {
                Step::Index(can_fail, element) => {
                    later_indexes -= 1;
                    let index = Instr::Pick(depth + 2 + operand_count + later_indexes);
                    let code = code.push(Instr::Push(Value::zero(element))).push(index);
                    can_fail.append(code, Instr::Array(ArrayOp::Exchange))
                }
                Step::Field(field) => {
                    let zero = Instr::Push(Value::zero(field.ty()));
                    let take = [Instr::Dup, Instr::Field(field), Instr::Swap, zero, Instr::With(field), Instr::Swap];
                    take.into_iter().fold(code, Code::push)
                }
            };
        }
        code = (0..operand_count).fold(code, |code, raised| code.push(dig(levels + raised))).then(edit);
        if result.is_some() {
            code = code.push(Instr::Dug(levels + index_count));
        }
        for (depth, step) in self.steps.iter().enumerate().rev() {
            code = match *step {
                Step::Index(can_fail, _) => can_fail.append(code.push(dig(depth + 2)), Instr::Array(ArrayOp::Replace)),
                Step::Field(field) => code.push(Instr::With(field)),
            };
        }
        DynExpr::giving(code.push(self.root.address.set()), result.as_slice())
    }
}
