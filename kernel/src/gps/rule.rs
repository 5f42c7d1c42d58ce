//! The list of the rules of GPS+.

use serde::{Deserialize, Serialize};

use super::{
    Modality, arriving, atomic, block, cell, control, escrow, fence, first_store, fraction, ghost,
    life, modality, moves, occupant, protocol, rmw, stamp, triple, update,
};
use crate::inference::Inference;
use crate::{Result, Term};

/// The rules of GPS+. Each lists its terms; the function of the same name draws it in full.
///
/// The atomic rules take a *state* `s′` for each of [`Theory::successors`](crate::Theory::successors)
/// of the known state, applied to fresh variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum GpsRule {
    /// Terms `P`. Adds `P` to the precondition of any judgement.
    Weaken,
    /// From `P |- Q`, gives the same under the modality.
    Monotone(Modality),
    /// Terms: a modality on a compound or pure assertion. Moves the modality inside, both ways.
    Distribute,
    /// Terms `P`. Gives `known(P) |- P`.
    KnownElim,
    /// Terms: `pending(P)`, or an assertion such as `at(…)` or `known(P)`. Shows that it is knowledge.
    Knowledge,
    /// From `P |- known(K)`, gives `P |- known(K) ** P`.
    Keep,
    /// Terms: any modality on `shareable(P)` or `pending(P)`. Gives what follows from `P` holding of nothing.
    Nesting,
    /// Terms `S` and `A`. From `L ** S ** A |- c`, gives `L ** shareable(S) ** pending(A) |- c`.
    Compatible,

    /// Terms: two cells, or a cell and an `at`. Shows that their addresses differ.
    Distinct,
    /// Terms: two `at`. Shows that at one address they have one protocol and comparable states.
    SameTrace,
    /// Terms `own(g, a)`. Shows that `a` is valid.
    OwnValid,
    /// Terms `own(g, a)` and `own(g, b)`, or two stakes. Joins them.
    OwnJoin,
    /// Terms `own(g, a)` and `own(g, b)`, or two stakes. From their validity, splits their sum.
    OwnSplit,
    /// Terms `own(g, a)`. From [`Pcm::additivity`](super::Pcm::additivity), gives its core as knowledge.
    OwnCore,
    /// Terms `own(g, a)` or a stake, for any `a` of the PCM. Gives the unit from nothing.
    OwnUnit,

    /// From `P |- Q`, gives `P |=> Q`.
    Move,
    /// From `P |=> Q`, and a move or a triple from `Q ** F`, gives the same from `P ** F`.
    MoveCut,
    /// Terms `P`. Gives `shareable(P) |=> P`.
    Unshare,
    /// From `P |=> Q`, gives `shareable(P) |=> shareable(Q)`.
    ShareableMove,
    /// Terms: an escrow. Packs it.
    Pack,
    /// Terms: an escrow. Unpacks it.
    Unpack,
    /// Terms: an element. From its validity, gives it under a new ghost name.
    GhostAlloc,
    /// Terms `own(g, a)`, `own(g, b)` and a fresh frame. From the frame's preservation, moves `a` to `b`.
    GhostUpdate,

    /// Terms: a value and a postcondition.
    Return,
    /// Terms: a fresh result. Frames a triple, and follows it by a ghost move.
    Consequence,
    /// Terms: a `let` or a sequence as a program, and a fresh result.
    Let,
    /// Terms: an `if` as a program.
    If,
    /// Terms: a `repeat` as a program.
    Repeat,
    /// Terms: a `fork` as a program.
    Fork,
    /// Terms: a call, a weak `cas`, or a fence that both acquires and releases. Proves it by what it stands for.
    Expand,
    /// Terms: specifications of calls. Proves them from the same of their bodies.
    Recursion,
    /// Terms: a `%` or an `assert` as a program.
    Checked,

    /// Terms: a size.
    Alloc,
    /// Terms `l |-> v`.
    PlainLoad,
    /// Terms: a cell, and a value or a store as a program.
    PlainStore,
    /// Terms: a store as a program, its cell, and the first `at`.
    FirstStore,
    /// Terms `P`.
    ReleaseFence,
    /// Terms `P`.
    AcquireFence,
    /// ACQUIRE-LOAD and RELAXED-LOAD. Terms: the program, a handle, `P₁`, `P₂`, a fresh value, the states.
    Load,
    /// RELEASE-STORE and RELAXED-STORE. Terms: as for `Load`, then the new state, and perhaps two stakes.
    Store,
    /// FAI and its kin. Terms: as for `Load`, then an outcome for each state.
    Update,
    /// CAS: another name for `Update`.
    Cas,

    /// Terms: a part of a cell or of a life. Gives the bounds of its fraction, and what 0 and 1 mean.
    FractionLimits,
    /// Terms `X[p]` and `q`. From their signs, gives `X[p + q] -||- X[p] ** X[q]`.
    FractionSum,
    /// Terms: a part of a cell, and perhaps a life. Freezes the cell for ever, or for that life.
    Freeze,
    /// Terms: a `loan`. Gives back its part of the cell once the life has ended.
    Reclaim,
    /// Terms: two occupants of addresses. Gives what follows if those are one.
    Overlap,
    /// Terms: a load of any order as a program, and an occupant of its cell.
    SharedLoad,

    /// From `P |- Q`, gives the same under `arriving`.
    ArrivingMonotone,
    /// Terms `L`. From `P ** L |=> Q`, gives `arriving(P) ** L |=> arriving(Q)`.
    ArrivingMove,
    /// Terms `P`. Gives `pending(P) -||- arriving(known(P))`.
    ArrivingKnowledge,
    /// Terms `P`. An acquire fence turns `arriving(P)` into `P`.
    Arrive,
    /// Any update. Terms: as for `Load`, then an outcome and two stakes for each case.
    Rmw,
    /// The choice of any value.
    Choose,

    /// Terms: as for `FirstStore`. It serves any protocol, and its premise is the payment.
    Initialise,
    /// Gives the name of a new life.
    NewLife,
    /// Terms: a handle, a fresh value, the states. Ends the life before the program of a triple.
    EndLife,
    /// Terms: a size. As `Alloc`, with the right to free.
    AllocBlock,
    /// Terms `block(l, n)`.
    Free,

    /// Gives `emp |- latest(0)`.
    FirstStamp,
    /// Terms `latest(k)`, `A`, `P`, `S` and a fresh stamp.
    ScFence,
    /// Terms: a `before` and an `after`. Orders their states by their stamps.
    StampOrder,
}

impl GpsRule {
    pub(crate) fn apply(self, step: &mut Inference<'_>) -> Result<Term> {
        match self {
            GpsRule::Weaken => modality::weaken(step),
            GpsRule::Monotone(modality) => modality::monotone(step, modality),
            GpsRule::Distribute => modality::distribute(step),
            GpsRule::KnownElim => modality::known_elim(step),
            GpsRule::Knowledge => modality::knowledge(step),
            GpsRule::Keep => modality::keep(step),
            GpsRule::Nesting => modality::nesting(step),
            GpsRule::Compatible => modality::compatible(step),
            GpsRule::Distinct => cell::distinct(step),
            GpsRule::SameTrace => protocol::same_trace(step),
            GpsRule::OwnValid => ghost::own_valid(step),
            GpsRule::OwnJoin => ghost::own_join(step),
            GpsRule::OwnSplit => ghost::own_split(step),
            GpsRule::OwnCore => ghost::own_core(step),
            GpsRule::OwnUnit => ghost::own_unit(step),
            GpsRule::Move => moves::entailment_move(step),
            GpsRule::MoveCut => moves::move_cut(step),
            GpsRule::Unshare => moves::unshare(step),
            GpsRule::ShareableMove => moves::shareable_move(step),
            GpsRule::Pack => escrow::pack(step),
            GpsRule::Unpack => escrow::unpack(step),
            GpsRule::GhostAlloc => ghost::ghost_alloc(step),
            GpsRule::GhostUpdate => ghost::ghost_update(step),
            GpsRule::Return => triple::return_value(step),
            GpsRule::Consequence => triple::consequence(step),
            GpsRule::Let => control::let_in(step),
            GpsRule::If => control::if_else(step),
            GpsRule::Repeat => control::repeat(step),
            GpsRule::Fork => control::fork(step),
            GpsRule::Expand => control::expand(step),
            GpsRule::Recursion => control::recursion(step),
            GpsRule::Checked => control::checked(step),
            GpsRule::Alloc => block::alloc(step),
            GpsRule::PlainLoad => cell::plain_load(step),
            GpsRule::PlainStore => cell::plain_store(step),
            GpsRule::FirstStore => first_store::first_store(step),
            GpsRule::ReleaseFence => fence::release_fence(step),
            GpsRule::AcquireFence => fence::acquire_fence(step),
            GpsRule::Load => atomic::load(step),
            GpsRule::Store => atomic::store(step),
            GpsRule::Update | GpsRule::Cas => update::update(step),
            GpsRule::FractionLimits => fraction::limits(step),
            GpsRule::FractionSum => fraction::sum(step),
            GpsRule::Freeze => fraction::freeze(step),
            GpsRule::Reclaim => fraction::reclaim(step),
            GpsRule::Overlap => occupant::overlap(step),
            GpsRule::SharedLoad => occupant::shared_load(step),
            GpsRule::ArrivingMonotone => arriving::monotone(step),
            GpsRule::ArrivingMove => arriving::arriving_move(step),
            GpsRule::ArrivingKnowledge => arriving::pending(step),
            GpsRule::Arrive => fence::arrive(step),
            GpsRule::Rmw => rmw::rmw(step),
            GpsRule::Choose => control::choose(step),
            GpsRule::Initialise => first_store::initialise(step),
            GpsRule::NewLife => life::new_life(step),
            GpsRule::EndLife => life::end_life(step),
            GpsRule::AllocBlock => block::alloc_block(step),
            GpsRule::Free => block::free(step),
            GpsRule::FirstStamp => stamp::first_stamp(step),
            GpsRule::ScFence => stamp::sc_fence(step),
            GpsRule::StampOrder => stamp::stamp_order(step),
        }
    }
}
