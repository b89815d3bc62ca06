;; What a WASI command has in place of imports. The 112 bytes from address 400 are its own.

;; Writes all of some bytes to a file descriptor. It traps if it cannot.
(func $put (param $file i32) (param $at i32) (param $bytes i32)
  (loop $more
    (if (local.get $bytes)
      (then
        (i32.store (i32.const 400) (local.get $at))
        (i32.store (i32.const 404) (local.get $bytes))
        (i32.store (i32.const 408) (i32.const 0))
        (call $check (call $fd_write (local.get $file) (i32.const 400) (i32.const 1) (i32.const 408)))
        (local.set $at (i32.add (local.get $at) (i32.load (i32.const 408))))
        (local.set $bytes (i32.sub (local.get $bytes) (i32.load (i32.const 408))))
        (br $more)))))

;; Traps on an error other than "try again", which is 6, and "interrupted", which is 27.
(func $check (param $error i32)
  (if (i32.and (i32.ne (local.get $error) (i32.const 0)) (i32.and (i32.ne (local.get $error) (i32.const 6)) (i32.ne (local.get $error) (i32.const 27))))
    (then unreachable)))

(func $write (param $bytes i32)
  (call $put (i32.const 1) (call $contents (local.get $bytes))))

(func $read (result i32)
  (local $bytes i32) (local $error i32)
  (local.set $bytes (call $sequence (i32.const 0) (i64.const 0) (i64.const 8192)))
  (i32.store (i32.const 400) (i32.load offset=16 (local.get $bytes)))
  (i32.store (i32.const 404) (i32.const 8192))
  (loop $again
    (call $check (local.tee $error (call $fd_read (i32.const 0) (i32.const 400) (i32.const 1) (i32.const 408))))
    (br_if $again (local.get $error)))
  (i32.store offset=8 (local.get $bytes) (i32.load (i32.const 408)))
  (local.get $bytes))

(func $put_number (param $number i64)
  (local $at i32) (local $left i64)
  (local.set $at (i32.const 512))
  (local.set $left (select (i64.sub (i64.const 0) (local.get $number)) (local.get $number) (i64.lt_s (local.get $number) (i64.const 0))))
  (loop $digit
    (i64.store8 (local.tee $at (i32.sub (local.get $at) (i32.const 1))) (i64.add (i64.rem_u (local.get $left) (i64.const 10)) (i64.const 48)))
    (br_if $digit (i64.ne (local.tee $left (i64.div_u (local.get $left) (i64.const 10))) (i64.const 0))))
  (if (i64.lt_s (local.get $number) (i64.const 0))
    (then (i32.store8 (local.tee $at (i32.sub (local.get $at) (i32.const 1))) (i32.const 45))))
  (call $put (i32.const 2) (local.get $at) (i32.sub (i32.const 512) (local.get $at))))

;; Prints a failure and exits. The text is UTF-8 with three bytes that it never has: 255 for `a`, 254 for `b`, 253 to end.
(func $fail (param $text i32) (param $a i64) (param $b i64)
  (local $at i32) (local $byte i32)
  (local.set $at (local.get $text))
  (loop $next
    (if (i32.ge_u (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 253))
      (then
        (call $put (i32.const 2) (local.get $text) (i32.sub (local.get $at) (local.get $text)))
        (if (i32.eq (local.get $byte) (i32.const 253))
          (then (call $proc_exit (i32.const 1)) unreachable))
        (call $put_number (select (local.get $a) (local.get $b) (i32.eq (local.get $byte) (i32.const 255))))
        (local.set $text (i32.add (local.get $at) (i32.const 1)))))
    (local.set $at (i32.add (local.get $at) (i32.const 1)))
    (br $next)))
