//! What is marked in a script, and where.

use serde_json::json;

use crate::client::{CELLS, Client, place};

#[test]
fn errors_come_and_go_as_the_user_types() {
    let (mut client, report) = Client::with(CELLS);
    report.says(&[]);
    client.edit("fn get", "fn (").says(&["expected", "unknown function `get`"]);
    client.edit("fn (", "fn get").says(&[]);
    let report = client.edit("result == 5", "result == 6");
    assert_eq!(report.says(&["is needed"]).diagnostics[0]["severity"], 1);
    client.close("a.pal");
    let cleared = client.receive(|it| it["method"] == "textDocument/publishDiagnostics");
    assert_eq!(cleared["params"]["diagnostics"], json!([]));
}

#[test]
fn sorry_is_a_warning_and_show_is_information() {
    let (_, report) = Client::with(&CELLS.replace("step; auto", "show; sorry"));
    report.says(&["x |-> 5", "`sorry`"]);
    assert_eq!([0, 1].map(|at| &report.diagnostics[at]["severity"]), [3, 2]);
}

#[test]
fn a_declaration_that_fails_is_marked() {
    let (_, report) = Client::with("logic gps;\ndef f(n: Int): Int measure n = f(n);");
    assert_eq!(report.says(&["measure"]).start(), json!({"line": 1, "character": 4}));
}

#[test]
fn cores_that_do_not_add_up_are_a_warning() {
    let halves = "logic gps;\npcm Halves { elements None, Half, Whole; unit None; core(Whole) = Whole;
        compose(Half, Half) = Whole; compose(Half, Whole) = Whole; compose(Whole, Whole) = Whole; }";
    let (mut client, report) = Client::with(halves);
    let report = report.says(&["the cores of `Halves` do not add up"]);
    assert_eq!(report.start(), json!({"line": 1, "character": 4}));
    assert_eq!(report.diagnostics[0]["severity"], 2);
    client.edit("core(Whole) = Whole;", "").says(&[]);
}

#[test]
fn positions_count_utf_16_units_after_any_line_end() {
    let line = "/* 😀é */ theorem t(x: Loc): x ↦ 1 ⊢ x ↦ 1 by { oops }";
    for end in ["\n", "\r\n", "\r"] {
        let (mut client, report) = Client::with(&format!("logic gps;{end}{line}{end}"));
        let at = |character| json!({"line": 1, "character": character});
        let range = json!({"start": at(48), "end": at(52)});
        assert_eq!(report.says(&["`oops`"]).diagnostics[0]["range"], range);
        client.change("a.pal", json!([{"range": range, "text": "auto"}]));
        client.report("a.pal").says(&[]);
    }
}

#[test]
fn changes_apply_in_order_and_stop_at_the_end_of_a_line() {
    let (mut client, _) = Client::with("");
    let far = json!({"line": 0, "character": 999});
    let append = json!({"range": {"start": far, "end": far}, "text": " pred P = Missing;"});
    client.change("a.pal", json!([{"text": "logic gps;\r\n// end"}, append]));
    let expected = place("logic gps; pred P = Missing;", "Missing");
    assert_eq!(client.report("a.pal").says(&["`Missing`"]).start(), expected);
}

#[test]
fn a_syntax_error_costs_only_its_item_and_those_that_use_it() {
    let text =
        CELLS.replace("store(x, 1, na) }", "store(x, 1,").replace("result == 5", "result == 6");
    let (mut client, report) = Client::with(&text);
    report.says(&["expected", "is needed", "rests on `set`", "rests on `set`", "rests on `set`"]);
    assert_eq!([0, 2].map(|at| &report.diagnostics[at]["severity"]), [1, 4]);
    assert_eq!(report.start()["line"], 2, "the error is in the item that breaks off");
    assert!(client.ask("hover", "step").to_string().contains("x |-> 5"));
}
