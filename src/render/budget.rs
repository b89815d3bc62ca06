//! The bound on output. A trace prints the whole term at every step, so a modest one could otherwise fill a disk.

use std::cell::Cell;
use std::fmt::{self, Display};

use super::sketch::Sketch;
use crate::semantics::{Shown, View};
use crate::{Limit, Limits};

/// A result, or the message of the limit that was reached instead.
pub(super) type Bounded<T> = Result<T, String>;

pub(super) struct Budget {
    limits: Limits,
    spent: Cell<u64>,
}

impl Budget {
    pub fn new(limits: Limits) -> Budget {
        Budget { limits, spent: Cell::new(0) }
    }

    pub fn spend(&self, bytes: usize) -> Bounded<()> {
        self.spent.update(|spent| spent.saturating_add(bytes as u64));
        self.limits.check(Limit::Output, self.spent.get()).map_err(|error| error.to_string())
    }

    /// The text of `shown`. Printing stops when the budget does, however much more there is.
    pub fn print(&self, shown: impl Display) -> Bounded<String> {
        struct Metered<'b>(String, &'b Budget);

        impl fmt::Write for Metered<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.1.spend(text.len()).map(|()| self.0.push_str(text)).map_err(|_| fmt::Error)
            }
        }

        let mut metered = Metered(String::new(), self);
        // It fails only when the budget is spent, which spending nothing more reports.
        fmt::write(&mut metered, format_args!("{shown}")).ok();
        self.spend(0).map(|()| metered.0)
    }

    pub fn sketch(&self, term: &Shown) -> Bounded<Sketch> {
        let left = self.limits.get(Limit::Output).saturating_sub(self.spent.get());
        // One that was cut short ends in an ellipsis, which is more than is left.
        let sketch = Sketch::of(term, usize::try_from(left.saturating_add(1)).unwrap_or(usize::MAX));
        self.spend(sketch.text.len()).map(|()| sketch)
    }

    pub fn view(&self, view: View) -> Bounded<View> {
        let slots = view.stack.iter().chain(&view.types).flatten().map(String::len);
        let bindings = view.bindings().iter().map(|(name, value)| name.as_str().len() + value.len());
        self.spend(slots.chain(bindings).map(|bytes| bytes + ", ".len()).sum()).map(|()| view)
    }

    pub fn rules(&self, rules: &[&str]) -> Bounded<()> {
        self.spend(rules.iter().map(|rule| rule.len() + ", ".len()).sum())
    }
}
