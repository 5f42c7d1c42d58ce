//! The code that programs give.

use palisade_kernel::gps::{Action, Code, GpsOp};
use palisade_kernel::{Declaration, Op, Term};
use palisade_syntax::{Source, print};

use crate::script::loaded;

/// The code of `body`, in which `x` and `x1` are parameters. It must read back as the same code.
fn code(body: &str) -> String {
    let script = loaded(&format!("fn g(a, b) {{}} fn f(x, x1) {{ {body} }}"));
    let printed = script.printed("f");
    let again = loaded(&format!("fn g(a, b) {{}} {printed}"));
    assert_eq!(again.declaration("f"), script.declaration("f"), "{printed}");
    printed["fn f(x, x1) { ".len()..printed.len() - 2].to_owned()
}

#[test]
fn operands_with_effects_go_into_temporaries_from_left_to_right() {
    assert_eq!(
        code("store(x + load(x, na), load(x1, acq) % x1, rlx)"),
        "let v = load(x, na); let v1 = load(x1, acq); let v2 = v1 % x1; store(x + v, v2, rlx)"
    );
    assert_eq!(code("alloc(1) > alloc(2)"), "let v = alloc(1); let v1 = alloc(2); v1 < v");
    assert_eq!(code("g(x, { let y = alloc(1); y })"), "let v = { let v1 = alloc(1); v1 }; g(x, v)");
}

#[test]
fn connectives_run_their_right_operand_only_if_they_must() {
    assert_eq!(code("x && x1 != 2 || !x"), "x && x1 != 2 || !x");
    assert_eq!(code("x && load(x, na)"), "if x { let v = load(x, na); !!v } else { 0 }");
    assert_eq!(code("x || fai(x, rlx) < x1"), "if x { 1 } else { let v = fai(x, rlx); v < x1 }");
}

#[test]
fn a_later_test_runs_only_if_the_earlier_fail() {
    assert_eq!(
        code("if load(x, na) { 1 } else if load(x1, na) { x } else if x1 { 3 }"),
        "let v = load(x, na); if v { 1 } else { let v1 = load(x1, na); \
         if v1 { x } else if x1 { 3 } else { 0 } }"
    );
}

#[test]
fn blocks_and_loops_give_their_values() {
    assert_eq!(code(""), "0");
    assert_eq!(code("fence(sc);"), "fence(sc); 0");
    assert_eq!(code("fork { true } repeat { false } -1"), "fork { 1 }; repeat { 0 }; -1");
    assert_eq!(code("let x = -x; { let x = 2; } x"), "let v = 0 - x; { let v1 = 2; 0 }; v");
    assert_eq!(code("max(x, 2)"), "if x <= 2 { 2 } else { x }");
    assert_eq!(
        code("while load(x, rlx) { assert(x1) }"),
        "repeat { let v = load(x, rlx); if v { assert(x1); 0 } else { 1 } }; 0"
    );
}

#[test]
fn orders_have_many_spellings() {
    assert_eq!(code("cas(x, 0, 1, AcqRel, memory_order_relaxed)"), "cas(x, 0, 1, acq_rel, rlx)");
    assert_eq!(code("swap(x, 1, seq_cst); load(x, Acquire)"), "swap(x, 1, sc); load(x, acq)");
    assert_eq!(code("fetch_add(x, 2, release)"), "fetch_add(x, 2, rel)");
}

#[test]
fn a_word_size_reaches_every_addition_of_its_file() {
    assert_eq!(
        loaded("fn f(x) { fai(x, rlx) } word 8;").printed("f"),
        "fn f(x) { fai(x, rlx, 8) }"
    );
}

#[test]
fn a_function_may_take_the_name_of_an_action() {
    let script = loaded("fn swap(a, b) { swap(a, b, sc) } fn f() { swap(1, 2) }");
    assert_eq!(script.printed("swap"), "fn `swap`(x, x1) { swap(x, x1, sc) }");
    assert_eq!(script.printed("f"), "fn f() { `swap`(1, 2) }");
}

fn program(text: &str) -> Term {
    let params = "a: Int, g: Ghost, t: (Int, Int), b: Int";
    let script =
        loaded(&format!("fn f(x) {{}} theorem t({params}): {{ emp }} {text} {{ emp }} by {{}}"));
    script.theorem().claim.args()[1].clone()
}

#[test]
fn a_triple_acts_on_terms_or_runs_on_the_integer_parameters() {
    let call = program("f(t.0 / max(a, b))");
    assert!(matches!(call.op(), Op::Gps(GpsOp::Act(Action::Call(_)))));
    assert_eq!(print(&call), "f(t.0 / max(a, b))");
    let run = program("let v = load(b, na); f(a + v)");
    assert_eq!(
        (print(&run), print(&run.args()[0])),
        ("let v = load(b, na); f(a + v)".into(), "[][a][b]".into())
    );
    assert_eq!(*program("a + 1").op(), GpsOp::Return.into());
}

#[test]
fn a_triple_in_a_tactic_runs_on_the_goals_variables() {
    let mut script = loaded("theorem t(a, b, c: Int): true by {}");
    let (params, text) = (
        script.theorem().params.clone(),
        "{ emp } let v = load(c, na); store(a, v + c, na) { emp }",
    );
    assert_eq!(print(&script.term(text, &params).unwrap()), text);
}

fn assert_parallel(code: &Term, source: &Source) {
    let is_compound = matches!(
        code.op(),
        Op::Gps(GpsOp::Code(Code::Let | Code::Seq | Code::If | Code::Repeat | Code::Fork))
    );
    assert_eq!(source.children.len(), if is_compound { code.args().len() } else { 0 });
    code.args()
        .iter()
        .zip(&source.children)
        .for_each(|(code, source)| assert_parallel(code, source));
}

#[test]
fn the_source_has_the_shape_of_the_code() {
    let script = loaded(
        "fn f(x) { let y = load(load(x, na), acq); while y && fai(x, rlx) { fork { if y { 1 } } } }",
    );
    let Declaration::Function(function) = script.declaration("f") else { panic!() };
    let temporary = script.script.names.source(&function.symbol).unwrap();
    assert_parallel(&function.body, &temporary);
    let named = &temporary.children[1];
    assert_eq!((temporary.binds.as_deref(), named.binds.as_deref()), (None, Some("y")));
    assert_eq!(script.sources.snippet(temporary.children[0].span), "load(x, na)");
    assert_eq!(script.sources.snippet(named.span), "let y = load(load(x, na), acq)");
}
