//! Starting, stopping, and messages that make no sense.

use serde_json::{Value, json};

use crate::client::{CELLS, Client};

fn code(response: &Value) -> i64 {
    response["error"]["code"].as_i64().unwrap_or_else(|| panic!("{response}"))
}

#[test]
fn initialize_comes_first_and_once() {
    let mut client = Client::silent();
    assert_eq!(code(&client.request("shutdown", Value::Null)), -32002);
    client.open("a.pal", CELLS);
    let answer = client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(answer["result"]["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.ask("definition", "sets }"), Value::Null, "the early `didOpen` is dropped");
    assert_eq!(code(&client.request("initialize", json!({"capabilities": {}}))), -32600);
}

#[test]
fn exit_succeeds_only_after_shutdown() {
    let mut client = Client::new();
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(&client.request("shutdown", Value::Null)), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));
    for mut client in [Client::new(), Client::silent()] {
        client.notify("exit", Value::Null);
        assert_eq!(client.status(), Some(1));
    }
}

#[test]
fn the_server_ends_with_its_input() {
    let mut client = Client::new();
    client.write("Content-Length: 100\r\n\r\n{");
    client.hang_up();
    assert_eq!(client.status(), Some(1));
}

#[test]
fn a_header_without_a_usable_length_ends_the_server() {
    for header in ["hello\r\n", "Content-Length: x\r\n\r\n", "Content-Length: 99999999999\r\n\r\n"]
    {
        let mut client = Client::new();
        client.write(header);
        assert_eq!(client.status(), Some(1), "{header}");
    }
}

#[test]
fn other_headers_and_ids_that_are_strings_are_accepted() {
    let (mut client, body) = (Client::new(), r#"{"jsonrpc":"2.0","id":"é","method":"shutdown"}"#);
    let kind = "Content-Type: application/vscode-jsonrpc; charset=utf-8";
    client.write(&format!("content-length: {}\r\n{kind}\r\n\r\n{body}", body.len()));
    assert_eq!(client.response(&json!("é")).get("result"), Some(&Value::Null));
}

#[test]
fn bad_messages_get_their_errors_and_do_no_harm() {
    let (mut client, _) = Client::with(CELLS);
    let deep = "[".repeat(100_000);
    for (body, expected) in
        [("{", -32700), ("", -32700), (&deep, -32700), ("[1]", -32600), ("{}", -32600)]
    {
        client.send(body);
        assert_eq!(code(&client.response(&Value::Null)), expected);
    }
    client.send(r#"{"jsonrpc":"2.0","id":77,"method":5}"#);
    assert_eq!(code(&client.response(&json!(77))), -32600);
    assert_eq!(code(&client.request("no/such", json!({}))), -32601);
    assert_eq!(code(&client.request("$/unknown", json!({}))), -32601);
    assert_eq!(code(&client.request("textDocument/hover", json!([1]))), -32602);
    client.notify("no/such", json!({}));
    client.notify("textDocument/didChange", json!({"textDocument": 3}));
    assert!(client.ask("hover", "auto").is_object());
}
