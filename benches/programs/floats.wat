(module
  (func (export "main") (result i64)
    (local $cx f64) (local $cy f64) (local $x f64) (local $y f64) (local $xx f64) (local $yy f64)
    (local $n i64) (local $r i64) (local $rows i32) (local $columns i32)
    (local.set $cy (f64.const -1.5))
    (local.set $rows (i32.const 1024))
    (loop $row
      (local.set $cx (f64.const -2))
      (local.set $columns (i32.const 1024))
      (loop $column
        (local.set $x (local.tee $y (local.tee $xx (local.tee $yy (f64.const 0)))))
        (local.set $n (i64.const 0))
        (block $done
          (loop $round
            (local.set $y (f64.add (f64.mul (f64.add (local.get $x) (local.get $x)) (local.get $y)) (local.get $cy)))
            (local.set $x (f64.add (f64.sub (local.get $xx) (local.get $yy)) (local.get $cx)))
            (local.set $xx (f64.mul (local.get $x) (local.get $x)))
            (local.set $yy (f64.mul (local.get $y) (local.get $y)))
            (br_if $done (i64.ge_s (local.tee $n (i64.add (local.get $n) (i64.const 1))) (i64.const 200)))
            (br_if $round (f64.le (f64.add (local.get $xx) (local.get $yy)) (f64.const 4)))))
        (local.set $r (i64.add (local.get $r) (local.get $n)))
        (local.set $cx (f64.add (local.get $cx) (f64.const 0.0029296875)))
        (br_if $column (local.tee $columns (i32.sub (local.get $columns) (i32.const 1)))))
      (local.set $cy (f64.add (local.get $cy) (f64.const 0.0029296875)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1)))))
    (local.get $r)))
