//! The declarations and statements that items give.

use palisade_kernel::{Declaration, Sort};
use palisade_syntax::{Item, PcmKind, print};

use crate::examples::assert_well_formed;
use crate::script::loaded;

#[test]
fn definitions_come_after_what_they_use_and_theorems_last() {
    let script = loaded(
        "theorem z: true by {} fn f() { g() } fn g() { f() }
         escrow E = A ~> emp; protocol P { state S: packed(E) ** A; }
         pred A = B(one) ** at(0, P, S); pred B(A: Int) = A |-> 0; def one: Int = 1;
         theorem y: true by {}",
    );
    assert_eq!(script.outline(), "B one A P f g E z y");
    assert_well_formed(&script);
}

#[test]
fn a_predicate_is_normal_unless_a_modality_is_inside() {
    let script = loaded(
        "pred Far = Near || Far; pred Near = shareable(emp); pred Pure = 1 < 2;
         pred List(l: Loc) = l == 0 || exists next. l |-> next ** List(next);",
    );
    let sorts =
        ["Far", "Near", "Pure", "List"].map(|it| script.declaration(it).symbol().sort.clone());
    assert_eq!(sorts, [Sort::Assertion, Sort::Assertion, Sort::Pred, Sort::Pred]);
    assert_well_formed(&script);
}

#[test]
fn what_the_logic_forbids_is_refused_and_the_rest_kept() {
    let script = loaded(
        "pred A = B; pred B = A; pred Box(p: Pred) = p; pred Sent = shareable(emp);
         pred Bad = Box(Sent); def loops(n: Int): Int = loops(n);
         theorem bad: Box(pending(emp)) |- true by {} theorem good: Box(emp) |- true by {}",
    );
    assert_eq!(script.outline(), "Box Sent !Bad !loops !A !B !bad good");
    let is_theorem = |item: &&Item| matches!(item, Item::Refused { is_theorem: true, .. });
    assert_eq!(script.script.items.iter().filter(is_theorem).count(), 1);
}

#[test]
fn a_function_with_a_measure_is_recursive() {
    let script =
        loaded("def f(n: Int): Int measure n = if n <= 0 { 0 } else { f(n - 1) } by { auto }");
    assert_eq!(
        script.printed("f"),
        "def f(x: Int): Int measure x = if x <= 0 { 0 } else { f(x - 1) };"
    );
    assert!(matches!(
        script.script.items[..],
        [Item::Declaration { declaration: Declaration::Recursive { .. }, proof: Some(_), .. }]
    ));
}

#[test]
fn a_theorem_has_its_parts() {
    let script = loaded("theorem t(n: Nat, p: Pred) where n < 3: p |- n |-> 0 by {}");
    let theorem = script.theorem();
    assert_eq!(format!("{:?}", theorem.params), "[n#0, p#1]");
    assert_eq!(print(&theorem.condition), "0 <= n && n < 3");
    assert_eq!(print(&theorem.claim), "p |- n |-> 0");
    assert_eq!(
        print(&theorem.statement),
        "forall n: Int, p: Pred. 0 <= n && n < 3 ==> (p |- n |-> 0)"
    );
}

#[test]
fn nat_guards_predicates_and_escrow_keys() {
    let script = loaded("pred P(n: Nat) = n |-> 0; escrow E(n: Nat) = P(n) ~> n |-> 1;");
    assert_eq!(script.printed("P"), "pred P(x: Int) = 0 <= x ** x |-> 0;");
    assert_eq!(script.printed("E"), "escrow E(x: Int) = 0 <= x ** P(x) ~> x |-> 1;");
}

#[test]
fn a_table_implies_mirrored_sums_and_those_with_the_unit() {
    let script = loaded("pcm P { elements A, U, B; unit U; compose(A, B) = B; core(A) = A; }");
    assert_eq!(
        script.printed("P::compose"),
        "def P::compose(x: Int, x1: Int): Int = if x == P::U { x1 } else if x1 == P::U { x } \
         else if x == P::A { if x1 == P::B { P::B } else { -1 } } else \
         if x == P::B { if x1 == P::A { P::B } else { -1 } } \
         else { -1 };"
    );
    assert_eq!(
        script.printed("P::core"),
        "def P::core(x: Int): Int = if x == P::A { P::A } else { P::U };"
    );
    assert_eq!(script.printed("P::carrier"), "def P::carrier(x: Int): Bool = 0 <= x && x < 3;");
    assert_eq!(script.printed("P::B"), "def P::B: Int = 2;");
    let names = &script.script.names;
    let Some(PcmKind::Table(constants)) = names.pcm(names.symbol("P").unwrap()) else { panic!() };
    assert_eq!(constants.iter().map(print).collect::<Vec<_>>(), ["P::A", "P::U", "P::B"]);
}

#[test]
fn formulas_take_tuple_patterns() {
    let script = loaded(
        "pcm P { carrier (Nat, Bool); unit (0, false); compose((a, b), (c, d)) = (a + c, b || d); }",
    );
    let pair = "(Int, Bool)";
    assert_eq!(
        script.printed("P::compose"),
        format!("def P::compose(x: {pair}, x1: {pair}): {pair} = (x.0 + x1.0, x.1 || x1.1);")
    );
    assert_eq!(
        script.printed("P::carrier"),
        format!("def P::carrier(x: {pair}): Bool = 0 <= x.0;")
    );
    assert_eq!(script.printed("P::core"), format!("def P::core(x: {pair}): {pair} = (0, false);"));
    assert_well_formed(&script);
}

fn orders(protocol: &str) -> Vec<String> {
    let script = loaded(protocol);
    assert_well_formed(&script);
    let printed = script.printed("P");
    printed.lines().filter_map(|line| line.strip_prefix("    order ")).map(str::to_owned).collect()
}

#[test]
fn plain_states_are_closed_transitively() {
    let states = "state A: true; state B: true; state C: true; state D: true;";
    assert_eq!(
        orders(&format!(
            "protocol P(n: Int) {{ {states} order C <= D if n < 0; order A <= B <= C; }}"
        )),
        [
            "A <= B;",
            "A <= C;",
            "A <= D if x < 0;",
            "B <= C;",
            "B <= D if x < 0;",
            "C <= D if x < 0;"
        ]
    );
}

#[test]
fn state_patterns_bind_new_names_and_test_the_rest() {
    let order =
        |lines: &str| orders(&format!("protocol P(k: Int) {{ state S(n: Int): true; {lines} }}"));
    assert_eq!(order("order S(n + 1) <= S(n);"), ["S(s) <= S(t) if s == t + 1;"]);
    assert_eq!(order("order S(n) <= S(n);"), ["S(s) <= S(t) if t == s;"]);
    assert_eq!(
        order("order S(k) <= S(_); order S(_) <= S(0);"),
        ["S(s) <= S(t) if s == x || t == 0;"]
    );
}
