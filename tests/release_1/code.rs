//! Plain code.

use stackwright::code::{self, Binop, Block, Function, Instr as X, Signature, Unop};
use stackwright::prelude::*;
use stackwright::syntax::ParseError;
use stackwright::{Type, Value};

use super::{I, R, n};

#[test]
fn every_instruction_keeps_its_fields() -> R {
    let limits = Limits::default();
    let ty = Type::I64;
    #[rustfmt::skip]
let all = vec![X::Set(0usize), X::Get(0), X::Dup, X::Swap, X::Pick(1usize), X::Put(0usize), X::Dig(1usize), X::Dug(1usize), X::Dip, X::Drop, X::End,
        X::Load("x".into()), X::Repeat, X::End, X::Push(n(1).into()), X::Store("x".into()), X::While, X::Push(false.into()), X::Do, X::End,
        X::block(9u64, Signature::new([ty], [ty])), X::Push(true.into()), X::If, X::Call(0usize), X::Break(9u64), X::Else, X::End, X::End,
        X::Unop(Unop::Neg), X::Push(Value::I64(1)), X::Binop(Binop::Plus), X::Return];
    let X::Block(block) = &all[20] else { unreachable!() };
    let block: std::sync::Arc<Block> = block.clone();
    assert_eq!((block.label(), block.signature().inputs(), Signature::default().outputs()), (9, &[ty][..], &[][..]));
    let sig = block.signature().clone();
    let raw = Module::verify(vec![
        Function::import("twice", sig.clone()),
        Function::new(Module::MAIN, sig, vec![ty], all.clone()),
    ])?;
    let main = raw.function("main").unwrap();
    assert_eq!(
        (main.name().as_str(), main.locals(), main.code(), raw.functions()[0].code()),
        ("main", &[ty][..], Some(&all[..]), None)
    );
    let twice = Host::new().function("twice", |hlist_pat![x]: I| Ok(hlist![2 * x]));
    assert_eq!(raw.link(&twice, Engine::Vm, limits.clone())?.function::<I, I>("main")?.run(hlist![4])?, hlist![-7]);
    Ok(())
}

#[test]
fn operators_state_their_types() -> R {
    for &op in Binop::ALL {
        let types: &'static [Type] = op.operand_types();
        for &t in types {
            assert_eq!(code::infer(&[X::Binop(op)], &[t, t])?, [op.result_type(t)]);
        }
    }
    for &op in Unop::ALL {
        for &t in op.operand_types() {
            assert_eq!(code::infer(&[X::Unop(op)], &[t])?, [op.result_type(t)]);
        }
    }
    Ok(())
}

#[test]
fn typed_and_plain_code_convert() -> R {
    let limits = Limits::default();
    let ty = Type::I64;
    let minus: TProg<HList![i64, i64], I> = TProg::default().minus();
    assert_eq!(TProg::<HList![i64, i64], I>::verify(minus.erase())?, TProg::parse(&minus.to_string(), &limits)?);
    assert_eq!(Module::from_code(code::parse("minus", &limits)?.code().to_vec(), &[ty, ty])?, minus.into_module());
    Ok(())
}

#[test]
fn errors_say_what_and_where() {
    let limits = Limits::default();
    let ty = Type::I64;
    let e = code::infer(&[X::Unop(Unop::Not)], &[ty]).unwrap_err();
    assert_eq!(
        (e.position(), e.instr(), e.expected(), e.found()),
        (Some(0), Some(&X::Unop(Unop::Not)), Some("[bool, ...]"), Some(&[ty][..]))
    );
    match TProg::<I, I>::parse("dup not", &limits).unwrap_err() {
        ParseError::Invalid(d) => assert_eq!(
            (d.line(), d.column(), d.span(), d.message().is_empty(), d.help().map_or(0, |_| 0)),
            (1, 5, 4..7, false, 0)
        ),
        ParseError::Limit(e) => panic!("{e}"), // Exhaustive.
    }
}
