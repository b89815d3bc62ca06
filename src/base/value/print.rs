//! Printing values, at any depth.

use std::fmt::{self, Debug, Display, Formatter, Write};

use super::{Array, Bytes, Closure, Value, Variant};

/// Bytes in quotes, with an escape for all but printable ASCII.
pub(crate) struct Escaped<'a>(pub &'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for &byte in self.0 {
            match byte {
                b'\'' => f.write_char('\'')?,
                _ => Display::fmt(&byte.escape_ascii(), f)?,
            }
        }
        f.write_char('"')
    }
}

/// A value as a constant of the text form, where the zero of a type is `_`, however large it is.
pub(crate) struct Literal<'a>(pub &'a Value);

impl Display for Literal<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print(self.0, f, "bytes ", |value| match value {
            Value::Data(variant) => !variant.fields().is_empty() && *value == Value::zero(value.ty()),
            Value::Fn(closure) => closure.function().is_none(),
            _ => false,
        })
    }
}

fn print(value: &Value, f: &mut Formatter<'_>, before_bytes: &str, is_elided: impl Fn(&Value) -> bool) -> fmt::Result {
    let (mut open, mut next) = (Vec::new(), value);
    loop {
        let mut separator = ", ";
        match next {
            _ if is_elided(next) => f.write_str("_")?,
            Value::Nat(n) => Display::fmt(n, f)?,
            Value::Bool(b) => Display::fmt(b, f)?,
            Value::I64(i) => Display::fmt(i, f)?,
            // `Debug` keeps the point in `1.0` and uses an exponent for `1e300`.
            Value::F64(x) => Debug::fmt(x, f)?,
            Value::Bytes(bytes) => write!(f, "{before_bytes}{}", Escaped(bytes))?,
            Value::Fn(_) => f.write_str("<fn>")?,
            Value::Array(array) => {
                f.write_str("[")?;
                open.push((array.items().iter(), "]"));
                separator = "";
            }
            Value::Data(variant) => {
                write!(f, "{}", variant.constructor().name())?;
                if !variant.fields().is_empty() {
                    open.push((variant.fields().iter(), ")"));
                    separator = "(";
                }
            }
        }
        next = loop {
            let Some((items, closer)) = open.last_mut() else { return Ok(()) };
            if let Some(item) = items.next() {
                break item;
            }
            f.write_str(closer)?;
            separator = ", ";
            open.pop();
        };
        f.write_str(separator)?;
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print(self, f, "", |_| false)
    }
}

macro_rules! prints_as_a_value {
    ($($type:ty),*) => {$(
        impl Debug for $type {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Display::fmt(&Value::from(self.clone()), f)
            }
        }
    )*};
}

prints_as_a_value!(Bytes, Array, Variant, Closure);
