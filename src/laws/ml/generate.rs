//! Random programs, made from the type down, with so few names that they often shadow each other.

use std::fmt::{self, Display};

use crate::lang::ml::Strategy;
use crate::semantics::Choices;

const NAMES: [&str; 3] = ["x", "y", "z"];
const LIST: &str = "rec t = [nil:{}, cons:{hd:int, tl:t}]";

/// The text of a program, with all its annotations. It is well typed unless it `has_mistakes`.
pub(super) fn program(choices: &mut Choices, strategy: Strategy, has_mistakes: bool) -> String {
    let mut generator = Generator { choices, strategy, has_mistakes, scope: Vec::new() };
    // Enumeration tries only the numbers 0 and 1, so it spends itself on terms and not on types.
    let ty = match generator.choices.number().to_u64() {
        Some(0 | 1) => Ty::Int,
        _ => generator.ty(2),
    };
    let text = generator.expression(&ty);
    if text.contains("list") { format!("let type list = {LIST} in {text}") } else { text }
}

#[derive(Clone, PartialEq)]
enum Ty {
    Int,
    Bool,
    List,
    Ref(Box<Ty>),
    Function(Box<[Ty; 2]>),
    /// `{a:_, b:_}`
    Record(Box<[Ty; 2]>),
    /// `[a:_, b:_]`
    Union(Box<[Ty; 2]>),
}

impl Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Int => f.write_str("int"),
            Ty::Bool => f.write_str("bool"),
            Ty::List => f.write_str("list"),
            Ty::Ref(inner) => write!(f, "{inner} ref"),
            Ty::Function(parts) => write!(f, "({} -> {})", parts[0], parts[1]),
            Ty::Record(parts) => write!(f, "{{a:{}, b:{}}}", parts[0], parts[1]),
            Ty::Union(parts) => write!(f, "[a:{}, b:{}]", parts[0], parts[1]),
        }
    }
}

fn function(from: &Ty, to: &Ty) -> Ty {
    Ty::Function(Box::new([from.clone(), to.clone()]))
}

type Bindings = Vec<(&'static str, Ty)>;

struct Generator<'c> {
    choices: &'c mut Choices,
    strategy: Strategy,
    has_mistakes: bool,
    scope: Bindings,
}

impl Generator<'_> {
    fn ty(&mut self, depth: usize) -> Ty {
        let choice = self.choices.below(if depth == 0 { 2 } else { 10 });
        let mut pair = || Box::new([self.ty(depth - 1), self.ty(depth - 1)]);
        match choice {
            1 => Ty::Bool,
            4 => Ty::List,
            5 => Ty::Ref(Box::new(self.ty(depth - 1))),
            6 | 7 => Ty::Function(pair()),
            8 => Ty::Record(pair()),
            9 => Ty::Union(pair()),
            _ => Ty::Int,
        }
    }

    /// An expression of type `ty`, in brackets unless it is a leaf.
    fn expression(&mut self, ty: &Ty) -> String {
        type Form<'c> = fn(&mut Generator<'c>, &Ty) -> String;
        let forms: [(usize, Form<'_>); 14] = [
            (0, Self::leaf),
            (2, Self::introduction),
            (2, Self::introduction),
            (2, Self::definition),
            (2, Self::definition),
            (2, Self::application),
            (3, Self::curried_call),
            (3, Self::conditional),
            (3, Self::case),
            (1, Self::elimination),
            (3, Self::assignment),
            (2, Self::countdown),
            (2, Self::recursion),
            (1, Self::mistake),
        ];
        let arities = forms.map(|(arity, _)| arity);
        match self.choices.node(&arities[..forms.len() - usize::from(!self.has_mistakes)]) {
            0 => self.leaf(ty),
            form => format!("({})", forms[form].1(self, ty)),
        }
    }

    fn under(&mut self, bindings: Bindings, ty: &Ty) -> String {
        let outer = self.scope.len();
        self.scope.extend(bindings);
        let text = self.expression(ty);
        self.scope.truncate(outer);
        text
    }

    fn leaf(&mut self, ty: &Ty) -> String {
        let has_type = |name: &&str| self.scope.iter().rfind(|(own, _)| own == name).is_some_and(|(_, own)| own == ty);
        let visible = Vec::from_iter(NAMES.into_iter().filter(has_type));
        if !visible.is_empty() && self.choices.below(5) < 4 {
            return self.choices.pick(&visible).to_owned();
        }
        match ty {
            // Those after the first few lie at the edges of what the evaluator keeps in an instruction or in a word.
            Ty::Int => match self.choices.below(8) {
                0..5 => self.choices.number().to_string(),
                5 | 6 => format!("~{}", self.choices.number()),
                _ => self.choices.pick(&["2147483648", "4611686018427387903", "~4611686018427387904"]).to_owned(),
            },
            Ty::Bool => self.choices.pick(&["true", "false"]).to_owned(),
            Ty::List => "(fold [nil={}] as list)".to_owned(),
            Ty::Ref(inner) => format!("(ref {})", self.leaf(inner)),
            Ty::Function(parts) => format!("(lambda(_:{}). {})", parts[0], self.leaf(&parts[1])),
            Ty::Record(parts) => format!("{{a={}, b={}}}", self.leaf(&parts[0]), self.leaf(&parts[1])),
            Ty::Union(parts) => self.tagged(parts, Self::leaf),
        }
    }

    fn tagged(&mut self, parts: &[Ty; 2], contents: impl FnOnce(&mut Self, &Ty) -> String) -> String {
        let side = self.choices.below(2);
        format!("[{}={}]", ["a", "b"][side], contents(self, &parts[side]))
    }

    fn introduction(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int => self.binary(&Ty::Int, &["+", "-", "*", "+", "-", "div", "mod"]),
            Ty::Bool => self.test(),
            Ty::List => format!("fold [cons={{hd={}, tl={}}}] as list", self.expression(&Ty::Int), self.expression(ty)),
            Ty::Ref(inner) => format!("ref {}", self.expression(inner)),
            Ty::Function(parts) => self.lambda(&parts[0], &parts[1], Vec::new()),
            Ty::Record(parts) => self.record(parts, Self::expression),
            Ty::Union(parts) => self.tagged(parts, Self::expression),
        }
    }

    fn test(&mut self) -> String {
        let (operands, operators): (_, &[_]) = match self.choices.below(4) {
            0 | 1 => (Ty::Int, &["<", "=", "<>", "<=", ">", ">="]),
            2 => (Ty::Bool, &["andalso", "orelse", "=", "<>"]),
            _ => return format!("?a {}", self.expression(&Ty::Union(Box::new([Ty::Int, Ty::Bool])))),
        };
        self.binary(&operands, operators)
    }

    fn binary(&mut self, operands: &Ty, operators: &[&str]) -> String {
        format!("{} {} {}", self.expression(operands), self.choices.pick(operators), self.expression(operands))
    }

    /// A record or a record pattern, with its two fields in either order.
    fn record(&mut self, parts: &[Ty; 2], mut field: impl FnMut(&mut Self, &Ty) -> String) -> String {
        let sides = self.choices.pick(&[[0, 1], [1, 0]]);
        let [first, second] = sides.map(|side| format!("{}={}", ["a", "b"][side], field(self, &parts[side])));
        format!("{{{first}, {second}}}")
    }

    /// A pattern for `ty`, which adds the names that it binds to `bound`.
    fn pattern(&mut self, ty: &Ty, bound: &mut Bindings) -> String {
        match (self.choices.below(6), ty) {
            (2.., Ty::Record(parts)) => self.record(parts, |own, part| own.pattern(part, bound)),
            (3.., Ty::Union(parts)) => format!("{}_{ty}", self.tagged(parts, |own, part| own.pattern(part, bound))),
            (3, Ty::List) => "fold [nil={}] as list".to_owned(),
            (4.., Ty::List) => {
                format!("fold [cons={{tl={}, hd={}}}] as list", self.pattern(ty, bound), self.pattern(&Ty::Int, bound))
            }
            _ => match self.choices.pick(&NAMES) {
                name if bound.iter().any(|(taken, _)| *taken == name) => format!("_:{ty}"),
                name => {
                    bound.push((name, ty.clone()));
                    format!("{name}:{ty}")
                }
            },
        }
    }

    /// A pattern for `subject`, and an expression of type `ty` that can use its names and those of `outer`.
    fn arm(&mut self, subject: &Ty, ty: &Ty, mut outer: Bindings) -> (String, String) {
        let mut bound = Vec::new();
        let pattern = self.pattern(subject, &mut bound);
        outer.extend(bound);
        (pattern, self.under(outer, ty))
    }

    fn lambda(&mut self, from: &Ty, to: &Ty, outer: Bindings) -> String {
        let (pattern, body) = self.arm(from, to, outer);
        format!("lambda({pattern}). {body}")
    }

    fn definition(&mut self, ty: &Ty) -> String {
        let subject = self.ty(1);
        let (bound, (pattern, body)) = (self.expression(&subject), self.arm(&subject, ty, Vec::new()));
        format!("let val {pattern} = {bound} in {body}")
    }

    fn application(&mut self, ty: &Ty) -> String {
        let from = self.ty(1);
        format!("{} {}", self.expression(&function(&from, ty)), self.expression(&from))
    }

    /// A named function of two arguments, which the evaluator calls in another way when it is given both at once.
    fn curried_call(&mut self, ty: &Ty) -> String {
        let ([first, second], name, mut bound) = ([self.ty(1), self.ty(1)], self.choices.pick(&NAMES), Vec::new());
        let (pattern, inner) = (self.pattern(&first, &mut bound), self.lambda(&second, ty, bound));
        let scope = vec![(name, function(&first, &function(&second, ty)))];
        let (a, b) = (self.under(scope.clone(), &first), self.under(scope, &second));
        let partial = self.choices.pick(&[format!("{name} {a}"), format!("#p {{p={name} {a}}}")]);
        format!("let val {name} = lambda({pattern}). {inner} in {partial} {b}")
    }

    fn conditional(&mut self, ty: &Ty) -> String {
        format!("if {} then {} else {}", self.expression(&Ty::Bool), self.expression(ty), self.expression(ty))
    }

    fn case(&mut self, ty: &Ty) -> String {
        let subject = self.ty(2);
        let text = self.expression(&subject);
        let [(first, yes), (second, no)] = [(); 2].map(|()| self.arm(&subject, ty, Vec::new()));
        format!("case {text} of {first} => {yes} | {second} => {no}")
    }

    fn elimination(&mut self, ty: &Ty) -> String {
        let pair = Box::new([ty.clone(), Ty::Int]);
        let (prefix, operand) = match self.choices.below(5) {
            0 | 1 => ("#a", Ty::Record(pair)),
            2 if *ty == Ty::List => ("#tl %cons unfold", Ty::List),
            2 => ("%a", Ty::Union(pair)),
            _ => ("!", Ty::Ref(Box::new(ty.clone()))),
        };
        format!("{prefix} {}", self.expression(&operand))
    }

    /// A reference that is written and then read, with any other effects in between.
    fn assignment(&mut self, ty: &Ty) -> String {
        let (name, reference) = (self.choices.pick(&NAMES), Ty::Ref(Box::new(ty.clone())));
        let (start, scope) = (self.expression(&reference), vec![(name, reference.clone())]);
        let (target, value) = (self.under(scope.clone(), &reference), self.under(scope, ty));
        let result = self.choices.pick(&["#b", "#a"]);
        format!("let val {name}:{reference} = {start} in {result} {{a={target} := {value}, b=!{name}}}")
    }

    /// A recursion that is sure to end, in tail position or not.
    fn countdown(&mut self, ty: &Ty) -> String {
        let (name, rounds) = (self.choices.pick(&NAMES), self.choices.below(4));
        let (start, next) = (self.expression(ty), self.under(vec![(name, ty.clone())], ty));
        let round = match self.choices.below(2) {
            0 => format!("f (n - 1) {next}"),
            _ => format!("let val {name}:{ty} = f (n - 1) {name} in {next}"),
        };
        let body = format!("lambda(n:int). lambda({name}:{ty}). if n < 1 then {name} else {round}");
        format!("(rec f:int -> {ty} -> {ty} = {body}) {rounds} {start}")
    }

    /// A recursion that may not end.
    fn recursion(&mut self, ty: &Ty) -> String {
        let (name, call) = (self.choices.pick(&NAMES), function(&Ty::Int, ty));
        let record = Ty::Record(Box::new([call.clone(), Ty::Int]));
        let argument = self.expression(&Ty::Int);
        match self.choices.below(if self.strategy == Strategy::Lazy || self.has_mistakes { 3 } else { 2 }) {
            0 => format!("(rec {name}:{call} = {}) {argument}", self.lambda(&Ty::Int, ty, vec![(name, call.clone())])),
            1 => {
                let lambda = self.lambda(&Ty::Int, ty, vec![(name, record.clone())]);
                format!("#a (rec {name}:{record} = {{a={lambda}, b=0}}) {argument}")
            }
            _ => format!("rec {name}:{ty} = {}", self.under(vec![(name, ty.clone())], ty)),
        }
    }

    fn mistake(&mut self, _: &Ty) -> String {
        let other = self.ty(1);
        self.expression(&other)
    }
}
