//! A text that has been read, and the way from it to the verifier.

use super::{Body, Book, Declared};
use crate::code::module::Parts;
use crate::code::{Function, Global, Instr, Line, Module, Signature, VerifyError, line, verify};
use crate::syntax::{Diagnostic, Lines, Span, excerpt};
use crate::{LimitError, Limits, Type};

/// A `.stack` text that has been read but not yet verified.
#[derive(Clone, Debug)]
pub struct Listing<'t> {
    pub(super) text: &'t str,
    pub(super) main: Body,
    pub(super) functions: Vec<Declared>,
    pub(super) globals: Vec<(Global, Span)>,
    #[cfg_attr(not(feature = "lang"), expect(dead_code, reason = "only the classic machines ask"))]
    pub(super) book: Option<Book>,
}

impl Listing<'_> {
    /// The instructions that stand outside any function.
    pub fn code(&self) -> &[Instr] {
        &self.main.code
    }

    /// Verifies the text. The code outside functions becomes `main`, which starts on `inputs`, top first.
    /// A text with no such code may instead define `main` as a function.
    pub fn verify(mut self, inputs: &[Type]) -> Result<Module, Diagnostic> {
        let (parts, ends_open) = self.take_parts(inputs);
        self.check_named_types(&parts, ends_open)?;
        Module::from_parts(parts, ends_open).map_err(|error| self.locate(&error))
    }

    /// [`Module::lines`], for a text that may not verify. A function has types up to the place where they clash.
    pub fn lines(mut self, inputs: &[Type], limits: &Limits) -> Result<Vec<Line>, LimitError> {
        let (parts, ends_open) = self.take_parts(inputs);
        line::lines(&parts, ends_open, limits)
    }

    /// Also says whether the last function is the code that stands outside functions.
    fn take_parts(&mut self, inputs: &[Type]) -> (Parts, bool) {
        let lines = Lines::new(self.text);
        let define = |name, signature, body: &mut Body| {
            let positions = body.spans.iter().map(|span| Some(lines.position(span.start..span.end))).collect();
            Function::new(name, signature, body.locals.clone(), std::mem::take(&mut body.code))
                .with_positions(positions)
        };
        let plain = |declared: &mut Declared| {
            let (name, signature) = (declared.name.clone(), declared.signature.clone());
            match (&mut declared.body, &declared.module) {
                (Some(body), _) if declared.private => define(name, signature, body).private(),
                (Some(body), _) => define(name, signature, body),
                (None, Some(module)) => Function::import_from(module, name, signature),
                (None, None) => Function::import(name, signature),
            }
        };
        let mut functions: Vec<Function> = self.functions.iter_mut().map(plain).collect();
        let ends_open = !self.main.code.is_empty() || functions.is_empty();
        functions.extend(ends_open.then(|| define(Module::MAIN.into(), Signature::new(inputs, []), &mut self.main)));
        (Parts { globals: self.globals.iter().map(|(global, _)| global.clone()).collect(), functions }, ends_open)
    }

    /// CPDT's `TEq` names the type that it compares, where `equal` takes any. The verifier says which type it met.
    fn check_named_types(&self, parts: &Parts, ends_open: bool) -> Result<(), Diagnostic> {
        for (index, function) in parts.functions.iter().enumerate() {
            let body = self.body(Some(index));
            let (mut top, mut wrong) = (function.signature().inputs().first().copied(), None);
            let mut observe = |seen: verify::Seen<'_>| {
                let named = body.named_types.get(&seen.position).filter(|&&named| Some(named) != top);
                (wrong, top) = (wrong.or(named.map(|&ty| (seen.position, ty))), seen.stack.last().copied());
            };
            if !body.named_types.is_empty() && function.code().is_some() {
                let open = ends_open && index + 1 == parts.functions.len();
                // Any other fault is reported when the module is verified.
                verify::function(&parts.globals, &parts.functions, index, open, &mut observe).ok();
            }
            if let Some((position, ty)) = wrong {
                let message = format!("this `TEq` expects the stack [{ty}, {ty}, ...]");
                return Err(Diagnostic::new(self.text, body.spans[position], message));
            }
        }
        Ok(())
    }

    fn body(&self, function: Option<usize>) -> &Body {
        function.and_then(|index| self.functions.get(index)?.body.as_ref()).unwrap_or(&self.main)
    }

    /// An error of the verifier, at its place in the text.
    pub(crate) fn locate(&self, error: &VerifyError) -> Diagnostic {
        let body = self.body(error.function_index());
        let named_main = || self.functions.iter().find(|declared| declared.name.as_str() == Module::MAIN);
        let span = match (error.position(), error.function_index()) {
            (Some(position), _) => body.spans.get(position).copied(),
            (None, index) => index.and_then(|index| self.functions.get(index).or_else(named_main)).map(|it| it.span),
        };
        let span = span.unwrap_or(body.end);
        Diagnostic::new(self.text, span, error.describe(&excerpt(&self.text[span.start..span.end])))
    }

    /// The book whose spelling the text uses.
    #[cfg(feature = "lang")]
    pub(crate) fn book(&self) -> Option<Book> {
        self.book
    }

    /// An error at the instruction `position` of [`Listing::code`].
    #[cfg(feature = "lang")]
    pub(crate) fn error_at(&self, position: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.text, self.main.spans[position], message)
    }

    /// An error at the first function, import or global, for a machine that has none.
    pub(crate) fn refuse_functions(&self, message: impl Into<String>) -> Result<(), Diagnostic> {
        let first = self.functions.first().map(|first| first.span).or(self.globals.first().map(|(_, span)| *span));
        first.map_or(Ok(()), |span| Err(Diagnostic::new(self.text, span, message)))
    }
}
