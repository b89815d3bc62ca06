(* Lists, through a recursive type. `fold` makes a list of a union, and `unfold` shows the union again.
   Gives {length=10, sum=385} *)
let type list = rec t = [nil:{}, cons:{hd:int, tl:t}] in

let val nil:list = fold [nil={}] as list in
let val cons = lambda(hd:int). lambda(tl:list). fold [cons={hd=hd, tl=tl}] as list in

let val upto = rec upto:int -> int -> list =
  lambda(first:int). lambda(last:int).
    if first > last then nil else cons first (upto (first + 1) last) in

let val map = lambda(f:int -> int). rec map:list -> list =
  lambda(l:list).
    case unfold l of
      [nil=_] => nil
    | [cons={hd=h, tl=t}] => cons (f h) (map t) in

(* A `fold` pattern does the unfolding itself. *)
let val reduce = lambda(f:int -> int -> int). rec reduce:int -> list -> int =
  lambda(total:int). lambda(l:list).
    case l of
      fold [cons={hd=h, tl=t}] as list => reduce (f total h) t
    | _ => total in

let val squares = map (lambda(n:int). n * n) (upto 1 10) in
{length = reduce (lambda(n:int). lambda(_:int). n + 1) 0 squares,
 sum = reduce (lambda(n:int). lambda(m:int). n + m) 0 squares}
