//! Ghost state: allocating, joining, splitting and updating it.

use palisade_kernel::gps::{GpsRule, Pcm};
use palisade_kernel::{Error, Result, Term, Theory};

use crate::Fact;
use crate::goal::{Facts, Outcome, Proof, sides};

/// The parts of `own(name, value)`, or of a stake, whose name is its address.
pub(in crate::gps) struct Owned<'a> {
    atom: &'a Term,
    pub(in crate::gps) name: &'a Term,
    pub(in crate::gps) pcm: &'a Pcm,
    pub(in crate::gps) value: &'a Term,
}

impl<'a> Owned<'a> {
    pub(in crate::gps) fn of(theory: &'a Theory, atom: &'a Term) -> Result<Owned<'a>> {
        let [name, .., element] = atom.args() else { return Err(Error::Shape("`own`")) };
        let (pcm, value) = theory.element(element)?;
        Ok(Owned { atom, name, pcm, value })
    }

    /// Ownership of another `value` of the same ghost variable.
    pub(in crate::gps) fn with(&self, value: &Term) -> Result<Term> {
        self.atom.with_last(&Term::named(&self.pcm.symbol, [value.clone()])?)
    }
}

/// `emp |=> exists g. own(g, element)`.
pub(in crate::gps) fn allocation(
    proof: &Proof<'_>,
    facts: &Facts,
    element: &Term,
) -> Outcome<Fact> {
    let (pcm, value) = proof.theory().element(element)?;
    let validity = proof
        .prove(facts, &pcm.is_element(value)?)
        .map_err(|stuck| stuck.needed_for("the validity of", element))?;
    Ok(proof.prover.by(GpsRule::GhostAlloc, [element.clone()], [&validity])?)
}

/// `own(g, a) ** … |- own(g, a · …)`.
pub(in crate::gps) fn joining<'t>(
    proof: &Proof<'_>,
    pieces: impl IntoIterator<Item = &'t Term>,
) -> Result<Fact> {
    let (prover, mut pieces) = (proof.prover, pieces.into_iter());
    let Some(first) = pieces.next() else { return prover.reflexive(&Term::star([])?) };
    pieces.try_fold(prover.reflexive(first)?, |sum, piece| {
        let one_more = prover.by(GpsRule::OwnJoin, [sides(&sum)?.1.clone(), piece.clone()], [])?;
        prover.cut(&sum, &one_more)
    })
}

/// `own(g, a · …) |- own(g, a) ** …`.
pub(in crate::gps) fn splitting(
    proof: &Proof<'_>,
    facts: &Facts,
    pieces: &[Term],
) -> Outcome<Fact> {
    let [first, rest @ ..] = pieces else { return Err(Error::TermCount.into()) };
    if rest.is_empty() {
        return Ok(proof.prover.reflexive(first)?);
    }
    let later = splitting(proof, facts, rest)?;
    let second = sides(&later)?.0;
    let (a, b) = (Owned::of(proof.theory(), first)?, Owned::of(proof.theory(), second)?);
    let validity = proof.prove(facts, &a.pcm.are_elements(&[a.value, b.value])?)?;
    let split = proof.prover.by(GpsRule::OwnSplit, [first.clone(), second.clone()], [&validity])?;
    Ok(proof.compose(&split, &later)?)
}

/// The formula that whatever fits beside `before` fits beside `after`, for a fresh `frame`.
pub(in crate::gps) fn preservation(
    pcm: &Pcm,
    before: &Term,
    after: &Term,
    frame: &Term,
) -> Result<Term> {
    let fitted = pcm.are_elements(&[before, frame, &pcm.sum(before, frame)?])?;
    fitted.implies(&pcm.are_elements(&[after, &pcm.sum(after, frame)?])?)
}

/// `before |=> after`, for two `own` of one ghost variable, if the update is frame-preserving.
pub(in crate::gps) fn updating(
    proof: &Proof<'_>,
    facts: &Facts,
    before: &Term,
    after: &Term,
) -> Outcome<Fact> {
    let (a, b) = (Owned::of(proof.theory(), before)?, Owned::of(proof.theory(), after)?);
    let frame = proof.prover.fresh("frame", a.value.sort().clone())?;
    let preserved = proof.prove(facts, &preservation(a.pcm, a.value, b.value, &frame)?)?;
    let terms = [before.clone(), after.clone(), frame];
    Ok(proof.prover.by(GpsRule::GhostUpdate, terms, [&preserved])?)
}
