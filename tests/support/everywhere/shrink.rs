//! Making a case that goes wrong small enough to read.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use stackwright::code::{Function, Instr};
use stackwright::{Module, Position};

use super::Case;

/// The most smaller cases that are run.
const MOST_TRIES: usize = 3000;

thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });

/// What `check` complains of, or panics with.
pub fn caught(check: impl FnOnce() -> Result<(), String>) -> Option<String> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(format!("a panic: {}", text.unwrap_or_default()))
    });
    outcome.err()
}

/// The module with other code in one function, if that verifies. Each instruction has a position of its own.
pub fn with_code(module: &Module, index: usize, code: Vec<Instr>) -> Option<Module> {
    let mut functions = module.functions().to_vec();
    let old = &module.functions()[index];
    let positions = (1..=code.len()).map(|column| Some(Position::new(index + 1, column))).collect();
    let new = Function::new(old.name(), old.signature().clone(), old.locals().to_vec(), code).with_positions(positions);
    functions[index] = if old.is_exported() { new } else { new.private() };
    Module::verify_with(module.globals().to_vec(), functions).ok()
}

/// Deletes sessions, calls and instructions for as long as the module verifies and `check` complains.
pub fn shrink(case: Case, complaint: String, check: impl Fn(&Case) -> Result<(), String>) -> (Case, String) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                usual(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let mut shrinker = Shrinker { case, complaint, check, tries: 0 };
    while shrinker.sessions() | shrinker.code() {}
    IS_QUIET.set(false);
    (shrinker.case, shrinker.complaint)
}

struct Shrinker<F> {
    case: Case,
    complaint: String,
    check: F,
    tries: usize,
}

impl<F: Fn(&Case) -> Result<(), String>> Shrinker<F> {
    fn adopts(&mut self, case: Case) -> bool {
        self.tries += 1;
        let complaint = (self.tries <= MOST_TRIES).then(|| caught(|| (self.check)(&case))).flatten();
        complaint.map(|complaint| (self.case, self.complaint) = (case, complaint)).is_some()
    }

    fn sessions(&mut self) -> bool {
        let Case { sessions, .. } = self.case.clone();
        let smaller = match &sessions[..] {
            [only] if only.calls.len() == 1 => Vec::new(),
            [only] => Vec::from_iter((0..only.calls.len()).map(|call| {
                let mut session = only.clone();
                session.calls.remove(call);
                session
            })),
            _ => sessions,
        };
        smaller.into_iter().any(|session| self.adopts(Case { sessions: vec![session], ..self.case.clone() }))
    }

    fn code(&mut self) -> bool {
        let before = self.case.module.clone();
        for index in 0..before.functions().len() {
            let mut start = 0;
            while let Some(code) = self.case.module.functions()[index].code().filter(|code| start < code.len()) {
                let code = code.to_vec();
                let has_shrunk = shorter(&code, start).any(|code| {
                    let smaller = (self.tries < MOST_TRIES).then(|| with_code(&self.case.module, index, code));
                    smaller.flatten().is_some_and(|module| self.adopts(Case { module, ..self.case.clone() }))
                });
                start += usize::from(!has_shrunk);
            }
        }
        self.case.module != before
    }
}

/// The code without some instructions from `start` on, with a `fail` in their place, or without the block's head and `end`.
fn shorter(code: &[Instr], start: usize) -> impl Iterator<Item = Vec<Instr>> {
    let ends = [code.len()].into_iter().chain((start + 1..code.len().min(start + 60)).rev());
    ends.flat_map(move |end| {
        let (before, after) = (&code[..start], &code[end..]);
        let is_long = end > start + 1;
        let cut = is_long.then(|| [before, &[Instr::fail("cut")], after].concat());
        let opened =
            (is_long && code[end - 1] == Instr::End).then(|| [before, &code[start + 1..end - 1], after].concat());
        [[before, after].concat()].into_iter().chain(cut).chain(opened)
    })
}
