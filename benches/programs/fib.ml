let val fib = rec fib:int -> int =
  lambda(n:int). if n < 2 then n else fib (n - 1) + fib (n - 2) in
fib 35
