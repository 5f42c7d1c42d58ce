//! The entailments and ghost moves of the five devices, in their resource model.

use std::collections::BTreeSet;

use palisade_kernel::gps::GpsRule::*;
use palisade_kernel::gps::model::PartialMonoid;

use super::model::obeys_the_laws;
use crate::semantics::devices::Referee;
use crate::semantics::devices::resource::{Atom, Atoms, LIVES, Resource, Trace, splits, steps};
use crate::support::devices::valid;
use crate::support::random::Random;

/// Every resource of at most `size` atoms about one address and its lives.
fn resources(size: usize) -> Vec<Resource> {
    let at = |life| Atom::At(Trace { address: 1, protocol: "T".into(), life }, "A".into());
    let (mut atoms, cells) = (vec![Atom::Uninit(1), at(None)], [(1, 1), (1, 2)]);
    atoms.extend(cells.iter().flat_map(|&cell| [Atom::Half(cell), Atom::Frozen(cell)]));
    for life in LIVES {
        atoms.extend([Atom::Unborn(life), Atom::Alive(life), Atom::Ended(life), at(Some(life))]);
        atoms.extend(cells.iter().flat_map(|&it| [Atom::Lent(it, life), Atom::Loan(it, life)]));
    }
    let mut all = BTreeSet::from([Atoms.unit()]);
    for _ in 0..size {
        let pairs = all.iter().flat_map(|small| atoms.iter().map(move |atom| (small, atom)));
        let larger = pairs.filter_map(|(small, atom)| Atoms.compose(small, &vec![atom.clone()]));
        all.extend(larger.collect::<Vec<_>>());
    }
    all.into_iter().collect()
}

#[test]
fn atoms_obey_the_laws_and_their_cores_add_up() {
    let (all, random, mut defined) = (resources(2), Random::default(), 0);
    for _ in 0..3000 {
        let three @ [a, b, _] = &[(); 3].map(|()| random.pick(&all));
        defined += usize::from(obeys_the_laws(&Atoms, three));
        let Some(sum) = Atoms.compose(a, b) else { continue };
        assert_eq!(Atoms.compose(&Atoms.strip(a), &Atoms.strip(b)), Some(Atoms.strip(&sum)));
        assert!(splits(&sum).iter().all(|(x, y)| Atoms.compose(x, y).as_ref() == Some(&sum)));
    }
    assert!((150..2850).contains(&defined), "{defined} sums of 3000 are defined");
}

/// A step touches one or two atoms, so the others are its frame. `steps` panics if they cease to fit.
#[test]
fn ghost_steps_preserve_every_frame() {
    let all = resources(5);
    let made: usize = all.iter().map(|resource| steps(resource).len()).sum();
    assert!(made > all.len(), "no cell was frozen, lent or reclaimed");
}

#[test]
fn the_referee_refutes_false_claims() {
    let referee = Referee::new();
    for claim in [
        "(|- (share x y q) (|-> x y))",
        "(|- (share x y (+ p q)) (** (share x y p) (share x y q)))",
        "(|- (** (share x 1 p) (share x 2 q)) false)",
        "(|- (share x y q) (known (share x y q)))",
        "(|- (|-> x y) (frozen x y))",
        "(|=> (share x y q) (frozen x y))",
        "(|=> (|-> x y) (** (frozen x y) (|-> x y)))",
        "(|=> (loan x y life q) (share x y q))",
        "(|=> (** (loan x y life q) (ended reborn)) (share x y q))",
        "(|- (** (frozen x 1 life) (|-> x 2)) false)",
        "(|- (** (at x (Mortal life emp) A) (|-> x y)) false)",
        "(|- (** (at x (Mortal life emp) A) (at x (Mortal reborn emp) A)) (== life reborn))",
        "(|=> emp (unborn life))",
        "(|=> (arriving (|-> x y)) (|-> x y))",
        "(|- (arriving (|-> x y)) (pending (|-> x y)))",
        "(|- (** (stake x Tally (Token 1)) (stake x Tally (Token 1))) false)",
        "(|=> (stake x Tally (Token 1)) (shareable (stake x Tally (Token 1))))",
        "(|- (** (before.fence x (Flag emp) B n) (after.access x (Flag emp) A m)) (< m n))",
    ] {
        assert!(referee.refutes(claim), "{claim}");
    }
}

#[test]
fn the_laws_of_fractions_hold() {
    let (referee, signs) = (Referee::new(), "(&& (<= (rat 0) p) (<= (rat 0) q))");
    referee.judge(FractionLimits, "?part", "");
    for part in ["(share ?small ?small p) q", "(alive ?life p) q"] {
        referee.judge(FractionSum, part, &format!("[{signs}] {signs}"));
    }
    for inputs in ["(share ?small ?small q)", "(share ?small ?small q) ?life"] {
        referee.judge(Freeze, inputs, "[(< (rat 0) q)] (< (rat 0) q)");
    }
    referee.judge(Reclaim, "(loan ?small ?small ?life ?fraction)", "");
}

#[test]
fn the_laws_of_occupants_and_lives_hold() {
    let referee = Referee::new();
    for _ in 0..5 {
        referee.judge(Overlap, "?occupant ?occupant", "");
    }
    referee.judge(Distinct, "?cell ?traced", "");
    referee.judge(SameTrace, "?traced ?traced", "");
    referee.judge(NewLife, "", "");
}

#[test]
fn the_laws_of_arriving_hold() {
    let referee = Referee::new();
    for premise in ["(|- (** $P $Q) $P)", "(|- $P (|| $P $Q))", "(|- (known $P) $P)"] {
        referee.judge(ArrivingMonotone, "", premise);
    }
    let reclaims = "(|=> (** (loan x y life q) (ended life)) (share x y q))";
    for local in ["emp", "(ended life)", "(loan x y life q)"] {
        referee.judge(ArrivingMove, local, reclaims);
    }
    referee.judge(ArrivingMove, "$Q", "(|=> (** $P $Q) (** $P $Q))");
    referee.judge(ArrivingKnowledge, "(|| $P ?traced)", "");
}

#[test]
fn the_laws_of_the_modalities_hold_of_these_assertions() {
    let referee = Referee::new();
    for connective in ["**", "&&", "||"] {
        referee.judge(Distribute, &format!("(?placing ({connective} $P $Q))"), "");
    }
    referee.judge(Knowledge, "?holding", "");
    referee.judge(Nesting, "(?modality (shareable (|| $P (share x y q))))", "");
    let agree = "(|- (** (share x y p) (frozen x v)) (==> (< (rat 0) p) (== y v)))";
    referee.judge(Compatible, "(share x y p) (frozen x v)", agree);
}

#[test]
fn the_laws_of_stakes_hold() {
    let referee = Referee::new();
    referee.judge(OwnJoin, "(stake x Tally (Token ?element)) (stake x Tally (Token ?element))", "");
    referee.judge(OwnUnit, "(stake ?small Tally (Token ?element))", "");
    let both = format!("(&& {} {})", valid("(- x 1)"), valid("(- y 1)"));
    let parts = "(stake l Tally (Token (- x 1))) (stake l Tally (Token (- y 1)))";
    referee.judge(OwnSplit, parts, &format!("[{both}] {both}"));
}

#[test]
fn the_order_of_stamps_holds() {
    let referee = Referee::new();
    let both = "(before.?stamped x (Flag emp) ?phase n) (after.?stamped x (Flag emp) ?phase m)";
    referee.judge(StampOrder, both, "");
}

/// Each of these steps breaks a side condition. If the kernel takes one, its conclusion must be true.
#[test]
fn no_step_beyond_a_side_condition_is_false() {
    let referee = Referee::new();
    let stake = "(stake x Tally (Token ?element))";
    for (rule, inputs, premises) in [
        (FractionSum, "(share x y p) q", "true"),
        (Freeze, "(share x y q)", "[(<= (rat 0) q)] (<= (rat 0) q)"),
        (Overlap, "(** (frozen x y life) (alive life q)) ?occupant", ""),
        (Overlap, "(at x (Flag emp) ?phase) (at x (Flag emp) ?phase)", ""),
        (Overlap, "(** (at x (Mortal life emp) A) (alive reborn q)) ?cell", ""),
        (Distinct, "(share x y q) (share x y p)", ""),
        (SameTrace, "(at x (Mortal life emp) A) (at x (Mortal reborn emp) A)", ""),
        (SameTrace, "(at x (Mortal life emp) A) (at x (Flag emp) A)", ""),
        (OwnValid, stake, ""),
        (Knowledge, stake, ""),
        (OwnSplit, "(stake x Tally (Token (- x 1))) (stake x Tally (Token (- 0 y)))", "true"),
        (ArrivingMove, "(?placing $Q)", "(|=> (** $P (?placing $Q)) $P)"),
        (StampOrder, "(before.fence x (Flag emp) B n) (after.fence y (Flag emp) A n)", ""),
    ] {
        referee.doubt(rule, inputs, premises);
    }
}
