//! Splits the source into tokens.

use stackwright::syntax::Lines;

use crate::ast::At;
use crate::error::{Error, Result};

const PAIRS: [&str; 12] = ["==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", ".."];

/// Each token is its text. The last one is empty.
pub fn tokens(text: &str) -> Result<Vec<At<&str>>> {
    let (lines, mut tokens, mut rest) = (Lines::new(text), Vec::new(), text.trim_start());
    loop {
        let start = text.len() - rest.len();
        let run =
            |from: usize, more: fn(char) -> bool| rest[from..].find(|c| !more(c)).map_or(rest.len(), |n| from + n);
        let word = |from| run(from, |c| c.is_alphanumeric() || c == '_');
        let length = match rest.chars().next() {
            None => 0,
            Some('/') if rest.starts_with("//") => {
                rest = rest[run(0, |c| c != '\n')..].trim_start();
                continue;
            }
            Some('"') => {
                let unclosed = || Error::new("this string has no end").or_at(lines.position(start..start + 1));
                string_length(rest).ok_or_else(unclosed)?
            }
            Some('0'..='9') => match rest.as_bytes()[word(0)..] {
                [b'.', b'0'..=b'9', ..] => word(word(0) + 1),
                _ => word(0),
            },
            Some(_) if PAIRS.iter().any(|pair| rest.starts_with(pair)) => 2,
            Some(first) => word(0).max(first.len_utf8()),
        };
        tokens.push(At(&rest[..length], lines.position(start..start + length)));
        if length == 0 {
            return Ok(tokens);
        }
        rest = rest[length..].trim_start();
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let ends = |byte| {
        let ends = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        ends
    };
    text.bytes().skip(1).position(ends).map(|inside| inside + 2)
}

/// The text that a string token stands for.
pub fn unquote(token: &str) -> Result<String> {
    let (mut chars, mut text) = (token[1..token.len() - 1].chars(), String::new());
    while let Some(c) = chars.next() {
        text.push(match if c == '\\' { chars.next() } else { None } {
            None => c,
            Some('n') => '\n',
            Some('t') => '\t',
            Some(c @ ('"' | '\\')) => c,
            Some(other) => return Err(Error::new(format!("there is no escape `\\{other}`"))),
        });
    }
    Ok(text)
}
