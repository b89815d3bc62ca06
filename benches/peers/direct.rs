//! Imp as one would write it in WebAssembly: variables in locals, loops rotated, and no Stackwright in between.

use stackwright::lang::imp::{Cmd, Expr, Op};

/// A module whose `main` returns `R`. With `checked`, arithmetic is Imp's, and overflow traps.
pub fn translate(cmd: &Cmd, checked: bool) -> String {
    let mut translator = Translator { checked, temporaries: 0 };
    let code = translator.cmd(cmd);
    let names = cmd.names().into_iter().map(|name| name.to_string());
    let names = names.chain((1..=translator.temporaries).map(|index| index.to_string()));
    let locals: String = names.map(|name| format!("(local ${name} i64)")).collect();
    let body = format!("(block $overflow {code} (return (local.get $R))) unreachable");
    format!("(module (func (export \"main\") (result i64) {locals} {body}))")
}

struct Translator {
    checked: bool,
    temporaries: usize,
}

impl Translator {
    fn cmd(&mut self, cmd: &Cmd) -> String {
        match cmd {
            Cmd::Skip => String::new(),
            Cmd::Assign(name, value) => {
                let (value, _) = self.number(value, Some(name.as_str()), true);
                if self.checked { format!("(drop {value})") } else { format!("(local.set ${name} {value})") }
            }
            Cmd::Seq(first, rest) => self.cmd(first) + &self.cmd(rest),
            Cmd::If(test, yes, no) => {
                format!("(if {} (then {}) (else {}))", self.test(test), self.cmd(yes), self.cmd(no))
            }
            Cmd::While(test, body) => {
                let (first, last) = (self.guards(test), self.loop_test(test));
                format!("(block $exit {first} (loop $again {} {last}))", self.cmd(body))
            }
            Cmd::Repeat(count, body) => {
                let ((count, _), left) = (self.number(count, None, false), self.temporary());
                let last =
                    format!("(i64.ne (local.tee ${left} (i64.sub (local.get ${left}) (i64.const 1))) (i64.const 0))");
                let rounds = format!("(loop $again {} (br_if $again {last}))", self.cmd(body));
                format!("(if (i64.ne (local.tee ${left} {count}) (i64.const 0)) (then {rounds}))")
            }
            _ => unimplemented!("no benchmark has `{cmd}`"),
        }
    }

    /// Leaves the loop unless `test` holds.
    fn guards(&mut self, test: &Expr) -> String {
        match test {
            Expr::Binary(Op::And, a, b) => self.guards(a) + &self.guards(b),
            _ => format!("(br_if $exit (i32.eqz {}))", self.test(test)),
        }
    }

    fn loop_test(&mut self, test: &Expr) -> String {
        match test {
            Expr::Binary(Op::And, a, b) => self.guards(a) + &self.loop_test(b),
            _ => format!("(br_if $again {})", self.test(test)),
        }
    }

    fn test(&mut self, test: &Expr) -> String {
        let Expr::Binary(op, a, b) = test else { unimplemented!("no benchmark has `{test}`") };
        let op = match op {
            Op::Equal => "eq",
            Op::NotEqual => "ne",
            Op::Less => "lt_u",
            Op::LessEq => "le_u",
            Op::Greater => "gt_u",
            _ => unimplemented!("no benchmark has `{test}`"),
        };
        format!("(i64.{op} {} {})", self.number(a, None, false).0, self.number(b, None, false).0)
    }

    /// Code that computes `expr`. With checks and `keep`, the value also goes to a local, `home` if there is one, and
    /// the second code reads it again.
    fn number(&mut self, expr: &Expr, home: Option<&str>, keep: bool) -> (String, String) {
        let Expr::Binary(op, left, right) = expr else {
            let leaf = if expr.is_value() { format!("(i64.const {expr})") } else { format!("(local.get ${expr})") };
            return (
                home.filter(|_| self.checked).map_or(leaf.clone(), |to| format!("(local.tee ${to} {leaf})")),
                leaf,
            );
        };
        let constant = if let Expr::Num(n) = &**right { n.to_u64().filter(|&n| n > 0) } else { None };
        if let (Op::Times, Expr::Num(_), None) = (op, &**left, constant) {
            return self.number(&Expr::binary(*op, right.clone(), left.clone()), home, keep);
        }
        let reread = self.checked && (constant.is_none() || matches!(op, Op::Minus | Op::Times));
        let ((a, a_again), (b, b_again)) =
            (self.number(left, None, reread && *op != Op::Plus), self.number(right, None, reread));
        let local = home.map_or_else(|| self.temporary(), str::to_owned);
        let then = |check: String, value: String| check + &value;
        let code = match (op, constant, self.checked) {
            (Op::Div, Some(k), _) if k.is_power_of_two() => format!("(i64.shr_u {a} (i64.const {}))", k.ilog2()),
            (Op::Rem, Some(k), _) if k.is_power_of_two() => format!("(i64.and {a} (i64.const {}))", k - 1),
            (Op::Div, Some(_), _) | (Op::Div, _, false) => format!("(i64.div_u {a} {b})"),
            (Op::Rem, Some(_), _) | (Op::Rem, _, false) => format!("(i64.rem_u {a} {b})"),
            (Op::Plus, _, false) => format!("(i64.add {a} {b})"),
            (Op::Minus, _, false) => format!("(i64.sub {a} {b})"),
            (Op::Times, _, false) => format!("(i64.mul {a} {b})"),
            (Op::Plus, ..) => {
                let check = format!("(br_if $overflow (i64.lt_u (local.tee ${local} (i64.add {a} {b})) {b_again}))");
                return (then(check, format!("(local.get ${local})")), format!("(local.get ${local})"));
            }
            (Op::Minus, ..) => format!("(select (i64.sub {a} {b}) (i64.const 0) (i64.ge_u {a_again} {b_again}))"),
            (Op::Times, Some(k), _) => then(
                format!("(br_if $overflow (i64.gt_u {a} (i64.const {})))", u64::MAX / k),
                format!("(i64.mul {a_again} {b})"),
            ),
            (Op::Times, ..) => {
                let exact = format!("(br_if $overflow (i64.gt_u {a_again} (i64.div_u (i64.const -1) {b_again})))");
                let large = format!("(i64.gt_u (i64.or {a} {b}) (i64.const 0xffffffff))");
                let check = format!("(if {large} (then (if (i64.ne {b_again} (i64.const 0)) (then {exact}))))");
                then(check, format!("(i64.mul {a_again} {b_again})"))
            }
            (Op::Rem, ..) => then(
                format!("(drop {a})"),
                format!("(if (result i64) (i64.eqz {b}) (then {a_again}) (else (i64.rem_u {a_again} {b_again})))"),
            ),
            _ => unimplemented!("no benchmark has `{expr}`"),
        };
        (
            if keep && self.checked { format!("(local.tee ${local} {code})") } else { code },
            format!("(local.get ${local})"),
        )
    }

    fn temporary(&mut self) -> String {
        self.temporaries += 1;
        self.temporaries.to_string()
    }
}
