//! Bugs planted in copies of the code that the laws are about. Each must be caught, by a small counterexample.

use super::{imp, machines, toy, transform};
use crate::lang::classic::{Instr, Machine};
use crate::lang::imp::{Cmd, Commands, Expr, Op, Pass, seqself};
use crate::lang::toy::{Rules, Term};
use crate::semantics::{Config, Counterexample, Law, Relation, Steps, Verdict, standard_laws};
use crate::typed::tconcat;
use crate::{LimitError, Limits, Nat, Store};

#[track_caller]
fn caught(law: Law, most_nodes: usize) -> Counterexample {
    let verdict = law.test(0, &Limits::default());
    let Verdict::Refuted { counterexample, .. } = verdict else { panic!("{} gave {verdict:?}", law.name()) };
    assert!(counterexample.size() <= most_nodes, "{counterexample:?}");
    counterexample
}

/// `expr` with `bug` applied, from the leaves up, wherever it applies.
fn in_expr(expr: &Expr, bug: fn(&Expr) -> Option<Expr>) -> Expr {
    let expr = match expr {
        Expr::Binary(op, a, b) => Expr::binary(*op, in_expr(a, bug), in_expr(b, bug)),
        Expr::Not(operand) => Expr::Not(in_expr(operand, bug).into()),
        _ => expr.clone(),
    };
    bug(&expr).unwrap_or(expr)
}

/// The same for commands.
fn in_cmd(cmd: &Cmd, bug: &dyn Fn(&Cmd) -> Option<Cmd>) -> Cmd {
    let cmd = match cmd {
        Cmd::Seq(a, b) => Cmd::seq(in_cmd(a, bug), in_cmd(b, bug)),
        Cmd::If(test, a, b) => Cmd::If(test.clone(), in_cmd(a, bug).into(), in_cmd(b, bug).into()),
        Cmd::While(test, body) => Cmd::While(test.clone(), in_cmd(body, bug).into()),
        Cmd::Repeat(count, body) => Cmd::Repeat(count.clone(), in_cmd(body, bug).into()),
        _ => cmd.clone(),
    };
    bug(&cmd).unwrap_or(cmd)
}

fn in_assignments(cmd: &Cmd, bug: fn(&Expr) -> Option<Expr>) -> Result<Cmd, LimitError> {
    Ok(in_cmd(cmd, &|cmd| if let Cmd::Assign(x, e) = cmd { Some(Cmd::assign(x, in_expr(e, bug))) } else { None }))
}

fn swapped_minus(expr: &Expr) -> Option<Expr> {
    let Expr::Binary(Op::Minus, a, b) = expr else { return None };
    Some(Expr::Binary(Op::Minus, b.clone(), a.clone()))
}

fn numerals(expr: &Expr, wanted: Op) -> Option<(u64, u64)> {
    match expr {
        Expr::Binary(op, a, b) if *op == wanted => match (&**a, &**b) {
            (Expr::Num(a), Expr::Num(b)) => a.to_u64().zip(b.to_u64()),
            _ => None,
        },
        _ => None,
    }
}

#[test]
fn a_compiler_that_swaps_operands() {
    let law = machines::compiler_is_correct(Machine::Sf, |machine, e| machine.compile(&in_expr(e, swapped_minus)));
    assert_eq!(caught(law, 4).case(), "0 - 1 before [] on [] in {X = 0, Y = 0}");
}

#[test]
fn a_compiler_that_is_right_only_on_an_empty_stack() {
    // On FRAP's machine, a stray `plus` does nothing when there is one number.
    caught(
        machines::compiler_is_correct(
            Machine::Frap,
            |machine, e| Ok([machine.compile(e)?, vec![Instr::Plus]].concat()),
        ),
        2,
    );
}

#[test]
fn a_concatenation_in_the_wrong_order() {
    caught(machines::concatenation(|first, second| tconcat(second, first)), 4);
}

#[test]
fn commute_swapping_a_minus() {
    caught(transform::keeps_meaning("commute", |cmd, _| in_assignments(cmd, swapped_minus)), 4);
}

#[test]
fn fold_with_a_wrapping_add() {
    let law = transform::keeps_meaning("fold", |cmd, _| {
        in_assignments(cmd, |e| numerals(e, Op::Plus).map(|(a, b)| Expr::num(a.wrapping_add(b))))
    });
    // No enumerated number is large enough, so this one is found at random and shrunk, store included.
    let found = caught(law.with_effort(0, 50_000, 30), 4);
    assert!(found.case().ends_with("in {X = 0, Y = 0}"), "{found:?}");
}

#[test]
fn fold_with_the_wrong_remainder_by_zero() {
    let law = transform::keeps_meaning("fold", |cmd, _| {
        in_assignments(cmd, |e| numerals(e, Op::Rem).map(|(a, b)| Expr::num(a.checked_rem(b).unwrap_or(0))))
    });
    assert_eq!(caught(law, 4).case(), "X := 1 % 0 in {X = 0, Y = 0}");
}

#[test]
fn unroll_off_by_one() {
    let law = transform::keeps_meaning("unroll", |cmd, limits| {
        let one_fewer = |cmd: &Cmd| match cmd {
            Cmd::Repeat(Expr::Num(n), body) => Some(Cmd::Repeat(Expr::Num(n - &Nat::ONE), body.clone())),
            _ => None,
        };
        Pass::Unroll.on_cmd(&in_cmd(cmd, &one_fewer), limits)
    });
    caught(law, 4);
}

#[test]
fn subst_that_also_substitutes_in_the_replacement() {
    let law = transform::substitution(|expr, e, limits| {
        let pass = Pass::Subst("X".into(), e.clone());
        pass.on_expr(&pass.on_expr(expr, limits)?, limits)
    });
    caught(law, 4);
}

#[test]
fn seqself_that_never_gives_skip() {
    caught(transform::self_sequence(|cmd, n, limits| seqself(cmd, n.max(&Nat::ONE), limits)), 2);
}

/// Imp, except that a bug takes over wherever it gives a result, for the outermost command.
struct Faulty(Bug);

type Bug = fn(&Cmd, &mut Steps<'_, Faulty>) -> Option<Result<(), LimitError>>;

impl Relation for Faulty {
    type Term = Cmd;
    type State = Store;

    fn step(&self, cmd: &Cmd, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        self.0(cmd, out).unwrap_or_else(|| out.inside("Imp", &Commands, cmd, |next| next))
    }

    fn is_value(&self, cmd: &Cmd) -> bool {
        cmd.is_skip()
    }
}

#[test]
fn a_missing_rule_for_commands() {
    let no_repeat_zero = Faulty(|cmd, _| matches!(cmd, Cmd::Repeat(Expr::Num(n), _) if n.is_zero()).then_some(Ok(())));
    assert!(caught(imp::small_step_agrees(no_repeat_zero), 2).why().starts_with("stuck at `repeat 0 do skip end`"));
}

#[test]
fn a_conditional_that_takes_the_wrong_arm() {
    let backwards = Faulty(|cmd, out| match cmd {
        Cmd::If(Expr::Bool(true), _, no) => Some(out.axiom("CS_IfTrue", Cmd::clone(no))),
        _ => None,
    });
    caught(imp::small_step_agrees(backwards), 5);
}

/// Sums, except that a term for which `bug` gives successors has just those.
#[derive(Clone)]
struct Extra(fn(&Term) -> Option<Vec<Term>>);

impl Relation for Extra {
    type Term = Term;
    type State = ();

    fn step(&self, term: &Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        match self.0(term) {
            Some(successors) => successors.into_iter().try_for_each(|next| out.axiom("Bug", next)),
            None => out.inside("Sum", &Rules::Arith, term, |next| next),
        }
    }

    fn is_value(&self, term: &Term) -> bool {
        Rules::Arith.is_value(term)
    }
}

fn standard(name: &str, relation: Extra) -> Law {
    let laws = standard_laws(relation, |choices| Config::new(toy::sum(choices), ()));
    laws.into_iter().find(|law| law.name() == name).unwrap()
}

#[test]
fn rules_that_drop_either_operand() {
    let drops =
        Extra(|term| if let Term::Plus(a, b) = term { Some(vec![Term::clone(a), Term::clone(b)]) } else { None });
    assert_eq!(caught(standard("unique-normal-forms", drops), 3).case(), "P (C 0) (C 1)");
}

#[test]
fn a_rule_that_spins() {
    let spins = Extra(|term| matches!(term, Term::Plus(..)).then(|| vec![term.clone()]));
    assert_eq!(caught(standard("normalizing", spins), 3).case(), "P (C 0) (C 0)");
}
