//! Lines from a terminal, with editing and history, or from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use stackwright::{Limit, Limits};

use crate::cli::decode::decode;
use crate::cli::report::Report;

const HISTORY_FILE: &str = ".stackwright_history";

pub enum Reader {
    Terminal {
        editor: Box<DefaultEditor>,
        history: Option<PathBuf>,
    },
    /// Holds the lines that have been decoded and not yet asked for.
    Pipe(VecDeque<String>),
}

pub enum Line {
    Text(String),
    /// By Ctrl-C.
    Abandoned,
    End,
}

pub fn unreadable(error: impl std::fmt::Display) -> Report {
    Report::error(format!("cannot read standard input: {error}"))
}

impl Reader {
    pub fn new() -> Result<Reader, Report> {
        if !io::stdin().is_terminal() {
            return Ok(Reader::Pipe(VecDeque::new()));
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
                Err(error) => Err(unreadable(error)),
            },
            Reader::Pipe(lines) => {
                if lines.is_empty() {
                    let bytes = piece(limits.get(Limit::Input).saturating_add(1)).map_err(unreadable)?;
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

/// The least of standard input that can be decoded alone: a line, or all of it if its zero bytes suggest UTF-16.
fn piece(most: u64) -> io::Result<Vec<u8>> {
    let (mut input, mut bytes) = (io::stdin().lock().take(most), Vec::new());
    input.read_until(b'\n', &mut bytes)?;
    if bytes.contains(&0) {
        input.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
