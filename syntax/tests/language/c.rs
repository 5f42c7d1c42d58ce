//! Scripts that use C.

use palisade_syntax::print;

use crate::script::{Loaded, attempt};

fn using(header: &str, items: &str) -> Result<Loaded, String> {
    let header =
        format!("#include <stdatomic.h>\n#include <stdlib.h>\n#include <string.h>\n{header}");
    attempt(&format!("use \"code.h\"{items}"), &[("code.h", &header)])
}

#[test]
fn fields_constants_and_globals_have_their_names() {
    let header = "#define SIZE 3\nenum { BUSY = 2 };\nint total;\n\
                  typedef struct { char tag; long row[SIZE]; struct { int x; } *link; } node;";
    let claim = "; theorem t(p: Loc): p.link |-> SIZE ** total |-> BUSY |- emp by {} fn f() { alloc(node) }";
    let script = using(header, claim).unwrap();
    let printed = print(&script.theorem().claim);
    assert!(printed.contains("p + 4 |-> SIZE") && printed.contains("total |-> BUSY"), "{printed}");
    assert_eq!(script.printed("f"), "fn f() { alloc(5) }");
}

#[test]
fn a_statement_shows_that_it_leaves_overflow_out() {
    let (header, claim) =
        ("unsigned next(unsigned n) { return n + 1; }", "theorem t: { emp } next(1) { emp } by {}");
    let exact = using(header, &format!("; {claim}")).unwrap();
    assert_eq!(exact.printed("next"), "fn next(x) { (x + 1) % 4294967296 }");
    let excluded = using(header, &format!(" without overflow; {claim}")).unwrap();
    assert_eq!(print(&excluded.theorem().claim), "{ emp } `next without overflow`(1) { emp }");
}

#[test]
fn a_call_in_c_is_never_one_of_the_script() {
    let script =
        using("int one(void) { return 1; } int two(void) { return one(); }", "; fn one() { 5 }");
    assert_eq!(script.unwrap().printed("two"), "fn two() { code::one() }");
}

#[test]
fn what_the_prover_cannot_take_is_refused_where_it_is_called() {
    for (code, expected) in [
        ("int f(int *p) { return *(char *)p + *p; }", "memory that is used at two types"),
        (
            "int g(void *p) { return *(char *)p; } int f(int *p) { *p = 1; return g(p); }",
            "at two types",
        ),
        (
            "char *q; int x; char *first = (char *)&x; int f(int a) { return *first; }",
            "at two types",
        ),
        (
            "struct s { int a, b; }; int f(struct s *p) { int *q = &p->a; return q[1]; }",
            "a pointer to a field",
        ),
        ("union u { int a; char b; }; int f(union u *p) { return p->a; }", "a union"),
        ("long f(int *p) { *p = 0; return (long)p; }", "a cast between an address and an integer"),
        (
            "int f(int a) { int x; if (a) x = 1; return x; }",
            "a variable that may have no value yet",
        ),
        ("int f(int a) { goto in; while (a) { in: a--; } return 0; }", "a jump into a block"),
        ("int f(int (*g)(void)) { return g(); }", "a pointer to a function"),
        ("void f(int *p) { memset(p, 0, 4); }", "an operation on bytes"),
        ("_Thread_local int x; int f(int a) { return x; }", "a thread-local variable"),
        (
            "int f(atomic_int *p) { return atomic_fetch_add(p, 1); }",
            "a signed atomic that may wrap",
        ),
    ] {
        assert!(using(code, ";").is_ok(), "{code}");
        let found = using(code, "; fn main() { f(0) }").err().unwrap_or_else(|| panic!("{code}"));
        assert!(
            found.contains("the prover cannot take") && found.contains(expected),
            "{code}\n{found}"
        );
    }
}

#[test]
fn a_pointer_may_pass_through_void() {
    let code = "int g(void *p) { return *(int *)p; } int f(int *p) { int x; if (*p) x = 1; else x = 2; return g(p) + x; }";
    using(code, "; fn main() { f(0) }").unwrap();
}

#[test]
fn jumps_that_nest_are_taken() {
    let code = "int f(int a) { again: switch (a--) { case 1: goto again; case 2: goto out; } a = 0; out: return a; }";
    using(code, "; fn main() { f(0) }").unwrap();
}

#[test]
fn the_globals_of_two_files_lie_apart() {
    let files = [("a.h", "int x;"), ("b.h", "int y;")];
    let script = attempt("use \"a.h\"; use \"b.h\"; fn f() { x } fn g() { y }", &files).unwrap();
    assert_ne!(script.printed("f")[4..], script.printed("g")[4..]);
}

#[test]
fn a_file_with_a_constructor_has_no_globals() {
    let claim = "; theorem t: globals |- emp by {}";
    using("int g; static void first(void) { g = 1; }", claim).unwrap();
    let found =
        using("int g; __attribute__((constructor)) static void first(void) { g = 1; }", claim);
    assert!(found.err().unwrap().contains("unknown name `globals`"));
}

#[test]
fn a_function_is_shared_only_with_one_that_has_as_many_parameters() {
    let files =
        [("one.h", "int id(int a) { return a; }"), ("two.h", "int id(int z, int a) { return a; }")];
    let script =
        attempt("use \"one.h\"; use \"two.h\"; fn f() { one::id(1) + two::id(1, 2) }", &files);
    assert!(script.is_ok(), "{:?}", script.err());
}
