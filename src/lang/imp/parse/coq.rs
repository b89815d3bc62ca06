//! What surrounds a program in a Coq file: the head of its definition, Hoare assertions, and earlier definitions.

use super::command::ends_command;
use super::{Parsed, Parser};
use crate::Name;
use crate::lang::imp::ast::{Cmd, Expr, Program};
use crate::syntax::{Cursor, Kind};

/// What a name that was defined before a program stands for.
pub(crate) enum Defined {
    Program(Program),
    Variable(Name),
    /// Something that a program cannot use, for this reason.
    Unusable(String),
}

/// The meaning of each name that has one. Any other name is a variable.
pub(crate) type Definitions<'d> = &'d dyn Fn(&str) -> Option<Defined>;

/// Commands that the books add in exercises, and why each is refused.
const UNSUPPORTED: [(&[&str], &str); 3] = [
    (&["havoc", "CHavoc"], "it has infinitely many outcomes"),
    (&["break", "CBreak"], "no command here leaves a loop early"),
    (&["assert", "assume", "CAssert", "CAssume"], "no command here can fail"),
];

impl<'t> Parser<'t> {
    /// Passes over `Definition name : type :=`, the same with `Example`, or `Eval … in`.
    pub(super) fn definition_head(&mut self) -> Parsed<()> {
        let (keyword, name) = (self.cursor.peek(), self.cursor.ahead().peek());
        let last = match (keyword.kind, keyword.text, name.kind) {
            (Kind::Word, "Definition" | "Example", Kind::Word) => ":=",
            (Kind::Word, "Eval", Kind::Word) => "in",
            _ => return Ok(()),
        };
        self.cursor = self.cursor.ahead().ahead();
        if last == ":=" && !self.cursor.at_any(&[":", ":=", "."]) && !self.cursor.at_end() {
            let message = format!("`{}` has parameters, so it cannot be run", name.text);
            let error = self.cursor.error(self.cursor.peek().span, message);
            return Err(error.with_help("leave them out, and they are variables like any other").into());
        }
        while !self.cursor.eat(last) {
            if self.cursor.at_end() {
                return Err(self.cursor.expected(format_args!("`{last}`")).into());
            }
            self.cursor.advance();
        }
        self.in_definition = true;
        Ok(())
    }

    /// Passes over any `{{ … }}` and `->>`.
    pub(super) fn assertions(&mut self) -> Parsed<()> {
        self.cursor = past_assertions(self.cursor);
        if self.cursor.at("{{") {
            let error = self.cursor.error(self.cursor.peek().span, "this assertion is never closed: expected `}}`");
            return Err(error.into());
        }
        Ok(())
    }

    /// The meaning of the name at `cursor`, which may be qualified, and the cursor after it.
    pub(super) fn defined_at(&self, mut cursor: Cursor<'t>) -> Option<(Defined, Cursor<'t>)> {
        let definitions = self.definitions.filter(|_| cursor.peek().kind == Kind::Word && cursor.at_name())?;
        let mut name = cursor.name().ok()?.as_str().to_owned();
        while cursor.at(".") && cursor.ahead().peek().kind == Kind::Word {
            cursor.advance();
            name.extend([".", cursor.name().ok()?.as_str()]);
        }
        Some((definitions(&name)?, cursor))
    }

    /// The earlier command that is named next, if one is.
    pub(super) fn defined_command(&mut self) -> Option<Cmd> {
        let (Defined::Program(Program::Cmd(cmd)), after) = self.defined_at(self.cursor)? else { return None };
        self.cursor = after;
        Some(cmd)
    }

    /// The variable or earlier expression that is named next.
    pub(super) fn named_expression(&mut self) -> Parsed<Expr> {
        let (expr, after) = match self.defined_at(self.cursor) {
            None => return self.cursor.name().map(Expr::Var),
            Some((Defined::Variable(name), after)) => (Expr::Var(name), after),
            Some((Defined::Program(Program::Expr(expr)), after)) => (expr, after),
            Some((Defined::Program(Program::Cmd(_)), _)) => {
                return Err(self.cursor.expected("an expression").with_help("that is a command").into());
            }
            Some((Defined::Unusable(why), _)) => return Err(self.cursor.error(self.cursor.peek().span, why).into()),
        };
        self.cursor = after;
        Ok(expr)
    }

    /// The variable that is assigned next.
    pub(super) fn target(&mut self) -> Parsed<Name> {
        let defined = self.defined_at(self.cursor);
        let written = self.cursor.name()?;
        Ok(if let Some((Defined::Variable(name), _)) = defined { name } else { written })
    }

    /// Why the name that is next, which starts no assignment, is not a command, if there is more to say than that.
    pub(super) fn refusal(&self) -> Option<String> {
        let word = self.cursor.peek().text;
        match (unsupported(self.cursor), self.defined_at(self.cursor)) {
            (Some(why), _) => Some(format!("`{word}` cannot be run: {why}")),
            (_, Some((Defined::Unusable(why), _))) => Some(why),
            (_, None) if self.definitions.is_some() && ends_command(self.cursor.ahead()) => {
                Some(format!("no command named `{word}` is defined before this one"))
            }
            _ => None,
        }
    }
}

/// Why the command at `cursor` is refused, if it is one of those.
pub(super) fn unsupported(cursor: Cursor<'_>) -> Option<&'static str> {
    UNSUPPORTED.iter().find(|(spellings, _)| cursor.at_any(spellings)).map(|&(_, why)| why)
}

/// The cursor after any assertions, or at one that is never closed.
pub(super) fn past_assertions(mut cursor: Cursor<'_>) -> Cursor<'_> {
    loop {
        while cursor.eat("->>") {}
        if !cursor.at("{{") {
            return cursor;
        }
        let (mut inside, mut open) = (cursor.ahead(), 1usize);
        while open > 0 {
            if inside.at_end() || matches!(inside.peek().kind, Kind::UnclosedComment | Kind::UnclosedQuote) {
                return cursor;
            }
            open = open + usize::from(inside.at("{{")) - usize::from(inside.at("}}"));
            inside.advance();
        }
        cursor = inside;
    }
}
