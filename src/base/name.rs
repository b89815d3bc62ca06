//! Names of variables and functions, and the one way they are printed.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

/// The name of a variable or function: any string, cheap to clone.
///
/// It displays as it is written in a program, in quotes if it is reserved or is not an identifier.
///
/// ```
/// use stackwright::Name;
///
/// assert_eq!(Name::from("total").to_string(), "total");
/// assert_eq!(Name::from("while").to_string(), "\"while\"");
/// ```
// A thin pointer keeps an instruction at two words.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(Arc<String>);

impl Name {
    /// The name itself, never quoted.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether `word`, in any letter case, is a keyword of the printed notation.
    pub(crate) fn is_reserved(word: &str) -> bool {
        const KEYWORDS: [&str; 12] =
            ["skip", "if", "then", "else", "end", "while", "do", "repeat", "par", "with", "true", "false"];
        KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
    }

    pub(crate) fn starts_identifier(c: char) -> bool {
        c.is_alphabetic() || c == '_'
    }

    pub(crate) fn continues_identifier(c: char) -> bool {
        c.is_alphanumeric() || c == '_' || c == '\''
    }

    fn needs_quotes(&self) -> bool {
        let text = self.as_str();
        let identifier = text.starts_with(Name::starts_identifier) && text.chars().all(Name::continues_identifier);
        // Bare, these would read back as SF's constructors.
        !identifier || Name::is_reserved(text) || matches!(text, "BTrue" | "BFalse" | "CSkip")
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name(Arc::new(text.to_owned()))
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name(Arc::new(text))
    }
}

impl From<&String> for Name {
    fn from(text: &String) -> Name {
        Name::from(text.as_str())
    }
}

impl From<&Name> for Name {
    fn from(name: &Name) -> Name {
        name.clone()
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // As in Coq's strings, a quote inside is doubled.
        if self.needs_quotes() { write!(f, "\"{}\"", self.0.replace('"', "\"\"")) } else { f.write_str(&self.0) }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
