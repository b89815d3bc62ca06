//! The printed notation: one line, which parses back to the same tree.

use std::fmt::{self, Display, Formatter};

use dashu_int::Sign;

use super::ast::{Expr, Form, Pattern, PatternNode, Prefix, Term, Type};
use super::operator::Level;
use crate::Name;
use crate::base::grow;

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

/// `expr` in a place that needs at least this level.
fn operand(expr: &Expr, least: Level) -> Bracketed<&Expr> {
    Bracketed(expr, expr.level() < least)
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
        // The last part of a term is written by this loop, so that a long chain of `let`s takes no stack.
        let mut rest = Some(self);
        while let Some(expr) = rest {
            rest = grow(|| write_all_but_last(expr, f))?;
        }
        Ok(())
    }
}

/// Writes `expr`, but may leave its last part for the caller to write.
fn write_all_but_last<'e>(expr: &'e Expr, f: &mut Formatter<'_>) -> Result<Option<&'e Expr>, fmt::Error> {
    let (written, last) = match &**expr {
        Term::Int(n) if n.sign() == Sign::Negative => (write!(f, "~{}", -n), None),
        Term::Int(n) => (write!(f, "{n}"), None),
        Term::Bool(b) => (write!(f, "{b}"), None),
        Term::Var(var) => (f.write_str(var.name.as_str()), None),
        Term::Location(place) => (write!(f, "loc{place}"), None),
        Term::Binary(..) | Term::Apply(..) => (write_operations(expr, f), None),
        Term::Prefix(Prefix::Read, inner) => (write!(f, "!{}", operand(inner, Level::Prefix)), None),
        Term::Prefix(prefix, inner) => (write!(f, "{prefix} {}", operand(inner, Level::Prefix)), None),
        Term::Assign(target, value) if value.level() >= Level::Assign => {
            (write!(f, "{} := ", operand(target, Level::Comparison)), Some(value))
        }
        Term::Assign(target, value) => (write!(f, "{} := ({value})", operand(target, Level::Comparison)), None),
        Term::Lambda(pattern, body) if pattern.annotation.is_some() => (write!(f, "lambda({pattern}). "), Some(body)),
        Term::Lambda(pattern, body) => (write!(f, "lambda {pattern}. "), Some(body)),
        Term::If(test, yes, no) => (write!(f, "if {test} then {yes} else "), Some(no)),
        Term::Let(pattern, bound, body) => (write!(f, "let val {pattern} = {bound} in "), Some(body)),
        Term::LetType(name, ty, body) => (write!(f, "let type {} = {ty} in ", name.as_str()), Some(body)),
        Term::Rec(name, Some(ty), body) => (write!(f, "rec {}:{ty} = ", name.as_str()), Some(body)),
        Term::Rec(name, None, body) => (write!(f, "rec {} = ", name.as_str()), Some(body)),
        Term::Case(subject, arms) => (write_case(subject, arms, f), None),
        Term::Record(fields) => (write_fields(f, ['{', '=', '}'], pairs(fields)), None),
        Term::Union(label, contents) => (write!(f, "[{}={contents}]", label.as_str()), None),
        Term::Fold(inner, ty) => (write!(f, "fold {inner} as {ty}"), None),
    };
    written.map(|()| last)
}

/// Writes a run of operators and applications, which leans left, without recursing down that side.
fn write_operations(expr: &Expr, f: &mut Formatter<'_>) -> fmt::Result {
    let (mut first, mut least, mut rest) = (expr, Level::Keyword, Vec::new());
    while first.level() >= least {
        let (op, left, right) = match &**first {
            Term::Binary(op, left, right) => (Some(*op), left, right),
            Term::Apply(function, argument) => (None, function, argument),
            _ => break,
        };
        rest.push((op, right));
        (first, least) = (left, op.map_or(Level::Apply, |op| op.operand_levels().0));
    }
    operand(first, least).fmt(f)?;
    rest.into_iter().rev().try_for_each(|(op, right)| match op {
        Some(op) => write!(f, " {} {}", op.symbol(), operand(right, op.operand_levels().1)),
        None => write!(f, " {}", operand(right, Level::Prefix)),
    })
}

fn write_case(subject: &Expr, arms: &[(Pattern, Expr)], f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, "case {subject} of")?;
    arms.iter().enumerate().try_for_each(|(place, (pattern, body))| {
        let body = Bracketed(body, place + 1 < arms.len() && body.ends_in_case());
        write!(f, "{} {pattern} => {body}", if place == 0 { "" } else { " |" })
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
