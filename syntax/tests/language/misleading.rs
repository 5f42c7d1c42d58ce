//! Text that could be taken for something else is refused or marked, and honest text is not.

use palisade_kernel::gps::{Code, GpsOp, Operator};
use palisade_kernel::{Integer, Op, Term};
use palisade_syntax::{Sources, load, print, print_name};

use crate::script::{Files, attempt, errors, loaded};

const ITEMS: &str = "def size: Int = 4; def none: Int = 0; def slot(n: Int): Int = n;
    def both(n: Int): Int = n; fn both(n) { n } fn f(n) { n }";

/// Whether `f(operand)` is one call on a term, where `condition` holds.
fn is_term(condition: &str, operand: &str) -> bool {
    let theorem = format!(
        "theorem t(a, b: Int, n: Nat, m: Map<Int>) where {condition}: {{ true }} f({operand}) {{ true }} by {{}}"
    );
    let script = loaded(&format!("{ITEMS} {theorem}"));
    let program = &script.theorem().claim.args()[1];
    // Printed, it reads back as the same statement.
    if matches!(program.op(), Op::Gps(GpsOp::Act(_))) {
        let again = loaded(&format!(
            "{ITEMS} {}",
            theorem.replace(&format!("f({operand})"), &print(program))
        ));
        assert_eq!(again.theorem().claim, script.theorem().claim);
    }
    matches!(program.op(), Op::Gps(GpsOp::Act(_)))
}

#[test]
fn an_operand_is_a_term_only_if_as_code_it_would_do_nothing_else() {
    for operand in [
        "slot(a) + m[b]",
        "a % 2",
        "a / -2",
        "a % size",
        "a % (n + 1)",
        "a << n",
        "#(a % b)",
        "m[a] / b",
        "1 + #(both(a))",
    ] {
        assert!(is_term("true", operand), "{operand}");
    }
    for condition in ["b > 0", "b != 0", "0 <= a < b", "n < b && a == 1"] {
        assert!(is_term(condition, "a % b") && is_term(condition, "slot(a) / b"), "{condition}");
    }
    for operand in [
        "both(a)",
        "-both(1)",
        "a % b",
        "a / none",
        "a % n",
        "a % (size - 4)",
        "1 << a",
        "min(1 % 0, 2)",
    ] {
        assert!(!is_term("b >= 0 || b > 0", operand), "{operand}");
    }
}

#[test]
fn a_remainder_that_is_a_term_is_printed_as_one() {
    let script = loaded("theorem t(m: Map<Int>): { true } assert(1 % m[0]) { true } by {}");
    assert_eq!(print(&script.theorem().claim.args()[1]), "assert(#(1 % m[0]))");
}

#[test]
fn a_term_beside_code_is_an_error() {
    for operand in ["slot(both(1))", "slot(1 % 0)", "#(1) + both(1)"] {
        let error =
            errors(&format!("{ITEMS} theorem t: {{ true }} f({operand}) {{ true }} by {{}}"));
        assert!(error.contains("belongs to the logic"), "{error}");
    }
}

#[test]
fn a_division_that_cannot_fault_is_not_printed_as_one_that_can() {
    let number = |value: i32| Term::of(Code::Literal(Integer(value.into())), []).unwrap();
    let code = |operator, right| {
        print(&Term::of(Code::Operator(operator), [&number(1), &number(right)]).unwrap())
    };
    assert_eq!(
        [code(Operator::Div, 0), code(Operator::ShiftLeft, -1), code(Operator::Div, 2)],
        ["#(1 / 0)", "#(1 << -1)", "1 / 2"]
    );
}

#[test]
fn no_import_replaces_what_is_built_in() {
    let cases = [
        ("gps", "fn alloc(n) { 0 }", "fn f() { alloc(1) }"),
        ("gps", "fn load(a, b) { 0 }", "fn f(x, na) { load(x, na) }"),
        ("gps", "pcm Sum = Max;", "pcm P = Auth(Sum);"),
        ("lrg", "action Id = True;", "theorem t: True |- Id by {}"),
        (
            "threads",
            "table tso { store: load; }",
            "program p { thread {} } theorem t: p ensures true under graph(tso) by {}",
        ),
    ];
    for (logic, declaration, usage) in cases {
        let import = format!("logic {logic}; {declaration}");
        let read = |text: String| {
            load("main.pal", &text, &mut Sources::default(), &Files(&[("u.pal", &import)]))
        };
        let errors = read(format!("logic {logic}; use \"u.pal\"; {usage}")).err().expect(usage);
        assert!(errors[0].message.contains("is built in, and an import"), "{errors:?}");
        assert!(
            read(format!("{import} {usage}")).is_ok(),
            "a file may hide it for itself: {usage}"
        );
    }
}

#[test]
fn an_import_serves_where_no_reader_could_mean_what_is_built_in() {
    let files = [(
        "u.pal",
        "logic gps; fn swap(a, b) { 0 } fn assert(a) { 0 } fn max(a, b) { 0 } fn free(p) { 0 }",
    )];
    let script =
        attempt("use \"u.pal\"; fn f() { swap(1, 2); u::assert(0); free(1); max(1, 2) }", &files);
    assert_eq!(
        script.unwrap().printed("f"),
        "fn f() { `swap`(1, 2); `assert`(0); `free`(1); if 1 <= 2 { 2 } else { 1 } }"
    );
}

#[test]
fn names_that_look_alike_cannot_meet() {
    let clashes = [
        "pred \u{435}m\u{440} = false;",
        "pred ｔｒｕｅ = false;",
        "pred 𝐭𝐫𝐮𝐞 = false;",
        "fn \u{430}ssert(x) { 0 }",
        "fn main() { 0 } fn m\u{430}in() { 1 }",
        "pred Lock = emp; pred p(L\u{3bf}ck: Pred) = emp;",
        "theorem t(x, \u{445}: Int): x == x by {}",
        "theorem t(`r\u{435}sult`: Int): true by {}",
        "pred \u{c5} = emp; pred \u{212b} = false;",
        "protocol P { state Full: true; state Fu\u{4cf}l: false; }",
    ];
    for items in clashes {
        assert!(errors(items).contains("looks like"), "{items}");
    }
    for items in ["pred a\u{115f} = emp;", "pred `a\u{200b}` = emp;", "pred `\u{1b}[2K` = emp;"] {
        assert!(errors(items).contains("invisible character"), "{items}");
    }
    assert!(errors("pred p = /* \u{202e} */ emp;").contains("direction of the text"));
}

#[test]
fn honest_names_in_any_alphabet_are_read_and_printed_as_they_are() {
    let names = [
        "γ",
        "y",
        "α",
        "a",
        "ℓ",
        "l",
        "I",
        "x₁",
        "x1",
        "σ'",
        "Δx",
        "größe",
        "værdi",
        "замок",
        "锁",
    ];
    loaded(&format!(
        "theorem t({}: Int): true by {{}} // \u{202b}שלום\u{202c} 👩\u{200d}💻",
        names.join(", ")
    ));
    assert_eq!(names.map(print_name), names);
    loaded("pred p(x: Int) = x == 1; pred q(\u{445}: Int) = \u{445} == 1;");
    assert_eq!(print_name("з\u{61}мок"), "`\\u{437}a\\u{43c}\\u{43e}\\u{43a}`");
}
