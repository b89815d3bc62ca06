//! `stackwright laws`

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value as Json, json};
use stackwright::lang::toy::Rules;
use stackwright::semantics::{Law, Verdict};
use stackwright::{Limit, Limits, laws};

use super::report::{Answer, Report, Status};
use super::{Context, start};

/// Test the books' theorems, by enumeration and random search
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright laws
  stackwright laws --only transform
  stackwright laws --rules funny-value
  stackwright laws --rules bool --without ST_If")]
pub struct Args {
    /// Test five standard claims on this set of toy rules instead
    #[arg(long, value_parser = start::rules_parser())]
    rules: Option<Rules>,
    /// Drop this rule from the set; repeatable
    #[arg(long, value_name = "RULE", requires = "rules")]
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
    let laws = args.rules.map_or_else(|| Ok(laws::all()), |rules| laws::of_rules_without(rules, &args.without))?;
    let laws = select(laws, &args.only)?;
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}").expect("the template is valid");
    let bar = ProgressBar::new(laws.len() as u64).with_style(style);
    let test = |law: &Law| {
        bar.set_message(law.name().to_owned());
        law.test(args.seed, &context.limits)
    };
    let verdicts: Vec<Verdict> = bar.wrap_iter(laws.iter()).map(test).collect();
    bar.finish_and_clear();

    let undecided =
        verdicts.iter().find_map(|it| if let Verdict::Undecided { reason, .. } = it { Some(reason) } else { None });
    let report = match undecided {
        _ if verdicts.iter().any(|verdict| matches!(verdict, Verdict::Refuted { .. })) => Report::new(Status::Refuted),
        Some(reason) => Report::new(Status::Limit).field("message", reason.as_str()),
        None => Report::done(),
    };
    let results = || laws.iter().zip(&verdicts);
    let report = report.field("laws", results().map(|(law, verdict)| as_json(law, verdict)).collect::<Json>());
    let width = laws.iter().map(|law| law.name().len()).max().unwrap_or(0);
    let report = results().fold(report, |report, (law, verdict)| report.line(as_text(law, verdict, width)));
    Ok(report.line("\nA law that holds is tested, not proved."))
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
    let (word, found, why) = match verdict {
        Verdict::Holds { .. } => ("holds", None, None),
        Verdict::Refuted { counterexample, .. } => ("refuted", Some(counterexample), Some(counterexample.why())),
        Verdict::Undecided { reason, .. } => ("undecided", None, Some(reason.as_str())),
    };
    json!({
        "name": law.name(), "claim": law.claim(), "verdict": word, "cases": verdict.cases(),
        "counterexample": found.map(|found| found.case()), "size": found.map(|found| found.size()), "why": why,
    })
}

/// A verdict's reason, and the reason for that, each have a line of their own.
fn as_text(law: &Law, verdict: &Verdict, width: usize) -> String {
    let verdict = verdict.to_string().replacen(": ", ":\n    ", 2);
    format!("{:width$}  {verdict}\n    claim: {}", law.name(), law.claim())
}
