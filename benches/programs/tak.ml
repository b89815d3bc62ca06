let val tak = rec tak:int -> int -> int -> int =
  lambda(x:int). lambda(y:int). lambda(z:int).
    if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z in
tak 28 18 9
