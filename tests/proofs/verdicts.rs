//! A theorem named `bad_…` must not be proved, and every other must.
//!
//! Each refusal is pinned to its reason, in `reasons/`. After adding one, or changing a message, run
//! these tests with `INSTA_UPDATE=always`, and read the difference: each line must still be the fault
//! that its theorem or declaration was written to show.

use std::path::Path;

use serde_json::Value;

use crate::parallel;
use crate::repository::{self, ROOT, files};
use crate::sandbox::Sandbox;

/// What a message says when it is the proof's text that is wrong, whatever the claim.
const SLIPS: [&str; 4] = ["there is no tactic", "unknown ", "write it as", "expected "];

/// Checks that the theorems of `script` get the verdicts that their names say, and that its archive
/// replays to just those that are proved. Gives a line for each thing that is not accepted.
pub(crate) fn confirm(sandbox: &Sandbox, script: &str) -> Vec<String> {
    let out = format!("out/{script}");
    let checked = sandbox.run(&format!("check {script} --format diagnostics --emit {out}"));
    assert!(checked.status < 2, "{script}:\n{}", checked.err);
    let (mut proved, mut reasons) = (Vec::new(), Vec::new());
    for line in checked.out.lines() {
        let finding: Value = serde_json::from_str(line).unwrap();
        let [code, message] = ["code", "message"].map(|field| finding[field].as_str().unwrap());
        let theorem = finding["theorem"].as_str();
        if let Some(name) = theorem {
            let is_bad = name.split("::").last().unwrap().starts_with("bad_");
            assert!(is_bad != (code == "proved"), "{script}: {name} is {code}\n{}", checked.err);
            proved.extend((!is_bad).then(|| format!("{name} proved")));
        }
        if finding["severity"] == "error" {
            let subject = theorem.unwrap_or("a declaration");
            let is_slip = SLIPS.iter().any(|slip| message.starts_with(slip));
            assert!(!is_slip, "{script}: {subject} fails by a slip: {message}");
            reasons.push(format!("{subject} is {code}: {message}"));
        }
    }

    let archive = Path::new(&out).join(Path::new(script).file_name().unwrap());
    let replayed =
        sandbox.run(&format!("replay {} --json", archive.with_extension("ron").display()));
    assert_eq!(replayed.prints(0, &[]).statuses(), proved, "{script}");
    reasons
}

/// Checks that the `reasons` of the script or page at `path` are those that are pinned, if any are.
pub(crate) fn pin(path: &str, reasons: &[String]) {
    let name = path.trim_start_matches("tests/").replace(['/', '.'], "-");
    let is_pinned = Path::new(ROOT).join(format!("tests/proofs/reasons/{name}.snap")).exists();
    if is_pinned || !reasons.is_empty() {
        insta::with_settings!(
            { snapshot_path => "reasons", prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!(name, reasons.join("\n")) }
        );
    }
}

#[test]
fn every_test_script_gets_its_verdicts_for_its_reasons() {
    let mut scripts = files("tests", ".pal");
    scripts.retain(|script| script.contains("/scripts/"));
    let sandbox = repository::copy(&["proofs", "tests"]);
    let reasons = parallel::map(&scripts, |script| confirm(&sandbox, script));
    scripts.iter().zip(reasons).for_each(|(script, reasons)| pin(script, &reasons));
}

#[test]
#[should_panic(expected = "fails by a slip: there is no tactic")]
fn a_misspelt_tactic_is_no_reason() {
    confirm(
        &Sandbox::with(&[("a.pal", "logic gps; theorem bad_one: 1 == 2 by { atuo }")]),
        "a.pal",
    );
}

#[test]
fn a_refused_declaration_has_a_reason_whatever_the_comments_say() {
    let script = "logic gps; // not bad\nescrow Copy(x: Loc) = emp ~> x |-> 1;";
    let reasons = confirm(&Sandbox::with(&[("a.pal", script)]), "a.pal");
    assert!(matches!(&reasons[..], [only] if only.contains("must be exclusive")), "{reasons:?}");
}
