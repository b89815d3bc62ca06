(* A program that ends only when lazy. Eagerly, the argument is evaluated before the call, and it never finishes:
   see `trace --fuel 6`, or `explore`, which finds the cycle.
   With --lazy, gives 42 *)
let val forever = rec forever:int -> int = lambda(n:int). forever n in
(lambda(unused:int). 42) (forever 0)
