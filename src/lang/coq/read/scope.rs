//! What each name means at a point of the file. Modules and notations are names too.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::lang::coq::claim::Claim;
use crate::lang::coq::rules::{Arithmetic, Comparison, Constructor, Sort, Term};
use crate::lang::coq::syntax::Fixity;
use crate::lang::imp::Program;
use crate::syntax::Span;
use crate::{Name, Node, Tree};

#[derive(Clone)]
pub enum Meaning {
    Builtin(Builtin),
    Sort(Sort),
    Constructor(Arc<Constructor>),
    Relation(usize),
    /// `multi` of a relation.
    Closure(usize),
    /// One body may be both, as `APlus (ANum 1) (ANum 2)` is.
    Constant(Option<Term>, Option<Program>),
    /// The name of an Imp variable.
    Variable(Name),
    Claim(Claim),
    Notation(Arc<Notation>),
    Module(Node<Module>),
    /// Anything else. It hides an earlier meaning all the same.
    Unread {
        line: usize,
        /// For a type, which is not listed and so has nowhere else to say it.
        why: Option<Arc<str>>,
    },
}

#[derive(Clone, Copy)]
pub enum Builtin {
    Truth(bool),
    Zero,
    Successor,
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    /// A comparison with its sides swapped.
    Converse(Comparison),
    Not,
    Multi,
    Deterministic,
}

pub struct Notation {
    /// What its operands are given to. That is not a notation.
    pub meaning: Meaning,
    /// Which operand each argument is.
    pub operands: Vec<usize>,
    pub fixity: Fixity,
}

pub type Members = HashMap<String, Meaning>;

/// A module that has ended. It is a tree, since it may hold others to any depth.
pub struct Module(Members);

impl Tree for Module {
    fn size(&self) -> u64 {
        1
    }
}

/// A module or section that has not ended.
pub struct Block {
    pub name: String,
    pub span: Span,
    pub opening: Opening,
    members: Members,
    /// What was visible before each name that it made visible.
    hidden: Vec<(String, Option<Meaning>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    Module,
    /// `Module Import` or `Module Export`.
    Opened(Reach),
    Section,
}

/// Whether the names of a module that is opened become members of the one that opens it.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Import,
    Export,
}

pub struct Scope {
    visible: Members,
    blocks: Vec<Block>,
    /// The open modules, each with a dot after it.
    path: String,
}

impl Default for Scope {
    fn default() -> Scope {
        use {Arithmetic::*, Comparison::*};
        let builtins: [(&[&str], _); 16] = [
            (&["true"], Builtin::Truth(true)),
            (&["false"], Builtin::Truth(false)),
            (&["O"], Builtin::Zero),
            (&["S"], Builtin::Successor),
            (&["_ + _", "plus", "Nat.add"], Builtin::Arithmetic(Plus)),
            (&["_ - _", "minus", "Nat.sub"], Builtin::Arithmetic(Minus)),
            (&["_ * _", "mult", "Nat.mul"], Builtin::Arithmetic(Times)),
            (&["_ = _"], Builtin::Comparison(Equal)),
            (&["_ <> _"], Builtin::Comparison(NotEqual)),
            (&["_ < _"], Builtin::Comparison(Less)),
            (&["_ <= _"], Builtin::Comparison(LessEq)),
            (&["_ > _"], Builtin::Converse(Less)),
            (&["_ >= _"], Builtin::Converse(LessEq)),
            (&["~ _", "not"], Builtin::Not),
            (&["multi"], Builtin::Multi),
            (&["deterministic"], Builtin::Deterministic),
        ];
        let builtins =
            builtins.into_iter().flat_map(|(names, it)| names.iter().map(move |&name| (name, Meaning::Builtin(it))));
        let sorts = [("nat", Meaning::Sort(Sort::Nat)), ("bool", Meaning::Sort(Sort::Bool))];
        let visible = builtins.chain(sorts).map(|(name, meaning)| (name.into(), meaning)).collect();
        Scope { visible, blocks: Vec::new(), path: String::new() }
    }
}

impl Scope {
    /// The meaning of a name, which may be qualified.
    pub fn get(&self, name: &str) -> Option<&Meaning> {
        self.visible.get(name).or_else(|| {
            let (module, member) = name.rsplit_once('.')?;
            self.members(module)?.get(member)
        })
    }

    /// What a module has defined. It may still be open.
    fn members(&self, path: &str) -> Option<&Members> {
        let mut modules = path.split('.');
        let first = modules.next()?;
        let open = || self.blocks.iter().rfind(|block| block.name == first).map(|block| &block.members);
        let outermost = module_in(&self.visible, first).or_else(open)?;
        modules.try_fold(outermost, module_in)
    }

    pub fn fixity(&self, notation: &str) -> Option<Fixity> {
        match self.visible.get(notation)? {
            Meaning::Notation(it) if matches!(it.meaning, Meaning::Constructor(_)) => Some(it.fixity),
            _ => None,
        }
    }

    pub fn full_name(&self, name: &str) -> String {
        [&self.path, name].concat()
    }

    pub fn define(&mut self, name: &str, meaning: Meaning) {
        if let Some(block) = self.blocks.last_mut() {
            block.members.insert(name.into(), meaning.clone());
        }
        self.show(name, meaning);
    }

    fn show(&mut self, name: &str, meaning: Meaning) {
        let hidden = self.visible.insert(name.into(), meaning);
        self.blocks.last_mut().into_iter().for_each(|block| block.hidden.push((name.into(), hidden.clone())));
    }

    /// A copy of what a module has defined. One from another file has nothing.
    pub fn module(&self, path: &str) -> Members {
        self.members(path).cloned().unwrap_or_default()
    }

    pub fn define_module(&mut self, name: &str, members: Members) {
        self.define(&module_key(name), Meaning::Module(Module(members).into()));
    }

    pub fn open(&mut self, members: Members, reach: Reach) {
        let add = if reach == Reach::Export { Scope::define } else { Scope::show };
        members.into_iter().for_each(|(name, meaning)| add(self, &name, meaning));
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn begin(&mut self, name: &str, span: Span, opening: Opening) {
        if opening != Opening::Section {
            self.path.extend([name, "."]);
        }
        self.blocks.push(Block { name: name.into(), span, opening, members: Members::new(), hidden: Vec::new() });
    }

    /// Ends the innermost block, and says how many names that handled.
    pub fn end(&mut self) -> usize {
        let Some(Block { name, opening, members, hidden, .. }) = self.blocks.pop() else { return 0 };
        for (name, meaning) in hidden.into_iter().rev() {
            match meaning {
                Some(meaning) => self.visible.insert(name, meaning),
                None => self.visible.remove(&name),
            };
        }
        let count = members.len();
        if opening == Opening::Section {
            self.open(members, Reach::Export);
            return count;
        }
        self.path.truncate(self.path.len() - name.len() - 1);
        if let Opening::Opened(reach) = opening {
            self.open(members.clone(), reach);
        }
        self.define_module(&name, members);
        count
    }
}

/// A module may have the name of something else.
fn module_key(name: &str) -> String {
    format!("Module {name}")
}

fn module_in<'m>(members: &'m Members, name: &str) -> Option<&'m Members> {
    if let Meaning::Module(module) = members.get(&module_key(name))? { Some(&module.0) } else { None }
}
