//! `stackwright transform`

use stackwright::lang::imp::{self, Expr, Pass};
use stackwright::{Limits, Type};

use super::driver::coq;
use super::flag::Flag;
use super::input::{self, Lang};
use super::report::{Answer, Report};
use super::{Context, notation};

/// Apply FRAP's transformations to an Imp program, in order
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright transform --pass commute -e 'a * 2 + b'
  stackwright transform --pass 'subst:N=3' --pass unroll -e 'repeat N do X := X * 2 end'
  stackwright transform --notation sf -e 'X := X + 1'")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    /// commute (or commuter), fold (or optimize), subst:X=e or unroll; repeatable. With none, the program is printed as it is
    #[arg(long, value_name = "NAME")]
    pass: Vec<String>,
    /// The program to take from a Coq file [default: the only one]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    spelling: notation::Args,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let limits = &context.limits;
    let passes = args.pass.iter().map(|name| pass(name, limits)).collect::<Result<Vec<_>, _>>()?;
    let source = args.input.read(limits)?;
    let (program, warning) = match source.lang {
        Lang::Imp => (source.parse(limits, imp::parse)?, args.name.map(|_| Flag::Name.warning())),
        Lang::Coq => (coq::program(&source, args.name.as_deref(), limits)?.1, None),
        _ => return Err(Report::error("only Imp can be transformed")),
    };
    let program = passes.iter().try_fold(program, |program, pass| pass.on_program(&program, limits))?;
    let text = match args.spelling.notation {
        Some(book) => context.renderer.term(book.notation().program(&program)),
        None => context.renderer.term(program),
    };
    Ok(warning.into_iter().fold(Report::done().result("program", text?), Report::warn))
}

fn pass(name: &str, limits: &Limits) -> Result<Pass, Report> {
    let unknown = || Report::error(format!("--pass takes commute, fold, subst:X=e or unroll, not `{name}`"));
    let expression = |text: &str| input::expression("--pass subst", text.to_owned(), Type::Nat, limits);
    match name {
        "commute" | "commuter" => Ok(Pass::Commute),
        "fold" | "optimize" => Ok(Pass::Fold),
        "unroll" => Ok(Pass::Unroll),
        _ => {
            let binding = name.strip_prefix("subst:").ok_or_else(unknown)?;
            // A quoted name may itself hold an `=`.
            let unquoted = |&(at, _): &(usize, _)| binding[..at].matches('"').count().is_multiple_of(2);
            let (at, _) = binding.match_indices('=').find(unquoted).ok_or_else(unknown)?;
            let Expr::Var(variable) = expression(&binding[..at])? else { return Err(unknown()) };
            Ok(Pass::Subst(variable, expression(&binding[at + 1..])?))
        }
    }
}
