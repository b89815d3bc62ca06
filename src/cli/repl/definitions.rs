//! What persists in ML: the definitions so far, and the assignments that may have changed their references.
//!
//! They are kept as text, and run again before each entry that uses them. The language is deterministic, so that gives
//! the same store, and an entry that fails or is interrupted leaves no trace.

use std::ops::Range;

use stackwright::Limits;
use stackwright::lang::ml;

#[derive(Default)]
pub struct Definitions(Vec<Definition>);

/// A `let … in`, with no body.
pub struct Definition {
    text: Text,
    is_type: bool,
}

/// Text that the prompt has put together, and the parts of it that were typed.
#[derive(Default)]
pub struct Text {
    pub whole: String,
    pub entries: Vec<Range<usize>>,
}

impl Text {
    pub fn round(before: &str, entry: &str, after: &str) -> Text {
        let typed = before.len()..before.len() + entry.len();
        Text { whole: [before, entry, after].concat(), entries: vec![typed] }
    }

    fn then(mut self, next: &Text) -> Text {
        self.whole.extend((!self.whole.is_empty()).then_some('\n'));
        let offset = self.whole.len();
        self.entries.extend(next.entries.iter().map(|entry| offset + entry.start..offset + entry.end));
        self.whole.push_str(&next.whole);
        self
    }
}

/// An entry as a whole program.
pub struct Reading {
    pub program: Text,
    /// The name whose value the program gives, if the entry defines one.
    pub defines: Option<String>,
    /// Whether the program's value is worth showing.
    pub has_result: bool,
    /// What to keep if the program runs to its end.
    pub keep: Option<Definition>,
}

impl Definitions {
    pub fn keep(&mut self, definition: Definition) {
        self.0.push(definition);
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|definition| definition.text.whole.as_str())
    }

    fn before(&self, body: &Text, only_types: bool) -> Text {
        let wanted = self.0.iter().filter(|definition| definition.is_type || !only_types);
        wanted.map(|definition| &definition.text).chain([body]).fold(Text::default(), Text::then)
    }

    pub fn read(&self, entry: &str, is_lazy: bool, limits: &Limits) -> Reading {
        let parses = |program: &Text| ml::parse(&program.whole, limits).is_ok();
        let bare = after_keyword("let", entry).unwrap_or(entry);
        let (value, is_type) = (after_keyword("val", bare), after_keyword("type", bare).is_some());
        let is_definition = value.is_some() || is_type;
        let ending = |after: &str| Text::round(if is_definition && bare == entry { "let " } else { "" }, entry, after);

        // Only the lack of an `in` tells a definition from an expression.
        if is_definition {
            // A lazy definition is not evaluated, even to show it.
            let defines = value.filter(|_| !is_lazy).and_then(single_name).map(str::to_owned);
            let program = self.before(&ending(&format!(" in {}", defines.as_deref().unwrap_or("{}"))), false);
            if parses(&program) {
                let (has_result, keep) = (defines.is_some(), Some(Definition { text: ending(" in"), is_type }));
                return Reading { program, defines, has_result, keep };
            }
        }
        // A definition with a mistake comes here too, so that its error is about what was typed.
        let (whole, alone) = (self.before(&ending(""), false), self.before(&ending(""), true));
        // Without the definitions, a variable named `end` would be read as the end of a `let`.
        if parses(&alone) && !self.lines().any(|line| line.split(is_not_in_word).any(|word| word == "end")) {
            return Reading { program: alone, defines: None, has_result: true, keep: None };
        }
        let may_assign = !is_lazy && whole.whole.contains(":=");
        let opening = if is_definition && bare == entry { "let val _ = let " } else { "let val _ = " };
        let keep = may_assign.then(|| Definition { text: Text::round(opening, entry, " in"), is_type: false });
        Reading { program: whole, defines: None, has_result: true, keep }
    }
}

fn is_not_in_word(c: char) -> bool {
    !c.is_alphanumeric() && !"_'".contains(c)
}

fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(is_not_in_word).unwrap_or(text.len()));
    (word, rest.trim_start())
}

fn after_keyword<'t>(keyword: &str, text: &'t str) -> Option<&'t str> {
    let (word, rest) = split_word(text);
    (word == keyword).then_some(rest)
}

/// The name at the start of `definition`, if its pattern is just that.
fn single_name(definition: &str) -> Option<&str> {
    let (word, rest) = split_word(definition);
    (!matches!(word, "" | "_") && rest.starts_with(['=', ':'])).then_some(word)
}
