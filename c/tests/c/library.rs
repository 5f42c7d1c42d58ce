//! Threads and their means of synchronisation.

use crate::{assert_verdicts, two_threads};

const SHARED: &str = "int n; pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER, k; pthread_cond_t c;";

fn pair(a: &str, b: &str, after: &str) -> String {
    let spelt = |text: &str| {
        text.replace("LOCK", "pthread_mutex_lock").replace("FREE", "pthread_mutex_unlock")
    };
    two_threads(SHARED, &spelt(a), &spelt(b), after)
}

#[test]
fn threads_give_their_results() {
    assert_verdicts([
        (
            "pthread_t own; void leave(void) { pthread_exit((void *)7); }
             void *run(void *_) { own = pthread_self(); leave(); assert(0); }
             int main(void) { pthread_t t; void *result; pthread_create(&t, 0, run, 0);
               pthread_join(t, &result);
               assert(result == (void *)7 && pthread_equal(own, t) && own != pthread_self()); }",
            "safe",
        ),
        (
            "int run(void *n) { return -*(int *)n; }
             int main(void) { thrd_t t; int n = 4; thrd_create(&t, run, &n); thrd_join(t, &n); assert(n == -4); }",
            "safe",
        ),
        ("void *run() { assert(0); } int main(void) { __VERIFIER_spawn(run, 0); }", "FailedAssertion"),
    ]);
}

#[test]
fn each_thread_has_its_own_value_for_a_key() {
    let own = "int n; assert(!tss_get(key)); tss_set(key, &n); assert(tss_get(key) == &n);";
    let text = two_threads("tss_t key;", own, own, "assert(!tss_get(key));");
    assert_verdicts([(
        text.replacen("pthread_create", "tss_create(&key, NULL); pthread_create", 1),
        "safe",
    )]);
}

#[test]
fn mutexes() {
    let count = "LOCK(&m); n++; FREE(&m);";
    let of_kind = |kind: &str, body: &str| {
        format!(
            "int main(void) {{ pthread_mutex_t m; pthread_mutexattr_t it; pthread_mutexattr_init(&it);
             pthread_mutexattr_settype(&it, PTHREAD_MUTEX_{kind}); pthread_mutex_init(&m, &it);
             pthread_mutex_lock(&m); {body} }}"
        )
    };
    assert_verdicts([
        (pair(count, count, "assert(n == 2);"), "safe"),
        (
            pair(count, "if (!pthread_mutex_trylock(&m)) { n++; FREE(&m); }", "assert(n == 2);"),
            "FailedAssertion",
        ),
        (pair(count, "LOCK(&k); n++; FREE(&k);", ""), "Race"),
        (
            pair(
                "LOCK(&m); LOCK(&k); FREE(&k); FREE(&m);",
                "LOCK(&k); LOCK(&m); FREE(&m); FREE(&k);",
                "",
            ),
            "Hang",
        ),
        (pair("", "FREE(&m);", ""), "Misuse at t.c:3"),
        (pair("", "pthread_mutex_destroy(&m); LOCK(&m);", ""), "Misuse at t.c:3"),
        (of_kind("NORMAL", "pthread_mutex_lock(&m);"), "Misuse"),
        (of_kind("NORMAL", "pthread_mutex_destroy(&m);"), "Misuse"),
        (of_kind("ERRORCHECK", "assert(pthread_mutex_lock(&m) == EDEADLK);"), "safe"),
        (
            of_kind(
                "RECURSIVE",
                "pthread_mutex_lock(&m); pthread_mutex_unlock(&m);
                 assert(!pthread_mutex_unlock(&m) && pthread_mutex_unlock(&m) == EPERM);",
            ),
            "safe",
        ),
    ]);
}

#[test]
fn condition_variables() {
    let (wait, signal) =
        ("LOCK(&m); while (!n) pthread_cond_wait(&c, &m); FREE(&m);", "pthread_cond_signal(&c);");
    let set = "LOCK(&m); n = 1; FREE(&m);";
    let two_waiters = |wake: &str| {
        let main = format!(
            "pthread_mutex_lock(&m); n = 1; pthread_mutex_unlock(&m); pthread_cond_{wake}(&c);"
        );
        pair(wait, wait, "").replacen("pthread_join", &format!("{main} pthread_join"), 1)
    };
    assert_verdicts([
        (pair(wait, &format!("{set} {signal}"), ""), "safe"),
        (pair(wait, &format!("{signal} {set}"), ""), "Hang"),
        (
            pair(
                &wait.replace("while", "if").replace("FREE", "assert(n); FREE"),
                &format!("{set} {signal}"),
                "",
            ),
            "FailedAssertion",
        ),
        (pair("LOCK(&m); pthread_cond_timedwait(&c, &m, 0); n++; FREE(&m);", set, ""), "safe"),
        (
            pair("LOCK(&m); assert(!pthread_cond_timedwait(&c, &m, 0));", signal, ""),
            "FailedAssertion",
        ),
        (two_waiters("broadcast"), "safe"),
        (two_waiters("signal"), "Hang"),
    ]);
}

#[test]
fn barriers_semaphores_and_other_locks() {
    let started = |globals: &str, start: &str, a: &str, b: &str, after: &str| {
        two_threads(globals, a, b, after).replacen(
            "pthread_create",
            &format!("{start} pthread_create"),
            1,
        )
    };
    let barrier = |count: u32, a: &str, b: &str| {
        let start = format!("pthread_barrier_init(&r, 0, {count});");
        let globals = "int n; pthread_barrier_t r;\n#define WAIT pthread_barrier_wait(&r)";
        started(globals, &start, a, b, "")
    };
    let semaphore =
        |a: &str, b: &str| started("int n; sem_t s0;", "sem_init(&s0, 0, 0);", a, b, "");
    let rwlock = |a: &str, b: &str| {
        let held =
            |how: &str| format!("pthread_rwlock_{how}lock(&l); n++; pthread_rwlock_unlock(&l);");
        two_threads("int n; pthread_rwlock_t l;", &held(a), &held(b), "")
    };
    let once = "call_once(&flag, start); assert(n == 1);";
    assert_verdicts([
        (barrier(2, "n = 1; WAIT; WAIT; assert(n == 2);", "WAIT; n++; WAIT;"), "safe"),
        (barrier(2, "if (WAIT) n++; WAIT; assert(n == 1);", "if (WAIT) n++; WAIT;"), "safe"),
        (barrier(2, "WAIT; n++; WAIT;", "WAIT; n++; WAIT;"), "Race"),
        (barrier(3, "WAIT;", "WAIT;"), "Hang"),
        (semaphore("n = 1; sem_post(&s0);", "sem_wait(&s0); assert(n);"), "safe"),
        (semaphore("sem_post(&s0);", "sem_wait(&s0); sem_wait(&s0);"), "Hang"),
        (rwlock("wr", "wr"), "safe"),
        (rwlock("rd", "wr"), "safe"),
        (rwlock("rd", "rd"), "Race"),
        (two_threads("int n; once_flag flag; void start(void) { n++; }", once, once, ""), "safe"),
    ]);
}

#[test]
fn the_user_may_replace_what_is_built_in() {
    assert_verdicts([
        (
            "static char pool[8]; void *malloc(size_t n) { return pool; } int main(void) { assert(malloc(1) == pool); }",
            "safe",
        ),
        (
            "int time = 3, abs; typedef char uint64_t; int main(void) { assert(time + abs + sizeof(uint64_t) == 4); }",
            "safe",
        ),
        (
            "extern void free(void *); int main(void) { void (*end)(void *) = free; int *p = malloc(4); end(p); *p = 1; }",
            "DeadMemory",
        ),
    ]);
}
