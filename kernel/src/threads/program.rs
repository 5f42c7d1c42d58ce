//! What every memory model starts from: each copy of a thread, as a flow graph on its own variables.

use std::collections::BTreeSet;

use super::{Declared, Kind, Specification, Statement, Substitution, ThreadsOp, substituted};
use crate::error::ensure;
use crate::{Error, Result, Sort, Term};

/// A specification with its copies spelt out.
#[derive(Clone, Debug)]
pub struct Program {
    /// The shared variables, and the locals of each thread. None is a `tid`.
    pub variables: Vec<Declared>,
    /// The threads, group by group.
    pub threads: Vec<Thread>,
    /// What holds at the start: the precondition and the first values.
    pub initial: Term,
    /// What holds at the end.
    pub ensures: Term,
    /// No variable here is numbered this high.
    pub(super) unused: u32,
}

/// One copy of a thread.
#[derive(Clone, Debug)]
pub struct Thread {
    /// The position of its group in the specification.
    pub group: usize,
    /// This copy's own term for each local of the group, and for `tid`.
    pub locals: Substitution,
    /// Its statements in the order of the text. It starts at 0, and ends one past the last.
    pub points: Vec<Point>,
}

/// A statement, and where control goes from it. A block or a scope has no point of its own, nor has
/// what is inside an `atomic` block without loops.
#[derive(Clone, Debug)]
pub struct Point {
    /// The statement. Of `if` and `while`, only the test is run here.
    pub statement: Term,
    /// The next point; after a test, if it holds.
    pub next: usize,
    /// The next point if a test fails, or if a `break` leaves an atomic block.
    pub otherwise: usize,
}

impl Point {
    /// How many of the next points lie inside this one, if it is an atomic block with a loop.
    pub fn inner(&self) -> usize {
        let is_atomic = Statement::of(&self.statement) == Some(Statement::Atomic);
        if is_atomic { size(&self.statement) - 1 } else { 0 }
    }
}

impl Thread {
    /// For each point and for the end, whether it lies inside an atomic block.
    pub fn exclusive(&self) -> Vec<bool> {
        let mut inside = vec![false; self.points.len() + 1];
        for (at, point) in self.points.iter().enumerate() {
            inside[at + 1..][..point.inner()].fill(true);
        }
        inside
    }
}

impl Specification {
    /// Spells out the copies. Thread `t` calls its own `r` `r_t`, unless it is the only copy.
    pub fn program(&self) -> Result<Program> {
        let owned = |owner| self.variables.iter().filter(move |v| v.role.owner == owner);
        let mut variables: Vec<Declared> = owned(None).cloned().collect();
        let (mut threads, mut unused) = (Vec::new(), self.variables.len() as u32);
        for (group, text) in self.groups.iter().enumerate() {
            ensure(text.copies > 0, Error::OpenCount)?;
            for copy in 0..text.copies {
                let mut locals = Substitution::default();
                for Declared { variable, role, first } in owned(Some(group)) {
                    let own = match (role.kind, text.copies) {
                        (Kind::Tid, _) => Term::int(copy)?,
                        (_, 1) => variable.clone(),
                        _ => {
                            let name = format!("{}_{}", role.name, threads.len());
                            Term::variable(unused, &name, variable.sort().clone())?
                        }
                    };
                    if role.kind != Kind::Tid {
                        let first = first.as_ref().map(|v| substituted(v, &locals)).transpose()?;
                        variables.push(Declared {
                            variable: own.clone(),
                            role: role.clone(),
                            first,
                        });
                    }
                    locals.insert(variable.clone(), own);
                    unused += 1;
                }
                let (body, mut points) = (substituted(&text.body, &locals)?, Vec::new());
                lay_out(&body, size(&body), &[], &mut points)?;
                threads.push(Thread { group, locals, points });
            }
        }
        let firsts = variables.iter().filter_map(|v| Some(v.variable.equals(v.first.as_ref()?)));
        let initial = firsts.chain([Ok(self.requires.clone())]).collect::<Result<Vec<_>>>()?;
        let (initial, ensures) = (Term::and(initial)?, self.ensures.clone());
        Ok(Program { variables, threads, initial, ensures, unused })
    }
}

/// The statements that stand directly inside `statement`.
fn parts(statement: &Term) -> impl Iterator<Item = &Term> {
    statement.args().iter().filter(|part| *part.sort() == Sort::Statement)
}

/// How many points `statement` has.
fn size(statement: &Term) -> usize {
    measure(statement).0
}

/// How many points `statement` has, and whether it has a loop.
fn measure(statement: &Term) -> (usize, bool) {
    let (inner, loops) =
        parts(statement).map(measure).fold((0, false), |a, b| (a.0 + b.0, a.1 || b.1));
    match Statement::of(statement) {
        Some(Statement::While) => (1 + inner, true),
        Some(Statement::Atomic) if !loops => (1, false),
        Some(Statement::Block) => (inner, loops),
        None if ThreadsOp::of(statement) == Some(&ThreadsOp::Scope) => (inner, loops),
        _ => (1 + inner, loops),
    }
}

/// For each `break` that leaves `statement`, which has no loop, how many scopes it has yet to pass.
fn breaks(statement: &Term) -> BTreeSet<u32> {
    let inner = parts(statement).flat_map(breaks);
    match ThreadsOp::of(statement) {
        Some(ThreadsOp::Break(more)) => BTreeSet::from([*more]),
        Some(ThreadsOp::Scope) => inner.filter_map(|more| more.checked_sub(1)).collect(),
        _ => inner.collect(),
    }
}

/// Appends the points of `statement`, after which control goes to `exit`. The loops and scopes
/// around it have the exits `outer`, innermost first.
fn lay_out(statement: &Term, exit: usize, outer: &[usize], points: &mut Vec<Point>) -> Result<()> {
    let here = points.len();
    let point = |next, otherwise| Point { statement: statement.clone(), next, otherwise };
    let entry = |part: &Term, start, exit| if size(part) == 0 { exit } else { start };
    let target = |more: u32| outer.get(more as usize).copied().ok_or(Error::StrayBreak);
    match (Statement::of(statement), ThreadsOp::of(statement), statement.args()) {
        (Some(Statement::Atomic), ..) if size(statement) == 1 => {
            let ways =
                breaks(statement).into_iter().map(target).collect::<Result<BTreeSet<_>>>()?;
            ensure(ways.len() <= 1, Error::TwoExits)?;
            points.push(point(exit, ways.first().copied().unwrap_or(exit)));
        }
        (Some(head @ (Statement::Block | Statement::Atomic)), _, parts) => {
            points.extend((head == Statement::Atomic).then(|| point(here + 1, here + 1)));
            let end = here + size(statement);
            for part in parts {
                let next = points.len() + size(part);
                lay_out(part, if next == end { exit } else { next }, outer, points)?;
            }
        }
        (Some(Statement::If), _, [_, then, otherwise]) => {
            let second = here + 1 + size(then);
            points.push(point(entry(then, here + 1, exit), entry(otherwise, second, exit)));
            lay_out(then, exit, outer, points)?;
            lay_out(otherwise, exit, outer, points)?;
        }
        (Some(Statement::While), _, [_, body]) => {
            points.push(point(entry(body, here + 1, here), exit));
            lay_out(body, here, &[&[exit], outer].concat(), points)?;
        }
        (_, Some(ThreadsOp::Scope), [body]) => {
            lay_out(body, exit, &[&[exit], outer].concat(), points)?
        }
        (_, Some(ThreadsOp::Break(more)), _) => points.push(point(target(*more)?, target(*more)?)),
        _ => points.push(point(exit, exit)),
    }
    Ok(())
}
