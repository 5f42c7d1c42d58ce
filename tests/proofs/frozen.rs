//! Archives and scripts as they were released. Nothing in `tests/frozen` may ever be changed.

use std::path::Path;

use palisade_kernel::archive::{Archive, VERSION};

use crate::parallel;
use crate::repository::{self, files};

#[test]
fn every_frozen_archive_proves_its_script_and_the_script_still_checks() {
    let sandbox = repository::copy(&["tests/frozen"]);
    parallel::map(&files("tests/frozen", ".pal"), |script| {
        let archive = Path::new(script).with_extension("ron");
        let replayed =
            sandbox.run(&format!("replay {} --against {script} --json", archive.display()));
        let checked = sandbox.run(&format!("check {script} --json"));
        assert!(!checked.prints(0, &[]).statuses().is_empty());
        assert_eq!(replayed.prints(0, &[]).statuses(), checked.statuses());
    });
}

/// Those archives do not use every operator and rule. This file only names each, and proves nothing.
#[test]
fn every_word_of_each_version_is_still_read() {
    for version in 1..=VERSION {
        let vocabulary = repository::read(&format!("tests/frozen/v{version}/vocabulary.txt"));
        Archive::parse(&vocabulary).unwrap();
    }
}
