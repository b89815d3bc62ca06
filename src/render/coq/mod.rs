//! A trace as a proof, so that Coq's kernel vouches for each step.
//!
//! The rules are written out by hand as inductive relations, apart from the code that takes the steps. A step is then a
//! lemma whose proof applies its rules by name, from the outside in.

mod imp;
mod toy;

use std::fmt;
use std::io::{self, Write};

use super::budget::Bounded;
use super::{Budget, Status, frames};
use crate::Name;
use crate::semantics::{Config, Trace, Without};

/// A relation whose rules we can state in Coq: the toy [`Rules`](crate::lang::toy::Rules), and Imp's
/// [`Commands`](crate::lang::imp::Commands) and [`Expressions`](crate::lang::imp::Expressions), each also
/// [`Without`] some rules. It is sealed.
pub trait Certifiable: sealed::InCoq {}

impl<R: sealed::InCoq> Certifiable for R {}

mod sealed {
    use std::fmt::{Formatter, Result};

    use crate::Name;
    use crate::semantics::{Config, Relation};

    pub trait InCoq: Relation {
        /// Tactics that come before the rules in the proof of a step.
        const OPENING: &str = "";

        /// Defines `config`, `step : config -> config -> Prop`, and a `value` for the side conditions.
        fn definitions(&self) -> String;

        /// The variables of every store in a run from `start`.
        fn names(_start: &Config<Self>) -> Vec<Name> {
            Vec::new()
        }

        fn config(config: &Config<Self>, names: &[Name], f: &mut Formatter<'_>) -> Result;
    }
}

impl<R: Certifiable> sealed::InCoq for Without<R> {
    const OPENING: &str = R::OPENING;

    /// Each rule is a line of its own, and the last ends its relation with a full stop.
    fn definitions(&self) -> String {
        let keep = |line: &str| match line.strip_prefix("  | ").and_then(|rule| rule.split_once(" : ")) {
            Some((name, rule)) if self.dropped.contains(&name) => {
                format!("  (* without {name} *){}\n", if rule.ends_with('.') { "." } else { "" })
            }
            _ => format!("{line}\n"),
        };
        self.relation.definitions().lines().map(keep).collect()
    }

    fn names(start: &Config<Self>) -> Vec<Name> {
        R::names(&start.clone().under())
    }

    fn config(config: &Config<Self>, names: &[Name], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        R::config(&config.clone().under(), names, f)
    }
}

const PRELUDE: &str = "(* A trace made by Stackwright. Check it with coqc. *)
From Coq Require Import Bool List NArith String.
Import ListNotations.
Open Scope string_scope.
Open Scope N_scope.
";

const MULTI: &str = "Inductive multi : config -> config -> Prop :=
  | multi_refl : forall a, multi a a
  | multi_step : forall a b c, step a b -> multi b c -> multi a c.

(* Applies one rule and settles its side conditions, leaving the premise that is a step, if it has one. *)
Ltac by_rule r :=
  apply r; match goal with |- value _ => constructor | |- _ = _ => reflexivity | _ => idtac end.
";

pub(super) fn trace<R: Certifiable>(
    mut trace: Trace<'_, R>,
    budget: &Budget,
    out: &mut dyn Write,
) -> io::Result<Status> {
    writeln!(out, "{PRELUDE}\n{}\n{MULTI}", trace.relation().definitions())?;
    let names = R::names(trace.config());
    let define = |number: usize, config: &Config<R>| -> Bounded<String> {
        let config = fmt::from_fn(|f| R::config(config, &names, f));
        budget.print(format_args!("Definition c{number} : config := {config}."))
    };
    match define(0, trace.config()) {
        Ok(start) => writeln!(out, "{start}\n")?,
        Err(why) => return writeln!(out, "(* Stopped: {why}. *)").map(|()| Status::Limit(why)),
    }
    let (mut last, mut cut) = (0, None);
    while let Some(step) = trace.next() {
        if trace.had_choice() {
            writeln!(out, "(* Another step was possible here. *)")?;
        }
        let (rules, next) = (step.derivation().rules(), last + 1);
        match budget.rules(&rules).and_then(|()| define(next, step.config())) {
            Ok(definition) => writeln!(out, "{definition}\nLemma step{next} : step c{last} c{next}.")?,
            Err(why) => {
                cut = Some(why);
                break;
            }
        }
        writeln!(out, "Proof. unfold step, c{last}, c{next}. {}{} Qed.\n", R::OPENING, tactics(&rules))?;
        last = next;
    }
    // One lemma for each suffix keeps every proof term shallow, however long the trace is.
    writeln!(out, "Definition from{last} : multi c{last} c{last} := multi_refl c{last}.")?;
    for (number, next) in (0..last).map(|number| (number, number + 1)).rev() {
        writeln!(out, "Definition from{number} : multi c{number} c{last} := multi_step _ _ _ step{next} from{next}.")?;
    }
    writeln!(out, "\nTheorem trace : multi c0 c{last}.\nProof. exact from0. Qed.\n\nPrint Assumptions trace.")?;
    let status = cut.map_or_else(|| frames::status(trace.ending()), Status::Limit);
    match &status {
        Status::Limit(why) => writeln!(out, "(* The run goes on: {why}. *)")?,
        Status::Stuck(_) | Status::Underflow(_) => writeln!(out, "(* The run is stuck at c{last}. *)")?,
        _ => {}
    }
    Ok(status)
}

/// A file that proves nothing, and says why.
pub(super) fn notice(text: &str, out: &mut dyn Write) -> io::Result<()> {
    // Coq reads strings and other comments inside a comment.
    writeln!(out, "(* \"{}\" *)", text.replace('"', "\"\""))
}

fn tactics(rules: &[&str]) -> String {
    rules.iter().map(|rule| format!("by_rule {rule}.")).collect::<Vec<_>>().join(" ")
}
