//! The steps of a plot that run no code.

use palisade_kernel::gps::{GpsOp, GpsRule, life_of};
use palisade_kernel::{Op, Sort, Term};
use palisade_tactics::Fact;

use super::access::Site;
use super::goal::{Goal, Then};
use super::step::Step;
use super::world::{Failure, Outcome};

impl<'w> Goal<'w> {
    /// Takes `steps`, of which none runs code, and goes on in each case.
    pub(super) fn ghost_steps(mut self, steps: &[Step], then: Then<'_, 'w>) -> Outcome<Fact> {
        let Some((step, later)) = steps.split_first() else { return then(self) };
        match step {
            Step::Ghost(name) => {
                let naming = self.world.by(GpsRule::NewLife, &[], &[])?;
                self.by(naming.clone())?;
                self.witness(
                    &naming.claim().args()[1],
                    self.world.prover.fresh(name, Sort::Life)?,
                )?;
            }
            Step::By(rule, terms) => self.apply(self.lemma(*rule, terms)?)?,
            Step::Later(rule, terms) => {
                let lemma = self.lemma(*rule, terms)?;
                let local = lemma.claim().args()[0].conjuncts().filter(|it| self.has(it));
                let local = Term::star(local.cloned())?;
                self.apply(self.world.by(GpsRule::ArrivingMove, &[&local], &[&lemma])?)?;
            }
            Step::End(handle) => self.end_life(&self.term(handle)?)?,
            _ => return Err(Failure::Malformed("a payment can run no code".into())),
        }
        self.cases(&|goal| goal.ghost_steps(later, then))
    }

    fn apply(&mut self, lemma: Fact) -> Outcome<()> {
        self.gather(&lemma.claim().args()[0])?;
        self.fold(lemma)?;
        self.put_back()
    }

    /// What `rule` gives for the terms in `texts`.
    fn lemma(&self, rule: GpsRule, texts: &[String]) -> Outcome<Fact> {
        let mut terms = texts.iter().map(|text| self.term(text)).collect::<Outcome<Vec<_>>>()?;
        let last = |term: &Term| term.args()[term.args().len() - 1].clone();
        let premise = match rule {
            GpsRule::Freeze => Some(Term::of(Op::Lt, [&Term::rational(0)?, &last(&terms[0])])?),
            GpsRule::GhostUpdate => {
                let (before, after) = (last(&terms[0]), last(&last(&terms[1])));
                let (pcm, before) = self.world.theory().element(&before)?;
                let frame = self.world.prover.fresh("frame", Sort::Int)?;
                let fitted = pcm.are_elements(&[before, &frame, &pcm.sum(before, &frame)?])?;
                let fits = pcm.are_elements(&[&after, &pcm.sum(&after, &frame)?])?;
                terms.push(frame);
                Some(fitted.implies(&fits)?)
            }
            _ => None,
        };
        let premise = premise.map(|formula| self.offer(&formula)).transpose()?;
        self.world.by(rule, &Vec::from_iter(&terms), &Vec::from_iter(&premise))
    }

    /// The kernel is asked, on a gap, what it takes in exchange for the cell.
    fn end_life(&mut self, handle: &Term) -> Outcome<()> {
        let site = Site::new(self.world, handle)?;
        let cell = Term::of(Op::PointsTo, [site.address(), &site.value])?;
        let case = |state: &Term| {
            let last = site.write(state, &site.value)?.beside(&cell)?;
            Ok(last.quantified(&Op::Exists, state.args())?)
        };
        let cases = Term::or(site.states.iter().map(case).collect::<Outcome<Vec<_>>>()?)?;
        let ended =
            life_of(site.protocol()).map(|life| Term::of(GpsOp::Ended, [life])).transpose()?;
        let left =
            Term::new(Op::Exists, [cases.bind(&site.value)?])?.beside(&Term::star(ended)?)?;

        let terms = Vec::from_iter([handle, &site.value].into_iter().chain(&site.states));
        let rest = self.world.prover.gap(&self.aim_from(left.clone())?);
        self.gather(&self.world.by(GpsRule::EndLife, &terms, &[&rest])?.claim().args()[0])?;
        self.link(GpsRule::EndLife, &terms, None);
        self.taken = left;
        self.put_back()
    }
}
