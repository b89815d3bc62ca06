//! What persists in ML: the definitions so far, and the assignments that may have changed their references.
//!
//! They are kept as text, and run again before each entry that uses them. The language is deterministic, so that gives
//! the same store, and an entry that fails or is interrupted leaves no trace.

use stackwright::Limits;
use stackwright::lang::ml;

#[derive(Default)]
pub struct Definitions(Vec<Definition>);

/// A `let … in`, with no body.
pub struct Definition {
    text: String,
    is_type: bool,
}

/// An entry as a whole program.
pub struct Reading {
    pub program: String,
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
        self.0.iter().map(|definition| definition.text.as_str())
    }

    fn before(&self, body: &str, only_types: bool) -> String {
        let wanted = self.0.iter().filter(|definition| definition.is_type || !only_types);
        wanted.flat_map(|definition| [&definition.text, "\n"]).chain([body]).collect()
    }

    pub fn read(&self, entry: &str, is_lazy: bool, limits: &Limits) -> Reading {
        let parses = |program: &str| ml::parse(program, limits).is_ok();
        let bare = after_keyword("let", entry).unwrap_or(entry);
        let (value, is_type) = (after_keyword("val", bare), after_keyword("type", bare).is_some());
        let text = format!("let {bare} in");
        let (whole, alone) = (self.before(entry, false), self.before(entry, true));

        // After `let`, only the lack of an `in` tells a definition from an expression.
        if (value.is_some() || is_type) && (bare == entry || parses(&self.before(&format!("{text} 0"), false))) {
            // A lazy definition is not evaluated, even to show it.
            let defines = value.filter(|_| !is_lazy).and_then(single_name).map(str::to_owned);
            let body = format!("{text} {}", defines.as_deref().unwrap_or("{}"));
            let (program, has_result) = (self.before(&body, false), defines.is_some());
            Reading { program, defines, has_result, keep: Some(Definition { text, is_type }) }
        } else if parses(&alone) {
            Reading { program: alone, defines: None, has_result: true, keep: None }
        } else {
            let may_assign = !is_lazy && whole.contains(":=");
            let keep = may_assign.then(|| Definition { text: format!("let val _ = {entry} in"), is_type: false });
            Reading { program: whole, defines: None, has_result: true, keep }
        }
    }

    /// `entry` in its place, less the end that a definition would be given.
    pub fn opening(&self, entry: &str) -> String {
        let is_bare = ["val", "type"].into_iter().any(|keyword| after_keyword(keyword, entry).is_some());
        self.before(&format!("{}{entry}", if is_bare { "let " } else { "" }), false)
    }
}

fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).unwrap_or(text.len()));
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
