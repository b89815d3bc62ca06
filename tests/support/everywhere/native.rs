//! Sessions on one of the library's own engines.

use std::error::Error;

use stackwright::code::Function;
use stackwright::{CallError, Engine, Host, Invocation, Limits, Linked, Module, RunError, Store, Type, Value, View};

use super::host::Log;
use super::{Observed, Session, Stop};

pub struct Runner<'a> {
    module: &'a Module,
    linked: Linked,
    log: Log,
    /// The imports that each call supplies.
    per_call: Vec<&'a Function>,
}

fn answer(log: &Log, import: &Function, inputs: &[Value]) -> Result<Vec<Value>, Box<dyn Error + Send + Sync>> {
    log.answer(import, inputs).ok_or_else(|| "refused".into())
}

fn owned(views: &[View<'_>]) -> Vec<Value> {
    views.iter().map(View::to_value).collect()
}

impl<'a> Runner<'a> {
    /// The imports take turns at owning their arguments, viewing them, and being supplied by each call.
    pub fn new(module: &'a Module, engine: Engine, limits: Limits) -> Runner<'a> {
        let (mut host, log, mut per_call) = (Host::new(), Log::default(), Vec::new());
        for (index, function) in module.functions().iter().enumerate().filter(|(_, it)| it.code().is_none()) {
            let (name, signature) = (function.name(), function.signature().clone());
            let (log, import) = (log.clone(), function.clone());
            host = match index % 4 {
                0 | 1 => host.untyped_function(name, signature, move |inputs| answer(&log, &import, inputs)),
                2 => host.viewing_function(name, signature, move |views| answer(&log, &import, &owned(views))),
                _ => {
                    per_call.push(function);
                    host.per_call(name, signature)
                }
            };
        }
        Runner { module, linked: module.link(&host, engine, limits).unwrap(), log, per_call }
    }

    pub fn run(&self, session: &Session) -> Vec<Observed> {
        let (mut instance, mut store, mut seen) = (self.linked.instance(), session.store.clone(), Vec::new());
        for (name, inputs) in &session.calls {
            let is_alone = session.calls.len() == 1;
            let mut outputs = self.module.function(name).unwrap().signature().outputs().to_vec();
            let pass = |(place, input)| Argument::new(input, session.lends, place % 2 == 0, &mut outputs);
            let mut arguments: Vec<Argument> = inputs.iter().enumerate().map(pass).collect();
            let call = if is_alone { self.linked.invoke(name) } else { instance.invoke(name) };
            let observed = self.observe(arguments.iter_mut().fold(call, |call, it| it.pass(call)), &mut store);
            let changed: Vec<Value> = arguments.into_iter().zip(inputs).filter_map(Argument::take_back).collect();
            let result = observed.result.map(|(stack, store)| ([stack, changed].concat(), store));
            assert_eq!(instance.has_ended(), result.is_none() && !is_alone, "any error ends an instance");
            seen.push(Observed { result, ..observed });
            if instance.has_ended() {
                break;
            }
        }
        seen
    }

    fn observe<'b>(&'b self, call: Invocation<'b>, store: &mut Store) -> Observed {
        let before = store.to_string();
        let call = self.per_call.iter().fold(call, |call, import| {
            call.host(import.name().as_str(), |views| answer(&self.log, import, &owned(views)))
        });
        let (result, stop) = match call.store(store).run() {
            Ok(stack) => (Some((stack, store.clone())), None),
            Err(CallError::Run(RunError::Limit(error))) => (None, Some(Stop::Limit(error.limit().unwrap()))),
            Err(CallError::Run(RunError::Host(error))) if error.cause().to_string() == "refused" => {
                (None, Some(Stop::Host))
            }
            Err(CallError::Run(RunError::Failed(error))) => {
                let place = error.position().map(|position| (position.line(), position.column()));
                (None, Some(Stop::Failed(error.message().to_owned(), place)))
            }
            Err(error) => panic!("{error}"),
        };
        assert!(stop.is_none() || store.to_string() == before, "a run that stops leaves the store alone");
        Observed { result, stop, host_calls: self.log.take() }
    }
}

enum Argument {
    Given(Value),
    Lent { slice: Slice, is_changeable: bool },
}

enum Slice {
    Bytes(Vec<u8>),
    I64s(Vec<i64>),
    F64s(Vec<f64>),
}

impl Argument {
    /// A slice that is lent to be changed claims one of `outputs`.
    fn new(value: &Value, lends: bool, to_change: bool, outputs: &mut Vec<Type>) -> Argument {
        let items = if let Value::Array(array) = value { array.items() } else { &[] };
        let integers = items.iter().filter_map(|item| if let Value::I64(i) = item { Some(*i) } else { None });
        let floats = items.iter().filter_map(|item| if let Value::F64(x) = item { Some(*x) } else { None });
        let slice = match (value, value.ty().element()) {
            (Value::Bytes(bytes), _) if lends => Slice::Bytes(bytes.to_vec()),
            (_, Some(Type::I64)) if lends => Slice::I64s(integers.collect()),
            (_, Some(Type::F64)) if lends => Slice::F64s(floats.collect()),
            _ => return Argument::Given(value.clone()),
        };
        let claimed = outputs.iter().position(|&ty| to_change && ty == value.ty()).map(|place| outputs.remove(place));
        Argument::Lent { slice, is_changeable: claimed.is_some() }
    }

    fn pass<'a>(&'a mut self, call: Invocation<'a>) -> Invocation<'a> {
        match self {
            Argument::Given(value) => call.arg(value.clone()),
            Argument::Lent { slice, is_changeable } => match (slice, *is_changeable) {
                (Slice::Bytes(items), true) => call.lend_mut(items),
                (Slice::I64s(items), true) => call.lend_mut(items),
                (Slice::F64s(items), true) => call.lend_mut(items),
                (Slice::Bytes(items), false) => call.lend(items),
                (Slice::I64s(items), false) => call.lend(items),
                (Slice::F64s(items), false) => call.lend(items),
            },
        }
    }

    /// What a changeable slice holds now. Each slice is then spoilt, which shows if the run kept it without a copy.
    fn take_back((argument, given): (Argument, &Value)) -> Option<Value> {
        fn spoilt<T: Clone>(mut items: Vec<T>, view: impl Fn(&[T]) -> View<'_>, junk: T) -> Value {
            let value = view(&items).to_value();
            items.fill(junk);
            std::hint::black_box(items);
            value
        }
        let Argument::Lent { slice, is_changeable } = argument else { return None };
        let held = match slice {
            Slice::Bytes(items) => spoilt(items, |items| View::Bytes(items), 0xaa),
            Slice::I64s(items) => spoilt(items, |items| View::I64s(items), 0xaaaa),
            Slice::F64s(items) => spoilt(items, |items| View::F64s(items), 1234.5),
        };
        assert!(is_changeable || held == *given, "a slice that was lent to be read has changed");
        is_changeable.then_some(held)
    }
}
