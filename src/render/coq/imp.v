Inductive exp : Type :=
  | ANum (n : N) | AId (x : string) | BConst (b : bool) | BNot (b : exp)
  | APlus (a b : exp) | AMinus (a b : exp) | AMult (a b : exp) | ADiv (a b : exp) | AMod (a b : exp)
  | BEq (a b : exp) | BNeq (a b : exp) | BLe (a b : exp) | BLt (a b : exp) | BGe (a b : exp) | BGt (a b : exp)
  | BAnd (a b : exp) | BOr (a b : exp).

Inductive com : Type :=
  | CSkip | CAss (x : string) (a : exp) | CSeq (c d : com) | CIf (b : exp) (c d : com)
  | CWhile (b : exp) (c : com) | CRepeat (a : exp) (c : com) | CPar (c d : com).

Definition state := list (string * N).

Fixpoint lookup (st : state) (x : string) : N :=
  match st with
  | [] => 0
  | (y, n) :: rest => if String.eqb x y then n else lookup rest x
  end.

Fixpoint update (st : state) (x : string) (n : N) : state :=
  match st with
  | [] => [(x, n)]
  | (y, m) :: rest => if String.eqb x y then (y, n) :: rest else (y, m) :: update rest x n
  end.

Inductive value : exp -> Prop :=
  | v_num : forall n, value (ANum n)
  | v_bool : forall b, value (BConst b).

Definition same (a b : exp) : option bool :=
  match a, b with
  | ANum n, ANum m => Some (N.eqb n m)
  | BConst p, BConst q => Some (Bool.eqb p q)
  | _, _ => None
  end.

(* On N, subtraction stops at 0, n / 0 = 0 and n mod 0 = n. *)
Inductive estep (st : state) : exp -> exp -> Prop :=
  | AS_Id : forall x n, n = lookup st x -> estep st (AId x) (ANum n)
  | AS_Plus1 : forall a a' b, estep st a a' -> estep st (APlus a b) (APlus a' b)
  | AS_Plus2 : forall v b b', value v -> estep st b b' -> estep st (APlus v b) (APlus v b')
  | AS_Plus : forall n m r, r = n + m -> estep st (APlus (ANum n) (ANum m)) (ANum r)
  | AS_Minus1 : forall a a' b, estep st a a' -> estep st (AMinus a b) (AMinus a' b)
  | AS_Minus2 : forall v b b', value v -> estep st b b' -> estep st (AMinus v b) (AMinus v b')
  | AS_Minus : forall n m r, r = n - m -> estep st (AMinus (ANum n) (ANum m)) (ANum r)
  | AS_Mult1 : forall a a' b, estep st a a' -> estep st (AMult a b) (AMult a' b)
  | AS_Mult2 : forall v b b', value v -> estep st b b' -> estep st (AMult v b) (AMult v b')
  | AS_Mult : forall n m r, r = n * m -> estep st (AMult (ANum n) (ANum m)) (ANum r)
  | AS_Div1 : forall a a' b, estep st a a' -> estep st (ADiv a b) (ADiv a' b)
  | AS_Div2 : forall v b b', value v -> estep st b b' -> estep st (ADiv v b) (ADiv v b')
  | AS_Div : forall n m r, r = n / m -> estep st (ADiv (ANum n) (ANum m)) (ANum r)
  | AS_Mod1 : forall a a' b, estep st a a' -> estep st (AMod a b) (AMod a' b)
  | AS_Mod2 : forall v b b', value v -> estep st b b' -> estep st (AMod v b) (AMod v b')
  | AS_Mod : forall n m r, r = n mod m -> estep st (AMod (ANum n) (ANum m)) (ANum r)
  | BS_Eq1 : forall a a' b, estep st a a' -> estep st (BEq a b) (BEq a' b)
  | BS_Eq2 : forall v b b', value v -> estep st b b' -> estep st (BEq v b) (BEq v b')
  | BS_Eq : forall v w r, same v w = Some r -> estep st (BEq v w) (BConst r)
  | BS_Neq1 : forall a a' b, estep st a a' -> estep st (BNeq a b) (BNeq a' b)
  | BS_Neq2 : forall v b b', value v -> estep st b b' -> estep st (BNeq v b) (BNeq v b')
  | BS_Neq : forall v w r, same v w = Some (negb r) -> estep st (BNeq v w) (BConst r)
  | BS_LtEq1 : forall a a' b, estep st a a' -> estep st (BLe a b) (BLe a' b)
  | BS_LtEq2 : forall v b b', value v -> estep st b b' -> estep st (BLe v b) (BLe v b')
  | BS_LtEq : forall n m r, r = N.leb n m -> estep st (BLe (ANum n) (ANum m)) (BConst r)
  | BS_Lt1 : forall a a' b, estep st a a' -> estep st (BLt a b) (BLt a' b)
  | BS_Lt2 : forall v b b', value v -> estep st b b' -> estep st (BLt v b) (BLt v b')
  | BS_Lt : forall n m r, r = N.ltb n m -> estep st (BLt (ANum n) (ANum m)) (BConst r)
  | BS_GtEq1 : forall a a' b, estep st a a' -> estep st (BGe a b) (BGe a' b)
  | BS_GtEq2 : forall v b b', value v -> estep st b b' -> estep st (BGe v b) (BGe v b')
  | BS_GtEq : forall n m r, r = N.leb m n -> estep st (BGe (ANum n) (ANum m)) (BConst r)
  | BS_Gt1 : forall a a' b, estep st a a' -> estep st (BGt a b) (BGt a' b)
  | BS_Gt2 : forall v b b', value v -> estep st b b' -> estep st (BGt v b) (BGt v b')
  | BS_Gt : forall n m r, r = N.ltb m n -> estep st (BGt (ANum n) (ANum m)) (BConst r)
  | BS_NotStep : forall b b', estep st b b' -> estep st (BNot b) (BNot b')
  | BS_NotTrue : estep st (BNot (BConst true)) (BConst false)
  | BS_NotFalse : estep st (BNot (BConst false)) (BConst true)
  | BS_AndStep : forall a a' b, estep st a a' -> estep st (BAnd a b) (BAnd a' b)
  | BS_AndFalse : forall b, estep st (BAnd (BConst false) b) (BConst false)
  | BS_AndTrueStep : forall b b', estep st b b' -> estep st (BAnd (BConst true) b) (BAnd (BConst true) b')
  | BS_AndTrueTrue : estep st (BAnd (BConst true) (BConst true)) (BConst true)
  | BS_AndTrueFalse : estep st (BAnd (BConst true) (BConst false)) (BConst false)
  | BS_OrStep : forall a a' b, estep st a a' -> estep st (BOr a b) (BOr a' b)
  | BS_OrTrue : forall b, estep st (BOr (BConst true) b) (BConst true)
  | BS_OrFalseStep : forall b b', estep st b b' -> estep st (BOr (BConst false) b) (BOr (BConst false) b')
  | BS_OrFalseTrue : estep st (BOr (BConst false) (BConst true)) (BConst true)
  | BS_OrFalseFalse : estep st (BOr (BConst false) (BConst false)) (BConst false).

Inductive cstep : com * state -> com * state -> Prop :=
  | CS_AssStep : forall st x a a', estep st a a' -> cstep (CAss x a, st) (CAss x a', st)
  | CS_Ass : forall st st' x n, st' = update st x n -> cstep (CAss x (ANum n), st) (CSkip, st')
  | CS_SeqStep : forall st st' c c' d, cstep (c, st) (c', st') -> cstep (CSeq c d, st) (CSeq c' d, st')
  | CS_SeqFinish : forall st d, cstep (CSeq CSkip d, st) (d, st)
  | CS_IfStep : forall st b b' c d, estep st b b' -> cstep (CIf b c d, st) (CIf b' c d, st)
  | CS_IfTrue : forall st c d, cstep (CIf (BConst true) c d, st) (c, st)
  | CS_IfFalse : forall st c d, cstep (CIf (BConst false) c d, st) (d, st)
  | CS_While : forall st b c, cstep (CWhile b c, st) (CIf b (CSeq c (CWhile b c)) CSkip, st)
  | CS_RepeatStep : forall st a a' c, estep st a a' -> cstep (CRepeat a c, st) (CRepeat a' c, st)
  | CS_RepeatZero : forall st c, cstep (CRepeat (ANum 0) c, st) (CSkip, st)
  | CS_RepeatSucc : forall st n m c, n = m + 1 -> cstep (CRepeat (ANum n) c, st) (CSeq c (CRepeat (ANum m) c), st)
  | CS_Par1 : forall st st' c c' d, cstep (c, st) (c', st') -> cstep (CPar c d, st) (CPar c' d, st')
  | CS_Par2 : forall st st' c d d', cstep (d, st) (d', st') -> cstep (CPar c d, st) (CPar c d', st')
  | CS_ParDone : forall st, cstep (CPar CSkip CSkip, st) (CSkip, st).

(* An expression leaves the store as it is. *)
Inductive pstep : exp * state -> exp * state -> Prop :=
  | pure : forall st e e', estep st e e' -> pstep (e, st) (e', st).
