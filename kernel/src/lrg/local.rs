//! Local variables. `local t { C }` keeps a `t` of its own, outside the state, and `C` sees that one.

use rustc_hash::FxHashSet;

use super::code::variable;
use super::{Command, LrgOp, Triple};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Declaration, Error, Name, Op, Result, Sort, Term, Theory, meter};

/// ```text
/// J { p ** var(t, 0) } C; release t; K { q }        J { p ** var(t, 0) } C; t = v; K { q }
/// neither p nor I has t                             I does not have t
/// ──────────────────────────────────────────        ───────────────────────────────────────────
///       J { p } local t { C }; K { q }              J { p ** var(t, v) } local t { C }; K { q }
/// ```
/// `K` may be left out.
pub(super) fn local(step: &Inference<'_>) -> Result<Term> {
    let ([claim], [premise]) = step.inputs()?;
    ensure_same(premise, &step.theory.inside_local(&Triple::of(claim)?)?, "the body")?;
    Ok(claim.clone())
}

impl Theory {
    /// The premise for `triple`, whose command starts with a `local`.
    pub fn inside_local(&self, triple: &Triple) -> Result<Term> {
        let (head, rest) = match triple.command.expect(Command::Seq, "a sequence") {
            Ok([head, rest]) => (head, Some(rest)),
            Err(_) => (&triple.command, None),
        };
        let (Op::Lrg(LrgOp::Command(Command::Local(name))), [body]) = head.shape() else {
            return Err(Error::Shape("a `local`"));
        };
        let is_private = triple.sharing.iter().all(|it| self.lacks_variable(&it.invariant, name));
        ensure(is_private, Error::Shape("an invariant without the local variable"))?;
        let (pre, undo) = match variable(&triple.pre, name) {
            Ok((outer, value)) => {
                (triple.pre.without(outer)?, Term::of(Command::Assign(name.clone()), [value])?)
            }
            Err(_) if self.lacks_variable(&triple.pre, name) => {
                (triple.pre.clone(), Term::of(Command::Release(name.clone()), [])?)
            }
            Err(_) => return Err(Error::Shape("a precondition without the local variable")),
        };
        let after = rest.map_or(Ok(undo.clone()), |rest| Term::of(Command::Seq, [&undo, rest]))?;
        let fresh = Term::of(LrgOp::Var(name.clone()), [&Term::int(0)?])?;
        triple.with(&pre.beside(&fresh)?, &Term::of(Command::Seq, [body, &after])?, &triple.post)
    }

    /// Whether the form of `assertion` shows that none of its states has the variable `name`.
    ///
    /// A recursive predicate is a least fixed point, so it may be assumed of its inner uses.
    pub fn lacks_variable(&self, assertion: &Term, name: &Name) -> bool {
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![assertion]);
        while let Some(next) = waiting.pop() {
            meter::count(1);
            let is_spatial = |part: &&Term| *part.sort() != Sort::Bool;
            match (next.shape(), next.as_symbol().and_then(|symbol| self.declaration(symbol))) {
                _ if !seen.insert(next) => {}
                ((Op::Emp | Op::PointsTo | Op::Bool(false), _), _) => {}
                ((Op::Lrg(LrgOp::Var(other)), _), _) if other != name => {}
                ((Op::Star | Op::Or | Op::Exists | Op::Bind(_), parts), _)
                | ((Op::If, [_, parts @ ..]), _) => waiting.extend(parts),
                ((Op::And, parts), _) if parts.iter().any(|part| is_spatial(&part)) => {
                    waiting.extend(parts.iter().find(is_spatial))
                }
                (_, Some(Declaration::Definition { body, .. })) => waiting.push(body),
                _ => return false,
            }
        }
        true
    }
}
