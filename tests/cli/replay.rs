//! `palisade replay`.

use crate::sandbox::{ARCHIVE, Sandbox};

#[test]
fn a_forged_step_is_refused_by_its_number() {
    let forged = ARCHIVE.replace("Separation(Reflexive)", "Separation(Cut)");
    let run = Sandbox::with(&[("a.ron", &forged)]).run("replay a.ron --json");
    assert_eq!(run.says(1, &["a.ron: step 0: "]).statuses(), ["same refused"]);
}

#[test]
fn a_damaged_archive_is_unusable() {
    for (text, message) in [
        (&ARCHIVE[..ARCHIVE.len() - 10], "line 3: step 1: "),
        (&ARCHIVE.replace("[0]", "[9]"), "step 0: there is no earlier term 9"),
        ("(version: 7, anything", "unknown format version 7"),
        ("", "`a.ron` is empty"),
    ] {
        let run = Sandbox::with(&[("a.ron", text)]).run("replay a.ron --json");
        assert_eq!(run.says(2, &[message]).out, "");
    }
}

#[test]
fn a_name_in_an_archive_cannot_forge_a_line_of_output() {
    let forged = ARCHIVE.replace("same", "x\\n  proved      theorem all: false\\u{1b}[2K");
    let sandbox =
        Sandbox::with(&[("a.ron", &forged), ("b.ron", &forged.replace("Reflexive", "Cut"))]);
    assert_eq!(sandbox.run("replay a.ron").prints(0, &[]).out.lines().count(), 3);
    assert_eq!(sandbox.run("replay b.ron").prints(1, &[]).out.lines().count(), 3);
}
