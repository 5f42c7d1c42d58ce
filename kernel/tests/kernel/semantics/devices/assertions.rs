//! Whether an assertion holds of a triple of atoms, or can be made to by a ghost move.

use palisade_kernel::gps::model::{self, PartialMonoid, Triples};
use palisade_kernel::gps::{GpsOp, Stamped};
use palisade_kernel::{Op, Sort, Term};

use super::resource::Atom::{self, *};
use super::resource::{Atoms, Resource, Sighting, Trace, count, splits, steps};
use crate::semantics::values::Valuation;

pub(super) type Triple = model::Triple<Resource>;
pub(super) const TRIPLES: Triples<Atoms> = Triples(Atoms);

pub(super) fn holds(assertion: &Term, values: &Valuation<'_>, triple: &Triple) -> bool {
    let of = |part: &Term, triple: &Triple| holds(part, values, triple);
    match assertion.shape() {
        _ if *assertion.sort() == Sort::Bool => values.is_true(assertion),
        (Op::Emp, _) => true,
        (Op::Star, [p, q]) => {
            // Each must hold of the whole if it holds of a part, and testing that first saves time.
            of(p, triple)
                && of(q, triple)
                && triple_splits(triple).iter().any(|(a, b)| of(p, a) && of(q, b))
        }
        (Op::And, parts) => parts.iter().all(|part| of(part, triple)),
        (Op::Or, parts) => parts.iter().any(|part| of(part, triple)),
        (Op::Exists, [binder]) => {
            values.under(binder).any(|inner| holds(&binder.args()[0], &inner, triple))
        }
        (Op::Gps(GpsOp::Modal(modality)), [p]) => of(p, &TRIPLES.under(*modality, triple)),
        (Op::Gps(GpsOp::Arriving), [p]) => of(p, &TRIPLES.only(triple.pending.clone())),
        _ => least(assertion, values).is_some_and(|needed| {
            needed.iter().all(|atom| count(&needed, atom) <= count(&triple.local, atom))
        }),
    }
}

fn triple_splits(whole: &Triple) -> Vec<(Triple, Triple)> {
    let (shareables, pendings, mut all) =
        (splits(&whole.shareable), splits(&whole.pending), Vec::new());
    let triple = |local: &Resource, shareable: &Resource, pending: &Resource| Triple {
        local: local.clone(),
        shareable: shareable.clone(),
        pending: pending.clone(),
    };
    for l in splits(&whole.local) {
        for s in &shareables {
            let pair = |p: &(_, _)| (triple(&l.0, &s.0, &p.0), triple(&l.1, &s.1, &p.1));
            all.extend(pendings.iter().map(pair));
        }
    }
    all
}

/// The atoms that a basic assertion asks for, unless it has a negative fraction.
pub(super) fn least(assertion: &Term, values: &Valuation<'_>) -> Option<Vec<Atom>> {
    let int = |term: &Term| values.int(term);
    let cell = |address: &Term, value: &Term| (int(address), int(value));
    let name = |term: &Term| term.as_symbol().expect("a name").name.clone();
    let trace = |address: &Term, protocol: &Term| Trace {
        address: int(address),
        protocol: name(protocol),
        life: protocol.args().iter().find(|arg| *arg.sort() == Sort::Life).map(int),
    };
    let sighting = |kind: &Stamped, args: &[Term]| Sighting {
        trace: trace(&args[0], &args[1]),
        state: name(&args[2]),
        stamp: int(&args[3]),
        is_fence: *kind == Stamped::Fence,
    };
    let (atom, copies) = match assertion.shape() {
        (Op::PointsTo, [l, v]) => (Half(cell(l, v)), 2),
        (Op::Gps(op), args) => match (op, args) {
            (GpsOp::Uninit, [l]) => (Uninit(int(l)), 1),
            (GpsOp::Share, [l, v, q]) => (Half(cell(l, v)), int(q)),
            (GpsOp::Frozen, [l, v]) => (Frozen(cell(l, v)), 1),
            (GpsOp::Frozen, [l, v, life]) => (Lent(cell(l, v), int(life)), 1),
            (GpsOp::Loan, [l, v, life, q]) => (Loan(cell(l, v), int(life)), int(q)),
            (GpsOp::Unborn, [life]) => (Unborn(int(life)), 1),
            (GpsOp::Alive, [life, q]) => (Alive(int(life)), int(q)),
            (GpsOp::Ended, [life]) => (Ended(int(life)), 1),
            (GpsOp::At, [l, protocol, state]) => (At(trace(l, protocol), name(state)), 1),
            (GpsOp::Stake, [l, protocol, token]) => match int(&token.args()[0]) {
                valid @ (0 | 1) => (Stake(trace(l, protocol)), valid),
                _ => (Stake(trace(l, protocol)), 2),
            },
            (GpsOp::Before(kind), _) => (Before(sighting(kind, args)), 1),
            (GpsOp::After(kind), _) => (After(sighting(kind, args)), 1),
            (GpsOp::Fenced, [stamp]) => (Fenced(int(stamp)), 1),
            _ => panic!("no meaning for {assertion:?}"),
        },
        _ => panic!("no meaning for {assertion:?}"),
    };
    Some(vec![atom; copies.try_into().ok()?])
}

/// Whether at most `fuel` steps on the local part, or on the arriving part, make `goal` hold. The
/// local part can be left to arrive, since the thread will still have it at its next acquire fence.
pub(super) fn can_move(fuel: u32, triple: &Triple, goal: &Term, values: &Valuation<'_>) -> bool {
    let with = |local: Resource, pending: Resource| Triple { local, pending, ..triple.clone() };
    let next = || {
        let local = steps(&triple.local).into_iter().map(|it| with(it, triple.pending.clone()));
        let later = steps(&triple.pending).into_iter().map(|it| with(triple.local.clone(), it));
        let delayed = splits(&triple.local).into_iter().map(|(kept, given)| {
            with(kept, Atoms.compose(&triple.pending, &given).expect("a triple has a sum"))
        });
        delayed.chain(local).chain(later).filter(|next| TRIPLES.total(next).is_some())
    };
    holds(goal, values, triple)
        || fuel > 0 && next().any(|it| can_move(fuel - 1, &it, goal, values))
}
