//! The books' compilers, from expressions.

use super::{Instr, Machine, Unsupported};
use crate::base::grow;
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
        let mut code = Vec::new();
        self.emit(expr, &mut code).map(|()| code)
    }

    fn emit(self, expr: &Expr, code: &mut Vec<Instr>) -> Result<(), Unsupported> {
        let is_cpdt = self == Machine::Cpdt;
        let instr = match expr {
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
        };
        if let Expr::Binary(_, left, right) = expr {
            let operands = if is_cpdt { [right, left] } else { [left, right] };
            operands.into_iter().try_for_each(|operand| grow(|| self.emit(operand, code)))?;
        }
        code.push(instr);
        Ok(())
    }
}
