//! The books' spellings of instructions, and their lists: `[a; b]`, `a :: b :: nil` and `TCons a (TNil _)`.

use super::{Body, Parsed, Parser};
use crate::Type;
use crate::code::{Binop, Instr};
use crate::syntax::Kind;

/// The machine that a book's spelling belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Book {
    Cpdt,
    Frap,
    Sf,
    Typed,
}

impl Book {
    fn name(self) -> &'static str {
        ["cpdt", "frap", "sf", "typed"][self as usize]
    }
}

impl Parser<'_> {
    pub(super) fn at_book_list(&self) -> bool {
        // The head of `a :: …` is an instruction and its operands, which is a handful of tokens.
        let ahead = std::iter::successors(Some(self.cursor), |cursor| Some(cursor.ahead())).take(10);
        // Text with escapes does not split into tokens.
        let mut ahead = ahead.take_while(|cursor| !cursor.at_any(&["bytes", "fail"]) || cursor.ahead().at("::"));
        self.cursor.at_any(&["[", "(", "nil", "TCons", "TNil"]) || ahead.any(|cursor| cursor.at("::"))
    }

    /// A list that is the whole text. Lists nest to the right, so the brackets round their tails all close at the end.
    pub(super) fn book_list(&mut self, body: &mut Body) -> Parsed {
        self.book = self.has_only_fraps_words().then_some(Book::Frap);
        let mut open = 0usize;
        loop {
            let opened = self.open_brackets()?;
            open += opened;
            if self.cursor.eat("nil") {
                break;
            } else if self.cursor.eat("[") {
                break self.square_list(body)?;
            } else if self.cursor.eat("TNil") {
                self.choose(Book::Typed)?;
                break self.stack_argument()?;
            } else if self.cursor.eat("TCons") {
                self.choose(Book::Typed)?;
                self.element(body)?;
            } else {
                self.append(body, Self::instruction)?;
                // Some of the brackets just opened may be round this element alone.
                let round_element = (0..opened).take_while(|_| self.cursor.at(")") && self.close_brackets(1).is_ok());
                open -= round_element.count();
                self.cursor.expect("::")?;
            }
        }
        self.close_brackets(open)?;
        self.cursor.eat(".");
        if self.cursor.at_end() { Ok(()) } else { Err(self.cursor.expected("the end of the input").into()) }
    }

    /// Among other words these choose nothing, since every machine reads them.
    fn has_only_fraps_words(&self) -> bool {
        let mut words = self.cursor.onwards().filter(|at| at.peek().kind == Kind::Word && !at.at("nil")).peekable();
        words.peek().is_some() && words.all(|word| word.at_any(&["add", "subtract", "multiply"]))
    }

    fn square_list(&mut self, body: &mut Body) -> Parsed {
        while !self.cursor.eat("]") {
            self.element(body)?;
            if !self.cursor.eat(";") && !self.cursor.at("]") {
                return Err(self.cursor.expected("`;` or `]`").into());
            }
        }
        Ok(())
    }

    fn element(&mut self, body: &mut Body) -> Parsed {
        self.in_brackets(|parser| parser.append(body, Self::instruction))
    }

    fn open_brackets(&mut self) -> Parsed<usize> {
        let mut opened = 0;
        while self.cursor.eat("(") {
            self.cursor.enter()?;
            opened += 1;
        }
        Ok(opened)
    }

    fn close_brackets(&mut self, count: usize) -> Parsed {
        (0..count).try_for_each(|_| self.cursor.expect(")").map(|()| self.cursor.leave()))
    }

    fn in_brackets<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let opened = self.open_brackets()?;
        let inside = read(self)?;
        self.close_brackets(opened).map(|()| inside)
    }

    /// The instruction that a book spells `word`, which has just been taken.
    pub(super) fn book_instruction(&mut self, word: &str) -> Parsed<Option<Instr>> {
        match word {
            "iconst" | "ibinop" => self.choose(Book::Cpdt)?,
            "pushconst" | "pushvar" => self.choose(Book::Frap)?,
            "spush" | "sload" | "splus" | "sminus" | "smult" => self.choose(Book::Sf)?,
            "tinconst" | "tibconst" | "tibinop" => self.choose(Book::Typed).and_then(|()| self.stack_argument())?,
            _ => {}
        }
        Ok(Some(match word {
            "iconst" | "pushconst" | "spush" | "tinconst" => {
                Instr::Push(self.in_brackets(|p| p.cursor.number())?.into())
            }
            "tibconst" => Instr::Push(self.in_brackets(Self::truth)?),
            "pushvar" | "sload" => Instr::Load(self.in_brackets(|p| p.cursor.name())?),
            "ibinop" | "tibinop" => Instr::Binop(self.in_brackets(Self::cpdt_operator)?),
            "splus" => Instr::Binop(Binop::Plus),
            "subtract" | "sminus" => Instr::Binop(Binop::Minus),
            "multiply" | "smult" => Instr::Binop(Binop::Times),
            _ => return Ok(None),
        }))
    }

    fn cpdt_operator(&mut self) -> Parsed<Binop> {
        let before = self.cursor;
        match self.word().as_str() {
            "plus" | "tplus" => Ok(Binop::Plus),
            "times" | "ttimes" => Ok(Binop::Times),
            // The book's `TLt` computes `<=`, despite its name.
            "tlt" => Ok(Binop::LessEq),
            "teq" if self.cursor.eat("_") => Ok(Binop::Equal),
            "teq" => {
                self.named_type = [Type::Nat, Type::Bool].into_iter().find(|ty| self.cursor.eat(&ty.to_string()));
                self.named_type.map(|_| Binop::Equal).ok_or_else(|| self.cursor.expected("`Nat` or `Bool`").into())
            }
            _ => Err(before.expected("`Plus`, `Times`, `TPlus`, `TTimes`, `TLt` or `TEq`").into()),
        }
    }

    /// Skips the stack type that CPDT's typed constructors take: `_`, or one that Coq printed, as `(Nat :: nil)`.
    fn stack_argument(&mut self) -> Parsed {
        if self.cursor.eat("_") || self.cursor.eat("nil") {
            return Ok(());
        }
        if !self.cursor.at("(") {
            return Err(self.cursor.expected("`_`").into());
        }
        self.in_brackets(|parser| {
            while parser.cursor.eat("Nat") || parser.cursor.eat("Bool") {
                parser.cursor.expect("::")?;
            }
            parser.cursor.expect("nil")
        })
    }

    /// Notes that the word just taken belongs to `book`.
    fn choose(&mut self, book: Book) -> Parsed {
        let chosen = *self.book.get_or_insert(book);
        if chosen == book {
            return Ok(());
        }
        let message =
            format!("this spelling is the {} machine's, but an earlier one chose {}", book.name(), chosen.name());
        Err(self.cursor.error(self.cursor.last(), message).into())
    }
}
