(* Programs in three styles, with just enough notation for Coq to accept them. *)

Require Import String.
Open Scope string_scope.

Inductive aexp := ANum (n : nat) | AId (x : string) | APlus (a b : aexp) | AMinus (a b : aexp).
Inductive bexp := BNeq (a b : aexp).
Inductive com :=
  | CSkip | CAsgn (x : string) (a : aexp) | CSeq (c d : com) | CWhile (b : bexp) (c : com) | CHavoc (x : string).
Coercion ANum : nat >-> aexp.
Coercion AId : string >-> aexp.

Definition X : string := "X".
Definition Y := "Y".
Definition Total : string := "total".

Module Braces.
  Declare Custom Entry com.
  Notation "<{ c }>" := c (c custom com at level 99).
  Notation "x" := x (in custom com at level 0, x constr at level 0).
  Notation "a + b" := (APlus a b) (in custom com at level 50, left associativity).
  Notation "a - b" := (AMinus a b) (in custom com at level 50, left associativity).
  Notation "a <> b" := (BNeq a b) (in custom com at level 70).
  Notation "x := a" := (CAsgn x a) (in custom com at level 0, x constr at level 0, a at level 85).
  Notation "c ; d" := (CSeq c d) (in custom com at level 90, right associativity).
  Notation "'while' b 'do' c 'end'" := (CWhile b c) (in custom com at level 89, b at level 99, c at level 99).
  Notation "'havoc' x" := (CHavoc x) (in custom com at level 60, x constr at level 0).

  Definition rounds := 4.
  Definition next : aexp := <{ Total + X }>.
  Definition body := <{ Total := next; X := X - 1 }>.
  (* A full stop. And "a string that hides *) from Coq". *)
  #[local] Definition sum : com := <{ X := rounds; while X <> 0 do body end }>.

  Definition wild := <{ havoc X; Y := X }>.
  Definition wilder := <{ Y := 1; wild }>.
  Definition set (n : nat) : com := <{ X := n }>.
  Definition unwritten : com. Admitted.
End Braces.

Module Constructors.
  Definition body := CAsgn Y (APlus (AId Y) (ANum 1)).
  Example sum := CSeq Braces.sum (CSeq body body).
End Constructors.

Module Frap.
  Definition nonzero (a : aexp) := BNeq a 0.
  Notation "x <- a" := (CAsgn x a) (at level 75).
  Infix ";;" := CSeq (at level 76).
  Notation "'while' a 'loop' c 'done'" := (CWhile (nonzero a) c) (at level 75).

  Example drain := "k" <- 3;; while "k" loop "k" <- AMinus "k" 1;; "n" <- APlus "n" 2 done.
End Frap.

Theorem proofs_are_passed_over : forall n, n + 0 = n.
Proof with auto.
  intro n. induction n. { trivial. } simpl...
Qed.
