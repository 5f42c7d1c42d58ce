//! Symbols, semantic tokens and formatting.

use serde_json::{Value, json};

use crate::client::{Client, edited, place};

#[test]
fn symbols_are_the_items_with_their_parts_even_if_broken() {
    let text =
        "logic gps;\nprotocol P { state A(n: Int): true; }\nfn f(x) { (\ntheorem t: true by {}";
    let (mut client, _) = Client::with(text);
    let symbols = client.ask("documentSymbol", "P");
    let names =
        |list: &Value| Vec::from_iter(list.as_array().unwrap().iter().map(|it| it["name"].clone()));
    assert_eq!(
        (names(&symbols), names(&symbols[0]["children"])),
        (vec![json!("P"), json!("f"), json!("t")], vec![json!("A")])
    );
    assert_eq!(symbols[2]["range"]["start"], place(text, "theorem"));
    assert_eq!(symbols[2]["selectionRange"]["start"], place(text, "t:"));
}

#[test]
fn a_token_is_coloured_for_what_it_does_there() {
    let text = "logic gps; /* 😀\r\nb */ fn word(state) { load(state, na) }\r\nword 8; pred p(g: Ghost) = own(g, T::H);";
    let mut client = Client::silent();
    let introduction = client.request("initialize", json!({"capabilities": {}}));
    let legend =
        &introduction["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    client.open("a.pal", text);
    let data: Vec<usize> =
        serde_json::from_value(client.ask("semanticTokens/full", "fn")["data"].take()).unwrap();
    let lines: Vec<Vec<u16>> = text.lines().map(|line| line.encode_utf16().collect()).collect();
    let (mut line, mut start, mut shown) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
        let word = String::from_utf16(&lines[line][start..start + token[2]]).unwrap();
        shown.push(format!("{word}={}", legend[token[3]].as_str().unwrap()));
    }
    assert_eq!(
        shown.join(" "),
        "logic=keyword gps=keyword /* 😀=comment b */=comment fn=keyword word=function state=parameter \
         load=function state=parameter word=keyword 8=number pred=keyword p=type g=parameter Ghost=type \
         ==operator own=function g=parameter"
    );
}

#[test]
fn formatting_keeps_the_line_ends_and_leaves_a_broken_script_alone() {
    let text = "logic gps;\r\n/* 😀 */ pred p=emp; pred q=p;";
    let (mut client, _) = Client::with(text);
    assert_eq!(
        edited(text, &client.ask("formatting", "p")),
        "logic gps;\r\n/* 😀 */ pred p = emp;\r\npred q = p;\r\n"
    );
    client.edit("emp", "(");
    assert_eq!(client.ask("formatting", "p"), Value::Null);
}
