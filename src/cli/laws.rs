//! `stackwright laws`

use clap::builder::Resettable;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value as Json, json};
use stackwright::lang::toy::Rules;
use stackwright::semantics::{Law, Verdict, Without};
use stackwright::{Limit, Limits, laws};

use super::driver::coq;
use super::input::{self, Lang};
use super::report::{Answer, Report, Status};
use super::{Context, start};

/// Test the books' theorems or the rules of a Coq file, by enumeration and random search
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright laws
  stackwright laws --only transform
  stackwright laws --rules funny-value
  stackwright laws --rules bool --without ST_If
  stackwright laws examples/smallstep.v --relation step")]
#[command(mut_arg("file", |file| {
    file.required_unless_present(Resettable::Reset).help("A Coq file, to test five standard claims on its rules")
}))]
pub struct Args {
    #[command(flatten)]
    input: Option<input::Args>,
    #[command(flatten)]
    relation: start::Relation,
    /// Test five standard claims on this set of toy rules instead
    #[arg(long, value_parser = start::rules_parser(), conflicts_with_all = ["input", "step-relation"])]
    rules: Option<Rules>,
    /// Drop this rule from the set; repeatable
    #[arg(long, value_name = "RULE")]
    without: Vec<String>,
    /// Test only this law, or this group, such as ml/lazy; repeatable
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// The seed of the random cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// Thousands of cases are searched, each far smaller than a program that someone would explore.
pub fn default_limits() -> Limits {
    Limits::default().with(Limit::States, 10_000)
}

pub fn command(args: Args, context: &Context) -> Answer {
    let (laws, note) = match (args.input, args.rules) {
        (Some(input), _) => of_file(input, &args.relation, &args.without, &context.limits)?,
        (None, Some(rules)) => (laws::of_rules_without(rules, &args.without)?, None),
        _ if args.relation.step.is_some() || args.relation.value.is_some() => {
            return Err(Report::error("--relation and --value need a Coq file"));
        }
        _ if !args.without.is_empty() => return Err(Report::error("--without needs --rules or a Coq file")),
        _ => (laws::all(), None),
    };
    let laws = select(laws, &args.only)?;
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}").expect("the template is valid");
    let bar = ProgressBar::new(laws.len() as u64).with_style(style);
    let test = |law: &Law| {
        bar.set_message(law.name().to_owned());
        law.test(args.seed, &context.limits)
    };
    let verdicts: Vec<Verdict> = bar.wrap_iter(laws.iter()).map(test).collect();
    bar.finish_and_clear();

    let report = summary(verdicts.iter()).note(note);
    let results = || laws.iter().zip(&verdicts);
    let report = report.field("laws", results().map(|(law, verdict)| as_json(law, verdict)).collect::<Json>());
    let width = laws.iter().map(|law| law.name().len()).max().unwrap_or(0);
    let report = results().fold(report, |report, (law, verdict)| report.line(as_text(law, verdict, width)));
    Ok(report.line("\nA law that holds is tested, not proved."))
}

fn of_file(
    input: input::Args,
    flags: &start::Relation,
    without: &[String],
    limits: &Limits,
) -> Result<(Vec<Law>, Option<&'static str>), Report> {
    let source = input.read(limits)?;
    if source.lang != Lang::Coq {
        return Err(Report::error("only the rules of a Coq file can be tested; add --lang coq"));
    }
    let rules = coq::rules(&source, flags, limits)?;
    let laws = if without.is_empty() { rules.laws() } else { rules.laws_of(Without::new(rules.clone(), without)?) };
    if laws.is_empty() {
        return Err(Report::error("the relation's type has no term small enough to test"));
    }
    Ok((laws, coq::values_note(&rules)))
}

/// A report with the status of the worst of `verdicts`.
pub fn summary<'v>(mut verdicts: impl Iterator<Item = &'v Verdict> + Clone) -> Report {
    let is_refuted = verdicts.clone().any(|verdict| matches!(verdict, Verdict::Refuted { .. }));
    match verdicts.find_map(|it| if let Verdict::Undecided { reason, .. } = it { Some(reason) } else { None }) {
        _ if is_refuted => Report::new(Status::Refuted),
        Some(reason) => Report::new(Status::Limit).field("message", reason.as_str()),
        None => Report::done(),
    }
}

/// The laws that have one of `names` as their name, or as whole parts of it. With no names, it is all of them.
fn select(mut laws: Vec<Law>, names: &[String]) -> Result<Vec<Law>, Report> {
    let is_named =
        |law: &Law, name: &str| format!("/{}/", law.name()).contains(&format!("/{}/", name.trim_matches('/')));
    if let Some(unknown) = names.iter().find(|name| !laws.iter().any(|law| is_named(law, name))) {
        let all = Vec::from_iter(laws.iter().map(Law::name)).join(", ");
        return Err(Report::error(format!("there is no law or group `{unknown}`; the laws are {all}")));
    }
    laws.retain(|law| names.is_empty() || names.iter().any(|name| is_named(law, name)));
    Ok(laws)
}

fn as_json(law: &Law, verdict: &Verdict) -> Json {
    let mut json = json!({ "name": law.name(), "claim": law.claim() });
    add_verdict(&mut json, verdict);
    json
}

pub fn add_verdict(json: &mut Json, verdict: &Verdict) {
    let (word, found, why) = match verdict {
        Verdict::Holds { .. } => ("holds", None, None),
        Verdict::Refuted { counterexample, .. } => ("refuted", Some(counterexample), Some(counterexample.why())),
        Verdict::Undecided { reason, .. } => ("undecided", None, Some(reason.as_str())),
    };
    json["verdict"] = word.into();
    json["cases"] = verdict.cases().into();
    json["counterexample"] = found.map(|found| found.case()).into();
    json["size"] = found.map(|found| found.size()).into();
    json["why"] = why.into();
}

/// A verdict's reason, and the reason for that, each have a line of their own.
fn as_text(law: &Law, verdict: &Verdict, width: usize) -> String {
    let verdict = verdict.to_string().replacen(": ", ":\n    ", 2);
    format!("{:width$}  {verdict}\n    claim: {}", law.name(), law.claim())
}
