//! The code generator. It compiles, so every module that it can build is well typed.

use std::collections::HashMap;
use std::error::Error;

use stackwright::prelude::*;

use crate::parse::{Definition, Formula};

pub type Number = HList![f64];

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Code that pushes `Out`. It may use the locals and functions that live for `'f`.
type Code<'f, Out> = Fragment<'f, HNil, Out>;

pub fn module(definitions: &[Definition]) -> Fallible<Module> {
    Module::try_build(|m| {
        // Declaring every function first lets them call each other in any order.
        let sin = m.import("sin");
        let functions: HashMap<_, _> =
            definitions.iter().map(|def| (def.name.as_str(), m.declare_n(&def.name, def.params.len()))).collect();
        for def in definitions {
            m.try_define_n(functions[def.name.as_str()], |params, body| {
                let variables = def.params.iter().map(String::as_str).zip(params.iter().copied()).collect();
                Generator { body, sin, functions: &functions, variables }.emit(&def.body)
            })?;
        }
        Ok(())
    })
}

struct Generator<'a, 'f> {
    body: &'f Body<'f, Number>,
    sin: Func<'f, Number, Number>,
    functions: &'a HashMap<&'a str, FuncN<'f, f64, Number>>,
    /// The variables in scope, innermost last.
    variables: Vec<(&'a str, Local<'f, f64>)>,
}

impl<'a, 'f> Generator<'a, 'f> {
    fn emit(&mut self, formula: &'a Formula) -> Fallible<Code<'f, Number>> {
        Ok(match formula {
            Formula::Number(x) => TProg::new().f64(*x),
            Formula::Variable(name) => {
                let (_, local) = self
                    .variables
                    .iter()
                    .rfind(|(bound, _)| bound == name)
                    .ok_or(format!("`{name}` is not defined"))?;
                TProg::new().get(*local)
            }
            Formula::Binary(op, operands) => {
                let operands = self.pair(&operands[0], &operands[1])?;
                match op {
                    '+' => operands.plus(),
                    '-' => operands.minus(),
                    '*' => operands.times(),
                    _ => operands.div(),
                }
            }
            Formula::Let(name, parts) => {
                let (value, local) = (self.emit(&parts[0])?, self.body.local());
                self.variables.push((name, local));
                let rest = self.emit(&parts[1])?;
                self.variables.pop();
                value.set(local).then(rest)
            }
            Formula::IfLess(parts) => {
                let (yes, no) = (self.emit(&parts[2])?, self.emit(&parts[3])?);
                self.pair(&parts[0], &parts[1])?.less().if_else(|_| yes, |_| no)
            }
            Formula::Call(name, args) => match (name.as_str(), &args[..]) {
                ("sqrt", [x]) => self.emit(x)?.sqrt(),
                ("sin", [x]) => self.emit(x)?.call(self.sin),
                (name, _) => {
                    let function =
                        *self.functions.get(name).ok_or(format!("no function `{name}` takes these arguments"))?;
                    let args = args.iter().map(|arg| self.emit(arg)).collect::<Result<_, _>>()?;
                    TProg::new().call_n(function, args).map_err(|error| format!("in a call of `{name}`: {error}"))?
                }
            },
        })
    }

    /// The first operand goes on top, so the second is emitted first, and `frame` lifts the first above it.
    fn pair(&mut self, first: &'a Formula, second: &'a Formula) -> Fallible<Code<'f, HList![f64, f64]>> {
        Ok(self.emit(second)?.then(self.emit(first)?.frame()))
    }
}
