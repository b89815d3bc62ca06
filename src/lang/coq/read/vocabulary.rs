//! What it takes to read a term once the file has been read.

use std::sync::Arc;

use super::scope::{Meaning, Scope};
use super::typing::Typing;
use crate::lang::coq::fault::{Checked, Fault, alternatives};
use crate::lang::coq::rules::{Sort, Term, Theory};
use crate::lang::coq::syntax::{Parser, Symbols, Token};
use crate::syntax::Span;
use crate::{Limit, Limits};

#[derive(Default)]
pub struct Vocabulary {
    pub(super) symbols: Symbols,
    /// Named terms by their full names, and notations for constructors, each with the type that it makes.
    words: Vec<(String, Sort, Meaning)>,
}

impl Vocabulary {
    pub(super) fn add(&mut self, name: String, sort: Sort, meaning: Meaning) {
        self.words.push((name, sort, meaning));
    }

    /// The term of type `sort` in `text`. That is in no module, so its type says which constructors are meant.
    pub fn term(&self, text: &str, sort: Sort, theory: &Theory, limits: &Limits) -> Checked<Term> {
        limits.check(Limit::Input, text.len() as u64)?;
        let tokens = self.symbols.tokens(text, Span { start: 0, end: text.len() }).collect::<Checked<Vec<_>>>()?;
        let scope = self.scope(&tokens, &theory.parts(sort), theory)?;
        let fixity = |notation: &str| scope.fixity(notation);
        let mut parser = Parser::new(&tokens, Span::default(), &fixity, limits);
        let expr = parser.expression()?;
        parser.eat(".");
        parser.end().and_then(|()| Typing::new(&scope, theory, limits).term(&expr, sort))
    }

    /// The meanings that `tokens` have in a term made of these `datatypes`.
    fn scope(&self, tokens: &[Token<'_>], datatypes: &[usize], theory: &Theory) -> Checked<Scope> {
        let fits = |sort: &Sort| sort.datatype().is_none_or(|datatype| datatypes.contains(&datatype));
        let words = self.words.iter().filter(|(_, sort, _)| fits(sort));
        let (notations, mut named): (Vec<_>, Vec<_>) =
            words.map(|(name, _, meaning)| (name.clone(), meaning.clone())).partition(|(name, _)| name.contains(' '));
        for datatype in datatypes.iter().map(|&index| &theory.datatypes[index]) {
            let modules = datatype.name.trim_end_matches(|c| c != '.');
            let constructors = datatype.constructors.iter();
            named.extend(constructors.map(|it| ([modules, &it.name].concat(), Meaning::Constructor(Arc::clone(it)))));
        }
        let (mut scope, mut seen) = (Scope::default(), hashbrown::HashSet::new());
        notations.into_iter().for_each(|(name, meaning)| scope.define(&name, meaning));
        for token in tokens.iter().filter(|token| seen.insert(&token.text)) {
            let modules = |name: &str| name.strip_suffix(&*token.text).map(|it| (it.is_empty(), it.ends_with('.')));
            let exact = named.iter().rfind(|(name, _)| matches!(modules(name), Some((true, _))));
            let qualified = named.iter().filter(|(name, _)| matches!(modules(name), Some((_, true))));
            match exact.map_or_else(|| qualified.collect(), |exact| vec![exact])[..] {
                [] => {}
                [(_, meaning)] => scope.define(&token.text, meaning.clone()),
                ref several => {
                    let names = alternatives(several.iter().map(|(name, _)| name));
                    return Err(Fault::at(token.span, format!("`{}` is ambiguous: it may be {names}", token.text)));
                }
            }
        }
        Ok(scope)
    }
}
