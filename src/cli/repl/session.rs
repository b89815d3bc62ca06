//! What the prompt remembers, and its answer to each entry.

use clap::{Parser, ValueEnum};
use stackwright::lang::ml::{self, Strategy};
use stackwright::lang::toy::Rules;
use stackwright::lang::{imp, toy};
use stackwright::render::{GraphFormat, TraceFormat};
use stackwright::semantics::Config;
use stackwright::syntax::ParseError;
use stackwright::{Limits, code};

use super::definitions::Definitions;
use super::memory::Memory;
use super::walk::{self, Walk};
use crate::cli::Context;
use crate::cli::driver::Job;
use crate::cli::input::{self, Lang, Source};
use crate::cli::report::{Answer, Report};
use crate::cli::run::Engine;
use crate::cli::start::{self, Machine};
use crate::cli::stepping::{Goal, Task};

const HELP: &str = "\
PROGRAM            run it; Imp's variables and the machine's stack persist
val x = E          in ML, define a value; `type t = T` defines an alias
:step PROGRAM      start stepping through it, on a copy of the store
:next [N]          take a step, or N; so does Enter alone
:pick N            take the Nth of several possible steps
:back [N]          undo a step, or N
:trace PROGRAM     show every step
:explore PROGRAM   find every outcome
:check PROGRAM     show its type
:load FILE         run a file, in the language of its extension
:lang imp|stack|tm|ml, :machine typed|cpdt|frap|sf|auto, :rules NAME, :lazy, :eager
:store, :reset     show or forget the variables, the stack and the definitions
:quit              or Ctrl-D. Ctrl-C stops a run, and keeps the store";

pub struct Session<'c> {
    context: &'c Context,
    lang: Lang,
    flags: start::Args,
    memory: Memory,
    definitions: Definitions,
    walk: Option<Box<dyn Walk>>,
}

impl<'c> Session<'c> {
    pub fn new(lang: Lang, flags: start::Args, context: &'c Context) -> Result<Session<'c>, Report> {
        let memory = Memory { store: flags.store(&context.limits)?, stack: flags.stack(&context.limits)? };
        Ok(Session { context, lang, flags, memory, definitions: Definitions::default(), walk: None })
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
            Lang::Ml if ml::parse(&self.definitions.read(entry, true, limits).program, limits).is_ok() => None,
            Lang::Ml => ml::parse(&self.definitions.opening(entry), limits).err(),
        };
        // Only the end of the input is an empty span.
        matches!(error, Some(ParseError::Invalid(error)) if error.span().start == error.span().end)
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
            None => self.run(entry),
        })
    }

    fn command(&mut self, name: &str, argument: &str) -> Answer {
        let (limits, json) = (self.limits(), self.context.json);
        match name {
            "help" | "h" | "?" => return Ok(Report::done().result("help", HELP)),
            "store" => return Ok(self.remembered()),
            "load" | "l" => return self.load(argument),
            "next" | "n" => return self.walk()?.forward(count(argument)?, 0, limits),
            "back" | "b" => return self.walk()?.back(count(argument)?, limits),
            "pick" | "p" => return self.walk()?.forward(1, (count(argument)? as usize).wrapping_sub(1), limits),
            "step" | "s" => {
                let walk = self.begin_walk(&self.job(argument))?;
                return self.walk.insert(walk).forward(0, 0, limits);
            }
            "check" | "type" | "t" => {
                let job = self.job(argument);
                return job.driver().check(&job);
            }
            "trace" => {
                return self.perform(argument, Goal::Trace(if json { TraceFormat::Json } else { TraceFormat::Text }));
            }
            "explore" => {
                let format = if json { GraphFormat::Json } else { GraphFormat::Text };
                return self.perform(argument, Goal::Explore { format, full: false, until: None });
            }
            "lang" => self.lang = choose(Lang::value_variants(), name_of, argument)?,
            "machine" if argument == "auto" => self.flags.machine = None,
            "machine" => self.flags.machine = Some(choose(Machine::value_variants(), name_of, argument)?),
            "rules" => self.flags.rules = Some(choose(Rules::ALL, Rules::to_string, argument)?),
            "lazy" | "eager" => self.flags.lazy = name == "lazy",
            "reset" => (self.memory, self.definitions) = Default::default(),
            _ => return Err(Report::error(format!("there is no command `:{name}`; see :help"))),
        }
        self.walk = None;
        Ok(Report::done())
    }

    fn limits(&self) -> &'c Limits {
        &self.context.limits
    }

    fn strategy(&self) -> Strategy {
        if self.flags.lazy { Strategy::Lazy } else { Strategy::Eager }
    }

    fn walk(&mut self) -> Result<&mut Box<dyn Walk>, Report> {
        self.walk.as_mut().ok_or_else(|| Report::error("nothing is being stepped; start with `:step PROGRAM`"))
    }

    /// The job that the command line would give for `entry`, with what persists as its flags.
    fn job(&self, entry: &str) -> Job {
        let start = self.memory.as_flags(self.lang, &self.flags);
        let text = match self.lang {
            Lang::Ml => self.definitions.read(entry, self.flags.lazy, self.limits()).program,
            _ => entry.to_owned(),
        };
        Job { source: Source { name: "input".to_owned(), text, lang: self.lang }, start, limits: self.limits().clone() }
    }

    fn perform(&self, entry: &str, goal: Goal) -> Answer {
        let job = self.job(entry);
        job.driver().step(&job, &Task::new(goal, self.context))
    }

    fn remembered(&self) -> Report {
        let report = Report::done().store(&self.memory.store);
        let report = if self.memory.stack.is_empty() { report } else { report.stack(&self.memory.stack) };
        self.definitions
            .lines()
            .fold(report, Report::line)
            .field("definitions", Vec::from_iter(self.definitions.lines()))
    }

    fn load(&mut self, path: &str) -> Answer {
        /// A file is read just as the other commands read theirs.
        #[derive(Parser)]
        struct Load {
            #[command(flatten)]
            input: input::Args,
        }

        let load = Load::try_parse_from([":load", "--", path]).map_err(|_| Report::error("expected a file's name"))?;
        let source = load.input.read(self.limits())?;
        self.lang = source.lang;
        self.run(source.text.trim_end())
    }

    fn run(&mut self, entry: &str) -> Answer {
        self.walk = None;
        let job = self.job(entry);
        match self.lang {
            Lang::Imp | Lang::Stack => self.memory.run(&job),
            Lang::Tm => job.driver().run(&job, Engine::Auto),
            Lang::Ml => {
                let reading = self.definitions.read(entry, self.flags.lazy, self.limits());
                let value = ml::run(&job.parse(ml::parse)?, self.strategy(), &job.limits)?;
                reading.keep.into_iter().for_each(|definition| self.definitions.keep(definition));
                let report =
                    reading.defines.iter().fold(Report::done(), |report, name| report.bytes(format!("{name} = ")));
                Ok(if reading.has_result { report.result("value", value) } else { report })
            }
        }
    }

    fn begin_walk(&self, job: &Job) -> Result<Box<dyn Walk>, Report> {
        let rules = self.flags.rules.unwrap_or_default();
        Ok(match self.lang {
            Lang::Imp | Lang::Stack => self.memory.begin_walk(job)?,
            Lang::Tm => walk::begin(rules, Config::new(job.parse(|text, limits| toy::parse(text, rules, limits))?, ())),
            Lang::Ml => walk::begin(self.strategy(), job.parse(ml::parse)?.start()),
        })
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
