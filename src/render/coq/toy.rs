//! Toy terms in Coq, with only the rules of the set in use.

use std::fmt::{self, Display, Formatter};

use super::sealed::InCoq;
use crate::Name;
use crate::lang::toy::Rules;
use crate::semantics::Config;

const TERMS: &str = "Inductive tm : Type :=
  | C (n : N) | P (t1 t2 : tm) | ttrue | tfalse | tif (t1 t2 t3 : tm).
Definition config := tm.

Inductive value : tm -> Prop :=
  | v_const : forall n, value (C n)
  | v_true : value ttrue
  | v_false : value tfalse";

impl InCoq for Rules {
    fn definitions(&self) -> String {
        let (sums, conditionals) = (self.has_sums(), self.has_conditionals());
        let rules = [
            (*self == Rules::FunnyStep, "ST_Funny : forall n, tstep (C n) (P (C n) (C 0))"),
            (sums, "ST_PlusConstConst : forall n1 n2 n, n = n1 + n2 -> tstep (P (C n1) (C n2)) (C n)"),
            (sums, "ST_Plus1 : forall t1 t1' t2, tstep t1 t1' -> tstep (P t1 t2) (P t1' t2)"),
            (
                sums && *self != Rules::NoPlus2,
                "ST_Plus2 : forall v1 t2 t2', value v1 -> tstep t2 t2' -> tstep (P v1 t2) (P v1 t2')",
            ),
            (conditionals, "ST_IfTrue : forall t2 t3, tstep (tif ttrue t2 t3) t2"),
            (conditionals, "ST_IfFalse : forall t2 t3, tstep (tif tfalse t2 t3) t3"),
            (conditionals, "ST_If : forall t1 t1' t2 t3, tstep t1 t1' -> tstep (tif t1 t2 t3) (tif t1' t2 t3)"),
            (*self == Rules::ShortCircuit, "ST_ShortCircuit : forall t1 v, value v -> tstep (tif t1 v v) v"),
        ];
        let rules: String = rules.iter().filter(|(has, _)| *has).map(|(_, rule)| format!("\n  | {rule}")).collect();
        let funny = if *self == Rules::FunnyValue { "\n  | v_funny : forall t n, value (P t (C n))" } else { "" };
        format!("{TERMS}{funny}.\n\nInductive tstep : tm -> tm -> Prop :={rules}.\nDefinition step := tstep.\n")
    }

    fn config(config: &Config<Self>, _: &[Name], f: &mut Formatter<'_>) -> fmt::Result {
        // Terms already print in these constructors.
        config.term().fmt(f)
    }
}
