(* Every form of rule that is read. Coq proves each Example, so each must hold; each Definition named `no_…` is false,
   and the Example after it proves that. *)

Require Import Lia.

Inductive multi {X : Type} (R : X -> X -> Prop) : X -> X -> Prop :=
  | multi_refl : forall x, multi R x x
  | multi_step : forall x y z, R x y -> multi R y z -> multi R x z.
Definition relation (X : Type) := X -> X -> Prop.
Definition deterministic {X : Type} (R : relation X) := forall x y z, R x y -> R x z -> y = z.

Ltac refute := intro H; inversion H; subst; try lia; try congruence.

Inductive tm : Set :=
  | N : nat -> tm
  | B (b : bool)
  | Pair (a b : tm)
  | Pred : forall t : tm, tm
  | Max (a b : tm)
  | Same (a b : tm).

Infix "&" := Pair (at level 30, right associativity).

Inductive number : tm -> Prop := a_number n : number (N n).
Inductive truth : tm -> Prop := a_truth b : truth (B b).
Definition value (t : tm) := number t \/ truth t.

Module Numbers.
  Reserved Notation "a '~>' b" (at level 40).
  Inductive step : relation tm :=
    | PredZero : Pred (N O) ~> N 0
    | PredSucc n : Pred (N (S n)) ~> N n
    | MaxLeft (n m : nat) (H : n >= m) : Max (N n) (N m) ~> N n
    | MaxRight : forall n m, ~ m <= n -> Max (N n) (N m) ~> N m
    | Equal : forall v, value v -> Same v v ~> B true
    | Unequal : forall v w, value v /\ value w -> v <> w -> Same v w ~> B false
    | Product : forall n m k, k = n * m - 1 -> N n & N m ~> N k
  where "a '~>' b" := (step a b).

  Example pred : Pred (N 5) ~> N (2 * 2). Proof. constructor. Qed.
  Example max : Max (N 2) (N 7) ~> N 7. Proof. apply MaxRight. lia. Qed.
  Definition no_min := Max (N 2) (N 7) ~> N 2.
  Example not_min : ~ no_min. Proof. refute. Qed.
  Example same : Same (B true) (B true) ~> B true. Proof. apply Equal. right. constructor. Qed.
  Definition no_same := Same (N 1) (N 2) ~> B true.
  Example not_same : no_same -> False. Proof. refute. Qed.
  Definition six := N 2 & N 3.
  Example product : six ~> N 5. Proof. apply Product. reflexivity. Qed.
End Numbers.

(* Two steps in one rule, a premise that tests its result, and a second relation. *)
Module Parallel.
  Inductive step : tm -> tm -> Prop :=
    | Here : forall a b, Numbers.step a b -> step a b
    | Both : forall a a' b b', step a a' -> step b b' -> step (a & b) (a' & b')
    | Ends : forall a v, value v -> step a v -> step (Pred a) (Pred v).
  Notation "a '<~~' b" := (step b a) (at level 40).
  Notation steps := (multi step).

  Example both : N 0 & N 1 <~~ Pred (N 1) & Pred (N 2).
  Proof. apply Both; apply Here; constructor. Qed.
  Example twice : steps (Pred (Pred (N 2))) (N 0).
  Proof.
    apply multi_step with (Pred (N 1)); [apply Ends; [left | apply Here]; constructor |].
    apply multi_step with (N 0); [apply Here |]; constructor.
  Qed.
End Parallel.

(* A context is found from the term that it is round, so `plug` runs in two directions. *)
Module Contexts.
  Inductive context := Hole | InPred (c : context).
  Inductive plug : context -> tm -> tm -> Prop :=
    | PlugHole t : plug Hole t t
    | PlugPred c t u : plug c t u -> plug (InPred c) t (Pred u).
  Inductive step : tm -> tm -> Prop :=
    | Step c t t' u u' : plug c t u -> Numbers.step t t' -> plug c t' u' -> step u u'.

  Example inside : step (Pred (Pred (N 3))) (Pred (N 2)).
  Proof. apply (Step (InPred Hole) (Pred (N 3)) (N 2)); repeat constructor. Qed.
End Contexts.

Section Parity.
  Inductive even : nat -> Prop := zero : even 0 | after_odd n : odd n -> even (n + 1)
  with odd : nat -> Prop := after_even n : even n -> odd (S n).
End Parity.

Example two : even 2. Proof. apply (after_odd 1). repeat constructor. Qed.
Definition no_odd_zero := odd 0.
Example not_odd_zero : ~ no_odd_zero. Proof. refute. Qed.

(* It cannot list what is above a number, but it can check one. *)
Inductive above (n : nat) : nat -> Prop := by_order m : n < m -> above n m.
Example nine : above 2 9. Proof. constructor. lia. Qed.

Module Import Sizes.
  Reserved Notation "t '/' k 'has' n" (at level 40, k at level 39).
  Inductive size : tm -> nat -> nat -> Prop :=
    | Leaf v k : value v -> v / k has k
    | Branch a b k n m : ~ value a -> a / k has n -> b / k has m -> Pair a b / k has (n + m)
    | Under t k n : t / k has n -> Pred t / k has n
  where "t '/' k 'has' n" := (size t k n).
End Sizes.

Example under : Pred (N 0) / 3 has 3. Proof. apply Under, Leaf. left. constructor. Qed.
