//! Mistakes in a program, in the language's own words.

use std::fmt;

use stackwright::code::VerifyError;
use stackwright::typed::TypeError;
use stackwright::{Position, Type};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub struct Error {
    message: String,
    position: Option<Position>,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), position: None }
    }

    /// Puts it at `position`, unless it has a more exact place already.
    pub fn or_at(self, position: Position) -> Error {
        Error { position: self.position.or(Some(position)), ..self }
    }
}

pub fn type_name(ty: Type) -> String {
    match ty {
        Type::I64 => "int".into(),
        Type::F64 => "float".into(),
        Type::Bytes => "string".into(),
        Type::Array(array) => format!("[{}]", type_name(array.element())),
        _ => ty.to_string(),
    }
}

impl From<TypeError> for Error {
    fn from(error: TypeError) -> Error {
        Error { message: error.message_with(type_name), position: error.position() }
    }
}

impl From<VerifyError> for Error {
    fn from(error: VerifyError) -> Error {
        Error::new(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.position.map_or(Ok(()), |position| write!(f, "{position}: "))?;
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
