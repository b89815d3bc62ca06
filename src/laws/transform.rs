//! The laws of FRAP's transformations.

use super::generate::{self, Both, exec, final_store, in_store, interp};
use crate::lang::imp::{Cmd, Expr, Pass, self_compose, seqself};
use crate::semantics::{Choices, Failure, Law};
use crate::{Limit, LimitError, Limits, Nat, Value};

pub(super) fn laws() -> Vec<Law> {
    vec![
        keeps_meaning("commute", |cmd, limits| Pass::Commute.on_cmd(cmd, limits)),
        keeps_meaning("fold", |cmd, limits| Pass::Fold.on_cmd(cmd, limits)),
        keeps_meaning("unroll", |cmd, limits| Pass::Unroll.on_cmd(cmd, limits)),
        substitution(|expr, e, limits| Pass::Subst("X".into(), e.clone()).on_expr(expr, limits)),
        self_sequence(seqself),
        composition_is_extensional(),
    ]
}

pub(super) fn keeps_meaning(name: &str, pass: fn(&Cmd, &Limits) -> Result<Cmd, LimitError>) -> Law {
    let case = |choices: &mut Choices| in_store(generate::sequential(choices), choices);
    let claim = format!("`{name}` keeps the meaning of a program without `par`");
    Law::new(format!("transform/{name}"), claim, case, move |Both(cmd, _, store), limits| {
        let expected = final_store(cmd, store, limits)?;
        // A huge loop in an arm that is never taken cannot be unrolled.
        let result = pass(cmd, &limits.clone().with(Limit::Nodes, 10_000)).map_err(|_| Failure::Vacuous)?;
        let found = exec(&result, store, &limits.clone().with(Limit::Fuel, 1000).with(Limit::Bits, 1 << 16))?;
        Failure::unless_equal(("the program", expected), ("the transformed one", found))
    })
    .with_effort(10_000, 2000, 30)
}

pub(super) fn substitution(subst: fn(&Expr, &Expr, &Limits) -> Result<Expr, LimitError>) -> Law {
    let case = |choices: &mut Choices| {
        in_store(Both(generate::expression(choices), "with X :=", generate::number(choices)), choices)
    };
    let claim = "Substituting e for X is evaluating with X set to e's value";
    Law::new("transform/subst", claim, case, move |Both(Both(expr, _, e), _, store), limits| {
        let Value::Nat(n) = interp(e, store, limits)? else { return Err(Failure::Vacuous) };
        let mut updated = store.clone();
        updated.set("X", n);
        let substituted = interp(&subst(expr, e, limits)?, store, limits)?;
        Failure::unless_equal(("substituting", substituted), ("setting X", interp(expr, &updated, limits)?))
    })
}

pub(super) fn self_sequence(seqself: fn(&Cmd, &Nat, &Limits) -> Result<Cmd, LimitError>) -> Law {
    let case = |choices: &mut Choices| {
        in_store(Both(generate::sequential(choices), "repeated", choices.below(4) as u64), choices)
    };
    let claim = "exec(seqself(c, n), v) is self_compose(exec(c), n)(v)";
    Law::new("transform/seqself", claim, case, move |Both(Both(cmd, _, n), _, store), limits| {
        let once = |store: Result<_, Failure>| final_store(cmd, &store?, limits);
        let composed = self_compose(once, *n)(Ok(store.clone()))?;
        let sequenced = exec(&seqself(cmd, &Nat::from(*n), limits)?, store, &limits.clone().with(Limit::Fuel, 1000))?;
        Failure::unless_equal(("seqself", sequenced), ("self_compose", composed))
    })
}

/// The two functions are an expression in `X` and its commuted form.
fn composition_is_extensional() -> Law {
    let case =
        |choices: &mut Choices| in_store(Both(generate::number(choices), "applied", choices.below(5) as u64), choices);
    let claim = "self_compose gives equal results for functions that agree everywhere";
    Law::new("transform/self-compose", claim, case, |Both(Both(e, _, n), _, store), limits| {
        let composed = |e: Expr| {
            let update = Cmd::assign("X", e);
            self_compose(|store: Result<_, Failure>| final_store(&update, &store?, limits), *n)(Ok(store.clone()))
        };
        let (one, other) = (composed(e.clone())?, composed(Pass::Commute.on_expr(e, limits)?)?);
        Failure::unless_equal(("the function", one), ("the commuted one", other))
    })
}
