(* A counter that keeps its count in a reference. `trace` shows the store changing.
   With --lazy, each use of `count` evaluates `ref 0` again, so nothing is ever counted twice.
   Gives {first=1, second=2, other=1}
   With --lazy, gives {first=1, second=1, other=1} *)
let val new_counter = lambda {}.
  let val count:int ref = ref 0 in
  lambda {}. count := !count + 1 in

let val tick = new_counter {} in
let val tock = new_counter {} in
{first = tick {}, second = tick {}, other = tock {}}
