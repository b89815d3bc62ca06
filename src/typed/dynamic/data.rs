//! Arrays, bytes, records and sums.

use foldhash::HashSet;

use super::control::Branches;
use super::error::{Expected, Problem, Role};
use super::expr::{Checked, arguments, first_on_top};
use super::{DynExpr, DynLocal, TypeError};
use crate::code::{ArrayOp, Format, Instr};
use crate::data::{Constructor, Field};
use crate::typed::{Body, CanFail};
use crate::{Type, Value};

pub(super) const SEQUENCE: Expected = Expected::Kind("an array");
pub(super) const INDEX: Role = Role::The("index");
pub(super) const ELEMENT: Role = Role::The("element");
const LENGTH: Role = Role::The("length");

/// The field at `index`, if `ty` is a record that has one.
pub(super) fn field_of(ty: Type, index: usize) -> Option<Field> {
    if let Type::Data(record) = ty { record.field(index) } else { None }
}

impl<'s> DynExpr<'s> {
    /// Applies `op` to this array and `operands`. Only an `op` that cannot fail may come without `can_fail`.
    fn on_array<const N: usize>(
        self,
        can_fail: Option<CanFail<'s>>,
        op: ArrayOp,
        operands: [(Role, Self); N],
    ) -> Checked<Self> {
        let Some(ty) = self.inspect(Role::Unstated, || SEQUENCE, |ty| ty.element().and(Some(ty)))? else {
            return Ok(self);
        };
        let (inputs, outputs) = op.effect();
        let operands = operands.into_iter().zip(inputs).map(|((role, it), input)| it.check(role, &[input.at(ty)]));
        let code = self.code.then(first_on_top(operands.collect::<Checked<Vec<_>>>()?));
        let code = match can_fail {
            Some(can_fail) => can_fail.append(code, Instr::Array(op)),
            None => code.push(Instr::Array(op)),
        };
        Ok(DynExpr::giving(code, Vec::from_iter(outputs.iter().map(|output| output.at(ty)))))
    }

    /// The array of `items`, which all have the type `element`.
    pub fn array(element: Type, items: impl IntoIterator<Item = Self>) -> Checked<Self> {
        items.into_iter().try_fold(DynExpr::constant(Value::zero(Type::array(element))), DynExpr::append)
    }

    /// An array of `length` copies of `element`. It fails if that is negative.
    pub fn fill(can_fail: CanFail<'s>, length: Self, element: Self) -> Checked<Self> {
        let (length, ty) = (length.check(LENGTH, &[Type::I64])?, element.single(ELEMENT)?);
        let code = can_fail.append(first_on_top([length, element.code]), Instr::Array(ArrayOp::Fill));
        Ok(DynExpr::trusting(code, ty.map(|ty| vec![Type::array(ty)])))
    }

    /// `bytes` of `length` copies of the low 8 bits of the `i64` `byte`. It fails if that is negative.
    pub fn fill_bytes(can_fail: CanFail<'s>, length: Self, byte: Self) -> Checked<Self> {
        let operands = first_on_top([length.check(LENGTH, &[Type::I64])?, byte.check(ELEMENT, &[Type::I64])?]);
        Ok(DynExpr::giving(can_fail.append(operands, Instr::Array(ArrayOp::FillBytes)), [Type::Bytes]))
    }

    /// The length of an array. Like the other methods on arrays, it also takes `bytes`, whose elements are `i64`s.
    pub fn length(self) -> Checked<Self> {
        self.on_array(None, ArrayOp::Length, [])
    }

    /// `self[index]`
    pub fn at(self, can_fail: CanFail<'s>, index: Self) -> Checked<Self> {
        self.on_array(Some(can_fail), ArrayOp::At, [(INDEX, index)])
    }

    /// This array with `element` at `index`. To change a variable, use a [`DynPlace`](super::DynPlace).
    pub fn replace(self, can_fail: CanFail<'s>, index: Self, element: Self) -> Checked<Self> {
        self.on_array(Some(can_fail), ArrayOp::Replace, [(INDEX, index), (ELEMENT, element)])
    }

    /// Two values: the element at `index`, and this array with `element` in its place.
    pub fn exchange(self, can_fail: CanFail<'s>, index: Self, element: Self) -> Checked<Self> {
        self.on_array(Some(can_fail), ArrayOp::Exchange, [(INDEX, index), (ELEMENT, element)])
    }

    /// This array with `element` at its end.
    pub fn append(self, element: Self) -> Checked<Self> {
        self.on_array(None, ArrayOp::Append, [(ELEMENT, element)])
    }

    /// Two values: the last element, and this array without it. It fails on an empty one.
    pub fn pop(self, can_fail: CanFail<'s>) -> Checked<Self> {
        self.on_array(Some(can_fail), ArrayOp::Pop, [])
    }

    /// This array followed by `second`.
    pub fn concat(self, second: Self) -> Checked<Self> {
        let Some(ty) = self.inspect(Role::Unstated, || SEQUENCE, |ty| ty.element().and(Some(ty)))? else {
            return Ok(self);
        };
        let operands = first_on_top([self.code, second.check(Role::The("second operand"), &[ty])?]);
        Ok(DynExpr::giving(operands.push(Instr::Array(ArrayOp::Concat)), [ty]))
    }

    /// The elements from `from` to just before `to`.
    pub fn slice(self, can_fail: CanFail<'s>, from: Self, to: Self) -> Checked<Self> {
        self.on_array(Some(can_fail), ArrayOp::Slice, [(Role::The("start"), from), (Role::The("end"), to)])
    }

    /// The number at the offset `index` of these `bytes`.
    pub fn read(self, can_fail: CanFail<'s>, format: Format, index: Self) -> Checked<Self> {
        self.expect(&[Type::Bytes])?.on_array(Some(can_fail), ArrayOp::Read(format), [(INDEX, index)])
    }

    /// These `bytes` with `number` at the offset `index`.
    pub fn write(self, can_fail: CanFail<'s>, format: Format, index: Self, number: Self) -> Checked<Self> {
        let operands = [(INDEX, index), (Role::The("number"), number)];
        self.expect(&[Type::Bytes])?.on_array(Some(can_fail), ArrayOp::Write(format), operands)
    }

    /// The value that `constructor` makes of `fields`.
    pub fn make(constructor: Constructor, fields: impl IntoIterator<Item = Self>) -> Checked<Self> {
        let code = first_on_top(arguments("field", constructor.fields(), fields)?);
        Ok(DynExpr::giving(code.push(Instr::Make(constructor)), [constructor.owner().into()]))
    }

    fn record_field(&self, index: usize) -> Checked<Option<Field>> {
        self.inspect(Role::Unstated, || Expected::Field(index), |ty| field_of(ty, index))
    }

    /// The field of this record at `index`, from 0.
    pub fn field(self, index: usize) -> Checked<Self> {
        let Some(field) = self.record_field(index)? else { return Ok(self) };
        Ok(DynExpr::giving(self.code.push(Instr::Field(field)), [field.ty()]))
    }

    /// This record with `value` in the field at `index`.
    pub fn with(self, index: usize, value: Self) -> Checked<Self> {
        let Some(field) = self.record_field(index)? else { return Ok(self) };
        let code = self.code.then(value.check(Role::The("field"), &[field.ty()])?);
        Ok(DynExpr::giving(code.push(Instr::With(field)), [field.owner().into()]))
    }

    /// Runs the arm whose pattern has this value's constructor, or else `otherwise`. They must agree in type. Without
    /// `otherwise`, every constructor needs an arm.
    pub fn match_on(
        self,
        arms: impl IntoIterator<Item = (DynPattern<'s>, Self)>,
        otherwise: Option<Self>,
    ) -> Checked<Self> {
        let declared = |ty| if let Type::Data(declared) = ty { Some(declared) } else { None };
        let Some(ty) = self.inspect(Role::The("value to match"), || Expected::Kind("a record or sum"), declared)?
        else {
            return Ok(self);
        };
        let (mut code, mut branches, mut seen) =
            (self.code.push(Instr::Match(ty)), Branches::default(), HashSet::default());
        for (DynPattern { constructor, fields }, arm) in arms {
            TypeError::unless_same(Role::The("pattern"), &[ty.into()], &[constructor.owner().into()])
                .map_err(|error| error.placed(arm.position))?;
            if !seen.insert(constructor) {
                return Err(TypeError::new(Problem::RepeatedArm(constructor), arm.position));
            }
            code = code.push(Instr::Arm(constructor)).then(DynLocal::pop_into(&fields)).then(branches.admit(arm)?);
        }
        if let Some(otherwise) = otherwise {
            code = code.push(Instr::Else).then(branches.admit(otherwise)?);
        } else if let Some(missing) = ty.constructors().find(|constructor| !seen.contains(constructor)) {
            return Err(TypeError::new(Problem::MissingArm(missing), None));
        }
        Ok(DynExpr::trusting(code.push(Instr::End), branches.0))
    }
}

/// The head of an arm of [`DynExpr::match_on`]: a constructor, and a local for each of its fields.
#[derive(Clone, Debug)]
pub struct DynPattern<'f> {
    constructor: Constructor,
    fields: Vec<DynLocal<'f>>,
}

impl<'f> DynPattern<'f> {
    /// The locals that hold the fields while the arm runs.
    pub fn fields(&self) -> &[DynLocal<'f>] {
        &self.fields
    }
}

impl<Out> Body<'_, Out> {
    /// A pattern for `constructor`, with new locals.
    pub fn pattern(&self, constructor: Constructor) -> DynPattern<'_> {
        DynPattern { constructor, fields: constructor.fields().iter().map(|&ty| self.local_dyn(ty)).collect() }
    }
}
