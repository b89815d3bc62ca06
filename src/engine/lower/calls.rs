//! Calls, and functions as values.
//!
//! A function value is a cell whose first lane is its entry, which is negative if it cannot run in this module. `bind`
//! makes a cell with the next entry, the function and the value, and that entry follows the chain for the arguments.

use super::{Entry, Lowering};
use crate::code::Binop;
use crate::data::{Closure, FnType};
use crate::engine::failure::Problem;
use crate::engine::heap::ZERO_ENTRY;
use crate::engine::ir::{Call, Callee, Ins, Kind, Operation, Place, Src};
use crate::{Type, Value};

impl Lowering<'_> {
    pub(super) fn is_import(&self, function: usize) -> bool {
        self.module.functions()[function].code().is_none()
    }

    /// Starts the stack with the parameters, and gives them, top first.
    pub(super) fn take_params(&mut self, types: &[Type]) -> Vec<Entry> {
        let params = self.fresh_all(types);
        self.draft.params = self.draft.kinds.len();
        self.stack.extend(params.iter().rev());
        params
    }

    /// Takes the arguments, and for a call that comes back, pushes the results.
    fn take_call(&mut self, callee: Callee, inputs: usize, outputs: &[Type]) -> Box<Call> {
        let (args, results) = (self.pop_all(inputs), self.fresh_all(outputs));
        self.stack.extend(results.iter().rev());
        let borrows = matches!(callee, Callee::Proc(function) if self.is_import(function));
        let kinds = args.iter().flat_map(|&arg| self.kinds(arg));
        let params = kinds.map(|&kind| if borrows && kind.is_reference() { Kind::Lent } else { kind }).collect();
        Box::new(Call { callee, args: self.all_lanes(&args), params, results: self.regs(&results) })
    }

    pub(super) fn call(&mut self, callee: usize) {
        let signature = self.module.functions()[callee].signature();
        let call = self.take_call(Callee::Proc(callee), signature.inputs().len(), signature.outputs());
        self.emit_all([Ins::Tick, Ins::Call(call)]);
    }

    pub(super) fn tail_call(&mut self, callee: usize) {
        self.emit(Ins::Tick);
        match self.again.clone().filter(|_| callee == self.draft.origin.function) {
            Some((head, params)) => {
                let args = self.pop_all(params.len());
                self.assign(&params, &args, None);
                self.end_path(Ins::Jump(head));
            }
            None => self.hand_over(callee),
        }
    }

    /// Ends the function with a call that uses no fuel.
    fn hand_over(&mut self, callee: usize) {
        let signature = self.module.functions()[callee].signature();
        let outputs = if self.is_import(callee) { signature.outputs() } else { &[] };
        let call = self.take_call(Callee::Proc(callee), signature.inputs().len(), outputs);
        if !self.is_import(callee) {
            return self.end_path(Ins::TailCall(call));
        }
        let results = call.results.iter().map(|&reg| Src::Reg(reg)).collect();
        self.emit(Ins::Call(call));
        self.end_path(Ins::Return(results));
    }

    fn function_type(&self, entry: Entry) -> FnType {
        let Type::Fn(ty) = self.shapes().form(entry.form).ty else { unreachable!("the code is verified") };
        ty
    }

    fn type_of(&self, function: usize) -> FnType {
        let signature = self.module.functions()[function].signature();
        FnType::new(signature.inputs(), signature.outputs())
    }

    pub(super) fn reference(&mut self, function: usize) {
        let closure = Closure::trusting(self.type_of(function), Some(self.module.id(function)), Vec::new());
        let entry = self.constant(&closure.into());
        self.stack.push(entry);
    }

    pub(super) fn bind(&mut self) {
        let (value, function) = (self.pop(), self.pop());
        let (object, ty) =
            (self.reg(function.src), self.function_type(function).bound().expect("the code is verified"));
        let (form, [zero, end]) = (self.numbering.shapes.add(ty.into()), [(); 2].map(|()| self.draft.label()));
        let (entry, dst) = (Src::Reg(self.read(Place::lane(object, 0), Kind::Int)), self.draft.fresh(Kind::Owned));
        self.branch(Operation::on_ints(Binop::Equal, entry, Src::Word(ZERO_ENTRY.cast_unsigned())), true, zero);
        let next = self.binary(Operation::on_ints(Binop::Plus, entry, Src::Word(1)));
        let (shape, lanes) =
            (self.shapes().form(function.form).shape + 1, [&[next, function.src], self.lanes(&value)].concat());
        self.emit_all([Ins::Make { dst, shape, lanes: lanes.into() }, Ins::Jump(end), Ins::Label(zero)]);
        let src = self.constant(&Value::zero(ty.into())).src;
        self.emit_all([Ins::Copy { dst, src }, Ins::Label(end)]);
        self.stack.push(Entry::new(form, Src::Reg(dst)));
    }

    pub(super) fn exec(&mut self, is_tail: bool) {
        let function = self.stack[self.stack.len() - 1];
        let (object, ty) = (self.reg(function.src), self.function_type(function));
        self.emit(Ins::Tick);
        let entry = self.read(Place::lane(object, 0), Kind::Int);
        self.bound(Src::Reg(entry), Src::Word(self.numbering.entries.len() as u64), Problem::NoFunction);
        let call =
            self.take_call(Callee::Entry(entry), 1 + ty.inputs().len(), if is_tail { &[] } else { ty.outputs() });
        if is_tail { self.end_path(Ins::TailCall(call)) } else { self.emit(Ins::Call(call)) }
    }

    /// The code that a function value enters when `bound` of its inputs are bound.
    pub(super) fn entry(&mut self, bound: usize) {
        let function = self.draft.origin.function;
        let whole = self.type_of(function);
        let ty = std::iter::successors(Some(whole), |ty| ty.bound()).nth(bound).expect("it has that many inputs");
        self.take_params(&[&[ty.into()], ty.inputs()].concat());
        let mut link = self.pop().src;
        for (index, &input) in whole.inputs()[..bound].iter().enumerate().rev() {
            let object = self.reg(link);
            let value = self.read_value(input, |lane| Place::lane(object, 2 + lane));
            self.stack.push(value);
            if index > 0 {
                link = Src::Reg(self.read(Place::lane(object, 1), Kind::Owned));
            }
        }
        self.hand_over(function);
    }
}
