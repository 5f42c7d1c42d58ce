//! `--format diagnostics`, `--format sarif` and `explore --json`.

use serde_json::{Value, json};

use crate::sandbox::{ARCHIVE, CELL, LITMUS, RACY, Run, Sandbox};

const MIXED: &str = "logic gps;
theorem right: 1 == 1 by { arith }
theorem later: 2 == 2 by { sorry }
escrow Copy(x: Loc) = emp ~> x |-> 1;
";

const COUNT: &str = "logic gps;
fn main() { let x = alloc(1); store(x, 0, rlx); repeat { fetch_add(x, 1, rlx) == 11 } }";

fn objects(run: &Run) -> Vec<Value> {
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The severity, code and place of each diagnostic of `command`, which must end with `status`.
fn diagnostics(sandbox: &Sandbox, command: &str, status: i32) -> Vec<String> {
    let run = sandbox.run(&format!("{command} --format diagnostics"));
    let brief = |object: &Value| {
        assert!(!object["message"].as_str().unwrap().is_empty());
        let fields = ["severity", "code", "file", "line"].map(|field| &object[field]);
        let given = fields.iter().filter(|it| !it.is_null()).map(ToString::to_string);
        given.collect::<Vec<_>>().join(" ").replace('"', "")
    };
    objects(run.says(status, &[])).iter().map(brief).collect()
}

#[test]
fn check_gives_each_verdict_and_error_its_place() {
    let sandbox = Sandbox::with(&[("a.pal", MIXED), ("b.pal", "logic gps;\nfn f( { 0 }")]);
    let expected = [
        "error unusable none.ron",
        "error refused a.pal 4",
        "note proved a.pal 2",
        "error incomplete a.pal 3",
        "error unusable b.pal 2",
        "error unusable c.pal",
    ];
    assert_eq!(diagnostics(&sandbox, "check a.pal b.pal c.pal none.ron", 2), expected);
}

#[test]
fn replay_points_at_the_archive_or_at_what_the_script_demands() {
    let forged = ARCHIVE.replace("Reflexive", "Cut");
    let files = [("a.ron", ARCHIVE), ("b.ron", &forged), ("c.ron", "(\n?"), ("cell.pal", CELL)];
    let sandbox = Sandbox::with(&files);
    assert_eq!(
        diagnostics(&sandbox, "replay a.ron b.ron c.ron", 2),
        [
            "note proved a.ron 3",
            "error refused b.ron 3",
            "error refused b.ron",
            "error unusable c.ron 2"
        ]
    );
    assert_eq!(
        diagnostics(&sandbox, "replay a.ron --against cell.pal", 1),
        ["error refused cell.pal 3", "note information a.ron"]
    );
}

#[test]
fn explore_points_at_each_bug_and_cut() {
    let threads = "logic threads;\nprogram p {\nshared x = 0;\nthread { x = 1; } thread { assert(x == 0); } }";
    let sandbox = Sandbox::with(&[
        ("cell.pal", CELL),
        ("count.pal", COUNT),
        ("lrg.pal", "logic lrg;\nproc main() {\ndispose(1) }"),
        ("racy.pal", RACY),
        ("sb.litmus", LITMUS),
        ("threads.pal", threads),
        ("user.pal", "logic gps; use \"z.pal\"; fn main() { check() }"),
        ("z.pal", "logic gps;\n\nfn check() { assert(0) }"),
    ]);
    let expected = [
        "note safe ./cell.pal",
        "warning cut ./count.pal 2",
        "error bug ./lrg.pal 3",
        "error bug ./racy.pal 6",
        "note safe ./sb.litmus",
        "error bug ./threads.pal 4",
        "error bug ./z.pal 3",
    ];
    assert_eq!(diagnostics(&sandbox, "explore .", 1), expected);
    assert_eq!(diagnostics(&sandbox, "explore count.pal --strict", 1), ["error cut count.pal 2"]);

    let run = sandbox.run("explore cell.pal count.pal racy.pal sb.litmus --json");
    let brief = |it: &Value| json!([it["file"], it["verdict"], it["executions"]]);
    assert_eq!(
        Value::from_iter(objects(&run).iter().map(brief)),
        json!([
            ["cell.pal", "safe", 1],
            ["count.pal", "unknown", 0],
            ["racy.pal", "bug", 2],
            ["sb.litmus", "safe", 3]
        ])
    );
}

#[test]
fn a_sarif_log_has_one_result_for_each_finding() {
    let sandbox = Sandbox::with(&[("é 1/a.pal", MIXED)]);
    let run = sandbox.run("check . --format sarif");
    let log: Value = serde_json::from_str(&run.says(1, &["sorry"]).out).unwrap();
    assert_eq!(log["version"], "2.1.0");
    let (results, rules) = (&log["runs"][0]["results"], &log["runs"][0]["tool"]["driver"]["rules"]);
    let brief = |it: &Value| {
        assert!(rules.as_array().unwrap().iter().any(|rule| rule["id"] == it["ruleId"]));
        json!([it["ruleId"], it["kind"], it["level"]])
    };
    assert_eq!(
        Value::from_iter(results.as_array().unwrap().iter().map(brief)),
        json!([
            ["refused", "fail", "error"],
            ["proved", "pass", "none"],
            ["incomplete", "fail", "error"]
        ])
    );
    assert_eq!(results[2]["message"]["text"], "`later` is not proved: the proof has a `sorry`");
    assert_eq!(
        results[2]["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": { "uri": "%C3%A9%201/a.pal" },
            "region": { "startLine": 3, "startColumn": 28, "endLine": 3, "endColumn": 33 },
        })
    );
}

#[test]
fn a_brace_in_a_sarif_message_is_no_placeholder() {
    let run = Sandbox::with(&[("a.pal", "logic gps; pred `{0}` = `{1}`;")])
        .run("check a.pal --format sarif");
    run.prints(2, &["{{1}}"]);
}

#[test]
fn a_run_that_cannot_start_still_gives_a_log() {
    let sandbox = Sandbox::with(&[("a/cell.pal", CELL), ("b/cell.pal", CELL)]);
    for command in ["check a b --emit out", "replay none.ron", "explore a b --svg a.svg"] {
        let run = sandbox.run(&format!("{command} --format sarif"));
        let log: Value = serde_json::from_str(&run.says(2, &["error"]).out).unwrap();
        assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], false);
    }
}

#[test]
fn json_escapes_what_a_terminal_would_obey() {
    let sandbox = Sandbox::with(&[("a\u{9b}.ron", ARCHIVE)]);
    let run = sandbox.run("replay . --format diagnostics");
    assert!(!run.out.contains('\u{9b}'));
    assert_eq!(objects(&run)[0]["file"], "./a\u{9b}.ron");
}
