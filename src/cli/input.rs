//! Where a program comes from, and which language it is in.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};
use stackwright::lang::imp::{self, Expr};
use stackwright::syntax::{Diagnostic, ParseError};
use stackwright::{Limit, Limits, Type};

use super::decode::decode;
use super::report::{Report, Status};
use super::snippet::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Lang {
    /// Expressions and Imp
    Imp,
    /// Stack machine instructions
    Stack,
    /// Toy terms
    Tm,
    /// The ML-like language
    Ml,
    /// The programs, rules and claims of a Coq file
    #[value(alias = "v")]
    Coq,
}

#[derive(clap::Args)]
#[group(id = "input")]
pub struct Args {
    /// The program's file, or - for standard input
    #[arg(required_unless_present = "text", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<OsString>,
    /// The program's language [default: the file's extension, or else imp]
    #[arg(long, ignore_case = true)]
    lang: Option<Lang>,
}

/// A program's text.
pub struct Source {
    /// What errors call it.
    pub name: String,
    pub text: String,
    pub lang: Lang,
    /// At the prompt, the parts of `text` that were typed, the latest last. An error is shown in its own part.
    pub entries: Vec<Range<usize>>,
}

impl Args {
    pub fn read(self, limits: &Limits) -> Result<Source, Report> {
        let source = match self.file {
            Some(path) => Source::read(&path, limits)?,
            None => Source::decode("-e", Ok(self.text.unwrap_or_default().as_encoded_bytes()), limits)?,
        };
        Ok(Source { lang: self.lang.unwrap_or(source.lang), ..source })
    }
}

impl Source {
    /// A file, in the language of its extension, or standard input for `-`.
    pub fn read(path: &Path, limits: &Limits) -> Result<Source, Report> {
        if path == Path::new("-") {
            return Source::decode("standard input", Ok(io::stdin()), limits);
        }
        let source = Source::decode(&path.display().to_string(), File::open(path), limits)?;
        let by_extension = || Lang::from_str(path.extension()?.to_str()?, true).ok();
        Ok(Source { lang: by_extension().unwrap_or(source.lang), ..source })
    }

    /// Reads no more than one byte past the limit, so that an endless input ends too.
    fn decode(name: &str, input: io::Result<impl Read>, limits: &Limits) -> Result<Source, Report> {
        let mut bytes = Vec::new();
        input
            .and_then(|input| input.take(limits.get(Limit::Input).saturating_add(1)).read_to_end(&mut bytes))
            .map_err(|error| Report::error(format!("cannot read {name}: {error}")))?;
        limits.check(Limit::Input, bytes.len() as u64)?;
        Ok(Source { name: name.to_owned(), text: decode(&bytes), lang: Lang::Imp, entries: Vec::new() })
    }

    pub fn of_flag(flag: &str, text: String) -> Source {
        Source { name: flag.to_owned(), text, lang: Lang::Imp, entries: Vec::new() }
    }

    pub fn is_typed(&self) -> bool {
        !self.entries.is_empty()
    }

    /// The text, less what the prompt has put round it.
    pub fn latest_entry(&self) -> &str {
        self.entries.last().map_or(&self.text, |entry| &self.text[entry.clone()])
    }

    /// Runs a parser on the text, and shows its error in place.
    pub fn parse<'s, T>(
        &'s self,
        limits: &Limits,
        parser: impl FnOnce(&'s str, &Limits) -> Result<T, ParseError>,
    ) -> Result<T, Report> {
        parser(&self.text, &unmeasured(limits)).map_err(|error| self.refused(&error))
    }

    pub fn refused(&self, error: &ParseError) -> Report {
        let status = if matches!(error, ParseError::Limit(_)) { Status::Limit } else { Status::Error };
        error.diagnostic().map_or_else(|| Report::failed(status, error.to_string()), |it| self.located(status, &it))
    }

    /// A failure at a place in the text, which people are shown in its line.
    pub fn located(&self, status: Status, diagnostic: &Diagnostic) -> Report {
        let (span, latest) = (diagnostic.span(), self.entries.last());
        let entry = self.entries.iter().find(|entry| span.start <= entry.end).or(latest);
        let name = if entry == latest { &self.name } else { "an earlier entry" };
        let Range { start, end } = entry.cloned().unwrap_or(0..self.text.len());
        let [from, to] = [span.start, span.end].map(|at| at.clamp(start, end) - start);
        let place = Place { name, text: &self.text[start..end], span: from..to };
        let report = Report::new(status).remark(place.render(status.name(), diagnostic));
        let report = report.field("message", diagnostic.message());
        let report = report.field("line", place.line()).field("column", place.column());
        diagnostic.help().into_iter().fold(report, |report, help| report.field("help", help))
    }
}

/// The limits for parsing a text. The one on input is on the bytes that were read, and decoding may have made more.
pub fn unmeasured(limits: &Limits) -> Limits {
    limits.clone().with(Limit::Input, Limits::UNLIMITED)
}

/// An Imp expression that was given to `flag`, and must have the type `wanted`.
pub fn expression(flag: &str, text: String, wanted: Type, limits: &Limits) -> Result<Expr, Report> {
    let source = Source::of_flag(flag, text);
    let expr = source.parse(limits, imp::parse_expr)?;
    if expr.check() == Ok(wanted) {
        Ok(expr)
    } else {
        Err(Report::error(format!("{flag} needs a {wanted}, and `{expr}` is not one")))
    }
}
