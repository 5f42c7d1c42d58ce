//! A judgement that is proved forwards from its precondition, which is kept as a bag of atoms.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality, life_of};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Rule, Sort, Term};
use palisade_tactics::{Fact, arithmetic};

use super::world::{Failure, Outcome, World};
use crate::derivation::forward::Zone;

/// How a proof goes on. It proves the judgement that its goal started as.
pub(super) type Then<'a, 'w> = &'a dyn Fn(Goal<'w>) -> Outcome<Fact>;

/// The two halves of an equivalence.
pub(super) const FORWARDS: u32 = 0;
pub(super) const BACKWARDS: u32 = 1;

#[derive(Clone)]
pub(super) struct Goal<'w> {
    pub(super) world: &'w World,
    /// The judgement as it started.
    pub(super) aim: Term,
    /// The precondition so far is `bag ** taken`. Nothing draws on `taken`, which is set aside for a step.
    pub(super) bag: Term,
    pub(super) taken: Term,
    pub(super) facts: Vec<Fact>,
    pub(super) variables: Vec<Term>,
    links: Vec<Link>,
}

/// A rule whose last premise is the rest of the proof.
#[derive(Clone)]
struct Link {
    rule: Rule,
    terms: Vec<Term>,
    lemma: Option<Fact>,
}

pub(super) fn emp() -> Term {
    Term::star([]).unwrap()
}

pub(super) fn is_pure(term: &Term) -> bool {
    *term.sort() == Sort::Bool
}

pub(super) fn is_knowledge(atom: &Term) -> bool {
    matches!(atom.op(), Op::Gps(op) if op.is_knowledge())
}

/// The zone that the head of `conjunct` names, and what is inside.
pub(super) fn zone_of(conjunct: &Term) -> (Zone, &Term) {
    match conjunct.shape() {
        (Op::Gps(GpsOp::Modal(Modality::Shareable)), [inner]) => (Zone::Shareable, inner),
        (Op::Gps(GpsOp::Arriving), [inner]) => (Zone::Arriving, inner),
        _ => (Zone::Local, conjunct),
    }
}

/// `term`, with `l` for each `l + 0`.
pub(super) fn without_offsets(term: &Term) -> Outcome<Term> {
    let zero = Term::int(0)?;
    Ok(term.rewrite(|part, _| match part.shape() {
        (Op::Add, [address, offset]) if *offset == zero => Ok(Some(address.clone())),
        _ => Ok(None),
    })?)
}

impl<'w> Goal<'w> {
    pub(super) fn new(world: &'w World, aim: Term) -> Goal<'w> {
        let (bag, (facts, variables, links)) = (aim.args()[0].clone(), Default::default());
        Goal { world, aim, bag, taken: emp(), facts, variables, links }
    }

    /// A goal for another judgement, with the same facts and variables.
    pub(super) fn premise(&self, aim: Term) -> Goal<'w> {
        let (facts, variables) = (self.facts.clone(), self.variables.clone());
        Goal { facts, variables, ..Goal::new(self.world, aim) }
    }

    /// The judgement, from `precondition`.
    pub(super) fn aim_from(&self, precondition: Term) -> Outcome<Term> {
        Ok(self.aim.with_args([&[precondition], &self.aim.args()[1..]].concat())?)
    }

    pub(super) fn link(&mut self, rule: impl Into<Rule>, terms: &[&Term], lemma: Option<Fact>) {
        let terms = terms.iter().copied().cloned().collect();
        self.links.push(Link { rule: rule.into(), terms, lemma });
    }

    /// The judgement as it started, given `rest`, which is the same from the precondition so far.
    pub(super) fn close(&self, rest: Fact) -> Outcome<Fact> {
        self.links.iter().rev().try_fold(rest, |rest, Link { rule, terms, lemma }| {
            let premises = Vec::from_iter(lemma.iter().chain([&rest]));
            self.world.by(rule.clone(), &Vec::from_iter(terms), &premises)
        })
    }

    /// Replaces the left side of an entailment or a ghost move by its right side.
    pub(super) fn by(&mut self, lemma: Fact) -> Outcome<()> {
        self.bag = self.cut(&self.bag.clone(), lemma)?;
        Ok(())
    }

    /// The same, in what is taken.
    pub(super) fn fold(&mut self, lemma: Fact) -> Outcome<()> {
        self.taken = self.cut(&self.taken.clone(), lemma)?;
        Ok(())
    }

    fn cut(&mut self, within: &Term, lemma: Fact) -> Outcome<Term> {
        let (op, sides) = lemma.claim().shape();
        let after = within.without(&sides[0])?.beside(&sides[1])?;
        match op {
            Op::Entails => self.link(SeparationRule::Cut, &[], Some(lemma)),
            _ => self.link(GpsRule::MoveCut, &[], Some(lemma)),
        }
        Ok(after)
    }

    /// Applies `lemma` to atoms of `zone`.
    pub(super) fn within(&mut self, zone: Zone, lemma: Fact) -> Outcome<()> {
        let rule = match zone {
            Zone::Local => return self.by(lemma),
            Zone::Arriving => GpsRule::ArrivingMonotone,
            _ => GpsRule::Monotone(Modality::Shareable),
        };
        let lifted = self.world.by(rule, &[], &[&lemma])?;
        let sides = lifted.claim().args();
        let [joining, parting] = [(0, BACKWARDS), (1, FORWARDS)]
            .map(|(side, direction)| self.half(GpsRule::Distribute, &sides[side], direction).ok());
        joining.into_iter().chain([lifted]).chain(parting).try_for_each(|lemma| self.by(lemma))
    }

    /// One direction of the equivalence that `rule` gives for `term`.
    pub(super) fn half(&self, rule: impl Into<Rule>, term: &Term, direction: u32) -> Outcome<Fact> {
        Ok(self.world.prover.conjunct(&self.world.by(rule, &[term], &[])?, direction)?)
    }

    /// The atoms of `zone`, without its modality.
    pub(super) fn atoms(&self, zone: Zone) -> Vec<Term> {
        let all = self.bag.conjuncts().map(zone_of);
        all.filter(|(its, _)| *its == zone).map(|(_, atom)| atom.clone()).collect()
    }

    /// The local atoms with the head `op`.
    pub(super) fn all(&self, op: GpsOp) -> impl Iterator<Item = &Term> {
        self.bag.conjuncts().filter(move |atom| matches!(atom.op(), Op::Gps(its) if *its == op))
    }

    pub(super) fn has(&self, part: &Term) -> bool {
        self.bag.without(part).is_ok()
    }

    pub(super) fn term(&self, text: &str) -> Outcome<Term> {
        self.world.term(text, &self.variables)
    }

    pub(super) fn prove(&self, formula: &Term) -> Outcome<Fact> {
        let proof = self.world.proof(&self.facts, formula);
        proof.ok_or_else(|| Failure::Refused("a formula has no proof".into()))
    }

    /// A proof of `formula`. Failing that, a proof of something weaker, for the kernel to refuse.
    pub(super) fn offer(&self, formula: &Term) -> Outcome<Fact> {
        let lax = match formula.shape() {
            (Op::Lt, sides) => Term::new(Op::Le, sides)?,
            _ => formula.clone(),
        };
        self.prove(formula)
            .or_else(|_| self.prove(&lax))
            .or_else(|_| self.prove(&Term::bool(true)?))
    }

    /// Takes the bag apart into atoms, and goes on in each case that is not plainly absurd.
    pub(super) fn cases(mut self, then: Then<'_, 'w>) -> Outcome<Fact> {
        let known = self.facts.len();
        while self.open_one()? {}
        if self.facts.len() > known
            && let Some(proof) = self.absurdity()?
        {
            return Ok(proof);
        }
        let Some(either) = self.bag.conjuncts().find(|it| *it.op() == Op::Or) else {
            return then(self);
        };
        let case = |side: &Term| {
            self.premise(self.aim_from(self.bag.without(either)?.beside(side)?)?).cases(then)
        };
        let proofs = either.args().iter().map(case).collect::<Outcome<Vec<_>>>()?;
        self.close(self.world.by(SeparationRule::OrElim, &[either], &Vec::from_iter(&proofs))?)
    }

    /// Opens a conjunct that is neither an atom nor a disjunction, and says whether there was one.
    fn open_one(&mut self) -> Outcome<bool> {
        let (world, bag) = (self.world, self.bag.clone());
        for part in bag.conjuncts() {
            let (zone, inner) = zone_of(part);
            match inner.shape() {
                _ if is_pure(part) => self.learn(part)?,
                (op, _)
                    if zone != Zone::Local
                        && (is_pure(inner) || matches!(op, Op::Star | Op::Emp | Op::Exists)) =>
                {
                    self.by(self.half(GpsRule::Distribute, part, FORWARDS)?)?
                }
                (Op::Gps(GpsOp::Modal(Modality::Known)), [fact]) => {
                    self.within(zone, world.by(GpsRule::KnownElim, &[fact], &[])?)?
                }
                (Op::Gps(GpsOp::Modal(Modality::Pending)), [fact]) if zone == Zone::Local => {
                    self.by(self.half(GpsRule::ArrivingKnowledge, fact, FORWARDS)?)?
                }
                (Op::Exists, [function]) if let Op::Bind(binder) = function.op() => {
                    self.witness(part, world.prover.fresh(&binder.hint, binder.sort.clone())?)?
                }
                (Op::And, [first, _]) => {
                    self.by(world.by(SeparationRule::AndElim, &[part, first], &[])?)?
                }
                (Op::Each, _) => self.unrolling(part, FORWARDS).and_then(|it| self.by(it))?,
                (Op::Gps(GpsOp::Uninit), _) if without_offsets(inner)? != *inner => {
                    self.within(zone, self.recast(inner, &without_offsets(inner)?)?)?
                }
                _ if is_knowledge(inner) && self.has(&part.beside(part)?) => self.forget(part)?,
                _ => continue,
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// One direction of the equivalence between an `each` and its first element with the rest, or `emp`.
    pub(super) fn unrolling(&self, each: &Term, direction: u32) -> Outcome<Fact> {
        let (world, unfolding) =
            (self.world, self.half(SeparationRule::EachUnfold, each, direction)?);
        let conditional = &unfolding.claim().args()[usize::from(direction == FORWARDS)];
        let test = &conditional.args()[0];
        let decided = self.prove(test).or_else(|_| self.prove(&test.negated()?))?;
        let branch = world.by(SeparationRule::Branch, &[conditional], &[&decided])?;
        let branch = world.prover.conjunct(&branch, direction)?;
        Ok(match direction {
            FORWARDS => world.prover.cut(&unfolding, &branch)?,
            _ => world.prover.cut(&branch, &unfolding)?,
        })
    }

    /// Opens `existential` with `variable` for its witness.
    pub(super) fn witness(&mut self, existential: &Term, variable: Term) -> Outcome<()> {
        self.bag = self.bag.without(existential)?.beside(&existential.args()[0].at(&variable)?)?;
        self.link(SeparationRule::ExistsElim, &[existential, &variable], None);
        self.variables.push(variable);
        Ok(())
    }

    fn forget(&mut self, part: &Term) -> Outcome<()> {
        self.bag = self.bag.without(part)?;
        self.link(GpsRule::Weaken, &[part], None);
        Ok(())
    }

    /// Moves `formula` from the bag to the facts, unless it is true as it stands.
    fn learn(&mut self, formula: &Term) -> Outcome<()> {
        let prover = &self.world.prover;
        let fact = match self.world.denial(formula) {
            Some(denial) => prover.modus_ponens(&denial, &prover.assume(formula)?)?,
            None if formula.newest_variable().is_none() => return self.forget(formula),
            None => prover.assume(formula)?,
        };
        self.facts.push(fact);
        self.link(SeparationRule::Learn, &[], Some(prover.reflexive(formula)?));
        self.forget(formula)
    }

    /// The judgement, if the facts contradict each other.
    pub(super) fn absurdity(&self) -> Outcome<Option<Fact>> {
        let prover = &self.world.prover;
        let Ok(falsehood) = arithmetic::prove(prover, &self.facts, &Term::bool(false)?) else {
            return Ok(None);
        };
        let claim = self.aim_from(self.bag.beside(&self.taken)?)?;
        self.close(arithmetic::prove(prover, &[falsehood], &claim).unwrap()).map(Some)
    }

    /// The same, once it has learnt all that the kernel will say of any two local atoms.
    pub(super) fn refute(mut self) -> Outcome<Fact> {
        use GpsRule::{Distinct, Overlap, SameTrace, StampOrder};
        let atoms = self.atoms(Zone::Local);
        let has_life = |it: &Term| *it.op() == GpsOp::At.into() && life_of(&it.args()[1]).is_some();
        for (a, b) in atoms.iter().flat_map(|a| atoms.iter().map(move |b| (a, b))) {
            let may_clash = a.args().first() == b.args().first() || has_life(a) && has_life(b);
            let rules = [StampOrder, Overlap, Distinct, SameTrace];
            for rule in &rules[..if may_clash { rules.len() } else { 1 }] {
                let Ok(lemma) = self.world.by(*rule, &[a, b], &[]) else { continue };
                if let [both, fact] = lemma.claim().args()
                    && self.has(both)
                {
                    self.facts.push(self.world.prover.assume(fact)?);
                    self.link(SeparationRule::Learn, &[], Some(lemma));
                }
            }
        }
        self.absurdity()?.ok_or_else(|| Failure::Refused("nothing at hand is absurd".into()))
    }
}
