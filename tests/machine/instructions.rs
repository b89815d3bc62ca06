//! Each instruction at its edges.

use super::*;

const MAX: i64 = i64::MAX;
const MIN: i64 = i64::MIN;

/// Each row is the operands, first to last, and the result. They are constants once, and once hidden in a global.
#[track_caller]
fn table(instr: &str, ty: &str, rows: &[(&[&dyn ToString], &dyn ToString)]) {
    let (mut code, mut stack) =
        (format!("global hidden {ty} func hide [{ty}] -> [{ty}] set hidden get hidden end"), vec![]);
    for hide in ["", "call hide"] {
        for (operands, result) in rows {
            let word = if ty == "nat" { "push" } else { ty };
            code.extend(operands.iter().rev().map(|operand| format!(" {word} {} {hide}", operand.to_string())));
            code.extend([" ", instr]);
            stack.insert(0, result.to_string());
        }
    }
    gives(&code, &stack.join(" "));
}

#[test]
fn the_new_comparisons_order_numbers_and_only_not_equal_holds_of_a_nan() {
    table("greater", "i64", &[(&[&1, &-1], &true), (&[&1, &1], &false), (&[&MIN, &MAX], &false)]);
    table("greater_eq", "i64", &[(&[&1, &1], &true), (&[&-1, &0], &false)]);
    table("greater", "nat", &[(&[&u64::MAX, &1], &true), (&[&1, &(1u64 << 63)], &false)]);
    table("not_equal", "nat", &[(&[&2, &2], &false), (&[&2, &3], &true)]);
    for op in ["less", "less_eq", "greater", "greater_eq", "equal", "not_equal"] {
        let holds = op == "not_equal";
        table(op, "f64", &[(&[&"NaN", &1], &holds), (&[&1, &"NaN"], &holds), (&[&"NaN", &"NaN"], &holds)]);
        gives(&format!("f64 1 f64 NaN {op} not if i64 1 else i64 0 end"), if holds { "0" } else { "1" });
    }
    table("greater_eq", "f64", &[(&[&"-0.0", &"0.0"], &true)]);
}

#[test]
fn checked_arithmetic_fails_only_past_the_edge() {
    table("plus_checked", "i64", &[(&[&(MAX - 1), &1], &MAX), (&[&MIN, &MAX], &-1), (&[&(MIN + 1), &-1], &MIN)]);
    table("minus_checked", "i64", &[(&[&-1, &MAX], &MIN), (&[&-1, &MIN], &MAX), (&[&7, &2], &5)]);
    table("times_checked", "i64", &[(&[&(1i64 << 62), &-2], &MIN), (&[&-1, &MAX], &-MAX), (&[&MIN, &0], &0)]);
    let root = 3_037_000_500;
    let overflows = [
        (MAX, "+", 1),
        (MIN, "+", -1),
        (0, "-", MIN),
        (MIN, "-", 1),
        (MIN, "*", -1),
        (-1, "*", MIN),
        (1 << 62, "*", 2),
        (root, "*", root),
    ];
    for (a, symbol, b) in overflows {
        let op = ["plus", "minus", "times"]["+-*".find(symbol).unwrap()];
        fails(&format!("i64 {b} i64 {a} {op}_checked drop"), &format!("{a} {symbol} {b} overflows 64 bits"));
    }
}

#[test]
fn unsigned_and_bit_operators_are_total() {
    table("div_unsigned", "i64", &[(&[&-1, &2], &MAX), (&[&7, &0], &0), (&[&MIN, &-1], &0), (&[&-1, &-2], &1)]);
    table("rem_unsigned", "i64", &[(&[&-1, &10], &5), (&[&-7, &0], &-7), (&[&MIN, &-1], &MIN)]);
    table("rotate_left", "i64", &[(&[&MIN, &1], &1), (&[&3, &64], &3), (&[&3, &-1], &(MIN + 1)), (&[&1, &65], &2)]);
    table("less_unsigned", "i64", &[(&[&1, &-1], &true), (&[&MIN, &MAX], &false), (&[&0, &0], &false)]);
    table("count_ones", "i64", &[(&[&0], &0), (&[&-1], &64), (&[&MIN], &1), (&[&11], &3)]);
    table("leading_zeros", "i64", &[(&[&0], &64), (&[&-1], &0), (&[&1], &63)]);
    table("trailing_zeros", "i64", &[(&[&0], &64), (&[&MIN], &63), (&[&12], &2)]);
}

#[test]
fn rounding_keeps_the_sign_of_zero_and_a_nan_has_one_form() {
    table("ceil", "f64", &[(&[&-0.5], &"-0.0"), (&[&1.25], &"2.0"), (&[&"inf"], &"inf"), (&[&"NaN"], &"NaN")]);
    table("trunc", "f64", &[(&[&-0.5], &"-0.0"), (&[&-1.75], &"-1.0"), (&[&"1e300"], &"1e300")]);
    table("nearest", "f64", &[(&[&2.5], &"2.0"), (&[&3.5], &"4.0"), (&[&-0.5], &"-0.0")]);
    table("nearest", "f64", &[(&[&0.49999999999999994], &"0.0"), (&[&"4503599627370497"], &"4503599627370497.0")]);
    table("f64_to_bits", "f64", &[(&[&1], &0x3ff0_0000_0000_0000i64), (&[&"-0.0"], &MIN)]);
    table("bits_to_f64", "i64", &[(&[&1], &"5e-324"), (&[&0x7ff0_0000_0000_0000i64], &"inf")]);
    let nan = 0x7ff8_0000_0000_0000i64;
    table("bits_to_f64 f64_to_bits", "i64", &[(&[&-1], &nan), (&[&0x7ff0_0000_0000_0001i64], &nan)]);
    table("div f64_to_bits", "f64", &[(&[&0, &0], &nan)]);
}

#[test]
fn each_type_has_its_zero() {
    let types = "type pair = pair [bool, bytes] type tree = node [tree, tree] | leaf [f64] | bare [] \
        type a = deep [b] | flat [] type b = only [nat] type rose = rose [array(rose)]";
    let zeros = [
        ("nat", "0"),
        ("bool", "false"),
        ("i64", "0"),
        ("f64", "0.0"),
        ("bytes", "\"\""),
        ("array(array(nat))", "[]"),
        ("list", "nil"),
        ("pair", "pair(false, \"\")"),
        ("tree", "leaf(0.0)"),
        ("a", "deep(only(0))"),
        ("rose", "rose([])"),
        ("fn([i64] -> [])", "<fn>"),
    ];
    for (ty, zero) in zeros {
        let code =
            format!("{LIST} {types} global g {ty} func f [] -> [{ty}] local x {ty} get x end call f get g zero {ty}");
        gives(&code, &[zero; 3].join(" "));
    }
}

const ABC: &str = "bytes \"abc\"";
const TENS: &str = "zero array(i64) i64 10 append i64 20 append i64 30 append";

#[test]
fn arrays_and_bytes_are_made_read_and_changed() {
    gives("push true i64 3 fill f64 1 i64 0 fill i64 353 i64 2 fill_bytes", "\"aa\" [] [true, true, true]");
    gives(&format!("{TENS} dup length swap dup i64 0 at swap i64 2 at bytes \"\\xff\" i64 0 at"), "255 30 10 3");
    gives(&format!("{TENS} i64 5 i64 2 replace {ABC} i64 -1 i64 0 replace"), "\"\\xffbc\" [10, 20, 5]");
    gives(&format!("{TENS} i64 5 i64 1 exchange {ABC} i64 256 i64 2 exchange"), "99 \"ab\\x00\" 20 [10, 5, 30]");
    gives(&format!("{TENS} pop {ABC} i64 266 append {ABC} pop"), "99 \"ab\" \"abc\\n\" 30 [10, 20]");
    gives(&format!("{ABC} bytes \"de\" concat {TENS} dup concat"), "[10, 20, 30, 10, 20, 30] \"deabc\"");
    gives(
        &format!("{TENS} i64 3 i64 1 slice {ABC} i64 3 i64 3 slice {ABC} i64 3 i64 0 slice"),
        "\"abc\" \"\" [20, 30]",
    );
    gives(r#"bytes "\n\t\r\\\"'\x7F\x41é ~""#, r#""\n\t\r\\\"'\x7fA\xc3\xa9 ~""#);
    gives(
        "push 18446744073709551615 i64 2 fill dup i64 1 at push 1 plus append",
        "[18446744073709551615, 18446744073709551615, 18446744073709551616]",
    );
}

#[test]
fn an_index_out_of_range_fails_even_if_the_result_is_unused() {
    for sequence in [TENS, ABC] {
        for index in [-1, 3, 1 << 32, 1 << 61, MIN] {
            for access in ["i64 # at", "i64 0 i64 # replace", "i64 0 i64 # exchange drop"] {
                let code = format!("{sequence} {} drop", access.replace('#', &index.to_string()));
                fails(&code, &format!("the index {index} is out of range for the length 3"));
            }
        }
        fails(&format!("{sequence} i64 4 i64 0 slice drop"), "the slice's end 4 is out of range for the length 3");
        fails(&format!("{sequence} i64 1 i64 2 slice drop"), "the slice's start 2 is not between 0 and its end 1");
        fails(&format!("{sequence} i64 1 i64 -1 slice drop"), "the slice's start -1 is not between 0 and its end 1");
        fails(&format!("{sequence} push 4 repeat pop drop end drop"), "cannot pop from an empty sequence");
    }
    fails("i64 0 i64 -1 fill drop", "cannot fill to the negative length -1");
    fails("i64 0 i64 -1 fill_bytes drop", "cannot fill to the negative length -1");
}

#[test]
fn numbers_are_little_endian_at_any_offset() {
    let bytes = r#"bytes "\x00\x81\x82\x83\x84\x85\x86\x87\x88""#;
    let read = [
        ("u8", 1, 0x81),
        ("i8", 1, -0x7f),
        ("u16", 2, 0x8281),
        ("i16", 2, -0x7d7f),
        ("u32", 4, 0x8483_8281),
        ("i32", 4, -0x7b7c_7d7f),
        ("i64", 8, -0x7778_797a_7b7c_7d7f_i64),
    ];
    for (format, width, number) in read {
        let (written, last) = (r"\xfe".to_owned() + &r"\xff".repeat(width - 1), 9 - width as i64);
        let code = format!("{bytes} i64 1 read {format} i64 97 i64 9 fill_bytes i64 -2 i64 {last} write {format}");
        gives(&code, &format!("\"{}{written}\" {number}", "a".repeat(9 - width)));
        for index in [last + 1, -1, MAX] {
            let message = format!("the index {index} is out of range for `{format}` in the length 9");
            fails(&format!("{bytes} i64 {index} read {format} drop"), &message);
            fails(&format!("{bytes} i64 0 i64 {index} write {format} drop"), &message);
        }
    }
    let write = |number, format| format!("i64 0 i64 8 fill_bytes {number} i64 0 write {format}");
    gives(&format!("{} i64 0 read f32", write("f64 0.1", "f32")), "0.10000000149011612");
    gives(&format!("{} i64 0 read f32", write("f64 -1e39", "f32")), "-inf");
    gives(&write("f64 -2", "f64"), r#""\x00\x00\x00\x00\x00\x00\x00\xc0""#);
    gives(&write("i64 -1 bits_to_f64", "f64"), r#""\x00\x00\x00\x00\x00\x00\xf8\x7f""#);
    gives(&write("i64 -1 bits_to_f64", "f32"), r#""\x00\x00\xc0\x7f\x00\x00\x00\x00""#);
}

#[test]
fn records_and_sums_are_made_and_taken_apart() {
    let point = "type point = point [i64, f64, bytes] bytes \"p\" f64 2 i64 1 make point point";
    gives(&format!("{point} dup field point 1 swap f64 5 with point 1"), "point(1, 5.0, \"p\") 2.0");
    gives(&format!("{point} match point case point end"), "1 2.0 \"p\"");
    let one = format!("{LIST} i64 9 make list nil i64 1 make list cons");
    gives(&format!("{one} match list case cons dip drop end plus case nil end"), "10");
    gives(&format!("{one} match list case nil else neg end"), "-9");
    let wide = format!("type wide = wide [{}]", ["i64"; 9].join(", "));
    gives(
        &format!("{wide} zero wide dup i64 4 with wide 8"),
        "wide(0, 0, 0, 0, 0, 0, 0, 0, 4) wide(0, 0, 0, 0, 0, 0, 0, 0, 0)",
    );
}

#[test]
fn changing_a_copy_never_changes_the_original() {
    let both = "[7, 20, 30] [10, 20, 30]";
    gives(&format!("{TENS} dup i64 7 i64 0 replace"), both);
    gives(&format!("global a array(i64) {TENS} set a get a get a i64 7 i64 0 replace set a get a"), both);
    gives(&format!("func f [array(i64)] -> [array(i64)] i64 7 i64 0 replace end {TENS} dup call f"), both);
    gives(&format!("{TENS} i64 2 fill dup i64 0 at i64 7 i64 0 replace i64 0 replace"), "[[7, 20, 30], [10, 20, 30]]");
    gives("func f [] -> [bytes] bytes \"a\" i64 98 append end call f call f", "\"ab\" \"ab\"");
}

#[test]
fn equality_compares_contents_and_sharing_does_not_hide_a_nan() {
    gives("f64 NaN i64 1 fill dup dup equal swap dup not_equal", "true false");
    gives("f64 0.0 i64 1 fill f64 -0.0 i64 1 fill equal", "true");
    gives("type l = nil [] | cons [f64, l] zero l f64 NaN make l cons dup equal", "false");
    gives("type o = a [i64] | b [i64] i64 1 make o a i64 1 make o b equal", "false");
    gives(&format!("{TENS} {TENS} equal {TENS} dup pop drop equal"), "false true");
    gives("push 4294967296 dup times i64 1 fill push 4294967296 dup times i64 1 fill equal", "true");
    let texts = [r#""""#, r#""a""#, r#""a\x00""#, r#""b""#, r#""\x80""#];
    for (low, high) in texts.iter().zip(&texts[1..]) {
        let ordered = |op| format!("bytes {high} bytes {low} {op} bytes {low} dup {op} ");
        gives(
            &["greater_eq", "greater", "less_eq", "less"].map(ordered).concat(),
            "false true true true false false true false",
        );
    }
}

#[test]
fn functions_are_bound_from_their_first_argument_and_compared_by_origin() {
    let two = "func sub [i64, i64] -> [i64] minus end func bus [i64, i64] -> [i64] minus end";
    gives(&format!("{two} i64 3 ref sub i64 10 bind exec ref sub i64 1 bind i64 5 bind exec ref sub"), "<fn> -4 7");
    let bound = |function, value| format!("ref {function} i64 {value} bind");
    for (other, equal) in [(bound("sub", 1), "true"), (bound("sub", 2), "false"), (bound("bus", 1), "false")] {
        gives(&format!("{two} {} {other} equal", bound("sub", 1)), equal);
    }
    gives("func f [f64] -> [] drop end ref f f64 NaN bind dup equal", "false");
    gives("zero fn([i64] -> []) i64 1 bind zero fn([] -> []) equal", "true");
    fails("zero fn([i64] -> []) i64 1 bind exec", "this function value is zero, or belongs to another module");
}
