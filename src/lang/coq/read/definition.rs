//! `Definition`, `Theorem` and the like: claims, programs, and names for terms, relations and variables.

use super::Reader;
use super::inductive::{operands, signature};
use super::scope::{Builtin, Meaning};
use super::typing::takes;
use crate::lang::coq::claim::{Claim, Subject};
use crate::lang::coq::fault::{Checked, Fault};
use crate::lang::coq::file::{Content, Kind};
use crate::lang::coq::rules::{Mode, Term};
use crate::lang::coq::syntax::{self, Binder, Expr, Token};
use crate::lang::imp::{self, Defined, Program};
use crate::syntax::{Span, excerpt};
use crate::{Limit, Node, Tree};

/// What the books call the types of their programs.
const PROGRAM_TYPES: [&str; 9] = ["com", "aexp", "bexp", "dcom", "decorated", "cmd", "arith", "exp", "texp"];

/// `name parameters : type := body`, in which only the name must be there.
struct Parts<'s, 't> {
    name: &'s Token<'t>,
    /// All that comes before the `:=`.
    head: &'s [Token<'t>],
    parameters: &'s [Token<'t>],
    ty: &'s [Token<'t>],
    body: &'s [Token<'t>],
}

impl<'s, 't> Parts<'s, 't> {
    fn new(tokens: &'s [Token<'t>]) -> Option<Self> {
        let (head, body) = split(tokens, ":=");
        let (name, rest) = head.split_first().filter(|(name, _)| name.kind == syntax::Kind::Word)?;
        let (parameters, ty) = split(rest, ":");
        Some(Parts { name, head, parameters, ty, body })
    }

    /// The name of the type, without its modules or arguments.
    fn type_name(&self) -> Option<&str> {
        self.ty.first().filter(|_| self.ty.len() <= 2)?.text.rsplit('.').next()
    }

    fn closed(&self) -> Checked<()> {
        self.parameters.first().map_or(Ok(()), |first| Err(Fault::at(first.span, "it has parameters")))
    }
}

/// What is before and after the first `symbol` outside brackets.
fn split<'s, 't>(tokens: &'s [Token<'t>], symbol: &str) -> (&'s [Token<'t>], &'s [Token<'t>]) {
    let mut depth = 0isize;
    let place = tokens.iter().position(|token| {
        let is_any = |brackets: [&str; 3]| isize::from(brackets.iter().any(|bracket| token.is(bracket)));
        depth += is_any(["(", "{", "<{"]) - is_any([")", "}", "}>"]);
        depth == 0 && token.is(symbol)
    });
    place.map_or((tokens, &[]), |place| (&tokens[..place], &tokens[place + 1..]))
}

impl<'r> Reader<'r> {
    pub(super) fn definition(&mut self, keyword: &Token<'r>, tokens: &[Token<'r>]) -> Checked<()> {
        let Some(parts) = Parts::new(tokens) else { return Ok(()) };
        let is_asserted = !matches!(&*keyword.text, "Definition" | "Let" | "Notation");
        let is_proposition = parts.ty.is_empty() || parts.type_name() == Some("Prop");
        let meaning = if self.mentions_relation(parts.ty) {
            let claim = parts.closed().and_then(|()| self.claim(parts.ty));
            self.list(parts.name, Kind::Claim, claim.map(|claim| Content::Claim { claim, is_asserted }))?;
            None
        } else if is_proposition && !parts.parameters.is_empty() && parts.name.is("deterministic") {
            Some(Meaning::Builtin(Builtin::Deterministic))
        } else if let Some(alias) = self.alias(&parts) {
            Some(alias)
        } else if is_proposition
            && !parts.parameters.is_empty()
            && let Ok(relation) = self.predicate(&parts)
        {
            self.list_relation(parts.name, Ok(relation))?;
            Some(Meaning::Relation(relation))
        } else if is_proposition
            && parts.parameters.is_empty()
            && self.mentions_relation(parts.body)
            && (self.starts_with_own_name(parts.body) || !self.starts_program(parts.body))
        {
            let claim = self.claim(parts.body);
            self.relation_words.insert(parts.name.text.to_string());
            self.list(parts.name, Kind::Claim, claim.clone().map(|claim| Content::Claim { claim, is_asserted }))?;
            claim.ok().map(Meaning::Claim)
        } else {
            self.constant(&parts)?
        };
        if matches!(meaning, Some(Meaning::Relation(_) | Meaning::Closure(_))) {
            self.relation_words.insert(parts.name.text.to_string());
        }
        self.scope.define(&parts.name.text, meaning.unwrap_or(Meaning::Unread { line: self.sentence.line, why: None }));
        Ok(())
    }

    /// `Eval … in program` and `Compute program`, which are named after their line.
    pub(super) fn evaluation(&mut self, keyword: &Token<'r>, tokens: &[Token<'r>]) -> Checked<()> {
        let body = if keyword.is("Eval") { split(tokens, "in").1 } else { tokens };
        if body.len() < 2 || !self.starts_program(body) {
            return Ok(());
        }
        let name = Token { text: format!("{}_{}", keyword.text, self.sentence.line).into(), ..keyword.clone() };
        self.list(&name, Kind::Program, self.program(body).map(Content::Program))
    }

    fn mentions_relation(&self, tokens: &[Token<'r>]) -> bool {
        let is_relation =
            |token: &Token<'r>| self.relation_words.contains(token.text.rsplit('.').next().unwrap_or_default());
        tokens.iter().any(|token| token.kind != syntax::Kind::Quoted && is_relation(token))
    }

    fn expression(&self, tokens: &[Token<'r>]) -> Checked<Node<Expr<'r>>> {
        self.parse(tokens, |parser| parser.expression())
    }

    /// The meaning of another name for a type, a relation, `multi` of one, or an Imp variable.
    fn alias(&self, parts: &Parts<'_, 'r>) -> Option<Meaning> {
        parts.closed().ok()?;
        match parts.body {
            [text] | [_, text] | [text, _, _]
                if text.kind == syntax::Kind::Quoted
                    && parts
                        .body
                        .iter()
                        .all(|it| it.span == text.span || it.is("Id") || it.is("%") || it.is("string"))
                    && parts.type_name().is_none_or(|it| !PROGRAM_TYPES.contains(&it)) =>
            {
                Some(Meaning::Variable((*text.text).into()))
            }
            _ if matches!(parts.type_name(), Some("id" | "string" | "var")) => {
                Some(Meaning::Variable((*parts.name.text).into()))
            }
            body if body.len() <= 4 => match self.typing().resolve(&*self.expression(body).ok()?).ok()? {
                (it @ (Meaning::Sort(_) | Meaning::Relation(_) | Meaning::Closure(_)), rest) if rest.is_empty() => {
                    Some(it)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// A predicate such as `value (t : tm) := bvalue t \/ nvalue t`, as a relation with a rule for each alternative.
    fn predicate(&mut self, parts: &Parts<'_, 'r>) -> Checked<usize> {
        let (head, body) = (self.parse(parts.head, signature)?, self.expression(parts.body)?);
        let relation = self.declare_relation(&head)?;
        let rule = |premise: &Node<Expr<'r>>| {
            let premise = Binder { name: "_".into(), span: premise.span, ty: Some(premise.clone()) };
            self.rule(relation, parts.name, &[&head.binders[..], &[premise]].concat(), None)
        };
        match operands(&body, "_ \\/ _").into_iter().map(rule).collect() {
            Ok(rules) => self.theory.relations[relation].rules = rules,
            Err(fault) => {
                self.theory.relations.pop();
                return Err(fault);
            }
        }
        Ok(relation)
    }

    fn claim(&mut self, tokens: &[Token<'r>]) -> Checked<Claim> {
        if let Some(quantifier) = tokens.iter().find(|token| token.is("forall") || token.is("exists")) {
            return Err(Fault::at(quantifier.span, "it has variables, and only a closed statement is tested"));
        }
        let (whole, mut typing) = (self.expression(tokens)?, self.typing());
        let mut expr = &*whole;
        let is_negated = typing.strip_negations(&mut expr);
        let (meaning, arguments) = typing.resolve(expr)?;
        let mut terms = |relation: usize| {
            let sorts = &self.theory.relations[relation].sorts;
            takes(expr, &arguments, sorts.len())?;
            arguments.iter().zip(sorts).map(|(it, &sort)| typing.term(it, sort)).collect::<Checked<Vec<Term>>>()
        };
        let (relation, subject) = match meaning {
            Meaning::Claim(named) => return Ok(Claim { is_negated: is_negated != named.is_negated, ..named }),
            Meaning::Relation(relation) => (relation, Subject::Holds(terms(relation)?)),
            Meaning::Closure(relation) => {
                (relation, terms(relation).map(|ends| Subject::Reaches(ends[0].clone(), ends[1].clone()))?)
            }
            Meaning::Builtin(Builtin::Deterministic) => {
                takes(expr, &arguments, 1)?;
                (typing.step_relation(arguments[0])?, Subject::Deterministic)
            }
            _ => return Err(Fault::at(expr.span, "expected a relation, `multi` or `deterministic`")),
        };
        let mode = if let Subject::Holds(terms) = &subject { Mode::of(terms.iter().map(|_| true)) } else { Mode::STEP };
        self.theory.prepare(relation, mode)?;
        Ok(Claim { relation, subject, is_negated })
    }

    /// The meaning of a name for a term or a program. A program is listed, as is what only looks like one.
    fn constant(&mut self, parts: &Parts<'_, 'r>) -> Checked<Option<Meaning>> {
        let term = parts.closed().and_then(|()| self.expression(parts.body)).ok().and_then(|expr| {
            let mut typing = self.typing();
            let sort = typing.sort_of(&expr).ok()??;
            typing.term(&expr, sort).ok()
        });
        let has_program_type = parts.type_name().is_some_and(|it| PROGRAM_TYPES.contains(&it));
        let may_be_program =
            parts.ty.is_empty() || (term.is_none() && parts.type_name().is_some_and(|it| it != "Prop"));
        let mut program = None;
        if has_program_type || (may_be_program && self.starts_program(parts.body)) {
            let read = parts.closed().and_then(|()| match parts.body {
                [] => Err(Fault::at(parts.name.span, "it has no body yet")),
                body => self.program(body),
            });
            program = read.as_ref().ok().cloned();
            if read.is_ok() || (term.is_none() && (has_program_type || !self.starts_with_own_name(parts.body))) {
                self.list(parts.name, Kind::Program, read.map(Content::Program))?;
            }
        }
        if let Some(term) = &term {
            let name = self.full_name(&parts.name.text)?;
            self.vocabulary.add(name, term.sort(), Meaning::Constant(Some(term.clone()), None));
        }
        Ok((term.is_some() || program.is_some()).then_some(Meaning::Constant(term, program)))
    }

    /// Whether `body` starts with a constructor or relation of the file. It may be a word of Imp too, as `test` is.
    fn starts_with_own_name(&self, body: &[Token<'r>]) -> bool {
        let first = body.iter().find(|token| !token.is("(")).filter(|token| token.kind == syntax::Kind::Word);
        matches!(first.and_then(|it| self.scope.get(&it.text)), Some(Meaning::Constructor(_) | Meaning::Relation(_)))
    }

    fn starts_program(&self, body: &[Token<'r>]) -> bool {
        imp::starts_program(self.source(body).0, &|name| self.defined(name), self.limits)
    }

    fn program(&self, body: &[Token<'r>]) -> Checked<Program> {
        let (text, offset) = self.source(body);
        let program = imp::parse_body(text, &|name| self.defined(name), self.limits);
        let program = program.map_err(|error| Fault::shifted(error, offset))?;
        // Each earlier program that it names is shared, and was counted as one node.
        let size = match &program {
            Program::Cmd(cmd) => cmd.size(),
            Program::Expr(expr) => expr.size(),
        };
        Ok(self.limits.check(Limit::Nodes, size).map(|()| program)?)
    }

    /// The text of `tokens`, and where it starts.
    fn source(&self, tokens: &[Token<'r>]) -> (&'r str, usize) {
        let Span { start, end } = tokens.first().zip(tokens.last()).map(|(a, b)| a.span.to(b.span)).unwrap_or_default();
        (&self.text[start..end], start)
    }

    /// What `name` is to a program.
    fn defined(&self, name: &str) -> Option<Defined> {
        Some(match self.scope.get(name)? {
            Meaning::Constant(_, Some(program)) => Defined::Program(program.clone()),
            Meaning::Constant(Some(term), _) if let Some(n) = term.number() => {
                Defined::Program(Program::Expr(imp::Expr::Num(n.clone())))
            }
            Meaning::Constant(Some(term), _) if term.size() == 0 => {
                Defined::Program(Program::Expr(imp::Expr::Bool(*term == Term::bool(true))))
            }
            Meaning::Constant(..) => Defined::Unusable(format!("`{}` is a term, not a program", excerpt(name))),
            Meaning::Variable(variable) => Defined::Variable(variable.clone()),
            Meaning::Unread { line, .. } => {
                Defined::Unusable(format!("it uses `{}`, whose definition on line {line} was not read", excerpt(name)))
            }
            _ => return None,
        })
    }
}
