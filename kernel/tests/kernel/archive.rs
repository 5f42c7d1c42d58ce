//! Archives that are written by hand: reading, replay, and the comparison with what was expected.

use palisade_kernel::archive::{Archive, Difference, Expected, Failure, Fault, Mentions, Replayed};
use palisade_kernel::{Declaration, Error, Logic, Term, limits};

use crate::support::fixture::{definition, protocol, state};
use crate::support::*;

pub(crate) fn text(logic: &str, terms: &str, steps: &str) -> String {
    format!("(version: 1, logic: {logic},\nterms: [{terms}],\nsteps: [{steps}])")
}

pub(crate) fn replay(text: &str) -> Result<Replayed, Failure> {
    Archive::parse(text)?.replay()
}

const TERMS: &str = r#"(Int("0"),[]), (Int("1"),[]), (Bound(0,Int),[]),
    (Named((name:"fun",params:[Int],sort:Int)),[0]), (Gps(Uninit),[3]),
    (Named((name:"pred",params:[Int],sort:Pred)),[0])"#;
const FUN: &str = r#"Declare(Definition(symbol:(name:"fun",params:[Int],sort:Int),body:1),[]),"#;
const PRED: &str = r#"Declare(Definition(symbol:(name:"pred",params:[Int],sort:Pred),body:4),[]),"#;

/// Defines `fun(x)` as 1 and `pred(x)` as `uninit(fun(0))`, and proves `pred(0) |- pred(0)` twice.
pub(crate) fn sample() -> String {
    let proofs = r#"By(Separation(Reflexive),[5],[]), By(Separation(Cut),[],[2,2]),
        Theorem("second",3), Theorem("first",2)"#;
    text("Gps", TERMS, &format!("{FUN}{PRED}{proofs}"))
}

fn statement() -> Term {
    term("(|- (pred 0) (pred 0))")
}

fn declarations(value: &str) -> [Declaration; 2] {
    [definition("fun", "x", value), definition("pred", "x", "(uninit (fun 0))")]
}

#[test]
fn replay_gives_the_named_theorems_in_order() {
    let archive = Archive::parse(&sample()).unwrap();
    assert_eq!(Vec::from_iter(archive.claimed().map(|name| &**name)), ["second", "first"]);
    let replayed = archive.replay().unwrap();
    let found = replayed.theorems().map(|(name, it)| (&**name, it.sequent().conclusion.clone()));
    assert_eq!(Vec::from_iter(found), [("second", statement()), ("first", statement())]);
    assert!(replayed.theorem("third").is_none());
}

#[test]
fn a_named_theorem_is_unconditional_closed_and_named_once() {
    let terms = r#"(Bool(false),[]), (Variable((number:0,name:"p",sort:Pred)),[])"#;
    let twice = r#"By(Separation(Reflexive),[0],[]), Theorem("t",0)"#;
    for (steps, position, fault) in [
        ("By(Pure(Assume),[0],[])", 1, Fault::Assumption("t".into())),
        ("By(Separation(Reflexive),[1],[])", 1, Fault::FreeVariable("t".into())),
        (twice, 2, Fault::NamedTwice("t".into())),
    ] {
        let failure =
            replay(&text("Gps", terms, &format!(r#"{steps}, Theorem("t",0)"#))).unwrap_err();
        assert!(failure.is_refusal());
        assert_eq!(failure, Failure::Step(position, fault));
    }
}

#[test]
fn all_that_a_theorem_depends_on_is_declared() {
    let terms = r#"(Int("0"),[]), (Named((name:"T",params:[],sort:Protocol)),[]),
        (Named((name:"A",params:[],sort:State)),[]), (Gps(At),[0,1,2]), (Emp,[]),
        (Named((name:"idle",params:[],sort:Pred)),[])"#;
    let outcome = |state: &str, carried: usize| {
        let state =
            format!(r#"(symbol:(name:"{state}",params:[],sort:State),interpretation:{carried})"#);
        let symbol = r#"(name:"T",params:[],sort:Protocol)"#;
        let declared = format!("Declare(Protocol((symbol:{symbol},states:[{state}],edges:[])),[])");
        let steps = format!(r#"By(Separation(Reflexive),[3],[]), Theorem("t",0), {declared}"#);
        replay(&text("Gps", terms, &steps))
    };
    let undeclared = |name: &str| Failure::Step(1, Error::Undeclared(name.into()).into());
    assert_eq!(outcome("B", 4).unwrap_err(), undeclared("A"));
    assert_eq!(outcome("A", 5).unwrap_err(), undeclared("idle"));
    let confirm = |carried: &str| {
        let declared = [protocol("T", vec![state("A", "v", carried)], Vec::new())];
        let statement = term("(|- (at 0 T A) (at 0 T A))");
        Expected::new(Logic::Gps, &declared).confirm(&outcome("A", 4).unwrap(), "t", &statement)
    };
    assert_eq!(confirm("emp"), Ok(()));
    assert_eq!(confirm("(== v 0)"), Err(Difference::Declaration("T".into())));
}

#[test]
fn the_first_difference_from_what_was_expected_is_named() {
    let replayed = replay(&sample()).unwrap();
    let confirm = |logic, declarations: &[Declaration], name, statement: Term| {
        Expected::new(logic, declarations).confirm(&replayed, name, &statement)
    };
    let (same, other) = (declarations("1"), declarations("2"));
    assert_eq!(confirm(Logic::Gps, &same, "first", statement()), Ok(()));
    assert_eq!(
        confirm(Logic::Lrg, &same, "first", statement()),
        Err(Difference::Logic(Logic::Gps))
    );
    assert_eq!(confirm(Logic::Gps, &same, "third", statement()), Err(Difference::Missing));
    assert_eq!(confirm(Logic::Gps, &same, "first", term("false")), Err(Difference::Statement));
    for declarations in [&other, &same[1..]] {
        let differs = Difference::Declaration("fun".into());
        assert_eq!(confirm(Logic::Gps, declarations, "first", statement()), Err(differs));
    }
}

#[test]
fn a_call_mentions_its_function() {
    for text in ["(call.routine (fun (fun 0)))", "(run (fun 0) (do.fork (do.call.routine #0)))"] {
        let mut mentions = Mentions::default();
        mentions.of_term(&term(text));
        let mut found = Vec::from_iter(std::iter::from_fn(|| mentions.next_symbol()));
        found.sort_by_key(|symbol| symbol.name.clone());
        assert_eq!(found, [symbol("fun"), symbol("routine")]);
    }
}

#[test]
fn an_unusable_archive_is_told_from_a_refused_one() {
    for (old, new, message) in [
        ("version: 1", "version: 3", "line 1: unknown format version 3"),
        ("version: 1", "version: one", "line 1: unknown format version"),
        ("version: 1,", "", "version"),
        ("terms: [", "terms: 7, more: [", "line 2: "),
        ("Gps(Uninit)", "Axiom", "line 3: term 4: "),
        ("Separation(Cut)", "Axiom", "line 5: step 3: "),
        ("(Gps(Uninit),[3])", "(Not,[3])", "term 4: the arguments of Not"),
        ("[5],[]", "[6],[]", "step 2: there is no earlier term 6"),
        ("[2,2]", "[2,9]", "step 3: there is no earlier step 9"),
    ] {
        let failure = replay(&sample().replace(old, new)).unwrap_err();
        assert!(!failure.is_refusal() && failure.to_string().contains(message), "{failure}");
    }
}

#[test]
fn the_largest_sort_can_be_read() {
    let depth = limits::SORT_SIZE - 1;
    let sort = format!("{}Int{}", "Tuple([".repeat(depth), "])".repeat(depth));
    let work = move || {
        replay(&text("Gps", &format!("(Bound(0,{sort}),[])"), "")).err().map(|it| it.to_string())
    };
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(work);
    assert_eq!(thread.unwrap().join().unwrap(), None);
}
