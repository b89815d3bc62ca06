//! Finding the part about to change in a printed term.
//!
//! A term is known only by its `Display`, which is all that a language has to provide. That is enough: a step leaves
//! the text outside its redex alone, apart from brackets round it, so the redex must span whatever differs.

use std::ops::Range;

use crate::Name;

/// More occurrences than this of one part at one place means that the text is periodic, and any of them will do.
const MOST_CANDIDATES: usize = 64;

/// Where `part` is in `before`, given that rewriting it to `result` made `after`.
pub(super) fn redex(before: &str, after: &str, part: &str, result: &str) -> Range<usize> {
    let same_start = before.bytes().zip(after.bytes()).take_while(|(a, b)| a == b).count();
    let same_end = before.bytes().rev().zip(after.bytes().rev()).take_while(|(a, b)| a == b).count();
    let earliest = before.floor_char_boundary((before.len() - same_end).saturating_sub(part.len() + ")".len()));
    let explains = |found: &Range<usize>| {
        let (left, right) = (before[..found.start].trim_end_matches('('), before[found.end..].trim_start_matches(')'));
        let middle = after.strip_prefix(left).and_then(|rest| rest.strip_suffix(right));
        middle.is_some_and(|middle| middle.trim_matches(['(', ')']) == result.trim_matches(['(', ')']))
    };
    let candidates = || {
        let in_reach = |found: &Range<usize>| found.start <= same_start + "(".len();
        occurrences(before, part, earliest).take_while(in_reach).take(MOST_CANDIDATES)
    };
    candidates().find(explains).or_else(|| candidates().next()).unwrap_or_else(|| first(before, part))
}

/// The first place where `part` is in `text`, or else all of `text`.
pub(super) fn first(text: &str, part: &str) -> Range<usize> {
    occurrences(text, part, 0).next().unwrap_or(0..text.len())
}

/// Where `part` is in `text` as whole words, from the offset `from` on.
fn occurrences(text: &str, part: &str, mut from: usize) -> impl Iterator<Item = Range<usize>> {
    let splits_word = |at: usize| {
        text[..at].ends_with(Name::continues_identifier) && text[at..].starts_with(Name::continues_identifier)
    };
    let anywhere = std::iter::from_fn(move || {
        let start = from + text.get(from..)?.find(part)?;
        from = start + text[start..].chars().next().map_or(1, char::len_utf8);
        Some(start..start + part.len())
    });
    anywhere.filter(move |found| !splits_word(found.start) && !splits_word(found.end))
}

#[cfg(test)]
mod tests {
    use super::{first, redex};

    #[test]
    fn the_right_one_of_equal_parts_is_marked() {
        assert_eq!(redex("par X := X with X := X end", "par X := X with X := 0 end", "X", "0"), 21..22);
        assert_eq!(redex("X + X", "0 + X", "X", "0"), 0..1);
        assert_eq!(redex("(1 + 1) * (1 + 1)", "2 * (1 + 1)", "1 + 1", "2"), 1..6);
        assert_eq!(redex("P (C 0) (C 0)", "P (C 0) (P (C 0) (C 0))", "C 0", "P (C 0) (C 0)"), 9..12);
        assert_eq!(redex("é := é", "é := 0", "é", "0"), 6..8);
    }

    #[test]
    fn a_part_is_whole_words() {
        assert_eq!(first("push 12; push 1", "push 1"), 9..15);
        assert_eq!(first("abc", "x"), 0..3);
    }
}
