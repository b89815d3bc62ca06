//! That the books' notations read back, on the programs that the laws are tested on.

use super::generate;
use crate::Limits;
use crate::lang::Notation;
use crate::lang::imp::{self, Program};
use crate::semantics::{Choices, Failure, Law, Verdict};

fn reads_back(program: &Program, limits: &Limits) -> Result<(), Failure> {
    [Notation::Sf, Notation::Frap, Notation::Cpdt].into_iter().try_for_each(|notation| {
        let text = notation.program(program).to_string();
        Failure::unless(imp::parse(&text, limits).as_ref() == Ok(program), text)
    })
}

#[test]
fn any_program_reads_back() {
    let command = |choices: &mut Choices| Program::Cmd(generate::parallel(choices));
    for case in [command, |choices: &mut Choices| Program::Expr(generate::expression(choices))] {
        let verdict = Law::new("notation", "It reads back", case, reads_back)
            .with_effort(1000, 1000, 30)
            .test(0, &Limits::default());
        assert!(matches!(verdict, Verdict::Holds { .. }), "{verdict}");
    }
}

#[test]
fn awkward_names_and_long_programs_read_back() {
    let limits = Limits::default();
    let names = "and or NOT doing done Fi ifb test imp ANum AId Const Plus BTrue CSkip Assign Repeat end a\"\"b 1";
    let uses = "@ := @ + @ * (@ / @); if @ < @ && ~@ = 1 then skip else @ := @ end; repeat @ do skip; @ := @ % @ end";
    let texts =
        names.split(' ').flat_map(|name| [uses, "@", "@ <= @"].map(|it| it.replace('@', &format!("\"{name}\""))));
    for text in texts.chain(["1 + ".repeat(20_000) + "1", "skip; ".repeat(20_000)]) {
        assert_eq!(reads_back(&imp::parse(&text, &limits).unwrap(), &limits), Ok(()));
    }
}
