(module
  (memory 80)
  (func $primes (param $n i64) (result i64)
    (local $length i64) (local $count i64) (local $i i64) (local $j i64)
    (local.set $length (i64.add (local.get $n) (i64.const 1)))
    (memory.fill (i32.const 0) (i32.const 0) (i32.wrap_i64 (local.get $length)))
    (local.set $i (i64.const 2))
    (block $outside
      (loop $numbers
        (br_if $outside (i64.ge_u (local.get $i) (local.get $length)))
        (if (i32.eqz (i32.load8_u (i32.wrap_i64 (local.get $i))))
          (then
            (local.set $count (i64.add (local.get $count) (i64.const 1)))
            (if (i64.le_s (local.tee $j (i64.mul (local.get $i) (local.get $i))) (local.get $n))
              (then
                (loop $multiples
                  (br_if $outside (i64.ge_u (local.get $j) (local.get $length)))
                  (i32.store8 (i32.wrap_i64 (local.get $j)) (i32.const 1))
                  (br_if $multiples
                    (i64.le_s (local.tee $j (i64.add (local.get $j) (local.get $i))) (local.get $n))))))))
        (br_if $numbers (i64.le_s (local.tee $i (i64.add (local.get $i) (i64.const 1))) (local.get $n))))
      (return (local.get $count)))
    unreachable)
  (func (export "main") (result i64) (local $round i64) (local $total i64)
    (loop $rounds
      (local.set $total
        (i64.add (local.get $total)
          (call $primes (i64.add (i64.const 5000000) (i64.mul (local.get $round) (i64.const 100))))))
      (br_if $rounds (i64.lt_s (local.tee $round (i64.add (local.get $round) (i64.const 1))) (i64.const 10))))
    (local.get $total)))
