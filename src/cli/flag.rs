//! The flags that apply only to some programs, and what to say when one is given to another.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Set,
    Stack,
    Machine,
    Rules,
    Lazy,
    Seed,
    Engine,
    Notation,
    Without,
    Full,
    Name,
    Relation,
    Value,
    Term,
}

impl Flag {
    pub fn warning(self) -> String {
        match self {
            Flag::Set => no_effect("--set", "it is for running Imp or stack code"),
            Flag::Stack => no_effect("--stack", "it is for stack code, or for an expression on a book's machine"),
            Flag::Machine => no_effect("--machine", "a machine runs stack code or compiled Imp, and has no threads"),
            Flag::Rules => no_effect("--rules", "it is for toy terms"),
            Flag::Lazy => no_effect("--lazy", "it is for ML"),
            Flag::Seed => no_effect("--seed", "it picks one run of a program that has a choice, as a `par` has"),
            Flag::Engine => no_effect("--engine", "it is for typed stack code, and for Imp without a random schedule"),
            Flag::Notation => no_effect("--notation", "it respells Imp, and code for that book's own machine"),
            Flag::Without => no_effect("--without", "it drops a rule of the small steps"),
            Flag::Full => no_effect("--full", "--reaches always visits every configuration"),
            Flag::Name => no_effect("--name", "it picks a program of a Coq file"),
            Flag::Relation => no_effect("--relation", "it is for running the rules of a Coq file"),
            Flag::Value => no_effect("--value", "it is for running the rules of a Coq file"),
            Flag::Term => no_effect("--term", "it is for running the rules of a Coq file"),
        }
    }
}

pub fn no_effect(flag: &str, why: &str) -> String {
    format!("{flag} has no effect here: {why}")
}
