//! The suggested fence, as a quick fix.

use serde_json::{Value, json};

use crate::client::{CELLS, Client};

const FENCED: &str = include_str!("../../proofs/fences/fence_pair.pal");

/// The code actions for the first diagnostic of `text`, which must have one.
fn actions(text: &str) -> (Client, Value) {
    let (mut client, report) = Client::with(text);
    let params = json!({
        "textDocument": {"uri": client.uri("a.pal")},
        "range": report.diagnostics[0]["range"],
        "context": {"diagnostics": [report.diagnostics[0]]},
    });
    let actions = client.request("textDocument/codeAction", params)["result"].take();
    (client, actions)
}

#[test]
fn the_quick_fix_makes_the_proof_pass() {
    for fence in ["    fence(rel);\n", "    fence(acq);\n"] {
        let (mut client, actions) =
            actions(&FENCED.replace(fence, "/* 😀 */").replace('\n', "\r\n"));
        assert_eq!(actions[0]["kind"], "quickfix", "{actions}");
        let edits = actions[0]["edit"]["changes"][client.uri("a.pal")].as_array().unwrap();
        let changes =
            edits.iter().rev().map(|it| json!({"range": it["range"], "text": it["newText"]}));
        client.change("a.pal", changes.collect());
        client.report("a.pal").says(&[]);
    }
}

#[test]
fn nothing_is_offered_where_no_fence_helps() {
    assert_eq!(actions(&CELLS.replace("result == 5", "result == 6")).1, json!([]));
}

#[test]
fn the_quick_fix_is_offered_on_the_line_that_it_changes() {
    let text =
        include_str!("../../proofs/fences/release_acquire.pal").replacen(", rel)", ", rlx)", 1);
    let (mut client, _) = Client::with(&text);
    let mut offered = |part| {
        let start = crate::client::place(&text, part);
        let params = json!({"textDocument": {"uri": client.uri("a.pal")}, "range": {"start": start, "end": start}});
        client.request("textDocument/codeAction", params)["result"].take()
    };
    assert!(offered("1, rlx)")[0]["title"].as_str().unwrap().contains("change `rlx` to `rel`"));
    assert_eq!([offered("logic gps"), offered("42, rlx)")], [json!([]), json!([])]);
}

#[test]
fn a_failure_in_a_header_points_there_and_so_does_its_fix() {
    let header = include_str!("../../proofs/c/spin_lock.h");
    let weak = header.replace("memory_order_release", "memory_order_relaxed");
    let mut client = Client::new();
    client.save("spin_lock.h", &weak);
    client.save("spin_lock.c", include_str!("../../proofs/c/spin_lock.c"));
    client.open("a.pal", include_str!("../../proofs/c/spin_lock.pal"));
    let failure = client.report("a.pal").diagnostics[0].clone();
    assert_eq!(failure["relatedInformation"][0]["location"]["uri"], client.uri("spin_lock.h"));
    let params = json!({"textDocument": {"uri": client.uri("a.pal")}, "range": failure["range"]});
    let actions = client.request("textDocument/codeAction", params)["result"].take();
    let changes = actions[0]["edit"]["changes"].as_object().unwrap();
    assert!(changes.keys().eq([&client.uri("spin_lock.h")]), "{actions}");
    assert_eq!(crate::client::edited(&weak, &changes[&client.uri("spin_lock.h")]), header);
}
