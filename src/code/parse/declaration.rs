//! What stands outside code: functions, imports, globals and types, and the names that they give.

use foldhash::HashMap;

use super::{Body, Declared, Parsed, Parser};
use crate::Name;
use crate::code::{Function, Global};
use crate::data::{DataType, Declaration};
use crate::syntax::{Span, excerpt};

const KEYWORDS: [&str; 5] = ["func", "import", "private", "global", "type"];

/// A function's name, after that of the module that it is imported from.
type Path = (Option<Name>, Name);

pub(super) struct Names {
    /// `None` for a bare name that imports from several modules have.
    functions: HashMap<Path, Option<usize>>,
    pub globals: HashMap<Name, usize>,
    pub types: HashMap<Name, DataType>,
}

/// Each name with its place, or else the span of one that is repeated.
fn places<'a>(names: impl Iterator<Item = (&'a Name, Span)>) -> Result<HashMap<Name, usize>, Span> {
    let mut places = HashMap::default();
    for (place, (name, span)) in names.enumerate() {
        places.insert(name.clone(), place).map_or(Ok(()), |_| Err(span))?;
    }
    Ok(places)
}

impl Parser<'_> {
    pub(super) fn at_declaration(&self) -> bool {
        self.cursor.at_any(&KEYWORDS)
    }

    /// Reads a declaration, if one is next.
    pub(super) fn declaration(&mut self) -> Parsed<bool> {
        if !self.at_declaration() {
            return Ok(false);
        }
        match self.word().as_str() {
            "global" => {
                let (name, span) = (self.cursor.name()?, self.cursor.last());
                let global = Global::new(name, self.value_type()?);
                self.globals.push((global, span));
            }
            "type" => self.data_type()?,
            "private" => self.cursor.expect("func").and_then(|()| self.function(false, true))?,
            keyword => self.function(keyword == "import", false)?,
        }
        Ok(true)
    }

    fn function(&mut self, imported: bool, private: bool) -> Parsed {
        let (module, name) = if imported { self.path()? } else { (None, self.cursor.name()?) };
        let (span, signature) = (self.cursor.last(), self.signature()?);
        let body = (!imported).then(|| self.function_body()).transpose()?;
        self.functions.push(Declared { module, name, span, private, signature, body });
        Ok(())
    }

    fn function_body(&mut self) -> Parsed<Body> {
        let mut body = Body::default();
        while !body.open_blocks.is_empty() || !self.cursor.eat("end") {
            if self.cursor.at_end() || self.cursor.at_any(&["func", "import"]) {
                return Err(self.cursor.expected("an instruction or `end`").into());
            }
            self.item(&mut body)?;
        }
        body.end = self.cursor.last();
        Ok(body)
    }

    fn data_type(&mut self) -> Parsed {
        let (name, span) = (self.cursor.name()?, self.cursor.last());
        self.cursor.expect("=")?;
        self.cursor.eat("|");
        let mut declaration = Declaration::new(&name);
        loop {
            declaration = declaration.constructor(self.cursor.name()?, self.type_exprs()?);
            if !self.cursor.eat("|") {
                break;
            }
        }
        self.types.push((name, span, declaration));
        Ok(())
    }

    fn path(&mut self) -> Parsed<Path> {
        let first = self.cursor.name()?;
        if !self.cursor.eat(".") {
            return Ok((None, first));
        }
        Ok((Some(first).filter(|module| module.as_str() != Function::HOST), self.cursor.name()?))
    }

    /// The index of the function that is named next.
    pub(super) fn callee(&mut self) -> Parsed<usize> {
        let path = self.path()?;
        self.used_stand_ins = true;
        match self.names.as_ref().map_or(Some(&Some(0)), |names| names.functions.get(&path)) {
            Some(Some(index)) => Ok(*index),
            Some(None) => Err(self.refuse("several modules have a function of this name; write `module.name`")),
            None => Err(self.refuse(format!("there is no function `{}`", excerpt(&path.1)))),
        }
    }

    /// What the first reading found.
    pub(super) fn names(self) -> Parsed<Names> {
        let error = |span, message: String| self.cursor.error(span, message);
        let mut functions = HashMap::default();
        for (index, function) in self.functions.iter().enumerate().filter(|(_, function)| function.module.is_some()) {
            functions.entry((None, function.name.clone())).and_modify(|other| *other = None).or_insert(Some(index));
        }
        let paths = self.functions.iter().map(|function| (function.module.clone(), function.name.clone()));
        functions.extend(paths.zip((0..).map(Some)));

        let globals = places(self.globals.iter().map(|(global, span)| (global.name(), *span)));
        let globals = globals.map_err(|span| error(span, "another global has this name".into()))?;
        let types = places(self.types.iter().map(|(name, span, _)| (name, *span)));
        let types = types.map_err(|span| error(span, "another type has this name".into()))?;
        if let Some((name, span)) = self.mentions.iter().find(|(name, _)| !types.contains_key(name)) {
            let help = "the built-in types are `nat`, `bool`, `i64`, `f64`, `bytes`, `array(T)` and `fn([…] -> […])`";
            return Err(error(*span, format!("there is no type `{}`", excerpt(name))).with_help(help).into());
        }
        let (spans, declarations): (Vec<Span>, _) = self.types.into_iter().map(|(_, span, it)| (span, it)).unzip();
        let declared =
            DataType::declare(declarations).map_err(|fault| error(spans[fault.index()], fault.to_string()))?;
        Ok(Names { functions, globals, types: declared.into_iter().map(|ty| (ty.name().clone(), ty)).collect() })
    }
}
