//! What `explore` says of waits, of like threads and of what allowed a bug.

use crate::sandbox::{Run, Sandbox};

const INCLUDES: &str = "#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
";

/// A C file whose `main` runs `before`, starts and joins a thread for each routine, and runs `after`.
fn threads(code: &str, routines: &[&str], after: &str) -> Sandbox {
    let start = |(i, routine)| format!("pthread_create(&t[{i}], 0, {routine}, 0);");
    let starts: String = routines.iter().enumerate().map(start).collect();
    let joins = format!("for (int i = 0; i < {}; i++) pthread_join(t[i], 0);", routines.len());
    let main = format!("int main(void) {{ pthread_t t[9]; {starts} {joins}\n{after} }}");
    Sandbox::with(&[("a.c", &format!("{INCLUDES}{code}\n{main}\n"))])
}

fn explore(code: &str, routines: &[&str], after: &str) -> Run {
    threads(code, routines, after).run("explore a.c --strict")
}

fn script(text: &str) -> Run {
    Sandbox::with(&[("a.pal", text)]).run("explore a.pal --strict")
}

const SAFE: &[&str] = &["No execution has a bug."];

#[test]
fn a_lost_wakeup_is_a_bug() {
    let run = script(include_str!("faults/lost_wakeup.pal"));
    run.prints(1, &["can never go on", "the load at line 8 is `sc`, not `rlx`", "Found 1 bug."]);
}

#[test]
fn a_hang_shows_the_order_of_writes_that_causes_it() {
    let code = "atomic_int locked, ready;
        void *waiter(void *a) {
            atomic_store_explicit(&locked, 1, memory_order_relaxed);
            atomic_store_explicit(&ready, 1, memory_order_relaxed);
            while (locked) {}
            return a;
        }
        void *waker(void *a) { while (!ready) {} locked = 0; return a; }";
    let sandbox = threads(code, &["waiter", "waker"], "");
    sandbox.run("explore a.c --svg a.svg").prints(
        1,
        &[
            "a thread waits for ever at a.c:10",
            "overwrites c2",
            "the writes to `locked` land in the order c2 (0), b1 (1)",
            "the store of `ready` at a.c:9 is `release`, not `relaxed`",
        ],
    );
    let svg = sandbox.read("a.svg");
    assert!(svg.contains("overwritten-by") && svg.contains("is `release`, not `relaxed`"));
    assert_eq!(svg.matches("#cf222e").count(), 1, "only the wait is red");
    explore(&code.replace("relaxed", "release"), &["waiter", "waker"], "").prints(0, SAFE);
}

#[test]
fn an_execution_without_a_fault_has_no_red() {
    let sandbox = Sandbox::with(&[("a.pal", crate::sandbox::CELL)]);
    sandbox.run("explore a.pal --svg a.svg").prints(0, SAFE);
    assert!(!sandbox.read("a.svg").contains("#cf222e"));
}

#[test]
fn the_first_bug_is_shown_at_once_with_only_what_leads_to_it() {
    let run = script(include_str!("faults/eight_threads.pal"));
    run.prints(
        1,
        &["stopped at a bug", "the store at line 40 is `rel`, not `rlx`", "Found 1 bug."],
    );
    assert!(!run.out.contains("thread 2"), "{}", run.out);
}

#[test]
fn a_bug_that_no_ordering_mends_says_so() {
    let code = "atomic_int n; void *f(void *a) { n = n + 1; return a; }";
    explore(code, &["f", "f"], "assert(n == 2);").prints(1, &["no ordering is to blame"]);
}

#[test]
fn spin_loops_need_no_bound() {
    script(include_str!("faults/swap_lock.pal")).prints(0, SAFE);
    for (lock, unlock) in [
        ("while (atomic_exchange(&l, 1)) {}", "l = 0;"),
        ("int spins = 0; while (atomic_fetch_or(&l, 1)) spins++;", "l = 0;"),
        ("int e; do e = 0; while (!atomic_compare_exchange_weak(&l, &e, 1));", "l = 0;"),
        ("again: if (l || atomic_exchange(&l, 1)) goto again;", "l = 0;"),
        ("while (atomic_fetch_add(&l, 1)) atomic_fetch_sub(&l, 1);", "atomic_fetch_sub(&l, 1);"),
        ("int was; do take(&was); while (was);", "l = 0;"),
        (
            "for (int was = 1; was;) { pthread_mutex_lock(&m); was = busy; busy = 1; pthread_mutex_unlock(&m); }",
            "pthread_mutex_lock(&m); busy = 0; pthread_mutex_unlock(&m);",
        ),
    ] {
        let code = format!(
            "atomic_int l; int n, busy; pthread_mutex_t m;
            void take(int *was) {{ int old[1] = {{ atomic_exchange(&l, 1) }}; *was = old[0]; }}
            void *f(void *a) {{ {lock} n++; {unlock} return a; }}"
        );
        explore(&code, &["f", "f", "f"], "assert(n == 3);").prints(0, SAFE);
        let forgetful = code.replace(&format!("n++; {unlock}"), "n++;");
        explore(&forgetful, &["f", "f"], "").prints(1, &["waits for ever"]);
    }
}

#[test]
fn a_loop_that_polls_in_rotation_waits() {
    let code = "atomic_int slots[3];
        void *f(void *a) { int i = 0; while (!slots[i]) i = (i + 1) % 3; return a; }
        void *g(void *a) { slots[2] = 1; return a; }";
    explore(code, &["f", "g"], "").prints(0, SAFE);
    explore(code, &["f"], "").prints(1, &["waits for ever"]);
}

#[test]
fn an_unlock_that_adds_does_not_notice_an_increment_that_is_taken_back() {
    let code = "atomic_int l;
        void *f(void *a) { while (atomic_fetch_add(&l, 1)) atomic_fetch_sub(&l, 1); atomic_fetch_sub(&l, 1); return a; }";
    let run = threads(code, &["f"; 3], "").run("explore a.c --no-symmetry");
    run.prints(0, &[": 6 complete executions"]);
}

#[test]
fn an_increment_that_is_taken_back_can_still_be_seen() {
    let code = "atomic_int l = 1; int seen;
        void *f(void *a) { while (atomic_fetch_add(&l, 1)) atomic_fetch_sub(&l, 1); return a; }
        void *g(void *a) { seen = l == 2 && l == 1 && l == 2; atomic_fetch_sub(&l, 1); return a; }";
    explore(code, &["f", "g"], "assert(!seen);").prints(1, &["failed assertion `!seen`"]);
}

#[test]
fn a_counting_loop_is_not_cut_but_an_endless_one_is() {
    let counting =
        "atomic_int n; void *f(void *a) { for (int i = 0; i < 100; i++) n++; return a; }";
    explore(counting, &["f"], "assert(n == 100);").prints(0, SAFE);
    let endless = "atomic_uint n; void *f(void *a) { for (;;) n++; }";
    explore(endless, &["f"], "").prints(1, &["Cut: a loop reached its bound"]);
}

#[test]
fn a_weak_compare_exchange_fails_spuriously_but_not_for_ever() {
    let code = "atomic_int x; int tries;
        void *f(void *a) { int e = 0; while (!atomic_compare_exchange_weak(&x, &e, 1)) tries++; return a; }";
    explore(code, &["f"], "assert(tries == 0);").prints(1, &["spuriously failed cas"]);
    explore(code, &["f"], "assert(x == 1);").prints(0, SAFE);
}

#[test]
fn like_threads_are_explored_in_one_order() {
    for body in ["x++;", "x = 1;", "pthread_mutex_lock(&m); pthread_mutex_unlock(&m);"] {
        let code =
            format!("atomic_int x; pthread_mutex_t m; void *f(void *a) {{ {body} return a; }}");
        let sandbox = threads(&code, &["f"; 4], "");
        sandbox.run("explore a.c").prints(0, &["1 complete execution\n"]);
        sandbox.run("explore a.c --no-symmetry").prints(0, &["24 complete executions"]);
    }
}

#[test]
fn like_threads_that_their_parent_tells_apart_are_not_reduced() {
    let head = format!("{INCLUDES} atomic_long x; int data; pthread_t s, t; void *r;");
    for (routine, main) in [
        (
            "return (void *)x++;",
            "START(s); START(t); pthread_join(s, &r); pthread_join(t, 0); assert(!r);",
        ),
        (
            "if (!x++) data = 1; return 0;",
            "START(s); START(t); pthread_join(s, 0); r = &x + data; pthread_join(t, 0);",
        ),
        (
            "return atomic_fetch_add_explicit(&x, 1, memory_order_relaxed) ? &x + data : 0;",
            "START(s); data = 0; START(t);",
        ),
    ] {
        let start = "#define START(it) pthread_create(&it, 0, f, 0)";
        let text = format!(
            "{head}\n{start}\nvoid *f(void *a) {{ {routine} }} int main(void) {{ {main} }}"
        );
        Sandbox::with(&[("a.c", &text)]).run("explore a.c").prints(1, &["Found 1 bug."]);
    }
}

#[test]
fn a_leak_is_only_a_warning() {
    let code = "void *_Atomic kept; void *f(void *a) { kept = malloc(1); return a; }";
    let run = explore(code, &["f"], "");
    run.prints(0, SAFE).says(0, &["warning", "is not freed"]);
    assert_eq!(explore(code, &["f"], "free(kept);").err, "");
}

#[test]
fn plain_accesses_may_differ_in_size_and_atomic_ones_may_not() {
    let code = "union { long whole; int half[2]; } u;
        void *f(void *a) { u.half[0] = 1; return a; }
        void *g(void *a) { memset(&u.half[1], 1, 2); return a; }
        void *h(void *a) { u.whole = 0; return a; }
        void *k(void *a) { __atomic_store_n(&u.whole, 0, __ATOMIC_RELAXED); return a; }";
    explore(code, &["f", "g"], "assert(u.whole == 0x10100000001);").prints(0, SAFE);
    explore(code, &["g", "h"], "").prints(1, &["data race"]);
    explore(code, &["k"], "assert(!u.half[0]);").prints(1, &["overlaps an access of another size"]);
}

#[test]
fn a_count_that_only_decides_when_to_yield_does_not_stop_a_loop_from_waiting() {
    let spin = |turn: &str| {
        let code = format!(
            "atomic_int go, other; static void relax(int n) {{ if (n > 9) sched_yield(); }}
            void *waker(void *a) {{ go = 1; return a; }}
            void *waiter(void *a) {{ int n = 0, late = 0; while (!go) {{ {turn} }} assert(!late); return a; }}"
        );
        explore(&code, &["waiter", "waker"], "")
    };
    for turn in [
        "if (++n > 1000) { sched_yield(); n = 0; }",
        "if (++n % 64 == 0) relax(n); else __builtin_ia32_pause();",
        "n = n < 100 && n >= 0 ? n + 1 : 0;",
    ] {
        spin(turn).prints(0, SAFE);
    }
    for turn in ["if (++n > 3) late = 1;", "late = ++n > 3 ? 1 : 0;", "if (++n > 3) assert(0);"] {
        spin(turn).prints(1, &["failed assertion"]);
    }
    spin("if (++n > 3) n /= late;").prints(1, &["division by zero"]);
    spin("if (++n > 1000) other = 1;").prints(1, &["Cut: a loop reached its bound"]);
}

#[test]
fn a_compiler_barrier_is_named_if_an_ordering_is_missing() {
    let passing = |barrier: &str, order: &str| {
        let code = format!(
            "atomic_int flag; int data;
            void *send(void *a) {{ data = 1; flag = 1; return a; }}
            void *take(void *a) {{ if (atomic_load_explicit(&flag, {order})) {{ {barrier}; data++; }} return a; }}"
        );
        explore(&code, &["send", "take"], "")
    };
    for (barrier, name) in [
        ("atomic_signal_fence(memory_order_acquire)", "a signal fence"),
        (r#"__asm__ volatile("" ::: "memory")"#, "an empty `asm`"),
    ] {
        passing(barrier, "memory_order_relaxed").says(1, &[name, "orders nothing", "a.c:8:"]);
        assert_eq!(passing(barrier, "memory_order_acquire").prints(0, SAFE).err, "");
    }
}
