//! Every module of the library is proved, and all of them can be used together.

use palisade_kernel::archive::Archive;
use palisade_syntax::{Disk, LIBRARY, Sources, load};
use palisade_tactics::{Status, check};

#[test]
fn every_module_is_proved_and_replays() {
    for (name, text) in LIBRARY {
        let checked = check(&load("module.pal", text, &mut Sources::default(), &Disk).unwrap());
        for verdict in checked.verdicts() {
            assert_eq!(verdict.status, Status::Proved, "{name}: {verdict:?}");
        }
        Archive::parse(&checked.archive()).unwrap().replay().unwrap();
    }
}

#[test]
fn every_file_is_a_module() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/syntax/library")).unwrap();
    for path in folder.map(|entry| entry.unwrap().path()) {
        assert!(LIBRARY.iter().any(|(name, _)| path.file_stem().unwrap() == *name), "{path:?}");
    }
}

#[test]
fn the_modules_go_together() {
    let uses: String = LIBRARY.iter().map(|(name, _)| format!("use {name}; ")).collect();
    let theorem = "theorem t(g, h: Ghost):
        own(g, Shot::armed) ** own(h, Count::whole(0))
        |=> own(g, Shot::fired(1)) ** own(h, Count::part(2))
    by { apply shot_fires(g, 1); auto using count_grows(h, 0, 2) }";
    let complaint = crate::complaint(&(uses + theorem));
    assert!(complaint.is_none(), "{complaint:?}");
}
