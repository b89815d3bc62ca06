;; The heap of a module that uses data. Objects are laid out as in the other engines, with 32-bit addresses.
;;
;; Memory starts with the first free block of each size class, from address 0, and at 512 has 16 bytes for each shape:
;;    0  the bytes in a cell's lanes, or in each element      4  whether it is a sequence
;;    5  whether it holds a reference                          6  whether its lanes are equal only if their bits are
;;    8  how many lanes                                       12  the address of a byte for each: 0 bits, 1 reference, 2 float

(memory 1)
(global $top (mut i32) (i32.const 0))    ;; where memory that has never been used starts
(global $live (mut i32) (i32.const 0))   ;; how many objects there are
(global $dying (mut i32) (i32.const 0))  ;; the objects that are yet to be freed, linked through their counts

;; A size up to 256 has a class to itself, and a larger one is rounded up to a power of two. This gives the class's list.
(func $list (param $bytes i32) (result i32)
  (i32.shl
    (select
      (i32.shr_u (i32.add (local.get $bytes) (i32.const 7)) (i32.const 3))
      (i32.sub (i32.const 64) (i32.clz (i32.sub (local.get $bytes) (i32.const 1))))
      (i32.le_u (local.get $bytes) (i32.const 256)))
    (i32.const 2)))

(func $take (param $bytes i32) (result i32)
  (local $list i32) (local $block i32) (local $end i64) (local $pages i32)
  (if (local.tee $block (i32.load (local.tee $list (call $list (local.get $bytes)))))
    (then
      (i32.store (local.get $list) (i32.load (local.get $block)))
      (return (local.get $block))))
  (local.set $end
    (i64.add
      (i64.extend_i32_u (local.tee $block (global.get $top)))
      (select
        (i64.extend_i32_u (i32.shl (local.get $list) (i32.const 1)))
        (i64.shl (i64.const 1) (i64.extend_i32_u (i32.sub (i32.shr_u (local.get $list) (i32.const 2)) (i32.const 32))))
        (i32.le_u (local.get $bytes) (i32.const 256)))))
  ;; Code may read an object as a sequence before it knows that it is one, so memory goes on a little past the last.
  (local.set $pages (i32.sub (i32.wrap_i64 (i64.shr_u (i64.add (local.get $end) (i64.const 24)) (i64.const 16))) (memory.size)))
  (if (i32.ge_s (local.get $pages) (i32.const 0))
    (then
      ;; Growing is slow, so it asks for an eighth more than it needs, and settles for less.
      (local.set $pages (i32.add (local.get $pages) (i32.const 1)))
      (if (i32.lt_s (memory.grow (i32.add (local.get $pages) (i32.shr_u (memory.size) (i32.const 3)))) (i32.const 0))
        (then (if (i32.lt_s (memory.grow (local.get $pages)) (i32.const 0)) (then unreachable))))))
  (global.set $top (i32.wrap_i64 (local.get $end)))
  (local.get $block))

(func $give (param $block i32) (param $bytes i32)
  (local $list i32)
  (i32.store (local.get $block) (i32.load (local.tee $list (call $list (local.get $bytes)))))
  (i32.store (local.get $list) (local.get $block)))

(func $info (param $object i32) (result i32)
  (i32.add (i32.const 512) (i32.shl (i32.load offset=4 (local.get $object)) (i32.const 4))))

;; The bytes in so many elements of a sequence. It traps if no memory could hold them.
(func $span (param $sequence i32) (param $count i64) (result i32)
  (local $stride i32)
  (local.set $stride (i32.load (call $info (local.get $sequence))))
  (if (i64.gt_u (local.get $count) (i64.extend_i32_u (i32.div_u (i32.const 0x7fffffff) (local.get $stride))))
    (then unreachable))
  (i32.mul (i32.wrap_i64 (local.get $count)) (local.get $stride)))

;; An object of `bytes` bytes, of which only the first eight are written.
(func $cell (param $shape i32) (param $bytes i32) (result i32)
  (local $object i32)
  (global.set $live (i32.add (global.get $live) (i32.const 1)))
  (i32.store (local.tee $object (call $take (local.get $bytes))) (i32.const 1))
  (i32.store offset=4 (local.get $object) (local.get $shape))
  (local.get $object))

(func $sequence (param $shape i32) (param $length i64) (param $capacity i64) (result i32)
  (local $sequence i32)
  (memory.fill (i32.add (local.tee $sequence (call $cell (local.get $shape) (i32.const 32))) (i32.const 8)) (i32.const 0) (i32.const 24))
  (if (i64.ne (local.get $capacity) (i64.const 0)) (then (call $move (local.get $sequence) (local.get $capacity))))
  (i64.store offset=8 (local.get $sequence) (local.get $length))
  (local.get $sequence))

(func $free_elements (param $sequence i32)
  (if (i32.load offset=24 (local.get $sequence))
    (then (call $give (i32.load offset=16 (local.get $sequence)) (call $span (local.get $sequence) (i64.load offset=24 (local.get $sequence)))))))

;; Moves a sequence's elements to a block that has room for `capacity`.
(func $move (param $sequence i32) (param $capacity i64)
  (local $block i32)
  (memory.copy
    (local.tee $block (call $take (call $span (local.get $sequence) (local.get $capacity))))
    (i32.load offset=16 (local.get $sequence))
    (call $span (local.get $sequence) (i64.load offset=8 (local.get $sequence))))
  (call $free_elements (local.get $sequence))
  (i32.store offset=16 (local.get $sequence) (local.get $block))
  (i64.store offset=24 (local.get $sequence) (local.get $capacity)))

;; Where an object's lanes or elements start, and how many bytes they take.
(func $contents (param $object i32) (result i32 i32)
  (local $info i32)
  (if (i32.load8_u offset=4 (local.tee $info (call $info (local.get $object))))
    (then (return (i32.load offset=16 (local.get $object)) (i32.mul (i32.load offset=8 (local.get $object)) (i32.load (local.get $info))))))
  (i32.add (local.get $object) (i32.const 8))
  (i32.load (local.get $info)))

;; Adds `change` to the count of all that some of an object's rows refer to. Any that reach 0 are left dying.
(func $recount (param $object i32) (param $change i32) (param $at i32) (param $bytes i32)
  (local $info i32) (local $lane i32) (local $inner i32) (local $count i32)
  (if (i32.eqz (i32.load8_u offset=5 (local.tee $info (call $info (local.get $object))))) (then return))
  (loop $next
    (if (i32.eqz (local.get $bytes)) (then return))
    (if (i32.eq (i32.load8_u (i32.add (i32.load offset=12 (local.get $info)) (local.get $lane))) (i32.const 1))
      (then
        (local.set $count (i32.add (i32.load (local.tee $inner (i32.load (local.get $at)))) (local.get $change)))
        (i32.store (local.get $inner) (select (local.get $count) (global.get $dying) (local.get $count)))
        (if (i32.eqz (local.get $count)) (then (global.set $dying (local.get $inner))))))
    (local.set $lane (i32.add (local.get $lane) (i32.const 1)))
    (local.set $lane (select (i32.const 0) (local.get $lane) (i32.eq (local.get $lane) (i32.load offset=8 (local.get $info)))))
    (local.set $at (i32.add (local.get $at) (i32.const 8)))
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 8)))
    (br $next)))

;; Frees an object, but not what it refers to.
(func $free (param $object i32)
  (local $info i32)
  (global.set $live (i32.sub (global.get $live) (i32.const 1)))
  (if (i32.load8_u offset=4 (local.tee $info (call $info (local.get $object))))
    (then
      (call $free_elements (local.get $object))
      (return (call $give (local.get $object) (i32.const 32)))))
  (call $give (local.get $object) (i32.add (i32.load (local.get $info)) (i32.const 8))))

(func $free_dying
  (local $object i32)
  (loop $next
    (if (local.tee $object (global.get $dying))
      (then
        (global.set $dying (i32.load (local.get $object)))
        (call $recount (local.get $object) (i32.const -1) (call $contents (local.get $object)))
        (call $free (local.get $object))
        (br $next)))))

(func $release (param $object i32)
  (local $count i32)
  (i32.store (local.get $object) (local.tee $count (i32.sub (i32.load (local.get $object)) (i32.const 1))))
  (if (i32.eqz (local.get $count))
    (then
      (global.set $dying (local.get $object))
      (call $free_dying))))

;; Gives up a cell, whose references have been read out and are now owned apart from it.
(func $dismantle (param $cell i32)
  (if (i32.eq (i32.load (local.get $cell)) (i32.const 1)) (then (return (call $free (local.get $cell)))))
  (call $recount (local.get $cell) (i32.const 1) (call $contents (local.get $cell)))
  (call $release (local.get $cell)))

;; For the embedder: an object that is all zeros.
(func $new (param $shape i32) (param $length i32) (result i32)
  (local $info i32) (local $object i32) (local $bytes i32)
  (local.set $info (i32.add (i32.const 512) (i32.shl (local.get $shape) (i32.const 4))))
  (local.set $object
    (if (result i32) (i32.load8_u offset=4 (local.get $info))
      (then (call $sequence (local.get $shape) (i64.extend_i32_u (local.get $length)) (i64.extend_i32_u (local.get $length))))
      (else (call $cell (local.get $shape) (i32.add (i32.load (local.get $info)) (i32.const 8))))))
  (local.set $bytes (call $contents (local.get $object)))
  (memory.fill (i32.const 0) (local.get $bytes))
  (local.get $object))

;; Copies rows into `object` at `at`, and counts their references.
(func $share (param $object i32) (param $at i32) (param $from i32) (param $bytes i32)
  (memory.copy (local.get $at) (local.get $from) (local.get $bytes))
  (call $recount (local.get $object) (i32.const 1) (local.get $at) (local.get $bytes)))

;; From here on, each routine gives up its first operand as the heap's own routines do.

(func $part (param $sequence i32) (param $from i64) (param $length i64) (param $capacity i64) (result i32)
  (local $copy i32)
  (call $share
    (local.tee $copy (call $sequence (i32.load offset=4 (local.get $sequence)) (local.get $length) (local.get $capacity)))
    (i32.load offset=16 (local.get $copy))
    (i32.add (i32.load offset=16 (local.get $sequence)) (call $span (local.get $sequence) (local.get $from)))
    (call $span (local.get $sequence) (local.get $length)))
  (call $release (local.get $sequence))
  (local.get $copy))

;; It is called only on an object that has other owners.
(func $own (param $object i32) (result i32)
  (local $info i32) (local $copy i32)
  (if (i32.load8_u offset=4 (local.tee $info (call $info (local.get $object))))
    (then (return (call $part (local.get $object) (i64.const 0) (i64.load offset=8 (local.get $object)) (i64.load offset=8 (local.get $object))))))
  (call $share
    (local.tee $copy (call $cell (i32.load offset=4 (local.get $object)) (i32.add (i32.load (local.get $info)) (i32.const 8))))
    (i32.add (local.get $copy) (i32.const 8))
    (call $contents (local.get $object)))
  (call $release (local.get $object))
  (local.get $copy))

(func $lengthen (param $sequence i32) (param $more i64) (result i32)
  (local $length i64) (local $needed i64)
  (local.set $needed (i64.add (local.tee $length (i64.load offset=8 (local.get $sequence))) (local.get $more)))
  (if (i32.ne (i32.load (local.get $sequence)) (i32.const 1))
    (then (local.set $sequence (call $part (local.get $sequence) (i64.const 0) (local.get $length) (local.get $needed)))))
  (if (i64.gt_u (local.get $needed) (i64.load offset=24 (local.get $sequence)))
    (then (call $move (local.get $sequence) (i64.add (local.get $needed) (local.get $length)))))
  (i64.store offset=8 (local.get $sequence) (local.get $needed))
  (local.get $sequence))

(func $extend (param $sequence i32) (result i32)
  (call $lengthen (local.get $sequence) (i64.const 1)))

(func $concat (param $first i32) (param $second i32) (result i32)
  (local $before i32)
  (local.set $before (call $span (local.get $first) (i64.load offset=8 (local.get $first))))
  (call $share
    (local.tee $first (call $lengthen (local.get $first) (i64.load offset=8 (local.get $second))))
    (i32.add (i32.load offset=16 (local.get $first)) (local.get $before))
    (call $contents (local.get $second)))
  (local.get $first))

(func $repeat (param $single i32) (param $count i64) (result i32)
  (local $filled i32) (local $at i32) (local $done i32) (local $more i32) (local $bytes i32)
  (local.set $filled (call $sequence (i32.load offset=4 (local.get $single)) (local.get $count) (local.get $count)))
  (local.set $at (local.set $bytes (call $contents (local.get $filled))))
  (if (local.get $bytes)
    (then
      (call $share (local.get $filled) (local.get $at) (local.tee $done (call $contents (local.get $single))))
      (loop $double
        (if (local.tee $more (i32.sub (local.get $bytes) (local.get $done)))
          (then
            (local.set $more (select (local.get $more) (local.get $done) (i32.lt_u (local.get $more) (local.get $done))))
            (call $share (local.get $filled) (i32.add (local.get $at) (local.get $done)) (local.get $at) (local.get $more))
            (local.set $done (i32.add (local.get $done) (local.get $more)))
            (br $double))))))
  (call $release (local.get $single))
  (local.get $filled))

(func $slice (param $sequence i32) (param $from i64) (param $to i64) (result i32)
  (local $length i64)
  (local.set $length (i64.sub (local.get $to) (local.get $from)))
  (if (i32.or (i32.ne (i32.load (local.get $sequence)) (i32.const 1)) (i64.ne (local.get $from) (i64.const 0)))
    (then (return (call $part (local.get $sequence) (local.get $from) (local.get $length) (local.get $length)))))
  (call $recount
    (local.get $sequence)
    (i32.const -1)
    (i32.add (i32.load offset=16 (local.get $sequence)) (call $span (local.get $sequence) (local.get $to)))
    (call $span (local.get $sequence) (i64.sub (i64.load offset=8 (local.get $sequence)) (local.get $to))))
  (i64.store offset=8 (local.get $sequence) (local.get $to))
  (call $free_dying)
  (local.get $sequence))

;; -1, 0 or 1, as the bytes of one object's contents come before, with or after the other's.
(func $compare (param $a i32) (param $b i32) (result i64)
  (local $left i32) (local $right i32) (local $order i32)
  (local.set $a (local.set $left (call $contents (local.get $a))))
  (local.set $b (local.set $right (call $contents (local.get $b))))
  (block $known
    (loop $next
      (local.set $order (i32.sub (local.get $left) (local.get $right)))
      (br_if $known (i32.or (i32.eqz (local.get $left)) (i32.eqz (local.get $right))))
      (br_if $known (local.tee $order (i32.sub (i32.load8_u (local.get $a)) (i32.load8_u (local.get $b)))))
      (local.set $a (i32.add (local.get $a) (i32.const 1)))
      (local.set $b (i32.add (local.get $b) (i32.const 1)))
      (local.set $left (i32.sub (local.get $left) (i32.const 1)))
      (local.set $right (i32.sub (local.get $right) (i32.const 1)))
      (br $next)))
  (i64.extend_i32_s (i32.sub (i32.gt_s (local.get $order) (i32.const 0)) (i32.lt_s (local.get $order) (i32.const 0)))))

;; Adds a pair of addresses to a hash table of `bytes` bytes, and says whether it was new.
(func $insert (param $table i32) (param $bytes i32) (param $pair i64) (result i32)
  (local $at i32) (local $found i64)
  (local.set $at (i32.wrap_i64 (i64.shr_u (i64.mul (local.get $pair) (i64.const 0x9e3779b97f4a7c15)) (i64.const 32))))
  (loop $probe
    (local.set $at (i32.and (i32.add (local.get $at) (i32.const 8)) (i32.sub (local.get $bytes) (i32.const 8))))
    (local.set $found (i64.load (i32.add (local.get $table) (local.get $at))))
    (br_if $probe (i32.and (i64.ne (local.get $found) (i64.const 0)) (i64.ne (local.get $found) (local.get $pair)))))
  (i64.store (i32.add (local.get $table) (local.get $at)) (local.get $pair))
  (i64.eqz (local.get $found)))

;; The same pairs in a table of `larger` bytes. It frees the old one, unless that has no bytes.
(func $rehash (param $table i32) (param $bytes i32) (param $larger i32) (result i32)
  (local $new i32) (local $at i32) (local $pair i64)
  (memory.fill (local.tee $new (call $take (local.get $larger))) (i32.const 0) (local.get $larger))
  (if (local.get $bytes)
    (then
      (loop $next
        (if (i64.ne (local.tee $pair (i64.load (i32.add (local.get $table) (local.get $at)))) (i64.const 0))
          (then (drop (call $insert (local.get $new) (local.get $larger) (local.get $pair)))))
        (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $bytes))))
      (call $give (local.get $table) (local.get $bytes))))
  (local.get $new))

;; The pairs that are yet to be compared wait in a list of blocks: the next, and the two objects. After a while it
;; remembers the shared ones that it has met, which are equal or the answer would be known. So a vast tree of them is quick.
(func $equal (param $a i32) (param $b i32) (result i32)
  (local $ahead i32) (local $pair i32) (local $differ i32) (local $info i32) (local $lane i32) (local $kind i32)
  (local $bytes i32) (local $other i32) (local $work i32) (local $met i32) (local $room i32) (local $used i32)
  (loop $objects
    (block $compared
      (local.set $info (call $info (local.get $a)))
      (br_if $compared (local.tee $differ (i32.or (local.get $differ) (i32.ne (local.get $info) (call $info (local.get $b))))))
      (if (i32.lt_u (local.get $work) (i32.const 256))
        (then (local.set $work (i32.add (local.get $work) (i32.const 1))))
        (else
          (if (i32.gt_u (i32.or (i32.load (local.get $a)) (i32.load (local.get $b))) (i32.const 1))
            (then
              (if (i32.ge_u (i32.shl (local.get $used) (i32.const 4)) (local.get $room))
                (then
                  (local.set $other (select (i32.shl (local.get $room) (i32.const 1)) (i32.const 512) (local.get $room)))
                  (local.set $met (call $rehash (local.get $met) (local.get $room) (local.get $other)))
                  (local.set $room (local.get $other))))
              (br_if $compared
                (i32.eqz
                  (call $insert (local.get $met) (local.get $room)
                    (i64.or (i64.shl (i64.extend_i32_u (local.get $a)) (i64.const 32)) (i64.extend_i32_u (local.get $b))))))
              (local.set $used (i32.add (local.get $used) (i32.const 1)))))))
      (if (i32.load8_u offset=6 (local.get $info))
        (then
          (local.set $differ (i32.wrap_i64 (call $compare (local.get $a) (local.get $b))))
          (br $compared)))
      (local.set $a (local.set $bytes (call $contents (local.get $a))))
      (local.set $b (local.set $other (call $contents (local.get $b))))
      (local.set $differ (i32.ne (local.get $bytes) (local.get $other)))
      (local.set $lane (i32.const 0))
      (loop $lanes
        (br_if $compared (i32.or (local.get $differ) (i32.eqz (local.get $bytes))))
        (local.set $kind (i32.load8_u (i32.add (i32.load offset=12 (local.get $info)) (local.get $lane))))
        (if (i32.eq (local.get $kind) (i32.const 1))
          (then
            (i32.store (local.tee $pair (call $take (i32.const 12))) (local.get $ahead))
            (i32.store offset=4 (local.tee $ahead (local.get $pair)) (i32.load (local.get $a)))
            (i32.store offset=8 (local.get $pair) (i32.load (local.get $b))))
          (else
            (local.set $differ
              (select
                (f64.ne (f64.load (local.get $a)) (f64.load (local.get $b)))
                (i64.ne (i64.load (local.get $a)) (i64.load (local.get $b)))
                (local.get $kind)))))
        (local.set $lane (i32.rem_u (i32.add (local.get $lane) (i32.const 1)) (i32.load offset=8 (local.get $info))))
        (local.set $a (i32.add (local.get $a) (i32.const 8)))
        (local.set $b (i32.add (local.get $b) (i32.const 8)))
        (local.set $bytes (i32.sub (local.get $bytes) (i32.const 8)))
        (br $lanes)))
    (if (local.tee $pair (local.get $ahead))
      (then
        (local.set $ahead (i32.load (local.get $pair)))
        (local.set $a (i32.load offset=4 (local.get $pair)))
        (local.set $b (i32.load offset=8 (local.get $pair)))
        (call $give (local.get $pair) (i32.const 12))
        (br $objects))))
  (if (local.get $room) (then (call $give (local.get $met) (local.get $room))))
  (i32.eqz (local.get $differ)))
