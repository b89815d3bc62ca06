//! Random well-typed modules. The fuzzer shares them.
//!
//! At each point the generator can choose anything that the verifier accepts there. Often it takes only what fits the
//! stack as it stands, so that operands and what a jump carries come from anywhere. Otherwise it chooses first and
//! supplies the operands that are missing, which lets the rarer instructions run. `idioms` adds the shapes that an
//! optimiser looks for, which chance would seldom make.

#[path = "random_module/control.rs"]
mod control;
#[path = "random_module/emitter.rs"]
mod emitter;
#[path = "random_module/idioms.rs"]
mod idioms;
#[path = "random_module/interface.rs"]
mod interface;
#[path = "random_module/values.rs"]
mod values;

use emitter::{Emitter, Shared};
use fastrand::Rng;
use interface::Interface;
use stackwright::code::Function;
use stackwright::{Module, Position};
pub use values::value;

pub const VARIABLES: [&str; 3] = ["X", "Y", "a b"];

/// The first function is `main`. Loops and recursion need not end, so run it with fuel. Without `big`, every constant
/// natural fits a word.
pub fn module(rng: &mut Rng, big: bool) -> Module {
    // Types are never freed, so a long run must come back to the same ones.
    let interface = Interface::new(&mut Rng::with_seed(rng.u64(..20_000)));
    let size = if rng.u8(..64) == 0 { 600 } else { rng.usize(10..70) };
    let mut shared = Shared { globals: Vec::new(), functions: interface.functions.clone() };
    for (index, head) in interface.functions.iter().enumerate().filter(|(_, head)| head.code().is_some()) {
        let size = if index == 0 { size } else { rng.usize(..size / 2) };
        let (locals, code) = Emitter::new(rng, big, &interface, &mut shared, index).function(size);
        let positions = (1..=code.len()).map(|column| Some(Position::new(index + 1, column))).collect();
        let function = Function::new(head.name(), head.signature().clone(), locals, code).with_positions(positions);
        shared.functions[index] = if head.is_exported() { function } else { function.private() };
    }
    Module::verify_with(shared.globals, shared.functions).expect("generated code is well typed")
}

trait Choose {
    fn one_in(&mut self, count: u32) -> bool;
    fn among<T: Clone>(&mut self, items: &[T]) -> T;
    fn any<T>(&mut self, items: impl Iterator<Item = T>) -> Option<T>;
}

impl Choose for Rng {
    fn one_in(&mut self, count: u32) -> bool {
        self.u32(..count) == 0
    }

    fn among<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.usize(..items.len())].clone()
    }

    fn any<T>(&mut self, items: impl Iterator<Item = T>) -> Option<T> {
        self.choice(Vec::from_iter(items))
    }
}
