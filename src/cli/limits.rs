//! The flags that raise or lower limits.

use std::collections::BTreeSet;

use stackwright::{Limit, Limits};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
#[group(id = "limits")]
pub struct Args {
    /// Steps of a trace; loop rounds and calls of a run
    #[arg(long, global = true, value_name = "N")]
    fuel: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Size of the input, in bytes", Limit::Input))]
    max_input: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Nesting of brackets, blocks and prefixes", Limit::Depth))]
    max_depth: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Bits in one number", Limit::Bits))]
    max_bits: Option<u64>,
    /// Depth of calls
    #[arg(long, global = true, value_name = "N")]
    max_calls: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("States that a search visits", Limit::States))]
    max_states: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Outcomes that a search lists; the rest are counted", Limit::Outcomes))]
    max_outcomes: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Nodes in one term", Limit::Nodes))]
    max_nodes: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Bytes that trace, explore and transform print, or that run keeps for --json", Limit::Output))]
    max_output: Option<u64>,
    #[arg(long, global = true, value_name = "N", help = help("Bytes that the values of a run occupy", Limit::Memory))]
    max_memory: Option<u64>,
}

fn help(what: &str, limit: Limit) -> String {
    format!("{what} [default: {}]", Limits::default().get(limit))
}

impl Args {
    /// `defaults`, less those that a flag sets.
    pub fn resolve(&self, defaults: Limits) -> Limits {
        self.given().fold(defaults, |all, (limit, most)| all.with(limit, most)).naming_flags()
    }

    /// The flags that were given and set only limits that are not `reachable`.
    pub fn idle(&self, reachable: &[Limit]) -> BTreeSet<&'static str> {
        let flags = self.given().map(|(limit, _)| limit.flag());
        flags.filter(|flag| !reachable.iter().any(|limit| limit.flag() == *flag)).collect()
    }

    fn given(&self) -> impl Iterator<Item = (Limit, u64)> {
        let given = [
            (Limit::Steps, self.fuel),
            (Limit::Fuel, self.fuel),
            (Limit::Input, self.max_input),
            (Limit::Depth, self.max_depth),
            (Limit::Bits, self.max_bits),
            (Limit::Calls, self.max_calls),
            (Limit::MlCalls, self.max_calls),
            (Limit::States, self.max_states),
            (Limit::Outcomes, self.max_outcomes),
            (Limit::Nodes, self.max_nodes),
            (Limit::Output, self.max_output),
            (Limit::Memory, self.max_memory),
        ];
        given.into_iter().filter_map(|(limit, most)| Some((limit, most?)))
    }
}
