//! A module's types and signatures, and the instructions that they make possible.

use fastrand::Rng;
use stackwright::code::{ArrayOp, Binop, CheckedOp, Format, Function, Instr, Signature, Unop};
use stackwright::data::{DataType, Declaration, TypeExpr};
use stackwright::{Module, Type};

use super::Choose;

const SCALARS: [Type; 4] = [Type::Nat, Type::Bool, Type::I64, Type::F64];

/// An instruction at one of its types. Stacks are top first.
#[derive(Clone)]
pub struct Step {
    pub inputs: Vec<Type>,
    pub instr: Instr,
    pub outputs: Vec<Type>,
}

impl Step {
    pub fn new(inputs: &[Type], instr: Instr, outputs: &[Type]) -> Step {
        Step { inputs: inputs.to_vec(), instr, outputs: outputs.to_vec() }
    }
}

pub struct Interface {
    /// Each with the types that it is made of.
    pub types: Vec<Type>,
    /// With no code yet.
    pub functions: Vec<Function>,
    /// The steps on numbers, sequences, declared types and functions, leaving out a group that has none.
    pub groups: Vec<Vec<Step>>,
}

impl Interface {
    pub fn new(rng: &mut Rng) -> Interface {
        let mut interface = Interface { types: SCALARS.to_vec(), functions: Vec::new(), groups: Vec::new() };
        let has_data = !rng.one_in(4);
        if has_data {
            interface.choose_types(rng);
        }
        interface.choose_functions(rng);
        let has_references = has_data && !rng.one_in(3);
        let referable = interface.functions.clone().into_iter().enumerate().filter(|_| has_references);
        let references = referable.map(|(index, function)| {
            let ty = Type::function(function.signature().inputs(), function.signature().outputs());
            interface.add(ty);
            Step::new(&[], Instr::Ref(index), &[ty])
        });
        let references = references.collect();
        let of = |steps: fn(Type) -> Vec<Step>| Vec::from_iter(interface.types.iter().copied().flat_map(steps));
        let groups = [of(on_numbers), of(on_sequence), of(on_data), [references, of(on_function)].concat()];
        interface.groups = groups.into_iter().filter(|group| !group.is_empty()).collect();
        interface
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.groups.iter().flatten()
    }

    pub fn any_type(&self, rng: &mut Rng) -> Type {
        let types = if rng.one_in(3) { &SCALARS } else { &self.types[..] };
        rng.among(types)
    }

    pub fn some_types(&self, rng: &mut Rng, most: usize) -> Vec<Type> {
        (0..rng.usize(..=most)).map(|_| self.any_type(rng)).collect()
    }

    fn add(&mut self, ty: Type) {
        if self.types.contains(&ty) {
            return;
        }
        self.types.push(ty);
        let parts = match ty {
            Type::Data(data) => data.constructors().flat_map(|it| it.fields()).copied().collect(),
            Type::Fn(it) => [it.inputs(), it.outputs(), it.bound().map(Type::Fn).as_slice()].concat(),
            _ => Vec::from_iter(ty.element()),
        };
        parts.into_iter().for_each(|part| self.add(part));
    }

    fn choose_types(&mut self, rng: &mut Rng) {
        let count = rng.usize(..4);
        let declare = || DataType::declare((0..count).map(|index| declaration(rng, index, count)).collect()).ok();
        let declared = std::iter::repeat_with(declare).flatten().next().unwrap();
        declared.into_iter().for_each(|ty| self.add(ty.into()));
        for _ in 0..rng.usize(usize::from(count == 0)..4) {
            self.add(match rng.u8(..8) {
                0..2 => Type::Bytes,
                2 => Type::function(&self.some_types(rng, 2), &self.some_types(rng, 2)),
                _ => Type::array(self.any_type(rng)),
            });
        }
    }

    fn choose_functions(&mut self, rng: &mut Rng) {
        let mut signatures: Vec<Signature> = Vec::new();
        for _ in 0..rng.among(&[1, 1, 2, 2, 3, 4]) {
            let most = if rng.one_in(16) { 14 } else { 4 };
            let inputs = self.some_types(rng, most);
            // Outputs that another function has allow a tail call, and those among the inputs an early return.
            let outputs = match (rng.u8(..4), signatures.last()) {
                (0..2, Some(other)) => other.outputs().to_vec(),
                (2, _) if !inputs.is_empty() => inputs[rng.usize(..inputs.len())..].to_vec(),
                _ => self.some_types(rng, most),
            };
            signatures.push(Signature::new(inputs, outputs));
        }
        let wanted = self.types.iter().filter_map(|ty| if let Type::Fn(ty) = ty { Some(ty) } else { None });
        for ty in wanted.take(2) {
            signatures.push(Signature::new([&self.some_types(rng, 2), ty.inputs()].concat(), ty.outputs()));
        }
        let head = |(index, signature): (usize, Signature)| match rng.u8(..16) {
            _ if index == 0 => Function::new(Module::MAIN, signature, Vec::new(), Vec::new()),
            0 => Function::import(format!("fussy{index}"), signature),
            1 => Function::import_from("other", format!("f{index}"), signature),
            2..5 => Function::import(format!("f{index}"), signature),
            5..11 => Function::new(format!("f{index}"), signature, Vec::new(), Vec::new()).private(),
            _ => Function::new(format!("f{index}"), signature, Vec::new(), Vec::new()),
        };
        self.functions = signatures.into_iter().enumerate().map(head).collect();
    }
}

/// A record or sum. A wide one is near the eight words that are held without a box.
fn declaration(rng: &mut Rng, index: usize, count: usize) -> Declaration {
    (0..rng.among(&[1, 1, 2, 2, 3, 5])).fold(Declaration::new(format!("t{index}")), |declaration, constructor| {
        let (width, plain) = if rng.one_in(6) { (rng.usize(6..11), 12) } else { (rng.usize(..4), 4) };
        declaration.constructor(format!("c{constructor}"), (0..width).map(|_| field(rng, count, plain)))
    })
}

/// The greater `plain` is, the likelier a number.
fn field(rng: &mut Rng, count: usize, plain: u8) -> TypeExpr {
    let fields = |rng: &mut Rng| (0..rng.usize(..3)).map(|_| field(rng, count, 12)).collect();
    match rng.u8(..7 + plain) {
        0..3 => TypeExpr::nth(rng.usize(..count)),
        3 => Type::Bytes.into(),
        4 | 5 => field(rng, count, plain + 4).array(),
        6 if rng.bool() => TypeExpr::function(fields(rng), fields(rng)),
        _ => rng.among(&SCALARS).into(),
    }
}

fn binop(op: Binop, ty: Type) -> Step {
    Step::new(&[ty, ty], Instr::Binop(op), &[op.result_type(ty)])
}

fn comparisons(ty: Type) -> impl Iterator<Item = Step> {
    Binop::ALL.iter().filter(move |op| op.accepts(ty)).map(move |&op| binop(op, ty))
}

fn on_numbers(ty: Type) -> Vec<Step> {
    let binary = Binop::ALL.iter().filter(|op| op.operand_types().contains(&ty)).map(|&op| binop(op, ty));
    let unary = Unop::ALL.iter().filter(|op| op.operand_types().contains(&ty));
    let unary = unary.map(|&op| Step::new(&[ty], Instr::Unop(op), &[op.result_type(ty)]));
    let checked = CheckedOp::ALL.iter().filter(|_| ty == Type::I64);
    binary.chain(unary).chain(checked.map(|&op| Step::new(&[ty, ty], Instr::Checked(op), &[ty]))).collect()
}

fn on_sequence(ty: Type) -> Vec<Step> {
    use {ArrayOp::*, Type::I64};
    let Some(element) = ty.element() else { return Vec::new() };
    let step = |inputs: &[Type], op, outputs: &[Type]| Step::new(inputs, Instr::Array(op), outputs);
    let mut steps = vec![
        step(&[I64, element], if ty == Type::Bytes { FillBytes } else { Fill }, &[ty]),
        step(&[ty], Length, &[I64]),
        step(&[I64, ty], At, &[element]),
        step(&[I64, element, ty], Replace, &[ty]),
        step(&[I64, element, ty], Exchange, &[element, ty]),
        step(&[element, ty], Append, &[ty]),
        step(&[ty], Pop, &[element, ty]),
        step(&[ty, ty], Concat, &[ty]),
        step(&[I64, I64, ty], Slice, &[ty]),
    ];
    for &format in Format::ALL.iter().filter(|_| ty == Type::Bytes) {
        steps.push(step(&[I64, ty], Read(format), &[format.ty()]));
        steps.push(step(&[I64, format.ty(), ty], Write(format), &[ty]));
    }
    steps.into_iter().chain(comparisons(ty)).collect()
}

fn on_data(ty: Type) -> Vec<Step> {
    let Type::Data(data) = ty else { return Vec::new() };
    let made = data.constructors().map(|constructor| Step::new(constructor.fields(), Instr::Make(constructor), &[ty]));
    let fields = (0..).map_while(|index| data.field(index)).flat_map(|field| {
        [Step::new(&[ty], Instr::Field(field), &[field.ty()]), Step::new(&[field.ty(), ty], Instr::With(field), &[ty])]
    });
    made.chain(fields).chain(comparisons(ty)).collect()
}

fn on_function(ty: Type) -> Vec<Step> {
    let Type::Fn(function) = ty else { return Vec::new() };
    let exec = Step::new(&[&[ty], function.inputs()].concat(), Instr::Exec, function.outputs());
    let bind = function.bound().map(|bound| Step::new(&[function.inputs()[0], ty], Instr::Bind, &[bound.into()]));
    [exec].into_iter().chain(bind).chain(comparisons(ty)).collect()
}
