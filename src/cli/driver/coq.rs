//! Coq files. A program goes on to the driver of Imp, and `--term` steps by the file's own rules.

use serde_json::{Value as Json, json};
use stackwright::Limits;
use stackwright::lang::classic::{Instr, Machine};
use stackwright::lang::coq::{self, File, Item, Kind, Rules, Term};
use stackwright::lang::imp::Program;
use stackwright::semantics::{Config, Ending, Trace, Verdict};

use super::imp::Imp;
use super::{Compiled, Driver, Outcome};
use crate::cli::input::{Lang, Source};
use crate::cli::job::Job;
use crate::cli::report::{Answer, Report, Status};
use crate::cli::stepping::{Ready, Run, Traits};
use crate::cli::{laws, start};

pub struct Coq;

impl Driver for Coq {
    fn run(&self, job: &Job) -> Result<Outcome, Report> {
        let Some((rules, term)) = rules_and_term(job)? else { return as_imp(job, |job| Imp.run(job)) };
        match Trace::new(&rules, Config::new(term, ()), &job.limits).finish() {
            (value, Ending::Done) => Ok(Outcome { note: values_note(&rules), ..Outcome::of_value(value) }),
            (term, Ending::Stuck(stuck)) => Err(Report::failed(Status::Stuck, stuck.to_string()).result("term", term)),
            (_, Ending::Limit(limit)) => Err(limit.into()),
        }
    }

    fn check(&self, job: &Job) -> Answer {
        if job.name().is_some() {
            return as_imp(job, |job| Imp.check(job));
        }
        let file = job.parse(coq::read)?;
        let seed = file.items().find(|item| item.kind() == Kind::Claim).and_then(|_| job.seed()).unwrap_or(0);
        let found: Vec<_> = file.items().map(|item| (item, item.verdict(seed, &job.limits))).collect();
        let asserted = found.iter().filter(|(item, _)| item.is_asserted()).filter_map(|(_, verdict)| verdict.as_ref());
        let report = laws::summary(asserted).field("items", found.iter().map(as_json).collect::<Json>());
        // One very long name need not widen every line.
        let width = file.items().map(|item| item.name().chars().count()).max().unwrap_or(0).min(48);
        let report = found.iter().fold(report, |report, item| report.line(as_text(item, width)));
        Ok(report.note(found.is_empty().then_some("this file has no program, relation or claim")))
    }

    fn stepper(&self, job: &Job) -> Ready {
        let Some((rules, term)) = rules_and_term(job)? else { return as_imp(job, |job| Imp.stepper(job)) };
        let goal = job.goal(|text, limits| rules.parse(text, limits))?;
        let traits = Traits { has_choices: true, note: values_note(&rules), ..Traits::default() };
        Run::new(rules, Config::new(term, ()), goal).with(traits).stepper(job)
    }

    fn explorer(&self, job: &Job) -> Ready {
        if job.asks_for_rules() { self.stepper(job) } else { as_imp(job, |job| Imp.explorer(job)) }
    }

    fn module(&self, job: &Job) -> Result<Compiled, Report> {
        as_imp(job, |job| Imp.module(job))
    }

    fn classic_code(&self, job: &Job, machine: Machine) -> Result<Vec<Instr>, Report> {
        as_imp(job, |job| Imp.classic_code(job, machine))
    }
}

/// The program that `name` chooses from the file in `source`.
pub fn program(source: &Source, name: Option<&str>, limits: &Limits) -> Result<(String, Program), Report> {
    let file = source.parse(limits, coq::read)?;
    let has_rules = name.is_none() && file.items().any(|item| item.kind() == Kind::Relation);
    let item = find(&file, Kind::Program, "--name", name)
        .map_err(|report| report.note(has_rules.then_some("to run its rules instead, give a term with --term")))?;
    Ok((item.name().to_owned(), item.program().map_err(|error| source.refused(&error))?))
}

/// The step relation that `flags` choose from the file in `source`.
pub fn rules(source: &Source, flags: &start::Relation, limits: &Limits) -> Result<Rules, Report> {
    let file = source.parse(limits, coq::read)?;
    let relation = find(&file, Kind::Relation, "--relation", flags.step.as_deref())?;
    let values = flags.value.as_deref().map(|name| find(&file, Kind::Relation, "--value", Some(name))).transpose()?;
    relation.rules(values, limits).map_err(|error| source.refused(&error))
}

pub fn values_note(rules: &Rules) -> Option<&'static str> {
    let note = "there is no `value` for these terms, so every normal form counts as one; --value names a predicate";
    rules.values().is_none().then_some(note)
}

fn find<'f>(file: &'f File<'_>, kind: Kind, flag: &str, name: Option<&str>) -> Result<Item<'f>, Report> {
    file.find(kind, name).map_err(|mistake| match name {
        Some(name) => Source::of_flag(flag, name.to_owned()).located(Status::Error, &mistake),
        None => match mistake.help() {
            Some(help) => Report::error(format!("{}; {help} with {flag}", mistake.message())),
            None => Report::error(mistake.message()),
        },
    })
}

/// Does `work` on the chosen program, which is written out in full as Imp.
fn as_imp<T>(job: &Job, work: impl FnOnce(&Job) -> Result<T, Report>) -> Result<T, Report> {
    if job.asks_for_rules() {
        return Err(Report::error("--relation and --term are for run, trace and explore"));
    }
    let (name, program) = program(&job.source, job.name(), &job.limits)?;
    job.on(Source { name, text: program.to_string(), lang: Lang::Imp, entries: Vec::new() }, work)
}

fn rules_and_term(job: &Job) -> Result<Option<(Rules, Term)>, Report> {
    if !job.asks_for_rules() {
        return Ok(None);
    }
    let (flags, term) = job.relation_and_term();
    let rules = rules(&job.source, flags, &job.limits)?;
    let term = term.ok_or_else(|| Report::error("a relation needs a term to start from; give one with --term"))?;
    let term =
        Source::of_flag("--term", term.to_owned()).parse(&job.limits, |text, limits| rules.parse(text, limits))?;
    Ok(Some((rules, term)))
}

type Found<'f> = (Item<'f>, Option<Verdict>);

/// Whether a verdict is on a statement with no variables, which is its own only case.
fn is_closed((item, verdict): &Found<'_>) -> bool {
    matches!(verdict, Some(Verdict::Refuted { counterexample, .. }) if counterexample.case() == item.name())
}

fn as_json(found @ (item, verdict): &Found<'_>) -> Json {
    let why = item.why_skipped();
    let kind = if why.is_some() { "skipped".into() } else { item.kind().to_string() };
    let mut json = json!({ "name": item.name(), "line": item.line(), "kind": kind });
    if let Some(why) = why {
        json["why"] = why.into();
    } else if let Some(verdict) = verdict {
        laws::add_verdict(&mut json, verdict);
    }
    if is_closed(found) {
        (json["counterexample"], json["size"]) = (Json::Null, Json::Null);
    }
    json
}

fn as_text(found @ (item, verdict): &Found<'_>, width: usize) -> String {
    const INDENT: &str = ":\n        ";
    let what = match (item.why_skipped(), verdict) {
        (Some(why), _) => format!("skipped: {why}"),
        (_, None) => item.kind().to_string(),
        (_, Some(Verdict::Holds { cases: 1 })) => "holds".into(),
        (_, Some(Verdict::Refuted { counterexample, .. })) if is_closed(found) => {
            format!(
                "{}{INDENT}{}",
                if item.is_asserted() { "refuted" } else { "refuted, but only defined" },
                counterexample.why()
            )
        }
        (_, Some(verdict)) => verdict.to_string().replacen(": ", INDENT, 1),
    };
    format!("{:>4}  {:width$}  {what}", item.line(), item.name())
}
