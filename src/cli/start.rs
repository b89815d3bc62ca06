//! The flags that say how a program starts and which rules it runs by.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use stackwright::lang::classic;
use stackwright::lang::toy::Rules;
use stackwright::{Limit, Limits, Nat, Store, Value};

use super::report::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Machine {
    /// Ill-typed code is refused before it runs
    Typed,
    /// A run that underflows has no result
    Cpdt,
    /// An instruction that underflows does nothing
    Frap,
    /// An instruction that underflows is stuck
    Sf,
}

impl Machine {
    /// The same machine in the library, unless it is the typed one.
    pub fn classic(self) -> Option<classic::Machine> {
        match self {
            Machine::Typed => None,
            Machine::Cpdt => Some(classic::Machine::Cpdt),
            Machine::Frap => Some(classic::Machine::Frap),
            Machine::Sf => Some(classic::Machine::Sf),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// The VM, then native code where compiling pays
    Auto,
    /// Native code from the start
    Jit,
    /// The portable register VM
    Vm,
    /// The reference interpreter
    Tree,
}

impl From<Engine> for stackwright::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Auto => Self::Auto,
            Engine::Jit => Self::Jit,
            Engine::Vm => Self::Vm,
            Engine::Tree => Self::Reference,
        }
    }
}

pub fn rules_parser() -> impl TypedValueParser<Value = Rules> {
    let named = |name: String| Rules::ALL.iter().copied().find(|rules| rules.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Rules::ALL.iter().map(|rules| rules.name())).map(named)
}

#[derive(clap::Args, Clone)]
#[group(id = "start")]
pub struct Args {
    /// Give a variable its starting value; repeatable
    #[arg(long, value_name = "X=5", allow_hyphen_values = true)]
    set: Vec<String>,
    /// The starting stack, top first: naturals, true, false, or numbers such as -3i64 and 1.5
    #[arg(long, value_name = "3,4", allow_hyphen_values = true)]
    stack: Option<String>,
    /// The machine that runs stack code, or that Imp is compiled for [default: typed, or the one whose spelling is used]
    #[arg(long)]
    pub machine: Option<Machine>,
    /// The rule set for toy terms [default: combined]
    #[arg(long, value_parser = rules_parser())]
    pub rules: Option<Rules>,
    /// Evaluate ML by name
    #[arg(long)]
    pub lazy: bool,
    /// Choose among the threads of a `par` at random, from this seed
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The program to take from a Coq file [default: the only one]
    #[arg(long)]
    pub name: Option<String>,
    #[command(flatten)]
    pub relation: Relation,
    /// The term that the rules of a Coq file start from
    #[arg(long, allow_hyphen_values = true)]
    pub term: Option<String>,
}

#[derive(clap::Args, Clone)]
#[group(id = "step-relation")]
pub struct Relation {
    /// The step relation to take from a Coq file [default: the only one]
    #[arg(long = "relation", value_name = "NAME")]
    pub step: Option<String>,
    /// The predicate that says which of its terms are values [default: value]
    #[arg(long, value_name = "NAME")]
    pub value: Option<String>,
}

impl Args {
    pub fn store(&self, limits: &Limits) -> Result<Store, Report> {
        let binding = |text: &String| {
            let wrong =
                || Report::error(format!("--set takes one name and one natural number, as in X=5, not `{text}`"));
            let (name, value) = text.rsplit_once('=').ok_or_else(wrong)?;
            let name = name.trim();
            let name = match name.strip_prefix('"').and_then(|name| name.strip_suffix('"')) {
                Some(quoted) => quoted.replace("\"\"", "\""),
                None if name.is_empty() || name.contains('=') => return Err(wrong()),
                None => name.to_owned(),
            };
            Ok((name, natural(value.trim(), limits)?.ok_or_else(wrong)?))
        };
        self.set.iter().map(binding).collect()
    }

    /// Top first.
    pub fn stack(&self, limits: &Limits) -> Result<Vec<Value>, Report> {
        let value = |text: &str| {
            let float = || text.strip_suffix("f64").or(text.parse::<i128>().is_err().then_some(text))?.parse().ok();
            let machine_number =
                || text.strip_suffix("i64").map_or_else(|| float().map(Value::F64), |i| i.parse().ok().map(Value::I64));
            let value = natural(text, limits)?
                .map(Value::Nat)
                .or_else(|| text.parse().ok().map(Value::Bool))
                .or_else(machine_number);
            value.ok_or_else(|| {
                Report::error(format!("--stack takes values such as 3, true, -3i64 and 1.5, not `{text}`"))
            })
        };
        let listed = self.stack.as_deref().unwrap_or_default().trim();
        listed.split(',').filter(|_| !listed.is_empty()).map(str::trim).map(value).collect()
    }
}

fn natural(text: &str, limits: &Limits) -> Result<Option<Nat>, Report> {
    let Ok(n) = text.parse::<Nat>() else { return Ok(None) };
    limits.check(Limit::Bits, n.bits())?;
    Ok(Some(n))
}
