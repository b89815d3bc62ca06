(* Mutual recursion: `rec` binds one name, so the functions go in a record. The calls are tail calls, and take no space.
   Gives {even=false, odd=true} *)
let val parity = rec parity:{even:int -> bool, odd:int -> bool} = {
  even = lambda(n:int). n = 0 orelse #odd parity (n - 1),
  odd = lambda(n:int). n <> 0 andalso #even parity (n - 1)
} in
{even = #even parity 1001, odd = #odd parity 1001}
