//! The page for a machine, from any language that has code for one.

use std::io::Write;

use stackwright::render::{MachinePage, Status};

use super::{coq, imp, stack};
use crate::cli::Context;
use crate::cli::input::{Lang, Source};
use crate::cli::job::Job;
use crate::cli::output::{self, Kind};
use crate::cli::report::{Answer, Report};

pub struct Page {
    pub page: MachinePage,
    pub note: Option<&'static str>,
    /// The verifier's error, for code that it refuses.
    pub refusal: Option<Report>,
}

impl Page {
    /// The page for the program's code.
    pub fn of(job: &Job) -> Result<Page, Report> {
        match job.source.lang {
            Lang::Imp => imp::page(job),
            Lang::Stack => stack::page(job),
            Lang::Coq if !job.asks_for_rules() => {
                let (name, program) = coq::program(&job.source, job.name(), &job.limits)?;
                job.on(Source { name, text: program.to_string(), lang: Lang::Imp, entries: Vec::new() }, imp::page)
            }
            _ => {
                let compiled = super::of(job).module(job)?;
                Ok(Page::new(MachinePage::new(&compiled.module).with_source(&job.source.text), compiled.note))
            }
        }
    }

    /// Whether the program steps on a machine, by all of its rules and in our spelling.
    pub fn suits(job: &Job) -> bool {
        let is_code = match job.source.lang {
            Lang::Stack => true,
            Lang::Imp | Lang::Coq => !job.asks_for_rules() && job.machine().is_some(),
            _ => false,
        };
        is_code && job.dropped_rules().is_empty() && job.notation(|_| true).is_none()
    }

    pub(super) fn new(page: MachinePage, note: Option<&'static str>) -> Page {
        Page { page, note, refusal: None }
    }

    /// Writes the page. Unless the run on it `is_asked_for`, a bad end to that is only a note.
    pub fn write(self, is_asked_for: bool, context: &Context) -> Answer {
        let (is_asked_for, mut ending) = (is_asked_for && self.refusal.is_none(), None);
        let mut render = |out: &mut dyn Write| match context.renderer.machine(&self.page, out)? {
            status if is_asked_for => Ok(status),
            status => {
                ending = status.message().map(|why| format!("the page stops early: {why}"));
                Ok(Status::Done)
            }
        };
        match self.refusal {
            None => Ok(output::stream(Kind::Document, context, render)?.note(ending.as_deref()).note(self.note)),
            Some(refusal) if context.json && context.file.is_none() => {
                let mut document = Vec::new();
                render(&mut document).map_err(|error| Report::unwritable(&error))?;
                Err(refusal.field("document", String::from_utf8_lossy(&document)))
            }
            Some(refusal) => output::stream(Kind::Document, context, render).and(Err(refusal)),
        }
    }
}
