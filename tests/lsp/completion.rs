//! Completion knows its place.

use crate::client::Client;

const ITEMS: &str = "logic gps;
use tokens;
struct Node { next }
pcm Count = Auth(Sum);
protocol Flag(x: Loc) { state Empty: true; state Full: true; order Empty <= Full; }
protocol Other { state Else: true; }
pred Cell(x: Loc) = x |-> 1;
fn spin(lock) { let turns = 0; turns }
";

/// What is offered at the `@` in `item`, which follows `items`.
fn offered(items: &str, item: &str) -> Vec<String> {
    let mut client = Client::new();
    client.open("a.pal", &format!("{items}{}", item.replace('@', "/*@*/")));
    let items = client.ask("completion", "/*@*/");
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["label"].as_str().unwrap().to_owned())
        .collect()
}

#[track_caller]
fn offers(items: &str, item: &str, present: &[&str], absent: &[&str]) {
    let labels = offered(items, item);
    let has = |label: &&str| labels.iter().any(|it| it == label);
    assert!(present.iter().all(has) && !absent.iter().any(has), "{item}: {labels:?}");
}

#[test]
fn an_order_is_one_that_its_access_allows() {
    assert_eq!(offered(ITEMS, "fn f(x) { load(g(x, 1), @"), ["na", "rlx", "acq", "sc"]);
    assert_eq!(offered(ITEMS, "fn f(x) { store(x, 1, r@) }"), ["na", "rlx", "rel", "sc"]);
    assert_eq!(offered(ITEMS, "fn f(x) { cas(x, 0, 1, acq, @) }"), ["rlx", "acq", "sc"]);
}

#[test]
fn a_program_has_actions_functions_and_the_variables_in_scope() {
    let item = "fn f(a) { { let gone = 1; }; let b = 2; let c = @; let later = 3 }";
    offers(
        ITEMS,
        item,
        &["a", "b", "load", "spin", "repeat"],
        &["gone", "c", "later", "Cell", "own", "rlx", "turns"],
    );
    offers(ITEMS, "fn f(a) { @", &["let", "while", "store", "a"], &["theorem", "exists"]);
    assert_eq!(offered(ITEMS, "fn f(a) { a.@"), ["next"]);
}

#[test]
fn a_formula_has_predicates_states_and_elements() {
    offers(
        ITEMS,
        "pred p(g: Ghost) = exists n. @",
        &["g", "n", "Cell", "own", "emp"],
        &["spin", "load", "result"],
    );
    assert_eq!(offered(ITEMS, "pred p(x: Loc) = at(x, Flag(x), @"), ["Empty", "Full"]);
    assert_eq!(offered(ITEMS, "pred p(x: Loc) = at(x, @"), ["Flag", "Other"]);
    offers(
        ITEMS,
        "pred p(g: Ghost) = own(g, Token::@",
        &["Token::Held", "Count::whole"],
        &["Cell", "Full"],
    );
    offers(ITEMS, "pred p(g: @", &["Ghost", "Pred"], &["Cell"]);
}

#[test]
fn a_proof_has_the_states_and_the_variables_of_its_program() {
    let start = "theorem t(l: Loc): { true } spin(l) { true } by {";
    offers(ITEMS, &format!("{start} invariant @"), &["l", "turns", "Cell"], &["auto"]);
    offers(ITEMS, &format!("{start} init Flag(l) at @"), &["Empty"], &["Else"]);
}

#[test]
fn between_items_there_are_keywords_and_after_use_the_library() {
    offers(ITEMS, "th@", &["theorem", "fn", "protocol"], &["Cell", "proc"]);
    offers(ITEMS, "use @", &["tickets"], &["Cell"]);
    assert_eq!(offered("logic ", "@"), ["gps", "lrg", "threads"]);
    offers(
        "logic threads;",
        "program p { shared x; thread { local r; @",
        &["await", "x", "r"],
        &["load"],
    );
}

#[test]
fn nothing_is_offered_in_a_comment_or_for_a_new_name() {
    for item in ["// lo@", "fn f() { /* lo@", "use \"to@", "fn @", "pred p(@", "fn f() { let mut @"]
    {
        assert_eq!(offered(ITEMS, item), [""; 0], "{item}");
    }
}
