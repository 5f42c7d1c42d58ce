//! What C leaves undefined is a bug, at the user's line.

use crate::{assert_verdicts, two_threads};

fn in_main(cases: &[(&str, &str)]) {
    assert_verdicts(
        cases.iter().map(|(body, verdict)| (format!("int main(void) {{ {body} }}"), verdict)),
    );
}

#[test]
fn arithmetic() {
    in_main(&[
        ("int n = INT32_MAX;\nn++;", "Arithmetic at t.c:2"),
        ("int n = INT32_MIN; return -n;", "Arithmetic"),
        ("int n = INT32_MIN; return n % -1;", "Arithmetic"),
        ("return INT32_MAX + 1;", "Arithmetic"),
        ("unsigned short n = 65535; return n * n;", "Arithmetic"),
        ("unsigned n = 0; return 1 / n;", "Arithmetic"),
        ("int n = 32; return 1u << n;", "Arithmetic"),
        ("long n = 1L << 32; return 1u >> n;", "Arithmetic"),
        ("int n = -1; return n << 1;", "Arithmetic"),
        ("unsigned n = 0;\nreturn __builtin_clz(n);", "Misuse at t.c:2"),
        ("unsigned n = UINT32_MAX; return n + 1 << 31;", "safe"),
    ]);
}

#[test]
fn memory() {
    in_main(&[
        ("int n;\nreturn n + 1;", "Uninitialised at t.c:2"),
        ("int n = n + 1;", "Uninitialised"),
        ("int *p = malloc(4); return *p;", "Uninitialised"),
        ("struct { int a, b; } s, t; s.a = 1; t = s; return t.b;", "Uninitialised"),
        ("for (int i = 0; i < 2; i++) { int n; if (i) return n + 1; n = 1; }", "Uninitialised"),
        ("int a[2], i = 2;\na[i] = 0;", "BadAddress at t.c:2"),
        ("int n = 2, a[n]; a[n] = 0;", "BadAddress"),
        ("int *p = 0; return *p;", "BadAddress"),
        ("char *p = malloc(3); memset(p, 0, 4);", "BadAddress"),
        ("char *p = \"text\"; *p = 0;", "BadAddress"),
        ("int *p; { int n = 1; p = &n; } return *p;", "DeadMemory"),
        ("int *p; for (;;) { int n = 1; p = &n; break; } return *p;", "DeadMemory"),
        ("int *p = calloc(1, 4); free(p); return *p;", "DeadMemory"),
        ("int *p = aligned_alloc(64, 64); assert((long)p % 64 == 0); free(p); free(p);", "BadFree"),
        ("int n; free(&n);", "BadFree"),
    ]);
}

#[test]
fn assertions_and_ends() {
    in_main(&[
        ("\n\nassert(1 == 2);", "FailedAssertion at t.c:3"),
        ("\n#define NDEBUG\n#include <assert.h>\nassert(0);", "safe"),
        ("if (__VERIFIER_nondet_bool()) exit(1); else return 0; assert(0);", "safe"),
        ("int n = __VERIFIER_nondet_bool(); __VERIFIER_assume(n); assert(n);", "safe"),
        ("__builtin_unreachable();", "Misuse"),
        (
            "atomic_int n = 0; int order = memory_order_release; atomic_load_explicit(&n, order);",
            "Misuse",
        ),
    ]);
}

#[test]
fn races() {
    let bits = "struct { int a : 3, b : 9, : 0, c : 3; char d; } s;";
    let pass = |order: &str| {
        let globals = "int data; atomic_int flag; \
            int get(memory_order order) { return atomic_load_explicit(&flag, order); }";
        two_threads(
            globals,
            "data = 1; flag = 1;",
            &format!("if (get(memory_order_{order})) data++;"),
            "",
        )
    };
    assert_verdicts([
        (two_threads("volatile int n;", "n = 1;", "n = 2;", ""), "Race"),
        (
            two_threads("_Thread_local int n = 3;", "n++;", "assert(n++ == 3);", "assert(n == 3);"),
            "safe",
        ),
        (two_threads("_Atomic int n = 1;", "n *= 2;", "n *= 3;", "assert(n == 6);"), "safe"),
        (two_threads("atomic_int n;", "atomic_init(&n, 1);", "n++;", ""), "Race"),
        (two_threads(bits, "s.a = 1;", "s.b = 1;", ""), "Race"),
        (two_threads(bits, "s.a = 1; s.d = 1;", "s.c = 1;", ""), "safe"),
        (two_threads("struct { int a, b; } s, t;", "s = t;", "t.b = 1;", ""), "Race"),
        (pass("acquire"), "safe"),
        (pass("consume"), "Race"),
    ]);
}
