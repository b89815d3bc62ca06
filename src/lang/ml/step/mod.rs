//! The small-step semantics, by substitution.

mod matching;
mod premises;
mod rules;
mod substitute;

use std::fmt::{self, Display, Formatter};

use self::rules::Rule;
use super::ast::{Expr, Term};
use super::print::write_fields;
use super::stuck::{Reason, Shape};
use super::{Program, Strategy};
use crate::base::grow;
use crate::semantics::{Config, Pen, Relation, Sides, State, Steps, View};
use crate::{LimitError, Limits};

/// A closed expression part-way through a run. It may mention locations, which display as `loc0`, `loc1` and so on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expression(pub(crate) Expr);

/// The store of a run: the value at each location.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Heap(pub(crate) Vec<Expr>);

impl Program {
    /// The configuration from which either [`Strategy`] steps: an empty store, and this program without its aliases.
    pub fn start(&self) -> Config<Strategy> {
        Config::new(Expression(substitute::without_aliases(&self.expr)), Heap::default())
    }
}

impl Relation for Strategy {
    type Term = Expression;
    type State = Heap;
    const SIDES: Sides = Sides::Angles;

    fn step(&self, term: &Expression, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        self.offer(&term.0, out)
    }

    fn is_value(&self, term: &Expression) -> bool {
        self.is_finished(&term.0)
    }

    fn size(&self, term: &Expression) -> u64 {
        term.0.size()
    }

    fn result(&self, term: &Expression) -> Option<String> {
        Some(AsResult(&term.0).to_string())
    }

    fn rule_names(&self) -> Vec<&'static str> {
        let own = if *self == Strategy::Eager { rules::ONLY_EAGER } else { rules::ONLY_LAZY };
        [rules::SHARED, own].into_iter().flat_map(str::split_whitespace).collect()
    }

    fn write(term: &Expression, pen: &mut Pen<'_>) -> fmt::Result {
        term.0.write(pen)
    }
}

impl Strategy {
    fn is_finished(self, expr: &Expr) -> bool {
        match self {
            Strategy::Eager => expr.is_eager_value(),
            Strategy::Lazy => Shape::of(expr).is_some(),
        }
    }

    fn offer<R: Relation<Term = Expression, State = Heap>>(self, expr: &Expr, out: &mut Steps<'_, R>) -> Offered {
        let (heap, rule) = (out.state(), self.rule(expr, out.state(), out.limits())?);
        if let Rule::Axiom(name, _) | Rule::Effect(name, ..) | Rule::Inside(name, _) = rule {
            out.given(|| self.premises(name, expr, heap));
        }
        match rule {
            Rule::Value => Ok(()),
            Rule::Axiom(name, next) => out.axiom(name, Expression(next)),
            Rule::Effect(name, next, heap) => out.effect(name, Expression(next), heap),
            Rule::Inside(name, path) => Along { strategy: self, path: &path }.descend(name, expr, out),
            Rule::Stuck(reason) => out.stuck(reason),
        }
    }

    /// Why `config` is stuck, if it is.
    pub(crate) fn why_stuck(self, config: &Config<Strategy>, limits: &Limits) -> Result<Option<Reason>, LimitError> {
        let mut expr = &config.term().0;
        loop {
            match self.rule(expr, config.state(), limits)? {
                Rule::Inside(_, path) => expr = path.iter().fold(expr, |outer, &index| outer.children()[index]),
                Rule::Stuck(reason) => return Ok(Some(reason)),
                Rule::Value | Rule::Axiom(..) | Rule::Effect(..) => return Ok(None),
            }
        }
    }
}

type Offered = Result<(), LimitError>;

/// The relation that steps the subterm at the end of a path. Only lazy matching goes more than one level at once,
/// into records and unions that are otherwise values.
struct Along<'p> {
    strategy: Strategy,
    path: &'p [usize],
}

impl Along<'_> {
    fn descend<R>(&self, rule: &'static str, expr: &Expr, out: &mut Steps<'_, R>) -> Offered
    where
        R: Relation<Term = Expression, State = Heap>,
    {
        let (index, rest) = (self.path[0], Along { path: &self.path[1..], ..*self });
        let part = Expression(expr.children()[index].clone());
        out.inside(rule, &rest, &part, |stepped| {
            let mut children = expr.children();
            children[index] = &stepped.0;
            Expression(expr.with(expr.with_children(children.into_iter().cloned())))
        })
    }
}

impl Relation for Along<'_> {
    type Term = Expression;
    type State = Heap;
    const SIDES: Sides = Sides::Angles;

    fn step(&self, Expression(expr): &Expression, out: &mut Steps<'_, Self>) -> Offered {
        match **expr {
            _ if self.path.is_empty() => self.strategy.offer(expr, out),
            Term::Record(_) => self.descend("MatchField", expr, out),
            _ => self.descend("MatchContents", expr, out),
        }
    }

    fn is_value(&self, term: &Expression) -> bool {
        self.path.is_empty() && self.strategy.is_value(term)
    }

    fn write(term: &Expression, pen: &mut Pen<'_>) -> fmt::Result {
        term.0.write(pen)
    }
}

/// A value in the notation of results. A part that a lazy run left unevaluated shows as the expression that it is.
struct AsResult<'e>(&'e Expr);

impl Display for AsResult<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        grow(|| match &**self.0 {
            Term::Int(n) => write!(f, "{n}"),
            Term::Lambda(..) => f.write_str("<fn>"),
            Term::Location(_) => f.write_str("<ref>"),
            Term::Record(fields) => write_fields(f, ['{', '=', '}'], fields.iter().map(|(l, e)| (l, AsResult(e)))),
            Term::Union(label, contents) => write_fields(f, ['[', '=', ']'], [(label, AsResult(contents))]),
            _ => self.0.fmt(f),
        })
    }
}

impl State for Heap {
    fn view(&self) -> View {
        View::new().with_store(self.0.iter().enumerate().map(|(place, value)| (format!("loc{place}"), value)))
    }

    fn view_to_read(&self) -> View {
        let cell =
            |(place, value)| (format!("loc{place}"), fmt::from_fn(move |f| Expr::write(value, &mut Pen::noting(f))));
        View::new().with_store(self.0.iter().enumerate().map(cell))
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl fmt::Debug for Heap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.view(), f)
    }
}
