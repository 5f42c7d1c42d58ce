//! The derived rules of the paper's Fig. 12, and CSQ with its side conditions proved.

use palisade_kernel::lrg::{LrgRule, Sharing, Triple, same, transition};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::heap::is_emp;
use super::settle::Shared;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Hole, Outcome, Stuck, sides};

/// A thread of a parallel composition, with the parts that PAR needs to tell apart.
pub(super) struct Thread {
    /// Its concurrent triple.
    pub(super) triple: Fact,
    /// Its `p`: what it starts with, besides what is shared.
    pub(super) private: Term,
    /// `r |- I` for the part `r` of its postcondition that is shared.
    pub(super) end: Fact,
}

impl Search<'_> {
    /// `stable(shared ** private, R ** Id)`, by Lemma 5.10.
    pub(super) fn stable_beside(
        &self,
        goal: &Goal,
        shared: &Shared,
        private: &Term,
    ) -> Outcome<Fact> {
        let [fence, _] = self.fences(goal, &shared.sharing)?;
        self.by(
            LrgRule::StableStar,
            [],
            [&shared.stable, &self.untouched(private)?, &shared.within, &fence],
        )
    }

    /// FRAME, with the frame `shared ** private`. With `emp` for `private`, it is FR-SHARE.
    pub(super) fn frame(
        &self,
        goal: &Goal,
        triple: &Fact,
        shared: &Shared,
        private: &Term,
    ) -> Outcome<Fact> {
        let frame = shared.assertion.beside(private)?;
        let stable = match self.recall(goal, &shared.sharing.is_stable(&frame)?) {
            Some(known) => known,
            None => self.remember(self.stable_beside(goal, shared, private)?),
        };
        let [rely, guarantee] = self.fences(goal, &shared.sharing)?;
        let within = self.beside(&shared.within, &self.forget(private)?)?;
        self.by(LrgRule::Frame, [&frame], [triple, &rely, &guarantee, &stable, &within])
    }

    /// FR-PRIVATE: FRAME with nothing more shared.
    pub(super) fn frame_private(
        &self,
        goal: &Goal,
        triple: &Fact,
        private: &Term,
    ) -> Outcome<Fact> {
        self.frame(goal, triple, &self.whole_invariant(goal, &Sharing::none()?)?, private)
    }

    /// ENV-SHARE: ENV, then FRAME.
    pub(super) fn env_share(
        &self,
        goal: &Goal,
        sequential: &Fact,
        shared: &Shared,
    ) -> Outcome<Fact> {
        self.frame(goal, &self.by(LrgRule::Env, [], [sequential])?, shared, &Term::star([])?)
    }

    /// PAR under `rely`, after CSQ has given each thread the other's guarantee to rely on. `start` is `r |- I`.
    pub(super) fn par(
        &self,
        goal: &Goal,
        threads: &[Thread; 2],
        start: &Fact,
        rely: &Term,
    ) -> Outcome<Fact> {
        let ((shared, invariant), mut fitted) = (sides(start)?, Vec::new());
        for (own, other) in [(&threads[0], &threads[1]), (&threads[1], &threads[0])] {
            let (triple, sibling) =
                (Triple::of(own.triple.claim())?, Triple::of(other.triple.claim())?);
            let rely = Term::of(Op::Or, [rely, &sibling.shared()?.guarantee])?;
            let sharing = Some(Sharing {
                rely,
                guarantee: triple.shared()?.guarantee.clone(),
                invariant: invariant.clone(),
            });
            fitted.push(self.consequence(
                goal,
                &own.triple,
                &Triple { pre: own.private.beside(shared)?, sharing, ..triple },
            )?);
        }
        let [left, right] = [&threads[0].end, &threads[1].end];
        let within = self.by(
            SeparationRule::OrElim,
            [&Term::of(Op::Or, [shared, sides(left)?.0, sides(right)?.0])?],
            [start, left, right],
        )?;
        let [fence, _] = self.fences(
            goal,
            &Sharing { rely: rely.clone(), guarantee: rely.clone(), invariant: invariant.clone() },
        )?;
        self.by(LrgRule::Par, [], [&fitted[0], &fitted[1], &within, &fence])
    }

    /// PAR-HIDE: PAR, where the environment leaves the part `hidden` alone, then HIDE.
    pub(super) fn par_hide(
        &self,
        goal: &Goal,
        threads: &[Thread; 2],
        start: &Fact,
        visible: &Sharing,
        hidden: &Term,
    ) -> Outcome<Fact> {
        let mut hidden = hiding(hidden)?;
        let both = self.par(goal, threads, start, &visible.beside(&hidden)?.rely)?;
        let triple = Triple::of(both.claim())?;
        if is_emp(&visible.invariant) {
            hidden = triple.shared()?.clone();
        }
        let fitted = self.consequence(
            goal,
            &both,
            &Triple { sharing: Some(visible.beside(&hidden)?), ..triple },
        )?;
        let [rely, guarantee] = self.fences(goal, visible)?;
        self.by(
            LrgRule::Hide,
            [&hidden.rely, &hidden.guarantee, &hidden.invariant],
            [&fitted, &rely, &guarantee],
        )
    }

    /// CSQ: `wanted`, from `triple`.
    pub(super) fn consequence(&self, goal: &Goal, triple: &Fact, wanted: &Triple) -> Outcome<Fact> {
        let (given, hole) = (Triple::of(triple.claim())?, self.hole());
        if given == *wanted {
            return Ok(triple.clone());
        }
        self.entail(self.weaken_triple(
            &goal.reduced(hole, wanted.claim()?),
            self.closed(triple),
            &given,
        )?)?;
        self.build(hole)
    }

    /// Proves `goal` by CSQ from the triple `given`, which `premise` proves. Gives the goal on the postconditions.
    pub(super) fn weaken_triple(
        &self,
        goal: &Goal,
        premise: Hole,
        given: &Triple,
    ) -> Outcome<Goal> {
        let wanted = goal.triple()?;
        let implication = |from: &Term, to: &Term, what: &str| match from == to {
            true => Ok(self.prover.reflexive(from)?),
            false => self
                .lemma(goal, &from.entails(to)?)
                .map_err(|stuck: Stuck| stuck.needed_for(what, to)),
        };
        let end = goal.reduced(self.hole(), given.post.entails(&wanted.post)?);
        let mut premises = vec![
            premise,
            self.closed(&implication(&wanted.pre, &given.pre, "the precondition")?),
            end.hole,
        ];
        if let Some(new) = &wanted.sharing {
            let (old, [rely, guarantee]) = (given.shared()?, self.fences(goal, new)?);
            let conditions = [
                implication(&new.rely, &old.rely, "the rely")?,
                implication(&old.guarantee, &new.guarantee, "the guarantee")?,
                self.both_within(goal, new, &wanted.pre, &wanted.post)?,
                rely,
                guarantee,
            ];
            premises.extend(conditions.iter().map(|condition| self.closed(condition)));
        }
        self.justify(goal.hole, LrgRule::Consequence, &[&goal.claim], premises);
        Ok(end)
    }
}

/// The most that HIDE can give a command: the environment keeps `invariant` as it is, and the command need only keep it true.
pub(super) fn hiding(invariant: &Term) -> palisade_kernel::Result<Sharing> {
    Ok(Sharing {
        rely: same(invariant)?,
        guarantee: transition(invariant, invariant)?,
        invariant: invariant.clone(),
    })
}
