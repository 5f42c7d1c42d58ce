//! Sequential consistency: each statement, and each test, is one command on one memory.

use super::{Command, Point, Program, Statement, Substitution, System, Thread, substituted};
use crate::{Error, Op, Result, Term};

pub(super) fn translate(program: &Program) -> Result<System> {
    let mut system = System::over(program);
    for thread in &program.threads {
        let mut all = Vec::new();
        for point in 0..thread.points.len() {
            all.extend(commands(thread, point, &Substitution::default())?);
        }
        system.spawn(thread.points.len(), all)?;
    }
    Ok(system)
}

/// The commands that run the point `from` as one step, with `values` for some variables in its text.
pub(super) fn commands(
    thread: &Thread,
    from: usize,
    values: &Substitution,
) -> Result<Vec<Command>> {
    let Point { statement, next, otherwise } = &thread.points[from];
    let mut step = Command::idle(from, *next)?;
    if let (Some(Statement::If | Statement::While), [test, ..]) =
        (Statement::of(statement), statement.args())
    {
        let test = substituted(test, values)?;
        let fails = Command { guard: test.negated()?, to: *otherwise, ..step.clone() };
        return Ok(vec![Command { guard: test, ..step }, fails]);
    }
    run(&substituted(statement, values)?, &Term::bool(true)?, &mut step)?;
    Ok(vec![step])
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
