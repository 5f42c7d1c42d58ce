//! The subset of C.

use palisade_models::litmus::Test;
use palisade_models::{Model, Options};

use crate::{output, states, under};

/// The final values of `r`, `e` and `x` when one thread runs `body`, from `x = 6`.
fn after(body: &str) -> Vec<String> {
    states(&format!(
        "C t\n{{ x = 6; int a[3] = {{7, 8}}; }}\nP0(int* x, int* e, int* a) {{ int r; {body} }}\nlocations [0:r; e; x]"
    ))
}

#[test]
fn atomic_operations_have_both_spellings() {
    let cases = [
        ("load", "x", 6, 6),
        ("store", "x, 3", 0, 3),
        ("exchange", "x, 3", 6, 3),
        ("fetch_add", "x, 3", 6, 9),
        ("fetch_sub", "x, 7", 6, -1),
        ("fetch_and", "x, 3", 6, 2),
        ("fetch_or", "x, 3", 6, 7),
        ("fetch_xor", "x, 3", 6, 5),
        ("flag_test_and_set", "x", 6, 1),
        ("flag_clear", "x", 0, 0),
    ];
    for (name, arguments, r, x) in cases {
        let expected = [format!("0:r={r}; [e]=0; [x]={x};")];
        assert_eq!(after(&format!("r = atomic_{name}({arguments});")), expected);
        for order in ["memory_order_relaxed", "relaxed", "Relaxed", "rlx"] {
            assert_eq!(
                after(&format!("r = atomic_{name}_explicit({arguments}, {order});")),
                expected
            );
        }
    }
}

#[test]
fn compare_exchange_writes_back_what_it_found() {
    let (failed, succeeded) = ("0:r=0; [e]=6; [x]=6;", "0:r=1; [e]=6; [x]=2;");
    assert_eq!(after("r = atomic_compare_exchange_strong(x, e, 2);"), [failed]);
    assert_eq!(after("*e = 6; r = atomic_compare_exchange_strong(x, e, 2);"), [succeeded]);
    assert_eq!(
        after("*e = 6; r = atomic_compare_exchange_weak_explicit(x, e, 2, acq_rel, acq);"),
        [failed, succeeded]
    );
}

#[test]
fn expressions_and_statements_mean_what_they_do_in_c() {
    let cases = [
        ("r = 1 + 2 * 3 - 8 / 4 % 3;", 5),
        ("r = -7 / 2 * 10 + -7 % 2;", -31),
        ("r = (1 << 4 | 3) ^ ~0x0 & 5;", 22),
        ("r = !0 + (2 < 3) + (2 >= 3) + (1 != 2);", 3),
        ("r = (0 && *e / 0) + (5 || *e / 0) + (2 && 3) + (0 || 0);", 2),
        ("r = *x > 5 ? 10 : 20;", 10),
        ("r = 2147483647; r += 1;", i32::MIN),
        ("int i = 3, j = i++; r = 10 * j + --i;", 33),
        ("a[2] = 1; (*a)++; a[1] *= 2; r = a[0] + *(a + 1) + *&a[2];", 25),
        ("int *p = (int *) a; r = (*(p + 1));", 8),
        ("if (0) r = 1; else if (*x == 6) { r = 2; } else r = 3;", 2),
        ("while (r < 2) r = r + 1;", 2),
        ("do { r += 4; } while (r < 5);", 8),
        ("for (int i = 0; i < 2; i++) r += a[i];", 15),
        ("undeclared = 4; r = undeclared;", 4),
    ];
    for (body, r) in cases {
        assert_eq!(after(body), [format!("0:r={r}; [e]=0; [x]=6;")], "{body}");
    }
}

#[test]
fn the_initial_state_sets_pointers_registers_and_arrays() {
    let source = "C t
        { int z = 1; [y] = -2; int *p = &z; atomic_int c = ATOMIC_VAR_INIT(4); int a[2]; a[1] = 9; 0:q = y }
        P0(int** p) { int r = **p + *q; }
        P1(int** p, int* y) { atomic_store(p, y); }
        locations [c; a[1]; p] exists (0:r=-1 /\\ 0:q=y)";
    let rest = "[c]=4; [p]=y; a[1]=9;";
    assert_eq!(
        states(source),
        [format!("0:q=y; 0:r=-4; {rest}"), format!("0:q=y; 0:r=-1; {rest}")]
    );
}

#[test]
fn a_loop_that_reaches_the_bound_is_flagged() {
    let source =
        "C spin\n{}\nP0(int* f) { atomic_store(f, 1); }\nP1(int* f) { while (!atomic_load(f)); }";
    assert!(output(source).contains("\nLoop Ok\n"));
    assert_eq!(under(Model::Rc11, source).executions(), 3);
}

const PLAIN: &str =
    "C t\n{ x = 1; }\nP0(int* x) {\n int r = (*x);\n if (*x) r = r + 1;\n}\nexists (0:r=2)\n";

#[test]
fn comments_and_headers_change_nothing() {
    let decorated = "(* first *) C t\n\"a { title\"\nCycle=Rfe Fre\n(* { (* nested *) *)\n// {\n\
        { (*x = 2;*) x = 1; /* } */ }\n(* P1() *)\nP0(int* x) { // }\n (* a (bracketed) remark *)\n\
        int r = (*x) (*inline*); /* it's */\n if (*x) r = r + 1;\n}\nregions: x:global\nexists (* why *) (0:r=2) // end";
    assert_eq!(output(decorated), output(PLAIN));
}

#[test]
fn ordinary_files_change_nothing() {
    let variants = [
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace(' ', "\t"),
        PLAIN.replace(' ', "\u{a0}"),
        PLAIN.trim_end().to_owned(),
        format!("\u{feff}{PLAIN}// café \u{fffd}"),
    ];
    for variant in variants {
        assert_eq!(output(&variant), output(PLAIN), "{variant:?}");
    }
}

#[test]
fn long_threads_sums_and_conditions_are_ordinary() {
    let statements = "atomic_fetch_add_explicit(x, 1, acq);".repeat(2_000);
    assert_eq!(after(&statements), ["0:r=0; [e]=0; [x]=2006;"]);
    assert_eq!(after(&format!("r = 0{};", "+1".repeat(300_000))), ["0:r=300000; [e]=0; [x]=6;"]);
    let conjuncts = PLAIN.replace("0:r=2", &["0:r=2"; 2_000].join(" /\\ "));
    assert!(output(&conjuncts).contains("Always 1 0"));
}

#[test]
fn the_expected_value_of_an_exchange_may_be_in_a_register() {
    let exchange = |guess| {
        format!("int g = {guess}; r = atomic_compare_exchange_strong(x, &g, g + 1); *e = g;")
    };
    assert_eq!(after(&exchange(6)), ["0:r=1; [e]=6; [x]=7;"]);
    assert_eq!(after(&exchange(2)), ["0:r=0; [e]=6; [x]=6;"]);
    assert_eq!(
        after("r = atomic_compare_exchange_strong(x, &a[0], 1); *e = a[0];"),
        ["0:r=0; [e]=6; [x]=6;"]
    );
}

#[test]
fn a_condition_may_use_the_connectives_of_c() {
    let asking =
        |condition| output(&format!("C t\n{{}}\nP0(int* x) {{ *x = 1; }}\nexists ({condition})"));
    assert_eq!(asking("x=0 && x=1 || x=1"), asking("x=0 /\\ x=1 \\/ x=1"));
}

#[test]
fn a_declared_type_shapes_the_final_value_and_the_comparison() {
    for (declaration, shown) in [
        ("uint8_t x", "255"),
        ("_Atomic uint16_t x", "65535"),
        ("unsigned char x", "255"),
        ("atomic<uint32_t> x", "4294967295"),
        ("short x", "-1"),
        ("x", "-1"),
    ] {
        let text = output(&format!(
            "C t\n{{ {declaration}; }}\nP0(int* x) {{ *x = -1; }} exists x={shown}"
        ));
        assert!(text.contains(&format!("\n[x]={shown};\nOk\n")), "{declaration}: {text}");
    }
    let source = "C t\n{ int8_t a[2]; uint8_t 0:r; }
        P0(int* a) { *a = 383; r = *a; char s = r; } locations [0:r; 0:s] exists (a={127,0})";
    assert_eq!(states(source), ["0:r=127; 0:s=383; a={127,0};"]);
    assert!(output(source).contains("Ok\n") && output(source).contains("exists (a={127,0})"));
}

#[test]
fn herds_other_forms_of_condition_are_read() {
    let asking =
        |question| output(&format!("C t\n{{}}\nP0(int* x, int* y) {{ *x = 1; }}\n{question}"));
    for (form, plain) in [
        ("(x=1)", "exists (x=1)"),
        ("final (x=1); with default: exists; sc: ~exists;", "exists (x=1)"),
        ("Observed x=1; y=0; and x=2;", r"exists (x=1 /\ y=0 \/ x=2)"),
        ("exists (0:r=*x)", "exists (0:r=[x])"),
        ("locations [y int*; 0:r uint8_t] exists x=1", "locations [y; 0:r] exists x=1"),
    ] {
        assert_eq!(asking(form), asking(plain), "{form}");
    }
}

#[test]
fn the_options_bound_a_loop_before_the_header_does() {
    let test = Test::parse("C t\nunroll = 3\n{}\nP0(int* x) { while (*x < 3) (*x)++; }").unwrap();
    let is_cut =
        |loop_bound| test.explore(&Options { loop_bound, ..Options::default() }).unwrap().was_cut();
    assert_eq!([None, Some(2), Some(u32::MAX)].map(is_cut), [false, true, false]);
}

#[test]
fn a_cut_counts_if_what_follows_it_passes_the_filter() {
    let is_cut = |filter| {
        let reader = "int a = 0; while (!a) a = atomic_load(f); int done = 1;";
        let threads = format!("P0(int* f) {{ atomic_store(f, 1); }} P1(int* f) {{ {reader} }}");
        under(Model::Rc11, &format!("C t\n{{}}\n{threads} filter {filter}")).was_cut()
    };
    assert_eq!(["1:a=1", "1:done=1"].map(is_cut), [false, true]);
}

#[test]
fn a_race_before_a_cut_is_kept_out_of_herds_answer_but_not_lost() {
    let outcome =
        under(Model::Rc11, "C t\n{}\nP0(int* x) { *x = 1; } P1(int* x) { while (1) *x; }");
    assert!(outcome.race().is_some() && !outcome.to_string().contains("Undef"));
}
