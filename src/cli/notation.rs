//! `--notation`

use clap::ValueEnum;
use stackwright::lang::{self, classic};

#[derive(clap::Args)]
#[group(id = "spelling")]
pub struct Args {
    /// Print programs and code as this book writes them
    #[arg(long, ignore_case = true)]
    pub notation: Option<Book>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Book {
    /// X ::= APlus (AId X) (ANum 1)
    Sf,
    /// "x" <- "x" + 1
    Frap,
    /// Binop Plus (Const 2) (Const 2)
    Cpdt,
}

impl Book {
    pub fn notation(self) -> lang::Notation {
        match self {
            Book::Sf => lang::Notation::Sf,
            Book::Frap => lang::Notation::Frap,
            Book::Cpdt => lang::Notation::Cpdt,
        }
    }

    pub fn machine(self) -> classic::Machine {
        match self {
            Book::Sf => classic::Machine::Sf,
            Book::Frap => classic::Machine::Frap,
            Book::Cpdt => classic::Machine::Cpdt,
        }
    }
}
