//! Each script in `proofs/` is proved, and stands beside an archive of just that proof.

use std::fs;
use std::path::Path;

use crate::parallel;
use crate::repository::{self, files};

#[test]
fn every_theorem_is_proved_and_no_archive_is_stale() {
    let sandbox = repository::copy(&["proofs"]);
    let renewal = |script: &String| {
        let archive = Path::new(script).with_extension("ron");
        let committed = fs::read(sandbox.path("").join(&archive)).ok();
        let command = format!("check {script} --emit {}", archive.parent().unwrap().display());
        sandbox.run(&command).prints(0, &[]);
        let is_fresh = committed == Some(fs::read(sandbox.path("").join(&archive)).unwrap());
        (!is_fresh).then(|| format!("cargo run -- {command}\n"))
    };
    let renewals: String =
        parallel::map(&files("proofs", ".pal"), renewal).into_iter().flatten().collect();
    assert!(renewals.is_empty(), "some archives are stale or missing. To renew them:\n{renewals}");
}

#[test]
fn every_archive_replays_against_its_script() {
    let sandbox = repository::copy(&["proofs"]);
    parallel::map(&files("proofs", ".ron"), |archive| {
        let script = Path::new(archive).with_extension("pal");
        sandbox.run(&format!("replay {archive} --against {}", script.display())).prints(0, &[]);
    });
}
