//! A theorem named `bad_…` must not be proved, and every other must.

use std::path::Path;

use crate::parallel;
use crate::repository::{self, files};
use crate::sandbox::Sandbox;

/// Checks that the theorems of `script` get the verdicts that their names say, and that its archive
/// replays to just those that are proved.
pub(crate) fn confirm(sandbox: &Sandbox, script: &str) {
    let out = format!("out/{script}");
    let checked = sandbox.run(&format!("check {script} --json --emit {out}"));
    let statuses = checked.statuses();
    let is_bad = |status: &&String| status.split("::").last().unwrap().starts_with("bad_");
    let is_proved = |status: &&String| status.ends_with(" proved");
    let wrong: Vec<_> = statuses.iter().filter(|it| is_bad(it) == is_proved(it)).collect();
    assert!(wrong.is_empty(), "{script}: {wrong:?}\n{}", checked.err);

    // A declaration has no line of its own, so one that is refused shows only in the exit status.
    let may_fail = sandbox.read(script).to_lowercase().contains(" bad");
    assert!(checked.status <= i32::from(may_fail), "{script}:\n{}", checked.err);

    let archive = Path::new(&out).join(Path::new(script).file_name().unwrap());
    let replayed =
        sandbox.run(&format!("replay {} --json", archive.with_extension("ron").display()));
    let proved: Vec<String> = statuses.iter().filter(is_proved).cloned().collect();
    assert_eq!(replayed.prints(0, &[]).statuses(), proved, "{script}");
}

#[test]
fn every_test_script_gets_its_verdicts() {
    let sandbox = repository::copy(&["proofs", "tests/scripts"]);
    parallel::map(&files("tests/scripts", ".pal"), |script| confirm(&sandbox, script));
}
