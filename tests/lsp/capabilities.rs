//! An editor gets only what it has asked for.

use serde_json::{Value, json};

use crate::client::{CELLS, Client};

const TWICE: &str = "logic gps;\npred p = emp;\npred p = emp;";

#[test]
fn a_plain_editor_gets_plain_text() {
    let mut client = Client::able(json!({}));
    client.open("a.pal", TWICE);
    let report = client.report("a.pal");
    assert_eq!(
        report.says(&["a.pal:2:6: first here"]).diagnostics[0].get("relatedInformation"),
        None
    );
    assert_eq!(
        client.ask("hover", "p =")["contents"],
        json!({"kind": "plaintext", "value": "pred p = emp;"})
    );
    assert_eq!(client.ask("documentSymbol", "p")[0]["location"]["uri"], client.uri("a.pal"));

    let (mut client, report) = Client::with(TWICE);
    assert_eq!(report.diagnostics[0]["relatedInformation"][0]["message"], "first here");
    assert_eq!(client.ask("hover", "p =")["contents"]["value"], "```palisade\npred p = emp;\n```");
}

#[test]
fn without_literals_a_quick_fix_is_a_command() {
    let text = include_str!("../../proofs/fences/fence_pair.pal").replace("    fence(rel);\n", "");
    let actions = |capabilities| {
        let mut client = Client::able(capabilities);
        client.open("a.pal", &text);
        let range = client.report("a.pal").diagnostics[0]["range"].clone();
        let params = json!({"textDocument": {"uri": client.uri("a.pal")}, "range": range});
        let actions = client.request("textDocument/codeAction", params)["result"].take();
        (client, actions)
    };
    assert_eq!(actions(json!({})).1, json!([]));
    let (mut client, commands) = actions(json!({"workspace": {"applyEdit": true}}));
    assert_eq!(
        client.request("workspace/executeCommand", commands[0].clone())["result"],
        Value::Null
    );
    let edit = client.receive(|it| it["method"] == "workspace/applyEdit")["params"]["edit"].take();
    let mended = crate::client::edited(&text, &edit["changes"][client.uri("a.pal")]);
    client.change("a.pal", json!([{"text": mended}]));
    client.report("a.pal").says(&[]);
}

#[test]
fn progress_is_told_under_a_token_that_the_editor_has_accepted() {
    let mut client = Client::able(json!({"window": {"workDoneProgress": true}}));
    client.open("a.pal", CELLS);
    let request = client.receive(|it| it["method"] == "window/workDoneProgress/create");
    client.report("a.pal");
    client.send(&json!({"jsonrpc": "2.0", "id": request["id"], "result": null}).to_string());
    let [begin, end] =
        [(); 2].map(|()| client.receive(|it| it["method"] == "$/progress")["params"].take());
    assert_eq!([&begin["token"], &end["token"]], [&request["params"]["token"]; 2]);
    assert_eq!(
        begin["value"],
        json!({"kind": "begin", "title": "Checking a.pal", "message": "wraps", "percentage": 66})
    );
    assert_eq!(end["value"]["kind"], "end");
}
