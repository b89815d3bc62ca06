//! Trees a million deep, leaning either way, on a 2 MiB thread.

use stackwright::prelude::*;

const DEPTH: u64 = 1_000_000;

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn exercise(build: impl Fn() -> TExp<Nat>, expected: u64) {
    let exp = build();
    assert_eq!(exp.denote(), Nat::from(expected));
    assert!(exp.to_string().len() as u64 > DEPTH && exp.clone() == build());
    let program: TProg<HNil, HList![Nat]> = tcompile(&exp);
    drop(exp);
    assert!(program.to_string().len() as u64 > DEPTH);
    assert_eq!(program.denote(hlist![]), hlist![Nat::from(expected)]);
}

#[test]
fn typed_sums() {
    on_a_small_stack(|| {
        exercise(|| (0..DEPTH).fold(TExp::var("X"), |sum, _| sum + TExp::nat(1)), DEPTH);
        exercise(|| (0..DEPTH).fold(TExp::var("X"), |sum, _| TExp::nat(1) + sum), DEPTH);
    });
}

#[test]
fn typed_blocks() {
    on_a_small_stack(|| {
        let nest = |inner: TProg<HNil, HNil>, level| match level % 3 {
            0 => TProg::new().nat(1).repeat(|_| inner),
            1 => TProg::new().load("X").nat(0).equal().if_else(|_| inner, |p| p),
            _ => TProg::new().bool(false).dip(|_| inner).drop(),
        };
        let program = (0..DEPTH).fold(TProg::new().nat(7).store("Y"), nest);
        let mut store = Store::empty();
        program.prepare(Engine::Auto, Limits::default()).run_in(hlist![], &mut store).unwrap();
        assert_eq!(store.to_string(), "{X = 0, Y = 7}");
    });
}

#[cfg(feature = "lang")]
mod imp {
    use stackwright::Value;
    use stackwright::lang::imp::{self, Cmd, Expr, Op};

    use super::*;

    #[test]
    fn expressions() {
        on_a_small_stack(|| {
            for lean in
                [|sum| Expr::binary(Op::Plus, sum, Expr::num(1)), |sum| Expr::binary(Op::Plus, Expr::num(1), sum)]
            {
                let build = || (0..DEPTH).fold(Expr::var("X"), |sum, _| lean(sum));
                let expr = build();
                assert!(expr.clone() == build() && expr.to_string().len() as u64 > DEPTH);
                assert_eq!(imp::interp(&expr, &Store::empty(), &Limits::default()), Ok(Value::Nat(DEPTH.into())));
                assert_eq!(expr.verify::<Nat>().unwrap().denote(), Nat::from(DEPTH));
            }
        });
    }

    #[test]
    fn commands() {
        on_a_small_stack(|| {
            let leans: [fn(Cmd) -> Cmd; 3] = [
                |cmd| Cmd::seq(cmd, Cmd::Skip),
                |cmd| Cmd::seq(Cmd::Skip, cmd),
                |cmd| Cmd::Repeat(Expr::num(1), cmd.into()),
            ];
            for lean in leans {
                let cmd = (0..DEPTH).fold(Cmd::assign("X", Expr::num(7)), |cmd, _| lean(cmd));
                assert!(cmd.to_string().len() as u64 > DEPTH);
                assert_eq!(imp::exec(&cmd, Store::empty(), &Limits::default()).unwrap().to_string(), "{X = 7}");
                assert!(cmd.compile().unwrap().erase().contains(&stackwright::code::Instr::Store("X".into())));
            }
        });
    }
}
