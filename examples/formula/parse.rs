//! The formula language and its parser. Nothing here knows about Stackwright.
//!
//! ```text
//! program ::= { "def" name "(" names ")" "=" formula }
//! formula ::= number | name | name "(" formulas ")" | "(" formula ")" | formula ("+" | "-" | "*" | "/") formula
//!           | "let" name "=" formula "in" formula | "if" formula "<" formula "then" formula "else" formula
//! ```

pub struct Definition {
    pub name: String,
    pub params: Vec<String>,
    pub body: Formula,
}

pub enum Formula {
    Number(f64),
    Variable(String),
    Binary(char, Box<[Formula; 2]>),
    Let(String, Box<[Formula; 2]>),
    IfLess(Box<[Formula; 4]>),
    Call(String, Vec<Formula>),
}

/// The parser and the generator recurse, so they take no more than any stack can hold.
const MOST_TOKENS: usize = 500;

pub fn program(text: &str) -> Result<Vec<Definition>, String> {
    let spaced = "+-*/<=(),".chars().fold(text.to_owned(), |text, symbol| text.replace(symbol, &format!(" {symbol} ")));
    let mut parser = Parser(spaced.split_whitespace().rev().collect());
    if parser.0.len() > MOST_TOKENS {
        return Err(format!("a program may have {MOST_TOKENS} tokens"));
    }
    let mut definitions = Vec::new();
    while !parser.0.is_empty() {
        let (name, params) = (parser.after("def", Parser::name)?, parser.list(Parser::name)?);
        definitions.push(Definition { name, params, body: parser.after("=", Parser::formula)? });
    }
    Ok(definitions)
}

/// The tokens still to read, the next one last.
struct Parser<'t>(Vec<&'t str>);

type Parsed<T> = Result<T, String>;

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.pop_if(|next| *next == token).is_some()
    }

    fn expected<T>(&self, wanted: &str) -> Parsed<T> {
        Err(format!(
            "expected {wanted}, found {}",
            self.0.last().map_or("the end".to_owned(), |next| format!("`{next}`"))
        ))
    }

    fn after<T>(&mut self, token: &str, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.eat(token) { read(self) } else { self.expected(&format!("`{token}`")) }
    }

    fn name(&mut self) -> Parsed<String> {
        let name = self.0.pop_if(|next| next.starts_with(char::is_alphabetic));
        name.map_or_else(|| self.expected("a name"), |name| Ok(name.to_owned()))
    }

    fn list<T>(&mut self, read: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = self.after("(", |_| Ok(Vec::new()))?;
        while !self.eat(")") {
            items.push(if items.is_empty() { read(self)? } else { self.after(",", read)? });
        }
        Ok(items)
    }

    fn formula(&mut self) -> Parsed<Formula> {
        self.chain("+-", |parser| parser.chain("*/", Self::operand))
    }

    fn chain(&mut self, operators: &str, operand: fn(&mut Self) -> Parsed<Formula>) -> Parsed<Formula> {
        let mut left = operand(self)?;
        while let Some(op) = operators.chars().find(|op| self.eat(&op.to_string())) {
            left = Formula::Binary(op, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Formula> {
        if let Some(number) = self.0.pop_if(|next| next.starts_with(|c: char| c.is_ascii_digit())) {
            number.parse().map(Formula::Number).map_err(|_| format!("`{number}` is not a number"))
        } else if self.eat("(") {
            self.formula().and_then(|inside| self.after(")", |_| Ok(inside)))
        } else if self.eat("let") {
            Ok(Formula::Let(
                self.name()?,
                Box::new([self.after("=", Self::formula)?, self.after("in", Self::formula)?]),
            ))
        } else if self.eat("if") {
            let (a, b) = (self.formula()?, self.after("<", Self::formula)?);
            Ok(Formula::IfLess(Box::new([
                a,
                b,
                self.after("then", Self::formula)?,
                self.after("else", Self::formula)?,
            ])))
        } else {
            let name = self.name()?;
            Ok(if self.0.last() == Some(&"(") {
                Formula::Call(name, self.list(Self::formula)?)
            } else {
                Formula::Variable(name)
            })
        }
    }
}
