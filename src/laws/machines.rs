//! The laws of the stack machines and their compilers.

use std::fmt::{self, Debug, Display};

use super::generate::{self, Both, in_store, interp, refuted};
use crate::lang::classic::{Code, Instr, Machine, RunError, Unsupported};
use crate::lang::imp::{Expr, Op};
use crate::prelude::*;
use crate::semantics::{Choices, Failure, Law, standard_laws};
use crate::typed::ValueType;
use crate::{Type, Value};

pub(super) fn laws() -> Vec<Law> {
    let compilers =
        [Machine::Cpdt, Machine::Frap, Machine::Sf].map(|machine| compiler_is_correct(machine, Machine::compile));
    let configuration = |choices: &mut Choices| {
        let Both(Both(code, _, Numbers(stack)), _, store) =
            in_store(Both(code(choices, Machine::Sf), "", stack(choices)), choices);
        Machine::start(code.to_vec(), &stack, store)
    };
    let deterministic = standard_laws(Machine::Sf, configuration).swap_remove(0).renamed("sf/deterministic");
    compilers.into_iter().chain([deterministic, tcompile_is_correct(), concatenation(tconcat)]).collect()
}

/// A stack, top first.
#[derive(PartialEq)]
struct Numbers(Vec<Nat>);

impl Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.0, f)
    }
}

fn stack(choices: &mut Choices) -> Numbers {
    Numbers((0..choices.below(3)).map(|_| choices.number()).collect())
}

fn code(choices: &mut Choices, machine: Machine) -> Code {
    let constructors = if machine == Machine::Cpdt { 4 } else { 6 };
    let next = || match choices.node(&[0, 1, 1, 1, 1, 1][..constructors]) {
        0 => None,
        1 => Some(Instr::Push(choices.number())),
        2 => Some(Instr::Plus),
        3 => Some(Instr::Times),
        4 => Some(Instr::Minus),
        _ => Some(Instr::Load("X".into())),
    };
    std::iter::from_fn(next).collect::<Vec<_>>().into()
}

pub(super) fn compiler_is_correct(
    machine: Machine,
    compile: fn(Machine, &Expr) -> Result<Vec<Instr>, Unsupported>,
) -> Law {
    let case = move |choices: &mut Choices| {
        let is_cpdt = machine == Machine::Cpdt;
        let expr =
            generate::arithmetic(choices, &[Op::Plus, Op::Times, Op::Minus][..3 - usize::from(is_cpdt)], !is_cpdt);
        in_store(Both(Both(expr, "before", code(choices, machine)), "on", stack(choices)), choices)
    };
    let claim = "Compiled code pushes the expression's value, on any stack and before any further code";
    Law::new(
        format!("{machine}/compile"),
        claim,
        case,
        move |Both(Both(Both(expr, _, rest), _, stack), _, store), limits| {
            let Value::Nat(value) = interp(expr, store, limits)? else { return Err(Failure::Vacuous) };
            let run = |code: &[Instr], stack: &[Nat]| match machine.run(code, stack, store, limits) {
                Ok(stack) => Ok(Numbers(stack).to_string()),
                Err(RunError::Limit(limit)) => Err(Failure::from(limit)),
                Err(RunError::Unsupported(error)) => Err(refuted(error)),
                Err(_) => Ok("no stack".to_owned()),
            };
            let compiled = run(&[&compile(machine, expr).map_err(refuted)?[..], rest].concat(), &stack.0)?;
            Failure::unless_equal(
                ("the code", compiled),
                ("pushing the value", run(rest, &[&[value], &stack.0[..]].concat())?),
            )
        },
    )
}

fn tcompile_is_correct() -> Law {
    let case =
        |choices: &mut Choices| in_store(Both(generate::expression(choices), "above", choices.number()), choices);
    let claim = "The typed compiler's code pushes the expression's value, on any stack";
    Law::new("typed/tcompile", claim, case, |Both(Both(expr, _, n), _, store), limits| match expr.ty() {
        Type::Bool => pushes_value::<bool>(expr, n, store, limits),
        _ => pushes_value::<Nat>(expr, n, store, limits),
    })
    .with_effort(1000, 500, 30)
}

/// A stack's type is fixed when Rust is compiled, so this tries the empty stack and one that holds both types.
fn pushes_value<T: ValueType + PartialEq + Debug>(
    expr: &Expr,
    n: &Nat,
    store: &Store,
    limits: &Limits,
) -> Result<(), Failure> {
    let exp: TExp<T> = expr.verify().map_err(refuted)?;
    let (value, below) = (exp.denote_in(store), hlist![n.clone(), true]);
    let alone = tcompile::<T, HNil>(&exp).prepare(Engine::Vm, limits.clone()).run_in(HNil, &mut store.clone());
    let above = tcompile::<T, HList![Nat, bool]>(&exp)
        .prepare(Engine::Vm, limits.clone())
        .run_in(below.clone(), &mut store.clone());
    let (alone, above) = (alone.map_err(run_failure)?, above.map_err(run_failure)?);
    let why = format_args!("its value is {value:?}, but the code pushes {:?} and {:?}", alone.head, above.head);
    Failure::unless(alone.head == value && above.head == value, why)?;
    Failure::unless(above.tail == below, "the code disturbs the stack below")
}

pub(super) fn run_failure(error: crate::RunError) -> Failure {
    match error {
        crate::RunError::Limit(limit) => limit.into(),
        other => refuted(other),
    }
}

type Pair = HList![Nat, Nat];
pub(super) type PairProgram = TProg<Pair, Pair>;

fn program(choices: &mut Choices) -> PairProgram {
    let empty = PairProgram::new();
    match choices.node(&[0, 1, 1, 1, 1, 2, 1]) {
        0 => empty,
        1 => empty.swap().then(program(choices)),
        2 => empty.constant(choices.number()).plus().then(program(choices)),
        3 => empty.pick::<U1>().minus().then(program(choices)),
        4 => empty.constant(choices.number()).times().then(program(choices)),
        5 => {
            let (yes, no) = (program(choices), program(choices));
            empty.pick::<U1>().pick::<U1>().less().if_else(|arm| arm.then(yes), |arm| arm.then(no))
        }
        _ => empty.nat(2).repeat(|body| body.then(program(choices))),
    }
}

pub(super) fn concatenation(concat: fn(PairProgram, PairProgram) -> PairProgram) -> Law {
    struct Case([PairProgram; 2], [Nat; 2]);

    impl Display for Case {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let [first, second] =
                self.0.each_ref().map(|program| program.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
            write!(f, "[{first}] then [{second}] on {:?}", self.1)
        }
    }

    let case = |choices: &mut Choices| Case([program(choices), program(choices)], [choices.number(), choices.number()]);
    let claim = "Running a concatenation is running one program after the other";
    Law::new("typed/tconcat", claim, case, move |Case([first, second], [a, b]), _| {
        let stack = hlist![a.clone(), b.clone()];
        let joined = concat(first.clone(), second.clone()).denote(stack.clone());
        let apart = second.denote(first.denote(stack));
        let [joined, apart] = [joined, apart].map(|hlist_pat![a, b]| Numbers(vec![a, b]));
        Failure::unless_equal(("the concatenation", joined), ("one after the other", apart))
    })
    .with_effort(1000, 300, 12)
}
