//! Derived rules that replace the parts of a term.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::lrg::LrgRule;
use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Binder, Op, Result, Sort, Term};

use super::link::sides;
use super::shape::{Head, Layer};
use crate::{Fact, Prover};

/// What becomes of one part.
pub(super) struct Change {
    pub(super) layer: Layer,
    pub(super) old: Term,
    pub(super) new: Term,
    /// `old == new` or `old |- new`, unless they are one term.
    pub(super) proof: Option<Fact>,
}

impl Change {
    /// From `new |- R`, gives `old |- R`.
    fn before(&self, prover: &Prover, fact: Fact) -> Result<Fact> {
        self.proof.as_ref().map_or(Ok(fact.clone()), |proof| prover.cut(proof, &fact))
    }

    /// From `R |- old`, gives `R |- new`.
    fn after(&self, prover: &Prover, fact: Fact) -> Result<Fact> {
        self.proof.as_ref().map_or(Ok(fact.clone()), |proof| prover.cut(&fact, proof))
    }
}

/// `true`.
pub(super) fn truth(prover: &Prover) -> Result<Fact> {
    let lemmas = vec![Lemma::Meaning(1), Lemma::Resolve(Vec::new(), vec![0, 1])];
    prover.by(PureRule::Certificate(lemmas), [Term::bool(true)?], [])
}

/// `from == to`, for data with one head.
pub(super) fn of_data(prover: &Prover, from: &Term, to: &Term, changes: &[Change]) -> Result<Fact> {
    let premises: Vec<&Fact> = changes.iter().filter_map(|change| change.proof.as_ref()).collect();
    // The premises and the negated conclusion are units that leave the last clause no literal.
    let clauses = (0..).take(premises.len() + 2).collect();
    let lemmas = vec![Lemma::Congruence(2, 3), Lemma::Resolve(Vec::new(), clauses)];
    prover.by(PureRule::Certificate(lemmas), [from.equals(to)?, from.clone(), to.clone()], premises)
}

/// From `a == b`, gives `b == a`.
pub(super) fn symmetric(prover: &Prover, equation: &Fact) -> Result<Fact> {
    let [a, _] = sides(equation);
    substitute(prover, equation, &of_data(prover, a, a, &[])?, |hole| hole.equals(a))
}

/// From `a == b` and `b == c`, gives `a == c`.
pub(super) fn transitive(prover: &Prover, first: &Fact, second: &Fact) -> Result<Fact> {
    substitute(prover, second, first, |hole| sides(first)[0].equals(&hole))
}

/// From `s == t` and `context(s)`, gives `context(t)`.
fn substitute(
    prover: &Prover,
    equation: &Fact,
    fact: &Fact,
    context: impl FnOnce(Term) -> Result<Term>,
) -> Result<Fact> {
    let sort: &Sort = sides(equation)[0].sort();
    let body = context(Term::new(Op::Bound(0, sort.clone()), [])?)?;
    let context = Term::new(Op::Bind(Binder { hint: "x".into(), sort: sort.clone() }), [body])?;
    prover.by(PureRule::Substitute, [context], [equation, fact])
}

/// Entails `to` from the `**` that has the old groups where `to` has the new.
pub(super) fn of_star(prover: &Prover, to: &Term, changes: &[Change]) -> Result<Fact> {
    changes.iter().try_fold(prover.reflexive(to)?, |fact, change| change.before(prover, fact))
}

/// Entails `head` on the new parts from `from`, which is `head` on the old.
pub(super) fn of_assertion(
    prover: &Prover,
    head: &Head,
    from: &Term,
    changes: &[Change],
) -> Result<Fact> {
    let halfway = |change: &Change| match change.layer {
        Layer::Assertion => change.new.clone(),
        Layer::Data => change.old.clone(),
    };
    let mut parts: Vec<Term> = changes.iter().map(halfway).collect();
    let mut fact = of_connective(prover, from, &head.on(parts.clone())?, changes)?;
    for (position, change) in changes.iter().enumerate() {
        if let (Layer::Data, Some(equation)) = (change.layer, &change.proof) {
            fact = substitute(prover, equation, &fact, |hole| {
                parts[position] = hole;
                from.entails(&head.on(parts.clone())?)
            })?;
            parts[position] = change.new.clone();
        }
    }
    Ok(fact)
}

/// `from |- to`, where they differ only in the assertions under one connective.
fn of_connective(prover: &Prover, from: &Term, to: &Term, changes: &[Change]) -> Result<Fact> {
    match from.op() {
        _ if from == to => prover.reflexive(from),
        Op::Gps(GpsOp::Modal(modality)) => {
            prover.by(GpsRule::Monotone(*modality), [], changes.iter().flat_map(|it| &it.proof))
        }
        Op::Gps(GpsOp::Arriving) => {
            prover.by(GpsRule::ArrivingMonotone, [], changes.iter().flat_map(|it| &it.proof))
        }
        Op::Or => {
            let cases = changes.iter().map(|change| {
                let terms = [to.clone(), change.new.clone()];
                change.before(prover, prover.by(SeparationRule::OrIntro, terms, [])?)
            });
            prover.by(SeparationRule::OrElim, [from.clone()], &cases.collect::<Result<Vec<_>>>()?)
        }
        Op::And => {
            let parts = changes.iter().map(|change| {
                let terms = [from.clone(), change.old.clone()];
                change.after(prover, prover.by(SeparationRule::AndElim, terms, [])?)
            });
            prover.by(SeparationRule::AndIntro, [], &parts.collect::<Result<Vec<_>>>()?)
        }
        Op::Lrg(_) => changes.iter().enumerate().try_fold(
            prover.reflexive(from)?,
            |fact, (position, change)| {
                let Some(proof) = &change.proof else { return Ok(fact) };
                prover.cut(&fact, &monotone(prover, sides(&fact)[1], position, proof)?)
            },
        ),
        _ => of_conditional(prover, from, to, changes),
    }
}

/// `whole |- whole′` in local rely-guarantee, where `whole′` has the right side of `lemma` for its
/// left at `position`. It serves for `&&`, `~>`, `same` and septraction.
pub(crate) fn monotone(
    prover: &Prover,
    whole: &Term,
    position: usize,
    lemma: &Fact,
) -> Result<Fact> {
    let with = |part: &Term| {
        let mut args = whole.args().to_vec();
        args[position] = part.clone();
        whole.with_args(args)
    };
    let [old, new] = sides(lemma);
    let weaker = with(new)?;
    let itself = prover.reflexive(&weaker)?;
    if old == new {
        return Ok(itself);
    }
    let place = prover.fresh("X", Sort::Pred)?;
    let context = with(&place)?.entails(&weaker)?;
    let terms = |part: &Term| [context.clone(), place.clone(), part.clone()];
    let pointwise = prover.by(LrgRule::ToPointwise, terms(new), [&itself])?;
    prover.by(LrgRule::FromPointwise, terms(old), [&prover.cut(lemma, &pointwise)?])
}

fn of_conditional(prover: &Prover, from: &Term, to: &Term, changes: &[Change]) -> Result<Fact> {
    let condition = &changes[0].old;
    let case = |assumption: &Term, branch: Option<&Change>| {
        let assumed = prover.assume(assumption)?;
        let open = |whole: &Term, direction| {
            let equivalence = prover.by(SeparationRule::Branch, [whole.clone()], [&assumed])?;
            prover.conjunct(&equivalence, direction)
        };
        let closing = open(to, 1)?;
        let rest = branch.map_or(Ok(closing.clone()), |branch| branch.before(prover, closing))?;
        prover.cut(&open(from, 0)?, &rest)
    };
    let cases = [case(condition, changes.get(1))?, case(&condition.negated()?, changes.get(2))?];
    prover.by(PureRule::Cases, [condition.clone()], &cases)
}
