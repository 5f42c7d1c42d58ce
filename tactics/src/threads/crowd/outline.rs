//! An outline for any number of threads, as lemmas about a census.
//!
//! Each conjunct is a lemma of its own, so that one about a single copy holds even if that is alone.
//! No step of another thread may break an assertion, as in Owicki–Gries. The rule has no relies or
//! guarantees, so those are only checked.

use palisade_kernel::threads::{Condition, Invariant, Premise, substituted};
use palisade_kernel::{Op, Term};
use palisade_syntax::{Annotation, Diagnostic, Span};

use super::super::blame::Suspect;
use super::super::infer::Origin;
use super::super::search::{Goal, Settings};
use super::super::task::{Failure, Plan, Proved, Result, Task};
use super::super::written::{across, change_by};
use crate::arithmetic::Unproved;

/// A conjunct of an invariant, or of an assertion of this process.
struct Lemma {
    formula: Term,
    span: Span,
    owner: Option<usize>,
    /// Whether it stands inside an atomic block.
    is_inner: bool,
}

/// That a command of a process keeps a rely or a guarantee.
struct Promise {
    goal: Goal,
    condition: Condition,
    span: Span,
    what: &'static str,
}

impl Task<'_> {
    /// As [`Task::outline`], for a census.
    pub(in super::super) fn outline_crowds(&self, settings: Settings<'_>) -> Result<Proved> {
        let (lemmas, promises) = (self.written_lemmas()?, self.promises()?);
        let mut formulas = Vec::from_iter(lemmas.iter().map(|lemma| lemma.formula.clone()));
        formulas.extend(self.exclusion()?);
        let invariant = self.census()?.invariant(&formulas)?;
        let premises = invariant.premises()?;
        let kept =
            promises.iter().map(|it| self.keeping(&invariant, it)).collect::<Result<Vec<_>>>()?;
        if let (Some(proofs), Some(_)) = (self.try_all(&premises)?, self.try_all(&kept)?) {
            return Ok(Proved(Plan::Lemmas(formulas), proofs));
        }
        let firm = Vec::from_iter(
            premises.iter().chain(&kept).filter(|it| self.is_firm(it.condition)).cloned(),
        );
        let premise = match self.prove_all(&firm) {
            Err((_, Unproved::Kernel(error))) => return Err(error.into()),
            Err((premise, _)) => premise,
            Ok(_) => {
                let mut goals = self.claimed();
                for Lemma { formula, span, owner, is_inner } in lemmas {
                    let formula = if is_inner { formula } else { self.between_blocks(formula)? };
                    let goal = Goal { places: Vec::new(), formula };
                    goals.push((
                        goal,
                        Origin::Outline(span, owner.map_or("invariant", |_| "assertion")),
                    ));
                }
                goals.extend(
                    promises.into_iter().map(|it| (it.goal, Origin::Outline(it.span, it.what))),
                );
                return self.search(goals, settings);
            }
        };
        let broken = promises.iter().zip(&kept).find(|(_, own)| own.formula == premise.formula);
        let suspects = match broken {
            Some((Promise { goal, span, what, .. }, _)) => {
                vec![Suspect {
                    formula: goal.formula.clone(),
                    charge: Diagnostic::new(*span, format!("this {what} is not kept")),
                }]
            }
            None => self.suspects_among(&lemmas, premise)?,
        };
        Err(match self.convict(suspects, premise)? {
            Failure::Refused(fault) => Failure::Refused(self.with_verdict(fault, settings)),
            other => other,
        })
    }

    fn written_lemmas(&self) -> Result<Vec<Lemma>> {
        let conjuncts = |Annotation { formula, span }: &Annotation| {
            let (mut waiting, mut found) = (vec![formula], Vec::new());
            while let Some(part) = waiting.pop() {
                match part.shape() {
                    (Op::And, parts) => waiting.extend(parts.iter().rev()),
                    (Op::Bool(true), _) => {}
                    _ => found.push((part.clone(), *span)),
                }
            }
            found
        };
        let invariants = self.annotated.invariants.iter().flat_map(conjuncts);
        let mut lemmas = Vec::from_iter(invariants.map(|(formula, span)| Lemma {
            formula,
            span,
            owner: None,
            is_inner: false,
        }));
        for process in self.representatives() {
            let inside = self.threads[process].exclusive();
            for (at, assertion) in
                self.annotated.groups[self.threads[process].group].assertions.iter().enumerate()
            {
                for (formula, span) in assertion.iter().flat_map(conjuncts) {
                    let formula = self.system.processes[process].at(at)?.implies(&formula)?;
                    lemmas.push(Lemma {
                        formula,
                        span,
                        owner: Some(process),
                        is_inner: inside[at],
                    });
                }
            }
        }
        Ok(lemmas)
    }

    fn promises(&self) -> Result<Vec<Promise>> {
        let (census, mut all) = (self.census()?, Vec::new());
        for owner in self.representatives() {
            let group = &self.annotated.groups[self.threads[owner].group];
            // This makes the promise one about its thread, whether or not it mentions that.
            let is_there =
                Term::of(Op::Le, [&Term::int(0)?, &self.system.processes[owner].counter])?;
            for (actor, _) in census.actors(&census.view_of(&is_there)) {
                let (written, what) = if actor == owner {
                    (&group.guarantees, "guarantee")
                } else {
                    (&group.relies, "rely")
                };
                let process = &self.system.processes[actor];
                for (position, command) in process.commands.iter().enumerate() {
                    for Annotation { formula, span } in written {
                        let step = substituted(
                            formula,
                            &across(&self.system, &change_by(process, position)?)?,
                        )?;
                        let formula =
                            Term::and([is_there.clone(), command.guard.clone()])?.implies(&step)?;
                        let goal = Goal { places: vec![(actor, command.from)], formula };
                        all.push(Promise {
                            goal,
                            condition: Condition::Step(actor, position),
                            span: *span,
                            what,
                        });
                    }
                }
            }
        }
        Ok(all)
    }

    /// What it takes for `invariant` to imply `promise`.
    fn keeping(
        &self,
        invariant: &Invariant<'_>,
        Promise { goal, condition, .. }: &Promise,
    ) -> Result<Premise> {
        let places =
            goal.places.iter().map(|(process, at)| self.system.processes[*process].at(*at));
        let place = Term::and(places.collect::<Result<Vec<_>, _>>()?)?;
        let view = self.census()?.view_of(&place.implies(&goal.formula)?);
        let formula = Term::and([invariant.known(&view)?, place])?.implies(&goal.formula)?;
        Ok(Premise { condition: *condition, formula })
    }

    /// Whether a premise starts from assertions that are written, and so must hold as it stands.
    fn is_firm(&self, condition: Condition) -> bool {
        let is_written = |process: usize, at: usize| {
            self.annotated.groups[self.threads[process].group].assertions[at].is_some()
        };
        match condition {
            Condition::Initial => true,
            _ if self.busy().is_some() => false,
            Condition::Safe(process, command) | Condition::Step(process, command) => {
                is_written(process, self.system.processes[process].commands[command].from)
            }
            _ => self
                .representatives()
                .all(|process| is_written(process, self.system.processes[process].last)),
        }
    }

    /// Those of `lemmas` that `premise` has to show, or else its one conclusion.
    fn suspects_among(&self, lemmas: &[Lemma], premise: &Premise) -> Result<Vec<Suspect>> {
        let (actor, change) = match premise.condition {
            Condition::Initial => (None, Default::default()),
            Condition::Step(process, command) => {
                (Some(process), change_by(&self.system.processes[process], command)?)
            }
            other => return Ok(vec![self.claim_as_suspect(other)]),
        };
        let (shown, mut suspects) =
            (Vec::from_iter(premise.formula.args()[1].subterms(|_| true)), Vec::new());
        for Lemma { formula, span, owner, .. } in lemmas {
            let message = match (actor, owner) {
                (None, None) => "this invariant is false at the start",
                (None, Some(_)) => "this assertion is false at the start",
                (Some(_), None) => "this invariant is not kept",
                _ if actor == *owner => "this assertion does not follow from the one before it",
                _ => "this assertion is interfered with by another thread",
            };
            let formula = substituted(formula, &change)?;
            if shown.contains(&&formula) {
                suspects.push(Suspect { formula, charge: Diagnostic::new(*span, message) });
            }
        }
        Ok(suspects)
    }
}
