//! Goes through the sentences of a file, and gives a meaning to those that it knows.
//!
//! No tactic starts as a definition does, so proofs are passed over with everything else that is unknown.
//! Only a broken comment, string or module stops the reading. Any other fault belongs to one definition.

mod definition;
mod inductive;
mod notation;
mod scope;
mod typing;
mod vocabulary;

use std::sync::Arc;

use hashbrown::HashSet;
use scope::{Meaning, Opening, Reach, Scope};
pub(super) use vocabulary::Vocabulary;

use super::fault::{Checked, Fault};
use super::file::{Content, Entry, File, Kind};
use super::rules::Theory;
use super::syntax::{self, Parser, Sentence, Sentences, Token};
use crate::syntax::{ParseError, Span};
use crate::{Limit, Limits};

/// Reads a Coq file. It fails only if a comment, string or module is not closed, or at a limit on the whole file.
/// A definition that it cannot use is an item that says [why](super::Item::why_skipped).
pub fn read<'t>(text: &'t str, limits: &Limits) -> Result<File<'t>, ParseError> {
    limits.check(Limit::Input, text.len() as u64)?;
    let (scope, theory, vocabulary, entries) = Default::default();
    let relation_words = ["multi", "deterministic"].into_iter().map(String::from).collect();
    let sentence = Sentence { span: Span::default(), line: 1 };
    let mut reader = Reader { text, limits, sentence, scope, theory, vocabulary, entries, relation_words, spent: 0 };
    reader.sentences().map_err(|fault| fault.located(text))?;
    Ok(File { text, entries: reader.entries, theory: Arc::new(reader.theory), vocabulary: Arc::new(reader.vocabulary) })
}

struct Reader<'r> {
    text: &'r str,
    limits: &'r Limits,
    sentence: Sentence,
    scope: Scope,
    theory: Theory,
    vocabulary: Vocabulary,
    entries: Vec<Entry>,
    /// The names and symbols of relations, read or not. A statement that has one looks like a claim.
    relation_words: HashSet<String>,
    /// Names that modules have copied or lengthened, which a short file can make a great many of.
    spent: u64,
}

const PREFIXES: [&str; 6] = ["Local", "Global", "Program", "Polymorphic", "Monomorphic", "Private"];

impl<'r> Reader<'r> {
    fn sentences(&mut self) -> Checked<()> {
        let mut sentences = Sentences::new(self.text);
        while let Some(sentence) = sentences.next()? {
            self.limits.poll()?;
            self.sentence = sentence;
            self.sentence()?;
        }
        self.scope.blocks().last().map_or(Ok(()), |block| {
            let what = if block.opening == Opening::Section { "section" } else { "module" };
            Err(Fault::at(block.span, format!("this {what} is never closed: expected `End {}.`", block.name)))
        })
    }

    fn sentence(&mut self) -> Checked<()> {
        let Some(keyword) = self.keyword()? else { return Ok(()) };
        self.sentence.span.start = keyword.span.end;
        let read: fn(&mut Self, &Token<'r>, &[Token<'r>]) -> Checked<()> = match &*keyword.text {
            "Module" | "Section" => Self::begin,
            "End" => Self::end,
            "Import" | "Export" | "Include" => Self::import,
            "Notation" | "Infix" => Self::notation,
            "Inductive" | "Variant" => Self::inductive,
            "Definition" | "Let" | "Example" | "Lemma" | "Theorem" | "Corollary" | "Fact" | "Remark"
            | "Proposition" => Self::definition,
            "Eval" | "Compute" => Self::evaluation,
            "Fixpoint" | "CoFixpoint" | "Function" | "CoInductive" | "Record" | "Axiom" | "Parameter"
            | "Parameters" | "Variable" | "Variables" | "Hypothesis" => Self::unread,
            _ => return Ok(()),
        };
        read(self, &keyword, &self.tokens()?)
    }

    /// The first word of the sentence, after any attributes.
    fn keyword(&self) -> Checked<Option<Token<'r>>> {
        let mut in_attribute = false;
        for token in self.vocabulary.symbols.tokens(self.text, self.sentence.span) {
            let token = token?;
            if !(in_attribute || token.is("#") || PREFIXES.contains(&&*token.text)) {
                return Ok(Some(token).filter(|token| token.kind == syntax::Kind::Word));
            }
            in_attribute = token.is("#") || (in_attribute && !token.is("]"));
        }
        Ok(None)
    }

    /// The tokens after the keyword.
    fn tokens(&self) -> Checked<Vec<Token<'r>>> {
        self.vocabulary.symbols.tokens(self.text, self.sentence.span).collect()
    }

    /// Reads all of `tokens` with `read`.
    fn parse<T>(&self, tokens: &[Token<'r>], read: impl FnOnce(&mut Parser<'_, 'r>) -> Checked<T>) -> Checked<T> {
        let (start, fixity) = (self.sentence.span.start, |notation: &str| self.scope.fixity(notation));
        let mut parser = Parser::new(tokens, Span { start, end: start }, &fixity, self.limits);
        read(&mut parser).and_then(|tree| parser.end().map(|()| tree))
    }

    fn begin(&mut self, keyword: &Token<'r>, mut tokens: &[Token<'r>]) -> Checked<()> {
        let opening = match tokens {
            _ if keyword.is("Section") => Opening::Section,
            [first, _, ..] if first.is("Import") => Opening::Opened(Reach::Import),
            [first, _, ..] if first.is("Export") => Opening::Opened(Reach::Export),
            _ => Opening::Module,
        };
        if matches!(opening, Opening::Opened(_)) || matches!(tokens, [first, _, ..] if first.is("Type")) {
            tokens = &tokens[1..];
        }
        let Some((name, rest)) = tokens.split_first() else { return Ok(()) };
        let depth = self.scope.blocks().len() as u64 + 1;
        self.limits.check(Limit::Depth, depth).map_err(|limit| Fault::Limit(limit, Some(name.span)))?;
        // Each `with` of a signature has a `:=`. One more gives the whole module, which then has no `End`.
        let count = |spelling| rest.iter().filter(|token| token.is(spelling)).count();
        self.scope.begin(&name.text, keyword.span.to(name.span), opening);
        if count(":=") > count("with") {
            let body = rest.rsplit(|token| token.is(":=")).next().unwrap_or_default();
            self.import(keyword, &body[..body.len().min(1)])?;
            self.end(keyword, &tokens[..1])?;
        }
        Ok(())
    }

    fn end(&mut self, keyword: &Token<'r>, tokens: &[Token<'r>]) -> Checked<()> {
        let span = keyword.span.to(tokens.last().unwrap_or(keyword).span);
        match (self.scope.blocks().last(), tokens) {
            (Some(block), [name]) if name.is(&block.name) => {
                let handled = self.scope.end();
                self.spend(handled)
            }
            (Some(block), _) => Err(Fault::at(span, format!("`{0}` is still open: expected `End {0}.`", block.name))),
            (None, _) => Err(Fault::at(span, "there is no module or section to end")),
        }
    }

    fn import(&mut self, keyword: &Token<'r>, modules: &[Token<'r>]) -> Checked<()> {
        for module in modules {
            let members = self.scope.module(&module.text);
            self.spend(members.len())?;
            self.scope.open(members, if keyword.is("Import") { Reach::Import } else { Reach::Export });
        }
        Ok(())
    }

    fn unread(&mut self, keyword: &Token<'r>, tokens: &[Token<'r>]) -> Checked<()> {
        let declares_several = keyword.text.starts_with("Variable") || keyword.text.starts_with("Parameter");
        let names = tokens.iter().take_while(|token| !token.is(":")).filter(|token| token.kind == syntax::Kind::Word);
        names.take(if declares_several { usize::MAX } else { 1 }).for_each(|name| self.hide(&name.text));
        Ok(())
    }

    /// Gives `name` no meaning but that of something which was not read.
    fn hide(&mut self, name: &str) {
        self.scope.define(name, Meaning::Unread { line: self.sentence.line, why: None });
    }

    fn list(&mut self, name: &Token<'_>, kind: Kind, content: Checked<Content>) -> Checked<()> {
        let (span, name) = (name.span, self.full_name(&name.text)?);
        self.entries.push(Entry { name, span, line: self.sentence.line, kind, content });
        Ok(())
    }

    fn full_name(&mut self, name: &str) -> Checked<String> {
        let name = self.scope.full_name(name);
        self.spend(name.len() / 32).map(|()| name)
    }

    fn spend(&mut self, names: usize) -> Checked<()> {
        const NODES_PER_NAME: u64 = 4;
        self.spent += names as u64 * NODES_PER_NAME;
        Ok(self.limits.check(Limit::Nodes, self.spent)?)
    }
}
