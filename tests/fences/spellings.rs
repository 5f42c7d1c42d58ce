//! The ways in which C gives an order, and how each is rewritten.

use rayon::prelude::*;

use crate::sandbox::{Run, Sandbox};

/// Message passing, with these definitions, and these statements to raise the flag and to wait.
fn program([definitions, raise, wait]: [&str; 3]) -> String {
    format!(
        "#include <pthread.h>
#include <stdatomic.h>
static int data, word;
static atomic_int flag, other, *_Atomic pointer = &flag;
{definitions}
static void *send(void *it) {{
    data = 1;
    {raise}
    return it;
}}
int main(void) {{
    pthread_t t;
    pthread_create(&t, 0, send, 0);
    {wait}
    return data;
}}
"
    )
    .replace('@', "memory_order_")
}

/// Checks that `fences --write` makes `after` of `before`. In both, `@` is `memory_order_`.
fn rewrites(before: [&str; 3], after: [&str; 3]) -> Run {
    let sandbox = Sandbox::with(&[("a.c", &program(before))]);
    let run = sandbox.run("fences a.c --write");
    assert_eq!((run.status, sandbox.read("a.c")), (0, program(after)), "{}", run.err);
    run
}

const RAISE: &str = "atomic_store_explicit(&flag, 1, @release);";
const WAIT: &str = "while (!atomic_load_explicit(&flag, @acquire)) {}";

#[test]
fn each_way_to_raise_a_flag() {
    let cases = [
        ("atomic_store(&flag, 1);", RAISE),
        ("flag = 1;", RAISE),
        ("atomic_store_explicit(&flag, 1, 5);", RAISE),
        ("if (data) flag++;", "if (data) atomic_fetch_add_explicit(&flag, 1, @release);"),
        ("--flag;", "atomic_fetch_sub_explicit(&flag, 1, @release);"),
        (
            "flag |= other + 1;",
            "atomic_fetch_or_explicit(&flag, atomic_load_explicit(&other, @relaxed) + 1, @release);",
        ),
        (
            "other = 1; flag = other;",
            "atomic_store_explicit(&other, 1, @relaxed); \
             atomic_store_explicit(&flag, atomic_load_explicit(&other, @relaxed), @release);",
        ),
        (
            "*pointer = 1;",
            "atomic_store_explicit(atomic_load_explicit(&pointer, @relaxed), 1, @release);",
        ),
        (
            "int n = 0; atomic_compare_exchange_strong(&flag, &n, (1 /* ) */));",
            "int n = 0; atomic_compare_exchange_strong_explicit(&flag, &n, (1 /* ) */), @release, @relaxed);",
        ),
        (
            "__sync_synchronize(); atomic_store(&flag, 1);",
            "atomic_thread_fence(@release); atomic_store_explicit(&flag, 1, @relaxed);",
        ),
        ("atomic_store(&flag, 1);\n    atomic_thread_fence(@seq_cst);", RAISE),
        (
            "flag = 1; if (it) atomic_thread_fence(@seq_cst);",
            "atomic_store_explicit(&flag, 1, @release); if (it) atomic_thread_fence(@relaxed);",
        ),
    ];
    cases
        .par_iter()
        .for_each(|(before, after)| _ = rewrites(["", before, WAIT], ["", after, WAIT]));
}

#[test]
fn the_functions_of_gcc() {
    let wait = "while (!__atomic_fetch_or(&word, 0, __ATOMIC_ACQUIRE)) {}";
    rewrites(
        [
            "",
            "__atomic_store_n(&word, 1, __ATOMIC_SEQ_CST);",
            "while (!__sync_fetch_and_or(&word, 0)) {}",
        ],
        ["", "__atomic_store_n(&word, 1, __ATOMIC_RELEASE);", wait],
    );
    rewrites(
        ["", "__sync_lock_release(&word); __sync_add_and_fetch(&word, 1);", wait],
        [
            "",
            "__atomic_store_n(&word, 0, __ATOMIC_RELAXED); __atomic_add_fetch(&word, 1, __ATOMIC_RELEASE);",
            wait,
        ],
    );
}

#[test]
fn a_name_for_an_order_is_changed_at_each_use() {
    let uses = |raise: &str, wait: &str| {
        [RAISE.replace("@release", raise), WAIT.replace("@acquire", wait)]
    };
    for (definitions, name, raise, wait) in [
        ("#define ORDER @seq_cst", "ORDER", "@release", "@acquire"),
        ("enum { STRONG = @seq_cst };", "STRONG", "@release", "@acquire"),
        (
            "#define SC (__ATOMIC_SEQ_CST)\n#define REL @release\n#define POLL @acquire",
            "SC",
            "REL",
            "@acquire",
        ),
    ] {
        let ([a, b], [c, d]) = (uses(name, name), uses(raise, wait));
        rewrites([definitions, &a, &b], [definitions, &c, &d]);
    }
}

#[test]
fn a_macro_that_has_the_order_serves_all_its_uses() {
    let wait = "READ(other); while (!READ(flag)) {}";
    for body in ["atomic_load(&(x))", "atomic_load_explicit(&(x), @seq_cst)"] {
        rewrites(
            [&format!("#define READ(x) \\\n {body}"), RAISE, wait],
            ["#define READ(x) \\\n atomic_load_explicit(&(x), @acquire)", RAISE, wait],
        );
    }
}

#[test]
fn each_use_of_a_macro_for_a_fence_is_chosen_by_itself() {
    let definition = "#define smp_mb() atomic_thread_fence(@seq_cst)";
    let raise = RAISE.replace("@release", "@relaxed");
    rewrites(
        [definition, &format!("smp_mb();\n    {raise}\n    smp_mb();"), WAIT],
        [definition, &format!("atomic_thread_fence(@release);\n    {raise}"), WAIT],
    );
}

#[test]
fn an_order_that_is_passed_on_is_changed_where_it_is_given() {
    let definitions = "#define PUT(x, how) atomic_store_explicit(&x, 1, @##how)
static int get(atomic_int *x, memory_order how) { return atomic_load_explicit(x, how); }
static int poll(memory_order how) { return get(&flag, how); }";
    let run = rewrites(
        [definitions, "PUT(flag, seq_cst);", "get(&other, @seq_cst); while (!poll(@seq_cst)) {}"],
        [definitions, "PUT(flag, release);", "get(&other, @relaxed); while (!poll(@acquire)) {}"],
    );
    assert!(!run.err.contains("left alone"), "{}", run.err);
}

#[test]
fn a_success_stays_as_strong_as_its_failure() {
    let wait = |orders| {
        format!(
            "int n; do n = 0; while (atomic_compare_exchange_strong_explicit(&flag, &n, 0, {orders}));"
        )
    };
    rewrites(["", RAISE, &wait("@seq_cst, @seq_cst")], ["", RAISE, &wait("@acquire, @acquire")]);
    rewrites(["", RAISE, &wait("@acq_rel, @relaxed")], ["", RAISE, &wait("@acq_rel, @acquire")]);
}

#[test]
fn what_cannot_be_rewritten_is_left_alone() {
    let definitions = "#define BUMP(x) x = x + 1\n#define SLOT slots[other]\nstatic int slots[2];";
    let raise = "int n = SLOT + __sync_val_compare_and_swap(&word, 0, 1); BUMP(other); n = ++flag;";
    let run = rewrites([definitions, raise, WAIT], [definitions, raise, WAIT]);
    run.says(0, &["a.c:10:13: this has no order that can be edited"]);
}
