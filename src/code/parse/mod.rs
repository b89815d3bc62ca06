//! The parser of `.stack` text. It reads instructions and resolves names; types are the verifier's business.
//!
//! A function, global or type may be used before it is declared. So a text that uses one is read twice: first for its
//! declarations, with a stand-in for each use, and then with them all known.

mod book;
mod declaration;
mod instruction;
mod listing;
mod literal;
mod types;

pub(crate) use book::Book;
use declaration::Names;
use foldhash::HashMap;
pub use listing::Listing;

use super::{Global, Instr, Signature};
use crate::data::{DataType, Declaration};
use crate::syntax::{Cursor, Lexicon, ParseError, Span};
use crate::{Limit, Limits, Name, Type};

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    symbols: &[
        (";", ";"), (",", ","), (".", "."), ("::", "::"), ("->", "->"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"),
        ("=", "="), ("|", "|"),
    ],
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
    let mut parser = Parser::new(cursor, None);
    let mut main = parser.whole()?;
    if parser.used_stand_ins || !parser.types.is_empty() || !parser.globals.is_empty() {
        drop(main);
        parser = Parser::new(cursor, Some(parser.names()?));
        main = parser.whole()?;
    }
    Ok(Listing { text, main, functions: parser.functions, globals: parser.globals, book: parser.book })
}

#[derive(Clone, Debug, Default)]
struct Body {
    code: Vec<Instr>,
    spans: Vec<Span>,
    end: Span,
    locals: Vec<Type>,
    local_indexes: HashMap<Name, usize>,
    open_blocks: Vec<Cases>,
    /// The position of each `equal` that was spelt `TEq Nat` or `TEq Bool`, with that type.
    named_types: HashMap<usize, Type>,
}

/// What follows a `case` in a block.
#[derive(Clone, Copy, Debug)]
enum Cases {
    Numbers,
    /// The type is not known on the first reading.
    Constructors(Option<DataType>),
}

#[derive(Clone, Debug)]
struct Declared {
    module: Option<Name>,
    name: Name,
    span: Span,
    private: bool,
    signature: Signature,
    body: Option<Body>,
}

type Parsed<T = ()> = Result<T, ParseError>;

struct Parser<'t> {
    cursor: Cursor<'t>,
    /// All that the text declares, on the second reading.
    names: Option<Names>,
    used_stand_ins: bool,
    functions: Vec<Declared>,
    globals: Vec<(Global, Span)>,
    types: Vec<(Name, Span, Declaration)>,
    /// Each use of a declared type, on the first reading.
    mentions: Vec<(Name, Span)>,
    instructions: u64,
    book: Option<Book>,
    /// The type that the instruction being read names.
    named_type: Option<Type>,
    labels: HashMap<Name, u64>,
}

impl<'t> Parser<'t> {
    fn new(cursor: Cursor<'t>, names: Option<Names>) -> Parser<'t> {
        Parser {
            cursor,
            names,
            used_stand_ins: false,
            functions: Vec::new(),
            globals: Vec::new(),
            types: Vec::new(),
            mentions: Vec::new(),
            instructions: 0,
            book: None,
            named_type: None,
            labels: HashMap::default(),
        }
    }

    /// Reads the text, and gives the code that stands outside functions.
    fn whole(&mut self) -> Parsed<Body> {
        let mut main = Body::default();
        if self.at_book_list() {
            self.book_list(&mut main)?;
        }
        while !self.cursor.at_end() {
            if !(main.open_blocks.is_empty() && self.declaration()?) {
                self.item(&mut main)?;
            }
        }
        main.end = self.cursor.last();
        Ok(main)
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
        let (start, is_match) = (self.cursor.peek().span, self.cursor.at("match"));
        let instr = read(self, body)?;
        if instr.opens_block() {
            self.cursor.enter()?;
            body.open_blocks.push(match instr {
                Instr::Match(ty) => Cases::Constructors(Some(ty)),
                _ if is_match => Cases::Constructors(None),
                _ => Cases::Numbers,
            });
        } else if matches!(instr, Instr::End) {
            self.cursor.leave();
            body.open_blocks.pop();
        }
        self.count_node()?;
        body.named_types.extend(self.named_type.take().map(|ty| (body.code.len(), ty)));
        body.code.push(instr);
        body.spans.push(start.to(self.cursor.last()));
        Ok(())
    }

    fn count_node(&mut self) -> Parsed {
        self.instructions += 1;
        self.cursor.limits().check(Limit::Nodes, self.instructions).map_err(|limit| self.cursor.past(limit))
    }

    /// An error at the token that was just taken.
    fn refuse(&self, message: impl Into<String>) -> ParseError {
        self.cursor.error(self.cursor.last(), message).into()
    }
}
