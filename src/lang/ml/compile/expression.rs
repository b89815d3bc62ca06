//! The code for each kind of expression.

use super::scope::Known;
use super::{Compiled, Frame};
use crate::base::grow;
use crate::data::Constructor;
use crate::lang::ml::ast::{Expr, Form, Prefix, Term};
use crate::lang::ml::check::Id;
use crate::lang::ml::stuck::Reason;
use crate::typed::{DynExpr, DynLocal};
use crate::{Name, Node, Type};

pub(super) enum Operand<'m, 'f> {
    Known(Node<Known<'m>>),
    Code(DynExpr<'f>),
}

impl<'m, 'f> Frame<'_, '_, 'm, 'f> {
    pub(super) fn value(&mut self, expr: &Expr) -> Compiled<DynExpr<'f>> {
        self.expression(expr, false)
    }

    /// The code that gives the value of `expr`. If that `is_tail`, the code may return it.
    pub(super) fn expression(&mut self, expr: &Expr, is_tail: bool) -> Compiled<DynExpr<'f>> {
        self.compiler.spend(1)?;
        let code = grow(|| match &**expr {
            Term::Int(_) | Term::Bool(_) | Term::Var(_) | Term::Lambda(..) | Term::Rec(..) => self.known(expr),
            Term::Prefix(Prefix::Field(_), _) => self.known(expr),
            Term::Location(_) => unreachable!("only steps make locations, and a program has taken none"),
            Term::Binary(..) => self.operators(expr),
            Term::Apply(..) => self.application(expr, is_tail),
            Term::If(test, yes, no) => self.conditional(test, yes, no, is_tail),
            Term::Let(..) | Term::LetType(..) => self.lets(expr, is_tail),
            Term::Case(subject, arms) => self.case(subject, arms, is_tail),
            Term::Record(fields) => self.record(self.ty(expr), fields),
            Term::Union(tag, contents) => self.union(self.ty(expr), tag, contents),
            Term::Prefix(Prefix::Is(tag), union) => self.has_tag(tag, union),
            Term::Prefix(Prefix::Contents(tag), union) => self.extract(tag, union),
            Term::Fold(inner, _) => self.fold(self.ty(expr), inner),
            Term::Prefix(Prefix::Unfold, folded) => self.value(folded).and_then(|it| self.unfold(it, self.ty(folded))),
            Term::Prefix(Prefix::Ref, contents) => self.allocate(contents),
            Term::Prefix(Prefix::Read, reference) => self.read(self.ty(expr), reference),
            Term::Assign(reference, contents) => self.assign(reference, contents),
        })?;
        Ok(self.located(code, expr.span()))
    }

    pub(super) fn ty(&self, expr: &Expr) -> Id {
        self.compiler.types.typing.of(expr)
    }

    /// What is known of `expr`, or else its code. If it is a function, it gets the `name`.
    pub(super) fn operand(&mut self, expr: &Expr, name: Option<&Name>) -> Compiled<Operand<'m, 'f>> {
        Ok(Operand::Known(match &**expr {
            Term::Int(n) => Known::Int(n.clone(), expr.span()).into(),
            Term::Bool(b) => Known::Bool(*b).into(),
            Term::Var(var) => self.compiler.look_up(var.index),
            Term::Lambda(..) | Term::Rec(..) => self.compiler.define(name.map_or("lambda", Name::as_str), expr)?,
            Term::Prefix(Prefix::Field(label), record) => {
                let (place, _) = self.compiler.types.part(self.ty(record), label);
                let record = grow(|| self.operand(record, None))?;
                if let Operand::Known(known) = &record
                    && let Known::Built(_, fields) = &**known
                {
                    return Ok(Operand::Known(fields[place].clone()));
                }
                return Ok(Operand::Code(self.code(record)?.field(place)?));
            }
            _ => return self.value(expr).map(Operand::Code),
        }))
    }

    pub(super) fn code(&mut self, operand: Operand<'m, 'f>) -> Compiled<DynExpr<'f>> {
        match operand {
            Operand::Known(known) => self.make(&known),
            Operand::Code(code) => Ok(code),
        }
    }

    fn known(&mut self, expr: &Expr) -> Compiled<DynExpr<'f>> {
        self.operand(expr, None).and_then(|operand| self.code(operand))
    }

    fn conditional(&mut self, test: &Expr, yes: &Expr, no: &Expr, is_tail: bool) -> Compiled<DynExpr<'f>> {
        Ok(self.value(test)?.if_else(self.expression(yes, is_tail)?, self.expression(no, is_tail)?)?)
    }

    /// A run of `let`s, without recursing down it.
    fn lets(&mut self, mut expr: &Expr, is_tail: bool) -> Compiled<DynExpr<'f>> {
        let mut bindings = Vec::new();
        while let Term::Let(_, _, body) | Term::LetType(_, _, body) = &**expr {
            if let Term::Let(pattern, bound, _) = &**expr {
                let name = if let Form::Name(name) = &pattern.form { Some(name) } else { None };
                let binding = match self.operand(bound, name)? {
                    Operand::Known(known) if name.is_some() => {
                        self.compiler.scope.push(known);
                        DynExpr::nothing()
                    }
                    operand => {
                        let (kept, local) = self.code(operand).and_then(|code| self.keep(code))?;
                        kept.then(self.bind(pattern, local, self.ty(bound))?)
                    }
                };
                bindings.push((self.located(binding, pattern.place.0), pattern.names));
            }
            expr = body;
        }
        let body = self.expression(expr, is_tail)?;
        bindings.into_iter().try_rfold(body, |body, (binding, names)| Ok(binding.then(self.leave(names, body)?)))
    }

    /// The fields run in the order written, and are held in order of name.
    fn record(&mut self, ty: Id, fields: &[(Name, Expr)]) -> Compiled<DynExpr<'f>> {
        let (is_in_order, mut first, mut values) =
            (fields.is_sorted_by_key(|it| &it.0), DynExpr::nothing(), Vec::new());
        for (label, field) in fields {
            let mut value = self.value(field)?;
            if !is_in_order {
                let (kept, local) = self.keep(value)?;
                (first, value) = (first.then(kept), local.get());
            }
            values.push((label, value));
        }
        values.sort_by_key(|&(label, _)| label);
        Ok(first.then(DynExpr::make(self.compiler.types.constructor(ty, 0), values.into_iter().map(|it| it.1))?))
    }

    pub(super) fn tag(&self, union: Id, tag: &Name) -> Constructor {
        self.compiler.types.constructor(union, self.compiler.types.part(union, tag).0)
    }

    fn union(&mut self, ty: Id, tag: &Name, contents: &Expr) -> Compiled<DynExpr<'f>> {
        let constructor = self.tag(ty, tag);
        Ok(match (constructor.fields(), &**contents) {
            ([], Term::Record(_)) => DynExpr::make(constructor, [])?,
            ([], _) => self.value(contents)?.then(DynExpr::make(constructor, [])?),
            _ => DynExpr::make(constructor, [self.value(contents)?])?,
        })
    }

    fn has_tag(&mut self, tag: &Name, union: &Expr) -> Compiled<DynExpr<'f>> {
        let arm = (self.body.pattern(self.tag(self.ty(union), tag)), DynExpr::constant(true));
        Ok(self.value(union)?.match_on([arm], Some(DynExpr::constant(false)))?)
    }

    fn extract(&mut self, tag: &Name, union: &Expr) -> Compiled<DynExpr<'f>> {
        let (types, ty) = (self.compiler.types, self.ty(union));
        self.compiler.spend(types.constructors(ty).len() as u64)?;
        let (wanted, contents) = self.arm_for(ty, tag);
        let others = types.constructors(ty).filter(|other| other.name() != tag).map(|other| {
            (self.body.pattern(other), self.fail(Reason::WrongTag { wanted: tag.clone(), found: other.name().clone() }))
        });
        let arms = Vec::from_iter([(wanted, contents.get())].into_iter().chain(others));
        Ok(self.value(union)?.match_on(arms, None)?)
    }

    fn fold(&mut self, ty: Id, inner: &Expr) -> Compiled<DynExpr<'f>> {
        Ok(DynExpr::make(self.compiler.types.constructor(ty, 0), [self.value(inner)?])?)
    }

    pub(super) fn unfold(&self, folded: DynExpr<'f>, ty: Id) -> Compiled<DynExpr<'f>> {
        if self.compiler.types.constructors(ty).len() == 1 {
            return Ok(folded.field(0)?);
        }
        let fold = self.body.pattern(self.compiler.types.constructor(ty, 0));
        let unfolded = fold.fields()[0].get();
        Ok(folded.match_on([(fold, unfolded)], Some(self.fail("this type has no value")))?)
    }

    /// The array that references to a `ty` are indexes into.
    fn store(&mut self, ty: Type) -> DynLocal<'f> {
        if !self.compiler.stores.contains_key(&ty) {
            let store = self.compiler.builder.global_dyn(self.compiler.fresh("references"), Type::array(ty));
            self.compiler.stores.insert(ty, store);
        }
        self.compiler.stores[&ty]
    }

    fn allocate(&mut self, contents: &Expr) -> Compiled<DynExpr<'f>> {
        let (kept, contents) = self.value(contents).and_then(|code| self.keep(code))?;
        let store = self.store(contents.ty());
        let (counted, index) = self.keep(store.get().length()?)?;
        Ok(kept.then(counted).then(store.place().append(contents.get())?).then(index.get()))
    }

    /// The index comes first, since working it out may change the store.
    fn read(&mut self, ty: Id, reference: &Expr) -> Compiled<DynExpr<'f>> {
        let (kept, index) = self.value(reference).and_then(|code| self.keep(code))?;
        Ok(kept.then(self.store(self.compiler.types.machine(ty)).get().at(self.body.can_fail(), index.get())?))
    }

    fn assign(&mut self, reference: &Expr, contents: &Expr) -> Compiled<DynExpr<'f>> {
        let (found, index) = self.value(reference).and_then(|code| self.keep(code))?;
        let (kept, contents) = self.value(contents).and_then(|code| self.keep(code))?;
        let place = self.store(contents.ty()).place().at(self.body.can_fail(), index.get())?;
        Ok(found.then(kept).then(place.set(contents.get())?).then(contents.get()))
    }
}
