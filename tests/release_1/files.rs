//! Stored files keep opening, with the same results. `answers.jsonl` has what the first release printed for each.

use stackwright::code::{self, Signature};
use stackwright::{Engine, Host, Limits, Module, Store, Type, Value};

use super::{R, n};

/// An answer may gain fields, at any depth.
#[cfg(feature = "cli")]
fn keeps(old: &serde_json::Value, new: &serde_json::Value) -> bool {
    use serde_json::Value::{Array, Object};
    match (old, new) {
        (Object(old), _) => old.iter().all(|(field, value)| keeps(value, &new[field])),
        (Array(old), Array(new)) => old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new)),
        _ => old == new,
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_gives_the_same_answers() -> R {
    for line in include_str!("answers.jsonl").lines() {
        let case: serde_json::Value = line.parse()?;
        let args = Vec::from_iter(case["args"].as_str().unwrap().split(' ').chain(["--json"]));
        let mut command = super::command::command(&args);
        let child = command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release_1")).spawn()?;
        let (code, out, err) = super::command::finish(child, b"");
        assert!(code == 0 && keeps(&case["answer"], &out.parse()?), "{args:?}: {out}{err}");
    }
    Ok(())
}

#[test]
fn any_word_names_an_import_and_prints_so_that_it_reads_back() -> R {
    let limits = Limits::default();
    let module = code::parse(include_str!("imports.stack"), &limits)?.verify(&[])?;
    let imports = module.functions().iter().filter(|function| function.code().is_none());
    let host = imports.fold(Host::new(), |host, import| {
        host.untyped_function(import.name(), Signature::new([Type::Nat], [Type::Nat]), |args: &[Value]| match args {
            [Value::Nat(count)] => Ok(vec![Value::Nat(count + &n(1))]),
            _ => Err("expected a nat".into()),
        })
    });
    let calls = module.link(&host, Engine::Vm, limits.clone())?.call(Module::MAIN, &[], &mut Store::empty())?;
    assert_eq!(calls, [Value::Nat(n(60))]);
    for text in [include_str!("imports.stack"), include_str!("functions.stack"), include_str!("variables.stack")] {
        let module = code::parse(text, &limits)?.verify(&[])?;
        assert_eq!(code::parse(&module.to_string(), &limits)?.verify(&[])?, module);
    }
    Ok(())
}
