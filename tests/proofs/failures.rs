//! Typical mistakes in GPS+, and all that `check` says about each.
//!
//! After a change to the messages, run this with `INSTA_UPDATE=always` and read the difference.

use std::path::Path;

use crate::repository::{self, files};
use crate::sandbox::Sandbox;

/// What the scripts in `failures/` use.
const COMMON: &str = include_str!("flag.pal");

#[test]
fn each_failure_reads_as_it_did() {
    for path in files("tests/proofs/failures", ".pal") {
        let name = Path::new(&path).file_stem().unwrap().to_str().unwrap();
        let script = format!("{name}.pal");
        let sandbox = Sandbox::with(&[("flag.pal", COMMON), (&script, &repository::read(&path))]);
        let run = sandbox.run(&format!("check {script}"));
        assert_eq!(run.status, 1, "{run:#?}");
        insta::with_settings!(
            { snapshot_path => "failures", prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(name, format!("{}\n{}", run.out, run.err)) }
        );
    }
}
