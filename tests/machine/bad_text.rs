//! Bad text gets an error that says what is wrong, and where.

use super::*;

/// The `^` in `marked` stands just before the fault.
#[track_caller]
fn refused(marked: &str, words: &str) {
    let text = marked.replace('^', "");
    let error = match code::parse(&text, &Limits::default()) {
        Ok(listing) => listing.verify(&[]).expect_err(marked),
        Err(error) => error.diagnostic().expect(marked),
    };
    assert!(error.message().contains(words), "{marked}: {error}");
    assert_eq!(Some(error.span().start), marked.find('^'), "{marked}: {error}");
}

#[test]
fn arms_that_repeat_disagree_or_are_missing() {
    refused("i64 1 switch case 1, 2 ^case 3, 2 end", "lists 2 a second time");
    refused("i64 1 switch case 1 i64 1 case 2 f64 1 ^else i64 1 end", "every arm of the `switch` must leave");
    refused("i64 1 switch case 1 i64 1 ^end", "every arm of the `switch` must leave");
    refused(&format!("{LIST} zero list match list case nil ^end"), "no arm for `cons`");
    refused(&format!("{LIST} zero list match list case nil ^case nil else end"), "repeats a constructor");
    refused(&format!("{LIST} zero list match list case ^snoc else end"), "snoc");
}

#[test]
fn names_that_are_unknown_or_taken() {
    refused("global a i64 get ^b", "`b`");
    refused("global a i64 global ^a f64", "another global has this name");
    refused("zero array(^tree)", "there is no type `tree`");
    refused("type a = a [^b]", "there is no type `b`");
    refused("type ^bytes = b []", "a built-in type has this name");
    refused("ref ^f", "there is no function `f`");
}

#[test]
fn types_with_no_finite_value() {
    refused("type ^a = a [a]", "no finite value");
    refused("type ^a = a [i64, b] type b = b [a] | c [b]", "no finite value");
}

#[test]
fn bad_escapes() {
    for text in [r#"bytes "a^\q""#, r#"bytes "^\x4""#, r#"bytes "é^\xg0""#, r#"fail "^\0""#] {
        refused(text, "this is no escape");
    }
    refused(r#"bytes ^"a\""#, "never closed");
}

#[test]
fn instructions_on_the_wrong_types() {
    refused("zero array(i64) f64 1 ^append", "expects the stack");
    refused("zero array(i64) dup ^less", "expects the stack");
    refused("func f [] -> [] end ref f i64 1 ^bind", "expects the stack");
    refused("func f [] -> [] end func g [] -> [i64] i64 1 ^tail_call f end", "a tail call must leave");
}
