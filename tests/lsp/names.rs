//! Definitions, references and renaming.

use serde_json::{Value, json};

use crate::client::{Client, edited, place};

const LOCK: &str = "logic gps;
protocol Flag { state Empty: true; state Full: true; order Empty <= Flag::Full; }
protocol Other { state Full: true; }
pred Set(x: Loc) = at(x, Flag, Full) ** at(x, Other, Full) ** exists x. x |-> 0;
fn count(n) { let i = n; let i = i + 1; i }
tactic go-on { auto }
theorem count(k: Int): { true } count(k) { true } by { invariant n == k; go-on }
";

fn rename(client: &mut Client, part: &str, new: &str) -> Value {
    let mut params = client.at(part);
    params["newName"] = new.into();
    client.request("textDocument/rename", params)
}

fn renamed(text: &str, part: &str, new: &str) -> String {
    let (mut client, _) = Client::with(text);
    let response = rename(&mut client, part, new);
    assert!(response["result"].is_object(), "{response}");
    edited(text, &response["result"]["changes"][client.uri("a.pal")])
}

#[test]
fn a_variable_leads_to_its_nearest_binder() {
    let (mut client, _) = Client::with(LOCK);
    let uses = [
        ("x, Flag", "x: Loc"),
        ("x |-> 0", "x. x"),
        ("i + 1", "i = n"),
        ("i }", "i = i"),
        ("n == k", "n) {"),
        ("Full) ** at", "Full: true; order"),
        ("Full) ** ex", "Full: true; }"),
    ];
    for (used, declared) in uses {
        assert_eq!(
            client.ask("definition", used)["range"]["start"],
            place(LOCK, declared),
            "{used}"
        );
    }
}

#[test]
fn renaming_changes_one_name_and_no_other_that_is_spelt_alike() {
    let state = LOCK
        .replace("Full: true; order", "Up: true; order")
        .replace("Flag::Full", "Flag::Up")
        .replace("Flag, Full", "Flag, Up");
    assert_eq!(renamed(LOCK, "Full) ** at", "Up"), state);
    assert_eq!(
        renamed(LOCK, "count(n)", "tally"),
        LOCK.replace("fn count", "fn tally").replace("} count", "} tally")
    );
    assert_eq!(
        renamed(LOCK, "n) {", "m"),
        LOCK.replace("(n)", "(m)").replace("= n;", "= m;").replace("n == k", "m == k")
    );
    assert_eq!(renamed(LOCK, "go-on }", "carry-on"), LOCK.replace("go-on", "carry-on"));
    let threads = "logic threads; program p { shared x = 0; thread { rely x' == x; x = x + 1; } }
        theorem t: p ensures x == 1 under sc by { infer }";
    assert_eq!(renamed(threads, "x = 0", "y"), threads.replace('x', "y"));
}

#[test]
fn a_renaming_that_would_change_a_meaning_is_refused() {
    let (mut client, _) = Client::with(&format!(
        "{LOCK}use tokens; pred p(a, b: Int, g: Ghost) = own(g, Token::Held) ** exists c. a < c;"
    ));
    let cases = [
        ("a, b", "b", "twice"),
        ("a, b", "c", "hide"),
        ("Set", "own", "built in"),
        ("Set", "a b", "cannot be"),
        ("Set", "if", "cannot be"),
        ("Held", "Had", "library"),
        ("own", "has", "no script"),
    ];
    for (part, new, why) in cases {
        let response = rename(&mut client, part, new);
        assert!(
            response["error"]["message"].as_str().is_some_and(|it| it.contains(why)),
            "{response}"
        );
    }
}

#[test]
fn references_and_renaming_reach_scripts_that_are_not_open() {
    let (used, user) =
        ("logic gps;\ndef size: Int = 1;", "logic gps; use \"b.pal\";\npred p = size == b::size;");
    let mut client = Client::new();
    client.save("b.pal", used);
    client.save("c.pal", user);
    client.save("unrelated.pal", used);
    client.open("a.pal", "logic gps; use \"b.pal\"; pred q = size == 1; // size");
    for (has_declaration, count) in [(true, 4), (false, 3)] {
        let mut params = client.at("size");
        params["context"] = json!({"includeDeclaration": has_declaration});
        assert_eq!(
            client.request("textDocument/references", params)["result"].as_array().unwrap().len(),
            count
        );
    }
    let changes = rename(&mut client, "size", "length")["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    for (name, text) in [("b.pal", used), ("c.pal", user)] {
        assert_eq!(edited(text, &changes[client.uri(name)]), text.replace("size", "length"));
    }
}

#[test]
fn every_request_has_an_answer_at_every_place_of_a_broken_script() {
    let text = format!("{LOCK}pred é::(`😀` . ,\r\nfn f( {{ a.::b' ; /* x");
    let mut client = Client::new();
    client.open("a.pal", &text);
    for (line, content) in text.lines().enumerate().skip(5) {
        for character in 0..content.len() + 1 {
            for method in ["hover", "completion", "definition"] {
                let params = json!({"textDocument": {"uri": client.uri("a.pal")}, "position": {"line": line, "character": character}});
                assert!(
                    client
                        .request(&format!("textDocument/{method}"), params)
                        .get("result")
                        .is_some()
                );
            }
        }
    }
}

#[test]
fn a_procedure_is_called_without_brackets() {
    let text = "logic lrg; proc go { x = go } theorem t: { emp } go { emp } by { auto }";
    assert_eq!(renamed(text, "go {", "run"), text.replace("go {", "run {"));
}

#[test]
fn a_variable_is_not_renamed_away_from_the_names_that_a_model_gives_it() {
    let (mut client, _) = Client::with(include_str!("../../proofs/weak/chase.pal"));
    assert!(
        rename(&mut client, "x = 0", "w")["error"]["message"]
            .as_str()
            .unwrap()
            .contains("left behind")
    );
}
