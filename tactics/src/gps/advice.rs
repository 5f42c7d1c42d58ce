//! Which fence or ordering a stuck step lacks, found by taking the step again as if it were there.

use std::rc::Rc;

use super::persist::Step;
use super::relate::is_at;
use super::{Aim, Search, State, Zone};
use crate::goal::{Advice, Held, Key, Late, Outcome, Reason, Stuck};
use crate::quote::quote;

/// How many remedies an imagined fence may be helped by.
const PATIENCE: u32 = 3;

const LEAVES_PENDING: &str = "this relaxed read leaves what it learns `pending`";
const UNSHARE: &str =
    "this needs a ghost move, such as unsharing or packing, which `|=>` allows and `|-` does not";
const STILL_PENDING: &str =
    "it is at hand only as `pending`, which nothing but `fence(acq)` removes";
const STILL_LOCAL: &str =
    "it is at hand, but not as `shareable`, which nothing but `fence(rel)` makes it";
const BEFORE_THE_FORK: &str =
    "an acquire fence must be in the thread that reads: a `fork` passes on nothing `pending`";
const UPDATE: &str = "an acquire is missing: make the update `acq` or `acq_rel`. Without that it gains only knowledge, and no later fence gives it ownership";

/// Adds to the failure of a child thread that a fence is of no use on the wrong side of the `fork`.
pub(super) fn across_a_fork(mut stuck: Stuck, parent: &State) -> Stuck {
    if stuck.advice.iter().any(|advice| matches!(advice, Advice::Release))
        && !parent.zones[Zone::Shareable].is_empty()
    {
        stuck.advice.push(
            "a fence before the `fork` does not count: it orders only its own thread's writes"
                .to_owned(),
        );
    }
    if stuck.advice.iter().any(|advice| matches!(advice, Advice::Acquire | Advice::BothFences))
        && !parent.zones[Zone::Pending].is_empty()
    {
        stuck.advice.push(BEFORE_THE_FORK.to_owned());
    }
    stuck
}

impl Search<'_> {
    /// Adds to `stuck` the fence that would have let `step` through, if there is one.
    pub(super) fn explain<T>(&self, mut stuck: Stuck, state: &State, step: Step<'_, T>) -> Stuck {
        if stuck.advice.is_empty() && !stuck.is_fatal() {
            // A failure on the way to advice only means that there is none.
            let _ = self.advise(&mut stuck, state, step);
        }
        stuck
    }

    fn advise<T>(&self, stuck: &mut Stuck, state: &State, step: Step<'_, T>) -> Outcome<()> {
        let helps = |states: Vec<State>| {
            states.into_iter().all(|state| self.insist(state, step, PATIENCE).is_ok())
        };
        let released = |mut state: State| {
            state.release();
            state
        };
        let imagined = State { hole: self.hole(), ..state.clone() };
        let waiting = state.zones[Zone::Pending].all();
        let acquired =
            self.assume(imagined.clone(), &super::Modality::Known.around(&self.awaited(state)?)?)?;
        let moving = State { aim: Aim::Moves(Late::default()), ..imagined.clone() };
        let has_program = state.place.is_some();
        let advice = if !state.may_move() && helps(vec![moving]) {
            UNSHARE.into()
        } else if !waiting.is_empty() && helps(acquired.clone()) {
            if has_program { Advice::Acquire } else { STILL_PENDING.into() }
        } else if helps(vec![released(imagined)]) {
            if has_program { Advice::Release } else { STILL_LOCAL.into() }
        } else if !waiting.is_empty() && helps(acquired.into_iter().map(released).collect()) {
            if has_program { Advice::BothFences } else { STILL_PENDING.into() }
        } else {
            advise_on_atomics(stuck, state);
            self.advise_on_updates(stuck, state);
            self.advise_on_stale_reads(stuck, state);
            return self.advise_on_keys(stuck, state);
        };
        if !matches!(advice, Advice::Release)
            && let Some(read) = waiting.iter().rev().find_map(|held| held.origin)
        {
            stuck.labels.push((read, LEAVES_PENDING.to_owned()));
        }
        stuck.advice.push(advice);
        Ok(())
    }

    /// A stale read shows only later, in a value, so no fence at the point of failure helps.
    fn advise_on_stale_reads(&self, stuck: &mut Stuck, state: &State) {
        let is_unseen = |held: &&Rc<Held>| {
            let mut reads = state.zones[Zone::Local].under(held.key);
            is_at(&held.term) && !reads.any(|seen| seen.term == held.term)
        };
        let waiting = state.zones[Zone::Pending].all();
        if let (Reason::False(..), Some(unseen)) = (&stuck.reason, waiting.iter().rfind(is_unseen))
        {
            stuck.labels.extend(unseen.origin.map(|read| (read, LEAVES_PENDING.to_owned())));
            let address = quote(&unseen.term.args()[0]);
            stuck.advice.push(format!("an acquire may be missing: put `fence(acq)` after the relaxed read and before the read of `{address}`, or make the first `acq`"));
        }
    }

    fn advise_on_keys(&self, stuck: &mut Stuck, state: &State) -> Outcome<()> {
        if let Some((_, packed)) = self.escrows_with(state, &stuck.reason)?.first() {
            let [key, _] = self.theory().escrow(&packed.term.args()[0])?;
            stuck.advice.push(format!(
                "it is in `{}`, and unpacking that takes `{}`",
                quote(&packed.term),
                quote(&key)
            ));
        }
        Ok(())
    }

    fn advise_on_updates(&self, stuck: &mut Stuck, state: &State) {
        let key = match &stuck.reason {
            Reason::Missing(conjunct) => Key::of(conjunct, &state.facts),
            Reason::Location(address, _) => Key::of_address(address, &state.facts),
            _ => return,
        };
        if let Some(forgone) = state.forgone.iter().rev().find(|held| held.key == key) {
            stuck.labels.extend(
                forgone.origin.map(|update| (update, "this update does not acquire".to_owned())),
            );
            stuck.advice.push(UPDATE.to_owned());
        }
    }
}

fn advise_on_atomics(stuck: &mut Stuck, state: &State) {
    let Reason::Location(address, _) = &stuck.reason else { return };
    let key = Key::of_address(address, &state.facts);
    if state.zones.usable(key).any(|(_, held)| is_at(&held.term)) {
        let advice =
            format!("`{}` follows a protocol, so no access to it can be `na`", quote(address));
        stuck.advice.push(advice);
    }
}
