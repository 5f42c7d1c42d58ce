//! Knowledge: assertions that can be copied.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use crate::Fact;
use crate::goal::{Facts, Outcome, Proof};

/// Whether `atom` is knowledge by its form alone.
pub(in crate::gps) fn is_plain_knowledge(atom: &Term) -> bool {
    match atom.shape() {
        (Op::Gps(op), _) => op.is_knowledge(),
        (Op::Each, [_, _, body]) => body.args().first().is_some_and(is_plain_knowledge),
        _ => false,
    }
}

/// Whether `atom` is knowledge: by its form, or as ghost state that is its own core.
pub(in crate::gps) fn is_knowledge(proof: &Proof<'_>, facts: &Facts, atom: &Term) -> Outcome<bool> {
    match atom.shape() {
        (Op::Gps(GpsOp::Own), [_, element]) => {
            let (pcm, value) = proof.theory().element(element)?;
            Ok(proof.holds(facts, &pcm.core_of(value)?.equals(value)?)?
                && proof.prover.has_knowledge(pcm))
        }
        _ => Ok(is_plain_knowledge(atom)),
    }
}

/// `atom |- known(atom)`, for an atom that is knowledge.
pub(in crate::gps) fn as_known(proof: &Proof<'_>, facts: &Facts, atom: &Term) -> Outcome<Fact> {
    let (prover, known) = (proof.prover, Modality::Known.of(atom)?);
    match atom.shape() {
        (Op::Gps(GpsOp::Own), _) => {
            let core = prover.by(GpsRule::OwnCore, [atom.clone()], [])?;
            proof.restate(facts, core, &atom.entails(&known)?)
        }
        (Op::Each, [low, high, body]) => {
            let index = prover.fresh("i", Sort::Int)?;
            let element = as_known(proof, facts, &body.at(&index)?)?;
            let range = [low.clone(), high.clone(), index];
            let each = prover.by(SeparationRule::EachMonotone, range, [&element])?;
            let gather = prover.conjunct(&prover.by(GpsRule::Distribute, [known], [])?, 1)?;
            Ok(prover.cut(&each, &gather)?)
        }
        _ => Ok(prover.by(GpsRule::Knowledge, [atom.clone()], [])?),
    }
}

/// `emp |- known(owned)`, where the element that is owned is the unit.
pub(in crate::gps) fn unit_as_known(
    proof: &Proof<'_>,
    facts: &Facts,
    owned: &Term,
) -> Outcome<Fact> {
    let (prover, emp) = (proof.prover, Term::star([])?);
    let unit = prover.by(GpsRule::OwnUnit, [owned.clone()], [])?;
    let unit = proof.restate(facts, unit, &emp.entails(owned)?)?;
    let nothing = prover.by(GpsRule::Distribute, [Modality::Known.of(&emp)?], [])?;
    let known = prover.by(GpsRule::Monotone(Modality::Known), [], [&unit])?;
    Ok(prover.cut(&prover.conjunct(&nothing, 1)?, &known)?)
}

/// `arriving(atom) |- pending(atom)`, for an atom that is knowledge.
pub(in crate::gps) fn as_pending(proof: &Proof<'_>, facts: &Facts, atom: &Term) -> Outcome<Fact> {
    let prover = proof.prover;
    let known = prover.by(GpsRule::ArrivingMonotone, [], [&as_known(proof, facts, atom)?])?;
    let both_ways = prover.by(GpsRule::ArrivingKnowledge, [atom.clone()], [])?;
    Ok(prover.cut(&known, &prover.conjunct(&both_ways, 1)?)?)
}

/// `pending(assertion) |- arriving(assertion)`.
pub(in crate::gps) fn as_arriving(proof: &Proof<'_>, assertion: &Term) -> Outcome<Fact> {
    let prover = proof.prover;
    let both_ways = prover.by(GpsRule::ArrivingKnowledge, [assertion.clone()], [])?;
    let elimination = prover.by(GpsRule::KnownElim, [assertion.clone()], [])?;
    let plain = prover.by(GpsRule::ArrivingMonotone, [], [&elimination])?;
    Ok(prover.cut(&prover.conjunct(&both_ways, 0)?, &plain)?)
}
