//! Sequential consistency: each statement, and each test, is one command on one memory.

use super::{Command, Point, Program, Statement, Substitution, System, substituted};
use crate::{Error, Op, Result, Term};

pub(super) fn translate(program: &Program) -> Result<System> {
    let mut system = System::over(program);
    for thread in &program.threads {
        let mut commands = Vec::new();
        for (from, Point { statement, next, otherwise }) in thread.points.iter().enumerate() {
            let mut step = Command {
                from,
                to: *next,
                point: Some(from),
                inputs: Vec::new(),
                safe: Term::bool(true)?,
                guard: Term::bool(true)?,
                updates: Substitution::default(),
            };
            if let (Some(Statement::If | Statement::While), [test, ..]) =
                (Statement::of(statement), statement.args())
            {
                commands.push(Command { guard: test.clone(), ..step.clone() });
                commands.push(Command { guard: test.negated()?, to: *otherwise, ..step });
            } else {
                run(statement, &Term::bool(true)?, &mut step)?;
                commands.push(step);
            }
        }
        system.spawn(thread.points.len(), commands)?;
    }
    Ok(system)
}

/// Makes `step` go on to run `statement` if `path`, a formula about the old state, holds.
fn run(statement: &Term, path: &Term, step: &mut Command) -> Result<()> {
    let given = |premise: &Term, conclusion: Term| match premise.op() {
        Op::Bool(true) => Ok(conclusion),
        _ => premise.implies(&conclusion),
    };
    match (Statement::of(statement), statement.args()) {
        (Some(Statement::Assign(_)), [target, value]) => {
            let mut value = substituted(value, &step.updates)?;
            if *path.op() != Op::Bool(true) {
                value = Term::of(Op::If, [path, &value, &substituted(target, &step.updates)?])?;
            }
            step.updates.insert(target.clone(), value);
        }
        (Some(Statement::Await), [test]) => {
            let passes = given(path, substituted(test, &step.updates)?)?;
            step.guard = Term::and([step.guard.clone(), passes])?;
        }
        (Some(Statement::Assert), [test]) => {
            let is_reached = Term::and([step.guard.clone(), path.clone()])?;
            let passes = given(&is_reached, substituted(test, &step.updates)?)?;
            step.safe = Term::and([step.safe.clone(), passes])?;
        }
        (Some(Statement::If), [test, then, otherwise]) => {
            let test = substituted(test, &step.updates)?;
            run(then, &Term::and([path.clone(), test.clone()])?, step)?;
            run(otherwise, &Term::and([path.clone(), test.negated()?])?, step)?;
        }
        (Some(Statement::Block | Statement::Atomic | Statement::Fence), parts) => {
            parts.iter().try_for_each(|part| run(part, path, step))?
        }
        _ => return Err(Error::LoopInAtomic),
    }
    Ok(())
}
