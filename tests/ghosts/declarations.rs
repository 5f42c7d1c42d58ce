//! A PCM that is refused is refused for the right reason.

use crate::complaint;

#[track_caller]
fn refused(items: &str, parts: &[&str]) {
    let message = complaint(items).expect("it is accepted").message;
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn each_broken_law_names_its_elements() {
    let number = |rest: &str| format!("pcm P {{ carrier Nat; {rest} }}");
    let sum = |rest: &str| number(&format!("unit 0; compose(a, b) = a + b; {rest}"));
    let max = |rest: &str| number(&format!("unit 0; compose(a, b) = max(a, b); {rest}"));
    refused(&sum("valid(a) = a > 0;"), &["law of the unit", ": 0 is not valid"]);
    refused(&number("unit 1; compose(a, b) = max(a, b);"), &["law of the unit", "by a = 0"]);
    refused(&sum("valid(a) = a == 0 || a == 2;"), &["law of validity", "by a = 1, b = 1"]);
    refused(&sum("valid(a) = a <= 1; core(a) = a;"), &["adding core(a) to a", "by a = 1"]);
    refused(&max("core(a) = if a == 2 { 1 } else { 0 };"), &["core(core(a))", "by a = 2"]);
    refused(
        &max("valid(a) = a <= 2; core(a) = if a == 1 { 1 } else { 0 };"),
        &["core(a) is part of", "by a = 1, b = 2"],
    );
}

#[test]
fn a_row_that_contradicts_an_implied_one_breaks_a_law() {
    let table = |rows: &str| format!("pcm P {{ elements A, U, B; unit U; {rows} }}");
    refused(&table("compose(A, B) = A; compose(B, A) = B;"), &["law of commutativity", "P::A"]);
    refused(&table("compose(U, A) = B;"), &["law of the unit", "by a = P::A"]);
    refused(&table("compose(A, U) = B;"), &["law of commutativity", "P::U"]);
    assert!(complaint(&table("compose(A, U) = A; compose(U, U) = U;")).is_none());
}

#[test]
fn elements_are_shown_as_they_are_written() {
    refused(
        "pcm P { elements N, X, Y, Z; unit N; compose(X, X) = Y; compose(Y, Y) = Z; }",
        &["law of associativity", "by a = P::X, b = P::X, c = P::Y"],
    );
    refused(
        "pcm P { carrier (Nat, Bool); unit (0, false);
            compose(a, b) = (if a.0 == 0 { b.0 } else { a.0 }, a.1 || b.1); }",
        &["law of commutativity", "by a = (", "), b = ("],
    );
    refused(
        "pcm P { carrier Map<Bool>; unit map k. false;
            compose(a, b) = map k. a[k] != b[k]; core(a) = a; }",
        &["law of the core", "by a = map ", "true"],
    );
}

#[test]
fn a_broken_law_is_reported_in_spite_of_a_proof() {
    refused("pcm P { carrier Nat; unit 1; compose(a, b) = max(a, b); } by { auto }", &["a = 0"]);
}

#[test]
fn a_proof_of_the_users_serves_the_combinators_too() {
    let script = |proof: &str| {
        format!(
            "def plus(a, b: Int): Int measure b = if b <= 0 {{ a }} else {{ plus(a, b - 1) + 1 }};
            theorem adds(a: Int, b: Nat): plus(a, b) == a + b by {{ induction b; auto }}
            pcm P {{ carrier Nat; unit 0; compose(a, b) = plus(a, b); }} {proof}
            pcm Q = Auth(Map(P));"
        )
    };
    refused(&script(""), &["`P` must keep the law"]);
    let complaint = complaint(&script("by { all { cases a == 0; all auto using adds } }"));
    assert!(complaint.is_none(), "{complaint:?}");
}

#[test]
fn either_needs_sides_in_which_nothing_cancels() {
    let integers = "pcm Z { carrier Int; unit 0; compose(a, b) = a + b; }";
    refused(
        &format!("{integers} pcm P = Either(Z, Sum);"),
        &["add up to the unit", "in `Z`, a = "],
    );
    assert!(complaint(&format!("{integers} pcm P = Either(Option(Z), Sum);")).is_none());
}

#[test]
fn bad_recipes_are_explained() {
    refused("pcm P = Authority(Sum);", &["unknown combinator `Authority`"]);
    refused("pcm P = Auth(Summ);", &["unknown PCM `Summ`"]);
    refused("pcm P = Product(Sum);", &["`Product` takes 2 arguments, not 1"]);
    refused("pcm P = Auth(P);", &["`P` is not a PCM that is declared before"]);
    refused("pcm P = Excl;", &["`Excl` needs a type"]);
    refused("pcm P = Agree(Ghost);", &["cannot hold a `Ghost`"]);
    refused("pcm P = Auth(Sum) { def part = whole(1); }", &["a `P::part` already"]);
    refused(&format!("pcm P = {}Sum{};", "Auth(".repeat(30), ")".repeat(30)), &["too many parts"]);
    refused(&format!("pcm P = {}Sum{};", "Map(".repeat(900), ")".repeat(900)), &["200"]);
    refused("pcm B { elements N, X; unit N; core(X) = X; } pcm P = Map(B);", &["`B` must keep"]);
}
