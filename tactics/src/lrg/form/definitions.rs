//! Questions that look through the names of predicates, actions and procedures.

use std::collections::BTreeSet;

use palisade_kernel::lrg::{Command, LrgOp};
use palisade_kernel::{Declaration, Name, Op, Sort, Symbol, Term};
use rustc_hash::FxHashSet;

use super::heap::{address, is_pure};
use super::meet::is_meet;
use crate::goal::{Outcome, Proof};

/// The script's definitions. Unfolding them counts as work of the proof.
#[derive(Clone, Copy)]
pub(crate) struct Definitions<'a>(&'a Proof<'a>);

impl<'a> Definitions<'a> {
    pub(crate) fn new(proof: &'a Proof<'a>) -> Definitions<'a> {
        Definitions(proof)
    }

    pub(super) fn body(self, symbol: &Symbol) -> Option<&'a Term> {
        match self.0.prover.theory().declaration(symbol) {
            Some(Declaration::Definition { body, .. }) if !symbol.sort.is_data() => Some(body),
            _ => None,
        }
    }

    /// The body of the definition that `term` applies, at its arguments.
    pub(crate) fn unfold(self, term: &Term) -> Outcome<Term> {
        Ok(self.0.prover.theory().unfold(term)?)
    }

    /// Whether `term` applies a predicate that mentions itself.
    pub(crate) fn is_recursive(self, term: &Term) -> bool {
        let body = term.as_symbol().and_then(|symbol| self.body(symbol));
        body.is_some_and(|body| {
            body.subterms(|part| !part.sort().is_data()).any(|part| part.op() == term.op())
        })
    }

    /// Whether `term` applies a predicate or an action that does not mention itself.
    pub(crate) fn is_abbreviation(self, term: &Term) -> bool {
        term.as_symbol().is_some_and(|symbol| self.body(symbol).is_some())
            && !self.is_recursive(term)
    }

    /// What `term` stands for, if it is an abbreviation.
    pub(crate) fn expansion(self, term: &Term) -> Outcome<Option<Term>> {
        self.is_abbreviation(term).then(|| self.unfold(term)).transpose()
    }

    /// The parts of `term`, and of the definitions that it uses, other than data.
    pub(crate) fn constituents(self, term: &Term) -> Vec<Term> {
        self.constituents_outside(term, |_| false)
    }

    fn constituents_outside(self, term: &Term, is_closed: impl Fn(&Term) -> bool) -> Vec<Term> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(next) = waiting.pop() {
            for part in next.subterms(|part| {
                !part.sort().is_data() && !is_closed(part) && seen.insert(part.clone())
            }) {
                waiting.extend(part.as_symbol().and_then(|symbol| self.body(symbol)));
                found.push(part.clone());
            }
        }
        found
    }

    /// Whether `term`, or a definition that it uses, applies `op`.
    pub(crate) fn uses(self, term: &Term, op: LrgOp) -> bool {
        let op = op.into();
        self.constituents(term).iter().any(|part| *part.op() == op)
    }

    /// Whether `term` describes one state in two ways, by a meet or a septraction.
    pub(crate) fn has_two_views(self, term: &Term) -> bool {
        let is_double = |part: &Term| is_meet(part) || *part.op() == LrgOp::Septract.into();
        self.constituents(term).iter().any(is_double)
    }

    /// The program variables that an assertion may own, or that a command may assign.
    pub(crate) fn program_variables(self, term: &Term) -> BTreeSet<Name> {
        let name = |part: &Term| match part.op() {
            Op::Lrg(
                LrgOp::Var(name)
                | LrgOp::Command(Command::Assign(name) | Command::Load(name) | Command::Cons(name)),
            ) => Some(name.clone()),
            _ => None,
        };
        self.constituents(term).iter().filter_map(name).collect()
    }

    /// Whether the variable that is called `name` may have another value at some point of `command`.
    pub(crate) fn may_change(self, command: &Term, name: &Name) -> bool {
        self.program_variables(command).contains(name)
            || self.uses(command, LrgOp::Command(Command::Local(name.clone())))
    }

    /// Whether `command` reads or assigns the variable `name`, other than as a local one.
    pub(crate) fn touches(self, command: &Term, name: &Name) -> bool {
        let scope = Command::Local(name.clone()).into();
        self.constituents_outside(command, |part| *part.op() == scope).iter().any(|part| {
            matches!(part.op(), Op::Lrg(LrgOp::Read(used) | LrgOp::Command(
                Command::Assign(used) | Command::Load(used) | Command::Cons(used))) if used == name)
        })
    }

    /// The *roots* of a recursive `predicate`: the addresses at which one unfolding may give cells,
    /// as far as its arguments tell them.
    pub(crate) fn roots(self, predicate: &Term) -> Outcome<Vec<Term>> {
        if !self.is_recursive(predicate) {
            return Ok(Vec::new());
        }
        let (mut roots, mut waiting) = (Vec::new(), vec![self.unfold(predicate)?]);
        while let Some(next) = waiting.pop() {
            for part in next.subterms(|part| !part.sort().is_data()) {
                self.0.spend(1)?;
                roots.extend(address(part).filter(|root| root.is_closed()).cloned());
                waiting.extend(self.expansion(part)?);
            }
        }
        Ok(roots)
    }

    /// `term`, with each name that stands for a `**` or for another name unfolded.
    pub(crate) fn flattened(self, term: &Term) -> Outcome<Term> {
        let (mut waiting, mut parts): (Vec<Term>, _) =
            (term.conjuncts().cloned().collect(), Vec::new());
        while let Some(next) = waiting.pop() {
            self.0.spend(1)?;
            match self.expansion(&next)?.filter(|body| matches!(body.op(), Op::Star | Op::Named(_)))
            {
                Some(body) => waiting.extend(body.conjuncts().cloned()),
                None => parts.push(next),
            }
        }
        Ok(Term::star(parts)?)
    }

    /// Actions without meets that `action` implies: it with the first side of each meet, then with
    /// the second, and so on.
    pub(crate) fn views(self, action: &Term) -> Outcome<Vec<Term>> {
        let parts = self.constituents(action);
        let meets = parts.iter().filter(|part| *part.sort() == Sort::Action && is_meet(part));
        match meets.map(|whole| whole.args().len()).max() {
            Some(count) => (0..count).map(|position| self.view(action, position)).collect(),
            None => Ok(vec![action.clone()]),
        }
    }

    fn view(self, action: &Term, position: usize) -> Outcome<Term> {
        self.0.spend(1)?;
        let views = |parts: &[Term]| {
            parts.iter().map(|part| self.view(part, position)).collect::<Outcome<Vec<_>>>()
        };
        Ok(match action.shape() {
            _ if is_pure(action) => action.clone(),
            (Op::And, parts) => {
                let (mut kept, spatial): (Vec<_>, Vec<_>) =
                    parts.iter().cloned().partition(is_pure);
                kept.extend(spatial.get(position).or(spatial.last()).cloned());
                Term::and(views(&kept)?)?
            }
            (Op::Star, parts) => Term::star(views(parts)?)?,
            (Op::Or | Op::Exists | Op::Bind(_), parts) => action.with_args(views(parts)?)?,
            _ if self.is_abbreviation(action) => self.view(&self.unfold(action)?, position)?,
            _ => action.clone(),
        })
    }
}
