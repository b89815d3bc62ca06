//! The type checker: simple types, with iso-recursive `rec`.

mod expression;
mod pattern;
mod table;
mod typing;

use std::fmt;

use foldhash::HashMap;

use self::table::{Export, Shape, Sort, Table, Ty};
pub(super) use self::typing::{Form, Id, Typing};
use super::ast::{self, Fields, Term};
use super::{Program, Strategy};
use crate::base::grow;
use crate::syntax::{Diagnostic, Span, excerpt};
use crate::{Limit, LimitError, Limits, Name, Node};

/// The type of a program, with its aliases written out. It displays as it would be written.
#[derive(Clone, Debug)]
pub struct Type(pub(crate) Node<ast::Type>);

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Why [`check`] gives no type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// The program is ill typed, or lacks an annotation.
    Type(Diagnostic),
    /// A limit was reached.
    Limit(LimitError),
}

impl From<Diagnostic> for CheckError {
    fn from(error: Diagnostic) -> CheckError {
        CheckError::Type(error)
    }
}

impl From<LimitError> for CheckError {
    fn from(error: LimitError) -> CheckError {
        CheckError::Limit(error)
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CheckError::Type(error) => error.fmt(f),
            CheckError::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for CheckError {}

/// The type of `program`. The strategy matters only to `rec`, whose body must be a value in the eager language.
///
/// ```
/// use stackwright::Limits;
/// use stackwright::lang::ml::{self, Strategy};
///
/// let limits = Limits::default();
/// let program = ml::parse("lambda(b:bool). if b then [none={}] else [some=1]", &limits)?;
/// assert_eq!(ml::check(&program, Strategy::Eager, &limits)?.to_string(), "bool -> [none:{}, some:int]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(program: &Program, strategy: Strategy, limits: &Limits) -> Result<Type, CheckError> {
    let mut checker = Checker::new(program, strategy, limits);
    let ty = checker.infer(&program.expr)?;
    let ty = checker.conclude(ty)?;
    limits.check(Limit::Nodes, ty.size())?;
    Ok(Type(ty))
}

/// Checks an eager program, and gives the types of its parts.
pub(super) fn typing(program: &Program, limits: &Limits) -> Checked<Typing> {
    let mut checker = Checker { inferred: Some(Vec::new()), ..Checker::new(program, Strategy::Eager, limits) };
    let ty = checker.infer(&program.expr)?;
    checker.conclude(ty)?;
    Ok(Typing::new(checker.table, checker.inferred.unwrap_or_default(), limits)?)
}

type Checked<T> = Result<T, CheckError>;

struct Checker<'p> {
    program: &'p Program,
    strategy: Strategy,
    limits: &'p Limits,
    table: Table,
    int: Ty,
    bool: Ty,
    scope: Scope,
    /// The type of each expression so far, if they are wanted.
    inferred: Option<Vec<(*const Term, Ty)>>,
}

#[derive(Default)]
struct Scope {
    /// The type of each variable, the innermost last.
    variables: Vec<Ty>,
    /// The meanings of each type name, the innermost last.
    type_names: HashMap<Name, Vec<TypeName>>,
    /// The name by which a message calls a type.
    aliases: HashMap<Ty, Name>,
    /// The types that unification may still change, and what each belongs to.
    flexible: Vec<(Ty, Span)>,
    /// The operands of `=` and `<>` whose types were not known when they were met.
    compared: Vec<(Ty, Span)>,
}

#[derive(Clone, Copy)]
enum TypeName {
    Alias(Ty),
    /// The variable of a `rec` type that is inside this many others.
    Rec(usize),
}

impl<'p> Checker<'p> {
    fn new(program: &'p Program, strategy: Strategy, limits: &'p Limits) -> Checker<'p> {
        let mut table = Table::default();
        let (int, bool) = (table.add(Shape::Int), table.add(Shape::Bool));
        Checker { program, strategy, limits, table, int, bool, scope: Scope::default(), inferred: None }
    }

    /// Makes the checks that had to wait for the whole program, and writes out its type.
    fn conclude(&mut self, ty: Ty) -> Checked<Node<ast::Type>> {
        let mut export = Export::default();
        // Written types have no cycles, so any cycle passes through a flexible one.
        for (flexible, span) in std::mem::take(&mut self.scope.flexible) {
            self.table.export(flexible, &mut export);
            if export.met_cycle {
                let error = self.program.diagnostic(span, "the type of this would have to contain itself");
                return Err(error.with_help("give it a `rec` type, with `fold`").into());
            }
        }
        for (operand, span) in std::mem::take(&mut self.scope.compared) {
            self.require_comparable(operand, span)?;
        }
        Ok(self.table.export(ty, &mut export))
    }

    fn flexible(&mut self, ty: Ty, span: Span) -> Ty {
        self.scope.flexible.push((ty, span));
        ty
    }

    fn unknown(&mut self, span: Span) -> Ty {
        let ty = self.table.add(Shape::Unknown);
        self.flexible(ty, span)
    }

    fn show(&mut self, ty: Ty) -> String {
        excerpt(self.table.export(ty, &mut Export { aliases: Some(&self.scope.aliases), ..Export::default() }))
    }

    /// The error for what is at `span`, which has type `found` and is not `wanted`.
    fn mismatch(&mut self, wanted: impl fmt::Display, found: Ty, span: Span) -> Diagnostic {
        self.program.diagnostic(span, format!("expected {wanted}, found `{}`", self.show(found)))
    }

    fn require(&mut self, expected: Ty, found: Ty, span: Span) -> Checked<()> {
        let Err((expected_part, found_part)) = self.table.unify(expected, found) else { return Ok(()) };
        let wanted = format!("`{}`", self.show(expected));
        let error = self.mismatch(wanted, found, span);
        if (expected_part, found_part) == (expected, found) {
            return Err(error.into());
        }
        let help = format!("inside them, `{}` is not `{}`", self.show(found_part), self.show(expected_part));
        Err(error.with_help(help).into())
    }

    /// Requires `found` to fit `outline`, a type with holes that `wanted` describes.
    fn require_like(&mut self, outline: Ty, wanted: impl fmt::Display, found: Ty, span: Span) -> Checked<()> {
        self.table.unify(outline, found).map_err(|_| self.mismatch(wanted, found, span).into())
    }

    fn require_comparable(&mut self, ty: Ty, span: Span) -> Checked<()> {
        match self.table.shape(ty) {
            Shape::Int | Shape::Bool => {}
            Shape::Unknown => self.scope.compared.push((ty, span)),
            _ => return Err(self.mismatch("`int` or `bool`", ty, span).into()),
        }
        Ok(())
    }

    /// The type under `label` in `whole`, a record or union type that belongs to what is at `span`.
    fn part(&mut self, sort: Sort, label: &Name, whole: Ty, span: Span) -> Checked<Ty> {
        let part = self.unknown(span);
        let outline = self.table.open(sort, label, part);
        let kind = if sort == Sort::Record { "a record with the field" } else { "a union with the tag" };
        let wanted = fmt::from_fn(|f| write!(f, "{kind} `{}`", excerpt(label.as_str())));
        self.require_like(outline, wanted, whole, span).map(|()| part)
    }

    fn unfold(&mut self, ty: Ty, span: Span) -> Checked<Ty> {
        if matches!(self.table.shape(ty), Shape::Unknown) {
            let error = self.program.diagnostic(span, "expected a `rec` type, but the type of this is not known here");
            return Err(error.with_help("annotate the union that it comes from").into());
        }
        let unfolded = self.table.unfold(ty).ok_or_else(|| self.mismatch("a `rec` type", ty, span))?;
        self.limits.check(Limit::Nodes, self.table.len() as u64)?;
        Ok(unfolded)
    }

    fn define_alias(&mut self, name: &Name, written: &ast::Type) -> Checked<()> {
        let ty = self.written(written)?;
        if !matches!(written, ast::Type::Int | ast::Type::Bool | ast::Type::Name(..)) {
            self.scope.aliases.insert(ty, name.clone());
        }
        self.scope.type_names.entry(name.clone()).or_default().push(TypeName::Alias(ty));
        Ok(())
    }

    fn forget_type_name(&mut self, name: &Name) {
        self.scope.type_names.get_mut(name).and_then(Vec::pop);
    }

    fn written(&mut self, ty: &ast::Type) -> Checked<Ty> {
        self.written_under(ty, 0)
    }

    /// The meaning of a written type that is inside `depth` `rec` types.
    fn written_under(&mut self, ty: &ast::Type, depth: usize) -> Checked<Ty> {
        let shape = match ty {
            ast::Type::Int => return Ok(self.int),
            ast::Type::Bool => return Ok(self.bool),
            ast::Type::Record(fields) => return grow(|| self.written_row(Sort::Record, fields, depth)),
            ast::Type::Union(fields) => return grow(|| self.written_row(Sort::Union, fields, depth)),
            ast::Type::Name(name, place) => match self.scope.type_names.get(name).and_then(|all| all.last()) {
                Some(TypeName::Alias(ty)) => return Ok(*ty),
                Some(TypeName::Rec(outer)) => Shape::Bound(name.clone(), depth - 1 - outer),
                None => return Err(self.undefined(name, place.0)),
            },
            ast::Type::Function(from, to) => {
                let from = grow(|| self.written_under(from, depth))?;
                Shape::Function(from, grow(|| self.written_under(to, depth))?)
            }
            ast::Type::Ref(inner) => Shape::Ref(grow(|| self.written_under(inner, depth))?),
            ast::Type::Rec(name, body) => {
                self.scope.type_names.entry(name.clone()).or_default().push(TypeName::Rec(depth));
                let body = grow(|| self.written_under(body, depth + 1))?;
                self.forget_type_name(name);
                Shape::Rec(name.clone(), body)
            }
        };
        Ok(self.table.add(shape))
    }

    fn written_row(&mut self, sort: Sort, fields: &Fields<Node<ast::Type>>, depth: usize) -> Checked<Ty> {
        let fields = fields.iter().map(|(label, field)| Ok((label.clone(), self.written_under(field, depth)?)));
        let fields = fields.collect::<Checked<_>>()?;
        Ok(self.table.closed(sort, fields))
    }

    fn undefined(&self, name: &Name, span: Span) -> CheckError {
        self.program.diagnostic(span, format!("the type `{}` is not defined", excerpt(name.as_str()))).into()
    }
}
