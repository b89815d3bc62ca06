//! Programs and code as the books spell them. The parsers read it all back.

mod code;
mod program;
mod relation;

use std::fmt::{self, Display};

pub use relation::{Respelt, Spelling};

use crate::Name;

/// A book's way to write programs and code.
///
/// ```
/// use stackwright::lang::{Notation, imp};
///
/// let program = imp::parse("X := X + 1", &Default::default())?;
/// assert_eq!(Notation::Sf.program(&program).to_string(), "X ::= APlus (AId X) (ANum 1)");
/// assert_eq!(Notation::Frap.program(&program).to_string(), r#""X" <- "X" + 1"#);
/// # Ok::<(), stackwright::syntax::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// *Software Foundations*, in the editions that write `X ::= ANum 1;; SKIP`.
    Sf,
    /// *Formal Reasoning About Programs*: `"x" <- 1; Skip`.
    Frap,
    /// *Certified Programming with Dependent Types*: `Binop Plus (Const 1) (Const 2)`.
    Cpdt,
}

impl Notation {
    fn name(self, name: &Name) -> impl Display {
        // These are names unless they stand where the books' keywords do.
        const KEYWORDS: [&str; 8] = ["and", "or", "not", "doing", "done", "fi", "ifb", "test"];
        let is_quoted = self == Notation::Frap || KEYWORDS.iter().any(|word| word.eq_ignore_ascii_case(name.as_str()));
        fmt::from_fn(
            move |f| if is_quoted { write!(f, "\"{}\"", name.as_str().replace('"', "\"\"")) } else { name.fmt(f) },
        )
    }
}

/// Constructors take a bracket for each level. With more parts than this, they might nest too deeply to be read back.
const MOST_NESTED_PARTS: u64 = 5000;
