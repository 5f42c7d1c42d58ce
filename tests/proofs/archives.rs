//! Each script in `proofs/` is proved, and stands beside an archive of just that proof.

use crate::repository::{self, files};

#[test]
fn every_theorem_is_proved_and_no_archive_is_stale() {
    let sandbox = repository::copy(&["proofs"]);
    sandbox.run("check proofs --emit-beside").prints(0, &[]);
    let is_stale = |archive: &String| sandbox.read(archive) != repository::read(archive);
    let stale: Vec<String> = files("proofs", ".ron").into_iter().filter(is_stale).collect();
    assert!(stale.is_empty(), "to renew {stale:?}:\ncargo run -- check proofs --emit-beside");
}

#[test]
fn every_script_has_an_archive_that_replays_against_it() {
    repository::copy(&["proofs"]).run("replay proofs --against proofs").prints(0, &[]);
}
