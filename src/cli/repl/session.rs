//! What the prompt remembers, and its answer to each entry.

use std::path::Path;

use clap::ValueEnum;
use stackwright::lang::toy::Rules;
use stackwright::lang::{coq, imp, ml, toy};
use stackwright::syntax::ParseError;
use stackwright::{Limits, Store, Value, code};

use super::definitions::{Definitions, Text};
use crate::cli::Context;
use crate::cli::driver::{self, Outcome};
use crate::cli::input::{Lang, Source};
use crate::cli::job::Job;
use crate::cli::output::Form;
use crate::cli::report::{self, Answer, Report};
use crate::cli::start::{self, Machine};
use crate::cli::stepping::Question;
use crate::cli::walk::Walk;

const HELP: &str = "\
PROGRAM            run it; Imp's variables and the machine's stack persist, but not its declarations
val x = E          in ML, define a value; `type t = T` defines an alias
:step PROGRAM      start stepping through it, on a copy of the store
:next [N]          take a step, or N; so does Enter alone
:pick N            take the Nth of several possible steps
:back [N]          undo a step, or N
:trace PROGRAM     show every step
:explore PROGRAM   find every outcome
:check PROGRAM     show its type
:load FILE         run a file, in the language of its extension
:lang NAME         switch to imp, stack, tm, ml or coq
:machine NAME      run stack code on typed, cpdt, frap or sf; auto goes back
:rules NAME        step toy terms by these rules
:lazy, :eager      evaluate ML by name, or by value
:store, :reset     show or forget the variables, the stack and the definitions
:quit              or Ctrl-D. Ctrl-C stops a run, and keeps the store";

const WAY_OUT: &str = "commands start with a colon: `:help` lists them, and `:quit` leaves";
/// What errors call the text of an entry.
const ENTRY: &str = "input";

pub struct Session<'c> {
    context: &'c Context,
    lang: Lang,
    flags: start::Args,
    store: Store,
    /// Top first.
    stack: Vec<Value>,
    definitions: Definitions,
    walk: Option<Box<dyn Walk>>,
}

impl<'c> Session<'c> {
    pub fn new(lang: Lang, flags: start::Args, context: &'c Context) -> Result<Session<'c>, Report> {
        let (store, stack) = (flags.store(&context.limits)?, flags.stack(&context.limits)?);
        Ok(Session { context, lang, flags, store, stack, definitions: Definitions::default(), walk: None })
    }

    pub fn prompt(&self) -> String {
        let lazy = if self.lang == Lang::Ml && self.flags.lazy { "lazy " } else { "" };
        let step = self.walk.as_ref().map(|walk| format!(" step {}", walk.position())).unwrap_or_default();
        format!("{lazy}{}{step}> ", name_of(&self.lang))
    }

    /// Whether `entry` is a program whose only fault is that it stops too soon.
    pub fn is_unfinished(&self, entry: &str) -> bool {
        let (entry, limits) = (entry.trim(), self.limits());
        let error = match self.lang {
            _ if entry.is_empty() || entry.starts_with(':') => None,
            Lang::Imp => imp::parse(entry, limits).err(),
            Lang::Stack => code::parse(entry, limits).err(),
            Lang::Tm => toy::parse(entry, self.flags.rules.unwrap_or_default(), limits).err(),
            Lang::Coq => coq::read(entry, limits).err(),
            Lang::Ml => ml::parse(&self.definitions.read(entry, true, limits).program.whole, limits).err(),
        };
        // Only the end of the input is an empty span.
        matches!(error, Some(ParseError::Invalid(error)) if error.span().is_empty())
    }

    /// There is no answer to a blank entry, unless it takes a step.
    pub fn answer(&mut self, entry: &str) -> Option<Answer> {
        let entry = entry.trim();
        Some(match entry.strip_prefix(':') {
            Some(command) => {
                let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
                self.command(name, argument.trim())
            }
            None if entry.is_empty() => self.walk.as_mut()?.forward(1, 0, &self.context.limits),
            None => {
                let answer = self.run(ENTRY, entry);
                let is_variable = answer.is_ok() && (self.lang != Lang::Imp || self.store.get(entry).is_some());
                let is_lost = !is_variable && ["help", "quit", "exit"].contains(&&*entry.to_ascii_lowercase());
                report::amend(answer, |report| report.note(is_lost.then_some(WAY_OUT)))
            }
        })
    }

    fn command(&mut self, name: &str, argument: &str) -> Answer {
        let (context, limits) = (self.context, self.limits());
        let job = || self.job(ENTRY, argument);
        match name {
            "help" | "h" | "?" => return Ok(Report::done().result("help", HELP)),
            "store" => return Ok(self.remembered()),
            "load" | "l" => return self.load(argument),
            "next" | "n" => return self.walk()?.forward(count(argument)?, 0, limits),
            "back" | "b" => return self.walk()?.back(count(argument)?, limits),
            "pick" | "p" => return self.walk()?.forward(1, (count(argument)? as usize).wrapping_sub(1), limits),
            "step" | "s" => {
                let job = job();
                let walk = driver::of(&job).stepper(&job)?.walk();
                return self.walk.insert(walk).forward(0, 0, limits);
            }
            "check" | "type" | "t" => return job().perform(|job| driver::of(job).check(job)),
            "trace" => {
                let form = Form::Any(context.trace_format());
                return job().perform(|job| driver::of(job).stepper(job)?.trace(form, job, context));
            }
            "explore" => {
                let form = Form::Any(context.graph_format());
                return job()
                    .perform(|job| driver::of(job).explorer(job)?.explore(form, &Question::default(), context));
            }
            "lang" => self.lang = choose(Lang::value_variants(), name_of, argument)?,
            "machine" if argument == "auto" => self.flags.machine = None,
            "machine" => self.flags.machine = Some(choose(Machine::value_variants(), name_of, argument)?),
            "rules" => self.flags.rules = Some(choose(Rules::ALL, Rules::to_string, argument)?),
            "lazy" | "eager" => self.flags.lazy = name == "lazy",
            "reset" => (self.store, self.stack, self.definitions) = Default::default(),
            _ => return Err(Report::error(format!("there is no command `:{name}`; see :help"))),
        }
        self.walk = None;
        Ok(Report::done())
    }

    fn limits(&self) -> &'c Limits {
        &self.context.limits
    }

    fn walk(&mut self) -> Result<&mut Box<dyn Walk>, Report> {
        self.walk.as_mut().ok_or_else(|| Report::error("nothing is being stepped; start with `:step PROGRAM`"))
    }

    /// The job that the command line would give for `entry`, starting from what persists.
    fn job(&self, name: &str, entry: &str) -> Job {
        let Text { whole: text, entries } = match self.lang {
            Lang::Ml => self.definitions.read(entry, self.flags.lazy, self.limits()).program,
            _ => Text::round("", entry, ""),
        };
        let source = Source { name: name.to_owned(), text, lang: self.lang, entries };
        let stack = if self.lang == Lang::Stack { self.stack.clone() } else { Vec::new() };
        Job::starting(source, self.flags.clone(), self.store.clone(), stack, self.limits())
    }

    fn remembered(&self) -> Report {
        let report = Report::done().store(&self.store);
        let report = if self.stack.is_empty() { report } else { report.stack(&self.stack) };
        let definitions = Vec::from_iter(self.definitions.lines());
        definitions.iter().fold(report, Report::line).field("definitions", definitions)
    }

    fn load(&mut self, path: &str) -> Answer {
        if matches!(path, "" | "-") {
            return Err(Report::error("expected a file's name"));
        }
        let source = Source::read(Path::new(path), self.limits())?;
        self.lang = source.lang;
        self.run(&source.name, source.text.trim_end())
    }

    /// Nothing is kept unless the run ends well.
    fn run(&mut self, name: &str, entry: &str) -> Answer {
        self.walk = None;
        let job = self.job(name, entry);
        let mut outcome = driver::of(&job).run(&job)?;
        if let Some(stack) = &outcome.stack {
            self.stack.clone_from(stack);
        }
        if let Some(store) = outcome.store.take() {
            let changed = store.iter().filter(|(name, value)| self.store.get(name) != Some(value));
            outcome.store = Some(changed.map(|(name, value)| (name, value.clone())).collect());
            self.store = store;
        }
        Ok(if self.lang == Lang::Ml { self.define(entry, outcome) } else { outcome.add_to(Report::done()) })
    }

    fn define(&mut self, entry: &str, outcome: Outcome) -> Report {
        let reading = self.definitions.read(entry, self.flags.lazy, self.limits());
        reading.keep.into_iter().for_each(|definition| self.definitions.keep(definition));
        let report = reading.defines.iter().fold(Report::done(), |report, name| report.bytes(format!("{name} = ")));
        if reading.has_result { outcome.add_to(report) } else { report }
    }
}

fn count(argument: &str) -> Result<u64, Report> {
    let wrong = |_| Report::error(format!("expected a number, found `{argument}`"));
    if argument.is_empty() { Ok(1) } else { argument.parse().map_err(wrong) }
}

fn name_of(option: &impl ValueEnum) -> String {
    option.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// The option that `argument` names.
fn choose<T: Clone>(options: &[T], name: impl Fn(&T) -> String, argument: &str) -> Result<T, Report> {
    let wrong = || Report::error(format!("expected one of {}", Vec::from_iter(options.iter().map(&name)).join(", ")));
    options.iter().find(|option| name(option).eq_ignore_ascii_case(argument)).cloned().ok_or_else(wrong)
}
