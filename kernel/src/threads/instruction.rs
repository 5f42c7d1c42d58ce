//! What a statement does to shared memory, in the models where one step makes at most one access.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Access, Kind, Program, Role, Statement};
use crate::error::ensure;
use crate::{Error, Result, Term};

/// A statement's access to a shared variable.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Touch {
    Nothing,
    /// It reads the variable once, however often it names it.
    Reads(Term),
    Writes(Term),
}

/// A statement without its auxiliary parts, so that erasing those changes no run.
pub(super) struct Instruction {
    /// A simple statement, or an `if` or a `while` for its test.
    pub(super) real: Option<Term>,
    pub(super) touch: Touch,
}

/// The role of each variable of a program.
pub(super) struct Roles<'a>(FxHashMap<&'a Term, &'a Role>);

impl<'a> Roles<'a> {
    pub(super) fn of(program: &'a Program) -> Roles<'a> {
        Roles(program.variables.iter().map(|v| (&v.variable, &v.role)).collect())
    }

    /// Reads the statement at a point. An `atomic` block may only add auxiliary statements to one.
    pub(super) fn instruction(&self, statement: &Term) -> Result<Instruction> {
        let parts = match Statement::of(statement) {
            Some(Statement::Atomic) => statement.args(),
            _ => std::slice::from_ref(statement),
        };
        let mut instruction = Instruction { real: None, touch: Touch::Nothing };
        for part in parts {
            let is_alone = instruction.real.is_none();
            let touch = match (Statement::of(part), part.args()) {
                (Some(Statement::Assign(_) | Statement::Assert), [subject, ..])
                    if self.is_auxiliary(subject) =>
                {
                    ensure(self.read_by(part)? == Touch::Nothing, Error::AuxiliaryAccess)?;
                    continue;
                }
                (Some(Statement::Assign(mark)), [target, value]) if is_alone => {
                    self.assignment(mark, target, value)?
                }
                (Some(Statement::Await | Statement::Assert | Statement::Fence), _) if is_alone => {
                    self.read_by(part)?
                }
                (Some(Statement::If | Statement::While), [test, ..]) if part == statement => {
                    self.read_by(test)?
                }
                // A `break` is no instruction: it only says which comes next.
                (None, []) if part == statement => continue,
                _ => return Err(Error::WeakAtomic),
            };
            instruction = Instruction { real: Some(part.clone()), touch };
        }
        Ok(instruction)
    }

    fn assignment(&self, mark: Access, target: &Term, value: &Term) -> Result<Touch> {
        let touch = match self.read_by(value)? {
            read if !self.is_shared(target) => read,
            Touch::Nothing => Touch::Writes(target.clone()),
            _ => return Err(Error::TwoAccesses),
        };
        match (mark, &touch) {
            (Access::Plain, _)
            | (Access::Acquire, Touch::Reads(_))
            | (Access::Release, Touch::Writes(_)) => Ok(touch),
            _ => Err(Error::MisplacedMark),
        }
    }

    fn read_by(&self, term: &Term) -> Result<Touch> {
        let shared: FxHashSet<&Term> =
            term.subterms(|_| true).filter(|inner| self.is_shared(inner)).collect();
        ensure(shared.len() <= 1, Error::TwoAccesses)?;
        Ok(shared.into_iter().next().cloned().map_or(Touch::Nothing, Touch::Reads))
    }

    pub(super) fn is_shared(&self, term: &Term) -> bool {
        self.0.get(term).is_some_and(|role| role.kind == Kind::Real && role.owner.is_none())
    }

    fn is_auxiliary(&self, term: &Term) -> bool {
        let mut roles = term.subterms(|_| true).filter_map(|inner| self.0.get(inner));
        roles.any(|role| role.kind == Kind::Auxiliary)
    }
}

/// What `variable` is called.
pub(super) fn name(variable: &Term) -> &str {
    variable.as_variable().map_or("", |variable| &variable.name)
}
