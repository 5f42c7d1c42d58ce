//! `check --emit` and `--emit-beside`, and comparing a tree of archives with its scripts.

use std::fs;

use crate::sandbox::{CELL, Sandbox};

const SUMS: &str = "logic gps;
theorem one: 1 == 1 by { arith }
theorem two: 1 + 1 == 2 by { arith }
";

const LIBRARY: &str = "logic gps;\ndef answer(): Int = 42;\n";

fn tree() -> Sandbox {
    let files = [("p/a/cell.pal", CELL), ("p/b/sums.pal", SUMS), ("p/lib.pal", LIBRARY)];
    let sandbox = Sandbox::with(&files);
    sandbox.run("check p --emit-beside").prints(0, &["3 proved"]);
    sandbox
}

#[test]
fn an_archive_never_loses_a_theorem_that_is_still_stated() {
    let two = "1 + 1 == 2 by { arith }";
    for (emit, archive) in [("--emit out", "out/sums.ron"), ("--emit-beside", "sums.ron")] {
        let sandbox = Sandbox::with(&[("sums.pal", SUMS)]);
        sandbox.run(&format!("check sums.pal {emit}")).prints(0, &[]);
        let good = sandbox.read(archive);
        for broken in ["1 + 1 == 3 by { arith }", "1 + 1 == 2 by { sorry }", "true by { arit }"] {
            sandbox.write("sums.pal", SUMS.replace(two, broken));
            let run = sandbox.run(&format!("check sums.pal {emit}"));
            run.says(1, &[&format!("`{archive}` is kept as it is: a new one would lack `two`")]);
            assert_eq!(sandbox.read(archive), good);
        }
        sandbox.write("sums.pal", "logic gps; theorem");
        sandbox.run(&format!("check sums.pal {emit}")).says(2, &[]);
        assert_eq!(sandbox.read(archive), good);
    }
}

#[test]
fn an_archive_follows_its_script_when_nothing_is_lost() {
    let sandbox = Sandbox::with(&[("sums.pal", SUMS)]);
    sandbox.run("check sums.pal --emit-beside").prints(0, &[]);
    let renamed = SUMS.replace("two", "both");
    sandbox.write("sums.pal", renamed + "theorem later: 3 == 3 by { sorry }");
    assert!(!sandbox.run("check sums.pal --emit-beside").says(1, &[]).err.contains("kept"));
    assert_eq!(sandbox.run("replay sums.ron --json").statuses(), ["one proved", "both proved"]);
}

#[test]
fn a_damaged_archive_is_replaced_only_by_a_whole_one() {
    let script = SUMS.replace("== 2", "== 3");
    let sandbox = Sandbox::with(&[("sums.pal", &script), ("sums.ron", "<<<<<<< HEAD")]);
    sandbox.run("check sums.pal --emit-beside").says(1, &["is kept as it is"]);
    assert_eq!(sandbox.read("sums.ron"), "<<<<<<< HEAD");
    sandbox.write("sums.pal", SUMS);
    sandbox.run("check sums.pal --emit-beside").prints(0, &[]);
    sandbox.run("replay sums.ron").prints(0, &["2 proved"]);
}

#[test]
fn a_fresh_tree_passes_and_a_library_needs_no_archive() {
    let sandbox = tree();
    assert!(!sandbox.path("p/lib.ron").exists());
    for paths in ["p --against p", "./p/ --against p", "p/a/cell.ron p/b/sums.ron --against p"] {
        assert_eq!(sandbox.run(&format!("replay {paths}")).prints(0, &["\n3 proved\n"]).err, "");
    }
    sandbox.run("check p --emit out --emit-beside").says(2, &["cannot be used with"]);
}

#[test]
fn archives_in_another_folder_are_paired_too() {
    let sandbox = tree();
    sandbox.write("mirror/a/cell.ron", sandbox.read("p/a/cell.ron"));
    sandbox.run("replay mirror --against p").says(1, &["`mirror/b/sums.ron` is missing"]);
    sandbox.run("check p --emit flat").prints(0, &[]);
    sandbox.run("replay flat --against p").prints(0, &["\n3 proved\n"]);
}

#[test]
fn a_missing_archive_fails_the_tree() {
    let sandbox = tree();
    fs::remove_file(sandbox.path("p/b/sums.ron")).unwrap();
    let run = sandbox.run("replay p --against p --json");
    run.says(1, &["`p/b/sums.pal` has no archive"]);
    assert_eq!(run.statuses(), ["answers proved", "one refused", "two refused"]);
    fs::remove_file(sandbox.path("p/a/cell.ron")).unwrap();
    sandbox.run("replay p --against p").prints(1, &["\n3 refused\n"]);
}

#[test]
fn a_stale_archive_fails_the_tree() {
    for (script, text, reason) in [
        ("p/a/cell.pal", CELL.replace("42, na", "41, na"), "gives `main` another meaning"),
        ("p/b/sums.pal", SUMS.replace("1 == 1", "2 == 2"), "another statement"),
        ("p/b/sums.pal", format!("{SUMS}theorem new: true by {{ auto }}"), "no theorem of this"),
        ("p/b/sums.pal", SUMS.replace("theorem two", "// two"), "does not state `two`"),
        ("p/b/sums.pal", LIBRARY.to_owned(), "does not state `one` and `two`"),
    ] {
        let sandbox = tree();
        sandbox.write(script, text);
        sandbox.run("replay p --against p").says(1, &[reason]);
    }
    let sandbox = tree();
    fs::remove_file(sandbox.path("p/a/cell.pal")).unwrap();
    sandbox.run("replay p --against p").says(1, &["`p/a/cell.ron` has no script in `p`"]);
}

#[test]
fn a_tree_without_theorems_does_not_pass() {
    let sandbox = Sandbox::with(&[("p/lib.pal", LIBRARY)]);
    sandbox.run("replay p --against p").says(1, &["nothing was compared"]);
}
