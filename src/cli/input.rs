//! Where a program comes from, and which language it is in.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};
use stackwright::lang::imp::{self, Expr};
use stackwright::syntax::ParseError;
use stackwright::{Limit, Limits, Type};

use super::decode::decode;
use super::report::Report;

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
    text: Option<String>,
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
        let by_extension = || Lang::from_str(self.file.as_ref()?.extension()?.to_str()?, true).ok();
        let lang = self.lang.or_else(by_extension).unwrap_or(Lang::Imp);
        let (name, bytes) = match self.file {
            None => ("-e".to_owned(), Ok(self.text.unwrap_or_default().into_bytes())),
            Some(path) if path == Path::new("-") => ("standard input".to_owned(), read_within(io::stdin(), limits)),
            Some(path) => (path.display().to_string(), File::open(path).and_then(|file| read_within(file, limits))),
        };
        let bytes = bytes.map_err(|error| Report::error(format!("cannot read {name}: {error}")))?;
        limits.check(Limit::Input, bytes.len() as u64)?;
        Ok(Source { name, text: decode(&bytes), lang })
    }
}

/// Reads no more than one byte past the limit, so that an endless input ends too.
fn read_within(input: impl Read, limits: &Limits) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limits.get(Limit::Input).saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Source {
    /// Runs a parser on the text, and shows its error in place.
    pub fn parse<'s, T>(
        &'s self,
        limits: &Limits,
        parser: impl FnOnce(&'s str, &Limits) -> Result<T, ParseError>,
    ) -> Result<T, Report> {
        // The limit is on the bytes that were read, and decoding may have made more of them.
        parser(&self.text, &limits.clone().with(Limit::Input, Limits::UNLIMITED)).map_err(|error| match error {
            ParseError::Invalid(diagnostic) => Report::located(self, &diagnostic),
            ParseError::Limit(limit) => limit.into(),
        })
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
