(* The seven built-in sets of toy rules. Each module is named after its set. *)

Reserved Notation "t '-->' t'" (at level 40).

Module Sums.
  Inductive tm := C (n : nat) | P (a b : tm).
  Inductive value : tm -> Prop := v_const n : value (C n).
End Sums.

Module Conditionals.
  Inductive tm := ttrue | tfalse | tif (t a b : tm).
  Inductive value : tm -> Prop := v_true : value ttrue | v_false : value tfalse.
End Conditionals.

Module arith.
  Import Sums.
  Inductive step : tm -> tm -> Prop :=
    | ST_PlusConstConst : forall n m, P (C n) (C m) --> C (n + m)
    | ST_Plus1 : forall a a' b, a --> a' -> P a b --> P a' b
    | ST_Plus2 : forall v b b', value v -> b --> b' -> P v b --> P v b'
  where "t '-->' t'" := (step t t').
End arith.

Module funny_value.
  Import Sums.
  Inductive value : tm -> Prop := v_const n : value (C n) | v_funny t n : value (P t (C n)).
  Inductive step : tm -> tm -> Prop :=
    | ST_PlusConstConst : forall n m, P (C n) (C m) --> C (n + m)
    | ST_Plus1 : forall a a' b, a --> a' -> P a b --> P a' b
    | ST_Plus2 : forall v b b', value v -> b --> b' -> P v b --> P v b'
  where "t '-->' t'" := (step t t').
End funny_value.

Module funny_step.
  Import Sums.
  Inductive step : tm -> tm -> Prop :=
    | ST_Funny : forall n, C n --> P (C n) (C 0)
    | ST_PlusConstConst : forall n m, P (C n) (C m) --> C (n + m)
    | ST_Plus1 : forall a a' b, a --> a' -> P a b --> P a' b
    | ST_Plus2 : forall v b b', value v -> b --> b' -> P v b --> P v b'
  where "t '-->' t'" := (step t t').
End funny_step.

Module no_plus2.
  Import Sums.
  Inductive step : tm -> tm -> Prop :=
    | ST_PlusConstConst : forall n m, P (C n) (C m) --> C (n + m)
    | ST_Plus1 : forall a a' b, a --> a' -> P a b --> P a' b
  where "t '-->' t'" := (step t t').
End no_plus2.

Module bool.
  Import Conditionals.
  Inductive step : tm -> tm -> Prop :=
    | ST_IfTrue : forall a b, tif ttrue a b --> a
    | ST_IfFalse : forall a b, tif tfalse a b --> b
    | ST_If : forall t t' a b, t --> t' -> tif t a b --> tif t' a b
  where "t '-->' t'" := (step t t').
End bool.

Module short_circuit.
  Import Conditionals.
  Inductive step : tm -> tm -> Prop :=
    | ST_IfTrue : forall a b, tif ttrue a b --> a
    | ST_IfFalse : forall a b, tif tfalse a b --> b
    | ST_If : forall t t' a b, t --> t' -> tif t a b --> tif t' a b
    | ST_ShortCircuit : forall t v, value v -> tif t v v --> v
  where "t '-->' t'" := (step t t').
End short_circuit.

Module combined.
  Inductive tm := C (n : nat) | P (a b : tm) | ttrue | tfalse | tif (t a b : tm).
  Inductive value : tm -> Prop := v_const n : value (C n) | v_true : value ttrue | v_false : value tfalse.
  Inductive step : tm -> tm -> Prop :=
    | ST_PlusConstConst : forall n m, P (C n) (C m) --> C (n + m)
    | ST_Plus1 : forall a a' b, a --> a' -> P a b --> P a' b
    | ST_Plus2 : forall v b b', value v -> b --> b' -> P v b --> P v b'
    | ST_IfTrue : forall a b, tif ttrue a b --> a
    | ST_IfFalse : forall a b, tif tfalse a b --> b
    | ST_If : forall t t' a b, t --> t' -> tif t a b --> tif t' a b
  where "t '-->' t'" := (step t t').
End combined.
