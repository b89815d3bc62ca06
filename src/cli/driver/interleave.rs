//! Running Imp on a random schedule. Only the step relation can switch threads in the middle of a statement.

use std::cell::Cell;

use stackwright::lang::imp::{Cmd, Commands, Expr};
use stackwright::semantics::{Config, Ending, Relation, Steps, Trace};
use stackwright::{Limit, LimitError, Limits, Nat, Store};

/// The final store. Fuel is spent on each loop that unfolds.
pub fn run(cmd: Cmd, store: Store, seed: u64, limits: &Limits) -> Result<Store, LimitError> {
    let (relation, endless) = (Weighed::default(), limits.clone().with(Limit::Steps, Limits::UNLIMITED));
    let mut trace = Trace::new(&relation, Config::new(cmd, store), &endless).seeded(seed);
    if limits.get(Limit::Fuel) != Limits::UNLIMITED {
        let unfolds = |rules: &Vec<&str>| matches!(rules.last(), Some(&("CS_While" | "CS_RepeatSucc")));
        let rounds = trace.by_ref().map(|step| step.derivation().rules()).filter(unfolds);
        rounds.zip(1..).try_for_each(|(_, round)| limits.check(Limit::Fuel, round))?;
    }
    match trace.finish() {
        (_, Ending::Limit(limit)) => Err(limit),
        (last, _) => Ok(last.state().clone()),
    }
}

/// Imp's steps, within the limit on memory.
#[derive(Default)]
struct Weighed {
    /// A step makes at most one number, so this many cannot fill the room that was left at the last weighing.
    safe_steps: Cell<u64>,
}

impl Relation for Weighed {
    type Term = Cmd;
    type State = Store;

    fn step(&self, cmd: &Cmd, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let limits = out.limits();
        self.safe_steps.set(match self.safe_steps.get() {
            0 => {
                let held = out.state().iter().map(|(_, n)| bytes(n)).sum::<u64>() + bytes_running(cmd);
                limits.check(Limit::Memory, held)?;
                (limits.get(Limit::Memory) - held) / (limits.get(Limit::Bits) / 8 + 1)
            }
            left => left - 1,
        });
        out.inside("Weighed", &Commands, cmd, |next| next)
    }

    fn is_value(&self, cmd: &Cmd) -> bool {
        Commands.is_value(cmd)
    }

    fn size(&self, cmd: &Cmd) -> u64 {
        Commands.size(cmd)
    }
}

fn bytes(n: &Nat) -> u64 {
    if n.to_u64().is_some() { 0 } else { n.bits().div_ceil(8) }
}

/// The big numbers in the parts of `cmd` that have started. The rest holds only the program's own numerals.
fn bytes_running(cmd: &Cmd) -> u64 {
    let (mut cmds, mut exprs, mut sum) = (vec![cmd], Vec::new(), 0);
    while let Some(cmd) = cmds.pop() {
        match cmd {
            Cmd::Seq(first, rest) if matches!(**rest, Cmd::Repeat(..)) => cmds.extend([&**first, &**rest]),
            Cmd::Seq(first, _) => cmds.push(first),
            Cmd::Par(left, right) => cmds.extend([&**left, &**right]),
            Cmd::Assign(_, head) | Cmd::If(head, ..) | Cmd::Repeat(head, _) => exprs.push(head),
            _ => {}
        }
    }
    while let Some(expr) = exprs.pop() {
        match expr {
            Expr::Num(n) => sum += bytes(n),
            Expr::Not(operand) => exprs.push(operand),
            Expr::Binary(_, left, right) => exprs.extend([&**left, &**right]),
            _ => {}
        }
    }
    sum
}
