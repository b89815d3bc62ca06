//! Where a program comes from, and which language it is in.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};
use stackwright::lang::imp::{self, Expr};
use stackwright::syntax::{Diagnostic, ParseError};
use stackwright::{Limit, Limits, Type};

use super::decode::decode;
use super::report::{Report, Status};
use super::snippet;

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
        Ok(Source { name: name.to_owned(), text: decode(&bytes), lang: Lang::Imp })
    }

    /// Runs a parser on the text, and shows its error in place.
    pub fn parse<'s, T>(
        &'s self,
        limits: &Limits,
        parser: impl FnOnce(&'s str, &Limits) -> Result<T, ParseError>,
    ) -> Result<T, Report> {
        // The limit is on the bytes that were read, and decoding may have made more of them.
        parser(&self.text, &limits.clone().with(Limit::Input, Limits::UNLIMITED)).map_err(|error| match error {
            ParseError::Invalid(diagnostic) => self.located(Status::Error, &diagnostic),
            ParseError::Limit(limit) => limit.into(),
        })
    }

    /// A failure at a place in the text, which people are shown in its line.
    pub fn located(&self, status: Status, diagnostic: &Diagnostic) -> Report {
        let report = Report::new(status).remark(snippet::render(status.name(), &self.name, &self.text, diagnostic));
        let report = report.field("message", diagnostic.message());
        let report = report.field("line", diagnostic.line()).field("column", diagnostic.column());
        diagnostic.help().into_iter().fold(report, |report, help| report.field("help", help))
    }
}

/// An Imp expression that was given to `flag`, and must have the type `wanted`.
pub fn expression(flag: &str, text: String, wanted: Type, limits: &Limits) -> Result<Expr, Report> {
    let source = Source { name: flag.to_owned(), text, lang: Lang::Imp };
    let expr = source.parse(limits, imp::parse_expr)?;
    if expr.check() == Ok(wanted) {
        Ok(expr)
    } else {
        Err(Report::error(format!("{flag} needs a {wanted}, and `{expr}` is not one")))
    }
}
