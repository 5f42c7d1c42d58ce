//! Scripts that use others, saved or not.

use serde_json::json;

use crate::client::{Client, place};

const USER: &str = "logic gps;
use \"b.pal\";
theorem small: size < 5 by { auto }
theorem also: size < 9 by { auto using positive }
";

const USED: &str = "logic gps;
def size: Int = 3;
theorem positive: 0 < size by { auto }
theorem unused: false by { auto }
";

#[test]
fn an_open_import_counts_with_its_unsaved_changes() {
    let mut client = Client::new();
    client.save("b.pal", USED);
    client.open("a.pal", USER);
    assert_eq!(client.report("a.pal").says(&[]).checked, "positive, small, also");
    client.open("b.pal", USED);
    assert_eq!(client.report("a.pal").checked, "");
    client.replace("b.pal", "= 3", "= 7");
    client.report("a.pal").says(&["is needed"]);
    client.close("b.pal");
    client.report("a.pal").says(&[]);
}

#[test]
fn an_import_need_never_have_been_saved() {
    let (mut client, report) = Client::with(USER);
    report.says(&["cannot read"]);
    client.open("b.pal", USED);
    client.report("a.pal").says(&[]);
    let found = client.ask("definition", "positive");
    assert_eq!(found["uri"], client.uri("b.pal"));
    assert_eq!(found["range"]["start"], place(USED, "positive"));
}

#[test]
fn an_error_in_an_import_is_marked_at_its_use() {
    let mut client = Client::new();
    client.save("b.pal", "logic gps;\ndef size: Int = oops;");
    client.open("a.pal", USER);
    let report = client.report("a.pal");
    assert_eq!(report.says(&["`oops`"]).start(), place(USER, "\"b.pal\""));
    assert_eq!(
        report.diagnostics[0]["relatedInformation"][0]["location"]["uri"],
        client.uri("b.pal")
    );
}

#[test]
fn a_change_on_disk_is_followed() {
    let mut client = Client::silent();
    let watching = json!({"didChangeWatchedFiles": {"dynamicRegistration": true}});
    client.request("initialize", json!({"capabilities": {"workspace": watching}}));
    client.notify("initialized", json!({}));
    let request = client.receive(|it| it["method"] == "client/registerCapability");
    client.send(&json!({"jsonrpc": "2.0", "id": request["id"], "result": null}).to_string());
    client.open("a.pal", USER);
    client.report("a.pal").says(&["cannot read"]);
    client.save("b.pal", USED);
    let changes = json!({"changes": [{"uri": client.uri("b.pal"), "type": 1}]});
    client.notify("workspace/didChangeWatchedFiles", changes);
    client.report("a.pal").says(&[]);
}

#[test]
fn a_name_from_c_is_found_and_completed_and_a_change_there_is_followed() {
    let header = "enum { SIZE = 3 };\nstatic inline int answer(void) { return 42; }\n";
    let mut client = Client::new();
    client.save("b.h", header);
    client.open(
        "a.pal",
        "logic gps; use \"b.h\"; theorem t: { true } answer() { result == 39 + SIZE } by { auto }",
    );
    client.report("a.pal").says(&[]);
    for name in ["answer", "SIZE"] {
        let found = client.ask("definition", name);
        assert_eq!(
            (&found["uri"], &found["range"]["start"]),
            (&json!(client.uri("b.h")), &place(header, name))
        );
        assert!(
            client.ask("completion", name).as_array().unwrap().iter().any(|it| it["label"] == name)
        );
    }
    assert_eq!(client.ask("definition", "b.h")["uri"], client.uri("b.h"));
    client.save("b.h", &header.replace("42", "43"));
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": client.uri("b.h"), "type": 2}]}),
    );
    client.report("a.pal").says(&["is needed"]);
}

#[test]
fn a_change_on_disk_is_followed_for_an_editor_that_does_not_watch() {
    let mut client = Client::new();
    client.save("one.h", "struct one { int x; };\nstatic int one(void) { return 1; }");
    client.open(
        "a.pal",
        "logic gps;\nuse \"one.h\";\ntheorem t: { true } one() { result == 1 } by { auto }",
    );
    client.report("a.pal").says(&[]);
    let hover = client.ask("hover", "one()");
    assert!(
        hover["contents"]["value"].as_str().unwrap().contains("static int one(void)\n"),
        "{hover}"
    );
    client.save("one.h", "static int one(void) { return 22; }");
    client.report("a.pal").says(&["is needed"]);
}
