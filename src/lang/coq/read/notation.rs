//! Notations that stand for a relation or a constructor, applied to their operands.

use std::sync::Arc;

use super::Reader;
use super::scope::{Meaning, Notation};
use crate::Name;
use crate::lang::coq::fault::Checked;
use crate::lang::coq::syntax::{Fixity, Kind, Token};

/// A word of the string that declares a notation.
#[derive(Clone, Copy, PartialEq)]
enum Part<'s> {
    Operand(&'s str),
    Symbol(&'s str),
}

fn parts(pattern: &str) -> Vec<Part<'_>> {
    let part = |word| match str::strip_prefix(word, '\'').and_then(|word| word.strip_suffix('\'')) {
        Some(quoted) => Part::Symbol(quoted),
        None if word.starts_with(Name::starts_identifier) => Part::Operand(word),
        None => Part::Symbol(word),
    };
    pattern.split_whitespace().map(part).collect()
}

impl<'r> Reader<'r> {
    /// `Notation "a --> b" := (step a b) …`, `Infix "-->" := step …` or `Notation name := …`.
    pub(super) fn notation(&mut self, keyword: &Token<'r>, tokens: &[Token<'r>]) -> Checked<()> {
        match tokens {
            [name, ..] if name.kind == Kind::Word => self.definition(keyword, without_modifiers(tokens).0),
            _ => {
                self.declare_symbols(tokens, keyword.is("Infix"));
                self.define_notation(tokens, keyword.is("Infix"))
            }
        }
    }

    /// Adds the symbols of the notation that `tokens` declare, and says whether any is new.
    pub(super) fn declare_symbols(&mut self, tokens: &[Token<'r>], is_infix: bool) -> bool {
        let Some(pattern) = pattern(tokens, is_infix) else { return false };
        let parts = parts(&pattern);
        // The books make keywords of `true` and `if` for their programs, and those must stay names here.
        let takes_words = matches!(parts[..], [Part::Operand(_), _, ..]);
        let symbols = parts.iter().filter_map(|part| if let Part::Symbol(symbol) = part { Some(symbol) } else { None });
        let symbols = symbols.filter(|symbol| takes_words || !symbol.starts_with(Name::starts_identifier));
        symbols.filter(|symbol| self.vocabulary.symbols.declare(symbol)).count() > 0
    }

    /// Gives a meaning to the notation that `tokens` declare. One that is not understood still hides an earlier one.
    pub(super) fn define_notation(&mut self, tokens: &[Token<'r>], is_infix: bool) -> Checked<()> {
        let Some(pattern) = pattern(tokens, is_infix) else { return Ok(()) };
        let parts = parts(&pattern);
        let words: Vec<_> =
            parts.iter().map(|part| if let Part::Symbol(symbol) = part { symbol } else { "_" }).collect();
        let is_coqs =
            matches!(words[..], ["_", symbol, "_"] if Fixity::of_coq(symbol).is_some()) || words == ["~", "_"];
        let (body, modifiers) = without_modifiers(&tokens[2..]);
        if is_coqs || !words.contains(&"_") || modifiers.windows(2).any(|it| it[0].is("in") && it[1].is("custom")) {
            return Ok(());
        }
        let head = words.join(" ");
        let Some(notation) = self.understood(&parts, body, modifiers, is_infix) else {
            self.hide(&head);
            return Ok(());
        };
        let meaning = Meaning::Notation(Arc::clone(&notation));
        match &notation.meaning {
            Meaning::Constructor(constructor) => self.vocabulary.add(head.clone(), constructor.sort, meaning.clone()),
            _ => self.note_relation_symbols(tokens, is_infix),
        }
        self.scope.define(&head, meaning);
        Ok(())
    }

    pub(super) fn note_relation_symbols(&mut self, tokens: &[Token<'r>], is_infix: bool) {
        for part in parts(&pattern(tokens, is_infix).unwrap_or_default()) {
            if let Part::Symbol(symbol) = part {
                self.relation_words.insert(symbol.into());
            }
        }
    }

    fn understood(
        &self,
        parts: &[Part<'_>],
        body: &[Token<'r>],
        modifiers: &[Token<'r>],
        is_infix: bool,
    ) -> Option<Arc<Notation>> {
        let body = self.parse(body, |parser| parser.expression()).ok()?;
        let (meaning, arguments) = self.typing().resolve(&body).ok()?;
        let names: Vec<_> = parts.iter().filter(|part| matches!(part, Part::Operand(_))).take(MOST_OPERANDS).collect();
        let place = |name| names.iter().position(|&&part| part == Part::Operand(name));
        let mut operands = arguments.iter().map(|argument| place(argument.name()?)).collect::<Option<Vec<_>>>()?;
        operands.extend((0..2).filter(|_| is_infix));
        let level = modifiers.iter().skip_while(|token| !token.is("level")).find_map(|token| token.text.parse().ok());
        let to_the_right = modifiers.iter().any(|token| token.is("right"));
        let fixity = Fixity { level: level.unwrap_or(50), to_the_right };
        matches!(meaning, Meaning::Relation(_) | Meaning::Closure(_) | Meaning::Constructor(_))
            .then(|| Arc::new(Notation { meaning, operands, fixity }))
    }
}

const MOST_OPERANDS: usize = 64;

/// The string of `"…" := …`.
fn pattern(tokens: &[Token<'_>], is_infix: bool) -> Option<String> {
    let [quoted, assignment, ..] = tokens else { return None };
    let text = quoted.text.replace(['’', '‘'], "'");
    let text = if is_infix { format!("x '{}' y", text.trim().trim_matches('\'')) } else { text };
    (quoted.kind == Kind::Quoted && assignment.is(":=")).then_some(text)
}

/// Splits `(at level 40) : scope` and the like from the end of `tokens`.
fn without_modifiers<'s, 't>(tokens: &'s [Token<'t>]) -> (&'s [Token<'t>], &'s [Token<'t>]) {
    const FIRST_WORDS: [&str; 7] = ["at", "in", "only", "left", "right", "no", "format"];
    let starts = |at: &usize| match &tokens[*at..] {
        [colon, _] if colon.is(":") => true,
        [opener, rest @ ..] if opener.is("(") => {
            rest.first().is_some_and(|word| FIRST_WORDS.contains(&&*word.text))
                || rest.get(1).is_some_and(|it| it.is("at"))
        }
        _ => false,
    };
    tokens.split_at((0..tokens.len()).find(starts).unwrap_or(tokens.len()))
}
