//! Derived rules that lead from facts to a fact, with no search.

mod action;

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Rule, Term};

pub(crate) use self::action::CanonicalAction;
use super::form::is_pure;
use crate::goal::{Facts, Outcome, Proof, sides};
use crate::{Fact, normalise};

/// The kernel's rules and those derived from them. Using them counts as work of the proof.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a>(&'a Proof<'a>);

impl<'a> Rules<'a> {
    pub(crate) fn new(proof: &'a Proof<'a>) -> Rules<'a> {
        Rules(proof)
    }

    /// Has the kernel apply `rule`.
    pub(crate) fn by<const T: usize, const P: usize>(
        self,
        rule: impl Into<Rule>,
        terms: [&Term; T],
        premises: [&Fact; P],
    ) -> Outcome<Fact> {
        self.0.spend(1)?;
        Ok(self.0.prover.by(rule, terms.map(Term::clone), premises)?)
    }

    /// The equivalence that `rule` gives, from left to right.
    pub(crate) fn forwards<const T: usize>(
        self,
        rule: impl Into<Rule>,
        terms: [&Term; T],
    ) -> Outcome<Fact> {
        Ok(self.0.prover.conjunct(&self.by(rule, terms, [])?, 0)?)
    }

    /// The equivalence that `rule` gives, from right to left.
    pub(crate) fn backwards<const T: usize>(
        self,
        rule: impl Into<Rule>,
        terms: [&Term; T],
    ) -> Outcome<Fact> {
        Ok(self.0.prover.conjunct(&self.by(rule, terms, [])?, 1)?)
    }

    /// What the claim `fact` means, by the `rule` that defines claims of its kind.
    pub(crate) fn meaning<const T: usize>(
        self,
        rule: LrgRule,
        terms: [&Term; T],
        fact: &Fact,
    ) -> Outcome<Fact> {
        Ok(self.0.prover.modus_ponens(&self.forwards(rule, terms)?, fact)?)
    }

    /// `assertion |- assertion`.
    pub(crate) fn reflexive(self, assertion: &Term) -> Outcome<Fact> {
        Ok(self.0.prover.reflexive(assertion)?)
    }

    /// From `p |- q` and a judgement from `q ** f`, gives that judgement from `p ** f`.
    pub(crate) fn cut(self, first: &Fact, then: &Fact) -> Outcome<Fact> {
        Ok(self.0.prover.cut(first, then)?)
    }

    /// The entailment `first`, with each of `steps` in turn applied to a part of its right side.
    pub(crate) fn compose<'f>(
        self,
        first: Fact,
        steps: impl IntoIterator<Item = &'f Fact>,
    ) -> Outcome<Fact> {
        Ok(steps.into_iter().try_fold(first, |chain, step| self.0.compose(&chain, step))?)
    }

    /// From `p |- q` and `p′ |- q′`, gives `p ** p′ |- q ** q′`.
    pub(crate) fn beside(self, first: &Fact, second: &Fact) -> Outcome<Fact> {
        let both = self.reflexive(&sides(first)?.1.beside(sides(second)?.1)?)?;
        self.cut(first, &self.cut(second, &both)?)
    }

    /// `whole |- whole′`, where `whole′` has the right side of `lemma` for its left at `position`.
    pub(crate) fn monotone(self, whole: &Term, position: usize, lemma: &Fact) -> Outcome<Fact> {
        self.0.spend(1)?;
        Ok(normalise::monotone(self.0.prover, whole, position, lemma)?)
    }

    /// `assertion |- true`.
    pub(crate) fn forget(self, assertion: &Term) -> Outcome<Fact> {
        self.holding(&Facts::default(), assertion, &Term::bool(true)?)
    }

    /// `assertion |- formula`, since the formula follows from `facts`.
    pub(crate) fn holding(self, facts: &Facts, assertion: &Term, formula: &Term) -> Outcome<Fact> {
        self.by(SeparationRule::PureIntro, [assertion], [&self.0.prove(facts, formula)?])
    }

    /// `whole |- part`, where `part` is made of conjuncts of `whole` by `&&`.
    pub(crate) fn project(self, whole: &Term, part: &Term) -> Outcome<Fact> {
        let mut inner = whole.args().iter().filter(|_| *whole.op() == Op::And);
        let holder =
            inner.find(|arg| *arg == part || *arg.op() == Op::And && arg.args().contains(part));
        match holder {
            _ if whole == part => self.reflexive(whole),
            Some(holder) if holder == part => self.by(SeparationRule::AndElim, [whole, part], []),
            Some(holder) => self.cut(&self.project(whole, holder)?, &self.project(holder, part)?),
            None => self.conjoined(part, |arg| self.project(whole, arg)),
        }
    }

    /// `rest |- whole`, where `whole` is the `&&` of the parts of `rest` and of formulas that hold.
    pub(crate) fn guarded(self, facts: &Facts, rest: &Term, whole: &Term) -> Outcome<Fact> {
        self.conjoined(whole, |part| match is_pure(part) && part != rest {
            true => self.holding(facts, rest, part),
            false => self.project(rest, part),
        })
    }

    /// `p |- whole`, from the `p |- part` that `prove` gives for each part of that `&&`.
    fn conjoined(self, whole: &Term, prove: impl Fn(&Term) -> Outcome<Fact>) -> Outcome<Fact> {
        let parts = whole.args().iter().map(prove).collect::<Outcome<Vec<_>>>()?;
        Ok(self.0.prover.by(SeparationRule::AndIntro, [], &parts)?)
    }

    /// `triple` as a concurrent one: ENV, if it is sequential.
    pub(crate) fn concurrent(self, triple: Fact) -> Outcome<Fact> {
        if *triple.claim().op() == LrgOp::Sequential.into() {
            self.by(LrgRule::Env, [], [&triple])
        } else {
            Ok(triple)
        }
    }
}
