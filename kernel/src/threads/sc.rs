//! Sequential consistency: each statement, and each test, is one command on one memory.

use super::{
    Command, Program, Statement, Substitution, System, Thread, ThreadsOp, choice, substituted,
};
use crate::{Error, Op, Result, Sort, Term};

pub(super) fn translate(program: &Program) -> Result<System> {
    let mut system = System::over(program);
    let exclusive = Vec::from_iter(program.threads.iter().map(Thread::exclusive));
    let is_needed = exclusive.iter().flatten().any(|inside| *inside);
    let busy = is_needed.then(|| system.add_zero("busy")).transpose()?;
    for (thread, inside) in program.threads.iter().zip(&exclusive) {
        let mut all = Vec::new();
        for point in 0..thread.points.len() {
            all.extend(commands(thread, point, &Substitution::default())?);
        }
        if let Some(busy) = &busy {
            all.iter_mut().try_for_each(|command| exclude(command, inside, busy))?;
        }
        system.spawn(thread.points.len(), all)?;
    }
    Ok(system)
}

/// An atomic block with a loop takes many steps. Meanwhile `busy` is 1, and all other threads wait.
fn exclude(command: &mut Command, inside: &[bool], busy: &Term) -> Result<()> {
    if !inside[command.from] {
        let is_free = busy.equals(&Term::int(0)?)?;
        command.guard = Term::and([is_free.clone(), command.guard.clone()])?;
        if *command.safe.op() != Op::Bool(true) {
            command.safe = is_free.implies(&command.safe)?;
        }
    }
    if inside[command.from] != inside[command.to] {
        command.updates.insert(busy.clone(), Term::int(u8::from(inside[command.to]))?);
    }
    Ok(())
}

/// The commands that run the point `from` as one step, with `values` for some variables in its text.
pub(super) fn commands(
    thread: &Thread,
    from: usize,
    values: &Substitution,
) -> Result<Vec<Command>> {
    let point = &thread.points[from];
    let step = Command::idle(from, point.next)?;
    let either = |step: Command, test: Term| {
        let guard = |test| Term::and([step.guard.clone(), test]);
        let fails = Command { guard: guard(test.negated()?)?, to: point.otherwise, ..step.clone() };
        Ok(vec![Command { guard: guard(test)?, ..step }, fails])
    };
    match (Statement::of(&point.statement), point.statement.args()) {
        (Some(Statement::If | Statement::While), [test, ..]) if *test.sort() == Sort::Choice => {
            Ok(vec![step.clone(), Command { to: point.otherwise, ..step }])
        }
        (Some(Statement::If | Statement::While), [test, ..]) => {
            either(step, substituted(test, values)?)
        }
        // A `break` only moves on, and so does the way into an atomic block with a loop.
        (head, _) if head.is_none() || point.inner() > 0 => Ok(vec![step]),
        _ => {
            let mut run = Run { step, choices: 0, breaks: Vec::new() };
            run.statement(&substituted(&point.statement, values)?, &Term::bool(true)?)?;
            let stays = run.reached(&Term::bool(true)?)?;
            if run.breaks.is_empty() { Ok(vec![run.step]) } else { either(run.step, stays) }
        }
    }
}

/// Statements that are being run as one step. All its formulas are about the state before that.
struct Run {
    step: Command,
    /// How many times `*` has been met.
    choices: u32,
    /// For each `break` that may be under way, when it is, and how many scopes it has yet to pass.
    breaks: Vec<(Term, u32)>,
}

impl Run {
    /// Goes on to run `statement` if `path` holds.
    fn statement(&mut self, statement: &Term, path: &Term) -> Result<()> {
        let path = &self.reached(path)?;
        let given = |premise: &Term, conclusion: Term| match premise.op() {
            Op::Bool(true) => Ok(conclusion),
            _ => premise.implies(&conclusion),
        };
        match (Statement::of(statement), ThreadsOp::of(statement), statement.args()) {
            (Some(Statement::Assign(_)), _, [target, value]) => {
                let mut value = self.value(value)?;
                if *path.op() != Op::Bool(true) {
                    value = Term::of(Op::If, [path, &value, &self.value(target)?])?;
                }
                self.step.updates.insert(target.clone(), value);
            }
            (Some(Statement::Await), _, [test]) => {
                let passes = given(path, self.value(test)?)?;
                self.step.guard = Term::and([self.step.guard.clone(), passes])?;
            }
            (Some(Statement::Assert), _, [test]) => {
                let is_reached = Term::and([self.step.guard.clone(), path.clone()])?;
                let passes = given(&is_reached, self.value(test)?)?;
                self.step.safe = Term::and([self.step.safe.clone(), passes])?;
            }
            (Some(Statement::If), _, [test, then, otherwise]) => {
                let mut test = self.value(test)?;
                if *test.sort() == Sort::Int {
                    test = Term::of(Op::Lt, [&Term::int(0)?, &test])?;
                }
                self.statement(then, &Term::and([path.clone(), test.clone()])?)?;
                self.statement(otherwise, &Term::and([path.clone(), test.negated()?])?)?;
            }
            (Some(Statement::Block | Statement::Atomic | Statement::Fence), _, parts) => {
                parts.iter().try_for_each(|part| self.statement(part, path))?
            }
            (_, Some(ThreadsOp::Break(more)), _) => self.breaks.push((path.clone(), *more)),
            (_, Some(ThreadsOp::Scope), [body]) => {
                let earlier = self.breaks.len();
                self.statement(body, path)?;
                let own = self.breaks.split_off(earlier).into_iter();
                self.breaks
                    .extend(own.filter_map(|(when, more)| Some((when, more.checked_sub(1)?))));
            }
            _ => return Err(Error::LoopInAtomic),
        }
        Ok(())
    }

    /// Says that `path` holds, and that no `break` is under way.
    fn reached(&self, path: &Term) -> Result<Term> {
        let stays = self.breaks.iter().map(|(when, _)| when.negated());
        Term::and([Ok(path.clone())].into_iter().chain(stays).collect::<Result<Vec<_>>>()?)
    }

    /// The value that `expression` has by now.
    fn value(&mut self, expression: &Term) -> Result<Term> {
        if *expression.sort() != Sort::Choice {
            return substituted(expression, &self.step.updates);
        }
        self.choices += 1;
        choice(self.choices - 1)
    }
}
