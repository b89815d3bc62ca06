//! From `.stack` text, which all four machines share.

use super::{Instr, Machine};
use crate::Value;
use crate::code::{self, Binop, Book, Listing};
use crate::syntax::{Diagnostic, excerpt};

impl Machine {
    /// The machine whose book's spelling `listing` uses, if it is one of these.
    pub fn chosen_by(listing: &Listing<'_>) -> Option<Machine> {
        match listing.book()? {
            Book::Cpdt => Some(Machine::Cpdt),
            Book::Frap => Some(Machine::Frap),
            Book::Sf => Some(Machine::Sf),
            Book::Typed => None,
        }
    }

    /// The instructions of `listing`, all of which this machine must have.
    pub fn read(self, listing: &Listing<'_>) -> Result<Vec<Instr>, Diagnostic> {
        listing.refuse_functions(self.lacks("functions").to_string())?;
        let convert = |instr: &code::Instr| {
            let instr = match instr {
                code::Instr::Push(Value::Nat(n)) => Instr::Push(n.clone()),
                code::Instr::Load(name) => Instr::Load(name.clone()),
                code::Instr::Binop(Binop::Plus) => Instr::Plus,
                code::Instr::Binop(Binop::Minus) => Instr::Minus,
                code::Instr::Binop(Binop::Times) => Instr::Times,
                other => return Err(self.lacks(format_args!("instruction `{}`", excerpt(other)))),
            };
            self.admit(&instr).map(|()| instr)
        };
        let located = |(position, instr)| convert(instr).map_err(|error| listing.error_at(position, error.to_string()));
        listing.code().iter().enumerate().map(located).collect()
    }
}
