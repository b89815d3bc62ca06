(module
  (memory 256)
  (func $sort (param $low i64) (param $high i64) (param $n i64)
    (local $pivot i64) (local $i i64) (local $j i64) (local $x i64) (local $y i64)
    (block $outside
      (loop $rest
        (if (i64.ge_s (local.get $low) (local.get $high)) (then (return)))
        (local.set $i (i64.div_s (i64.add (local.get $low) (local.get $high)) (i64.const 2)))
        (br_if $outside (i64.ge_u (local.get $i) (local.get $n)))
        (local.set $pivot (i64.load (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3))))
        (local.set $i (local.get $low))
        (local.set $j (local.get $high))
        (loop $partition
          (loop $up
            (br_if $outside (i64.ge_u (local.get $i) (local.get $n)))
            (local.set $x (i64.load (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3))))
            (if (i64.lt_s (local.get $x) (local.get $pivot))
              (then (local.set $i (i64.add (local.get $i) (i64.const 1))) (br $up))))
          (loop $down
            (br_if $outside (i64.ge_u (local.get $j) (local.get $n)))
            (local.set $y (i64.load (i32.shl (i32.wrap_i64 (local.get $j)) (i32.const 3))))
            (if (i64.gt_s (local.get $y) (local.get $pivot))
              (then (local.set $j (i64.sub (local.get $j) (i64.const 1))) (br $down))))
          (if (i64.le_s (local.get $i) (local.get $j))
            (then
              (i64.store (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3)) (local.get $y))
              (i64.store (i32.shl (i32.wrap_i64 (local.get $j)) (i32.const 3)) (local.get $x))
              (local.set $i (i64.add (local.get $i) (i64.const 1)))
              (local.set $j (i64.sub (local.get $j) (i64.const 1)))))
          (br_if $partition (i64.le_s (local.get $i) (local.get $j))))
        (call $sort (local.get $low) (local.get $j) (local.get $n))
        (local.set $low (local.get $i))
        (br $rest)))
    unreachable)
  (func (export "main") (result i64) (local $n i64) (local $i i64) (local $x i64) (local $sum i64)
    (local.set $n (i64.const 2000000))
    (local.set $x (i64.const 1))
    (loop $fill
      (local.set $x (i64.rem_s (i64.mul (local.get $x) (i64.const 48271)) (i64.const 2147483647)))
      (i64.store (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3)) (local.get $x))
      (br_if $fill (i64.lt_s (local.tee $i (i64.add (local.get $i) (i64.const 1))) (local.get $n))))
    (call $sort (i64.const 0) (i64.sub (local.get $n) (i64.const 1)) (local.get $n))
    (local.set $i (i64.const 0))
    (loop $check
      (local.set $x (i64.load (i32.shl (i32.wrap_i64 (local.get $i)) (i32.const 3))))
      (local.set $sum
        (i64.rem_s (i64.add (i64.mul (local.get $sum) (i64.const 31)) (local.get $x)) (i64.const 1000000007)))
      (br_if $check (i64.lt_s (local.tee $i (i64.add (local.get $i) (i64.const 1))) (local.get $n))))
    (local.get $sum)))
