//! Matching. Arms that differ only in their tags are one `match`, and any other is tested in its turn.

use foldhash::HashSet;

use super::{Compiled, Frame};
use crate::Name;
use crate::base::grow;
use crate::code::Unop;
use crate::lang::ml::ast::{Expr, Form, Pattern};
use crate::lang::ml::check::Id;
use crate::lang::ml::stuck::Reason;
use crate::typed::{DynExpr, DynLocal, DynPattern};

pub(super) fn is_refutable(pattern: &Pattern) -> bool {
    match pattern.unfolded() {
        Form::Union(..) => true,
        Form::Record(fields) => fields.iter().any(|(_, field)| grow(|| is_refutable(field))),
        Form::Name(_) | Form::Wildcard | Form::Fold(_) => false,
    }
}

/// A test that may be a statement, as a `bool`.
fn outcome(test: DynExpr<'_>) -> DynExpr<'_> {
    if test.ty().is_some() { test } else { test.then(DynExpr::constant(true)) }
}

impl<'f> Frame<'_, '_, '_, 'f> {
    /// Brings the names of `pattern` into scope. The code sets them, and gives a `bool` if the pattern is refutable.
    fn test(&mut self, pattern: &Pattern, subject: DynLocal<'f>, ty: Id) -> Compiled<DynExpr<'f>> {
        let types = self.compiler.types;
        grow(|| match &pattern.form {
            Form::Wildcard => Ok(DynExpr::nothing()),
            Form::Name(name) => {
                self.enter(name, subject);
                Ok(DynExpr::nothing())
            }
            Form::Fold(inner) => {
                let (kept, unfolded) = self.keep(self.unfold(subject.get(), ty)?)?;
                Ok(kept.then(self.test(inner, unfolded, types.unfolded(ty).ok_or("only a `rec` type unfolds")?)?))
            }
            Form::Record(fields) => {
                let mut wanted = fields.iter().filter(|(_, field)| field.form != Form::Wildcard);
                wanted.try_fold(DynExpr::nothing(), |before, (label, field)| {
                    let (place, ty) = types.part(ty, label);
                    let (kept, part) = self.keep(subject.get().field(place)?)?;
                    let test = kept.then(self.test(field, part, ty)?);
                    Ok(if before.ty().is_some() { before.and_then(outcome(test))? } else { before.then(test) })
                })
            }
            Form::Union(tag, inner) => {
                let (arm, contents) = self.arm_for(ty, tag);
                let test = outcome(self.test(inner, contents, types.part(ty, tag).1)?);
                Ok(subject.get().match_on([(arm, test)], Some(DynExpr::constant(false)))?)
            }
        })
    }

    /// The head of the arm for a tag, and the local with its contents. A local of the type `{}` needs no setting.
    pub(super) fn arm_for(&self, union: Id, tag: &Name) -> (DynPattern<'f>, DynLocal<'f>) {
        let (types, arm) = (self.compiler.types, self.body.pattern(self.tag(union, tag)));
        let contents = arm.fields().first().copied();
        (arm, contents.unwrap_or_else(|| self.body.local_dyn(types.machine(types.part(union, tag).1))))
    }

    /// Brings the names of `pattern` into scope. The statement sets them, or fails.
    pub(super) fn bind(&mut self, pattern: &Pattern, subject: DynLocal<'f>, ty: Id) -> Compiled<DynExpr<'f>> {
        let mut code = self.test(pattern, subject, ty)?;
        if code.ty().is_some() {
            code = code.unop(Unop::Not)?.if_else(self.fail(Reason::Refuted), DynExpr::nothing())?;
        }
        Ok(self.located(code, pattern.place.0))
    }

    pub(super) fn case(&mut self, subject: &Expr, arms: &[(Pattern, Expr)], is_tail: bool) -> Compiled<DynExpr<'f>> {
        let (kept, local) = self.value(subject).and_then(|code| self.keep(code))?;
        Ok(kept.then(self.arms(local, self.ty(subject), arms, is_tail)?))
    }

    fn arms(
        &mut self,
        subject: DynLocal<'f>,
        ty: Id,
        arms: &[(Pattern, Expr)],
        is_tail: bool,
    ) -> Compiled<DynExpr<'f>> {
        let Some(((pattern, body), rest)) = arms.split_first() else { return Ok(self.fail(Reason::NoArm)) };
        let mut seen = HashSet::default();
        let by_tag = Vec::from_iter(arms.iter().map_while(|(pattern, body)| match pattern.unfolded() {
            Form::Union(tag, inner) if !is_refutable(inner) && seen.insert(tag) => Some((tag, inner, body)),
            _ => None,
        }));
        if by_tag.is_empty() {
            let (test, body) = (self.test(pattern, subject, ty)?, self.arm(pattern, body, is_tail)?);
            return Ok(match test.ty() {
                Some(_) => test.if_else(body, grow(|| self.arms(subject, ty, rest, is_tail))?)?,
                None => test.then(body),
            });
        }
        let (types, mut union, mut union_ty, mut cases) = (self.compiler.types, subject.get(), ty, Vec::new());
        while let Some(unfolded) = types.unfolded(union_ty) {
            (union, union_ty) = (self.unfold(union, union_ty)?, unfolded);
        }
        for (tag, inner, body) in by_tag {
            let (head, contents) = self.arm_for(union_ty, tag);
            let bound = self.bind(inner, contents, types.part(union_ty, tag).1)?;
            cases.push((head, bound.then(self.arm(inner, body, is_tail)?)));
        }
        let is_exhaustive = cases.len() == types.constructors(union_ty).len();
        let otherwise = (!is_exhaustive).then(|| grow(|| self.arms(subject, ty, &arms[cases.len()..], is_tail)));
        Ok(union.match_on(cases, otherwise.transpose()?)?)
    }

    /// The body of an arm, after which the names of its pattern go out of scope.
    fn arm(&mut self, pattern: &Pattern, body: &Expr, is_tail: bool) -> Compiled<DynExpr<'f>> {
        self.expression(body, is_tail).and_then(|body| self.leave(pattern.names, body))
    }
}
