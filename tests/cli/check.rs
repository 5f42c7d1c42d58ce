//! `palisade check`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::sandbox::{CELL, RACY, Sandbox};

const MIXED: &str = "logic gps;
theorem wrong(x: Loc): x |-> 1 |- x |-> 2 by { auto }
theorem later(x: Loc): x |-> 1 |- x |-> 1 by { sorry }
theorem right(x: Loc): x |-> 1 |- x |-> 1 by { auto }
";

#[test]
fn a_proved_script_succeeds_with_no_messages() {
    let run = Sandbox::with(&[("cell.pal", CELL)]).run("check cell.pal");
    assert_eq!((run.status, &*run.err), (0, ""));
    assert_eq!(run.out, "cell.pal\n  proved      answers\n1 proved\n");
}

#[test]
fn it_goes_on_after_a_failure_and_emits_what_was_proved() {
    let sandbox = Sandbox::with(&[("mixed.pal", MIXED)]);
    let run = sandbox.run("check mixed.pal --json --emit deep/out");
    run.says(1, &["mixed.pal:2:", "theorem wrong"]).prints(1, &["\"line\":2,\"message\":"]);
    assert_eq!(run.statuses(), ["wrong refused", "later incomplete", "right proved"]);
    assert_eq!(sandbox.run("replay deep --json").statuses(), ["right proved"]);
}

#[test]
fn an_archive_has_the_same_bytes_whatever_else_is_checked() {
    let sandbox = Sandbox::with(&[("in/a.pal", MIXED), ("in/v1.2.pal", CELL)]);
    sandbox.run("check in --emit all");
    sandbox.run("check in/v1.2.pal --emit one").prints(0, &[]);
    assert_eq!(sandbox.read("all/v1.2.ron"), sandbox.read("one/v1.2.ron"));
    assert_eq!(sandbox.path("all").read_dir().unwrap().count(), 2);
}

#[test]
fn two_scripts_of_one_name_do_not_share_an_archive() {
    let sandbox = Sandbox::with(&[("a/cell.pal", CELL), ("b/cell.pal", CELL)]);
    sandbox.run("check a b --emit out").says(2, &["`a/cell.pal` and `b/cell.pal`", "out/cell.ron"]);
    assert!(!sandbox.path("out").exists());
    sandbox.run("check a ./a/cell.pal --emit out").prints(0, &["1 proved"]);
}

#[test]
fn an_archive_that_cannot_be_written_is_an_error() {
    let sandbox = Sandbox::with(&[("cell.pal", CELL), ("out/cell.ron/inside", "")]);
    sandbox.run("check cell.pal --emit out").says(2, &["cannot write `out/cell.ron`"]);
    sandbox.run("check cell.pal --emit cell.pal").says(2, &["cannot make `cell.pal`"]);
}

#[test]
fn every_syntax_error_is_shown_and_other_scripts_are_still_checked() {
    let broken = "logic gps;\nfn f( { 0 }\ntheorem t: 1 ==";
    let run = Sandbox::with(&[("a.pal", broken), ("b.pal", CELL)]).run("check a.pal b.pal");
    run.says(2, &["a.pal:2:7", "fn f( { 0 }", "a.pal:3:"]).prints(2, &["proved      answers"]);
}

#[test]
fn a_declaration_that_is_not_accepted_fails_the_run() {
    let script = "logic gps;\nescrow Copy(x: Loc) = emp ~> x |-> 1;\n";
    let run = Sandbox::with(&[("key.pal", script)]).run("check key.pal --json");
    assert_eq!(run.says(1, &["key.pal:2:"]).out, "");
}

fn refutation(program: &str, triple: &str) -> String {
    let script = format!("{program}theorem t: {triple} by {{ auto }}");
    Sandbox::with(&[("t.pal", &script)]).run("check t.pal").says(1, &[]).err.clone()
}

#[test]
fn a_false_theorem_about_a_whole_program_comes_with_an_execution() {
    let race = refutation(RACY, "{ true } main() { true }");
    assert!(race.contains("data race on `x`") && race.contains("| fork { store(x, 1, na) };"));
    let program = "logic gps;\nfn twice(n) { 2 * n }\npred odd(n: Int) = n % 2 == 1;\n";
    for (triple, shown) in [
        ("{ emp } twice(1 + 2) { exists x: Loc. x |-> 0 ** odd(result) }", "returns 6"),
        ("{ true } { let y = twice(2); y + 1 } { result < 3 || result > 5 }", "returns 5"),
        ("{ true } assert(twice(0)) { true }", "failed assertion"),
    ] {
        let messages = refutation(program, triple);
        assert!(messages.contains("`t` is false") && messages.contains(shown), "{messages}");
    }
}

#[test]
fn no_execution_is_blamed_without_cause() {
    let program = "logic gps;\nfn get(x) { load(x, na) }\n";
    let resources = refutation(program, "{ true } 1 { result == 1 ** 5 |-> 0 }");
    assert!(resources.contains("no bad execution was found"), "{resources}");
    assert!(!refutation(program, "{ 5 |-> 0 } get(5) { result == 1 }").contains("execution"));
}

#[test]
fn only_proves_the_named_theorems_and_what_they_use() {
    let script = format!("{MIXED}theorem user(x: Loc): x |-> 1 |- x |-> 2 by {{ apply wrong(x) }}");
    let sandbox = Sandbox::with(&[("cell.pal", CELL), ("mixed.pal", &script)]);
    let run = sandbox.run("check . --only right");
    assert_eq!(run.prints(0, &[]).out, "./mixed.pal\n  proved      right\n1 proved\n");
    let two = sandbox.run("check . --only right --only answers --json");
    assert_eq!(two.prints(0, &[]).statuses(), ["answers proved", "right proved"]);
    let user = sandbox.run("check . --only user --json");
    assert_eq!(user.prints(1, &[]).statuses(), ["wrong refused", "user refused"]);
    sandbox.run("check . --only rihgt").says(2, &["`rihgt`; did you mean `right`?"]);
    sandbox.run("check . --only right --emit out").says(2, &["cannot be used with"]);
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn watching_checks_again_when_an_import_changes() {
    let library = |value: &str| format!("logic gps;\ndef answer(): Int = {value};\n");
    let script = "logic gps;\nuse \"lib.pal\";\ntheorem t: answer() == 42 by { auto }\n";
    let sandbox = Sandbox::with(&[("main.pal", script), ("lib.pal", &library("7"))]);
    let mut command = sandbox.command("check main.pal --watch --json");
    let mut child = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let mut lines = BufReader::new(child.0.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("\"refused\""));
    sandbox.write("lib.pal", library("42"));
    assert!(lines.next().unwrap().unwrap().contains("\"proved\""));
}
