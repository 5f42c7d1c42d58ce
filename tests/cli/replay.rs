//! `palisade replay`.

use crate::sandbox::{ARCHIVE, CELL, Sandbox};

fn emitted() -> Sandbox {
    let sandbox = Sandbox::with(&[("cell.pal", CELL)]);
    sandbox.run("check cell.pal --emit .").prints(0, &[]);
    sandbox
}

#[test]
fn it_prints_the_statements_and_on_request_the_declarations() {
    let sandbox = emitted();
    let statement = "theorem answers: { true } main() { result == 42 }";
    assert!(!sandbox.run("replay cell.ron").prints(0, &[statement]).out.contains("fn main"));
    sandbox.run("replay cell.ron --declarations").prints(0, &["fn main()", "42, na)", statement]);
}

#[test]
fn against_demands_each_theorem_about_the_same_program() {
    let sandbox = emitted();
    let against = |script: String| {
        sandbox.write("other.pal", script);
        sandbox.run("replay cell.ron --against other.pal --json")
    };
    let renamed = CELL.replace('x', "cell").replace("auto", "sorry");
    assert_eq!(against(renamed).prints(0, &[]).statuses(), ["answers proved"]);
    let program = against(CELL.replace("42, na", "41, na"));
    assert_eq!(program.says(1, &["gives `main` another meaning"]).statuses(), ["answers refused"]);
    against(CELL.replace("== 42", "== 41")).says(1, &["another statement", "result == 42"]);
    let more = against(format!("{CELL}theorem more: 1 == 1 by {{ auto }}"));
    assert_eq!(more.says(1, &["other.pal:4:9"]).statuses(), ["answers proved", "more refused"]);
    assert_eq!(against("logic".to_owned()).says(2, &["other.pal:1:"]).out, "");
    assert_eq!(sandbox.run("replay cell.ron --against none.pal").says(2, &["none.pal"]).out, "");
}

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

/// The scripts in `faults/`, with their archives beside them.
fn faults() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("lock.pal", include_str!("faults/lock.pal")),
        ("lrgmain.pal", include_str!("faults/lrgmain.pal")),
        ("only_uses.pal", include_str!("faults/only_uses.pal")),
        ("other.pal", include_str!("faults/other.pal")),
        ("spec.pal", include_str!("faults/spec.pal")),
    ]);
    sandbox.run("check . --emit-beside").prints(1, &["4 proved, 1 incomplete"]);
    sandbox
}

#[test]
fn each_theorem_comes_with_its_logic() {
    let sandbox = faults();
    sandbox.run("replay lrgmain.ron").prints(0, &["{ emp }  // logic lrg\n"]);
    sandbox.run("replay other.ron --json").prints(0, &["\"logic\":\"gps\""]);
}

#[test]
fn against_compares_a_theorem_that_the_script_imports() {
    let run = faults().run("replay other.ron --against spec.pal --json");
    run.says(1, &["`is_safe` (lock.pal:3:9): the archive gives `main` another meaning"]);
    assert_eq!(run.statuses(), ["small proved", "is_safe refused"]);
}

#[test]
fn against_lists_only_what_it_compared() {
    let sandbox = faults();
    sandbox.write("small.pal", "logic gps; theorem small: 1 < 2 by { sorry }");
    let run = sandbox.run("replay other.ron --against small.pal --declarations");
    run.says(0, &["`small.pal` does not state `is_safe`"]).prints(0, &["\n1 proved\n"]);
    assert!(!run.out.contains("main"), "{run:#?}");
}

#[test]
fn against_fails_if_it_compares_nothing() {
    let sandbox = faults();
    for archive in ["other.ron", "lock.ron"] {
        let run = sandbox.run(&format!("replay {archive} --against only_uses.pal"));
        assert_eq!(run.says(1, &["nothing was compared"]).out, "");
    }
}
