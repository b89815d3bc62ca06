//! The parser of `.stack` text. It reads instructions and resolves names; types are the verifier's business.

mod book;
mod instruction;

pub(crate) use book::Book;
use foldhash::HashMap;

use super::{Function, Instr, Module, Signature, VerifyError};
use crate::syntax::{Cursor, Diagnostic, Lexicon, ParseError, Span, excerpt};
use crate::{Limit, Limits, Name, Type};

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    symbols: &[(";", ";"), (",", ","), (".", "."), ("::", "::"), ("->", "->"), ("(", "("), (")", ")"), ("[", "["), ("]", "]")],
    line_comments: true,
    any_case: true,
};

/// Reads `.stack` text, in our notation or as one of the books' lists.
///
/// ```
/// use stackwright::{Limits, Type, code};
///
/// let module = code::parse("push 2; times", &Limits::default())?.verify(&[Type::Nat])?;
/// assert_eq!(module.function("main").unwrap().signature().to_string(), "[nat] -> [nat]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn parse<'t>(text: &'t str, limits: &Limits) -> Result<Listing<'t>, ParseError> {
    let cursor = Cursor::new(text, &LEXICON, limits)?;
    let mut parser = Parser {
        cursor,
        instructions: 0,
        book: None,
        named_type: None,
        labels: HashMap::default(),
        callees: Vec::new(),
    };
    let (mut main, mut functions) = (Body::default(), Vec::new());
    if parser.at_book_list() {
        parser.book_list(&mut main)?;
    }
    while !parser.cursor.at_end() {
        if parser.cursor.at_any(&["func", "import"]) && main.open_blocks == 0 {
            functions.push(parser.function()?);
        } else {
            parser.item(&mut main)?;
        }
    }
    main.end = parser.cursor.last();
    parser.resolve_calls(&mut main, &mut functions)?;
    Ok(Listing { text, main, functions, book: parser.book })
}

/// A `.stack` text that has been read but not yet verified.
#[derive(Clone, Debug)]
pub struct Listing<'t> {
    text: &'t str,
    main: Body,
    functions: Vec<Declared>,
    #[cfg_attr(not(feature = "lang"), expect(dead_code, reason = "only the classic machines ask"))]
    book: Option<Book>,
}

#[derive(Clone, Debug, Default)]
struct Body {
    code: Vec<Instr>,
    spans: Vec<Span>,
    end: Span,
    locals: Vec<Type>,
    local_indexes: HashMap<Name, usize>,
    open_blocks: usize,
    /// The position of each `equal` that was spelt `TEq Nat` or `TEq Bool`, with that type.
    named_types: Vec<(usize, Type)>,
}

#[derive(Clone, Debug)]
struct Declared {
    name: Name,
    span: Span,
    signature: Signature,
    body: Option<Body>,
}

impl Listing<'_> {
    /// The instructions that stand outside any function.
    pub fn code(&self) -> &[Instr] {
        &self.main.code
    }

    /// Verifies the text. The code outside functions becomes `main`, which starts on `inputs`, top first.
    /// A text with no such code may instead define `main` as a function.
    pub fn verify(mut self, inputs: &[Type]) -> Result<Module, Diagnostic> {
        self.check_named_types(inputs)?;
        let plain = |declared: &mut Declared| {
            let (name, signature) = (declared.name.clone(), declared.signature.clone());
            match &mut declared.body {
                Some(body) => Function::new(name, signature, body.locals.clone(), std::mem::take(&mut body.code)),
                None => Function::import(name, signature),
            }
        };
        let functions: Vec<Function> = self.functions.iter_mut().map(plain).collect();
        let module = if self.main.code.is_empty() && !functions.is_empty() {
            Module::verify(functions)
        } else {
            Module::with_main(functions, self.main.locals.clone(), std::mem::take(&mut self.main.code), inputs)
        };
        module.map_err(|error| self.locate(&error))
    }

    /// An error of the verifier, at its place in the text.
    pub(crate) fn locate(&self, error: &VerifyError) -> Diagnostic {
        let declared = error.function_index().and_then(|index| {
            let named_main = || self.functions.iter().find(|declared| declared.name.as_str() == Module::MAIN);
            self.functions.get(index).or_else(named_main)
        });
        let body = declared.and_then(|declared| declared.body.as_ref()).unwrap_or(&self.main);
        let span = match error.position() {
            Some(position) => body.spans.get(position).copied().unwrap_or(body.end),
            None => declared.map_or(body.end, |declared| declared.span),
        };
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

    /// An error at the first function or import, for a machine that has none.
    pub(crate) fn refuse_functions(&self, message: impl Into<String>) -> Result<(), Diagnostic> {
        self.functions.first().map_or(Ok(()), |first| Err(Diagnostic::new(self.text, first.span, message)))
    }
}

type Parsed<T = ()> = Result<T, ParseError>;

struct Parser<'t> {
    cursor: Cursor<'t>,
    instructions: u64,
    book: Option<Book>,
    /// The type that the instruction being read names.
    named_type: Option<Type>,
    labels: HashMap<Name, u64>,
    /// The name in each `call`. Until the end, when all functions are known, `Instr::Call` holds an index into this.
    callees: Vec<(Name, Span)>,
}

impl Parser<'_> {
    fn function(&mut self) -> Parsed<Declared> {
        let imported = self.cursor.at("import");
        self.cursor.advance();
        let (name, span) = (self.cursor.name()?, self.cursor.last());
        let signature = self.signature()?;
        if imported {
            return Ok(Declared { name, span, signature, body: None });
        }
        let mut body = Body::default();
        while body.open_blocks > 0 || !self.cursor.eat("end") {
            if self.cursor.at_end() || self.cursor.at_any(&["func", "import"]) {
                return Err(self.cursor.expected("an instruction or `end`").into());
            }
            self.item(&mut body)?;
        }
        body.end = self.cursor.last();
        Ok(Declared { name, span, signature, body: Some(body) })
    }

    /// An instruction, a separator or the declaration of a local.
    fn item(&mut self, body: &mut Body) -> Parsed {
        if self.cursor.eat(";") {
            return Ok(());
        }
        if !self.cursor.eat("local") {
            return self.append(body, Self::instruction);
        }
        if body.local_indexes.insert(self.cursor.name()?, body.locals.len()).is_some() {
            return Err(self.cursor.error(self.cursor.last(), "another local has this name").into());
        }
        body.locals.push(self.value_type()?);
        Ok(())
    }

    fn append(&mut self, body: &mut Body, read: fn(&mut Self, &Body) -> Parsed<Instr>) -> Parsed {
        let start = self.cursor.peek().span;
        let instr = read(self, body)?;
        if instr.opens_block() {
            self.cursor.enter()?;
            body.open_blocks += 1;
        } else if instr == Instr::End {
            self.cursor.leave();
            body.open_blocks = body.open_blocks.saturating_sub(1);
        }
        self.instructions += 1;
        self.cursor.limits().check(Limit::Nodes, self.instructions)?;
        body.named_types.extend(self.named_type.take().map(|ty| (body.code.len(), ty)));
        body.code.push(instr);
        body.spans.push(start.to(self.cursor.last()));
        Ok(())
    }

    fn resolve_calls(&self, main: &mut Body, functions: &mut [Declared]) -> Parsed {
        let indexes: HashMap<Name, usize> = functions.iter().map(|declared| declared.name.clone()).zip(0..).collect();
        let bodies = functions.iter_mut().filter_map(|declared| declared.body.as_mut()).chain([main]);
        for instr in bodies.flat_map(|body| &mut body.code) {
            if let Instr::Call(callee) = instr {
                let (name, span) = &self.callees[*callee];
                let unknown = || self.cursor.error(*span, format!("there is no function `{}`", excerpt(name)));
                *callee = *indexes.get(name).ok_or_else(unknown)?;
            }
        }
        Ok(())
    }
}
