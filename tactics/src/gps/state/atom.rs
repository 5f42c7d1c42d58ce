//! Telling apart the atoms of which assertions are made.

use palisade_kernel::gps::{GpsOp, life_of};
use palisade_kernel::{Op, Result, Sort, Term};

use crate::Prover;
use crate::goal::{Key, sides};
use crate::normalise::{self, Rewrites};

/// Whether `atom` owns a plain cell, written or not.
pub(in crate::gps) fn is_cell(atom: &Term) -> bool {
    matches!(atom.op(), Op::PointsTo | Op::Gps(GpsOp::Uninit))
}

/// Whether `atom` is a known state of an atomic location.
pub(in crate::gps) fn is_at(atom: &Term) -> bool {
    *atom.op() == Op::Gps(GpsOp::At)
}

pub(in crate::gps) fn is_own(atom: &Term) -> bool {
    *atom.op() == Op::Gps(GpsOp::Own)
}

pub(in crate::gps) fn is_stake(atom: &Term) -> bool {
    *atom.op() == Op::Gps(GpsOp::Stake)
}

/// Whether `atom` is a known state of a location that has a life.
pub(in crate::gps) fn is_mortal(atom: &Term) -> bool {
    is_at(atom) && life_of(&atom.args()[1]).is_some()
}

/// Whether `atom` lets its holder read a plain cell for ever, or while it keeps a fraction.
pub(in crate::gps) fn is_shared_cell(atom: &Term) -> bool {
    matches!(atom.shape(), (Op::Gps(GpsOp::Share), _) | (Op::Gps(GpsOp::Frozen), [_, _]))
}

pub(in crate::gps) fn is_packed(atom: &Term) -> bool {
    *atom.op() == Op::Gps(GpsOp::Packed)
}

/// Whether two atoms are both `own` of one ghost name and one PCM, or stakes in one location.
pub(in crate::gps) fn share_a_ghost(a: &Term, b: &Term) -> bool {
    match (a.shape(), b.shape()) {
        ((Op::Gps(GpsOp::Own), [g, x]), (Op::Gps(GpsOp::Own), [h, y])) => {
            g == h && x.op() == y.op()
        }
        ((Op::Gps(GpsOp::Stake), [l, t, _]), (Op::Gps(GpsOp::Stake), [m, u, _])) => {
            l == m && t == u
        }
        _ => false,
    }
}

/// An atom about a location, with `address` in place of its own equal address.
pub(in crate::gps) fn at_address(atom: &Term, address: &Term) -> Result<Term> {
    atom.with_args([std::slice::from_ref(address), &atom.args()[1..]].concat())
}

/// The parts of `assertion`, once it is unfolded, whose subjects have no bound variable.
pub(in crate::gps) fn atoms_of(prover: &Prover, assertion: &Term) -> Result<Vec<Term>> {
    let unfolding = normalise::forward(prover, assertion, &Rewrites::default())?;
    let unfolded = match &unfolding {
        Some(lemma) => sides(lemma)?.1,
        None => assertion,
    };
    let reduced = unfolded.rewrite(|part, _| match part.shape() {
        (Op::Apply, [family, key]) if matches!(family.op(), Op::Bind(_)) && family.is_closed() => {
            family.at(key).map(Some)
        }
        _ => Ok(None),
    })?;
    // What a protocol or an escrow is given as an argument is not part of the assertion.
    let parts = reduced.subterms(|part| {
        !part.sort().is_data() && !matches!(part.sort(), Sort::Protocol | Sort::Escrow)
    });
    let is_atom =
        |part: &&Term| *part.sort() == Sort::Pred && Key::subject(part).is_none_or(Term::is_closed);
    Ok(parts.filter(is_atom).cloned().collect())
}

/// The parts of `assertion` once it is unfolded, with those that have bound variables.
pub(in crate::gps) fn atoms_under_binders(prover: &Prover, assertion: &Term) -> Result<Vec<Term>> {
    let atoms = atoms_of(prover, assertion)?;
    Ok(atoms
        .iter()
        .flat_map(|atom| atom.subterms(|part| !part.sort().is_data()))
        .cloned()
        .collect())
}
