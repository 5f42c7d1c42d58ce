//! An edit checks what it affects and no more, and stale work is dropped.

use serde_json::json;

use crate::client::{CELLS, Client};

#[test]
fn only_affected_theorems_are_checked_again() {
    let (mut client, report) = Client::with(CELLS);
    assert_eq!(report.checked, "sets, gets, wraps");
    for (old, new, checked) in [
        ("step; auto", "auto", "gets"),
        ("fn get", "// A comment.\n\nfn get", ""),
        ("load(x, na)", "let v = load(x, na); v", "gets"),
        ("; 7", "; 8", "wraps"),
        ("x |-> v;", "x |-> v + 0;", "sets, wraps"),
        ("fn wrap", "word 8;\nfn wrap", "sets, gets, wraps"),
    ] {
        assert_eq!(client.edit(old, new).says(&[]).checked, checked, "after `{new}`");
    }
}

/// Each edit must leave the diagnostics that a new server gives for the same text.
#[test]
fn remembered_verdicts_agree_with_fresh_ones() {
    let (mut client, _) = Client::with(CELLS);
    for (old, new, passes) in [
        ("store(x, 1, na)", "store(x, 2, na)", false),
        ("fn set", "\n\n/* 😀 */ fn set", false),
        ("; 7", "; 8", false),
        ("store(x, 2, na)", "store(x, 1, na)", true),
        ("by { auto }", "by { auto using wraps }", false),
        ("auto using wraps", "sorry", false),
        ("by { sorry }", "by { mine }", false),
        ("fn get", "tactic mine() { auto }\nfn get", true),
        ("mine() { auto }", "mine() { split }", false),
    ] {
        let report = client.edit(old, new);
        let (other, fresh) = Client::with(client.text("a.pal"));
        let expected =
            json!(fresh.diagnostics).to_string().replace(&other.uri(""), &client.uri(""));
        assert_eq!(json!(report.diagnostics).to_string(), expected, "after `{new}`");
        assert_eq!(report.diagnostics.is_empty(), passes, "after `{new}`: {report:#?}");
    }
}

#[test]
fn a_syntax_error_does_not_lose_the_verdicts() {
    let (mut client, _) = Client::with(CELLS);
    client.edit("step; auto", "step; (").says(&["expected"]);
    assert_eq!(client.edit("step; (", "step; auto").checked, "");
}

/// A script whose searches would go on for hours: twelve pigeons in eleven holes, a thousand times.
fn endless() -> String {
    let pigeons: Vec<_> = (0..12).map(|pigeon| format!("p{pigeon}")).collect();
    let mut facts: Vec<_> = pigeons.iter().map(|it| format!("0 <= {it} < 11")).collect();
    for (at, one) in pigeons.iter().enumerate() {
        facts.extend(pigeons[..at].iter().map(|other| format!("{one} != {other}")));
    }
    let (params, facts, proof) =
        (pigeons.join(", "), facts.join(" && "), "try arith; ".repeat(1000));
    format!("logic gps;\ntheorem crowded({params}: Int) where {facts}: false by {{ {proof} }}\n")
}

#[test]
fn an_edit_cancels_stale_work_and_a_question_outlives_it() {
    let mut client = Client::new();
    client.open("a.pal", &endless());
    assert!(client.ask("completion", "arith").is_array(), "this does not wait for the proof");
    client.receive(|it| it["method"] == "textDocument/publishDiagnostics");
    let [first, second] = [(); 2].map(|()| client.start("textDocument/hover", client.at("arith")));
    client.notify("$/cancelRequest", json!({"id": first}));
    assert_eq!(client.response(&first)["error"]["code"], -32800);
    client.change("a.pal", json!([{"text": CELLS}]));
    assert!(client.response(&second).get("result").is_some());
    // A document has one worker at a time, so this comes only if the first has stopped.
    assert_eq!(client.report("a.pal").says(&[]).checked, "sets, gets, wraps");
}

#[test]
fn shutdown_does_not_wait_for_a_proof() {
    let mut client = Client::new();
    client.open("a.pal", &endless());
    let hover = client.start("textDocument/hover", client.at("arith"));
    client.request("shutdown", json!(null));
    assert_eq!(client.response(&hover)["error"]["code"], -32800);
    client.notify("exit", json!(null));
    assert_eq!(client.status(), Some(0));
}

#[test]
fn a_waiting_question_moves_with_the_text() {
    let mut client = Client::new();
    client.open("a.pal", &(endless() + &CELLS.replace("logic gps;", "")));
    let hover = client.start("textDocument/hover", client.at("step;"));
    client.change("a.pal", json!([{"text": CELLS}]));
    let hover = client.response(&hover);
    assert_eq!(hover["result"]["range"]["start"], crate::client::place(CELLS, "step;"), "{hover}");
}
