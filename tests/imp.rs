//! Imp: its spellings, its printer, its transformations, and the agreement of its compiler with its interpreter.
#![cfg(feature = "lang")]

use fastrand::Rng;
use stackwright::lang::imp::{self, Cmd, EvalError, Expr, Op, Pass, Program};
use stackwright::prelude::*;
use stackwright::syntax::ParseError;

fn parse(text: &str) -> Program {
    imp::parse(text, &Limits::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn run(text: &str) -> String {
    match parse(text) {
        Program::Cmd(cmd) => imp::exec(&cmd, Store::empty(), &Limits::default()).unwrap().to_string(),
        Program::Expr(expr) => imp::interp(&expr, &Store::empty(), &Limits::default()).unwrap().to_string(),
    }
}

#[test]
fn every_spelling_is_read() {
    let spellings = [
        ("X ::= 1;; Y <- 2; Z<-3;", "X := 1; Y := 2; Z := 3"),
        ("IFB true THEN SKIP ELSE X ::= 1 FI", "if true then skip else X := 1 end"),
        ("TEST ~true THEN X ::= 1;; FI", "if ~true then X := 1 else skip end"),
        ("If TRUE Then Skip End", "if true then skip else skip end"),
        (r#"repeat "n" doing "x" <- "x" + 1 done"#, "repeat n do x := x + 1 end"),
        ("repeat 2 doing done := 1; done", "repeat 2 do done := 1 end"),
        ("done := 1; Test := 2; fi := not + and; Plus := Var", "done := 1; Test := 2; fi := not + and; Plus := Var"),
        ("X := 1 || Y := 2 || skip", "par X := 1 with par Y := 2 with skip end end"),
        ("if true || false then skip end || skip", "par if true || false then skip else skip end with skip end"),
        ("!true and not false or ¬true ∧ true ∨ false", "~true && ~false || ~true && true || false"),
        ("1 == 2 && 1 != 2 && 1 ≠ 2 && 1 ≤ 2 && 1 ≥ 2", "1 = 2 && 1 <> 2 && 1 <> 2 && 1 <= 2 && 1 >= 2"),
        ("2 × 3 − 1;", "2 * 3 - 1"),
        ("<{ X := 1 }>.", "X := 1"),
        ("(X ::= 1)%imp", "X := 1"),
        ("(7) % imp", "7 % imp"),
        ("1 (* a (* nested *) comment *) + // and this\r2", "1 + 2"),
        ("“x”\u{a0}:=\u{200b} x’", "x := x'"),
        ("APlus (ANum 1) (AMinus (AId X) (AMult 2 Y))", "1 + (X - 2 * Y)"),
        ("BAnd (BNot BTrue) (BAnd (BEq 1 2) BFalse)", "~true && (1 = 2 && false)"),
        ("BNeq 1 2 || BLe 1 2 || BGt 1 2", "1 <> 2 || 1 <= 2 || 1 > 2"),
        ("CSeq (CAss X (ANum 1)) (CPar CSkip CSkip)", "X := 1; par skip with skip end"),
        ("CIf BTrue (CWhile BFalse CSkip) CSkip", "if true then while false do skip end else skip end"),
        (r#"Plus (Const 1) (Minus (Var "x") (Times 2 3))"#, "1 + (x - 2 * 3)"),
        (r#"Sequence Skip (Repeat (Const 2) (Assign "x" (Const 1)))"#, "skip; repeat 2 do x := 1 end"),
        ("Binop Times (Binop Plus (Const 2) (Const 2)) (Const 7)", "(2 + 2) * 7"),
        ("TBinop TLt (TBinop TPlus (TNConst 2) 2) (TBinop TTimes 1 7)", "2 + 2 <= 1 * 7"),
        ("TBinop (TEq Bool) (TBConst true) (TBinop (TEq Nat) 1 2)", "true = (1 = 2)"),
    ];
    for (text, printed) in spellings {
        assert_eq!(parse(text).to_string(), printed, "{text}");
    }
}

#[test]
fn mistakes_are_located() {
    let mistakes = [
        ("", (1, 1), "expected an expression"),
        ("X := 1\nY := 2", (2, 1), "expected `;`"),
        ("X := 1;\r\nY := 1 + true", (2, 10), "expected a nat, found `true`"),
        ("while X do skip end", (1, 7), "expected a bool"),
        ("while true do skip", (1, 19), "`end`"),
        ("1 = true", (1, 5), "expected a nat"),
        ("TBinop (TEq Bool) 1 2", (1, 19), "expected a bool"),
        ("1 < 2 < 3", (1, 7), "do not chain"),
        ("é := (* open", (1, 6), "never closed"),
        ("End := 1", (1, 1), "expected a name"),
        ("aplus 1 2", (1, 7), "expected an operator"),
        ("skip; X := 1 || Y := 2", (1, 14), "`(skip; X := 1) || Y := 2` or `skip; (X := 1 || Y := 2)`"),
    ];
    for (text, place, message) in mistakes {
        let Err(ParseError::Invalid(error)) = imp::parse(text, &Limits::default()) else { panic!("{text} is read") };
        assert!((error.line(), error.column()) == place && error.message().contains(message), "{text}: {error}");
    }
}

#[test]
fn arithmetic_is_total_and_exact() {
    let results = [
        ("3 - 5", "0"),
        ("7 / 0", "0"),
        ("7 % 0", "7"),
        ("20 - 6 - 4 / 2 * 3", "8"),
        ("18446744073709551615 + 1", "18446744073709551616"),
        ("4294967296 * 4294967296 - 1", "18446744073709551615"),
        ("~1 = 2 && (true <> false)", "true"),
        ("N := 3; repeat N do N := N + 1 end", "{N = 6}"),
        ("x := 1; X := x + 1", "{X = 2, x = 1}"),
        ("par X := 1 with X := X * 2 end", "{X = 2}"),
    ];
    for (text, result) in results {
        assert_eq!(run(text), result, "{text}");
    }
}

#[test]
fn the_passes_are_the_books() {
    let subst = Pass::Subst("X".into(), Expr::binary(Op::Plus, Expr::var("X"), Expr::num(1)));
    let cases = [
        (Pass::Commute, "a * 2 + (b - c)", "b - c + 2 * a"),
        (Pass::Fold, "(1 + 2) + 3", "3 + 3"),
        (Pass::Fold, "if 1 < 2 then X := 7 % 0 end", "if 1 < 2 then X := 7 else skip end"),
        (subst, "X := X * Y", "X := (X + 1) * Y"),
        (Pass::Unroll, "repeat 2 do repeat 1 do X := 1 end end", "(X := 1; skip); (X := 1; skip); skip"),
        (Pass::Unroll, "repeat 1 + 1 do repeat 0 do X := 1 end end", "repeat 1 + 1 do skip end"),
        (Pass::Unroll, "repeat 0 do repeat 99999999999 do skip end end", "skip"),
    ];
    for (pass, text, result) in cases {
        assert_eq!(pass.on_program(&parse(text), &Limits::default()).unwrap().to_string(), result);
    }
    let vast = Pass::Unroll.on_program(&parse("repeat 9999 do repeat 9999 do skip end end"), &Limits::default());
    assert_eq!(vast.unwrap_err().limit(), Some(Limit::Nodes));
}

/// Makes well-typed programs.
struct Generator {
    rng: Rng,
    names: &'static [&'static str],
}

impl Generator {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn nat(&mut self) -> Nat {
        let near: u128 = self.pick(&[2, 2, 5, 1 << 32, 1 << 62, 1 << 63, 1 << 64]);
        (near + self.rng.u128(..5) - 2).to_string().parse().unwrap()
    }

    fn number(&mut self, depth: u32) -> Expr {
        use Op::*;
        match self.rng.u32(..if depth == 0 { 2 } else { 5 }) {
            0 => Expr::Num(self.nat()),
            1 => Expr::var(self.pick(self.names)),
            _ => self.binary(&[Plus, Minus, Times, Div, Rem], Self::number, depth),
        }
    }

    fn truth(&mut self, depth: u32) -> Expr {
        use Op::*;
        match self.rng.u32(..if depth == 0 { 1 } else { 6 }) {
            0 => Expr::Bool(self.rng.bool()),
            1 => Expr::Not(self.truth(depth - 1).into()),
            2 => self.binary(&[And, Or, Equal, NotEqual], Self::truth, depth),
            _ => self.binary(&[Equal, NotEqual, LessEq, Less, GreaterEq, Greater], Self::number, depth),
        }
    }

    fn binary(&mut self, ops: &[Op], operand: fn(&mut Self, u32) -> Expr, depth: u32) -> Expr {
        Expr::binary(self.pick(ops), operand(self, depth - 1), operand(self, depth - 1))
    }

    fn command(&mut self, depth: u32) -> Cmd {
        let child = |this: &mut Self| this.command(depth - 1);
        match self.rng.u32(..if depth == 0 { 2 } else { 10 }) {
            0 if self.rng.bool() => Cmd::Skip,
            0 | 1 => Cmd::assign(self.pick(self.names), self.number(3)),
            2 => Cmd::If(self.truth(3), child(self).into(), child(self).into()),
            3 => Cmd::While(self.truth(2), child(self).into()),
            4 => Cmd::Repeat(Expr::binary(Op::Rem, self.number(1), Expr::num(4)), child(self).into()),
            5 => Cmd::par(child(self), child(self)),
            _ => Cmd::seq(child(self), child(self)),
        }
    }
}

#[test]
fn what_is_printed_reads_back() {
    let names = &[
        "X", "while", "END", "a b", "\"", "", "1", "é'", "“", "(*", "done", "doing", "fi", "IFB", "Test", "not", "and",
        "or", "imp", "Plus", "Repeat", "Assign", "ANum", "BTrue", "CSkip", "CSeq",
    ];
    let mut generator = Generator { rng: Rng::with_seed(1), names };
    for round in 0..6000 {
        let depth = round % 4;
        let exprs = [generator.number(depth), generator.truth(depth)].map(Program::Expr);
        for program in exprs.into_iter().chain([Program::Cmd(generator.command(depth))]) {
            assert_eq!(parse(&program.to_string()), program, "{program}");
        }
    }
}

#[test]
fn no_printed_bracket_can_be_left_out() {
    let mut generator = Generator { rng: Rng::with_seed(2), names: &["X"] };
    for _ in 0..500 {
        let program = Program::Cmd(generator.command(2));
        let (text, mut openers) = (program.to_string(), Vec::new());
        for (at, bracket) in text.match_indices(['(', ')']) {
            if bracket == "(" {
                openers.push(at);
            } else {
                let opener = openers.pop().unwrap();
                let barer = [&text[..opener], &text[opener + 1..at], &text[at + 1..]].concat();
                assert_ne!(imp::parse(&barer, &Limits::default()).as_ref(), Ok(&program), "{text}");
            }
        }
    }
}

#[test]
fn the_vm_agrees_with_the_interpreter() {
    let mut generator = Generator { rng: Rng::with_seed(3), names: &["X", "Y", "Z"] };
    let limits = Limits::default().with(Limit::Fuel, 200).with(Limit::Bits, 2000);
    // How many results fit 63 bits, need exactly 64, and need more.
    let mut widths = [0; 3];
    for _ in 0..3000 {
        let cmd = generator.command(4);
        let start: Store = generator.names.iter().map(|&name| (name, generator.nat())).collect();
        let expected = match imp::exec(&cmd, start.clone(), &limits) {
            Err(EvalError::Limit(_)) => continue,
            result => result.unwrap(),
        };
        let mut found = start.clone();
        cmd.compile().unwrap().prepare(Engine::Vm, limits.clone()).run_in(HNil, &mut found).unwrap();
        assert_eq!(found, expected, "{cmd} in {start}");
        for (_, n) in found.iter().filter(|&(name, n)| start.get(name) != Some(n)) {
            widths[n.bits().clamp(63, 65) as usize - 63] += 1;
        }
    }
    assert!(widths.iter().all(|&count| count > 100), "{widths:?}");
}

#[test]
fn an_ill_typed_tree_is_refused_everywhere() {
    let (cmd, limits) = (Cmd::While(Expr::num(1), Cmd::Skip.into()), Limits::default());
    let error = cmd.check().unwrap_err();
    assert_eq!(error.to_string(), "expected a bool, found `1`, which is a nat");
    assert_eq!(cmd.compile().unwrap_err(), error);
    assert_eq!(imp::exec(&cmd, Store::empty(), &limits), Err(EvalError::Type(error)));
}
