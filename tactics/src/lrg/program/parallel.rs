//! Parallel composition, from a theorem about each thread: PAR, HIDE and PAR-HIDE.

use palisade_kernel::lrg::{LrgRule, Sharing, Triple, same, transition};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Term};

use super::footprint::parallel_by_footprints;
use super::frame::{advance_framed, restricted};
use super::linked::Postcondition;
use super::specification::{Specification, open_until, theorem_about};
use super::triple::{concurrent, consequence};
use crate::Fact;
use crate::goal::{Advice, Lemma, Outcome, sides};
use crate::lrg::form::{common, is_emp, split_first};
use crate::lrg::goal::{Failure, Goal, Premise, flat_map};
use crate::lrg::shared::shared_part;

/// What becomes of state that two threads share, and their parent does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extra {
    Refused,
    Hidden,
}

/// Runs the parallel composition that starts `goal`, by the theorems at hand about its threads.
/// Threads that share nothing need none.
pub(super) fn parallel_by_theorems(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    let command = goal.triple()?.command;
    let threads = split_first(&command).0.args();
    let unproved = match (theorem_about(&goal, &threads[0]), theorem_about(&goal, &threads[1])) {
        (Some(first), Some(second)) => return parallel(goal, [&first, &second], Extra::Hidden),
        (None, _) => &threads[0],
        (_, None) => &threads[1],
    };
    parallel_by_footprints(goal).map_err(|mut stuck| {
        if !stuck.advice.iter().any(|advice| matches!(advice, Advice::ThreadTheorem(_))) {
            stuck.advice.push(Advice::ThreadTheorem(unproved.clone()));
        }
        stuck
    })
}

/// Runs the parallel composition that starts `goal`, by `theorems` about its two threads.
pub(crate) fn parallel<'a>(
    goal: Goal<'a>,
    theorems: [&Lemma; 2],
    extra: Extra,
) -> Outcome<Vec<Goal<'a>>> {
    let (goal, sharing) = concurrent(goal)?;
    let (command, definitions) = (goal.triple()?.command, goal.definitions());
    let commands = split_first(&command).0.args();
    let first = Specification::new(goal.prover(), theorems[0], &commands[0])?;
    let second = Specification::new(goal.prover(), theorems[1], &commands[1])?;
    flat_map(open_until(goal, |case| Fork::find(case, &first, &second))?, |(case, fork)| {
        let inner = definitions.flattened(sides(&fork.start)?.1)?;
        let outer = common(&inner, &definitions.flattened(&sharing.invariant)?)?;
        let visible = projection(&case, &sharing, &outer)?;
        let both = match inner.without(&outer)? {
            hidden if is_emp(&hidden) => fork.par(&case, &visible.rely)?,
            hidden if extra == Extra::Hidden => fork.par_hide(&case, &visible, &hidden)?,
            hidden => return Err(Failure::NeedsHiding(hidden).into()),
        };
        advance_framed(&case, both)
    })
}

/// What `sharing` says of `invariant`, which is some of the conjuncts of its own.
fn projection(goal: &Goal<'_>, sharing: &Sharing, invariant: &Term) -> Outcome<Sharing> {
    if is_emp(invariant) {
        return Ok(Sharing::none()?);
    } else if *invariant == goal.definitions().flattened(&sharing.invariant)? {
        return Ok(sharing.clone());
    }
    let rely = restricted(goal, &sharing.rely, invariant)?;
    let guarantee = restricted(goal, &sharing.guarantee, invariant)?;
    Ok(Sharing { rely, guarantee, invariant: invariant.clone() })
}

/// Two threads whose preconditions have been found in their parent's.
struct Fork {
    threads: [Thread; 2],
    /// `r |- I` for the part `r` of the parent's precondition that both threads get.
    start: Fact,
}

/// A thread, with the parts that PAR needs to tell apart.
struct Thread {
    /// Its concurrent triple.
    triple: Fact,
    /// What it starts with, besides what is shared.
    private: Term,
    end: Postcondition,
}

impl Fork {
    /// Finds the precondition of each thread in `goal`, with only the shared state in both.
    fn find(goal: &Goal<'_>, first: &Specification, second: &Specification) -> Outcome<Fork> {
        let (used, triple) = instantiate(goal, goal.left(), first)?;
        let start = shared_in(goal, &used, &Triple::of(triple.claim())?.shared()?.invariant)?;
        let first = Thread::new(goal, &used, triple, &start)?;
        let (used, triple) = instantiate(goal, &goal.left().without(&first.private)?, second)?;
        Ok(Fork { threads: [first, Thread::new(goal, &used, triple, &start)?], start })
    }

    /// PAR under `rely`, after CSQ has given each thread the other's guarantee to rely on.
    fn par(&self, goal: &Goal<'_>, rely: &Term) -> Outcome<Fact> {
        let ((shared, invariant), [left, right]) = (sides(&self.start)?, &self.threads);
        let sharing = |rely: &Term, guarantee: &Term| Sharing {
            rely: rely.clone(),
            guarantee: guarantee.clone(),
            invariant: invariant.clone(),
        };
        let fitted = |own: &Thread, other: &Thread| {
            let (triple, sibling) =
                (Triple::of(own.triple.claim())?, Triple::of(other.triple.claim())?);
            let rely = Term::of(Op::Or, [rely, &sibling.shared()?.guarantee])?;
            let sharing = Some(sharing(&rely, &triple.shared()?.guarantee));
            consequence(
                goal,
                &own.triple,
                &Triple {
                    pre: own.private.beside(shared)?,
                    post: own.end.assertion()?,
                    sharing,
                    ..triple
                },
            )
        };
        let (first, second, rules) = (fitted(left, right)?, fitted(right, left)?, goal.rules());
        let any =
            Term::of(Op::Or, [shared, sides(&left.end.within)?.0, sides(&right.end.within)?.0])?;
        let within = rules.by(
            SeparationRule::OrElim,
            [&any],
            [&self.start, &left.end.within, &right.end.within],
        )?;
        let [fence, _] = goal.conditions(&sharing(rely, rely)).fences()?;
        let variables = [&left.end.variables[..], &right.end.variables].concat();
        let bodies =
            [&left.end.body, &right.end.body].into_iter().filter(|_| !variables.is_empty());
        let terms: Vec<Term> = bodies.chain(&variables).cloned().collect();
        Ok(goal.prover().by(LrgRule::Par, terms, [&first, &second, &within, &fence])?)
    }

    /// PAR-HIDE: PAR, where the environment leaves the part `hidden` alone, then HIDE.
    fn par_hide(&self, goal: &Goal<'_>, visible: &Sharing, hidden: &Term) -> Outcome<Fact> {
        let mut hidden = hiding(hidden)?;
        let both = self.par(goal, &visible.beside(&hidden)?.rely)?;
        let triple = Triple::of(both.claim())?;
        if is_emp(&visible.invariant) {
            hidden = triple.shared()?.clone();
        }
        let fitted = consequence(
            goal,
            &both,
            &Triple { sharing: Some(visible.beside(&hidden)?), ..triple },
        )?;
        let [rely, guarantee] = goal.conditions(visible).fences()?;
        let terms = [&hidden.rely, &hidden.guarantee, &hidden.invariant];
        goal.rules().by(LrgRule::Hide, terms, [&fitted, &rely, &guarantee])
    }
}

impl Thread {
    /// The thread of `triple`, which takes `used` from its parent and shares the left side of `start`.
    fn new(goal: &Goal<'_>, used: &Term, triple: Fact, start: &Fact) -> Outcome<Thread> {
        let (shared, invariant) = sides(start)?;
        let private =
            used.without(shared).map_err(|_| Failure::NotSharedByBoth(invariant.clone()))?;
        let end = Postcondition::of(goal, &Triple::of(triple.claim())?.post, invariant)?;
        Ok(Thread { triple, private, end })
    }
}

/// The part of `heap` that gives the precondition of `specification`, and its concurrent triple.
fn instantiate(
    goal: &Goal<'_>,
    heap: &Term,
    specification: &Specification,
) -> Outcome<(Term, Fact)> {
    let (found, triple) = specification.instantiate(goal, heap)?;
    let triple = goal.rules().concurrent(triple)?;
    Ok((sides(&goal.remember(found))?.0.clone(), triple))
}

/// `part |- invariant`, for some conjuncts of `assertion`.
fn shared_in(goal: &Goal<'_>, assertion: &Term, invariant: &Term) -> Outcome<Fact> {
    shared_part(goal, assertion, invariant)?.ok_or_else(|| {
        Failure::NoSharedPart { assertion: assertion.clone(), invariant: invariant.clone() }.into()
    })
}

/// HIDE: the goal in which the command may also share `invariant`, which no one else can touch.
pub(crate) fn hide<'a>(goal: Goal<'a>, invariant: &Term) -> Outcome<Goal<'a>> {
    let (goal, sharing) = concurrent(goal)?;
    let (hidden, [rely, guarantee]) = (hiding(invariant)?, goal.conditions(&sharing).fences()?);
    let inner =
        goal.subgoal(Triple { sharing: Some(sharing.beside(&hidden)?), ..goal.triple()? }.claim()?);
    let premises = vec![Premise::from(&inner), Premise::Proved(rely), Premise::Proved(guarantee)];
    goal.justify(LrgRule::Hide, &[&hidden.rely, &hidden.guarantee, invariant], premises);
    Ok(inner)
}

/// The most that HIDE can give a command: the environment keeps `invariant` as it is, and the
/// command need only keep it true.
fn hiding(invariant: &Term) -> Result<Sharing> {
    let (rely, guarantee) = (same(invariant)?, transition(invariant, invariant)?);
    Ok(Sharing { rely, guarantee, invariant: invariant.clone() })
}
