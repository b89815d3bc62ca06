(* Sums and conditionals, a step at a time. Coq accepts this file, and `stackwright check` tests its claims. *)

Inductive tm : Type :=
  | C (n : nat)
  | P (a b : tm)
  | tru
  | fls
  | test (c yes no : tm).

Inductive value : tm -> Prop :=
  | v_const : forall n, value (C n)
  | v_tru : value tru
  | v_fls : value fls.

Reserved Notation "t '-->' t'" (at level 40).

Inductive step : tm -> tm -> Prop :=
  | ST_Add : forall n m, P (C n) (C m) --> C (n + m)
  | ST_Left : forall a a' b, a --> a' -> P a b --> P a' b
  | ST_Right : forall v b b', value v -> b --> b' -> P v b --> P v b'
  | ST_Yes : forall yes no, test tru yes no --> yes
  | ST_No : forall yes no, test fls yes no --> no
  | ST_Test : forall c c' yes no, c --> c' -> test c yes no --> test c' yes no
  (* Why run a test whose arms are the same? To switch this rule on, delete the lines above and below it. *)
  (* OFF
  | ST_Same : forall c v, value v -> test c v v --> v
  OFF *)
where "t '-->' t'" := (step t t').

Inductive multi {X : Type} (R : X -> X -> Prop) : X -> X -> Prop :=
  | multi_refl : forall x, multi R x x
  | multi_step : forall x y z, R x y -> multi R y z -> multi R x z.

Notation "t '-->*' t'" := (multi step t t') (at level 40).

Definition deterministic {X : Type} (R : X -> X -> Prop) :=
  forall x y z, R x y -> R x z -> y = z.

Example sum : P (C 1) (P (C 2) (C 3)) -->* C 6.
Proof.
  apply multi_step with (P (C 1) (C 5)); [apply ST_Right; [apply v_const | apply (ST_Add 2 3)] |].
  apply multi_step with (C 6); [apply (ST_Add 1 5) | apply multi_refl].
Qed.

(* A definition only asks a question, so its answer fails nothing. *)
Definition at_once := test tru (P (C 1) (C 2)) fls --> C 3.

Lemma values_rest : forall v t, value v -> v --> t -> False.
Proof. intros v t is_value steps. destruct is_value; inversion steps. Qed.

Theorem one_way : deterministic step.
Proof.
  intros t a b first. revert b.
  induction first; intros other second; inversion second; subst; try reflexivity;
    try (f_equal; auto; fail);
    exfalso; eauto using values_rest, value.
Qed.
