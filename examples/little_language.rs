//! A new language, outside the crate: numbers, division, and a choice between two terms.
//! Its one `Relation` gives it traces, a search of every run, and tested laws.

use std::{fmt, io, rc::Rc};

use stackwright::render::{GraphFormat, Renderer, TraceFormat};
use stackwright::semantics::{Choices, Config, Relation, Search, Steps, Trace, standard_laws};
use stackwright::{LimitError, Limits};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Term {
    Num(usize),
    Div(Rc<Term>, Rc<Term>),
    Either(Rc<Term>, Rc<Term>),
}
use Term::{Div, Either, Num};

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Num(n) => write!(f, "{n}"),
            Div(a, b) => write!(f, "({a} / {b})"),
            Either(a, b) => write!(f, "({a} or {b})"),
        }
    }
}

#[derive(Clone)]
struct Little;

impl Relation for Little {
    type Term = Term;
    type State = ();

    fn step(&self, term: &Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        match term {
            Num(_) => Ok(()),
            Either(a, b) => out.axiom("Left", Term::clone(a)).and_then(|()| out.axiom("Right", Term::clone(b))),
            Div(a, b) => match (&**a, &**b) {
                (Num(_), Num(0)) => out.stuck("division by zero"),
                (Num(n), Num(m)) => out.axiom("Div", Num(n / m)),
                (Num(_), _) => out.inside("Div2", self, b, |b| Div(a.clone(), b.into())),
                _ => out.inside("Div1", self, a, |a| Div(a.into(), b.clone())),
            },
        }
    }

    fn is_value(&self, term: &Term) -> bool {
        matches!(term, Num(_))
    }
}

fn any_term(choices: &mut Choices) -> Term {
    match choices.node(&[0, 2, 2]) {
        0 => Num(choices.below(3)),
        1 => Div(any_term(choices).into(), any_term(choices).into()),
        _ => Either(any_term(choices).into(), any_term(choices).into()),
    }
}

fn main() -> io::Result<()> {
    let (limits, renderer, out) = (Limits::default(), Renderer::new(), &mut io::stdout());
    let start = Config::new(Div(Num(6).into(), Either(Num(2).into(), Num(0).into()).into()), ());
    renderer.trace(Trace::new(&Little, start.clone(), &limits), TraceFormat::Text, out)?;
    renderer.exploration(&mut Search::new(&Little, start, &limits).run(), GraphFormat::Text, out)?;
    for law in standard_laws(Little, |choices| Config::new(any_term(choices), ())) {
        println!("{}: {}", law.name(), law.test(0, &limits));
    }
    Ok(())
}
