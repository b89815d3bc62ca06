//! Finds the misspelt keyword behind an error, which a parser takes for a name and notices only a token later.

use crate::Limits;
use crate::syntax::{Cursor, Diagnostic, Kind, Lexicon, ParseError, Span};

/// What `parse` makes of `text`. If it fails at or just after a word that is nearly one of `keywords`, and with that
/// keyword in its place gets past the token after it, the error is about that word.
pub(super) fn parse_or_respell<T>(
    text: &str,
    lexicon: &'static Lexicon,
    keywords: &[&str],
    limits: &Limits,
    parse: impl Fn(&str) -> Result<T, ParseError>,
) -> Result<T, ParseError> {
    let mistake = match parse(text) {
        Err(ParseError::Invalid(mistake)) => mistake,
        other => return other,
    };
    let mut cursor = Cursor::new(text, lexicon, limits)?;
    let mut previous = None;
    while cursor.peek().span.start < mistake.span().start && !cursor.at_end() {
        previous = Some(cursor);
        cursor.advance();
    }
    for suspect in previous.into_iter().chain([cursor]).filter(|suspect| suspect.peek().kind == Kind::Word) {
        let (word, following) = (suspect.peek(), suspect.ahead().peek());
        let Span { start, end } = word.span;
        let gets_further = |keyword: &&&str| match parse(&[&text[..start], keyword, &text[end..]].concat()) {
            Err(ParseError::Invalid(next)) => next.span().start + word.text.len() > following.span.end + keyword.len(),
            result => result.is_ok(),
        };
        if let Some(keyword) = keywords.iter().filter(|keyword| resembles(word.text, keyword)).find(gets_further) {
            let message = format!("`{}` is not a keyword; did you mean `{keyword}`?", word.text);
            return Err(Diagnostic::new(text, word.span, message).into());
        }
    }
    Err(mistake.into())
}

/// Whether `word` is a slip or two away from `meant`. Any short word is near any other.
pub(super) fn resembles(word: &str, meant: &str) -> bool {
    let slips = if meant.len() < 5 { 1 } else { 2 };
    (2..64).contains(&word.len())
        && word.len().abs_diff(meant.len()) <= slips
        && (1..=slips).contains(&strsim::osa_distance(&word.to_lowercase(), &meant.to_lowercase()))
}
