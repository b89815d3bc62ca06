//! Matching, for `let`, `case` and parameters.

use super::function::Holds;
use super::{Compiled, Compiler, Then};
use crate::base::grow;
use crate::lang::ml::ast::{Expr, Form, Pattern, Term};
use crate::lang::ml::eval::code::{Address, Failure, Instr, Reg};
use crate::syntax::Span;

/// The matching of one pattern, so far.
struct Attempt {
    /// The first register that it has not used.
    free: Reg,
    /// The jumps that are taken if the pattern is refuted.
    refutations: Vec<Address>,
}

impl Compiler<'_> {
    /// A run of `let`s and their body.
    pub(super) fn lets(&mut self, whole: &Expr, dst: Reg, then: Then) -> Compiled {
        let (outer_variables, mut expr, mut free) = (self.variables.len(), whole, dst);
        while let Term::Let(pattern, bound, body) = &**expr {
            let holds = self.foresee(bound);
            let subject = self.subject(bound, pattern, free)?;
            free = self.bind(pattern, subject, holds, free.max(subject + 1));
            expr = body.essence();
        }
        self.body(expr, free, dst, then)?;
        self.variables.truncate(outer_variables);
        Ok(())
    }

    pub(super) fn case(
        &mut self,
        subject: &Expr,
        arms: &[(Pattern, Expr)],
        dst: Reg,
        then: Then,
        span: Span,
    ) -> Compiled {
        let (outer_variables, first, mut exits) = (self.variables.len(), &arms[0].0, Vec::new());
        let mut subject = self.subject(subject, first, dst)?;
        let mut free = dst.max(subject + 1);
        // If the first pattern does not look at the subject then it matches, and no other is tried.
        if first.inspects() {
            subject = self.evaluate_for_matching(subject, &mut free, span);
        }
        for (pattern, body) in arms {
            let mut attempt = Attempt { free, refutations: Vec::new() };
            self.attempt(pattern, subject, Holds::Anything, &mut attempt);
            self.body(body, attempt.free, dst, then)?;
            self.variables.truncate(outer_variables);
            if then == Then::Continue {
                exits.push(self.emit(Instr::Jump { to: 0 }, span));
            }
            attempt.refutations.into_iter().for_each(|jump| self.land(jump));
        }
        self.emit(Instr::Fail { failure: Failure::NoArm }, span);
        exits.into_iter().for_each(|jump| self.land(jump));
        Ok(())
    }

    /// Prepares what `first` is to be matched against. There is no call to delay what it will look at anyway.
    fn subject(&mut self, expr: &Expr, first: &Pattern, dst: Reg) -> Compiled<Reg> {
        if first.inspects() { self.operand(expr, dst) } else { self.part(expr, dst) }
    }

    /// Evaluates `body`, whose bindings take up the registers from `dst` to just below `free`.
    fn body(&mut self, body: &Expr, free: Reg, dst: Reg, then: Then) -> Compiled {
        match then {
            Then::Return => self.expression(body, free, then),
            Then::Continue => self.operand(body, free).map(|src| self.deliver(src, dst, then, body.span())),
        }
    }

    /// Matches a pattern that must not be refuted, and gives the first register that is then free.
    pub(super) fn bind(&mut self, pattern: &Pattern, mut subject: Reg, holds: Holds, free: Reg) -> Reg {
        let (mut attempt, span) = (Attempt { free, refutations: Vec::new() }, pattern.place.0);
        if pattern.inspects() {
            subject = self.evaluate_for_matching(subject, &mut attempt.free, span);
        }
        self.attempt(pattern, subject, holds, &mut attempt);
        if !attempt.refutations.is_empty() {
            let matched = self.emit(Instr::Jump { to: 0 }, span);
            attempt.refutations.into_iter().for_each(|jump| self.land(jump));
            self.emit(Instr::Fail { failure: Failure::Refuted }, span);
            self.land(matched);
        }
        attempt.free
    }

    fn take_register(&mut self, free: &mut Reg) -> Reg {
        self.reserve(*free);
        std::mem::replace(free, *free + 1)
    }

    /// Gives a register with the value of `src`, which in the lazy language is a new one.
    fn evaluate_for_matching(&mut self, src: Reg, free: &mut Reg, span: Span) -> Reg {
        if !self.code.is_lazy {
            return src;
        }
        let dst = self.take_register(free);
        self.force(dst, src, span);
        dst
    }

    /// Matches `pattern` against `src`, which is evaluated if the pattern looks at it, and declares its names.
    fn attempt(&mut self, pattern: &Pattern, src: Reg, holds: Holds, attempt: &mut Attempt) {
        let span = pattern.place.0;
        grow(|| match &pattern.form {
            Form::Name(_) => self.declare(src, holds),
            Form::Wildcard => {}
            Form::Fold(inner) => self.attempt(inner, src, holds, attempt),
            Form::Union(name, inner) => {
                let label = self.label(name);
                attempt.refutations.push(self.emit(Instr::UnlessTag { src, label, to: 0 }, span));
                self.attempt_part(inner, |dst| Instr::Load { dst, object: src, slot: 0 }, attempt);
            }
            Form::Record(fields) => {
                let layout = self.layout(fields);
                self.emit(Instr::ExpectFields { src, layout }, span);
                for (name, inner) in fields {
                    let label = self.label(name);
                    self.attempt_part(inner, |dst| Instr::Field { dst, src, label }, attempt);
                }
            }
        });
    }

    /// Matches `pattern` against the part that `read` reads.
    fn attempt_part(&mut self, pattern: &Pattern, read: impl Fn(Reg) -> Instr, attempt: &mut Attempt) {
        if let Form::Wildcard = pattern.unfolded() {
            return;
        }
        let (mut src, span) = (self.take_register(&mut attempt.free), pattern.place.0);
        self.emit(read(src), span);
        if pattern.inspects() {
            src = self.evaluate_for_matching(src, &mut attempt.free, span);
        }
        self.attempt(pattern, src, Holds::Anything, attempt);
    }
}
