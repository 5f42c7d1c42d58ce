//! Parallel composition, from a theorem about each thread.

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgRule, Sharing, Triple};

use super::derived::{Thread, hiding};
use super::execute::split_first;
use super::heap::{common, is_emp};
use super::reuse::Specification;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Advice, Lemma, Outcome, Stuck, sides};
use crate::quote::quote;

/// What becomes of state that two threads share, and their parent does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extra {
    Refused,
    Hidden,
}

impl Search<'_> {
    /// Runs the parallel composition that starts `goal`, by the theorems at hand about its threads.
    /// Threads that share nothing need none.
    pub(super) fn parallel_by_theorems(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        let command = goal.triple()?.command;
        let theorem = |thread| self.lemmas.iter().rfind(|lemma| self.is_about(lemma, thread));
        let threads = split_first(&command).0.args();
        let unproved = match (theorem(&threads[0]), theorem(&threads[1])) {
            (Some(first), Some(second)) => {
                return self.parallel(goal, [first, second], Extra::Hidden);
            }
            (None, _) => &threads[0],
            (_, None) => &threads[1],
        };
        self.parallel_by_footprints(goal).map_err(|mut stuck| {
            if !stuck.advice.iter().any(|advice| matches!(advice, Advice::ThreadTheorem(_))) {
                stuck.advice.push(Advice::ThreadTheorem(unproved.clone()));
            }
            stuck
        })
    }

    /// Runs the parallel composition that starts `goal`, by `theorems` about its two threads.
    pub(super) fn parallel(
        &self,
        goal: Goal,
        theorems: [&Lemma; 2],
        extra: Extra,
    ) -> Outcome<Vec<Goal>> {
        let (goal, sharing) = self.concurrent(goal)?;
        let command = goal.triple()?.command;
        let commands = split_first(&command).0.args();
        let specifications = [
            self.specification(theorems[0], &commands[0])?,
            self.specification(theorems[1], &commands[1])?,
        ];
        let cases = self.open_until(goal, &mut |case| self.share_out(case, &specifications))?;
        flat_map(cases, |(case, (threads, start))| {
            let (inner, outer) =
                (self.conjuncts_of(sides(&start)?.1)?, self.conjuncts_of(&sharing.invariant)?);
            let visible = self.projection(&case, &sharing, &common(&inner, &outer)?)?;
            let both = match inner.without(&common(&inner, &outer)?)? {
                hidden if is_emp(&hidden) => self.par(&case, &threads, &start, &visible.rely)?,
                hidden if extra == Extra::Hidden => {
                    self.par_hide(&case, &threads, &start, &visible, &hidden)?
                }
                hidden => {
                    return Err(Stuck::misuse(format!(
                        "the threads share `{}` and their parent does not: use `par_hide`",
                        quote(&hidden)
                    )));
                }
            };
            self.framed(case, both)
        })
    }

    /// What `sharing` says of `invariant`, which is some of the conjuncts of its own.
    fn projection(&self, goal: &Goal, sharing: &Sharing, invariant: &Term) -> Outcome<Sharing> {
        Ok(if is_emp(invariant) {
            Sharing::none()?
        } else if *invariant == self.conjuncts_of(&sharing.invariant)? {
            sharing.clone()
        } else {
            let (rely, guarantee) = (
                self.restricted(goal, &sharing.rely, invariant)?,
                self.restricted(goal, &sharing.guarantee, invariant)?,
            );
            Sharing { rely, guarantee, invariant: invariant.clone() }
        })
    }

    /// Finds the precondition of each thread in `goal`, with only the shared state in both. Also gives `shared |- I`.
    fn share_out(
        &self,
        goal: &Goal,
        specifications: &[Specification; 2],
    ) -> Outcome<([Thread; 2], Fact)> {
        let mut available = goal.left().clone();
        let mut start: Option<Fact> = None;
        let mut thread = |specification: &Specification| {
            let (found, triple) = self.instantiate(goal, &available, specification)?;
            let triple = self.lifted(triple)?;
            let (used, parts) =
                (sides(&self.remember(found))?.0.clone(), Triple::of(triple.claim())?);
            let shared_in = |assertion: &Term, invariant: &Term| {
                let message = || {
                    format!(
                        "`{}` must be a `**` of a private part and a part that entails `{}`",
                        quote(assertion),
                        quote(invariant)
                    )
                };
                self.shared_part(goal, assertion, invariant)?
                    .ok_or_else(|| Stuck::misuse(message()))
            };
            let within =
                start.take().map_or_else(|| shared_in(&used, &parts.shared()?.invariant), Ok)?;
            let (shared, invariant) = sides(start.insert(within))?;
            let private = used.without(shared).map_err(|_| {
                Stuck::misuse(format!("both threads must share `{}`", quote(invariant)))
            })?;
            available = available.without(&private)?;
            Ok::<_, Stuck>(Thread { end: shared_in(&parts.post, invariant)?, triple, private })
        };
        let threads = [thread(&specifications[0])?, thread(&specifications[1])?];
        Ok((threads, start.ok_or_else(|| Stuck::misuse("no thread shares anything"))?))
    }

    /// HIDE: the goal in which the command may also share `invariant`, which no one else can touch.
    pub(super) fn hide(&self, goal: Goal, invariant: &Term) -> Outcome<Goal> {
        let (goal, sharing) = self.concurrent(goal)?;
        let (hidden, [rely, guarantee]) = (hiding(invariant)?, self.fences(&goal, &sharing)?);
        let inner = goal.reduced(
            self.hole(),
            Triple { sharing: Some(sharing.beside(&hidden)?), ..goal.triple()? }.claim()?,
        );
        let premises = vec![inner.hole, self.closed(&rely), self.closed(&guarantee)];
        self.justify(
            goal.hole,
            LrgRule::Hide,
            &[&hidden.rely, &hidden.guarantee, invariant],
            premises,
        );
        Ok(inner)
    }
}
