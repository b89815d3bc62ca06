//! The syntax tree. It borrows its names from the source text.

use stackwright::{Position, Value};

/// A part of the program, and where it is.
pub struct At<T>(pub T, pub Position);

pub type Name<'a> = At<&'a str>;

/// A name inside so many pairs of brackets: `[[int]]` has two.
pub struct TypeName<'a>(pub Name<'a>, pub usize);

/// `name: type`
pub struct Binding<'a>(pub Name<'a>, pub TypeName<'a>);

#[derive(Default)]
pub struct Program<'a> {
    pub structs: Vec<Struct<'a>>,
    pub globals: Vec<Binding<'a>>,
    pub functions: Vec<Function<'a>>,
}

pub struct Struct<'a> {
    pub name: Name<'a>,
    pub fields: Vec<Binding<'a>>,
}

pub struct Function<'a> {
    pub name: Name<'a>,
    pub params: Vec<Binding<'a>>,
    pub result: Option<TypeName<'a>>,
    /// `None` if the host supplies it.
    pub body: Option<Block<'a>>,
}

pub type Block<'a> = Vec<At<Stmt<'a>>>;

pub enum Stmt<'a> {
    Var(Name<'a>, Option<TypeName<'a>>, Option<At<Expr<'a>>>),
    /// With the operator of `+=` and its like.
    Assign(At<Expr<'a>>, Option<&'a str>, At<Expr<'a>>),
    Eval(At<Expr<'a>>),
    If(At<Expr<'a>>, Block<'a>, Block<'a>),
    While(At<Expr<'a>>, Block<'a>),
    For(Name<'a>, At<Expr<'a>>, At<Expr<'a>>, Block<'a>),
    Switch(At<Expr<'a>>, Vec<At<(Vec<i64>, Block<'a>)>>, Block<'a>),
    Break,
    Continue,
    Return(Option<At<Expr<'a>>>),
    Fail(String),
}

pub enum Expr<'a> {
    Constant(Value),
    Variable(&'a str),
    Unary(&'a str, Box<At<Expr<'a>>>),
    Binary(&'a str, Box<[At<Expr<'a>>; 2]>),
    Call(&'a str, Vec<At<Expr<'a>>>),
    Data(Box<Data<'a>>),
}

/// The expressions that only arrays, strings and structs have.
pub enum Data<'a> {
    /// `[first, rest…]`
    List(At<Expr<'a>>, Vec<At<Expr<'a>>>),
    /// `[length of element]`
    Fill(At<Expr<'a>>, At<Expr<'a>>),
    Index(At<Expr<'a>>, At<Expr<'a>>),
    Field(At<Expr<'a>>, Name<'a>),
}
