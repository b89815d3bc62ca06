//! Random calls of a module.

use fastrand::Rng;
use stackwright::code::Function;
use stackwright::{Module, Store, Type, Value};

use super::everywhere::{self, Case, Session};
use super::random_module::{VARIABLES, value};

/// A few instances of a module that exports something. Each starts with its first export, and may go on to others.
pub fn case(module: Module, rng: &mut Rng, big: bool) -> Case {
    let exported: Vec<&Function> = module.functions().iter().filter(|function| function.is_exported()).collect();
    let session = |(length, lends): (usize, bool)| {
        let call = |place: usize| {
            let function = exported[if place == 0 { 0 } else { rng.usize(..exported.len()) }];
            let inputs = function.signature().inputs().iter().map(|&ty| value(rng, ty, big));
            (function.name().as_str().to_owned(), inputs.collect())
        };
        let calls = (0..length).map(call).collect();
        let natural = |&name| if let Value::Nat(n) = value(rng, Type::Nat, big) { (name, n) } else { unreachable!() };
        Session { calls, store: VARIABLES[..2].iter().map(natural).collect::<Store>(), lends }
    };
    let sessions = [(1, false), (3, false), (2, true), (1, false)].map(session).to_vec();
    Case { module, limits: everywhere::limits(), sessions }
}
