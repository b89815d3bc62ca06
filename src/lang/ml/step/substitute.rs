//! Substitution of closed terms, which never has to rename.

use crate::lang::ml::ast::{Expr, Term};

/// `body` with `values` for its free variables, which are the names that one binder bound, from left to right.
/// It binds `names` of them. Those that have no value yet stay as they are.
pub(super) fn substitute(body: &Expr, names: usize, values: &[Expr]) -> Expr {
    rewrite(body, |expr, depth| match &**expr {
        _ if expr.reach() <= depth => Some(expr.clone()),
        Term::Var(var) => Some(values.get(names - 1 - (var.index - depth)).unwrap_or(expr).clone()),
        _ => None,
    })
}

/// `expr` with each `let type` replaced by its body, since an alias takes no step.
pub(super) fn without_aliases(expr: &Expr) -> Expr {
    rewrite(expr, |_, _| None)
}

/// Rebuilds `root` from the top, without aliases, stopping wherever `replace` has an answer for a subterm and the
/// number of names bound around it. What does not change stays shared.
fn rewrite(root: &Expr, replace: impl Fn(&Expr, usize) -> Option<Expr>) -> Expr {
    enum Task<'e> {
        Visit(&'e Expr, usize),
        /// Its children are the results from this index on.
        Rebuild(&'e Expr, usize),
    }

    let (mut tasks, mut results) = (vec![Task::Visit(root, 0)], Vec::new());
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(expr, depth) => match (replace(expr, depth), &**expr) {
                (Some(replacement), _) => results.push(replacement),
                (None, Term::LetType(_, _, body)) => tasks.push(Task::Visit(body, depth)),
                (None, _) => {
                    tasks.push(Task::Rebuild(expr, results.len()));
                    let first = tasks.len();
                    expr.for_each_child(|child, bound| tasks.push(Task::Visit(child, depth + bound)));
                    tasks[first..].reverse();
                }
            },
            Task::Rebuild(expr, first) => {
                let unchanged = expr.children().into_iter().zip(&results[first..]).all(|(old, new)| old.ptr_eq(new));
                let rebuilt =
                    if unchanged { expr.clone() } else { expr.with(expr.with_children(results.drain(first..))) };
                results.truncate(first);
                results.push(rebuilt);
            }
        }
    }
    results.pop().expect("the root leaves one result")
}
