//! What every memory model starts from: each copy of a thread, as a flow graph on its own variables.

use super::{Declared, Kind, Specification, Statement, Substitution, substituted};
use crate::{Result, Sort, Term};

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

/// A statement that is neither a block nor inside `atomic`, and where control goes from it.
#[derive(Clone, Debug)]
pub struct Point {
    /// The statement. Of `if` and `while`, only the test is run here.
    pub statement: Term,
    /// The next point; after a test, if it holds.
    pub next: usize,
    /// The next point if a test fails.
    pub otherwise: usize,
}

impl Specification {
    /// Spells out the copies. Thread `t` calls its own `r` `r_t`, unless it is the only copy.
    pub fn program(&self) -> Result<Program> {
        let owned = |owner| self.variables.iter().filter(move |v| v.role.owner == owner);
        let mut variables: Vec<Declared> = owned(None).cloned().collect();
        let (mut threads, mut unused) = (Vec::new(), self.variables.len() as u32);
        for (group, text) in self.groups.iter().enumerate() {
            for copy in 0..text.copies {
                let mut locals = Substitution::default();
                for Declared { variable, role, first } in owned(Some(group)) {
                    let own = match (role.kind, text.copies) {
                        (Kind::Tid, _) => Term::int(copy)?,
                        (_, 1) => variable.clone(),
                        _ => {
                            let name = format!("{}_{}", role.name, threads.len());
                            Term::variable(unused, &name, Sort::Int)?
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
                lay_out(&body, size(&body), &mut points);
                threads.push(Thread { group, locals, points });
            }
        }
        let firsts = variables.iter().filter_map(|v| Some(v.variable.equals(v.first.as_ref()?)));
        let initial = firsts.chain([Ok(self.requires.clone())]).collect::<Result<Vec<_>>>()?;
        let (initial, ensures) = (Term::and(initial)?, self.ensures.clone());
        Ok(Program { variables, threads, initial, ensures, unused })
    }
}

/// How many points `statement` has.
fn size(statement: &Term) -> usize {
    match (Statement::of(statement), statement.args()) {
        (Some(Statement::Block), parts) => parts.iter().map(size).sum(),
        (Some(Statement::If | Statement::While), [_, parts @ ..]) => {
            1 + parts.iter().map(size).sum::<usize>()
        }
        _ => 1,
    }
}

/// Appends the points of `statement`, after which control goes to `exit`.
fn lay_out(statement: &Term, exit: usize, points: &mut Vec<Point>) {
    let here = points.len();
    let point = |next, otherwise| Point { statement: statement.clone(), next, otherwise };
    let entry = |part: &Term, start, exit| if size(part) == 0 { exit } else { start };
    match (Statement::of(statement), statement.args()) {
        (Some(Statement::Block), parts) => {
            let end = here + size(statement);
            for part in parts {
                let next = points.len() + size(part);
                lay_out(part, if next == end { exit } else { next }, points);
            }
        }
        (Some(Statement::If), [_, then, otherwise]) => {
            let second = here + 1 + size(then);
            points.push(point(entry(then, here + 1, exit), entry(otherwise, second, exit)));
            lay_out(then, exit, points);
            lay_out(otherwise, exit, points);
        }
        (Some(Statement::While), [_, body]) => {
            points.push(point(entry(body, here + 1, here), exit));
            lay_out(body, here, points);
        }
        _ => points.push(point(exit, exit)),
    }
}
