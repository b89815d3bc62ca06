//! A recursive-descent parser.

use stackwright::Position;
use stackwright::data::Bytes;

use crate::ast::{At, Binding, Block, Data, Expr, Function, Name, Program, Stmt, Struct, TypeName};
use crate::error::{Error, Result};
use crate::lex;

/// The parser and the generator recurse, so the tree's depth is bounded.
pub const DEEPEST: usize = 100;

const KEYWORDS: &str =
    "break case continue default else extern fail false fn for if in of return struct switch true var while";

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], &["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

pub fn program(text: &str) -> Result<Program<'_>> {
    let (mut parser, mut program) = (Parser { tokens: lex::tokens(text)?, next: 0, depth: 0 }, Program::default());
    while !parser.peek().is_empty() {
        if parser.eat("struct") {
            let name = parser.name()?;
            program.structs.push(Struct { name, fields: parser.expect("{")?.list("}", Parser::binding)? });
        } else if parser.eat("var") {
            program.globals.push(parser.binding()?);
            parser.expect(";")?;
        } else {
            program.functions.push(parser.function()?);
        }
    }
    Ok(program)
}

struct Parser<'a> {
    tokens: Vec<At<&'a str>>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        self.tokens[self.next].0
    }

    fn here(&self) -> Position {
        self.tokens[self.next].1
    }

    /// `part`, which runs from `start` to the last token taken.
    fn since<T>(&self, start: Position, part: T) -> At<T> {
        let (line, column) = self.tokens[self.next - 1].1.end();
        At(part, start.until(line, column))
    }

    fn take_if(&mut self, wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let token = Some(self.peek()).filter(|token| wanted(token))?;
        self.next += 1;
        Some(token)
    }

    fn eat(&mut self, wanted: &str) -> bool {
        self.take_if(|token| token == wanted).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.peek().is_empty() { "the end".into() } else { format!("`{}`", self.peek()) };
        Error::new(format!("expected {what}, found {found}")).or_at(self.here())
    }

    fn expect(&mut self, wanted: &str) -> Result<&mut Self> {
        if self.eat(wanted) { Ok(self) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    fn after<T>(&mut self, token: &str, part: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(token).then(|| part(self)).transpose()
    }

    /// Items between commas, up to `close`.
    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if self.peek() != close && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST { Err(Error::new("this is nested too deeply").or_at(self.here())) } else { Ok(()) }
    }

    fn name(&mut self) -> Result<Name<'a>> {
        let is_name = |token: &str| {
            token.starts_with(|c: char| c.is_alphabetic() || c == '_') && !KEYWORDS.split(' ').any(|word| word == token)
        };
        let position = self.here();
        self.take_if(is_name).map(|name| At(name, position)).ok_or_else(|| self.expected("a name"))
    }

    fn type_name(&mut self) -> Result<TypeName<'a>> {
        if !self.eat("[") {
            return Ok(TypeName(self.name()?, 0));
        }
        self.deepen()?;
        let TypeName(name, brackets) = self.type_name()?;
        self.expect("]")?.depth -= 1;
        Ok(TypeName(name, brackets + 1))
    }

    fn binding(&mut self) -> Result<Binding<'a>> {
        Ok(Binding(self.name()?, self.expect(":")?.type_name()?))
    }

    fn function(&mut self) -> Result<Function<'a>> {
        let (external, name) = (self.eat("extern"), self.expect("fn")?.name()?);
        let (params, result) = (self.expect("(")?.list(")", Self::binding)?, self.after(":", Self::type_name)?);
        let body = if external { self.expect(";").map(|_| None)? } else { Some(self.block()?) };
        Ok(Function { name, params, result, body })
    }

    fn block(&mut self) -> Result<Block<'a>> {
        let mut block = self.expect("{").map(|_| Vec::new())?;
        while !self.eat("}") {
            block.push(self.statement()?);
        }
        Ok(block)
    }

    fn statement(&mut self) -> Result<At<Stmt<'a>>> {
        let start = self.here();
        self.deepen()?;
        let stmt = match self.take_if(|token| ["if", "while", "for", "switch"].contains(&token)) {
            Some("if") => {
                let rest = |it: &mut Self| if it.peek() == "if" { Ok(vec![it.statement()?]) } else { it.block() };
                Stmt::If(self.expr()?, self.block()?, self.after("else", rest)?.unwrap_or_default())
            }
            Some("while") => Stmt::While(self.expr()?, self.block()?),
            Some("for") => {
                Stmt::For(self.name()?, self.expect("in")?.expr()?, self.expect("..")?.expr()?, self.block()?)
            }
            Some(_) => self.switch()?,
            None => self.simple_statement().and_then(|stmt| self.expect(";").map(|_| stmt))?,
        };
        self.depth -= 1;
        Ok(self.since(start, stmt))
    }

    fn switch(&mut self) -> Result<Stmt<'a>> {
        let (key, mut arms) = (self.expr()?, Vec::new());
        self.expect("{")?;
        while let (start, true) = (self.here(), self.eat("case")) {
            let mut keys = vec![self.key()?];
            while self.eat(",") {
                keys.push(self.key()?);
            }
            let arm = (keys, self.block()?);
            arms.push(self.since(start, arm));
        }
        let otherwise = self.after("default", Self::block)?.unwrap_or_default();
        self.expect("}").map(|_| Stmt::Switch(key, arms, otherwise))
    }

    fn key(&mut self) -> Result<i64> {
        let sign = if self.eat("-") { "-" } else { "" };
        let key = format!("{sign}{}", self.peek()).parse().map_err(|_| self.expected("an int"))?;
        self.next += 1;
        Ok(key)
    }

    fn simple_statement(&mut self) -> Result<Stmt<'a>> {
        Ok(match self.take_if(|token| ["var", "break", "continue", "fail", "return"].contains(&token)) {
            Some("var") => Stmt::Var(self.name()?, self.after(":", Self::type_name)?, self.after("=", Self::expr)?),
            Some("break") => Stmt::Break,
            Some("continue") => Stmt::Continue,
            Some("fail") => Stmt::Fail(self.string()?),
            Some(_) => Stmt::Return((self.peek() != ";").then(|| self.expr()).transpose()?),
            None => match (self.expr()?, self.take_if(|token| ["=", "+=", "-=", "*=", "/=", "%="].contains(&token))) {
                (target, Some(op)) => Stmt::Assign(target, (op != "=").then(|| &op[..1]), self.expr()?),
                (expr, None) => Stmt::Eval(expr),
            },
        })
    }

    fn string(&mut self) -> Result<String> {
        let position = self.here();
        let token = self.take_if(|token| token.starts_with('"')).ok_or_else(|| self.expected("a string"))?;
        lex::unquote(token).map_err(|error| error.or_at(position))
    }

    fn expr(&mut self) -> Result<At<Expr<'a>>> {
        self.binary(0)
    }

    /// An expression whose operators are all at `lowest` or tighter.
    fn binary(&mut self, lowest: usize) -> Result<At<Expr<'a>>> {
        let (start, depth, mut left) = (self.here(), self.depth, self.operand()?);
        while let Some(level) = (lowest..LEVELS.len()).find(|&level| LEVELS[level].contains(&self.peek())) {
            let op = self.peek();
            self.next += 1;
            self.deepen()?;
            let right = self.binary(level + 1)?;
            left = self.since(start, Expr::Binary(op, Box::new([left, right])));
        }
        self.depth = depth;
        Ok(left)
    }

    fn operand(&mut self) -> Result<At<Expr<'a>>> {
        let start = self.here();
        self.deepen()?;
        let mut expr = match self.take_if(|token| token == "-" || token == "!") {
            Some(op) => Expr::Unary(op, Box::new(self.operand()?)),
            None => self.atom()?,
        };
        while matches!(self.peek(), "[" | ".") {
            let whole = self.since(start, expr);
            self.deepen()?;
            expr = Expr::Data(Box::new(match self.after(".", Self::name)? {
                Some(field) => Data::Field(whole, field),
                None => Data::Index(whole, self.expect("[")?.closed_by("]")?),
            }));
        }
        Ok(self.since(start, expr))
    }

    fn closed_by(&mut self, close: &str) -> Result<At<Expr<'a>>> {
        self.expr().and_then(|expr| self.expect(close).map(|_| expr))
    }

    fn atom(&mut self) -> Result<Expr<'a>> {
        let token = self.peek();
        if token.starts_with(|c: char| c.is_ascii_digit()) || token == "true" || token == "false" {
            let float = || token.parse::<f64>().ok().filter(|_| token.contains('.')).map(Into::into);
            let value = token.parse::<i64>().map(Into::into).or(token.parse::<bool>().map(Into::into)).ok();
            let value = value.or_else(float).ok_or_else(|| self.expected("a number that fits 64 bits"))?;
            self.next += 1;
            Ok(Expr::Constant(value))
        } else if token.starts_with('"') {
            Ok(Expr::Constant(Bytes::from(self.string()?).into()))
        } else if self.eat("(") {
            Ok(self.closed_by(")")?.0)
        } else if self.eat("[") {
            let first = self.expr()?;
            Ok(Expr::Data(Box::new(match self.take_if(|token| token == "of" || token == ",") {
                Some("of") => Data::Fill(first, self.closed_by("]")?),
                Some(_) => Data::List(first, self.list("]", Self::expr)?),
                None => self.expect("]").map(|_| Data::List(first, Vec::new()))?,
            })))
        } else {
            let At(name, _) = self.name().map_err(|_| self.expected("an expression"))?;
            Ok(if self.eat("(") { Expr::Call(name, self.list(")", Self::expr)?) } else { Expr::Variable(name) })
        }
    }
}
