//! Checks the types of terms and premises, and makes patterns of them. Rules, claims and named terms all pass here.

use hashbrown::HashMap;

use super::scope::{Builtin, Meaning, Scope};
use crate::base::grow;
use crate::lang::coq::fault::{Checked, Fault, alternatives};
use crate::lang::coq::rules::{Arithmetic, Comparison, Condition, Pattern, Sort, Term, Theory};
use crate::lang::coq::syntax::{Binder, Expr, Head};
use crate::lang::spelling::resembles;
use crate::syntax::{Span, excerpt};
use crate::{Limits, Nat, Node};

/// The state of checking one rule, or one closed term or statement.
pub struct Typing<'c> {
    scope: &'c Scope,
    theory: &'c Theory,
    limits: &'c Limits,
    /// The name of each variable, and its type once that is known.
    pub variables: Vec<(Option<String>, Option<Sort>)>,
    indices: HashMap<String, usize>,
    /// For each variable without a name, the equation with the arithmetic that it stands for.
    pub equations: Vec<Condition>,
}

type Arguments<'e, 't> = Vec<&'e Expr<'t>>;

impl<'c> Typing<'c> {
    pub fn new(scope: &'c Scope, theory: &'c Theory, limits: &'c Limits) -> Self {
        Typing { scope, theory, limits, variables: Vec::new(), indices: HashMap::new(), equations: Vec::new() }
    }

    /// What the head of `expr` means and is applied to, with notations and `multi R` seen through.
    pub fn resolve<'e, 't>(&self, expr: &'e Expr<'t>) -> Checked<(Meaning, Arguments<'e, 't>)> {
        let mut arguments: Arguments<'e, 't> = expr.arguments.iter().map(|argument| &**argument).collect();
        let name = match &expr.head {
            Head::Name(name) if !self.indices.contains_key(&**name) => name,
            Head::Name(name) => {
                return Err(Fault::at(expr.span, format!("`{name}` is a variable, so it takes no argument")));
            }
            Head::Number(n) => return Ok((Meaning::Constant(Some(Term::nat(n.clone())), None), arguments)),
            Head::Forall(_) => return Err(Fault::at(expr.span, "it has variables, so it is not closed")),
        };
        match self.scope.get(name) {
            Some(Meaning::Notation(notation)) => {
                match notation.operands.iter().map(|&it| arguments.get(it).copied()).collect() {
                    Some(arguments) => Ok((notation.meaning.clone(), arguments)),
                    None => Err(self.unknown(expr, name)),
                }
            }
            Some(Meaning::Builtin(Builtin::Multi)) if !arguments.is_empty() => {
                Ok((Meaning::Closure(self.step_relation(arguments.remove(0))?), arguments))
            }
            Some(Meaning::Unread { line, why }) => {
                let (name, why) = (excerpt(name), why.as_ref().map(|why| format!(": {why}")).unwrap_or_default());
                Err(Fault::at(
                    expr.span,
                    format!("it uses `{name}`, whose definition on line {line} was not read{why}"),
                ))
            }
            Some(meaning) => Ok((meaning.clone(), arguments)),
            None => Err(self.unknown(expr, name)),
        }
    }

    fn unknown(&self, expr: &Expr<'_>, name: &str) -> Fault {
        const RECENT: usize = 32;
        let relations = self.theory.relations.iter().rev().take(RECENT).map(|relation| &*relation.name);
        let datatypes = self.theory.datatypes.iter().rev().take(RECENT).map(|datatype| &*datatype.name);
        let is_near = |full: &&str| full.rsplit('.').next().is_some_and(|last| last == name || resembles(name, last));
        let near = alternatives(relations.chain(datatypes).filter(is_near));
        let hint = if near.is_empty() { near } else { format!("; did you mean {near}?") };
        let is_coqs_own = matches!(name, "string" | "list" | "option" | "prod" | "Z" | "negb" | "andb" | "orb");
        let what = if is_coqs_own || name.contains(' ') { "is not read here" } else { "is not defined here" };
        Fault::at(expr.span, format!("`{}` {what}{hint}", excerpt(name)))
    }

    pub fn step_relation(&self, expr: &Expr<'_>) -> Checked<usize> {
        match grow(|| self.resolve(expr))? {
            (Meaning::Relation(it), arguments) if arguments.is_empty() && self.theory.relations[it].is_step() => Ok(it),
            _ => Err(Fault::at(expr.span, "expected the name of a relation between two terms of one type")),
        }
    }

    pub fn sort(&self, expr: &Expr<'_>) -> Checked<Sort> {
        match expr.name().map(|_| self.resolve(expr)).transpose()? {
            Some((Meaning::Sort(sort), _)) => Ok(sort),
            _ => Err(Fault::at(expr.span, "expected `nat`, `bool` or an inductive type without parameters")),
        }
    }

    pub fn declare(&mut self, binder: &Binder<'_>) -> Checked<()> {
        let sort = binder.ty.as_ref().map(|ty| self.sort(ty)).transpose()?;
        if self.indices.insert(binder.name.to_string(), self.variables.len()).is_some() && binder.name != "_" {
            return Err(Fault::at(binder.span, format!("`{}` is declared twice", binder.name)));
        }
        self.variables.push((Some(binder.name.to_string()), sort));
        Ok(())
    }

    /// The type of `expr`, if its head decides it.
    pub fn sort_of(&self, expr: &Expr<'_>) -> Checked<Option<Sort>> {
        if let Some(&index) = expr.name().and_then(|name| self.indices.get(name)) {
            return Ok(self.variables[index].1);
        }
        Ok(Some(match self.resolve(expr)?.0 {
            Meaning::Constructor(constructor) => constructor.sort,
            Meaning::Constant(Some(term), _) => term.sort(),
            Meaning::Builtin(Builtin::Truth(_)) => Sort::Bool,
            Meaning::Builtin(Builtin::Zero | Builtin::Successor | Builtin::Arithmetic(_)) => Sort::Nat,
            _ => return Err(Fault::at(expr.span, "expected a term")),
        }))
    }

    /// `expr`, which has no variables.
    pub fn term(&mut self, expr: &Expr<'_>, sort: Sort) -> Checked<Term> {
        match &*self.pattern(expr, sort)? {
            Pattern::Closed(term) => Ok(term.clone()),
            _ => Err(Fault::at(expr.span, "it has variables, so it is not closed")),
        }
    }

    /// `expr` as a pattern of type `sort`. Whatever has no variables is worked out now.
    pub fn pattern(&mut self, expr: &Expr<'_>, sort: Sort) -> Checked<Node<Pattern>> {
        let found = self.sort_of(expr).map_err(|fault| self.with_constructors(fault, sort))?;
        if let Some(found) = found.filter(|&found| found != sort) {
            let [wanted, found] = [sort, found].map(|sort| self.theory.sort_name(sort));
            return Err(Fault::at(
                expr.span,
                format!("expected a term of type `{wanted}`, found one of type `{found}`"),
            ));
        }
        if let Some(&index) = expr.name().and_then(|name| self.indices.get(name)) {
            self.variables[index].1 = Some(sort);
            return Ok(Pattern::Variable(index).into());
        }
        let (meaning, arguments) = self.resolve(expr)?;
        let mut numbers = |count| {
            takes(expr, &arguments, count)?;
            arguments.iter().map(|it| grow(|| self.pattern(it, Sort::Nat))).collect::<Checked<Vec<_>>>()
        };
        let pattern = match meaning {
            Meaning::Constructor(it) => {
                let fields = grow(|| self.arguments(expr, &arguments, &it.fields))?;
                Pattern::Built(it, fields)
            }
            Meaning::Builtin(Builtin::Arithmetic(operator)) => {
                let operands = numbers(2)?;
                Pattern::Arithmetic(operator, [operands[0].clone(), operands[1].clone()])
            }
            Meaning::Builtin(Builtin::Successor) => successor(numbers(1)?.remove(0)),
            Meaning::Builtin(Builtin::Truth(truth)) => numbers(0).map(|_| Pattern::Closed(Term::bool(truth)))?,
            Meaning::Constant(Some(term), _) => numbers(0).map(|_| Pattern::Closed(term))?,
            _ => numbers(0).map(|_| Pattern::Closed(Term::nat(Nat::ZERO)))?,
        };
        let is_closed = pattern.parts().iter().all(|part| matches!(**part, Pattern::Closed(_)));
        let closed = if is_closed { pattern.fill(&[], self.limits)? } else { None };
        Ok(closed.map_or(pattern, Pattern::Closed).into())
    }

    /// The `arguments` of `expr`, which must have these `sorts`. A new variable stands for any that is arithmetic.
    pub fn arguments(
        &mut self,
        expr: &Expr<'_>,
        arguments: &[&Expr<'_>],
        sorts: &[Sort],
    ) -> Checked<Vec<Node<Pattern>>> {
        takes(expr, arguments, sorts.len())?;
        let argument = |(argument, &sort): (&&Expr<'_>, _)| {
            let pattern = self.pattern(argument, sort)?;
            if !matches!(*pattern, Pattern::Arithmetic(..)) {
                return Ok(pattern);
            }
            let variable = Node::new(Pattern::Variable(self.variables.len()));
            self.variables.push((None, Some(sort)));
            self.equations.push(Condition::Compare(Comparison::Defines, [variable.clone(), pattern]));
            Ok(variable)
        };
        arguments.iter().zip(sorts).map(argument).collect()
    }

    /// The first variables, as the arguments of a relation on `sorts`.
    pub fn parameters(&self, sorts: &[Sort], span: Span) -> Checked<Vec<Node<Pattern>>> {
        if !self.variables.iter().map(|(_, sort)| *sort).eq(sorts.iter().copied().map(Some)) {
            return Err(Fault::at(span, "it has no conclusion"));
        }
        Ok((0..sorts.len()).map(|index| Pattern::Variable(index).into()).collect())
    }

    /// The premise `expr`, or `None` for an equation whose type is not yet known.
    pub fn premise(&mut self, mut expr: &Expr<'_>) -> Checked<Option<Condition>> {
        let is_negated = self.strip_negations(&mut expr);
        let (meaning, mut arguments) = self.resolve(expr)?;
        let comparison = match meaning {
            Meaning::Relation(relation) => {
                let arguments = self.arguments(expr, &arguments, &self.theory.relations[relation].sorts)?;
                return Ok(Some(if is_negated { Condition::Fails } else { Condition::Holds }(relation, arguments)));
            }
            Meaning::Builtin(Builtin::Comparison(comparison)) => comparison,
            Meaning::Builtin(Builtin::Converse(comparison)) => {
                arguments.reverse();
                comparison
            }
            Meaning::Closure(_) => return Err(Fault::at(expr.span, "`multi` is read in a claim, but not in a rule")),
            _ => return Err(Fault::at(expr.span, "expected a relation or a comparison")),
        };
        takes(expr, &arguments, 2)?;
        let (a, b) = (arguments[0], arguments[1]);
        let sort = match comparison {
            Comparison::Less | Comparison::LessEq => Some(Sort::Nat),
            _ => self.sort_of(a)?.or(self.sort_of(b)?),
        };
        let Some(sort) = sort else { return Ok(None) };
        let (a, b) = (self.pattern(a, sort)?, self.pattern(b, sort)?);
        Ok(Some(match (is_negated, comparison) {
            (false, _) => Condition::Compare(comparison, [a, b]),
            (true, Comparison::Less) => Condition::Compare(Comparison::LessEq, [b, a]),
            (true, Comparison::LessEq) => Condition::Compare(Comparison::Less, [b, a]),
            (true, Comparison::NotEqual) => Condition::Compare(Comparison::Equal, [a, b]),
            (true, _) => Condition::Compare(Comparison::NotEqual, [a, b]),
        }))
    }

    /// Takes each `~ p` and `p -> False` from round `expr`, and says whether that changes its truth.
    pub fn strip_negations(&self, expr: &mut &Expr<'_>) -> bool {
        let mut is_negated = false;
        loop {
            let is_not = matches!(&expr.head, Head::Name(it) if matches!(self.scope.get(it), Some(Meaning::Builtin(Builtin::Not))));
            *expr = match &expr.arguments[..] {
                [negated] if is_not => negated,
                [negated, result] if expr.of("_ -> _").is_some() && result.name() == Some("False") => negated,
                _ => return is_negated,
            };
            is_negated = !is_negated;
        }
    }

    fn with_constructors(&self, fault: Fault, sort: Sort) -> Fault {
        match (fault, sort.datatype().map(|index| &self.theory.datatypes[index])) {
            (Fault::At(span, message), Some(datatype)) if !datatype.constructors.is_empty() => {
                let constructors = alternatives(datatype.constructors.iter().map(|it| &it.name));
                Fault::At(span, format!("{message}; a `{}` is made by {constructors}", datatype.name))
            }
            (fault, _) => fault,
        }
    }
}

/// `S (S n)` is `n + 2`, so that the laws know to try 2.
fn successor(n: Node<Pattern>) -> Pattern {
    let (base, offset) = match &*n {
        Pattern::Arithmetic(Arithmetic::Plus, [base, offset]) if let Pattern::Closed(offset) = &**offset => {
            (base.clone(), offset.number().cloned().unwrap_or_default())
        }
        _ => (n.clone(), Nat::ZERO),
    };
    Pattern::Arithmetic(Arithmetic::Plus, [base, Pattern::Closed(Term::nat(offset + Nat::ONE)).into()])
}

pub fn takes(expr: &Expr<'_>, arguments: &[&Expr<'_>], count: usize) -> Checked<()> {
    let head = if let Head::Name(name) = &expr.head { name } else { "this" };
    let message =
        || format!("`{head}` takes {count} argument{}, not {}", if count == 1 { "" } else { "s" }, arguments.len());
    if arguments.len() == count { Ok(()) } else { Err(Fault::at(expr.span, message())) }
}
