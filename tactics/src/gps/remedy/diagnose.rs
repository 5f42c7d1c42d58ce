//! Which fence or ordering a stuck step lacks, found by taking the step again as if it were there.

use std::rc::Rc;

use palisade_kernel::Op;
use palisade_kernel::gps::GpsOp;

use super::suggest::escrows_with;
use super::{Solver, Step};
use crate::goal::{Access, Advice, Held, Key, Late, Outcome, Proof, Reason, Stuck};
use crate::gps::law::knowledge::is_plain_knowledge;
use crate::gps::state::atom::{atoms_of, is_at, is_cell};
use crate::gps::state::{Aim, State, Zone};

/// How many remedies an imagined fence may be helped by.
const DEPTH: u32 = 3;

const LEAVES_PENDING: &str = "this relaxed read leaves what it learns `pending`";
const LEAVES_ARRIVING: &str = "this relaxed read leaves what it takes `arriving`";
const UNSHARE: &str =
    "this needs a ghost move, such as unsharing or packing, which `|=>` allows and `|-` does not";
const STILL_PENDING: &str =
    "it is at hand only as `pending`, which nothing but `fence(acq)` removes";
const STILL_LOCAL: &str =
    "it is at hand, but not as `shareable`, which nothing but `fence(rel)` makes it";
const RELEASE_BEFORE_FORK: &str =
    "a fence before the `fork` does not count: it orders only its own thread's writes";
const READ_BEFORE_FORK: &str =
    "an acquire fence must be in the thread that reads: a `fork` passes on nothing `pending`";
const UPDATE: &str = "an acquire is missing: make the update `acq` or `acq_rel`";

const NOT_COPIED: &str = "a load gains only what can be copied, since other threads may read the same write, and `{}` cannot be. Put it in an escrow whose key the reader holds, or take it by an update";
const CELL_NOT_COPIED: &str = "a load gains only what can be copied, since other threads may read the same write, and `{}` cannot be. If nobody writes the cell again, freeze it: let the state carry `frozen(address, value)`. Otherwise put it in an escrow whose key the reader holds, or take it by an update";
const NOT_UNFOLDED: &str = "`{}` is inside a recursive predicate, which the load dropped. Let `auto` run the load, or state this knowledge in the protocol beside the predicate";
const EARLIER_STATE: &str = "a state does not weaken to an earlier one: that the location has been in `{}` does not say that it was ever in `{}`. Ask instead for some state that is no earlier, with `exists`";

/// How many of the things that loads have seen are looked through.
const LOADS: usize = 16;

/// Adds to the failure of a child thread that a fence is of no use on the wrong side of the `fork`.
pub(in crate::gps) fn across_a_fork(mut stuck: Stuck, parent: &State) -> Stuck {
    let lacks_release = stuck.advice.iter().any(|it| matches!(it, Advice::Release));
    if lacks_release && !parent.zones[Zone::Shareable].is_empty() {
        stuck.advice.push(RELEASE_BEFORE_FORK);
    }
    let lacks_acquire =
        stuck.advice.iter().any(|it| matches!(it, Advice::Acquire | Advice::BothFences));
    if lacks_acquire && !parent.zones[Zone::Pending].is_empty() {
        stuck.advice.push(READ_BEFORE_FORK);
    }
    stuck
}

/// Adds to `stuck` what would have let `step` through.
pub(super) fn advise<T>(
    solver: &Solver<'_>,
    stuck: &mut Stuck,
    state: &State,
    step: Step<'_, T>,
) -> Outcome<()> {
    let helps = |states: Vec<State>| {
        states.into_iter().all(|state| solver.retry_within(DEPTH, state, step).is_ok())
    };
    let released = |mut state: State| {
        state.release();
        state
    };
    let (imagined, pending) = (
        state.detached(solver.proof),
        state.zones[Zone::Pending].joined(&state.zones[Zone::Arriving]).all(),
    );
    let acquired = solver.assumer.assume(imagined.clone(), &state.arrivals()?)?;
    let moving = State { aim: Aim::Moves(Late::default()), ..imagined.clone() };
    // An entailment has no program, and so no place to put a fence.
    let fence = |advice: Advice, otherwise: &str| {
        if state.place.is_some() { advice } else { otherwise.into() }
    };
    let advice = if !state.may_move() && helps(vec![moving]) {
        UNSHARE.into()
    } else if !pending.is_empty() && helps(acquired.clone()) {
        fence(Advice::Acquire, STILL_PENDING)
    } else if helps(vec![released(imagined)]) {
        fence(Advice::Release, STILL_LOCAL)
    } else if !pending.is_empty() && helps(acquired.into_iter().map(released).collect()) {
        fence(Advice::BothFences, STILL_PENDING)
    } else {
        on_atomics(stuck, state);
        on_updates(stuck, state);
        on_stale_reads(stuck, state);
        on_loads(solver.proof, stuck, state)?;
        on_earlier_states(solver.proof, stuck, state)?;
        return on_keys(solver.proof, stuck, state);
    };
    if !matches!(advice, Advice::Release)
        && let Some((held, read)) = pending.iter().rev().find_map(|it| Some((it, it.origin?)))
    {
        let is_arriving = state.zones[Zone::Arriving].contains(held);
        stuck
            .labels
            .push((read, if is_arriving { LEAVES_ARRIVING } else { LEAVES_PENDING }.to_owned()));
    }
    stuck.advice.push(advice);
    Ok(())
}

/// A plain access to a location that follows a protocol.
fn on_atomics(stuck: &mut Stuck, state: &State) {
    let Reason::Location(address, _) = &stuck.reason else { return };
    let key = Key::of_address(address, &state.facts);
    if state.zones.usable(key).any(|(_, held)| is_at(&held.term)) {
        let words = "`{}` follows a protocol, so no access to it can be `na`";
        let advice = Advice::About(words, vec![address.clone()]);
        stuck.advice.push(advice);
    }
}

/// Ownership that an earlier update read, and did not acquire.
fn on_updates(stuck: &mut Stuck, state: &State) {
    let key = match &stuck.reason {
        Reason::Missing(conjunct) => Key::of(conjunct, &state.facts),
        Reason::Location(address, _) => Key::of_address(address, &state.facts),
        _ => return,
    };
    if let Some(forgone) = state.forgone.iter().rev().find(|held| held.key == key) {
        let label = |update| (update, "this update does not acquire".to_owned());
        stuck.labels.extend(forgone.origin.map(label));
        stuck
            .advice
            .extend(forgone.origin.map(|update| Advice::Untried(update, Box::new(UPDATE.into()))));
    }
}

/// A stale read shows only later, in a value, so no fence at the point of failure helps.
fn on_stale_reads(stuck: &mut Stuck, state: &State) {
    let is_unseen = |held: &&Rc<Held>| {
        let mut reads = state.zones[Zone::Local].under(held.key);
        is_at(&held.term) && !reads.any(|seen| seen.term == held.term)
    };
    let pending = state.zones[Zone::Pending].all();
    if let (Reason::False(..), Some(unseen)) = (&stuck.reason, pending.iter().rfind(is_unseen)) {
        stuck.labels.extend(unseen.origin.map(|read| (read, LEAVES_PENDING.to_owned())));
        let words = "an acquire is missing: put `fence(acq)` after the relaxed read and before the read of `{}`, or make the first `acq`";
        let advice = Box::new(Advice::About(words, vec![unseen.term.args()[0].clone()]));
        stuck.advice.extend(unseen.origin.map(|read| Advice::Untried(read, advice)));
    }
}

/// What is missing is in an escrow whose key is not at hand.
fn on_keys(proof: &Proof<'_>, stuck: &mut Stuck, state: &State) -> Outcome<()> {
    if let Some((_, packed)) = escrows_with(proof, state, &stuck.reason)?.first() {
        let [key, _] = proof.theory().escrow(&packed.term.args()[0])?;
        let words = "it is in `{}`, and unpacking that takes `{}`";
        stuck.advice.push(Advice::About(words, vec![packed.term.clone(), key]));
    }
    Ok(())
}

/// What is missing was carried by a write that a load read.
fn on_loads(proof: &Proof<'_>, stuck: &mut Stuck, state: &State) -> Outcome<()> {
    let key = match &stuck.reason {
        Reason::Missing(conjunct) => Key::of(conjunct, &state.facts),
        Reason::Location(address, _) => Key::of_address(address, &state.facts),
        _ => return Ok(()),
    };
    for seen in state.unread.iter().rev().take(LOADS) {
        let is_predicate = seen.term.as_symbol().is_some();
        let whole =
            if is_predicate { proof.theory().unfold(&seen.term)? } else { seen.term.clone() };
        let atoms = atoms_of(proof.prover, &whole)?;
        let Some(atom) = atoms.iter().find(|atom| Key::of(atom, &state.facts) == key) else {
            continue;
        };
        let words = match atom {
            _ if is_predicate && is_plain_knowledge(atom) => NOT_UNFOLDED,
            _ if is_cell(atom) => CELL_NOT_COPIED,
            _ => NOT_COPIED,
        };
        let label = |load| (load, "this load gains only what can be copied".to_owned());
        stuck.labels.extend(seen.origin.map(label));
        stuck.advice.push(Advice::About(words, vec![atom.clone()]));
        break;
    }
    Ok(())
}

/// What is missing is an earlier state of a location than one that is known.
fn on_earlier_states(proof: &Proof<'_>, stuck: &mut Stuck, state: &State) -> Outcome<()> {
    let Reason::Missing(missing) = &stuck.reason else { return Ok(()) };
    let (Op::Gps(GpsOp::At), [address, protocol, wanted]) = Zone::of(missing).1.shape() else {
        return Ok(());
    };
    for (_, held) in state.locate(proof, address, Access::Atomic).unwrap_or_default() {
        let [_, own_protocol, known] = held.term.args() else { continue };
        if own_protocol == protocol
            && !proof.holds(&state.facts, &proof.theory().order(protocol, known, wanted)?)?
            && proof.holds(&state.facts, &proof.theory().order(protocol, wanted, known)?)?
        {
            let advice = Advice::About(EARLIER_STATE, vec![known.clone(), wanted.clone()]);
            stuck.advice.push(advice);
            break;
        }
    }
    Ok(())
}
