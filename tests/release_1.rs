//! What a program written against the first release may rely on. Much of it is checked by compiling at all.
//!
//! Nothing here may be edited to make a change pass.

#[path = "release_1/code.rs"]
mod code;
#[cfg(feature = "cli")]
#[path = "support/command.rs"]
mod command;
#[path = "release_1/files.rs"]
mod files;
#[cfg(feature = "lang")]
#[path = "release_1/teaching.rs"]
mod teaching;
#[path = "release_1/typed.rs"]
mod typed;

use std::collections::HashSet;
use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use stackwright::code::{Binop, Block, Function, Instr, Signature, Unop, VerifyError};
use stackwright::prelude::*;
use stackwright::syntax::{Diagnostic, ParseError};
use stackwright::typed::ArityError;
use stackwright::{CallError, HostError, Interrupt, LimitError, LinkError, Linked, Name, ParseNatError, Type, Value};

type R<T = ()> = Result<T, Box<dyn Error>>;
type I = HList![i64];

fn plain<T: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn key<T: Clone + Debug + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn copy<T: Copy + Debug + Eq + Hash + Send + Sync + 'static>() {}
fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
fn error<T: Error + Send + Sync + 'static>() {}
fn value_error<T: Error + Clone + Eq + Send + Sync + 'static>() {}

fn n(x: u64) -> Nat {
    Nat::from(x)
}
fn start<'s>() -> Fragment<'s, HNil, HNil> {
    TProg::new()
}

// What generic code may assume of EVERY value type: a const TYPE, constants, `equal`, `==`, and a zeroed local.
fn reflexive<T: ValueType>(x: T) -> bool {
    let (ty, value): (Type, Value) = (const { T::TYPE }, x.clone().into());
    value.ty() == ty && x == x.clone() && start().constant(x).dup().equal().denote(hlist![]).head
}

#[test]
fn types_keep_their_traits() {
    copy::<Type>();
    copy::<Binop>();
    copy::<Unop>();
    copy::<Limit>();
    copy::<Engine>();
    key::<Type>();
    key::<Value>();
    key::<Instr>();
    key::<Signature>();
    key::<Block>();
    key::<Nat>();
    key::<Name>();
    key::<Store>();
    plain::<Function>();
    plain::<Module>();
    plain::<TProg<I, I>>();
    plain::<TBinop<i64, i64, bool>>();
    plain::<TUnop<f64, f64>>();
    shared::<Host>();
    shared::<Linked>();
    shared::<Prepared<I, I>>();
    shared::<Limits>();
    shared::<Interrupt>();
    shared::<TExp<f64>>();
    shared::<TInstr<I, I>>();
    error::<RunError>();
    error::<CallError>();
    error::<HostError>();
    value_error::<VerifyError>();
    value_error::<LinkError>();
    value_error::<LimitError>();
    #[cfg(feature = "wasm")]
    value_error::<stackwright::WasmError>();
    value_error::<ArityError>();
    value_error::<ParseError>();
    value_error::<Diagnostic>();
    value_error::<ParseNatError>();
}

#[test]
fn types_and_values_compare_and_print() {
    const INT: Type = <i64 as ValueType>::TYPE;
    static TYPES: [Type; 4] = [Type::Nat, Type::Bool, INT, Type::F64];
    let ty = TYPES[2];
    assert_eq!([ty, ty], [Type::I64; 2]);
    assert!(matches!(ty, INT));
    assert_eq!(TYPES.map(|t| t.to_string()), ["nat", "bool", "i64", "f64"]);
    let values = [Value::Nat(n(1)), Value::Bool(true), Value::I64(-1), Value::F64(f64::NAN)];
    assert_eq!(values.iter().map(Value::ty).collect::<Vec<_>>(), TYPES);
    assert_eq!(values.iter().chain(&values).collect::<HashSet<_>>().len(), 4);
    assert_ne!(Value::from(0.0), Value::from(-0.0));
    assert!(reflexive(n(1)) && reflexive(true) && reflexive(1i64) && reflexive(1f64));
}

#[test]
fn literals_and_casts_keep_their_meaning() -> R {
    // A bare literal is an i64 only while i64 is the one integer value type. With i32 it becomes an i32.
    assert_eq!(Value::from(7).ty(), Type::I64);
    assert_eq!(start().constant(7).to_string(), "i64 7\n");
    assert_eq!(TExp::constant(7).denote().count_zeros(), 61);
    // A cast needs every variant to be without fields, `#[non_exhaustive]` or not, and pins their order.
    // `Type` is left out: it is `#[non_exhaustive]` so that it can gain compound types, and its numbers were never offered.
    assert_eq!([Binop::Minus as u8, Unop::BitNot as u8, Limit::Fuel as u8, Engine::Vm as u8], [1, 1, 4, 2]);
    // This infers u64 only while `From<u64>` is Nat's one conversion from an integer.
    assert_eq!(Nat::from(5) + Nat::ONE, "6".parse::<Nat>()?);
    assert_eq!(
        (n(2) - n(3), n(7) / Nat::ZERO, n(7) % n(4), (n(1 << 63) * n(4)).bits()),
        (Nat::ZERO, Nat::default(), n(3), 66)
    );
    assert_eq!(
        (n(3).to_u64(), n(3).to_f64(), n(0).is_zero(), Name::from("while").to_string()),
        (Some(3), 3.0, true, "\"while\"".into())
    );
    Ok(())
}

#[test]
fn limits_and_interrupts() -> R {
    let limits = Limits::default();
    let stop = Interrupt::new();
    stop.raise();
    let stopped = Limits::none().with_interrupt(stop.clone());
    assert!(
        stop.is_raised()
            && matches!(RunError::from(stopped.poll().unwrap_err()), RunError::Limit(e) if e.limit().is_none())
    );
    stop.clear();
    assert_eq!(
        (stopped.get(Limit::Calls), Limit::Fuel.flag(), limits.check(Limit::Calls, 1)),
        (Limits::UNLIMITED, "--fuel", Ok(()))
    );
    assert_eq!(limits.times(limits.plus(n(1), &n(2))?, &n(2))?, n(6));
    Ok(())
}
