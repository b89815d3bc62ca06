use stackwright::Type;
use stackwright::prelude::*;
use stackwright::typed::TypeError;

struct Env<'f> {
    locals: Vec<DynLocal<'f>>,
}

fn nest<'f: 's, 's>(env: &mut Env<'f>, outer: DynLabel<'s>, depth: usize) -> Result<DynExpr<'s>, TypeError> {
    if depth == 0 {
        return outer.jump(env.locals[0].get().discard());
    }
    DynExpr::block(&[], |inner| nest(env, inner, depth - 1))
}

pub fn main() {
    Module::build(|m| {
        let f = m.declare_dyn("f", &[Type::I64], &[]);
        m.define_dyn(f, |params, body| nest(&mut Env { locals: params.to_vec() }, body.exit_dyn(), 3)).unwrap();
    })
    .unwrap();
}
