//! Expressions and Imp.

use stackwright::Module;
use stackwright::lang::imp::{self, EvalError, Program};

use super::{Driver, Job, stack};
use crate::cli::report::{Answer, Report};
use crate::cli::run::Engine;

pub struct Imp;

impl Driver for Imp {
    fn run(&self, job: &Job, engine: Engine) -> Answer {
        let (program, mut store) = (job.parse(imp::parse)?, job.start.store(&job.limits)?);
        let racy = matches!(&program, Program::Cmd(cmd) if cmd.has_par());
        let value = match (program, engine) {
            (Program::Expr(expr), Engine::Tree) => Some(imp::interp(&expr, &store, &job.limits)?),
            (Program::Cmd(cmd), Engine::Tree) => {
                cmd.names().into_iter().for_each(|name| store.set(&name, store.read(&name)));
                store = imp::exec(&cmd, store, &job.limits)?;
                None
            }
            (program, _) => stack::run_main(&compile(program)?, &[], &mut store, engine, &job.limits)?.pop(),
        };
        let report = value.map_or_else(|| Report::done().store(&store), |value| Report::done().result("value", value));
        Ok(if racy {
            report.note("the left side of each `par` ran first; `explore` finds the other outcomes")
        } else {
            report
        })
    }

    fn check(&self, job: &Job) -> Answer {
        let ty = match job.parse(imp::parse)? {
            Program::Expr(expr) => expr.check().map_err(EvalError::Type)?.to_string(),
            Program::Cmd(_) => "command".to_owned(),
        };
        Ok(Report::done().result("type", ty))
    }

    fn module(&self, job: &Job) -> Result<Module, Report> {
        compile(job.parse(imp::parse)?)
    }
}

/// Takes the tree so as to free it, since it may be large.
fn compile(program: Program) -> Result<Module, Report> {
    Ok(program.compile().map_err(EvalError::Type)?)
}

impl From<EvalError> for Report {
    fn from(error: EvalError) -> Report {
        match error {
            EvalError::Limit(limit) => limit.into(),
            other => Report::error(other.to_string()),
        }
    }
}
