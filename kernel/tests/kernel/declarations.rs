//! Each kind of declaration, and each reason to refuse one.

use palisade_kernel::gps::{Function, Law, Pcm, State};
use palisade_kernel::{Declaration, Error, Logic, Sort, Symbol, Theory};

use crate::support::fixture::*;
use crate::support::prover::prove;
use crate::support::*;

const SIGNATURE: Error = Error::Signature(String::new());
const NOT_POSITIVE: Error = Error::NotPositive(String::new());
const OBLIGATION: Error = Error::Obligation(String::new());
const MALFORMED: Error = Error::MalformedProtocol(String::new());

#[track_caller]
fn is_accepted(declaration: Declaration) {
    assert_eq!(declare(&mut Theory::new(Logic::Gps), declaration), Ok(()));
}

#[track_caller]
fn is_refused(declaration: Declaration, error: Error) {
    let mut theory = Theory::new(Logic::Gps);
    assert_fails(declare(&mut theory, declaration.clone()), error);
    assert_eq!(theory.declaration(declaration.symbol()), None);
}

#[test]
fn a_definition_fits_its_signature() {
    is_accepted(definition("pred", "x", "(< 0 x)"));
    is_accepted(definition("X", "", "(shareable (uninit 1))"));
    is_refused(definition("pred", "x", "(shareable (uninit x))"), SIGNATURE);
    is_refused(definition("test", "x", "(uninit x)"), SIGNATURE);
    is_refused(definition("T", "", "(U 0)"), SIGNATURE);
    is_refused(definition("routine", "x", "(return x)"), SIGNATURE);
    is_refused(definition("fun", "x", "y"), Error::FreeVariable(String::new()));
    is_refused(definition("fun", "x y", "x"), Error::LooseVariable);
    is_refused(definition("wrap", "c", "(! c)"), MISMATCH);
}

#[test]
fn definitions_have_no_cycles() {
    is_refused(definition("fun", "x", "(+ (other x) 1)"), UNDECLARED);
    is_refused(definition("fun", "x", "(+ (fun x) 1)"), NOT_POSITIVE);
    is_refused(definition("test", "x", "(! (test x))"), NOT_POSITIVE);
    is_refused(definition("test", "x", "(|| (test x) false)"), NOT_POSITIVE);
}

#[test]
fn a_predicate_uses_itself_positively() {
    is_accepted(definition(
        "pred",
        "x",
        "(exists y (** (|-> x y) (known (==> (< 0 y) (pred y)))))",
    ));
    is_refused(definition("pred", "x", "(packed (D (pred x)))"), NOT_POSITIVE);
    is_refused(definition("pred", "x", "(at x (V (pred x)) A)"), NOT_POSITIVE);
    is_refused(definition("wrap", "P", "(wrap (wrap P))"), NOT_POSITIVE);
    let mut theory = Theory::new(Logic::Gps);
    declare(&mut theory, definition("wrap", "P", "(packed (D P))")).unwrap();
    assert_fails(declare(&mut theory, definition("pred", "x", "(wrap (pred x))")), NOT_POSITIVE);
}

#[test]
fn a_recursive_function_decreases_its_measure() {
    is_accepted(recursive("fun", "(if (<= n 0) 0 (+ n (fun (- n 1))))", "n"));
    let theory = Theory::new(Logic::Gps);
    let bound = recursive("test", "(exists x (if (< x n) true false))", "n");
    assert_eq!(theory.obligations(&bound), Ok(terms("(forall n true)")));
    for body in [
        "(+ (fun n) 1)",
        "(+ (fun (- n 1)) 1)",
        "(if (== n 0) 0 (fun (- n 1)))",
        "(if (<= n 0) (fun (- n 1)) 0)",
        "(if (== (fun n) 0) 1 0)",
        "(if (<= n 0) 0 (fun (min 0 (max 0 (fun n)))))",
    ] {
        is_refused(recursive("fun", body, "n"), OBLIGATION);
    }
    let hidden = recursive("test", "(forall x (! (test x)))", "n");
    is_refused(hidden, Error::RecursionUnderBinder(String::new()));
    is_refused(recursive("fun", "0", "(fun n)"), UNDECLARED);
    is_refused(recursive("fun", "0", "true"), SIGNATURE);
    is_refused(recursive("pred", "emp", "n"), SIGNATURE);
}

#[test]
fn a_pcm_is_refused_for_the_law_that_it_breaks() {
    let with = |pcm: Pcm, change: fn(&mut Pcm)| {
        let mut pcm = pcm;
        change(&mut pcm);
        pcm
    };
    let of = |size, sums: &[_], cores: &[_]| table(size, sums, cores).declaration("M").unwrap();
    let theory = Theory::new(Logic::Gps);
    for (law, pcm) in [
        (Law::Unit, with(of(2, &[], &[]), |pcm| pcm.unit = term("1"))),
        (
            Law::Validity,
            with(of(3, &[(1, 1, 2)], &[]), |pcm| pcm.valid = template("x", "(! (== x 1))")),
        ),
        (Law::Commutativity, of(3, &[(1, 1, 1), (2, 2, 2), (1, 2, 1), (2, 1, 2)], &[])),
        (Law::Associativity, of(3, &[(1, 1, 2), (2, 2, 2)], &[(2, 2)])),
        (Law::CoreIdentity, of(2, &[], &[(1, 1)])),
        (Law::CoreIdempotence, of(3, &[(1, 1, 1), (1, 2, 2)], &[(2, 1)])),
        (Law::CoreMonotonicity, of(3, &[(1, 1, 1), (1, 2, 2)], &[(1, 1)])),
    ] {
        let obligations = theory.obligations(&Declaration::Pcm(pcm.clone())).unwrap();
        let mut laws = Law::ALL.into_iter().zip(&obligations);
        let broken = laws.find(|(_, goal)| prove(&theory, goal, &[]).is_none());
        assert_eq!(broken.map(|(law, _)| law), Some(law));
        is_refused(Declaration::Pcm(pcm), OBLIGATION);
    }
}

#[test]
fn a_pcm_fits_its_signature() {
    let pcm = || one_shot().declaration("M").unwrap();
    is_accepted(Declaration::Pcm(pcm()));
    for wrong in [
        Pcm { symbol: symbol("fun"), ..pcm() },
        Pcm { symbol: Symbol { params: [].into(), ..symbol("M") }, ..pcm() },
        Pcm { unit: term("true"), ..pcm() },
        Pcm { compose: term("true"), ..pcm() },
        Pcm { core: term("true"), ..pcm() },
        Pcm { valid: term("emp"), ..pcm() },
    ] {
        is_refused(Declaration::Pcm(wrong), SIGNATURE);
    }
}

#[test]
fn the_members_of_a_pcm_are_data() {
    let (symbol, any) = (Symbol { params: [Sort::Pred].into(), ..symbol("M") }, term("true"));
    let (unit, compose, core) = (term("emp"), template("P Q", "P"), template("P", "P"));
    let pcm = Pcm { symbol, carrier: any.clone(), valid: any, unit, compose, core };
    is_refused(Declaration::Pcm(pcm), SIGNATURE);
}

#[test]
fn an_escrow_is_normal_and_has_an_exclusive_key() {
    let mut theory = Theory::new(Logic::Gps);
    let general = theory.obligations(&escrow("D", "P", "P", "P"));
    assert_eq!(general, Ok(terms("(forall P (|- (** P P) false))")));
    let exclusive = exclusive_key(&theory);
    assert_fails(theory.declare(escrow("E", "", "(uninit 1)", "emp"), &[&exclusive]), OBLIGATION);
    assert_eq!(theory.declare(escrow("E", "", "(uninit 2)", "(packed E)"), &[&exclusive]), Ok(()));
    is_refused(escrow("E", "", "(uninit 2)", "emp"), OBLIGATION);
    is_refused(escrow("E", "", "(shareable (uninit 2))", "emp"), NOT_NORMAL);
    is_refused(escrow("E", "", "(uninit 2)", "X"), NOT_NORMAL);
    is_refused(escrow("T", "", "(uninit 2)", "emp"), SIGNATURE);
}

#[test]
fn the_order_of_a_protocol_is_transitive() {
    let chain = |pairs: &[(usize, usize)]| {
        let edges = pairs.iter().map(|(from, to)| edge(*from, *to, "", "true"));
        protocol("T", ["A", "B", "C"].map(|name| state(name, "v", "emp")).into(), edges.collect())
    };
    is_accepted(chain(&[(0, 1), (0, 2), (1, 2)]));
    is_refused(chain(&[(0, 1), (1, 2)]), OBLIGATION);
    is_refused(chain(&[(1, 2), (0, 1)]), MALFORMED);
    is_refused(chain(&[(0, 1), (0, 1)]), MALFORMED);
    is_refused(chain(&[(0, 3)]), MALFORMED);
    let counter =
        |order| protocol("T", vec![state("N", "n v", "emp")], vec![edge(0, 0, "m n", order)]);
    is_accepted(counter("(< m n)"));
    is_refused(counter("(== n (+ m 1))"), OBLIGATION);
    is_refused(counter("(uninit n)"), SIGNATURE);
}

#[test]
fn the_states_of_a_protocol_are_distinct_and_normal() {
    let with = |states| protocol("T", states, Vec::new());
    is_refused(with(vec![state("A", "v", "true"), state("A", "v", "false")]), MALFORMED);
    is_refused(with(vec![state("A", "v", "(pending (packed E))")]), NOT_NORMAL);
    is_refused(with(vec![state("E", "v", "true")]), SIGNATURE);
    let symbol = Symbol { params: [Sort::Pred].into(), ..symbol("N") };
    is_refused(with(vec![State { symbol, interpretation: term("emp") }]), SIGNATURE);
    is_refused(protocol("E", Vec::new(), Vec::new()), SIGNATURE);
}

#[test]
fn a_function_is_code_over_integers() {
    let function =
        |name, body| Declaration::Function(Function { symbol: symbol(name), body: term(body) });
    is_accepted(function("routine", "(do.call.routine #0)"));
    is_refused(function("routine", "1"), SIGNATURE);
    is_refused(function("fun", "'1"), SIGNATURE);
    let symbol = Symbol { params: [Sort::Bool].into(), ..symbol("routine") };
    is_refused(Declaration::Function(Function { symbol, body: term("'1") }), SIGNATURE);
}
