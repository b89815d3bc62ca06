//! Which language a text that was refused may be in.

use stackwright::Limits;
use stackwright::code::{self, Instr};
use stackwright::lang::toy::{self, Rules};
use stackwright::lang::{coq, imp, ml};
use stackwright::syntax::ParseError;

use super::input::{Lang, Source, unmeasured};
use super::start;

/// How to have `source` read in the language that its text, its file's name or the flags suggest.
pub fn hint(source: &Source, error: &ParseError, flags: &start::Args, limits: &Limits) -> Option<String> {
    // A text with no tokens says nothing, and a limit is no sign of another language.
    if !matches!(error, ParseError::Invalid(mistake) if mistake.span().end > 0) {
        return None;
    }
    let (text, limits) = (source.latest_entry(), unmeasured(limits));
    let mut others =
        [Lang::Imp, Lang::Stack, Lang::Tm, Lang::Ml, Lang::Coq].into_iter().filter(|&lang| lang != source.lang);
    let suggested = suggested(source, flags).filter(|&lang| lang != source.lang);
    let reader = suggested.into_iter().chain(others.by_ref()).find(|&lang| reads(lang, text, &limits));
    let ((was, _), (is, name)) = (names(source.lang), names(reader.or(suggested)?));
    let remedy = if source.is_typed() { format!("enter `:lang {name}`") } else { format!("add --lang {name}") };
    Some(format!("this was read as {was}; for {is}, {remedy}"))
}

fn names(lang: Lang) -> (&'static str, &'static str) {
    match lang {
        Lang::Imp => ("Imp", "imp"),
        Lang::Stack => ("stack code", "stack"),
        Lang::Tm => ("a toy term", "tm"),
        Lang::Ml => ("ML", "ml"),
        Lang::Coq => ("a Coq file", "coq"),
    }
}

/// For a text that was read as Imp, the language that the command line points to.
fn suggested(source: &Source, flags: &start::Args) -> Option<Lang> {
    let name = source.name.to_ascii_lowercase();
    match flags {
        _ if source.lang != Lang::Imp => None,
        _ if [".sml", ".mli", ".ocaml"].iter().any(|extension| name.ends_with(extension)) => Some(Lang::Ml),
        // Flags persist at the prompt, and a text that is Imp lacks no `--lang`.
        _ if source.is_typed() || imp::parse(&source.text, &Limits::default()).is_ok() => None,
        start::Args { name: Some(_), .. } | start::Args { term: Some(_), .. } => Some(Lang::Coq),
        start::Args { lazy: true, .. } => Some(Lang::Ml),
        start::Args { rules: Some(_), .. } => Some(Lang::Tm),
        start::Args { machine: Some(_), .. } => Some(Lang::Stack),
        _ => None,
    }
}

/// Whether `lang` reads `text`, and not just as it would read a mistake in any language, such as `1 + true` or `x`.
fn reads(lang: Lang, text: &str, limits: &Limits) -> bool {
    let has_words = text.replace("true", "").replace("false", "").contains(char::is_alphabetic);
    match lang {
        Lang::Imp => imp::parse_cmd(text, limits).is_ok(),
        Lang::Stack => code::parse(text, limits).is_ok_and(|listing| {
            let is_telling = |instr: &Instr| matches!(instr, Instr::Push(_) | Instr::Load(_) | Instr::Binop(_));
            let is_one_word = text.trim().chars().all(char::is_alphanumeric);
            !is_one_word && (listing.code().iter().any(is_telling) || listing.verify(&[]).is_ok())
        }),
        Lang::Tm => has_words && toy::parse(text, Rules::Combined, limits).is_ok(),
        Lang::Ml => has_words && ml::parse(text, limits).is_ok(),
        Lang::Coq => coq::read(text, limits).is_ok_and(|file| file.items().any(|item| item.why_skipped().is_none())),
    }
}
