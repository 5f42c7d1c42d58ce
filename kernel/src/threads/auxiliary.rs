//! Auxiliary variables (Owicki and Gries): what they may touch, and their erasure.

use rustc_hash::FxHashSet;

use super::{Group, Kind, Specification, Statement};
use crate::inference::Inference;
use crate::{Error, Result, Sort, Term};

/// ```text
///     P ensures Q         Q mentions no auxiliary variable
/// ───────────────────
/// erased(P) ensures Q
/// ```
///
/// A run of the erased program is a run of `P` once the erased statements are put back: they never
/// block, and nothing that is left depends on them.
pub(super) fn erase(step: &Inference<'_>) -> Result<Term> {
    let ([], [claim]) = step.inputs()?;
    Specification::read(claim)?.erased()?.claim()
}

impl Specification {
    /// The same without auxiliary variables, assignments to them, or `assert`s about them.
    ///
    /// An atomic block with nothing left in it goes too, so `atomic {}` can mark a place in a proof.
    pub fn erased(&self) -> Result<Specification> {
        let auxiliaries = self.auxiliaries();
        ensure_real(&self.ensures, &auxiliaries, "the postcondition")?;
        let is_erased = |statement: &Term| match (Statement::of(statement), statement.args()) {
            (Some(Statement::Assign(_) | Statement::Assert), [subject, ..]) => {
                subject.subterms(|_| true).any(|term| auxiliaries.contains(term))
            }
            _ => false,
        };
        let nothing = Term::new(Statement::Block.into(), [])?;
        let mut erased = self.clone();
        erased.variables.retain(|declared| declared.role.kind != Kind::Auxiliary);
        for Group { body, .. } in &mut erased.groups {
            *body = body.fold(
                |term, _| match term.sort() {
                    Sort::Statement => Ok(is_erased(term).then(|| nothing.clone())),
                    _ => Ok(Some(term.clone())),
                },
                |statement, mut parts| {
                    if let Some(Statement::Block | Statement::Atomic) = Statement::of(statement) {
                        parts.retain(|part| *part != nothing);
                    }
                    match Statement::of(statement) {
                        Some(Statement::Atomic) if parts.is_empty() => Ok(nothing.clone()),
                        _ => statement.with_args(parts),
                    }
                },
            )?;
        }
        Ok(erased)
    }

    /// Checks that no auxiliary variable can affect a real one, a branch or blocking.
    pub(super) fn check_auxiliaries(&self) -> Result<()> {
        let auxiliaries = self.auxiliaries();
        let real = |term, what| ensure_real(term, &auxiliaries, what);
        real(&self.requires, "the precondition")?;
        for declared in self.variables.iter().filter(|v| v.role.kind != Kind::Auxiliary) {
            declared.first.iter().try_for_each(|value| real(value, "a real variable"))?;
        }
        for Group { body, .. } in &self.groups {
            for statement in body.subterms(|term| *term.sort() == Sort::Statement) {
                match (Statement::of(statement), statement.args()) {
                    (Some(Statement::Assign(_)), [target, value])
                        if !auxiliaries.contains(target) =>
                    {
                        real(value, "a real variable")?
                    }
                    (Some(Statement::If | Statement::While), [test, ..]) => real(test, "a branch")?,
                    (Some(Statement::Await), [test]) => real(test, "blocking")?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn auxiliaries(&self) -> FxHashSet<&Term> {
        let auxiliary = self.variables.iter().filter(|v| v.role.kind == Kind::Auxiliary);
        auxiliary.map(|declared| &declared.variable).collect()
    }
}

fn ensure_real(term: &Term, auxiliaries: &FxHashSet<&Term>, what: &'static str) -> Result<()> {
    let used = term.subterms(|_| true).filter(|inner| auxiliaries.contains(inner));
    match used.filter_map(Term::as_variable).next() {
        Some(variable) => Err(Error::AuxiliaryEscapes(variable.name.to_string(), what)),
        None => Ok(()),
    }
}
