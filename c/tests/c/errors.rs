//! C that cannot be used gets an error that names the place and the cause.

use crate::{Files, assert_verdicts};

fn alone(text: &str) -> String {
    Files(&[("t.c", text)]).verdict()
}

#[test]
fn errors_point_through_macros_and_includes() {
    let header = "#define GET(p) \\\n  ((p)->nxet)\n#define TWICE(x) GET(x) + GET(x)\nstruct node { int next; };\n";
    let verdict = |text| {
        Files(&[("t.c", text), ("lib/node.h", header), ("lib/all.h", "#include \"node.h\"")])
            .verdict()
    };
    assert_eq!(
        verdict(
            "#include \"lib/all.h\"\nint main(void) {\n  struct node n;\n  return TWICE(&n);\n}"
        ),
        "t.c:4:10: `struct node` has no member `nxet`; lib/node.h:2:9: in this macro; did you mean `next`?"
    );
    assert_eq!(
        verdict("#include <assert.h>\nint main(void) {\n  assert(1 +\n    mian);\n}"),
        "t.c:4:5: unknown name `mian`; did you mean `main`?"
    );
    assert_eq!(
        verdict("#include <stdatomic.h>\nint main(void) {\n  atomic_load(1);\n}"),
        "t.c:3:15: expected the address of an atomic object, found `int`"
    );
}

#[test]
fn a_missing_header_is_named() {
    assert_eq!(
        alone("atomic_int x;"),
        "t.c:1:1: unknown type `atomic_int`; add `#include <stdatomic.h>`"
    );
    assert_eq!(
        alone("int main() { pthread_mutex_lock(0); }"),
        "t.c:1:14: unknown name `pthread_mutex_lock`; add `#include <pthread.h>`"
    );
    assert_eq!(
        alone("#include <stdatomics.h>"),
        "t.c:1:10: cannot find the header `stdatomics.h`; did you mean `stdatomic.h`?"
    );
}

#[test]
fn the_preprocessor_and_the_parser_refuse_bad_text() {
    assert_verdicts([
        ("#if 1\n", "t.c:1:2: this has no `#endif`"),
        ("#endif", "t.c:1:2: this `#endif` has no `#if`"),
        ("#if 0\n#else\n#elif 1\n#endif", "t.c:3:2: this follows an `#else`"),
        ("#if 1 / 0\n#endif", "t.c:1:5: division by zero in `#if`"),
        ("#if\n#endif", "t.c:1:2: expected an expression, but nothing follows"),
        ("#error N is too small", "t.c:1:2: #error N is too small"),
        ("#define F(a, a)", "t.c:1:14: `a` names two parameters"),
        ("#define F(a, b)\nF(1)", "t.c:2:1: `F` takes 2 arguments, but is given 1"),
        ("#define F(a)\nF(1", "t.c:2:1: the arguments of `F` are never closed"),
        ("#define F(a) a ## +\nF(x)", "t.c:2:1: `##` makes `x+`, not one token"),
        ("/* open", "t.c:1:1: this comment is never closed"),
        ("char *s = \"open;", "t.c:1:11: this quote is never closed"),
        ("int main() {\n  int a = 1\n  return a;\n}", "t.c:2:11: expected `;` after this"),
        ("int main() { if (1) {\n}", "t.c:1:12: this brace is never closed"),
        ("struct s { int a; }\nint main() {}", "t.c:2:1: this declaration has a type already"),
        ("long char c;", "t.c:1:1: these words do not make a type"),
    ]);
}

#[test]
fn ill_typed_programs_are_refused() {
    let cases = [
        ("int a; long a;", "`a` is declared twice"),
        ("const int a = 1; a++;", "this is `const`, and cannot be changed"),
        ("1 = 2;", "this is a value, and not an object"),
        ("struct s x;", "`struct s` is not defined"),
        ("struct s { int a; } x = { 1, 2 };", "there is no room left for this value"),
        ("struct s { int a; } x; return x;", "expected `int`, found `struct s`"),
        (
            "struct s { int a; } *p; p.a = 1;",
            "`struct s *` has no member `a`; write `->` after a pointer",
        ),
        ("int *p, *q; p + q;", "expected an integer, found `int *`"),
        ("int a[2] = { [2] = 1 };", "`int[2]` has no such element"),
        ("int a; static int *p = &a;", "the first value of a static object must be constant"),
        ("main(1);", "`main` takes 0 arguments, but is given 1"),
        ("break;", "this stands outside a loop or a `switch`"),
        ("goto end;", "there is no label `end`"),
        ("switch (1) { case 1 ... 3: case 2: ; }", "the `switch` has this case already"),
        ("return 09;", "`09` is not a number"),
        ("_Static_assert(sizeof(long) == 4, \"\");", "this static assertion fails"),
        ("int a; __atomic_load_n(&a, __ATOMIC_RELEASE);", "a load cannot have the order `release`"),
    ];
    for (body, message) in cases {
        let found = alone(&format!("int main(void) {{\n{body}\n}}"));
        assert!(found.starts_with("t.c:2:") && found.contains(message), "{body}: {found}");
    }
}

#[test]
fn what_has_no_meaning_here_is_refused_only_if_it_is_reached() {
    let cases = [
        ("", "return 0.5 > 0;", "floating point"),
        ("double d = 0.5;", "int n = d;", "`double`"),
        (
            "struct { int n, a[]; } s = { 1, { 2 } };",
            "s.n++;",
            "a value for a flexible array member",
        ),
        (
            "int *p[2] = { [0 ... 1] = &(int){1} };",
            "*p[0] = 2;",
            "a compound literal for a range of elements",
        ),
        (
            "int *p[2] = { [0 ... 1] = { &(int){1} } };",
            "*p[0] = 2;",
            "a compound literal for a range of elements",
        ),
        ("__int128 wide;", "wide++;", "`__int128`"),
        ("", "asm volatile (\"mfence\");", "assembly that is not empty"),
        ("int elsewhere(void);", "elsewhere();", "`elsewhere`, which is declared but not defined,"),
        (
            "extern int elsewhere;",
            "elsewhere++;",
            "`elsewhere`, which is declared but not defined,",
        ),
        ("typedef int v __attribute__((vector_size(16)));", "v x;", "the attribute `vector_size`"),
        ("#include <stdarg.h>", "va_list list; va_arg(list, int);", "`va_arg`"),
        (
            "#include <threads.h>\n#include <stdlib.h>",
            "tss_t key; tss_create(&key, free);",
            "a destructor for a key",
        ),
        ("", "void *p = &&end; end: ;", "the address of a label"),
        (
            "_Atomic struct pair { long a, b; } p;",
            "struct pair q = p;",
            "an atomic access to a structure of 16 bytes",
        ),
    ];
    for (globals, body, what) in cases {
        let program = |main: &str| {
            alone(&format!("{globals}\nint f(void) {{ {body} }}\nint main(void) {{ {main} }}"))
        };
        assert_eq!(program(""), "safe", "{body}");
        let found = program("f();");
        assert!(
            found.starts_with("t.c:") && found.contains(&format!("{what} is not supported")),
            "{body}: {found}"
        );
    }
}
