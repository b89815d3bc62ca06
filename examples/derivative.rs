//! A Rust struct and a recursive enum, passed to generated code, matched on there, and returned.

use std::error::Error;

use stackwright::data::Bytes;
use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Curve {
        name: Bytes,
        formula: Formula,
    }

    #[derive(Clone, Debug, PartialEq)]
    enum Formula {
        Number(f64),
        X,
        Sum(Box<Formula>, Box<Formula>),
        Product(Box<Formula>, Box<Formula>),
    }
}

type Derivative = Prepared<HList![Curve], HList![Curve]>;

/// The function that takes the curve `f` to `f'`.
fn derivative(engine: Engine) -> Result<Derivative, Box<dyn Error>> {
    let module = Module::build(|m| {
        let derive = m.declare_private::<HList![Formula], HList![Formula]>("derive");
        m.define(derive, |p, f| {
            let (case, [a, b]) = (Formula::LABELS, [(); 2].map(|()| f.local::<Box<Formula>>()));
            let derived = |part| TProg::<HNil, _>::new().get(part).unboxed().call(derive).boxed();
            let term = |part, other| derived(part).get(other).make(case.Product).boxed();
            p.matching()
                .case(case.Number, |p| p.drop().f64(0.0).make(case.Number))
                .case(case.X, |p| p.f64(1.0).make(case.Number))
                .case(case.Sum, |p| p.set(a).set(b).then(derived(b)).then(derived(a).frame()).make(case.Sum))
                .case(case.Product, |p| p.set(a).set(b).then(term(b, a)).then(term(a, b).frame()).make(case.Sum))
                .end()
        });
        m.define(m.declare::<HList![Curve], HList![Curve]>("derivative"), |p, f| {
            let curve = f.local::<Curve>();
            let (name, formula) = (curve.field(Curve::LABELS.name), curve.field(Curve::LABELS.formula));
            p.set(curve)
                .i64(b'\''.into())
                .append_to(name)
                .fetch(formula.clone())
                .call(derive)
                .assign(formula)
                .get(curve)
        });
    })?;
    Ok(module.link(&Host::new(), engine, Limits::default())?.function("derivative")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let square = Curve { name: "f".into(), formula: Formula::Product(Box::new(Formula::X), Box::new(Formula::X)) };
    let hlist_pat![slope] = derivative(Engine::Auto)?.run(hlist![square])?;
    println!("{slope:?}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Formula::{Number, Product, Sum, X};
    use super::*;

    fn derive(formula: &Formula) -> Box<Formula> {
        Box::new(match formula {
            Number(_) => Number(0.0),
            X => Number(1.0),
            Sum(a, b) => Sum(derive(a), derive(b)),
            Product(a, b) => Sum(Box::new(Product(b.clone(), derive(a))), Box::new(Product(a.clone(), derive(b)))),
        })
    }

    fn any_formula(rng: &mut fastrand::Rng, depth: u32) -> Box<Formula> {
        Box::new(match rng.u32(0..if depth == 0 { 2 } else { 6 }) {
            0 => Number(rng.f64()),
            1 => X,
            2 | 3 => Sum(any_formula(rng, depth - 1), any_formula(rng, depth - 1)),
            _ => Product(any_formula(rng, depth - 1), any_formula(rng, depth - 1)),
        })
    }

    #[test]
    fn every_engine_agrees_with_plain_rust() {
        for engine in [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto] {
            let (derivative, mut rng) = (derivative(engine).unwrap(), fastrand::Rng::with_seed(1));
            for _ in 0..50 {
                let formula = *any_formula(&mut rng, 5);
                let expected = Curve { name: "g'".into(), formula: *derive(&formula) };
                assert_eq!(derivative.run(hlist![Curve { name: "g".into(), formula }]).unwrap(), hlist![expected]);
            }
        }
    }
}
