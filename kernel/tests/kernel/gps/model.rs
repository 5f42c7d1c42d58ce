use std::fmt::Debug;

use palisade_kernel::gps::model::PartialMonoid;
use palisade_kernel::{Term, Theory};

use crate::semantics::values::{Valuation, variables};
use crate::semantics::{Triple, World};
use crate::support::{fixture, term};

/// Checks the laws at three elements, and says whether their sum is defined.
pub(super) fn obeys_the_laws<M: PartialMonoid<Element: Debug>>(
    pcm: &M,
    [a, b, c]: &[M::Element; 3],
) -> bool {
    let (ab, core) = (pcm.compose(a, b), pcm.strip(a));
    assert_eq!(pcm.compose(&pcm.unit(), a).as_ref(), Some(a));
    assert_eq!(ab, pcm.compose(b, a));
    let abc = ab.as_ref().and_then(|ab| pcm.compose(ab, c));
    assert_eq!(abc, pcm.compose(b, c).and_then(|bc| pcm.compose(a, &bc)));
    assert_eq!(pcm.compose(&core, a).as_ref(), Some(a));
    assert_eq!(pcm.strip(&core), core);
    if let Some(larger) = ab.map(|ab| pcm.strip(&ab)) {
        assert_eq!(pcm.compose(&core, &larger), Some(larger));
    }
    abc.is_some()
}

#[test]
fn resources_and_triples_obey_the_laws() {
    for world in fixture::tables().map(World::new) {
        let mut defined = 0;
        for _ in 0..400 {
            let triples = [(); 3].map(|()| world.any_triple(3));
            let totals = triples.each_ref().map(|triple| world.triples.total(triple).unwrap());
            let is_defined = obeys_the_laws(&world.triples, &triples);
            assert_eq!(obeys_the_laws(world.resources(), &totals), is_defined);
            defined += usize::from(is_defined);
        }
        assert!((40..360).contains(&defined), "{defined} sums of 400 are defined");
    }
}

#[test]
fn a_table_and_its_declaration_are_one_pcm() {
    let theory = Theory::new(palisade_kernel::Logic::Gps);
    let values = Valuation::new(&theory, Vec::new());
    for table in fixture::tables() {
        let pcm = table.declaration("M").unwrap();
        for (a, b) in (0..table.size).flat_map(|a| (0..table.size).map(move |b| (a, b))) {
            let [x, y] = [a, b].map(|element| Term::int(element).unwrap());
            let sum = pcm.sum(&x, &y).unwrap();
            let found = values.is_true(&pcm.is_element(&sum).unwrap()).then(|| values.int(&sum));
            assert_eq!(found, table.compose(&a, &b).map(i64::from));
            assert_eq!(values.int(&pcm.core_of(&x).unwrap()), table.strip(&a).into());
        }
    }
}

#[test]
fn splits_add_up() {
    for world in fixture::tables().map(World::new) {
        for whole in (0..50).map(|_| world.any_triple(4)) {
            for (a, b) in world.splits(&whole) {
                assert_eq!(world.triples.compose(&a, &b).as_ref(), Some(&whole));
            }
        }
    }
}

#[test]
fn assertions_survive_more_resources_and_normal_ones_read_only_the_local_part() {
    let mut met = 0;
    for world in fixture::tables().map(World::new) {
        for assertion in (0..200).map(|_| term(&world.random.expand("?any", 2))) {
            let values = world.any_valuation(&variables([&assertion]));
            let Some(triple) = world.sample(&assertion, &values) else { continue };
            if let Some(larger) = world.triples.compose(&triple, &world.any_triple(2)) {
                assert!(world.holds(&assertion, &values, &larger), "{assertion:?}");
                met += 1;
            }
            if assertion.sort().fits(&palisade_kernel::Sort::Pred) {
                let local = Triple { local: triple.local, ..Triple::default() };
                assert!(world.holds(&assertion, &values, &local), "{assertion:?}");
            }
        }
    }
    assert!(met > 200, "only {met} of 800 assertions were satisfied");
}

#[test]
fn the_referee_refutes_false_claims() {
    let world = World::new(fixture::one_shot());
    for claim in crate::support::sequents(
        "(|- (uninit 1) (** (uninit 1) (uninit 1))) (|- (shareable (uninit 1)) (uninit 1))
         (|=> (uninit 1) (shareable (uninit 1))) (|=> (pending (packed E)) (packed E))
         (|=> (own g (M 2)) (own g (M 1))) (|=> emp (own g (M 1))) (|=> (packed E) (|-> 1 1))
         (triple (uninit 1) (load.na 1) emp) (triple (uninit 1) fence.acq (shareable (uninit 1)))
         (triple (at 1 T A) (load.rlx 1) (==> (== r 1) (packed E)))
         (triple (** (at 1 T B) (packed E)) (store.rlx 1 1) emp)",
    ) {
        assert_eq!(world.test(&claim), None, "{claim:?}");
    }
}
