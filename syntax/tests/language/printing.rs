//! Printing terms that no script would make.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Sort, Symbol, Term};
use palisade_syntax::{limits, print, print_statement, print_within};

use crate::script::loaded;

fn integer(number: u32, name: &str) -> Result<Term> {
    Term::variable(number, name, Sort::Int)
}

#[test]
fn a_bound_name_never_captures() -> Result<()> {
    let [free, outer, inner] = [0, 1, 2].map(|number| integer(number, "x").unwrap());
    let body = Term::of(Op::Add, [&free, &outer])?.equals(&inner)?;
    let term = body.quantified(&Op::Exists, &[outer, inner])?;
    assert_eq!(print(&term), "exists x1: Int, x2: Int. x + x1 == x2");
    let script = loaded("protocol P { state A(n: Int): true; state B(n: Int): exists s. s < n; }");
    assert!(script.printed("P").contains("state B(s: Int): exists s1: Int. s1 < s;"));
    Ok(())
}

#[test]
fn a_parameter_called_result_is_not_the_result() -> Result<()> {
    let (param, result) = (integer(0, "result")?, integer(1, "result")?);
    let (program, post) =
        (Term::of(GpsOp::Return, [&param])?, param.equals(&result)?.bind(&result)?);
    let triple = Term::of(GpsOp::Triple, [&Term::star([])?, &program, &post])?;
    assert_eq!(print(&triple), "{ emp } result#0 { result#0 == result }");
    assert_eq!(
        print_statement("t", &triple.quantified(&Op::Forall, &[param])?),
        "theorem t(result1: Int): { emp } result1 { result1 == result }"
    );
    Ok(())
}

#[test]
fn different_things_with_one_name_are_told_apart() -> Result<()> {
    let constant =
        Term::named(&Symbol { name: "y".into(), params: [].into(), sort: Sort::Int }, [])?;
    let sum = Term::new(Op::Add, [integer(7, "x")?, integer(3, "x")?, integer(1, "y")?, constant])?;
    assert_eq!(print(&sum), "x#7 + x + y#1 + y");
    Ok(())
}

#[test]
fn odd_names_are_quoted() -> Result<()> {
    let named = |name: &str| {
        Term::named(&Symbol { name: name.into(), params: [].into(), sort: Sort::Pred }, [])
            .map(|it| print(&it))
    };
    assert_eq!(named("emp |- false")?, "`emp |- false`");
    assert_eq!(named("true")?, "`true`");
    assert_eq!(named("known")?, "`known`");
    assert_eq!(named("`\n\u{1b}")?, "`\\u{60}\\u{a}\\u{1b}`");
    assert_eq!(named("")?, "``");
    Ok(())
}

#[test]
fn conjuncts_come_in_reading_order() {
    let claim = "n < 2 ** a |-> 9 ** a + 2 |-> 0 ** a + 10 |-> 0 ** b |-> 1 ** p ** shareable(p)";
    let reversed = claim.rsplit(" ** ").collect::<Vec<_>>().join(" ** ");
    let script = loaded(&format!("theorem t(a, b, n: Int, p: Pred): {reversed} |- emp by {{}}"));
    assert_eq!(print(&script.theorem().claim.args()[0]), claim);
}

#[test]
fn a_term_that_doubles_sixty_times_is_cut_off() -> Result<()> {
    let term = (0..60).try_fold(integer(0, "x")?, |half, _| Term::of(Op::Max, [&half, &half]))?;
    assert_eq!(print_within(&term, 10), "max(max(ma…");
    let whole = print(&term);
    assert!(whole.ends_with('…') && whole.len() <= limits::PRINTED_BYTES + 3);
    Ok(())
}

#[test]
fn a_deep_term_needs_no_stack() -> Result<()> {
    let term = (0..40_000).try_fold(Term::bool(true)?, |inner, _| Term::of(Op::Not, [&inner]))?;
    assert_eq!(print(&term), "!".repeat(40_000) + "true");
    Ok(())
}
