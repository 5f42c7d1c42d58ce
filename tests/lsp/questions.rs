//! The goal at the cursor, definitions and completion.

use serde_json::Value;

use crate::client::{CELLS, Client, place};

fn labels(items: &Value) -> Vec<&str> {
    items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect()
}

#[test]
fn hover_shows_the_goals_around_a_tactic() {
    let (mut client, _) = Client::with(CELLS);
    assert_eq!(client.edit("fn set", "\nfn set").checked, "");
    let hover = client.ask("hover", "step");
    assert_eq!(hover["range"]["start"], place(client.text("a.pal"), "step"));
    let (before, _) = hover["contents"]["value"].as_str().unwrap().split_once("After:").unwrap();
    assert!(before.contains("x |-> 5") && before.contains("to show: result == 5"), "{before}");
    assert!(client.ask("hover", "auto using").to_string().contains("After: no goals"));
    assert_eq!(client.ask("hover", "logic"), Value::Null);
}

#[test]
fn hover_waits_for_the_check_and_shows_the_goal_of_a_failed_tactic() {
    let mut client = Client::new();
    client.open("a.pal", &CELLS.replace("step; auto", "witness 1"));
    let hover = client.ask("hover", "witness").to_string();
    assert!(hover.contains("x |-> 5") && hover.contains("the tactic fails"), "{hover}");
}

#[test]
fn definitions_are_found_even_in_a_broken_script() {
    let (mut client, _) = Client::with(CELLS);
    client.edit("fn set", "pred ( {\nfn set").says(&["expected"]);
    for (used, declared) in
        [("sets }", "sets("), ("Cell(x, 0)", "Cell(x:"), ("set(x); 7", "set(x) {")]
    {
        let expected = place(client.text("a.pal"), declared);
        assert_eq!(client.ask("definition", used)["range"]["start"], expected);
    }
    assert_eq!(client.ask("definition", "na)"), Value::Null);
}

#[test]
fn a_theorem_is_told_from_the_function_of_its_name() {
    let text = CELLS.replace("sets", "set");
    let (mut client, _) = Client::with(&text);
    assert_eq!(client.ask("definition", "set }")["range"]["start"], place(&text, "set(x: Loc)"));
    assert_eq!(client.ask("definition", "set(x); 7")["range"]["start"], place(&text, "set(x) {"));
}

#[test]
fn a_definition_in_the_library_is_in_a_file_that_can_be_opened() {
    let (mut client, _) =
        Client::with("logic gps; use tokens; pred P(g: Ghost) = own(g, Token::Held);");
    let found = client.ask("definition", "Token");
    let library = client.read(&found["uri"]);
    assert_eq!(found["range"]["start"], place(&library, "Token {"));
    assert_eq!(client.ask("definition", "Held")["range"]["start"], place(&library, "Held;"));
    assert_eq!(client.ask("definition", "tokens")["uri"], found["uri"]);
}

#[test]
fn completion_offers_tactics_and_then_lemmas() {
    let (mut client, _) = Client::with(&format!("{CELLS}tactic mine() {{ auto }}"));
    client.replace("a.pal", "using sets }", "using sets, /*here*/");
    assert_eq!(labels(&client.ask("completion", "/*here")), ["sets", "gets", "wraps"]);
    let tactics = client.ask("completion", "step");
    let offered = labels(&tactics);
    assert!(["unpack", "sorry", "mine"].iter().all(|it| offered.contains(it)), "{offered:?}");
    assert!(!offered.contains(&"sets") && !offered.contains(&"infer"));
}

#[test]
fn each_logic_has_its_own_tactics() {
    for (logic, own) in [("threads", "infer"), ("lrg", "step")] {
        let (mut client, _) = Client::with(&format!("logic {logic}; theorem t: true by {{ here"));
        let tactics = client.ask("completion", "here");
        assert!(labels(&tactics).contains(&own) && !labels(&tactics).contains(&"unpack"));
    }
}

#[test]
fn an_empty_proof_shows_its_goal() {
    let (mut client, _) = Client::with(&CELLS.replace("{ step; auto }", "{  }"));
    assert!(client.ask("hover", "  }").to_string().contains("to show: result == 5"));
    let goal = client.request("palisade/goal", client.at("  }"))["result"].take();
    assert_eq!([&goal["theorem"], &goal["status"]], ["gets", "refused"]);
    assert!(goal["before"].as_str().unwrap().contains("x |-> 5"), "{goal}");
}

#[test]
fn hover_describes_names_claims_and_statements() {
    let (mut client, _) = Client::with(&CELLS.replace("pred Cell", "// One cell.\npred Cell"));
    let expected = [
        ("Cell(x, 0)", "// One cell.\npred Cell(x: Loc, v: Int) = x |-> v;"),
        ("v;", "v: Int // in Cell"),
        ("sets }", "theorem sets(x: Loc): { Cell(x, 0) } set(x) { Cell(x, 1) }\n"),
        ("gets(", "// proved\ntheorem gets(x: Int): { x |-> 5 } get(x) { result == 5 }"),
        ("load", "load(address, order)"),
        ("load", "Before this statement, the proof of `gets` has\nx |-> 5"),
        ("store", "the proof of `sets` has"),
    ];
    for (part, shown) in expected {
        let hover = client.ask("hover", part);
        assert!(
            hover["contents"]["value"].as_str().is_some_and(|it| it.contains(shown)),
            "{part}: {hover}"
        );
    }
}
