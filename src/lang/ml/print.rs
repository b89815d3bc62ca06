//! The printed notation: one line, which parses back to the same tree.

use std::fmt::{self, Display, Formatter, Write};

use dashu_int::Sign;

use super::ast::{Expr, Form, Pattern, PatternNode, Prefix, Term, Type};
use super::operator::Level;
use crate::Name;
use crate::base::grow;
use crate::semantics::{Gap, Note, Pen, Shown};

impl Term {
    fn level(&self) -> Level {
        match self {
            Term::Int(_) | Term::Bool(_) | Term::Var(_) | Term::Location(_) => Level::Prefix,
            Term::Prefix(..) | Term::Record(_) | Term::Union(..) => Level::Prefix,
            Term::Apply(..) => Level::Apply,
            Term::Binary(op, ..) => op.level(),
            Term::Assign(..) => Level::Assign,
            Term::Lambda(..) | Term::If(..) | Term::Let(..) | Term::LetType(..) => Level::Keyword,
            Term::Rec(..) | Term::Case(..) | Term::Fold(..) => Level::Keyword,
        }
    }

    /// Whether this would take the next `|` for its own.
    fn ends_in_case(&self) -> bool {
        let mut term = self;
        loop {
            term = match term {
                Term::Case(..) => return true,
                Term::Lambda(_, last) | Term::If(_, _, last) | Term::Let(_, _, last) => last,
                Term::LetType(_, _, last) | Term::Rec(_, _, last) => last,
                _ => return false,
            }
        }
    }
}

/// Something in brackets, if it needs them.
struct Bracketed<T>(T, bool);

impl<T: Display> Display for Bracketed<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

/// Writes `{a=1, b=2}` and its like, given the opener, the character after each label, and the closer.
pub(super) fn write_fields<'n, T: Display>(
    f: &mut Formatter<'_>,
    [open, between, close]: [char; 3],
    fields: impl IntoIterator<Item = (&'n Name, T)>,
) -> fmt::Result {
    write!(f, "{open}")?;
    for (place, (label, field)) in fields.into_iter().enumerate() {
        write!(f, "{}{}{between}{field}", if place == 0 { "" } else { ", " }, label.as_str())?;
    }
    write!(f, "{close}")
}

fn pairs<T>(fields: &[(Name, T)]) -> impl Iterator<Item = (&Name, &T)> {
    fields.iter().map(|(label, field)| (label, field))
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(&mut Pen::plain(f))
    }
}

impl Expr {
    pub(super) fn write(&self, pen: &mut Pen<'_>) -> fmt::Result {
        pen.within(Note::Group, |pen| {
            // The last part of a term is written by this loop, so that a long chain of `let`s takes no stack.
            let mut rest = Some(self);
            while let Some(expr) = rest {
                pen.note(Note::Part);
                rest = match expr.name_for(pen) {
                    Some(name) => write_name(name.as_str(), expr, pen).map(|()| None)?,
                    None => grow(|| write_all_but_last(expr, pen))?,
                };
            }
            Ok(())
        })
    }

    /// Writes this in a place that needs at least this level.
    pub(super) fn write_operand(&self, least: Level, pen: &mut Pen<'_>) -> fmt::Result {
        self.write_bracketed(self.level() < least, pen)
    }

    fn write_bracketed(&self, needs_brackets: bool, pen: &mut Pen<'_>) -> fmt::Result {
        let [open, close] = if needs_brackets && self.name_for(pen).is_none() { ["(", ")"] } else { ["", ""] };
        self.write_between(open, close, pen)
    }

    fn write_between(&self, before: impl Display, after: &str, pen: &mut Pen<'_>) -> fmt::Result {
        write!(pen, "{before}").and_then(|()| self.write(pen)).and_then(|()| pen.write_str(after))
    }

    fn name_for(&self, pen: &Pen<'_>) -> Option<&Name> {
        self.name().filter(|_| !pen.is_plain())
    }
}

fn write_name(name: &str, expr: &Expr, pen: &mut Pen<'_>) -> fmt::Result {
    let definition = expr.clone();
    let opened = Shown::new(move |pen| definition.with(Term::clone(&definition)).write(pen));
    pen.note(Note::Name(name.len(), expr.identity(), opened));
    pen.write_str(name)
}

/// Writes `expr`, but may leave its last part for the caller to write, in a group that the caller ends.
fn write_all_but_last<'e>(expr: &'e Expr, pen: &mut Pen<'_>) -> Result<Option<&'e Expr>, fmt::Error> {
    // Binders in a row share a line.
    let binder = |pen: &mut Pen<'_>, head: fmt::Arguments<'_>, body: &'e Expr| {
        pen.note(Note::Group);
        pen.write_fmt(head)?;
        let is_binder = matches!(**body, Term::Lambda(..)) && body.name_for(pen).is_none();
        if is_binder { pen.write_str(" ") } else { pen.gap(Gap::Together, 2) }.map(|()| Some(body))
    };
    match &**expr {
        Term::Int(n) if n.sign() == Sign::Negative => write!(pen, "~{}", -n)?,
        Term::Int(n) => write!(pen, "{n}")?,
        Term::Bool(b) => write!(pen, "{b}")?,
        Term::Var(var) => pen.write_str(var.name.as_str())?,
        Term::Location(place) => write!(pen, "loc{place}")?,
        Term::Binary(..) | Term::Apply(..) => pen.within(Note::Group, |pen| write_operations(expr, pen))?,
        Term::Prefix(prefix, inner) => {
            write!(pen, "{prefix}{}", if *prefix == Prefix::Read { "" } else { " " })?;
            inner.write_operand(Level::Prefix, pen)?;
        }
        Term::Assign(target, value) => {
            target.write_operand(Level::Comparison, pen)?;
            if value.level() >= Level::Assign {
                return binder(pen, format_args!(" :="), value);
            }
            pen.write_str(" := ").and_then(|()| value.write_bracketed(true, pen))?;
        }
        Term::Lambda(pattern, body) if pattern.annotation.is_some() => {
            return binder(pen, format_args!("lambda({pattern})."), body);
        }
        Term::Lambda(pattern, body) => return binder(pen, format_args!("lambda {pattern}."), body),
        Term::Rec(name, Some(ty), body) => return binder(pen, format_args!("rec {}:{ty} =", name.as_str()), body),
        Term::Rec(name, None, body) => return binder(pen, format_args!("rec {} =", name.as_str()), body),
        Term::If(test, yes, no) => {
            pen.note(Note::Group);
            test.write_between("if ", " then", pen)?;
            pen.gap(Gap::Alone, 2).and_then(|()| yes.write(pen)).and_then(|()| pen.gap(Gap::Together, 0))?;
            return binder(pen, format_args!("else"), no);
        }
        Term::Let(pattern, bound, body) => {
            pen.note(Note::Group);
            write!(pen, "let val {pattern} =")?;
            pen.gap(Gap::Alone, 2).and_then(|()| bound.write_between("", " in", pen))?;
            return pen.gap(Gap::Together, 0).map(|()| Some(body));
        }
        Term::LetType(name, ty, body) => {
            pen.note(Note::Group);
            write!(pen, "let type {} = {ty} in", name.as_str())?;
            return pen.gap(Gap::Together, 0).map(|()| Some(body));
        }
        Term::Case(subject, arms) => pen.within(Note::Group, |pen| write_case(subject, arms, pen))?,
        Term::Record(fields) => pen.within(Note::Group, |pen| {
            pen.write_str("{")?;
            for (place, (label, field)) in fields.iter().enumerate() {
                if place > 0 {
                    // The cells of a list fill the line, and do not go down it in steps.
                    let is_tail = place + 1 == fields.len() && matches!(**field, Term::Union(..));
                    pen.write_str(",").and_then(|()| pen.gap(if is_tail { Gap::Late } else { Gap::Alone }, 1))?;
                }
                field.write_between(format_args!("{}=", label.as_str()), "", pen)?;
            }
            pen.write_str("}")
        })?,
        Term::Union(label, contents) => contents.write_between(format_args!("[{}=", label.as_str()), "]", pen)?,
        Term::Fold(inner, ty) => inner.write_between("fold ", " as ", pen).and_then(|()| write!(pen, "{ty}"))?,
    }
    Ok(None)
}

/// Writes a run of operators and applications, which leans left, without recursing down that side.
fn write_operations(expr: &Expr, pen: &mut Pen<'_>) -> fmt::Result {
    let (mut first, mut least, mut rest) = (expr, Level::Keyword, Vec::new());
    while first.level() >= least {
        let (op, left, right) = match &**first {
            Term::Binary(op, left, right) => (Some(*op), left, right),
            Term::Apply(function, argument) => (None, function, argument),
            _ => break,
        };
        pen.note(Note::Part);
        rest.push((op, right));
        (first, least) = (left, op.map_or(Level::Apply, |op| op.operand_levels().0));
    }
    first.write_operand(least, pen)?;
    rest.into_iter().rev().try_for_each(|(op, right)| {
        op.iter().try_for_each(|op| write!(pen, " {}", op.symbol()))?;
        pen.gap(Gap::Alone, 2)?;
        right.write_operand(op.map_or(Level::Prefix, |op| op.operand_levels().1), pen).map(|()| pen.note(Note::End))
    })
}

fn write_case(subject: &Expr, arms: &[(Pattern, Expr)], pen: &mut Pen<'_>) -> fmt::Result {
    subject.write_between("case ", " of", pen)?;
    arms.iter().enumerate().try_for_each(|(place, (pattern, body))| {
        if place == 0 { pen.gap(Gap::Together, 2) } else { pen.gap(Gap::Together, 0).and(pen.write_str("| ")) }?;
        pen.within(Note::Part, |pen| {
            pen.note(Note::Group);
            write!(pen, "{pattern} =>").and_then(|()| pen.gap(Gap::Together, if place == 0 { 2 } else { 4 }))?;
            body.write_bracketed(place + 1 < arms.len() && body.ends_in_case(), pen)
        })
    })
}

impl Display for Prefix {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Prefix::Field(label) => write!(f, "#{}", label.as_str()),
            Prefix::Is(label) => write!(f, "?{}", label.as_str()),
            Prefix::Contents(label) => write!(f, "%{}", label.as_str()),
            Prefix::Ref => f.write_str("ref"),
            Prefix::Read => f.write_str("!"),
            Prefix::Unfold => f.write_str("unfold"),
        }
    }
}

impl Display for PatternNode {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (written, before_type) = match &self.form {
            Form::Name(name) => (f.write_str(name.as_str()), ":"),
            Form::Wildcard => (f.write_str("_"), ":"),
            Form::Record(fields) => (write_fields(f, ['{', '=', '}'], pairs(fields)), ""),
            Form::Union(label, inner) => (write!(f, "[{}={inner}]", label.as_str()), "_"),
            Form::Fold(inner) => (write!(f, "fold {inner}"), " as "),
        };
        written?;
        self.annotation.iter().try_for_each(|ty| write!(f, "{before_type}{ty}"))
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let reaches_right = |ty: &Type| matches!(ty, Type::Function(..) | Type::Rec(..));
        match self {
            Type::Int => f.write_str("int"),
            Type::Bool => f.write_str("bool"),
            Type::Name(name, _) => f.write_str(name.as_str()),
            Type::Function(from, to) => write!(f, "{} -> {to}", Bracketed(from, reaches_right(from))),
            Type::Ref(inner) => write!(f, "{} ref", Bracketed(inner, reaches_right(inner))),
            Type::Record(fields) => write_fields(f, ['{', ':', '}'], pairs(fields)),
            Type::Union(fields) => write_fields(f, ['[', ':', ']'], pairs(fields)),
            Type::Rec(name, body) => write!(f, "rec {} = {body}", name.as_str()),
        }
    }
}
