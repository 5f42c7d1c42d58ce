//! What is left when ghost state is taken reads as a user would write it.

use crate::complaint;

/// Checks that a call which needs `taken` leaves each of `left` from `held`, and nothing else.
#[track_caller]
fn leaves(pcm: &str, held: &str, taken: &str, left: &[&str]) {
    let complaint = complaint(&format!(
        "pcm P {pcm} fn f() {{ 0 }}
        theorem takes(g: Ghost, n: Nat): {{ {taken} }} f() {{ true }} by {{ auto }}
        theorem t(g: Ghost, n: Nat): {{ own(g, {held}) }} f() {{ n |-> 0 }}
        by {{ auto using takes(g, n) }}"
    ));
    let notes = complaint.unwrap().notes;
    let lines = notes.iter().flat_map(|note| note.lines()).map(str::trim);
    let mut owned: Vec<&str> =
        lines.filter_map(|it| it.strip_prefix("own(g, ")?.strip_suffix(')')).collect();
    owned.sort_unstable();
    assert_eq!(owned, left, "{notes:?}");
}

#[test]
fn keys_are_left_in_runs() {
    let (tickets, ticket) = ("= Map(Excl(Unit));", "own(g, P::at(n))");
    leaves(tickets, "P::from(n)", ticket, &["P::from(n + 1)"]);
    leaves(tickets, "P::from(0)", ticket, &["P::from(n + 1)", "P::range(0, n)"]);
    leaves(tickets, "P::range(n, n + 2)", ticket, &["P::at(n + 1)"]);
    leaves(
        "= Map(Excl(Int));",
        "P::from(n, excl(0))",
        "own(g, P::at(n, excl(1)))",
        &["P::from(n + 1, excl(0))"],
    );
}

#[test]
fn parts_follow_their_whole() {
    leaves("= Auth(Sum);", "P::whole(n)", "own(g, P::whole(n + 2))", &["P::part(2)"]);
    leaves("= Auth(Sum);", "P::both(n, n)", "own(g, P::part(n))", &["P::whole(n)"]);
    leaves("= Auth(Max);", "P::whole(n)", "own(g, P::whole(n + 1))", &["P::part(n + 1)"]);
}

#[test]
fn a_new_whole_is_kept() {
    let (shared, half) = ("= Frac(Agree(Int));", "own(g, P::share(1, 2, agree(n)))");
    leaves(shared, "P::share(2, 2, agree(n))", half, &["P::share(1, 2, agree(n))"]);
    leaves(shared, "P::share(7, 7, agree(0))", half, &["P::share(1, 2, agree(n))"]);
}

#[test]
fn users_functions_are_kept() {
    let pcm = "{ carrier Map<Nat>; unit map k. 0; compose(a, b) = map k. a[k] + b[k];
        def above(n: Int) = map k. if n <= k { 1 } else { 0 };
        def one(n: Int) = map k. if n == k { 1 } else { 0 }; }";
    leaves(pcm, "P::above(n)", "own(g, P::one(n))", &["P::above(n + 1)"]);
}

#[test]
fn numbers_are_gathered() {
    let pcm = "{ carrier (Nat, Nat); unit (0, 0); compose(a, b) = (a.0 + b.0, max(a.1, b.1)); }";
    leaves(pcm, "P(2 * n + 3, 5)", "own(g, P(n + 1, 4))", &["P(n + 2, 5)"]);
}
