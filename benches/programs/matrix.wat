;; An array is its length and then its elements, eight bytes each.
(module
  (memory 128)
  (global $free (mut i32) (i32.const 0))
  (func $new (param $n i32) (result i32)
    (i32.store (global.get $free) (local.get $n))
    (global.get $free)
    (global.set $free (i32.add (global.get $free) (i32.add (i32.shl (local.get $n) (i32.const 3)) (i32.const 8)))))
  ;; The address of an element, less eight. The inner loop of the product has it written out.
  (func $at (param $array i32) (param $i i32) (result i32)
    (if (i32.ge_u (local.get $i) (i32.load (local.get $array))) (then unreachable))
    (i32.add (local.get $array) (i32.shl (local.get $i) (i32.const 3))))
  (func $matrix (param $n i32) (param $modulus i32) (result i32)
    (local $m i32) (local $row i32) (local $i i32) (local $j i32)
    (local.set $m (call $new (local.get $n)))
    (loop $rows
      (i32.store offset=8 (call $at (local.get $m) (local.get $i)) (local.tee $row (call $new (local.get $n))))
      (local.set $j (i32.const 0))
      (loop $columns
        (f64.store offset=8 (call $at (local.get $row) (local.get $j))
          (f64.convert_i32_s
            (i32.rem_s (i32.add (local.get $i) (i32.mul (local.get $i) (local.get $j))) (local.get $modulus))))
        (br_if $columns (i32.lt_s (local.tee $j (i32.add (local.get $j) (i32.const 1))) (local.get $n))))
      (br_if $rows (i32.lt_s (local.tee $i (i32.add (local.get $i) (i32.const 1))) (local.get $n))))
    (local.get $m))
  (func $product (param $n i32) (param $a i32) (param $b i32) (result i32)
    (local $c i32) (local $from i32) (local $to i32) (local $row i32)
    (local $i i32) (local $j i32) (local $k i32) (local $sum f64)
    (local.set $c (call $new (local.get $n)))
    (block $outside
      (loop $rows
        (local.set $from (i32.load offset=8 (call $at (local.get $a) (local.get $i))))
        (i32.store offset=8 (call $at (local.get $c) (local.get $i)) (local.tee $to (call $new (local.get $n))))
        (local.set $j (i32.const 0))
        (loop $columns
          (local.set $sum (f64.const 0))
          (local.set $k (i32.const 0))
          (loop $terms
            (br_if $outside (i32.ge_u (local.get $k) (i32.load (local.get $from))))
            (br_if $outside (i32.ge_u (local.get $k) (i32.load (local.get $b))))
            (local.set $row (i32.load offset=8 (i32.add (local.get $b) (i32.shl (local.get $k) (i32.const 3)))))
            (br_if $outside (i32.ge_u (local.get $j) (i32.load (local.get $row))))
            (local.set $sum
              (f64.add (local.get $sum)
                (f64.mul
                  (f64.load offset=8 (i32.add (local.get $from) (i32.shl (local.get $k) (i32.const 3))))
                  (f64.load offset=8 (i32.add (local.get $row) (i32.shl (local.get $j) (i32.const 3)))))))
            (br_if $terms (i32.lt_s (local.tee $k (i32.add (local.get $k) (i32.const 1))) (local.get $n))))
          (f64.store offset=8 (call $at (local.get $to) (local.get $j)) (local.get $sum))
          (br_if $columns (i32.lt_s (local.tee $j (i32.add (local.get $j) (i32.const 1))) (local.get $n))))
        (br_if $rows (i32.lt_s (local.tee $i (i32.add (local.get $i) (i32.const 1))) (local.get $n))))
      (return (local.get $c)))
    unreachable)
  (func (export "main") (result i64)
    (local $n i32) (local $c i32) (local $row i32) (local $i i32) (local $j i32) (local $sum i64)
    (local.set $n (i32.const 500))
    (local.set $c
      (call $product (local.get $n)
        (call $matrix (local.get $n) (i32.const 7))
        (call $matrix (local.get $n) (i32.const 11))))
    (loop $rows
      (local.set $row (i32.load offset=8 (call $at (local.get $c) (local.get $i))))
      (local.set $j (i32.const 0))
      (loop $columns
        (local.set $sum
          (i64.rem_s
            (i64.add (i64.mul (local.get $sum) (i64.const 31))
              (i64.trunc_sat_f64_s (f64.load offset=8 (call $at (local.get $row) (local.get $j)))))
            (i64.const 1000000007)))
        (br_if $columns (i32.lt_s (local.tee $j (i32.add (local.get $j) (i32.const 1))) (local.get $n))))
      (br_if $rows (i32.lt_s (local.tee $i (i32.add (local.get $i) (i32.const 1))) (local.get $n))))
    (local.get $sum)))
