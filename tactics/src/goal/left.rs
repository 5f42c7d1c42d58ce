//! Steps on the context of a goal, whatever the goal is.
//!
//! In an affine logic the proof of a hole may use less than its context. Each step here then adds
//! back only what it needs, and leaves itself out if nothing later depends on it.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Logic, Op, Result, Term};

use super::{Hole, Proof};
use crate::Fact;

/// The precondition of a judgement, and its last part: a conclusion or a postcondition.
pub(crate) fn sides(judgement: &Fact) -> Result<(&Term, &Term)> {
    match judgement.claim().args() {
        [before, .., after] => Ok((before, after)),
        _ => Err(Error::Shape("a judgement")),
    }
}

/// The conjuncts of `needed` that `present` lacks.
pub(crate) fn excess(needed: &Term, present: &Term) -> Result<Term> {
    let (mut rest, mut missing) = (present.clone(), Vec::new());
    if needed != present {
        for conjunct in needed.conjuncts() {
            match rest.without(conjunct) {
                Ok(smaller) => rest = smaller,
                Err(_) => missing.push(conjunct.clone()),
            }
        }
    }
    Term::star(missing)
}

impl Proof<'_> {
    /// Whether resources may be dropped.
    pub(super) fn is_affine(&self) -> bool {
        self.prover.theory().logic() == Logic::Gps
    }

    /// `judgement` with `unused` added to its precondition, where the logic allows that.
    pub(crate) fn weakened(&self, judgement: Fact, unused: Term) -> Result<Fact> {
        if *unused.op() == Op::Emp || !self.is_affine() {
            return Ok(judgement);
        }
        self.prover.by(GpsRule::Weaken, [unused], [&judgement])
    }

    /// `judgement` with enough added to its precondition for that to include `needed`.
    pub(crate) fn including(&self, judgement: Fact, needed: &Term) -> Result<Fact> {
        let missing = excess(needed, sides(&judgement)?.0)?;
        self.weakened(judgement, missing)
    }

    /// The `cases`, each with its own `part` and all with one frame.
    pub(crate) fn aligned(&self, cases: Vec<(Fact, Term)>) -> Result<Vec<Fact>> {
        let mut frames = Vec::new();
        let mut union = Term::star([])?;
        for (case, part) in cases {
            let case = self.including(case, &part)?;
            let frame = sides(&case)?.0.without(&part)?;
            union = frame.beside(&excess(&union, &frame)?)?;
            frames.push((case, frame));
        }
        frames
            .into_iter()
            .map(|(case, frame)| self.weakened(case, excess(&union, &frame)?))
            .collect()
    }

    /// `first`, an entailment or a ghost move, followed by `then`.
    pub(crate) fn chain(&self, first: &Fact, then: &Fact) -> Result<Fact> {
        match (first.claim().op(), then.claim().op()) {
            (Op::Entails, _) => self.prover.cut(first, then),
            (_, Op::Entails) => self.chain(first, &self.prover.by(GpsRule::Move, [], [then])?),
            _ => self.prover.by(GpsRule::MoveCut, [], [first, then]),
        }
    }

    /// `first`, with `second` then applied to part of its right side.
    pub(crate) fn compose(&self, first: &Fact, second: &Fact) -> Result<Fact> {
        let (used, gained) = sides(second)?;
        let rest = sides(first)?.1.without(used)?;
        if *rest.op() == Op::Emp {
            return self.chain(first, second);
        }
        self.chain(first, &self.chain(second, &self.prover.reflexive(&rest.beside(gained)?)?)?)
    }

    /// `body[witnesses] |- whole`, where `whole` is `case` or has it as a disjunct, and `case` is
    /// `exists…. body`.
    pub(crate) fn introduce(&self, whole: &Term, case: &Term, witnesses: &[Term]) -> Result<Fact> {
        let opened = match witnesses {
            [] => self.prover.reflexive(case)?,
            _ => self.prover.by(
                SeparationRule::ExistsIntro,
                [std::slice::from_ref(case), witnesses].concat(),
                [],
            )?,
        };
        if whole == case {
            return Ok(opened);
        }
        self.prover.cut(
            &opened,
            &self.prover.by(SeparationRule::OrIntro, [whole.clone(), case.clone()], [])?,
        )
    }

    /// `emp |- c`, from `c`.
    pub(crate) fn assertion(&self, fact: &Fact) -> Result<Fact> {
        self.prover.by(SeparationRule::PureIntro, [Term::star([])?], [fact])
    }

    /// `judgement`, with its assumption `formula` moved into its precondition.
    pub(crate) fn internalised(&self, judgement: Fact, formula: &Term) -> Result<Fact> {
        let judgement = self.including(judgement, formula)?;
        self.prover.by(SeparationRule::Learn, [], [&self.prover.reflexive(formula)?, &judgement])
    }

    /// Replaces the left side of `lemma` by its right side.
    pub(crate) fn cut(&self, hole: Hole, lemma: Fact) -> Hole {
        self.refine(hole, move |proof, child| {
            let gained = sides(&lemma)?.1;
            let unused = excess(gained, sides(&child)?.0)?;
            if proof.is_affine() && unused == *gained {
                return Ok(child);
            }
            Ok(proof.chain(&lemma, &proof.weakened(child, unused)?)?)
        })
    }

    /// Assumes the pure `formula`, which `lemma` derives from part of the context. That part stays.
    pub(crate) fn learn(
        &self,
        hole: Hole,
        formula: Term,
        lemma: impl Fn(&Proof<'_>) -> Result<Fact> + 'static,
    ) -> Hole {
        self.refine(hole, move |proof, child| {
            if !child.sequent().assumptions.contains(&formula) {
                return Ok(child);
            }
            let lemma = lemma(proof)?;
            let child = proof.including(child, sides(&lemma)?.0)?;
            Ok(proof.prover.by(SeparationRule::Learn, [], [&lemma, &child])?)
        })
    }

    /// Replaces `existential` by its body at the fresh variable `witness`.
    pub(crate) fn open(&self, hole: Hole, existential: Term, witness: Term) -> Hole {
        self.refine(hole, move |proof, child| {
            let child = proof.including(
                child,
                &existential.instance(&Op::Exists, std::slice::from_ref(&witness))?,
            )?;
            Ok(proof.prover.by(
                SeparationRule::ExistsElim,
                [existential.clone(), witness.clone()],
                [&child],
            )?)
        })
    }

    /// Gives a hole for each disjunct of `disjunction`.
    pub(crate) fn split(&self, hole: Hole, disjunction: Term) -> Vec<Hole> {
        let holes: Vec<Hole> = disjunction.args().iter().map(|_| self.hole()).collect();
        let children = holes.clone();
        self.fill(hole, holes.clone(), move |proof| {
            let mut cases = Vec::new();
            for (child, disjunct) in children.iter().zip(disjunction.args()) {
                cases.push((proof.build(*child)?, disjunct.clone()));
            }
            Ok(proof.prover.by(
                SeparationRule::OrElim,
                [disjunction.clone()],
                &proof.aligned(cases)?,
            )?)
        });
        holes
    }

    /// The `cases`, each weakened to the precondition that they need between them.
    pub(crate) fn with_one_frame(&self, cases: Vec<Fact>) -> Result<Vec<Fact>> {
        let nothing = Term::star([])?;
        self.aligned(cases.into_iter().map(|case| (case, nothing.clone())).collect())
    }

    /// Gives two holes with one context, and joins their proofs by `justify`.
    pub(crate) fn fork(
        &self,
        hole: Hole,
        justify: impl Fn(&Proof<'_>, &[Fact]) -> Result<Fact> + 'static,
    ) -> [Hole; 2] {
        let [first, second] = [self.hole(), self.hole()];
        self.fill(hole, vec![first, second], move |proof| {
            let cases = vec![proof.build(first)?, proof.build(second)?];
            Ok(justify(proof, &proof.with_one_frame(cases)?)?)
        });
        [first, second]
    }
}

/// The disjunction of `cases`, keeping each as it is.
pub(crate) fn any_of(cases: Vec<Term>) -> Result<Term> {
    if cases.len() < 2 { Term::or(cases) } else { Term::new(Op::Or, cases) }
}
