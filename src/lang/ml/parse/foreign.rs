//! What Standard ML and OCaml have and this ML writes otherwise. Only a text that was refused comes here, so none of
//! their words is reserved.

use crate::syntax::{Cursor, Diagnostic, Kind};

/// What is wrong, and how this ML writes it.
type Advice = (&'static str, &'static str);

const FUN: Advice = (
    "this ML has no `fun`",
    "a function is `lambda x. e`; name it with `let val f = lambda x. e in ...`, \
     or with `let val f = rec f = lambda x. e in ...` if it calls itself",
);
const LET_REC: Advice = ("this ML has no `let rec` or `val rec`", "write `let val f = rec f = lambda x. e in ...`");
const DATATYPE: Advice = (
    "this ML has no `datatype`",
    "name a union, as in `let type option = [none:{}, some:int] in ...`, and build a value with `[some=1]`",
);
const MATCH: Advice = ("this ML has no `match` or `function`", "write `case e of [none=_] => 0 | [some=n] => n`");
const AND: Advice = (
    "this ML has no `and`",
    "give each definition its own `let val ... in`, or put functions that call each other in one `rec` record; \
     on booleans, write `andalso`",
);
const TUPLE: Advice =
    ("this ML has no tuples", "use a record: `{a=1, b=true}` has the type `{a:int, b:bool}`, and `#a` selects a field");
const UNIT: Advice = ("this ML has no `()`", "the empty record is `{}`");
const LIST: Advice = (
    "this ML has no built-in lists",
    "square brackets make a union, as in `[nil={}]` and `[cons={head=1, tail=rest}]`; \
     their type is `rec list = [nil:{}, cons:{head:int, tail:list}]`",
);
const OWN_LET: Advice =
    ("each definition needs its own `let` and `in`", "write `let val x = 1 in let val y = 2 in x + y`");
const BAR: Advice = ("this arm of the `case` has no `|` before it", "write `case e of p => e | p => e`");

/// A better account of `mistake`, if the text, which begins at `start`, is written as in another ML there.
pub(super) fn explain(start: Cursor<'_>, mistake: &Diagnostic) -> Option<Diagnostic> {
    let mut past = Past::default();
    let mut tokens = start.onwards();
    let here = tokens.find(|at| {
        let is_before = at.peek().span.start < mistake.span().start;
        if is_before {
            past.take(at.peek().text);
        }
        !is_before
    })?;
    let ((message, help), blamed) =
        past.advice(here).map(|it| (it, here)).or_else(|| Some((BAR, past.bare_arm(here)?)))?;
    Some(start.error(blamed.peek().span, message).with_help(help))
}

/// What matters of the tokens before a place.
#[derive(Default)]
struct Past<'t> {
    /// The latest first.
    last: [&'t str; 2],
    open_brackets: Vec<&'t str>,
    has_case: bool,
    in_pattern: bool,
}

impl<'t> Past<'t> {
    fn take(&mut self, token: &'t str) {
        self.last = [token, self.last[0]];
        match token {
            "(" | "[" | "{" => self.open_brackets.push(token),
            ")" | "]" | "}" => self.open_brackets.truncate(self.open_brackets.len().saturating_sub(1)),
            "case" => self.has_case = true,
            "lambda" | "fn" | "of" | "|" => self.in_pattern = true,
            "=>" | "." => self.in_pattern = false,
            _ => {}
        }
    }

    fn advice(&self, here: Cursor<'_>) -> Option<Advice> {
        let (token, bracket) = (here.peek(), self.open_brackets.last().copied());
        Some(match (self.last, token.text) {
            (_, "fun") => FUN,
            (["let" | "val", _], "rec") => LET_REC,
            (_, "datatype") => DATATYPE,
            (_, "match" | "function") => MATCH,
            (_, "and") => AND,
            (["(", _], ")") => UNIT,
            (_, ",") if bracket == Some("(") => TUPLE,
            (["int" | "bool", _], "*") => TUPLE,
            (["#", _], _) if token.kind == Kind::Number => TUPLE,
            (["[", _], _) | ([_, "["], "," | ";" | "]") | ([":", _], ":") | (_, "@") => LIST,
            (["int" | "bool", _], "list") => LIST,
            (_, ":") if here.ahead().at(":") => LIST,
            (_, "nil") => LIST,
            ([last, _], "val" | "type") if last != "let" => OWN_LET,
            _ => return None,
        })
    }

    /// The `=>` of an arm that has no `|`, if the next `=>` from `here` is one.
    fn bare_arm<'c>(&self, here: Cursor<'c>) -> Option<Cursor<'c>> {
        let next = here.onwards().find(|at| at.at_any(&["=>", "lambda", "fn", "of", "|"]))?;
        (self.has_case && !self.in_pattern && next.at("=>")).then_some(next)
    }
}
