//! A PCM's cores are knowledge only if they add up.

use palisade_kernel::Error;
use palisade_kernel::archive::{Archive, Failure, Fault};
use palisade_tactics::{Status, archive};

use crate::checked;

const FALSE_CLAIM: &str = include_str!("cores/false_claim.ron");
const HONEST: &str = include_str!("../frozen/v1/cores.ron");

/// Two halves know nothing, but their sum knows that they have met.
const MEETING: &str = "pcm Meeting {
    elements None, Half, Met, MetHalf, Whole;
    unit None;
    compose(Half, Half) = Whole;
    compose(Half, MetHalf) = Whole;
    compose(MetHalf, MetHalf) = Whole;
    compose(Met, Met) = Met;
    compose(Met, Half) = MetHalf;
    compose(Met, MetHalf) = MetHalf;
    compose(Met, Whole) = Whole;
    core(Met) = Met;
    core(MetHalf) = Met;
    core(Whole) = Met;
}";

fn refusal(outcome: Result<impl std::fmt::Debug, Failure>) -> Error {
    match outcome {
        Err(Failure::Step(_, Fault::Kernel(error))) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_archive_that_uses_cores_which_do_not_add_up_is_refused() {
    let archive = Archive::parse(FALSE_CLAIM).unwrap();
    assert_eq!(refusal(archive::replay(&archive)), Error::NotAdditive("Race".to_owned()));
}

#[test]
fn the_kernel_checks_what_a_migration_adds() {
    let archive = Archive::parse(HONEST).unwrap();
    assert_eq!(archive::replay(&archive).unwrap().theorems().count(), 3);
    let another_law = archive.replay_with(&|_, _, laws| laws.last().cloned());
    assert!(matches!(refusal(another_law), Error::NotAdditive(_)));
}

#[test]
fn only_version_1_is_migrated() {
    let archive = Archive::parse(&HONEST.replacen("version: 1", "version: 2", 1)).unwrap();
    assert!(matches!(refusal(archive::replay(&archive)), Error::NotAdditive(_)));
}

#[test]
fn a_new_archive_carries_the_law() {
    let script = include_str!("../frozen/v1/cores.pal").replace("logic gps;", "");
    let checked = checked(&script).unwrap();
    assert!(checked.warnings().is_empty());
    let replayed = Archive::parse(&checked.archive()).unwrap().replay().unwrap();
    assert_eq!(replayed.theorems().count(), 3);
}

#[test]
fn the_script_is_told_which_elements_break_the_law() {
    let script = include_str!("cores/false_claim.pal").replace("logic gps;", "");
    let checked = checked(&script).unwrap();
    let [warning] = checked.warnings() else { panic!("{:?}", checked.warnings()) };
    assert_eq!(warning.message, "the cores of `Race` do not add up");
    assert!(warning.notes[0].ends_with("a = (1, 0, 0), b = (0, 2, 0)"), "{warning:?}");
}

#[test]
fn such_a_pcm_keeps_all_but_its_knowledge() {
    let checked = checked(&format!(
        "{MEETING}
        pcm Both = Product(Meeting, Max);
        theorem splits(g: Ghost):
            own(g, Meeting::Whole) |- own(g, Meeting::Half) ** own(g, Meeting::Half)
        by {{ auto }}
        theorem unit(g: Ghost): emp |- known(own(g, Meeting::None)) by {{ auto }}
        theorem knows(g: Ghost): own(g, Meeting::Met) |- known(own(g, Meeting::Met))
        by {{ auto }}
        theorem inherits(g: Ghost): own(g, Both::right(1)) |- known(own(g, Both::right(1)))
        by {{ auto }}"
    ))
    .unwrap();
    let statuses: Vec<Status> = checked.verdicts().iter().map(|it| it.status).collect();
    assert_eq!(statuses, [Status::Proved, Status::Proved, Status::Refused, Status::Refused]);
    assert_eq!(checked.warnings().len(), 1);
}
