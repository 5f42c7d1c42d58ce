//! Input past a limit is refused, and input just within one needs no large stack.

use crate::Files;

fn verdict(text: &str) -> String {
    Files(&[("t.c", text)]).verdict()
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

/// Programs that nest `depth` deep, each in another way.
fn deep(depth: usize) -> Vec<String> {
    let body = |body: String| {
        format!("int f(int n) {{ return n; }} int main(void) {{ int n = 0, *p = &n; {body}; }}")
    };
    let chain = |line: &dyn Fn(usize) -> String| (0..depth).map(line).collect::<String>();
    vec![
        body(nested("(", "n", ")", depth)),
        body(nested("{", "", "}", depth)),
        body(nested("", "n", "+ *p", depth)),
        body(nested("- ", "n", "", depth)),
        body(nested("n = ", "0", "", depth)),
        body(nested("n ? 1 : ", "0", "", depth)),
        body(nested("if (n) ; else ", "", "", depth)),
        body(nested("f(", "n", ")", depth / 2)),
        body(format!("int {}", nested("*", "q", "", depth))),
        body(format!("int m = {}", nested("{", "1", "}", depth))),
        body(nested("struct { ", "int n;", "} s;", depth)),
        body(format!("\n#define F(x) x\n{}", nested("F(", "n", ")", depth))),
        body(format!("\n#if {}\n#endif\n", nested("!", "1", "", depth))),
        body(format!("typedef int t0; {}", chain(&|it| format!("typedef t{it} t{}[1];", it + 1)))),
    ]
}

#[test]
fn nesting_within_the_limit_is_read() {
    for text in deep(980) {
        assert_eq!(verdict(&text), "safe", "{}", &text[..120]);
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for text in deep(5000) {
        let found = verdict(&text);
        assert!(found.contains("past the limit"), "{}: {found}", &text[..120]);
    }
}

#[test]
fn growth_is_refused() {
    let cases = [
        ("#include \"t.c\"".to_owned(), "levels of `#include`"),
        (format!("#define D(x) x x x x x x x x\n{}", nested("D(", "1", ")", 20)), "tokens"),
        (
            format!("#define C(x) x##x\n#define D(x) C(x)\n{}", nested("D(", "a", ")", 60)),
            "bytes made",
        ),
        (" ".repeat(17 << 20), "bytes of C"),
        ("char a[1L << 30]; int main(void) { return a[0]; }".to_owned(), "bytes in a variable"),
        (
            "char a[1L << 40][1L << 40]; int main(void) { return sizeof a; }".to_owned(),
            "bytes in a type",
        ),
        (
            "char a[] = { [0 ... 1L << 36] = 1 }; int main(void) { return *a; }".to_owned(),
            "initial values",
        ),
    ];
    for (text, limit) in cases {
        let found = verdict(&text);
        assert!(found.contains("past the limit") && found.contains(limit), "{limit}: {found}");
    }
}
