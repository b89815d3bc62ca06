(* Maps, filters and sums a list of a thousand numbers nine thousand times, with closures that differ in each round. *)
let type list = rec t = [nil:{}, cons:{hd:int, tl:t}] in
let val nil:list = fold [nil={}] as list in
let val cons = lambda(hd:int). lambda(tl:list). fold [cons={hd=hd, tl=tl}] as list in

let val upto = rec upto:int -> int -> list =
  lambda(first:int). lambda(last:int).
    if first > last then nil else cons first (upto (first + 1) last) in

let val map = rec map:(int -> int) -> list -> list =
  lambda(f:int -> int). lambda(l:list).
    case unfold l of
      [nil=_] => nil
    | [cons={hd=h, tl=t}] => cons (f h) (map f t) in

let val filter = rec filter:(int -> bool) -> list -> list =
  lambda(keep:int -> bool). lambda(l:list).
    case unfold l of
      [nil=_] => nil
    | [cons={hd=h, tl=t}] => if keep h then cons h (filter keep t) else filter keep t in

let val reduce = rec reduce:(int -> int -> int) -> int -> list -> int =
  lambda(f:int -> int -> int). lambda(total:int). lambda(l:list).
    case unfold l of
      [nil=_] => total
    | [cons={hd=h, tl=t}] => reduce f (f total h) t in

let val numbers = upto 1 1000 in
let val round = lambda(total:int). lambda(k:int).
  reduce (lambda(sum:int). lambda(n:int). sum + n) total
    (filter (lambda(n:int). n > 300 * k) (map (lambda(n:int). n * k + 1) numbers)) in
reduce round 0 (upto 1 9000)
