//! Printing that stops. Sharing can make a value that is small in memory vast as text.

use std::fmt::{self, Write};

/// How `shown` prints, or its start and an ellipsis. Printing stops there, however much more there is.
pub(crate) fn clipped(shown: impl fmt::Display, most: usize) -> String {
    let mut text = Bounded { text: String::new(), most };
    let is_whole = write!(text, "{shown}").is_ok();
    text.text + if is_whole { "" } else { "…" }
}

pub(crate) struct Bounded {
    pub text: String,
    pub most: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = text.floor_char_boundary(self.most - self.text.len());
        self.text.push_str(&text[..fits]);
        if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}
