//! Where a conjunct stands: under which modality, if any.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Result, Sort, Term};

use crate::Fact;
use crate::goal::{Proof, sides};

/// One of the parts into which a context is sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gps) enum Zone {
    /// Under no modality: the thread can use it.
    Local,
    /// Under `shareable`: a release fence has made it ready to send.
    Shareable,
    /// Under `pending`: a relaxed read has learned it, and it waits for an acquire fence.
    Pending,
    /// Under `arriving`: an update has taken it, and it waits for an acquire fence.
    Arriving,
    /// Conjuncts that have modalities deep inside, and so can be neither shared nor forked.
    Mixed,
}

impl Zone {
    pub(in crate::gps) const ALL: [Zone; 5] =
        [Zone::Local, Zone::Shareable, Zone::Pending, Zone::Arriving, Zone::Mixed];

    /// The zone of `conjunct`, and what stands under its modality.
    pub(in crate::gps) fn of(conjunct: &Term) -> (Zone, &Term) {
        match conjunct.shape() {
            (Op::Gps(GpsOp::Modal(Modality::Shareable)), [inner]) => (Zone::Shareable, inner),
            (Op::Gps(GpsOp::Modal(Modality::Pending)), [inner]) => (Zone::Pending, inner),
            (Op::Gps(GpsOp::Arriving), [inner]) => (Zone::Arriving, inner),
            _ if conjunct.sort().fits(&Sort::Pred) => (Zone::Local, conjunct),
            _ => (Zone::Mixed, conjunct),
        }
    }

    fn modality(self) -> Option<GpsOp> {
        match self {
            Zone::Shareable => Some(GpsOp::Modal(Modality::Shareable)),
            Zone::Pending => Some(GpsOp::Modal(Modality::Pending)),
            Zone::Arriving => Some(GpsOp::Arriving),
            Zone::Local | Zone::Mixed => None,
        }
    }

    /// Whether what is here waits for an acquire fence.
    pub(in crate::gps) fn is_awaited(self) -> bool {
        matches!(self, Zone::Pending | Zone::Arriving)
    }

    /// `assertion` under the zone's modality.
    pub(in crate::gps) fn wrap(self, assertion: &Term) -> Result<Term> {
        self.modality().map_or_else(|| Ok(assertion.clone()), |op| Term::of(op, [assertion]))
    }

    /// Each conjunct of `assertion` under the zone's modality.
    pub(in crate::gps) fn spread(self, assertion: &Term) -> Result<Term> {
        Term::star(
            assertion
                .conjuncts()
                .map(|conjunct| self.wrap(conjunct))
                .collect::<Result<Vec<_>>>()?,
        )
    }

    /// `lemma`, an entailment or a ghost move, with both its sides under the zone's modality.
    pub(in crate::gps) fn lift(self, proof: &Proof<'_>, lemma: Fact) -> Result<Fact> {
        match (self.modality(), lemma.claim().op()) {
            (None, _) => Ok(lemma),
            (Some(GpsOp::Modal(modality)), Op::Entails) => {
                proof.prover.by(GpsRule::Monotone(modality), [], [&lemma])
            }
            (Some(GpsOp::Arriving), Op::Entails) => {
                proof.prover.by(GpsRule::ArrivingMonotone, [], [&lemma])
            }
            (Some(GpsOp::Arriving), _) => {
                proof.prover.by(GpsRule::ArrivingMove, [Term::star([])?], [&lemma])
            }
            (Some(_), _) => proof.prover.by(GpsRule::ShareableMove, [], [&lemma]),
        }
    }

    /// As [`Zone::lift`], but with the modality on each conjunct. None of them may be pure.
    pub(in crate::gps) fn lift_each(self, proof: &Proof<'_>, lemma: Fact) -> Result<Fact> {
        let (before, after) = sides(&lemma)?;
        let (gather, scatter) =
            (self.distribution(proof, before, 1)?, self.distribution(proof, after, 0)?);
        let lifted = self.lift(proof, lemma.clone())?;
        let lifted = gather.map_or(Ok(lifted.clone()), |gather| proof.chain(&gather, &lifted))?;
        scatter.map_or(Ok(lifted.clone()), |scatter| proof.chain(&lifted, &scatter))
    }

    /// `spread(assertion) |- wrap(assertion)`, unless there is at most one conjunct to gather.
    pub(in crate::gps) fn gather(
        self,
        proof: &Proof<'_>,
        assertion: &Term,
    ) -> Result<Option<Fact>> {
        if *assertion.op() == Op::Emp { Ok(None) } else { self.distribution(proof, assertion, 1) }
    }

    /// `judgement`, with `wrap(assertion)` in its precondition in place of `spread(assertion)`.
    pub(in crate::gps) fn gathered_in(
        self,
        proof: &Proof<'_>,
        assertion: &Term,
        judgement: Fact,
    ) -> Result<Fact> {
        match self.distribution(proof, assertion, 0)?.filter(|_| *assertion.op() != Op::Emp) {
            Some(scatter) => proof.prover.cut(&scatter, &judgement),
            None => Ok(judgement),
        }
    }

    /// For `M(P) && M(Q) && …`, the equivalence of `M(P && Q && …)` to it.
    pub(in crate::gps) fn regathering(
        proof: &Proof<'_>,
        conjunction: &Term,
    ) -> Result<Option<Fact>> {
        let spatial = || conjunction.args().iter().filter(|part| *part.sort() != Sort::Bool);
        let is_everywhere = |zone: &Zone| spatial().all(|part| Zone::of(part).0 == *zone);
        let zone = [Zone::Shareable, Zone::Pending, Zone::Arriving].into_iter().find(is_everywhere);
        let Some(zone) = zone.filter(|_| *conjunction.op() == Op::And) else { return Ok(None) };
        let inner = conjunction.args().iter().map(|part| Zone::of(part).1.clone()).collect();
        let gathered = zone.wrap(&conjunction.with_args(inner)?)?;
        let both_ways = proof.prover.by(GpsRule::Distribute, [gathered], [])?;
        let forward = proof.prover.conjunct(&both_ways, 0)?;
        Ok((sides(&forward)?.1 == conjunction).then_some(both_ways))
    }

    fn distribution(
        self,
        proof: &Proof<'_>,
        assertion: &Term,
        direction: u32,
    ) -> Result<Option<Fact>> {
        if self.modality().is_none() || !matches!(assertion.op(), Op::Star | Op::Emp) {
            return Ok(None);
        }
        let both_ways = proof.prover.by(GpsRule::Distribute, [self.wrap(assertion)?], [])?;
        proof.prover.conjunct(&both_ways, direction).map(Some)
    }
}
