use palisade_kernel::Error;
use palisade_kernel::pure::Lemma::{self, *};
use palisade_kernel::pure::PureRule::Certificate;

use super::by_lemma;
use crate::semantics::World;
use crate::semantics::referee::Referee;
use crate::support::prover::prove;
use crate::support::*;

fn conflict(hints: &[u32]) -> Lemma {
    Resolve(Vec::new(), hints.to_vec())
}

#[track_caller]
fn gives(lemma: Lemma, more: &str, clause: &str) {
    assert_eq!(by_lemma(&terms(clause), &terms(more), lemma).map(drop), Ok(()));
}

#[track_caller]
fn is_refused(lemma: Lemma, more: &str, error: Error) {
    assert_fails(by_lemma(&terms("c"), &terms(more), lemma), error);
}

#[test]
fn a_certificate_ends_in_the_empty_clause() {
    accepts(Certificate(vec![conflict(&[0, 1])]), "c", "[d] (! (! c))", "[d] c");
    refuses(Certificate(Vec::new()), "c", "c", Error::Unfinished);
    refuses(Certificate(vec![Resolve(vec![1], vec![0])]), "c", "c", Error::Unfinished);
    refuses(Certificate(Vec::new()), "", "c", Error::TermCount);
    refuses(Certificate(Vec::new()), "P", "", SHAPE);
}

#[test]
fn references_must_exist() {
    let own_clause = conflict(&[1]);
    for lemma in [Meaning(0), Meaning(2), Resolve(vec![i32::MIN], vec![0]), own_clause] {
        refuses(Certificate(vec![lemma]), "c", "", Error::DanglingReference);
    }
}

#[test]
fn resolution_follows_forced_literals_only() {
    let from_either = |hints| Certificate(vec![Meaning(2), conflict(hints)]);
    accepts(from_either(&[0, 1, 2, 5]), "d (|| c d)", "(|| c d) (! c)", "d");
    refuses(from_either(&[0, 5, 1]), "d (|| c d)", "(|| c d) (! c)", Error::NoConflict);
    refuses(from_either(&[0, 1]), "d (|| c d)", "(|| c d) (! c)", Error::NoConflict);
    refuses(from_either(&[0, 0]), "d (|| c d)", "(|| c d) (! c)", Error::NoConflict);
}

#[test]
fn instance() {
    gives(Instance(4, 5), "(forall x (test x)) 1", "(! (forall x (test x))) (test 1)");
    gives(Instance(2, 4), "1", "(exists x (test x)) (! (test 1))");
    is_refused(Instance(3, 4), "(forall x (test x)) c", MISMATCH);
    is_refused(Instance(3, 4), "(forall x (pred x)) 1", SHAPE);
    is_refused(Instance(3, 4), "(test x) 1", SHAPE);
}

#[test]
fn witness() {
    let (general, same) = ("(forall x (== x x))", Congruence(2, 2));
    let lemmas = |first: &[Lemma]| {
        Certificate([first, &[Witness(1, 2), same.clone(), conflict(&[1, 2, 3])]].concat())
    };
    accepts(lemmas(&[]), &format!("{general} z"), "(< y 0)", general);
    refuses(lemmas(&[]), &format!("{general} z"), "(< z 0)", NOT_FRESH);
    refuses(lemmas(&[]), &format!("{general} z"), "[(< z 0)] c", NOT_FRESH);
    refuses(lemmas(&[Witness(1, 2)]), &format!("{general} z"), "c", NOT_FRESH);
    is_refused(Witness(3, 4), "(exists x (< z x)) z", NOT_FRESH);
    is_refused(Witness(3, 4), "(exists x (test x)) (+ z 1)", SHAPE);
    is_refused(Witness(3, 4), "(forall P (|- P (** P P))) e", SHAPE);
}

/// Witnesses that depended on each other would turn `forall exists` into `exists forall`.
#[test]
fn a_witness_cannot_occur_in_an_earlier_instance() {
    let inputs = "false (forall x (test x)) (exists x (! (test x))) z";
    refuses(Certificate(vec![Instance(2, 4), Witness(3, 4)]), inputs, "", NOT_FRESH);
}

#[test]
fn congruence() {
    gives(Congruence(4, 5), "(fun x) (fun y)", "(! (== x y)) (== (fun x) (fun y))");
    is_refused(Congruence(3, 4), "(fun x) (other x)", SHAPE);
    is_refused(Congruence(3, 4), "(+ x y) (+ x y 1)", SHAPE);
    is_refused(Congruence(3, 4), "(bind x x) (bind x 0)", SHAPE);
    is_refused(Congruence(3, 4), "(pred x) (pred y)", ILL_SORTED);
}

#[test]
fn euclid() {
    gives(Euclid(5, 6, 7), "x y z", "(! (== x y)) (! (== x z)) (== y z)");
    is_refused(Euclid(3, 4, 5), "x y c", ILL_SORTED);
}

/// Each case is a lemma, its terms, and a clause whose literals are each negated at random.
#[test]
fn lemmas_give_true_clauses() {
    let world = World::new(fixture::one_shot());
    for (lemma, more, clause) in [
        (Instance(4, 5), "(forall x (<= x $a)) $b", "(forall x (<= x $a)) (<= $b $a)"),
        (Instance(4, 5), "(exists x (< x $a)) $b", "(exists x (< x $a)) (< $b $a)"),
        (Congruence(5, 6), "(- x $a) (- y $b)", "(== x y) (== $a $b) (== (- x $a) (- y $b))"),
        (Euclid(5, 6, 7), "$a $b z", "(== $a $b) (== $a z) (== $b z)"),
    ] {
        let mut accepted = 0;
        for _ in 0..200 {
            let [a, b] = [(); 2].map(|()| world.random.pick(&["0", "2", "y", "z"]));
            let fill = |text: &str| terms(&text.replace("$a", a).replace("$b", b));
            let flip = |atom: &palisade_kernel::Term| {
                world.random.pick(&[atom.clone(), atom.negated().unwrap()])
            };
            let literals: Vec<_> = fill(clause).iter().map(flip).collect();
            if let Ok(sequent) = by_lemma(&literals, &fill(more), lemma.clone()) {
                assert!(world.test(&sequent).is_some(), "{lemma:?} gives {sequent:?}");
                accepted += 1;
            }
        }
        assert!(accepted >= 10, "{lemma:?} was accepted only {accepted} times");
    }
}

#[test]
fn witnesses_prove_only_what_is_true() {
    let lemmas = vec![Witness(1, 2), conflict(&[0, 1, 2])];
    Referee::new().judge(
        Certificate(lemmas),
        &[
            ("(forall x $A) x", "[$c] $A"),
            ("(forall x (<= $a x)) z", "[$c] (<= $a z)"),
            ("(forall z $A) z", "[$A] $A"),
        ],
    );
}

#[test]
fn random_resolution_proves_only_what_follows() {
    let (world, mut accepted) = (World::new(fixture::one_shot()), 0);
    let literal = || world.random.pick(&["c", "d", "e", "(! c)", "(! d)", "(! e)"]);
    for _ in 0..4000 {
        let (either, fact) = (format!("(|| {} {})", literal(), literal()), literal());
        let hints: Vec<u32> = (0..6).map(|_| world.random.pick(&[0, 1, 2, 3, 4, 5, 5])).collect();
        let premises = format!("[{either}] {either} [{fact}] {fact}");
        let rule = Certificate(vec![Meaning(2), conflict(&hints)]);
        if let Ok(sequent) =
            infer_in(&world.theory, rule, &format!("{} {either}", literal()), &premises)
        {
            assert!(world.test(&sequent).is_some(), "{sequent:?} by {hints:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 50, "only {accepted} refutations were accepted");
}

#[test]
fn whole_certificates_prove_only_what_is_true() {
    let (world, mut proved) = (World::new(fixture::one_shot()), 0);
    for _ in 0..200 {
        let goal =
            term(&world.random.expand("(|| ?bool (==> ?fact (<= (min ?small ?small) ?small)))", 1));
        if let Some(theorem) = prove(&world.theory, &goal, &[]) {
            assert!(world.test(theorem.sequent()).is_some(), "{goal:?}");
            proved += 1;
        }
    }
    assert!((40..200).contains(&proved), "{proved} of 200 were proved");
}
