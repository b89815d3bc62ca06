//! Which thread took a step, and what it did.

use super::redex::{Redex, redexes};
use crate::Store;
use crate::lang::imp::{Cmd, Commands};
use crate::semantics::{Deed, Shown};

/// The step of `cmd` by `rules`, which left `store`.
///
/// The threads of `a || b || c` are 1, 2 and 3, and those that thread 1 starts are 1.1 and 1.2. Each keeps its number
/// when others finish.
pub(in crate::lang::imp) fn deed(mut cmd: &Cmd, rules: &[&str], store: &Store) -> Deed {
    let (mut numbers, mut in_chain) = (Vec::<u64>::new(), false);
    for &rule in rules {
        cmd = match (rule, cmd) {
            ("CS_SeqStep", Cmd::Seq(first, _)) => first,
            ("CS_Par1" | "CS_Par2", Cmd::Par(left, right)) => {
                let number = if in_chain { numbers.pop() } else { None };
                numbers.push(number.unwrap_or(1) + u64::from(rule == "CS_Par2"));
                if rule == "CS_Par1" { left } else { right }
            }
            _ => break,
        };
        in_chain = rule == "CS_Par2";
    }
    let access = match redexes(cmd).next() {
        Some(Redex::Read(name)) => Some(format!("reads {name} = {}", store.read(name))),
        Some(Redex::Write(name, n)) => Some(format!("writes {name} = {n}")),
        _ => None,
    };
    let numbers = Vec::from_iter(numbers.iter().map(u64::to_string));
    let thread = if numbers.is_empty() { "main thread".to_owned() } else { format!("thread {}", numbers.join(".")) };
    Deed { thread, statement: Shown::term::<Commands>(cmd), access }
}
