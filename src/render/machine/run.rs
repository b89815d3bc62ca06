//! A run of a machine, as frames. Each holds only what has changed, and only the top of a tall stack.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::io::{self, Write};

use serde_json::{Map, Value as Json, json};

use super::MachinePage;
use super::listing::Row;
use crate::code::Printer;
use crate::engine::reference::State;
use crate::lang::classic::{Instr, Machine};
use crate::lang::typed;
use crate::render::{Budget, Status, frames, html};
use crate::semantics::{Trace, View, clipped};
use crate::{Limit, Limits, Module, RunError, Store, Type, Value};

const MOST_VALUES: usize = 16;
const MOST_CALLS: usize = 6;
const MOST_LOCALS: usize = 64;
const MOST_BYTES_OF_VALUE: usize = 160;

/// How a run ended, and that in a sentence.
type Ending = io::Result<(Status, String)>;

pub(super) fn typed(page: &MachinePage, module: &Module, mut film: Film<'_>, limits: &Limits) -> Ending {
    let mut state = match typed::Machine::enter(module, page.function.as_str(), &page.stack, page.store.clone()) {
        Ok(state) => state,
        Err(why) => return Ok((Status::Done, format!("There is no run to show: {why}."))),
    };
    let printer = Printer::new(module.parts());
    let mut steps = 0;
    let status = loop {
        if let Some(cut) = film.add(scene(&state, module, &printer, &film))? {
            break cut;
        }
        if state.place().is_none() {
            break Status::Done;
        }
        let allowed = limits.check(Limit::Steps, steps + 1).and(limits.poll());
        match allowed.map_err(RunError::Limit).and_then(|()| state.step(module, limits)) {
            Ok(()) => steps += 1,
            Err(RunError::Limit(limit)) => break Status::Limit(limit.to_string()),
            Err(failure) => break Status::Failed(failure.to_string()),
        }
    };
    let text = frames::ending(&status, steps, Some(result(state.stack.iter().rev(), &state.store)));
    Ok((status, text))
}

fn scene(state: &State, module: &Module, printer: &Printer<'_>, film: &Film<'_>) -> Scene {
    let (functions, call) = (module.functions(), state.calls.last());
    let calls = state.calls.iter().rev().take(MOST_CALLS).enumerate().map(|(outward, call)| {
        // A caller is already past its call.
        json!([functions[call.function].name().to_string(), film.line((call.function, call.position - outward.min(1)))])
    });
    let locals = call.iter().flat_map(|call| &call.locals).take(MOST_LOCALS).enumerate();
    let globals =
        module.globals().iter().zip(&state.globals).map(|(global, value)| (global.name(), shown(value, module)));
    let whole = json!({
        "stack": top(state.stack.iter().rev().map(|value| (shown(value, module), value.ty()))),
        "height": state.stack.len(),
        "floor": call.map_or(0, |call| call.floor),
        "locals": bindings(locals.map(|(index, value)| (printer.local(index), shown(value, module)))),
        "calls": Json::from_iter(calls),
        "depth": state.calls.len(),
    });
    Scene { place: state.place(), whole, variables: [bindings(state.store.iter()), bindings(globals)] }
}

/// Elsewhere a function value is opaque. A student needs to see its function, and what is bound to it.
fn shown(value: &Value, module: &Module) -> impl Display {
    fmt::from_fn(move |f| write_value(value, module, f))
}

fn write_value(value: &Value, module: &Module, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Value::Fn(closure) = value else { return value.fmt(f) };
    let Some(index) = closure.function().and_then(|id| module.index_of_id(id)) else { return value.fmt(f) };
    // Each level writes before it recurses, so `short` bounds the depth.
    write!(f, "<fn {}", module.functions()[index].name())?;
    for bound in closure.bound() {
        f.write_str(" ")?;
        write_value(bound, module, f)?;
    }
    f.write_str(">")
}

pub(super) fn classic(
    page: &MachinePage,
    machine: Machine,
    code: &[Instr],
    mut film: Film<'_>,
    limits: &Limits,
) -> Ending {
    let natural = |value: &Value| if let Value::Nat(n) = value { Some(n.clone()) } else { None };
    let start =
        Machine::start(code.to_vec(), &Vec::from_iter(page.stack.iter().filter_map(natural)), page.store.clone());
    let (mut trace, mut steps) = (Trace::new(&machine, start, limits), 0);
    let status = loop {
        let memory = trace.config().state();
        let whole = json!({
            "stack": top(memory.stack().map(|n| (n, Type::Nat))), "height": memory.stack().size_hint().0,
            "floor": 0, "locals": [], "calls": [], "depth": 0,
        });
        let variables = [bindings(memory.store().iter()), Vec::new()];
        if let Some(cut) = film.add(Scene { place: Some((0, steps)), whole, variables })? {
            break cut;
        }
        if trace.next().is_none() {
            break frames::status(trace.ending());
        }
        steps += 1;
    };
    let memory = trace.config().state();
    let text = frames::ending(&status, steps as u64, Some(result(memory.stack(), memory.store())));
    Ok((status, text))
}

fn short(value: impl Display) -> String {
    clipped(value, MOST_BYTES_OF_VALUE)
}

fn top(slots: impl Iterator<Item = (impl Display, Type)>) -> Json {
    slots.take(MOST_VALUES).map(|(value, ty)| json!([short(value), short(ty)])).collect()
}

fn bindings(all: impl Iterator<Item = (impl Display, impl Display)>) -> Vec<[String; 2]> {
    all.map(|(name, value)| [short(name), short(value)]).collect()
}

fn result(stack: impl Iterator<Item = impl Display>, store: &Store) -> String {
    let stack = Vec::from_iter(stack.take(MOST_BYTES_OF_VALUE).map(short));
    let view = View::new().with_store(store.iter().map(|(name, n)| (name, short(n))));
    short(if stack.is_empty() && store.iter().len() > 0 { view } else { view.with_stack(stack) })
}

/// The machine between two steps.
struct Scene {
    place: Option<(usize, usize)>,
    /// An object, whose fields are written whole when they change.
    whole: Json,
    /// The store and the globals, which have the same names throughout a run.
    variables: [Vec<[String; 2]>; 2],
}

pub(super) struct Film<'a> {
    lines: HashMap<(usize, usize), usize>,
    latest: Option<Scene>,
    budget: &'a Budget,
    out: &'a mut dyn Write,
}

impl<'a> Film<'a> {
    pub fn new(rows: &[Row], budget: &'a Budget, out: &'a mut dyn Write) -> Self {
        let lines = rows.iter().enumerate().filter_map(|(line, row)| Some((row.place?, line))).collect();
        Film { lines, latest: None, budget, out }
    }

    fn line(&self, place: (usize, usize)) -> Option<usize> {
        self.lines.get(&place).copied()
    }

    /// Writes a frame, and says so if the output may have no more.
    fn add(&mut self, scene: Scene) -> io::Result<Option<Status>> {
        let mut frame = Map::from_iter([("line".into(), scene.place.and_then(|place| self.line(place)).into())]);
        let is_new = |(key, value): &(&String, &Json)| self.latest.as_ref().is_none_or(|old| old.whole[key] != **value);
        let changed = scene.whole.as_object().into_iter().flatten().filter(is_new);
        frame.extend(changed.map(|(key, value)| (key.clone(), value.clone())));
        for (kind, key) in ["store", "globals"].into_iter().enumerate() {
            let old = |index| self.latest.as_ref().and_then(|old| old.variables[kind].get(index));
            let changed =
                scene.variables[kind].iter().enumerate().filter(|&(index, binding)| old(index) != Some(binding));
            let changed = Vec::from_iter(changed.map(|(_, binding)| binding));
            frame.extend((!changed.is_empty()).then(|| (key.into(), json!(changed))));
        }
        let (text, is_first) = (html::embedded(&frame.into()), self.latest.replace(scene).is_none());
        write!(self.out, "{}{text}", if is_first { "" } else { ",\n" })?;
        Ok(self.budget.spend(text.len()).err().map(Status::Limit))
    }
}
