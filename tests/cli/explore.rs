//! `palisade explore`.

use crate::sandbox::{CELL, LITMUS, RACY, Sandbox};

#[test]
fn a_litmus_test_prints_what_herd_prints_under_the_chosen_model() {
    let sandbox = Sandbox::with(&[("sb.litmus", LITMUS)]);
    let run = sandbox.run("explore sb.litmus");
    let states = "States 3\n0:a=0; 1:b=1;\n0:a=1; 1:b=0;\n0:a=1; 1:b=1;\nNo\n";
    let rest =
        "Positive: 0 Negative: 3\nCondition exists (0:a=0 /\\ 1:b=0)\nObservation sb Never 0 3";
    assert_eq!(run.out, format!("Test sb Allowed\n{states}Witnesses\n{rest}\n\n"));
    assert_eq!((run.status, &*run.err), (0, ""));
    sandbox.run("explore sb.litmus --model TSO --show").prints(0, &["Sometimes 1 3", "read y = 0"]);
    sandbox.run("explore sb.litmus --model arm").says(2, &["rc11, gps, sc, tso, pso"]);
}

#[test]
fn an_error_in_a_litmus_test_shows_its_line() {
    let sandbox =
        Sandbox::with(&[("sb.litmus", &LITMUS.replace("atomic_load(y)", "READ_ONCE(*y)"))]);
    sandbox.run("explore sb.litmus").says(2, &["sb.litmus:3:", "READ_ONCE", "not supported"]);
}

#[test]
fn a_bug_in_main_is_shown_and_drawn() {
    let sandbox = Sandbox::with(&[("racy.pal", RACY)]);
    let run = sandbox.run("explore racy.pal --svg a.svg --dot a.dot");
    run.prints(1, &["Results: 0, 1", "data race on `x`", "line 6 | load(x, na)", "Found 1 bug."]);
    assert!(sandbox.read("a.svg").contains("<svg") && sandbox.read("a.dot").contains("digraph"));
    sandbox.run("explore racy.pal --model sc").prints(0, &["No execution has a bug."]);
}

#[test]
fn a_picture_needs_one_file_and_an_execution() {
    let sandbox = Sandbox::with(&[("sb.litmus", LITMUS), ("cell.pal", CELL)]);
    sandbox.run("explore . --svg a.svg").says(2, &["there are 2"]);
    sandbox.run("explore sb.litmus --svg a.svg").says(0, &["no execution to draw"]);
    assert!(!sandbox.path("a.svg").exists());
    sandbox.run("explore cell.pal --svg none/a.svg").says(2, &["cannot write `none/a.svg`"]);
}

#[test]
fn a_run_that_is_cut_claims_no_safety() {
    let script = "logic gps;
        fn main() { let x = alloc(1); store(x, 0, rlx); repeat { fetch_add(x, 1, rlx) == 11 } }";
    let sandbox = Sandbox::with(&[("count.pal", script)]);
    sandbox.run("explore count.pal").prints(0, &["Cut: ", "(line 2)", "there may still be one"]);
    sandbox.run("explore count.pal --loop-bound 20").prints(0, &["No execution has a bug."]);
    sandbox.run("explore count.pal --strict").says(1, &["some executions were cut"]);
    sandbox.run("explore count.pal --strict --loop-bound 20").prints(0, &[]);
}

#[test]
fn strict_refuses_a_cut_in_any_language() {
    let spin =
        LITMUS.replace("int a = atomic_load(y);", "int a = 0; while (!a) a = atomic_load(y);");
    let count = "logic threads; program p { shared x = 0; thread { while true { x = x + 1; } } }";
    let sandbox = Sandbox::with(&[("spin.litmus", &spin), ("count.pal", count)]);
    for command in ["explore spin.litmus", "explore count.pal --states 50"] {
        sandbox.run(command).prints(0, &[]);
        sandbox.run(&format!("{command} --strict")).says(1, &["some executions were cut"]);
    }
}

#[test]
fn programs_compute_as_the_logic_says() {
    for (body, result) in [
        ("(7 - 2) * 3 + (0 - 7) % 4", "16"),
        ("(2 && 3) + 2 * (0 || 5) + 4 * !7 + 8 * (1 < 2) + 16 * (2 <= 1) + 32 * (3 != 3)", "11"),
        ("let x = 1; let y = { let x = x + 10; x }; x + y + less(5, 3)", "14"),
        ("let p = alloc(1); store(p, 255, rlx); fetch_add(p, 3, rlx); load(p, rlx)", "2"),
        ("let p = alloc(1); store(p, 1, rlx); cas(p, 1, 5, acq, rlx) * 10 + swap(p, 0, rel)", "15"),
        ("if min(4, 2) == 2 { alloc(1) } else { 0 }", "&main"),
    ] {
        let script = format!("logic gps; word 8; fn less(a, b) {{ a - b }} fn main() {{ {body} }}");
        let run = Sandbox::with(&[("a.pal", &script)]).run("explore a.pal");
        run.prints(0, &[&format!("Results: {result}\n")]);
    }
}

#[test]
fn a_long_block_is_not_deep() {
    let script =
        format!("logic gps; fn main() {{ let x = 0; {} x }}", "let x = x + 1;".repeat(2000));
    Sandbox::with(&[("a.pal", &script)]).run("explore a.pal").prints(0, &["Results: 2000\n"]);
}

#[test]
fn a_line_of_an_import_is_quoted_from_its_own_file() {
    let main = "logic gps;\nuse \"lib.pal\";\nfn main() { peek(alloc(1)) }\n";
    let sandbox =
        Sandbox::with(&[("a.pal", main), ("lib.pal", "logic gps;\nfn peek(x) { load(x, na) }")]);
    sandbox.run("explore a.pal").prints(1, &["line 2 | lib.pal: fn peek(x)", "line 3 | fn main()"]);
    sandbox.run("explore lib.pal").says(2, &["has no `fn main()`"]);
    sandbox.run("explore .").says(1, &["passed over"]);
}

#[test]
fn a_number_too_large_for_the_explorer_is_refused_in_its_place() {
    let sandbox = Sandbox::with(&[("a.pal", "logic gps;\nfn main() { 9223372036854775808 }")]);
    sandbox.run("explore a.pal").says(2, &["64 bits", "a.pal:2:13"]);
}

#[test]
fn each_step_quotes_the_line_of_its_own_file() {
    let library = "logic gps;\nfn set(x) { store(x, 1, na) }\n";
    let script = "logic gps; use \"lib.pal\";\nfn main() { let x = alloc(1); fork { set(x) }; store(x, 2, na) }\n";
    let run = Sandbox::with(&[("lib.pal", library), ("a.pal", script)]).run("explore a.pal");
    run.prints(1, &["line 2 | lib.pal: fn set(x) { store(x, 1, na) }\n", "store(x, 2, na) }\n"]);
}

#[test]
fn a_list_names_tests_and_other_lists() {
    let named = |name: &str| LITMUS.replace("C sb", &format!("C {name}"));
    let sandbox = Sandbox::with(&[
        ("t/@all", "# first\r\n\r\nb.litmus\r\nmore/@all\r\n"),
        ("t/more/@all", "a.litmus\n../@all\n"),
        ("t/b.litmus", &named("b")),
        ("t/more/a.litmus", &named("a")),
        ("plain.txt", "t/@all\nnone.litmus"),
        ("@empty", "# nothing"),
        ("@circle", "@circle"),
    ]);
    let both = sandbox.run("explore t/b.litmus t/more/a.litmus");
    assert_eq!(sandbox.run("explore t/@all"), both);
    assert_eq!(sandbox.run("explore @plain.txt").says(2, &["read `none.litmus`"]).out, both.out);
    sandbox.run("explore @empty").says(2, &["the list `@empty` names no files"]);
    sandbox.run("explore @circle").says(2, &["name only each other"]);
    sandbox.run("explore @none").says(2, &["cannot read `@none`"]);
}

#[test]
fn an_option_of_herd_is_answered_with_ours() {
    let sandbox = Sandbox::with(&[("sb.litmus", LITMUS)]);
    for (options, ours) in [
        ("-model rc11.cat", "--model rc11`"),
        ("-cat models/c-tso.cat", "--model tso`"),
        ("-model aarch64.cat", "--model` with one of rc11, gps, sc, tso, pso"),
        ("-unroll 3", "--loop-bound 3`"),
        ("--unroll=4", "--loop-bound 4`"),
    ] {
        assert_eq!(sandbox.run(&format!("explore {options} sb.litmus")).says(2, &[ours]).out, "");
    }
}

#[test]
fn an_undeclared_name_in_a_litmus_test_gets_a_warning() {
    let sandbox = Sandbox::with(&[("sb.litmus", &LITMUS.replace("(x, 1)", "(x, one)"))]);
    sandbox.run("explore sb.litmus").says(0, &["warning: `one` is not declared", "sb.litmus:3:"]);
}

#[test]
fn a_script_joins_frees_and_updates() {
    let script = |body: &str| {
        let text = format!(
            "logic gps;\nstruct Pair {{ left, right }}\nfn main() {{\nlet p = alloc(Pair);\nstore(p.right, 12, na);\n{body}\n}}"
        );
        Sandbox::with(&[("a.pal", &text)]).run("explore a.pal")
    };
    for (body, results) in [
        ("let t = spawn { return load(p.right, na) + 1 }; let v = join(t); free(p); v", "13"),
        (
            "fetch_sub(p.right, 2, rlx); fetch_and(p.right, 6, rlx); fetch_or(p.right, 5, rlx); fetch_xor(p.right, 1, rlx); load(p.right, na)",
            "6",
        ),
        (
            "100 * compare_exchange(p.right, 0, 1, rlx, rlx) + compare_exchange(p.right, 12, 1, rlx, rlx)",
            "1212",
        ),
        ("cas_weak(p.right, 12, 1, rlx, rlx)", "0, 1"),
        ("let mut sum = 0; for i in 0..100 { sum += i }; sum", "4950"),
    ] {
        script(body).prints(0, &[&format!("Results: {results}\n"), "No execution has a bug."]);
    }
    script("free(p); free(p)").prints(1, &["line 6", "Found 1 bug."]);
    script("let t = spawn { load(p.right, na) }; store(p.right, 0, na); join(t)")
        .prints(1, &["data race on `p.right`"]);
}
