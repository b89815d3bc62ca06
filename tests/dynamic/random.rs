//! Tries to forge a program: puts handles together at random, with no regard for their types, and keeps whatever they
//! accept. The verifier must then accept it too, at the types that the handles claim.

use std::collections::BTreeSet;

use fastrand::Rng;
use stackwright::code::{Binop, CheckedOp, Format, Unop};
use stackwright::data::Constructor;
use stackwright::prelude::*;
use stackwright::{Type, Value};

use super::{Checked, ENGINES, Fallible, INT, int, list, record};

const FORMS: usize = 34;

struct Forger<'f> {
    rng: Rng,
    body: &'f DynBody<'f>,
    locals: Vec<DynLocal<'f>>,
    functions: Vec<DynFunc<'f>>,
    constructors: Vec<Constructor>,
    /// The forms that were accepted with no operand that diverges.
    accepted: BTreeSet<usize>,
}

impl<'f> Forger<'f> {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn local(&mut self) -> DynLocal<'f> {
        self.locals[self.rng.usize(..self.locals.len())]
    }

    fn leaf(&mut self) -> DynExpr<'f> {
        match self.rng.u8(..20) {
            0 => DynExpr::fail(self.body.can_fail(), "stop"),
            1 => DynExpr::nothing(),
            2..9 => int(self.rng.i64(0..2)),
            _ => self.local().get(),
        }
    }

    fn place(&mut self) -> DynPlace<'f> {
        let mut place = self.local().place();
        for _ in 0..6 {
            let (ok, index, field) = (self.body.can_fail(), self.leaf(), self.rng.usize(..3));
            let deeper = if self.rng.bool() { place.clone().at(ok, index) } else { place.clone().field(field) };
            place = deeper.unwrap_or(place);
        }
        place
    }

    fn expr<'s>(&mut self, depth: u32, label: DynLabel<'s>) -> DynExpr<'s>
    where
        'f: 's,
    {
        if depth == 0 {
            return self.leaf();
        }
        let (form, parts) = (self.rng.usize(..FORMS), [(); 3].map(|()| self.expr(depth - 1, label)));
        for _ in 0..30 {
            let parts = parts.clone().map(|part| if self.rng.u8(..3) == 0 { part } else { self.leaf() });
            let all_return = parts.iter().all(|part| part.types().is_some());
            if let Ok(expr) = self.combine(form, parts, depth, label) {
                self.accepted.extend(all_return.then_some(form));
                return expr;
            }
        }
        self.leaf()
    }

    fn combine<'s>(
        &mut self,
        form: usize,
        parts: [DynExpr<'s>; 3],
        depth: u32,
        label: DynLabel<'s>,
    ) -> Checked<DynExpr<'s>>
    where
        'f: 's,
    {
        let ([a, b, c], ok, few) = (parts, self.body.can_fail(), self.rng.usize(..3));
        let (format, function) = (self.pick(Format::ALL), self.pick(&self.functions.clone()));
        let args = [b.clone(), c.clone()].into_iter().take(few);
        match form {
            0 => a.unop(self.pick(Unop::ALL)),
            1 => a.binop(self.pick(Binop::ALL), b),
            2 => a.checked(ok, self.pick(CheckedOp::ALL), b),
            3 => DynExpr::values(args),
            4 => Ok(a.then(b)),
            5 => a.if_else(b, c),
            6 => a.and_then(b),
            7 => a.switch([(0..few as i64, b)], c),
            8 => a.while_loop(b),
            9 => DynExpr::block(&[self.local().ty()], |inner| Ok(self.expr(depth - 1, inner).then(a))),
            10 => label.jump(a),
            11 => a.unpack(&[self.local(), self.local()][..few]),
            12 => DynExpr::fill(ok, a, b),
            13 => DynExpr::fill_bytes(ok, a, b),
            14 => a.at(ok, b),
            15 => a.replace(ok, b, c),
            16 => a.exchange(ok, b, c),
            17 => a.append(b)?.pop(ok),
            18 => a.concat(b)?.length(),
            19 => a.slice(ok, b, c),
            20 => a.write(ok, format, b, c)?.read(ok, format, int(0)),
            21 => DynExpr::make(self.pick(&self.constructors.clone()), args),
            22 => a.field(few),
            23 => a.with(few, b),
            24 => {
                let patterns = [(); 2].map(|()| self.body.pattern(self.pick(&self.constructors.clone())));
                a.match_on(patterns.into_iter().zip(args), self.rng.bool().then_some(c))
            }
            25 => function.call(args),
            26 => function.value().bind(a),
            27 => a.exec(ok, args),
            28 => self.body.tail_call(function, args),
            29 => self.body.tail_exec(a, args),
            30 => self.place().set(a),
            31 => self.place().append(a),
            32 => self.place().pop(ok),
            _ => self.place().update(self.body, |old| old.binop(Binop::Plus, a)),
        }
    }
}

#[test]
fn whatever_the_handles_accept_the_verifier_does_and_every_engine_runs_alike() {
    let ([nil, cons], row) = (list(), record("row", &[INT, Type::array(Type::Bytes)]));
    let data = [Type::Bytes, Type::array(INT), Type::array(row.owner().into()), nil.owner().into(), row.owner().into()];
    let types = [&[Type::Nat, Type::Bool, INT, Type::F64, Type::function(&[INT], &[INT])], &data[..]].concat();
    let mut accepted = BTreeSet::new();
    for seed in 0..150 {
        let module = Module::try_build(|m| -> Fallible<()> {
            let (global, minus) = (m.global_dyn("rows", data[2]), m.declare_private_dyn("minus", &[INT, INT], &[INT]));
            m.define_dyn(minus, |x, _| x[0].get().binop(Binop::Minus, x[1].get()))?;
            let main = m.declare_dyn("main", &[INT], &[INT]);
            m.define_dyn(main, |params, body| {
                let locals = types.iter().map(|&ty| body.local_dyn(ty)).chain([global]).collect();
                let (functions, constructors, rng) = (vec![minus, main], vec![nil, cons, row], Rng::with_seed(seed));
                let mut forger = Forger { rng, body, locals, functions, constructors, accepted: BTreeSet::new() };
                // Each is an arm of its own, so that one which diverges hides no other from the verifier.
                let arms = (0..4).map(|key| {
                    let expr = forger.expr(2, body.exit_dyn());
                    let Some(types) = expr.types() else { return Ok(([key], expr)) };
                    let locals = Vec::from_iter(types.iter().map(|&ty| body.local_dyn(ty)));
                    Ok(([key], expr.unpack(&locals)?.then(int(key))))
                });
                let arms = arms.collect::<Checked<Vec<_>>>()?;
                accepted.append(&mut forger.accepted);
                Ok(params[0].get().switch(arms, int(-1))?)
            })
        });
        let module = module.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let outcomes = ENGINES.map(|engine| {
            let linked = module.link(&Host::new(), engine, Limits::default().with(Limit::Fuel, 20)).unwrap();
            [0, 1, 2, 3].map(|key| linked.invoke("main").arg(Value::I64(key)).run().map_err(|error| error.to_string()))
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "seed {seed}: {outcomes:?}");
    }
    assert_eq!(accepted, (0..FORMS).collect());
}
