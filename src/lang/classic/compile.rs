//! The books' compilers, from expressions.

use super::{Instr, Machine, Unsupported};
use crate::lang::fold::fold;
use crate::lang::imp::{Expr, Op};

impl Machine {
    /// Code that pushes the value of `expr`.
    ///
    /// ```
    /// use stackwright::lang::classic::{Code, Machine};
    /// use stackwright::lang::imp;
    ///
    /// let expr = imp::parse_expr("2 * 7", &Default::default())?;
    /// assert_eq!(Code::from(Machine::Cpdt.compile(&expr)?).to_string(), "[push 7; push 2; times]");
    /// assert_eq!(Code::from(Machine::Sf.compile(&expr)?).to_string(), "[push 2; push 7; times]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compile(self, expr: &Expr) -> Result<Vec<Instr>, Unsupported> {
        self.code(expr).map_err(|(_, error)| error)
    }

    /// It fails with the part of `expr` that is to blame.
    pub(super) fn code(self, expr: &Expr) -> Result<Vec<Instr>, (&Expr, Unsupported)> {
        let mut code = Vec::new();
        let operands = |expr| {
            let mut operands = Vec::from_iter(Expr::operands(expr));
            if self == Machine::Cpdt {
                operands.reverse();
            }
            operands
        };
        fold(expr, operands, |expr, _| self.instruction(expr).map(|it| code.push(it)).map_err(|error| (expr, error)))?;
        Ok(code)
    }

    /// What follows the code for the operands of `expr`.
    fn instruction(self, expr: &Expr) -> Result<Instr, Unsupported> {
        let is_cpdt = self == Machine::Cpdt;
        Ok(match expr {
            Expr::Num(n) => Instr::Push(n.clone()),
            Expr::Var(_) if is_cpdt => return Err(self.lacks("`load`, which a variable needs")),
            Expr::Var(name) => Instr::Load(name.clone()),
            Expr::Binary(Op::Plus, ..) => Instr::Plus,
            Expr::Binary(Op::Minus, ..) if is_cpdt => return Err(self.lacks("`minus`, which the operator `-` needs")),
            Expr::Binary(Op::Minus, ..) => Instr::Minus,
            Expr::Binary(Op::Times, ..) => Instr::Times,
            Expr::Binary(op, ..) => return Err(self.lacks(format_args!("operator `{op}`"))),
            Expr::Not(_) => return Err(self.lacks("operator `~`")),
            Expr::Bool(b) => return Err(self.lacks(format_args!("`{b}`"))),
        })
    }
}
