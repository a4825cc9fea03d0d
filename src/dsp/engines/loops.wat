;; The loops of loops.ts, four samples at a time. Places count floats from the start of the memory, and
;; counts are multiples of 8 above zero. `npx vitest run test/dsp/loops -u` assembles loops-binary.ts.
(module
  (import "heap" "memory" (memory 1))

  (func (export "project") (param $x i32) (param $re i32) (param $im i32) (param $count i32) (param $to i32)
    (local $end i32) (local $a v128) (local $b v128)
    (local $reA v128) (local $reB v128) (local $imA v128) (local $imB v128)
    (local.set $end (call $address (i32.add (local.get $x) (local.get $count))))
    (local.set $x (call $address (local.get $x)))
    (local.set $re (call $address (local.get $re)))
    (local.set $im (call $address (local.get $im)))
    (loop $next
      (local.set $a (v128.load (local.get $x)))
      (local.set $b (v128.load offset=16 (local.get $x)))
      (local.set $reA (f32x4.add (local.get $reA) (f32x4.mul (local.get $a) (v128.load (local.get $re)))))
      (local.set $imA (f32x4.add (local.get $imA) (f32x4.mul (local.get $a) (v128.load (local.get $im)))))
      (local.set $reB (f32x4.add (local.get $reB) (f32x4.mul (local.get $b) (v128.load offset=16 (local.get $re)))))
      (local.set $imB (f32x4.add (local.get $imB) (f32x4.mul (local.get $b) (v128.load offset=16 (local.get $im)))))
      (local.set $re (i32.add (local.get $re) (i32.const 32)))
      (local.set $im (i32.add (local.get $im) (i32.const 32)))
      (br_if $next (i32.lt_u (local.tee $x (i32.add (local.get $x) (i32.const 32))) (local.get $end))))
    (f32.store (call $address (local.get $to)) (call $sum (f32x4.add (local.get $reA) (local.get $reB))))
    (f32.store offset=4 (call $address (local.get $to)) (call $sum (f32x4.add (local.get $imA) (local.get $imB)))))

  ;; Four samples are filtered, and the even ones kept.
  (func (export "halve") (param $x i32) (param $to i32) (param $count i32)
    (local $end i32) (local $four v128)
    (local.set $end (call $address (i32.add (local.get $to) (local.get $count))))
    (local.set $x (call $address (i32.sub (local.get $x) (i32.const 3))))
    (local.set $to (call $address (local.get $to)))
    (loop $next
      (local.set $four (f32x4.add
        (f32x4.add
          (f32x4.mul (v128.const f32x4 0.3125 0 0.3125 0) (v128.load offset=12 (local.get $x)))
          (f32x4.mul (v128.const f32x4 0.234375 0 0.234375 0)
            (f32x4.add (v128.load offset=8 (local.get $x)) (v128.load offset=16 (local.get $x)))))
        (f32x4.add
          (f32x4.mul (v128.const f32x4 0.09375 0 0.09375 0)
            (f32x4.add (v128.load offset=4 (local.get $x)) (v128.load offset=20 (local.get $x))))
          (f32x4.mul (v128.const f32x4 0.015625 0 0.015625 0)
            (f32x4.add (v128.load (local.get $x)) (v128.load offset=24 (local.get $x)))))))
      (v128.store32_lane 0 (local.get $to) (local.get $four))
      (v128.store32_lane offset=4 2 (local.get $to) (local.get $four))
      (local.set $x (i32.add (local.get $x) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 8))) (local.get $end)))))

  (func (export "peak") (param $x i32) (param $count i32) (result f32)
    (local $end i32) (local $a v128) (local $b v128)
    (local.set $end (call $address (i32.add (local.get $x) (local.get $count))))
    (local.set $x (call $address (local.get $x)))
    (loop $next
      (local.set $a (f32x4.pmax (local.get $a) (f32x4.abs (v128.load (local.get $x)))))
      (local.set $b (f32x4.pmax (local.get $b) (f32x4.abs (v128.load offset=16 (local.get $x)))))
      (br_if $next (i32.lt_u (local.tee $x (i32.add (local.get $x) (i32.const 32))) (local.get $end))))
    (local.set $a (f32x4.pmax (local.get $a) (local.get $b)))
    (f32.max
      (f32.max (f32x4.extract_lane 0 (local.get $a)) (f32x4.extract_lane 1 (local.get $a)))
      (f32.max (f32x4.extract_lane 2 (local.get $a)) (f32x4.extract_lane 3 (local.get $a)))))

  ;; In double precision, where the squares of faint samples neither vanish nor become slow denormals.
  (func (export "energy") (param $x i32) (param $count i32) (result f64)
    (local $end i32) (local $a v128) (local $b v128) (local $sumA v128) (local $sumB v128)
    (local.set $end (call $address (i32.add (local.get $x) (local.get $count))))
    (local.set $x (call $address (local.get $x)))
    (loop $next
      (local.set $a (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $x))))
      (local.set $b (f64x2.promote_low_f32x4 (v128.load64_zero offset=8 (local.get $x))))
      (local.set $sumA (f64x2.add (local.get $sumA) (f64x2.mul (local.get $a) (local.get $a))))
      (local.set $sumB (f64x2.add (local.get $sumB) (f64x2.mul (local.get $b) (local.get $b))))
      (br_if $next (i32.lt_u (local.tee $x (i32.add (local.get $x) (i32.const 16))) (local.get $end))))
    (local.set $a (f64x2.add (local.get $sumA) (local.get $sumB)))
    (f64.add (f64x2.extract_lane 0 (local.get $a)) (f64x2.extract_lane 1 (local.get $a))))

  (func (export "rescale") (param $x i32) (param $count i32) (param $gain f32) (param $offset f32)
    (local $end i32) (local $gains v128) (local $offsets v128)
    (local.set $end (call $address (i32.add (local.get $x) (local.get $count))))
    (local.set $x (call $address (local.get $x)))
    (local.set $gains (f32x4.splat (local.get $gain)))
    (local.set $offsets (f32x4.splat (local.get $offset)))
    (loop $next
      (v128.store (local.get $x)
        (f32x4.add (f32x4.mul (v128.load (local.get $x)) (local.get $gains)) (local.get $offsets)))
      (br_if $next (i32.lt_u (local.tee $x (i32.add (local.get $x) (i32.const 16))) (local.get $end)))))

  (func (export "unpack") (param $byte i32) (param $stride i32) (param $shift i32) (param $to i32) (param $count i32)
    (local $end i32) (local $four v128)
    (local.set $end (call $address (i32.add (local.get $to) (local.get $count))))
    (local.set $to (call $address (local.get $to)))
    (loop $next
      (local.set $four (v128.load32_zero (local.get $byte)))
      (local.set $four (v128.load32_lane 1 (local.tee $byte (i32.add (local.get $byte) (local.get $stride))) (local.get $four)))
      (local.set $four (v128.load32_lane 2 (local.tee $byte (i32.add (local.get $byte) (local.get $stride))) (local.get $four)))
      (local.set $four (v128.load32_lane 3 (local.tee $byte (i32.add (local.get $byte) (local.get $stride))) (local.get $four)))
      (local.set $byte (i32.add (local.get $byte) (local.get $stride)))
      (v128.store (local.get $to)
        (if (result v128) (i32.lt_s (local.get $shift) (i32.const 0))
          (then (local.get $four))
          (else (f32x4.mul (v128.const f32x4 0x1p-31 0x1p-31 0x1p-31 0x1p-31)
            (f32x4.convert_i32x4_s (i32x4.shl (local.get $four) (local.get $shift)))))))
      (br_if $next (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; Eight columns at a time. Places count doubles here.
  (func (export "sumRows") (param $terms i32) (param $count i32) (param $matrix i32) (param $to i32) (param $width i32)
    (local $end i32) (local $term i32) (local $last i32) (local $row i32) (local $weight v128)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $end (i32.shl (i32.add (local.get $to) (local.get $width)) (i32.const 3)))
    (local.set $to (i32.shl (local.get $to) (i32.const 3)))
    (local.set $matrix (i32.shl (local.get $matrix) (i32.const 3)))
    (local.set $terms (i32.shl (local.get $terms) (i32.const 3)))
    (local.set $last (i32.add (local.get $terms) (i32.shl (local.get $count) (i32.const 4))))
    (loop $columns
      (local.set $a (local.tee $b (local.tee $c (local.tee $d (v128.const i64x2 0 0)))))
      (local.set $term (local.get $terms))
      (loop $rows
        (local.set $row (i32.add (local.get $matrix) (i32.shl (i32.load (local.get $term)) (i32.const 3))))
        (local.set $weight (v128.load64_splat offset=8 (local.get $term)))
        (local.set $a (f64x2.add (local.get $a) (f64x2.mul (local.get $weight) (v128.load (local.get $row)))))
        (local.set $b (f64x2.add (local.get $b) (f64x2.mul (local.get $weight) (v128.load offset=16 (local.get $row)))))
        (local.set $c (f64x2.add (local.get $c) (f64x2.mul (local.get $weight) (v128.load offset=32 (local.get $row)))))
        (local.set $d (f64x2.add (local.get $d) (f64x2.mul (local.get $weight) (v128.load offset=48 (local.get $row)))))
        (br_if $rows (i32.lt_u (local.tee $term (i32.add (local.get $term) (i32.const 16))) (local.get $last))))
      (v128.store (local.get $to) (local.get $a))
      (v128.store offset=16 (local.get $to) (local.get $b))
      (v128.store offset=32 (local.get $to) (local.get $c))
      (v128.store offset=48 (local.get $to) (local.get $d))
      (local.set $matrix (i32.add (local.get $matrix) (i32.const 64)))
      (br_if $columns (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  (func $address (param $place i32) (result i32) (i32.shl (local.get $place) (i32.const 2)))

  (func $sum (param $four v128) (result f32)
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $four)) (f32x4.extract_lane 1 (local.get $four)))
      (f32.add (f32x4.extract_lane 2 (local.get $four)) (f32x4.extract_lane 3 (local.get $four))))))
