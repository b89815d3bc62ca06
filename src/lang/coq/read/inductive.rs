//! `Inductive`, which defines types or relations.

use std::sync::Arc;

use super::Reader;
use super::scope::{Builtin, Meaning};
use super::typing::Typing;
use crate::Node;
use crate::lang::coq::fault::{Checked, Fault};
use crate::lang::coq::file::{Content, Kind};
use crate::lang::coq::rules::{Constructor, Datatype, Inductive, Mode, Rule, Sort};
use crate::lang::coq::syntax::{self, Binder, Expr, Head, Parser, Token};
use crate::semantics::rule_name;

/// Planning a rule takes time that grows faster than this number.
const MOST_PREMISES: usize = 100;

/// `name binders : type`, of an inductive definition or of one of its constructors.
pub struct Signature<'t> {
    pub name: Token<'t>,
    pub binders: Vec<Binder<'t>>,
    pub ty: Option<Node<Expr<'t>>>,
}

type Body<'t> = (Signature<'t>, Vec<Signature<'t>>);

pub fn signature<'t>(parser: &mut Parser<'_, 't>) -> Checked<Signature<'t>> {
    let (name, binders) = (parser.name()?.clone(), parser.binders()?);
    Ok(Signature { name, binders, ty: parser.eat(":").then(|| parser.expression()).transpose()? })
}

/// One definition, or several joined by `with`.
fn bodies<'t>(parser: &mut Parser<'_, 't>) -> Checked<Vec<Body<'t>>> {
    let mut bodies = Vec::new();
    while bodies.is_empty() || parser.eat("with") {
        let (head, mut constructors) = (signature(parser)?, Vec::new());
        parser.expect(":=")?;
        while parser.eat("|") || (constructors.is_empty() && !parser.at_end() && !parser.at("with")) {
            constructors.push(signature(parser)?);
        }
        bodies.push((head, constructors));
    }
    Ok(bodies)
}

/// Splits the `where "…" := … and "…" := …` clauses from the rest. One may follow each body.
fn without_notations<'s, 't>(tokens: &'s [Token<'t>]) -> (Vec<&'s [Token<'t>]>, Vec<&'s [Token<'t>]>) {
    let (mut rest, mut notations) = (Vec::new(), Vec::new());
    for body in tokens.chunk_by(|_, next| !next.is("with")) {
        let mut parts = body.splitn(2, |token| token.is("where"));
        rest.extend(parts.next());
        notations.extend(parts.flat_map(|clauses| clauses.split(|token| token.is("and"))));
    }
    (rest, notations)
}

impl<'t> Signature<'t> {
    /// The binders on both sides of the colon, with one that has no name for each `type ->`; and the type that is left.
    fn unfolded(&self) -> (Vec<Binder<'t>>, Option<&Node<Expr<'t>>>) {
        let (mut binders, mut rest) = (self.binders.clone(), self.ty.as_ref());
        while let Some(ty) = rest {
            match (&ty.head, &ty.arguments[..]) {
                (Head::Forall(more), [_]) => binders.extend_from_slice(more),
                (_, [from, _]) if ty.of("_ -> _").is_some() => {
                    binders.push(Binder { name: "_".into(), span: from.span, ty: Some(from.clone()) });
                }
                _ => break,
            }
            rest = ty.arguments.last();
        }
        (binders, rest)
    }
}

impl<'r> Reader<'r> {
    pub(super) fn typing(&self) -> Typing<'_> {
        Typing::new(&self.scope, &self.theory, self.limits)
    }

    pub(super) fn inductive(&mut self, _: &Token<'r>, tokens: &[Token<'r>]) -> Checked<()> {
        // The rules come before the notations that they are written in.
        let notations = without_notations(tokens).1.into_iter();
        let new_symbols = notations.filter(|notation| self.declare_symbols(notation, false)).count();
        let retaken = (new_symbols > 0).then(|| self.tokens()).transpose()?;
        let (rest, notations) = without_notations(retaken.as_deref().unwrap_or(tokens));
        let tokens = rest.concat();
        let head = tokens.split(|token| token.is(":=")).next().unwrap_or_default();
        if matches!(head, [name, next, ..] if name.is("multi") && !next.is(":")) {
            self.scope.define("multi", Meaning::Builtin(Builtin::Multi));
            return Ok(());
        }
        let is_relation = head.iter().skip(1).any(|token| token.is("Prop") || token.is("relation"));
        let after = |spellings: &'static [&str]| {
            let pairs = tokens.windows(2).filter(move |pair| spellings.iter().any(|it| pair[0].is(it)));
            pairs.map(|pair| &pair[1]).filter(|name| name.kind == syntax::Kind::Word)
        };
        let names: Vec<_> = tokens.first().into_iter().chain(after(&["with"])).collect();
        let (datatypes, relations) = (self.theory.datatypes.len(), self.theory.relations.len());
        let defined = match (self.parse(&tokens, bodies), is_relation) {
            (Ok(bodies), true) => self.relations(&bodies, &notations),
            (Ok(bodies), false) => self.datatypes(&bodies),
            // If it is about terms that are not read, that says more than the place where its rules stop making sense.
            (Err(fault), true) => self.parse(head, signature).and_then(|it| self.declare_relation(&it)).and(Err(fault)),
            (Err(fault), false) => Err(fault),
        };
        if let Err(fault) = &defined {
            self.theory.datatypes.truncate(datatypes);
            self.theory.relations.truncate(relations);
            let constructors = after(&["|", ":="]).filter(|_| !is_relation);
            // Only the first cause is passed on, so a chain of types does not make the message grow.
            let why = fault.to_string().rsplit(": ").next().filter(|_| !is_relation).map(Arc::from);
            let unread = Meaning::Unread { line: self.sentence.line, why };
            names.iter().copied().chain(constructors).for_each(|name| self.scope.define(&name.text, unread.clone()));
        }
        if defined.is_err() || !is_relation {
            notations.iter().try_for_each(|notation| self.define_notation(notation, false))?;
        }
        if is_relation {
            notations.iter().for_each(|notation| self.note_relation_symbols(notation, false));
            let count = if defined.is_ok() { names.len() } else { 1 };
            for (index, name) in names.into_iter().take(count).enumerate() {
                self.list_relation(name, defined.clone().map(|()| relations + index))?;
            }
        }
        Ok(())
    }

    fn datatypes(&mut self, bodies: &[Body<'r>]) -> Checked<()> {
        let first = self.theory.datatypes.len();
        for (head, _) in bodies {
            if !head.binders.is_empty() || head.ty.as_ref().is_some_and(|ty| !matches!(ty.name(), Some("Type" | "Set")))
            {
                return Err(Fault::at(head.name.span, "this type has parameters"));
            }
            self.scope.define(&head.name.text, Meaning::Sort(Sort::Data(self.theory.datatypes.len())));
            let name = self.full_name(&head.name.text)?;
            self.theory.datatypes.push(Datatype { name, constructors: Vec::new() });
        }
        for (datatype, (_, constructors)) in (first..).zip(bodies) {
            for (index, signature) in constructors.iter().enumerate() {
                let (sort, (binders, result)) = (Sort::Data(datatype), signature.unfolded());
                if result.map(|result| self.typing().sort(result)).transpose()?.is_some_and(|result| result != sort) {
                    return Err(Fault::at(signature.name.span, "this constructor makes another type"));
                }
                let (name, fields) = (signature.name.text.to_string(), self.sorts(&binders)?);
                let constructor = Arc::new(Constructor { index, sort, name, fields });
                self.scope.define(&signature.name.text, Meaning::Constructor(Arc::clone(&constructor)));
                self.theory.datatypes[datatype].constructors.push(constructor);
            }
        }
        Ok(())
    }

    fn sorts(&self, binders: &[Binder<'_>]) -> Checked<Vec<Sort>> {
        let untyped = |binder: &Binder<'_>| Fault::at(binder.span, format!("`{}` needs a type", binder.name));
        binders.iter().map(|it| self.typing().sort(it.ty.as_ref().ok_or_else(|| untyped(it))?)).collect()
    }

    fn relations(&mut self, bodies: &[Body<'r>], notations: &[&[Token<'r>]]) -> Checked<()> {
        let first = self.theory.relations.len();
        for (head, _) in bodies {
            let relation = self.declare_relation(head)?;
            self.scope.define(&head.name.text, Meaning::Relation(relation));
        }
        notations.iter().try_for_each(|notation| self.define_notation(notation, false))?;
        for (relation, (head, rules)) in (first..).zip(bodies) {
            let rule = |rule: &Signature<'r>| {
                let (binders, conclusion) = rule.unfolded();
                self.rule(relation, &rule.name, &[&head.binders[..], &binders].concat(), conclusion)
                    .map_err(|fault| fault.within(format_args!("in rule `{}`", rule.name.text)))
            };
            self.theory.relations[relation].rules = rules.iter().map(rule).collect::<Checked<_>>()?;
        }
        Ok(())
    }

    /// Adds a relation that has no rules yet.
    pub(super) fn declare_relation(&mut self, head: &Signature<'r>) -> Checked<usize> {
        let (binders, result) = head.unfolded();
        let mut sorts = self.sorts(&binders)?;
        match result.map(|result| (result.name(), result.of("relation"))) {
            None | Some((Some("Prop"), _)) => {}
            Some((_, Some([terms]))) => sorts.extend([self.typing().sort(terms)?; 2]),
            _ => return Err(Fault::at(head.name.span, "its type does not end in `Prop`")),
        }
        if sorts.len() > Mode::MOST_ARGUMENTS {
            return Err(Fault::at(head.name.span, format!("it has more than {} arguments", Mode::MOST_ARGUMENTS)));
        }
        let name = self.full_name(&head.name.text)?.into();
        self.theory.relations.push(Inductive { name, sorts, rules: Vec::new(), plans: Vec::new() });
        Ok(self.theory.relations.len() - 1)
    }

    /// The rule whose variables and premises are `binders`. With no `conclusion`, it concludes the relation of its variables.
    pub(super) fn rule(
        &self,
        relation: usize,
        name: &Token<'_>,
        binders: &[Binder<'r>],
        conclusion: Option<&Node<Expr<'r>>>,
    ) -> Checked<Rule> {
        let (mut typing, mut stated, sorts) = (self.typing(), Vec::new(), &self.theory.relations[relation].sorts);
        for binder in binders {
            match &binder.ty {
                Some(premise) if premise.name().is_none() => stated.extend(operands(premise, "_ /\\ _")),
                _ => typing.declare(binder)?,
            }
        }
        let conclusion = match conclusion {
            Some(expr) => match typing.resolve(expr)? {
                (Meaning::Relation(it), arguments) if it == relation => typing.arguments(expr, &arguments, sorts)?,
                _ => return Err(Fault::at(expr.span, "its conclusion is not about the relation that it belongs to")),
            },
            None => typing.parameters(sorts, name.span)?,
        };
        let too_many = || Fault::at(name.span, format!("it has more than {MOST_PREMISES} premises and sums"));
        if stated.len() > MOST_PREMISES {
            return Err(too_many());
        }
        // An equation between two variables waits for the others to give it a type.
        let mut premises = Vec::from_iter(stated.iter().map(|_| None));
        while let Some(waiting) = premises.iter().position(Option::is_none) {
            let before = premises.iter().flatten().count();
            for (premise, expr) in premises.iter_mut().zip(&stated).filter(|(premise, _)| premise.is_none()) {
                *premise = typing.premise(expr)?;
            }
            if premises.iter().flatten().count() == before {
                return Err(Fault::at(stated[waiting].span, "nothing gives these variables a type"));
            }
        }
        let premises: Vec<_> = premises.into_iter().flatten().chain(typing.equations).collect();
        if premises.len() > MOST_PREMISES {
            return Err(too_many());
        }
        let variables = typing.variables.into_iter().map(|(name, _)| name).collect();
        Ok(Rule { name: rule_name(&name.text), span: name.span, variables, premises, conclusion })
    }

    /// Lists a relation, if it can do what one of its type is for: to step, or else to say whether it holds.
    pub(super) fn list_relation(&mut self, name: &Token<'_>, relation: Checked<usize>) -> Checked<()> {
        self.relation_words.insert(name.text.to_string());
        let content = relation.and_then(|relation| {
            let inductive = &self.theory.relations[relation];
            let mode = if inductive.is_step() { Mode::STEP } else { Mode::of(inductive.sorts.iter().map(|_| true)) };
            self.theory.prepare(relation, mode)?;
            Ok(Content::Relation { relation, values: self.values(relation, name) })
        });
        self.list(name, Kind::Relation, content)
    }

    fn values(&mut self, relation: usize, name: &Token<'_>) -> Option<Checked<usize>> {
        let relations = &self.theory.relations;
        match *self.scope.get("value").filter(|_| relations[relation].is_step())? {
            Meaning::Relation(values) if relations[values].sorts == relations[relation].sorts[..1] => {
                Some(self.theory.prepare(values, Mode::of([true])).map(|()| values))
            }
            Meaning::Unread { line, .. } => {
                let message =
                    format!("the values of `{}` are not known: `value` on line {line} was not read", name.text);
                Some(Err(Fault::at(name.span, message)))
            }
            _ => None,
        }
    }
}

/// The parts of `expr` that are joined by `connective`, from left to right.
pub fn operands<'e, 't>(expr: &'e Node<Expr<'t>>, connective: &str) -> Vec<&'e Node<Expr<'t>>> {
    let (mut pending, mut found) = (vec![expr], Vec::new());
    while let Some(expr) = pending.pop() {
        match expr.of(connective) {
            Some([left, right]) => pending.extend([right, left]),
            _ => found.push(expr),
        }
    }
    found
}
