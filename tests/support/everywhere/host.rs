//! What every import does, on every engine.

use std::sync::{Arc, Mutex};

use stackwright::code::Function;
use stackwright::data::{Array, Bytes, Variant};
use stackwright::{Nat, Type, Value};

use super::Call;

/// The host calls that were made since it was last taken.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<Call>>>);

impl Log {
    pub fn take(&self) -> Vec<Call> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// Gives back the last input of each type that it must, a natural doubled. An import whose name starts with `fussy`
    /// refuses any call but a run's first two.
    pub fn answer(&self, import: &Function, inputs: &[Value]) -> Option<Vec<Value>> {
        let mut calls = self.0.lock().unwrap();
        calls.push((import.name().as_str().to_owned(), inputs.to_vec()));
        let output = |&ty: &Type| match inputs.iter().rfind(|input| input.ty() == ty) {
            Some(Value::Nat(n)) => Value::Nat(n + n),
            Some(input) => input.clone(),
            None => sample(ty, 3),
        };
        let refuses = import.name().as_str().starts_with("fussy") && calls.len() > 2;
        (!refuses).then(|| import.signature().outputs().iter().map(output).collect())
    }
}

fn sample(ty: Type, depth: usize) -> Value {
    match ty {
        Type::Nat => Nat::from(3).into(),
        Type::Bool => true.into(),
        Type::I64 => Value::I64(-5),
        Type::F64 => Value::F64(0.5),
        Type::Bytes => Bytes::from("from the host").into(),
        Type::Array(array) if depth > 0 => {
            Array::new(array.element(), vec![sample(array.element(), depth - 1); 3]).unwrap().into()
        }
        Type::Data(data) if depth > 0 => {
            let last = data.constructors().last().unwrap();
            Variant::new(last, last.fields().iter().map(|&ty| sample(ty, depth - 1)).collect()).unwrap().into()
        }
        _ => Value::zero(ty),
    }
}
