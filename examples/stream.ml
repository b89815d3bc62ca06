(* The endless stream of primes. Run eagerly, `from 2` never returns.
   With --lazy, gives {first=2, tenth=29, hundredth=541} *)
let type stream = rec s = {hd:int, tl:s} in

let val from = rec from:int -> stream =
  lambda(n:int). fold {hd=n, tl=from (n + 1)} as stream in

let val without_multiples = lambda(p:int). rec keep:stream -> stream =
  lambda(fold {hd=n, tl=rest} as stream).
    if n mod p = 0 then keep rest else fold {hd=n, tl=keep rest} as stream in

let val sieve = rec sieve:stream -> stream =
  lambda(fold {hd=p, tl=rest} as stream).
    fold {hd=p, tl=sieve (without_multiples p rest)} as stream in

let val nth = rec nth:int -> stream -> int =
  lambda(n:int). lambda(s:stream).
    if n = 1 then #hd unfold s else nth (n - 1) (#tl unfold s) in

let val primes = sieve (from 2) in
{first = nth 1 primes, tenth = nth 10 primes, hundredth = nth 100 primes}
