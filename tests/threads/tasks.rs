//! The tasks of other tools' benchmarks, and which method decides which.

use std::fs;
use std::process::Command;

/// What `palisade check` prints and logs for `path`.
fn checked(path: &str) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_palisade"));
    command.args(["check", path]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = command.env("PALISADE_LOG", "palisade_tactics::threads=debug").output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn each_restated_task_is_decided_and_no_outline_is_found_in_vain() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/tasks")).unwrap();
    let names =
        Vec::from_iter(folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    assert!(names.len() >= 9);
    for name in names {
        let (out, log) = checked(&format!("benches/tasks/{name}"));
        let is_bad = name.starts_with("bad_");
        assert!(out.ends_with(if is_bad { "1 refused\n" } else { "1 proved\n" }), "{out}{log}");
        assert_eq!(log.contains("in this interleaving, which has been run"), is_bad, "{log}");
        assert!(!log.contains("is_checked=false"), "{name}: {log}");
    }
}

/// The manual says so.
#[test]
fn the_papers_method_proves_its_last_six_programs_and_the_learner_its_first_six() {
    let (_, log) = checked("proofs/threads/benchmarks.pal");
    let methods =
        Vec::from_iter(log.split("method=\"").skip(1).map(|rest| rest.split('"').next().unwrap()));
    assert_eq!(methods, [["learning"; 6], ["modular"; 6]].concat());
}
