//! Lines from a terminal, with editing and history, or from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, Write};
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use stackwright::{Limit, Limits};

use crate::cli::decode::{decode, starts_utf16};
use crate::cli::report::Report;

const HISTORY_FILE: &str = ".stackwright_history";

pub enum Reader {
    Terminal {
        editor: Box<DefaultEditor>,
        history: Option<PathBuf>,
    },
    /// A pipe, or a terminal whose answers go elsewhere, where the editor would send its drawing too.
    Plain {
        /// Decoded, and not yet asked for.
        lines: VecDeque<String>,
        is_terminal: bool,
        has_started: bool,
    },
}

pub enum Line {
    Text(String),
    /// By Ctrl-C.
    Abandoned,
    /// The terminal sent a byte that is not UTF-8.
    Garbled,
    End,
}

pub fn unreadable(error: impl std::fmt::Display) -> Report {
    Report::error(format!("cannot read standard input: {error}"))
}

impl Reader {
    pub fn new() -> Result<Reader, Report> {
        let is_terminal = io::stdin().is_terminal();
        if !is_terminal || !io::stdout().is_terminal() {
            return Ok(Reader::Plain { lines: VecDeque::new(), is_terminal, has_started: false });
        }
        let mut editor = Box::new(DefaultEditor::new().map_err(unreadable)?);
        // History is a convenience: there may be no file yet, or no home to keep one in.
        let history = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        history.iter().for_each(|path| drop(editor.load_history(path)));
        Ok(Reader::Terminal { editor, history })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Reader::Terminal { .. })
    }

    pub fn line(&mut self, prompt: &str, limits: &Limits) -> Result<Line, Report> {
        match self {
            Reader::Terminal { editor, .. } => match editor.readline(prompt) {
                Ok(text) => Ok(Line::Text(text)),
                Err(ReadlineError::Interrupted) => Ok(Line::Abandoned),
                Err(ReadlineError::Eof) => Ok(Line::End),
                Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => Ok(Line::Garbled),
                Err(error) => Err(unreadable(error)),
            },
            Reader::Plain { lines, is_terminal, has_started } => {
                if *is_terminal {
                    // A prompt that cannot be shown is no reason to stop.
                    write!(io::stderr(), "{prompt}").ok();
                }
                if lines.is_empty() {
                    let may_be_utf16 = !std::mem::replace(has_started, true) && !*is_terminal;
                    let bytes = piece(limits.get(Limit::Input).saturating_add(1), may_be_utf16).map_err(unreadable)?;
                    limits.check(Limit::Input, bytes.len() as u64)?;
                    lines.extend(decode(&bytes).lines().map(str::to_owned));
                }
                Ok(lines.pop_front().map_or(Line::End, Line::Text))
            }
        }
    }

    pub fn remember(&mut self, entry: &str) {
        if let Reader::Terminal { editor, history } = self
            && editor.add_history_entry(entry).is_ok()
        {
            history.iter().for_each(|path| drop(editor.append_history(path)));
        }
    }
}

/// The least of standard input that can be decoded alone: a line, or all of it if it is UTF-16.
fn piece(most: u64, may_be_utf16: bool) -> io::Result<Vec<u8>> {
    let (mut input, mut bytes) = (io::stdin().lock().take(most), Vec::new());
    input.read_until(b'\n', &mut bytes)?;
    // This may be half of a line feed. A blank first line has no answer, so no one is kept waiting.
    if may_be_utf16 && bytes == b"\n" {
        input.read_until(b'\n', &mut bytes)?;
    }
    if may_be_utf16 && starts_utf16(&bytes) {
        input.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
