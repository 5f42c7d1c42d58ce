//! Scripts with errors: any text has a tree, and an error costs only its own item.

use palisade_syntax::{Item, Role, Sources, load_draft, parse};
use proptest::prelude::*;

use crate::script::Files;

/// The items that are left, the number of errors, and the items that are skipped with their causes.
fn draft(items: &str, import: &str) -> (String, usize, String) {
    let mut sources = Sources::default();
    let draft = load_draft(
        "a.pal",
        &format!("logic gps;\n{items}"),
        &mut sources,
        &Files(&[("b.pal", import)]),
    );
    let left = draft.script.iter().flat_map(|script| &script.items).map(|item| match item {
        Item::Declaration { name, .. } | Item::Refused { name, .. } => &**name,
        Item::Theorem(theorem) => &*theorem.name,
    });
    let skipped = draft
        .skipped
        .iter()
        .map(|it| format!("{}<{}", sources.snippet(it.name), sources.snippet(it.cause)));
    (Vec::from_iter(left).join(" "), draft.errors.len(), Vec::from_iter(skipped).join(" "))
}

#[test]
fn an_item_that_breaks_off_does_not_take_the_next_with_it() {
    for broken in [
        "pred p = emp **",
        "fn f() { g(",
        "fn f() {",
        "theorem s: true by { apply",
        "pred",
        "? ?",
        "pred p = nope;",
    ] {
        let text =
            format!("pred before = emp;\n{broken}\ntheorem after: before |- emp by {{ auto }}");
        assert_eq!(draft(&text, ""), ("before after".to_owned(), 1, String::new()), "{broken}");
    }
}

#[test]
fn what_uses_a_broken_item_is_skipped_and_has_no_error_of_its_own() {
    let items = "use \"b.pal\"; pred q = p; theorem t: q |- q by {} theorem u: true by { apply t }
        theorem v(p: Pred): p |- p by {} fn t() { 0 } fn g() { t() }";
    assert_eq!(
        draft(items, "logic gps; pred p = (;"),
        ("t g v".to_owned(), 1, "q<p t<p u<p".to_owned())
    );
}

#[test]
fn a_variable_is_in_scope_where_the_grammar_says() {
    let text =
        "logic gps; fn f(a) { let b = a; { let c = b; c }; b } pred p = (exists d. d == 1) ** emp;";
    let tree = parse("a.pal", text, &mut Sources::default());
    let bindings = tree.entries.iter().flat_map(|entry| &entry.bindings);
    let scopes: Vec<_> = bindings.map(|it| &text[it.scope.range()]).collect();
    assert_eq!(
        scopes,
        [") { let b = a; { let c = b; c }; b }", "; { let c = b; c }; b }", "; c }", ". d == 1"]
    );
}

#[test]
fn a_word_is_a_keyword_only_where_the_grammar_reads_it_as_one() {
    let text = "logic gps; fn word(state) { state } word 8;";
    let tree = parse("a.pal", text, &mut Sources::default());
    let roles = tree.leaves.iter().filter(|it| matches!(&text[it.span.range()], "word" | "state"));
    assert_eq!(
        Vec::from_iter(roles.map(|it| it.role)),
        [Role::Declaration, Role::Declaration, Role::Reference, Role::Keyword]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_items_of_a_damaged_script_cover_its_tokens(cuts in prop::collection::vec((0..3000_usize, 0..40_usize), 1..6)) {
        let mut text: Vec<char> = include_str!("examples/message_passing.pal").chars().collect();
        for (start, length) in cuts {
            let start = start % text.len();
            text.drain(start..text.len().min(start + length));
        }
        let draft = load_draft("a.pal", &String::from_iter(text), &mut Sources::default(), &Files(&[]));
        let tree = &draft.files.last().unwrap().tree;
        let covered: Vec<usize> = tree.entries.iter().flat_map(|entry| entry.leaves.clone()).collect();
        prop_assert!(tree.logic.is_none() || covered == Vec::from_iter(0..tree.leaves.len()));
        prop_assert!(tree.logic.is_none() || tree.entries.iter().filter(|it| it.is_broken).count() == tree.errors.len());
        prop_assert!(draft.script.is_some() || !draft.errors.is_empty());
    }
}
