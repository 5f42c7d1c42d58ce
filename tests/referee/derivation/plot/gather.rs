//! Making an assertion from the atoms at hand, and setting it aside.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::print;
use palisade_tactics::Fact;

use super::goal::{
    BACKWARDS, FORWARDS, Goal, emp, is_knowledge, is_pure, without_offsets, zone_of,
};
use super::world::{Failure, Outcome};
use crate::derivation::forward::Zone;

/// Fractions are counted in quarters.
const WHOLE: i64 = 4;

impl Goal<'_> {
    /// Takes `wanted`. Knowledge is copied, so it stays at hand too.
    pub(super) fn gather(&mut self, wanted: &Term) -> Outcome<()> {
        wanted.conjuncts().try_for_each(|part| self.gather_one(part))
    }

    /// Makes what is taken available again.
    pub(super) fn put_back(&mut self) -> Outcome<()> {
        self.bag = self.bag.beside(&std::mem::replace(&mut self.taken, emp()))?;
        Ok(())
    }

    /// Does the first of `ways` that works.
    pub(super) fn first<T>(
        &mut self,
        ways: impl IntoIterator<Item = T>,
        attempt: impl Fn(&mut Self, &T) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut failure = None;
        for way in ways {
            let mut trial = self.clone();
            match attempt(&mut trial, &way) {
                Ok(()) => {
                    *self = trial;
                    return Ok(());
                }
                Err(error) => drop(failure.get_or_insert(error)),
            }
        }
        Err(failure.unwrap_or(Failure::Refused("there is no witness".into())))
    }

    fn gather_one(&mut self, wanted: &Term) -> Outcome<()> {
        let world = self.world;
        match wanted.shape() {
            _ if is_pure(wanted) => self.fold(world.by(
                SeparationRule::PureIntro,
                &[&emp()],
                &[&self.prove(wanted)?],
            )?),
            (Op::Gps(GpsOp::Modal(_) | GpsOp::Arriving), [inner]) => {
                for atom in inner.conjuncts() {
                    if is_pure(atom) {
                        self.gather_one(atom)?;
                    } else if *wanted.op() == GpsOp::Modal(Modality::Known).into() {
                        self.gather_one(atom)?;
                        self.fold(world.by(GpsRule::Knowledge, &[atom], &[])?)?;
                    } else {
                        self.gather_atom(zone_of(wanted).0, atom)?;
                    }
                }
                self.half(GpsRule::Distribute, wanted, BACKWARDS).map_or(Ok(()), |it| self.fold(it))
            }
            (Op::Or, sides) => self.first(sides, |goal, side| {
                goal.gather(side)?;
                goal.fold(world.by(SeparationRule::OrIntro, &[wanted, side], &[])?)
            }),
            (Op::Exists, [function]) => self.first(self.values(), |goal, value| {
                goal.gather(&function.at(value)?)?;
                goal.fold(world.by(SeparationRule::ExistsIntro, &[wanted, value], &[])?)
            }),
            (Op::Each, _) => {
                let rolling = self.unrolling(wanted, BACKWARDS)?;
                self.gather(&rolling.claim().args()[0])?;
                self.fold(rolling)
            }
            (Op::PointsTo | Op::Gps(GpsOp::Uninit), _) if without_offsets(wanted)? != *wanted => {
                let plain = without_offsets(wanted)?;
                self.gather_atom(Zone::Local, &plain)?;
                self.fold(self.recast(&plain, wanted)?)
            }
            _ => self.gather_atom(Zone::Local, wanted),
        }
    }

    /// The values of the cells and of the stakes at hand.
    fn values(&self) -> Vec<Term> {
        let value = |atom: &Term| match atom.shape() {
            (Op::PointsTo | Op::Gps(GpsOp::Share), [_, value, ..]) => Some(value.clone()),
            (Op::Gps(GpsOp::Stake), [.., element]) => element.args().first().cloned(),
            _ => None,
        };
        self.bag.conjuncts().filter_map(value).collect()
    }

    fn gather_atom(&mut self, zone: Zone, atom: &Term) -> Outcome<()> {
        let (world, placed) = (self.world, zone.wrap(atom));
        if !self.has(&placed) {
            let missing = || Failure::Refused(format!("`{}` is not at hand", print(&placed)));
            self.measure_out(zone, atom, amount(atom).ok_or_else(missing)?)?;
        } else if is_knowledge(atom) {
            let kept =
                world.by(GpsRule::Keep, &[], &[&world.by(GpsRule::Knowledge, &[atom], &[])?])?;
            self.within(zone, kept)?;
            self.within(zone, world.by(GpsRule::KnownElim, &[atom], &[])?)?;
        }
        (self.bag, self.taken) = (self.bag.without(&placed)?, self.taken.beside(&placed)?);
        Ok(())
    }

    /// Adds up the parts that are like `wanted`, and splits it off. If there is too little, it offers
    /// the kernel a split with a negative rest.
    fn measure_out(&mut self, zone: Zone, wanted: &Term, size: i64) -> Outcome<()> {
        let (world, part) = (self.world, as_part(wanted)?);
        let nothing = match part.op() {
            Op::Gps(GpsOp::Stake) => world.by(GpsRule::OwnUnit, &[&part], &[])?,
            _ => world.prover.conjunct(&world.by(GpsRule::FractionLimits, &[&part], &[])?, 1)?,
        };
        let (mut sum, mut total) = (nothing.claim().args()[1].clone(), 0);
        let atoms = self.atoms(zone);
        self.within(zone, nothing)?;
        for atom in atoms {
            let held = as_part(&atom)?;
            let Some(more) = amount(&atom).filter(|_| are_alike(&held, &part)) else { continue };
            if held != atom {
                self.within(zone, self.wholeness(&held, BACKWARDS)?)?;
            }
            let [left, right] = [with_amount(&part, total)?, with_amount(&part, more)?];
            self.within(zone, self.recast(&sum, &left)?)?;
            self.within(zone, self.recast(&held, &right)?)?;
            let joining = self.sum_law([&left, &right], BACKWARDS)?;
            (sum, total) = (joining.claim().args()[1].clone(), total + more);
            self.within(zone, joining)?;
        }
        if total == size {
            self.within(zone, self.recast(&sum, &part)?)?;
        } else {
            let splitting = self.sum_law([&part, &with_amount(&part, total - size)?], FORWARDS)?;
            self.within(zone, self.recast(&sum, &splitting.claim().args()[0])?)?;
            self.within(zone, splitting)?;
        }
        if part != *wanted {
            self.within(zone, self.wholeness(&part, FORWARDS)?)?;
        }
        Ok(())
    }

    /// One direction of `l |->[1] v -||- l |-> v`.
    fn wholeness(&self, part: &Term, direction: u32) -> Outcome<Fact> {
        let both_ways = self.half(GpsRule::FractionLimits, part, 2)?;
        Ok(self.world.prover.conjunct(&both_ways, direction)?)
    }

    /// One direction of the equivalence between a sum and its two `parts`.
    pub(super) fn sum_law(
        &self,
        parts @ [left, right]: [&Term; 2],
        direction: u32,
    ) -> Outcome<Fact> {
        let (world, [p, q]) = (self.world, parts.map(|part| &part.args()[part.args().len() - 1]));
        if *left.op() != GpsOp::Stake.into() {
            let zero = Term::rational(0)?;
            let signs = Term::and([Term::of(Op::Le, [&zero, p])?, Term::of(Op::Le, [&zero, q])?])?;
            let both_ways = world.by(GpsRule::FractionSum, &[left, q], &[&self.offer(&signs)?])?;
            return Ok(world.prover.conjunct(&both_ways, direction)?);
        }
        if direction == BACKWARDS {
            return world.by(GpsRule::OwnJoin, &[left, right], &[]);
        }
        let (pcm, a) = world.theory().element(p)?;
        let valid = self.offer(&pcm.are_elements(&[a, &q.args()[0]])?)?;
        world.by(GpsRule::OwnSplit, &[left, right], &[&valid])
    }

    /// `from |- to`, for atoms whose arguments are provably equal.
    pub(super) fn recast(&self, from: &Term, to: &Term) -> Outcome<Fact> {
        let prover = &self.world.prover;
        let mut fact = prover.reflexive(from)?;
        while fact.claim().args()[1] != *to {
            let (context, [place, old, new]) = self.difference(&fact.claim().args()[1], to)?;
            let (context, equation) = (from.entails(&context)?.bind(&place)?, old.equals(&new)?);
            fact = self.world.by(
                PureRule::Substitute,
                &[&context],
                &[&self.prove(&equation)?, &fact],
            )?;
        }
        Ok(fact)
    }

    /// `a` with a variable for the first datum in which `b` differs; that variable; and the two data.
    fn difference(&self, a: &Term, b: &Term) -> Outcome<(Term, [Term; 3])> {
        if a.sort().is_data() {
            let place = self.world.prover.fresh("place", a.sort().clone())?;
            return Ok((place.clone(), [place, a.clone(), b.clone()]));
        }
        let at =
            a.args().iter().zip(b.args()).position(|(x, y)| x != y).filter(|_| a.op() == b.op());
        let at = at.ok_or_else(|| Failure::Refused("two atoms are not alike".into()))?;
        let ((inner, data), mut args) =
            (self.difference(&a.args()[at], &b.args()[at])?, a.args().to_vec());
        args[at] = inner;
        Ok((a.with_args(args)?, data))
    }

    /// Proves an entailment or a ghost move, by gathering its right side or else by absurdity.
    pub(super) fn conclude(self) -> Outcome<Fact> {
        let mut trial = self.clone();
        match trial.gather(&self.aim.args()[1]) {
            Ok(()) => trial.conclude_with_taken(),
            Err(failure) => self.refute().map_err(|_| failure),
        }
    }

    /// The entailment or the ghost move that ends in just what is taken.
    pub(super) fn conclude_with_taken(&self) -> Outcome<Fact> {
        let mut fact = self.world.prover.reflexive(&self.taken)?;
        if *self.aim.op() != Op::Entails {
            fact = self.world.by(GpsRule::Move, &[], &[&fact])?;
        }
        self.close(self.world.by(GpsRule::Weaken, &[&self.bag], &[&fact])?)
    }
}

/// `atom`, with a whole cell as the fraction 1.
fn as_part(atom: &Term) -> Outcome<Term> {
    Ok(match atom.shape() {
        (Op::PointsTo, [l, v]) => Term::of(GpsOp::Share, [l, v, &Term::rational(1)?])?,
        _ => atom.clone(),
    })
}

/// Whether two parts are of one cell, of one life, or of the stakes of one location.
fn are_alike(a: &Term, b: &Term) -> bool {
    let named = if *a.op() == GpsOp::Stake.into() { 2 } else { 1 };
    a.op() == b.op() && a.args()[..named] == b.args()[..named]
}

/// The size of a part or of a stake, if it is a constant.
fn amount(atom: &Term) -> Option<i64> {
    fn value(term: &Term) -> Option<i64> {
        match term.shape() {
            (Op::Int(number), _) => i64::try_from(&number.0).ok(),
            (Op::Rational, [whole]) => Some(WHOLE * value(whole)?),
            (Op::Div, [a, b]) => Some(WHOLE * value(a)? / value(b)?),
            (Op::Named(_), [element]) if *term.sort() == Sort::Element => value(element),
            _ => None,
        }
    }
    match atom.shape() {
        (Op::PointsTo, _) => Some(WHOLE),
        (Op::Gps(GpsOp::Share | GpsOp::Alive | GpsOp::Stake), [.., size]) => value(size),
        _ => None,
    }
}

fn with_amount(part: &Term, size: i64) -> Outcome<Term> {
    Ok(part.with_last(&match part.shape() {
        (Op::Gps(GpsOp::Stake), [.., element]) => element.with_last(&Term::int(size)?)?,
        _ => Term::of(Op::Div, [&Term::rational(size)?, &Term::rational(WHOLE)?])?,
    })?)
}
