//! The page for a machine: its source, its listing with a stack type on every line, and a run to step through.

mod listing;
mod run;

use std::io::{self, Write};
use std::ops::Range;

use listing::Row;
use serde_json::{Value as Json, json};

use super::{Budget, Status, html};
use crate::code::{self, Line, Listing};
use crate::lang::classic::{Instr, Machine};
use crate::lang::imp::{Order, Program};
use crate::syntax::{Diagnostic, Lines};
use crate::{LimitError, Limits, Module, Name, Nat, Store, Type, Value};

/// What [`Renderer::machine`](super::Renderer::machine) shows: some code, where it came from, and how a run starts.
///
/// It shows what a generator made. A `TProg` becomes a module by [`into_module`](crate::typed::TProg::into_module).
///
/// ```
/// use stackwright::prelude::*;
/// use stackwright::render::{MachinePage, Renderer, Status};
///
/// let square = TProg::<HList![i64], _>::new().dup().times();
/// let page = MachinePage::new(&square.into_module()).calling(Module::MAIN, [7i64.into()]);
/// let mut html = Vec::new();
/// assert_eq!(Renderer::new().machine(&page, &mut html)?, Status::Done);
/// assert!(String::from_utf8(html)?.contains("i64 :: i64 :: s → i64 :: s"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct MachinePage {
    code: Code,
    source: Option<String>,
    /// The part of the source that made each line, where the code does not say.
    origins: Option<Vec<Range<usize>>>,
    function: Name,
    /// Top first.
    stack: Vec<Value>,
    store: Store,
}

#[derive(Clone, Debug)]
enum Code {
    Typed(Module),
    Refused(Result<Vec<Line>, LimitError>, Diagnostic),
    Classic(Machine, Vec<Instr>),
}

impl MachinePage {
    /// The page for `module`, with a run of its `main` on the empty stack. If that cannot start, it has the listing alone.
    pub fn new(module: &Module) -> MachinePage {
        MachinePage::of(Code::Typed(module.clone()))
    }

    /// The page for `.stack` text, whose loose code starts on `stack`, top first. If the verifier refuses it, the listing
    /// has types up to the place where they clash.
    pub fn of_listing(listing: Listing<'_>, stack: &[Value], limits: &Limits) -> MachinePage {
        let inputs: Vec<Type> = stack.iter().map(Value::ty).collect();
        let code = match listing.clone().verify(&inputs) {
            Ok(module) => Code::Typed(module),
            Err(why) => Code::Refused(listing.lines(&inputs, limits), why),
        };
        MachinePage::of(code).calling(Module::MAIN, stack)
    }

    /// The page for one of the books' machines, about to run `code` on `stack`, top first.
    pub fn of_classic(machine: Machine, code: Vec<Instr>, stack: &[Nat]) -> MachinePage {
        MachinePage {
            stack: stack.iter().cloned().map(Value::Nat).collect(),
            ..MachinePage::of(Code::Classic(machine, code))
        }
    }

    fn of(code: Code) -> MachinePage {
        let (source, origins, stack, store) = Default::default();
        MachinePage { code, source, origins, function: Module::MAIN.into(), stack, store }
    }

    /// This page, with the text that the code's [`Position`](crate::Position)s are in, or that it was read from.
    #[must_use]
    pub fn with_source(self, text: impl Into<String>) -> MachinePage {
        MachinePage { source: Some(text.into()), origins: None, ..self }
    }

    /// This page, with the Imp `program` that its code was compiled from. If `text` does not spell out the whole
    /// program, the source is the program as it prints.
    #[must_use]
    pub fn with_imp_source(self, program: &Program, text: &str) -> MachinePage {
        let order =
            if matches!(self.code, Code::Classic(Machine::Frap | Machine::Sf, _)) { Order::Left } else { Order::Right };
        let (source, origins) = match program.origins(text, order) {
            Some(origins) => (text.to_owned(), origins),
            None => {
                let printed = program.to_string();
                let origins = program.origins(&printed, order).unwrap_or_default();
                (printed, origins)
            }
        };
        MachinePage { source: Some(source), origins: Some(origins), ..self }
    }

    /// This page, with a run of the typed machine's `function` on `arguments`, top first.
    #[must_use]
    pub fn calling(self, function: impl Into<Name>, arguments: impl Into<Vec<Value>>) -> MachinePage {
        MachinePage { function: function.into(), stack: arguments.into(), ..self }
    }

    /// This page, with a run that starts from `store`.
    #[must_use]
    pub fn with_store(self, store: Store) -> MachinePage {
        MachinePage { store, ..self }
    }

    fn rows(&self, limits: &Limits) -> Result<Vec<Row>, LimitError> {
        let source = self.source.as_deref().map(Lines::new);
        let typed = |lines: &[Line]| lines.iter().map(|line| Row::typed(line, source.as_ref())).collect();
        let mut rows: Vec<Row> = match &self.code {
            Code::Typed(module) => typed(&module.lines(limits)?),
            Code::Refused(lines, _) => typed(lines.as_ref().map_err(Clone::clone)?),
            Code::Classic(machine, code) => listing::classic(*machine, code, self.stack.len()),
        };
        let read = || {
            let text = self.source.as_deref().filter(|_| matches!(self.code, Code::Classic(..)))?;
            let (lines, places) = (code::parse(text, limits).ok()?.lines(&[], limits).ok()?, source.as_ref()?);
            Some(lines.iter().filter_map(Line::position).map(|position| places.span(position)).collect())
        };
        if let Some(origins) = self.origins.clone().or_else(read) {
            let own = rows.iter_mut().filter(|row| row.place.is_some());
            own.zip(origins).for_each(|(row, origin)| row.origin = Some(origin));
        }
        Ok(rows)
    }
}

pub(super) fn write(page: &MachinePage, limits: &Limits, out: &mut dyn Write) -> io::Result<Status> {
    let (budget, units) =
        (Budget::new(limits.clone()), listing::Units::new(page.source.as_deref().unwrap_or_default()));
    let (title, tabs) = match &page.code {
        Code::Typed(module) => ("The typed machine", other_forms(module)),
        Code::Refused(..) => ("The typed machine", Vec::new()),
        Code::Classic(machine, _) => {
            (["CPDT's machine", "FRAP's machine", "SF's machine"][*machine as usize], Vec::new())
        }
    };
    let rows = page.rows(limits).map_err(|limit| limit.to_string()).and_then(|rows| {
        let lines = html::embedded(&rows.iter().map(|row| row.to_json(&units)).collect());
        budget.spend(lines.len() + tabs.iter().map(|[_, text]| text.len()).sum::<usize>()).map(|()| (rows, lines))
    });
    html::page(&html::MACHINE, title, out, |out| {
        let (lines, tabs) = rows.as_ref().map_or(("[]", &[][..]), |(_, lines)| (lines, &tabs));
        let (source, tabs) = (html::embedded(&json!(page.source)), html::embedded(&json!(tabs)));
        write!(out, "{{\"source\":{source},\"tabs\":{tabs},\"lines\":{lines},\"frames\":[")?;
        let mut clash = Json::Null;
        let (status, text) = match (&rows, &page.code) {
            (Err(why), _) => (Status::Limit(why.clone()), format!("There is no listing: {why}.")),
            (Ok((rows, _)), Code::Refused(_, why)) => {
                // A function's `end` has no origin, but follows the last line that comes before the fault.
                let at = why.span().start;
                let is_end =
                    |index: &usize| rows.get(*index).is_some_and(|row| row.place.is_some() && row.origin.is_none());
                let before =
                    rows.iter().enumerate().filter_map(|(index, row)| Some((row.origin.as_ref()?.start, index)));
                let line = match before.filter(|&(start, _)| start <= at).max() {
                    Some((start, index)) if start < at => Some(index + 1).filter(is_end),
                    found => found.map(|(_, index)| index),
                };
                let span = page.source.as_ref().map(|_| units.span(&why.span()));
                clash = json!({ "line": line, "span": span, "message": why.message() });
                (Status::Refused(why.to_string()), format!("The verifier refuses this code, so it never runs: {why}."))
            }
            (Ok((rows, _)), Code::Typed(module)) => {
                run::typed(page, module, run::Film::new(rows, &budget, out), limits)?
            }
            (Ok((rows, _)), Code::Classic(machine, code)) => {
                run::classic(page, *machine, code, run::Film::new(rows, &budget, out), limits)?
            }
        };
        let end = json!({ "status": status.name(), "text": text });
        write!(out, "],\"end\":{},\"clash\":{}}}", html::embedded(&end), html::embedded(&clash)).map(|()| status)
    })
}

/// The title and the text of each.
fn other_forms(module: &Module) -> Vec<[String; 2]> {
    let forms = [
        ("Register code", module.bytecode()),
        #[cfg(feature = "wasm")]
        ("WebAssembly", module.to_wat().unwrap_or_else(|error| format!(";; {error}"))),
    ];
    forms.into_iter().map(|(title, text)| [title.to_owned(), text]).collect()
}
