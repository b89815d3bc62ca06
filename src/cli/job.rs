//! A program, with the flags that say how to treat it.
//!
//! A flag is read only through a method here, and only where it has an effect. So one that no driver asked for had none,
//! and the user is told.

use std::cell::RefCell;

use stackwright::lang::toy::Rules;
use stackwright::syntax::ParseError;
use stackwright::{Limits, Store, Value};

use super::flag::Flag;
use super::input::{self, Source};
use super::notation::Book;
use super::report::{self, Answer, Report, Status};
use super::start::{self, Engine, Machine};
use super::{Context, language};

pub struct Job {
    pub source: Source,
    pub limits: Limits,
    flags: start::Args,
    options: Options,
    store: Store,
    stack: Vec<Value>,
    /// The flags that were given and have not been asked for.
    idle: RefCell<Vec<Flag>>,
}

/// The flags that only some commands have.
#[derive(Clone, Default)]
pub struct Options {
    pub engine: Option<Engine>,
    pub notation: Option<Book>,
    pub without: Vec<String>,
    /// The term of `--reaches`.
    pub goal: Option<String>,
    /// Whether what a program writes goes to standard output at once, rather than into the report.
    pub streams: bool,
}

impl Job {
    pub fn new(input: input::Args, flags: start::Args, options: Options, context: &Context) -> Result<Job, Report> {
        let limits = &context.limits;
        let (store, stack) = (flags.store(limits)?, flags.stack(limits)?);
        Ok(Job { options, ..Job::starting(input.read(limits)?, flags, store, stack, limits) }.watching())
    }

    /// A job that starts from this store and stack, whatever `flags` say of them.
    pub fn starting(source: Source, flags: start::Args, store: Store, stack: Vec<Value>, limits: &Limits) -> Job {
        let (options, idle) = Default::default();
        Job { source, limits: limits.clone(), flags, options, store, stack, idle }
    }

    fn watching(self) -> Job {
        let given = [
            (Flag::Set, self.store.iter().len() > 0),
            (Flag::Stack, !self.stack.is_empty()),
            (Flag::Machine, self.flags.machine.is_some()),
            (Flag::Rules, self.flags.rules.is_some()),
            (Flag::Lazy, self.flags.lazy),
            (Flag::Seed, self.flags.seed.is_some()),
            (Flag::Name, self.flags.name.is_some()),
            (Flag::Relation, self.flags.relation.step.is_some()),
            (Flag::Value, self.flags.relation.value.is_some()),
            (Flag::Term, self.flags.term.is_some()),
            (Flag::Engine, self.options.engine.is_some()),
            (Flag::Notation, self.options.notation.is_some()),
            (Flag::Without, !self.options.without.is_empty()),
        ];
        self.idle.replace(given.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag)).collect());
        self
    }

    /// Goes on without the notation, which will then be said to have had no effect.
    pub fn drop_notation(&mut self) {
        self.options.notation = None;
    }

    /// The answer of `work`, with a note on each flag that had no part in it.
    pub fn perform(&self, work: impl FnOnce(&Job) -> Answer) -> Answer {
        report::amend(work(self), |report| match report.status() {
            // The work stopped before it could have asked.
            Status::Error => report,
            _ => self.idle.borrow().iter().map(|flag| flag.warning()).fold(report, Report::warn),
        })
    }

    /// Does `work` with another program in place of this one.
    pub fn on<T>(&self, source: Source, work: impl FnOnce(&Job) -> T) -> T {
        let started = Job::starting(source, self.flags.clone(), self.store.clone(), self.stack.clone(), &self.limits);
        let job = Job { options: self.options.clone(), idle: self.idle.clone(), ..started };
        let result = work(&job);
        self.idle.swap(&job.idle);
        result
    }

    pub fn parse<'j, T>(&'j self, parser: impl FnOnce(&'j str, &Limits) -> Result<T, ParseError>) -> Result<T, Report> {
        parser(&self.source.text, &input::unmeasured(&self.limits)).map_err(|error| {
            self.idle.take();
            self.source.refused(&error).note(language::hint(&self.source, &error, &self.flags, &self.limits).as_deref())
        })
    }

    fn heed<T>(&self, flag: Flag, value: T) -> T {
        self.idle.borrow_mut().retain(|idle| *idle != flag);
        value
    }

    pub fn store(&self) -> Store {
        self.heed(Flag::Set, self.store.clone())
    }

    /// Top first.
    pub fn stack(&self) -> &[Value] {
        self.heed(Flag::Stack, &self.stack)
    }

    pub fn streams(&self) -> bool {
        self.options.streams
    }

    pub fn machine(&self) -> Option<Machine> {
        self.heed(Flag::Machine, self.flags.machine)
    }

    /// Counts `--machine` as having had its effect if it names `machine`.
    pub fn targets(&self, machine: Machine) {
        if self.flags.machine == Some(machine) {
            self.heed(Flag::Machine, ());
        }
    }

    pub fn rules(&self) -> Rules {
        self.heed(Flag::Rules, self.flags.rules.unwrap_or_default())
    }

    pub fn is_lazy(&self) -> bool {
        self.heed(Flag::Lazy, self.flags.lazy)
    }

    pub fn seed(&self) -> Option<u64> {
        self.heed(Flag::Seed, self.flags.seed)
    }

    pub fn name(&self) -> Option<&str> {
        self.heed(Flag::Name, self.flags.name.as_deref())
    }

    /// Whether the rules of a Coq file are to run, and not one of its programs.
    pub fn asks_for_rules(&self) -> bool {
        self.flags.term.is_some() || self.flags.relation.step.is_some()
    }

    pub fn relation_and_term(&self) -> (&start::Relation, Option<&str>) {
        let relation = self.heed(Flag::Relation, self.heed(Flag::Value, &self.flags.relation));
        (relation, self.heed(Flag::Term, self.flags.term.as_deref()))
    }

    pub fn engine(&self) -> Engine {
        self.heed(Flag::Engine, self.options.engine.unwrap_or(Engine::Auto))
    }

    /// The book of `--notation`, if it is one that `applies`.
    pub fn notation(&self, applies: impl FnOnce(Book) -> bool) -> Option<Book> {
        self.options.notation.filter(|&book| applies(book)).map(|book| self.heed(Flag::Notation, book))
    }

    pub fn dropped_rules(&self) -> &[String] {
        self.heed(Flag::Without, &self.options.without)
    }

    /// The term of `--reaches`, as `parser` reads it.
    pub fn goal<T>(&self, parser: impl FnOnce(&str, &Limits) -> Result<T, ParseError>) -> Result<Option<T>, Report> {
        let read = |text: &String| {
            Source::of_flag("--reaches", text.clone()).parse(&self.limits, |it, limits| parser(it, limits))
        };
        self.options.goal.as_ref().map(read).transpose()
    }
}
