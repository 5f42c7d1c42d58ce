//! Variables, exits, constants, records and bits.

use palisade_syntax::print;

use crate::script::{attempt, errors, loaded};

/// The kernel's code for `body`, in which `x` and `x1` are parameters, after `items`.
fn code(items: &str, body: &str) -> String {
    let printed = loaded(&format!("{items} fn f(x, x1) {{ {body} }}")).printed("f");
    printed["fn f(x, x1) { ".len()..printed.len() - 2].to_owned()
}

fn claim(items: &str, claim: &str) -> String {
    print(&loaded(&format!("{items} theorem t(a, b: Int): {claim} by {{}}")).theorem().claim)
}

#[test]
fn what_follows_an_exit_moves_into_the_other_branch() {
    assert_eq!(code("", "if x { return 1 }; x1"), "if x { 1 } else { x1 }");
    assert_eq!(code("", "if x { x1 } else { return }; 2"), "if x { x1; 2 } else { 0 }");
    assert_eq!(code("", "return x; assert(0)"), "x");
}

#[test]
fn return_takes_all_that_follows_it() {
    assert_eq!(code("", "return (x + 1) * 2; 0"), "(x + 1) * 2");
    assert_eq!(code("", "(return (x) + 1); 0"), "x + 1");
    assert_eq!(code("", "(return (x)) + 1"), "x");
    assert_eq!(code("", "return(x) < 2 || x1; 0"), "x < 2 || x1");
    assert_eq!(code("", "return -x * x1; 0"), "(0 - x) * x1");
}

#[test]
fn a_constant_is_computed_wherever_it_is_declared() {
    let items =
        "def mask: Int = (1 << bits) - 1; def bits: Int = twice(2); def on: Bool = mask > 3;
                 def twice(n: Int): Int = 2 * n;";
    assert_eq!(
        code(items, "if on { x & mask } else { let bits = 1; bits }"),
        "if 1 { x & 15 } else { let v = 1; v }"
    );
}

#[test]
fn a_field_is_an_offset() {
    let items = "struct Node { next, item } struct Entry { next, key, item, }";
    assert_eq!(code(items, "store(x.next, alloc(Entry), na)"), "let v = alloc(3); store(x, v, na)");
    assert_eq!(code(items, "x.key - x1.Node::item"), "x + 1 - (x1 + 1)");
    assert_eq!(claim(items, "a.Entry::item == b.next"), "a + 2 == b");
}

#[test]
fn division_and_shifts_first_assert_that_they_may() {
    assert_eq!(code("", "x / 2 + (x >> 1)"), "x / 2 + (x >> 1)");
    assert_eq!(code("", "x / x1"), "assert(x1); #(x / x1)");
    assert_eq!(code("", "x / 0"), "assert(0); #(x / 0)");
    assert_eq!(code("", "x << x1"), "assert(0 <= x1); #(x << x1)");
}

#[test]
fn bit_operators_bind_as_in_rust() {
    assert_eq!(
        claim("", "a | b ^ a & b << 1 + a == ~b"),
        "(a | (b ^ (a & (b << (1 + a))))) == -1 - b"
    );
    loaded("def m(n: Map<Map<Int>>): Int = n[0][1] >> 1;");
}

#[test]
fn the_new_words_are_still_names() {
    for word in ["mut", "return", "break", "continue", "for", "in", "struct", "spawn"] {
        let body = format!("let {word} = x; if {word} {{ {word} - 1 }} else {{ {word} }}");
        assert_eq!(code("", &body), "let v = x; if v { v - 1 } else { v }", "{word}");
        let caller = attempt(
            &format!("use \"old.pal\"; fn f(x) {{ {word}(x) * 2 }}"),
            &[("old.pal", &format!("logic gps; fn {word}(a) {{ a }}"))],
        );
        assert!(caller.unwrap().printed("f").ends_with("(x); v * 2 }"), "{word}");
    }
    assert_eq!(
        code("fn free(a) { a } fn join(a, b) { a }", "free(x); join(x, x1)"),
        "`free`(x); `join`(x, x1)"
    );
    assert_eq!(
        claim("", "each i in 0..a.b + i |-> 0 |- emp"),
        "each i in 0..a. b + i |-> 0 |- emp"
    );
}

#[test]
fn mistakes_are_named() {
    for (body, expected) in [
        ("let y = 1; y = 2", "[y] `y` cannot be assigned (write `let mut y`)"),
        ("x += 1", "[x] `x` cannot be assigned: it is a parameter"),
        ("size = 1", "[size] `size` cannot be assigned: it is a constant"),
        ("for i in 0..2 { i = 0 }", "[i] `i` cannot be assigned: its `for` does that"),
        ("let mut y = 1; fork { y = 2 }", "[y] `y` cannot be assigned in another thread"),
        ("x.left = 1", "[=] only a variable can be assigned"),
        ("break", "[break] `break` is outside a loop"),
        ("repeat { fork { continue } }", "[continue] `continue` is outside a loop"),
        ("for i in 0..2 {}; i", "[i] unknown variable `i`"),
        ("x.lefts", "[lefts] unknown field `lefts` (did you mean `left`?)"),
        (
            "x.right",
            "[right] two structures have a field `right` (write `Pair::right` or `Side::right`)",
        ),
        ("x.Side::left", "[Side::left] unknown field `Side::left`"),
        (
            "Pair",
            "[Pair] unknown variable `Pair` (to make room for the `struct`, write `alloc(Pair)`)",
        ),
        ("broken", "[broken] a program cannot use `broken`: its value cannot be computed"),
        ("twice", "[twice] a program cannot use `twice`: it is no constant"),
    ] {
        let found = errors(&format!(
            "struct Pair {{ left, right }} struct Side {{ right }} def size: Int = 2;
             def broken: Int = 1 / 0; def twice(n: Int): Int = 2 * n; fn f(x) {{ {body} }}"
        ));
        assert!(found.starts_with(expected), "{body}\n  gives {found}");
    }
    assert_eq!(errors("struct Pair { a, a }"), "[a] the field `a` is given twice");
}

#[test]
fn a_long_function_with_exits_needs_no_deep_stack() {
    let body = "if x { return 1 }; y += 1; ".repeat(4_000);
    loaded(&format!("fn f(x) {{ let mut y = 0; {body} y }}"));
}

#[test]
fn an_address_is_shown_as_a_field_where_its_name_has_one_structure() {
    let script = loaded(
        "struct Pair { left, right } struct Node { item, next } fn f(q) { q.right + q.next }
         theorem t(p, q, r: Loc): p.right |-> p ** p + 2 |-> 0 |- q + 1 |-> 0 || r + 1 |-> 0 by {}",
    );
    let shown = print(&script.script.names.as_written(&script.theorem().claim));
    for part in ["p.right |-> p ", "p + 2 |-> 0", "q + 1 |-> 0 || r + 1 |-> 0"] {
        assert!(shown.contains(part), "{shown}");
    }
}

#[test]
fn an_exit_that_lies_too_deep_gets_its_function_refused() {
    let outline =
        |terms| loaded(&format!("fn f(x) {{ (return 1){} }}", " + x".repeat(terms))).outline();
    assert_eq!((outline(900), outline(10_000)), ("f".to_owned(), "!f".to_owned()));
}
