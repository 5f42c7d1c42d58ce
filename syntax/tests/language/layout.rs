//! The one style of scripts, case by case.

use palisade_syntax::{Sources, edit_text, format};

fn laid_out(text: &str) -> String {
    edit_text(text, &format("a.pal", text, "\n", &mut Sources::default()).unwrap())
}

#[track_caller]
fn becomes(before: &str, after: &str) {
    let [before, after] = [before, after].map(|items| format!("logic gps;\n{items}\n"));
    assert_eq!(laid_out(&before), after);
    assert_eq!(laid_out(&after), after);
}

#[test]
fn signs_are_spaced_by_what_they_do() {
    becomes(
        "pred p ( m:Map < Map<Int>> ,t:(Int,) )=exists x .- x<m [ 0 ] [t.0]-1**( each i in 0 .. 2 .! true ) ;",
        "pred p(m: Map<Map<Int>>, t: (Int,)) = exists x. -x < m[0][t.0] - 1 ** (each i in 0..2. !true);",
    );
    becomes(
        "fn f(p){let mut n=~p.next;n+=1;while(n){ };n}",
        "fn f(p) { let mut n = ~p.next; n += 1; while (n) {}; n }",
    );
}

#[test]
fn a_space_that_has_a_meaning_stays() {
    let theorem =
        "theorem t: true by { t(a, b); t (a, b); my-own -1; have at(a, b, c); init P at (a) }";
    becomes(theorem, theorem);
}

#[test]
fn a_block_has_one_line_or_one_for_each_statement() {
    becomes(
        "fn f()\n{\n\n a(); if b() { c() }\n  else { d();\ne() } }  fn g() { a(); b() }\n\n\n\nfn h() {\n}",
        "fn f() {\n    a();\n    if b() { c() } else {\n        d();\n        e()\n    }\n}\nfn g() { a(); b() }\n\nfn h() {}",
    );
}

#[test]
fn a_long_line_is_cut_at_its_loosest_joint() {
    let cells = ["first", "second", "third", "fourth", "fifth"]
        .map(|it| format!("{it} |-> 0"))
        .join(" ** ");
    becomes(
        &format!("theorem t(x: Int): {{ {cells} }} function(x) {{ {cells} }} by {{ auto }}"),
        &format!(
            "theorem t(x: Int):\n    {{ {cells} }} function(x)\n    {{ {cells} }}\nby {{ auto }}"
        ),
    );
    becomes(
        &format!("pred p = {cells} || {cells};"),
        &format!("pred p =\n    {cells}\n    || {cells};"),
    );
}

#[test]
fn comments_keep_their_places() {
    becomes(
        "  // Before.  \nfn f(/* none */) {   // Beside.\n// Inside.\na()/* after */;\n// Last.\n}\n   /* Two\n   lines */",
        "// Before.\nfn f(/* none */) { // Beside.\n    // Inside.\n    a() /* after */;\n    // Last.\n}\n/* Two\n   lines */",
    );
}

#[test]
fn comments_at_the_ends_of_adjacent_lines_line_up() {
    becomes(
        "pred p = emp;// a\npred long = emp;    // b\n\npred q = emp;    // c",
        "pred p = emp;    // a\npred long = emp; // b\n\npred q = emp; // c",
    );
}
