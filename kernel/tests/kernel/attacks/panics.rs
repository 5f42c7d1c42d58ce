//! Nonsense of every kind. The kernel may refuse it, but must not panic.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::threads::graph::Table;
use palisade_kernel::threads::{Model, Specification};
use palisade_kernel::{Error, Integer, Logic, Op, Rule, Sequent, Sort, Step, Term, Theory, limits};

use crate::archive::{replay, sample};
use crate::lrg::{cases, notation as lrg};
use crate::support::random::Random;
use crate::support::*;
use crate::threads::notation::specification;
use crate::threads::translations::weak_models;

/// Steps of GPS+ that are accepted, and that have many parts.
const GPS: [(GpsRule, &str, &str); 9] = [
    (
        GpsRule::Load,
        "(load.acq l) (at l T B) P Q z B",
        "(|- (** true (== z 1) (packed E) P Q) (known R))",
    ),
    (
        GpsRule::Store,
        "(store.rlx l v) (at l T C) P Q z C C",
        "(|=> Q (** (== v 2) (uninit 2))) (|- (** true (== z 2) (uninit 2) P Q) true)",
    ),
    (
        GpsRule::Cas,
        "(cas.sc.rlx l 2 3) (at l T C) P emp z C (&& (at l T C) R)",
        "(|=> (** true (at l T C) (== 2 2) (uninit 2) P) (** true (== 3 2) (uninit 2) R))
         (|- (** true (== z 2) (uninit 2) P) (known Q))",
    ),
    (
        GpsRule::Let,
        "(run l (do.let '1 (do.+ #0 #1))) x",
        "(triple P (return 1) Q) (triple Q (return (+ x l)) R)",
    ),
    (GpsRule::Repeat, "(run x (do.repeat #0))", "(triple P (return x) (if (== r 0) P (pred r)))"),
    (GpsRule::Distribute, "(pending (each x y i (exists z (|-> i z))))", ""),
    (GpsRule::SameTrace, "(at l (U x) (N n)) (at m (U y) (N 0))", ""),
    (GpsRule::Nesting, "(known (shareable (own g (M x))))", ""),
    (GpsRule::FirstStore, "(store.rlx l v) (uninit l) (at l T B)", ""),
];

/// Spoils terms with parts of others, loose variables and all.
struct Vandal {
    random: Random,
    parts: Vec<Term>,
}

impl Vandal {
    fn new(sources: &[Term]) -> Vandal {
        let parts = sources.iter().flat_map(|term| term.subterms(|_| true)).cloned().collect();
        Vandal { random: Random::default(), parts }
    }

    fn any(&self) -> Term {
        self.random.pick(&self.parts)
    }

    /// `terms`, with another well-sorted term for one of their subterms wherever that stands.
    fn spoil(&self, terms: &[Term]) -> Vec<Term> {
        let places = Vec::from_iter(terms.iter().flat_map(|term| term.subterms(|_| true)));
        loop {
            let (old, new) = (self.random.pick(&places), self.any());
            let spoilt =
                terms.iter().map(|term| term.rewrite(|it, _| Ok((it == old).then(|| new.clone()))));
            if let Ok(spoilt) = spoilt.collect() {
                return spoilt;
            }
        }
    }
}

fn is_claim(term: &Term) -> bool {
    term.is_closed() && term.sort().fits(&Sort::Claim)
}

#[test]
fn a_spoilt_step_is_refused_or_gives_a_claim() {
    let theories = [fixture::theory(&fixture::one_shot()), Theory::new(Logic::Lrg)];
    let gps =
        GPS.map(|(rule, inputs, premises)| (Rule::from(rule), 0, terms(inputs), terms(premises)));
    let lrg =
        cases::all().map(|it| (it.rule.into(), 1, lrg::terms(it.terms), lrg::terms(it.premises)));
    let steps = Vec::from_iter(gps.into_iter().chain(lrg));
    let vandal =
        Vandal::new(&Vec::from_iter(steps.iter().flat_map(|it| [&it.2, &it.3]).flatten().cloned()));
    let mut counts = [0; 2];
    for (rule, theory, inputs, premises) in &steps {
        for _ in 0..[200, 25][*theory] {
            let mut spoilt = vandal.spoil(&[&inputs[..], premises].concat());
            let sequent = |conclusion| Sequent { assumptions: Vec::new(), conclusion };
            let premises = Vec::from_iter(spoilt.split_off(inputs.len()).into_iter().map(sequent));
            let found = theories[*theory]
                .infer(&Step::new(rule.clone(), spoilt), &Vec::from_iter(&premises));
            assert!(found.iter().all(|sequent| is_claim(&sequent.conclusion)), "{found:?}");
            counts[usize::from(found.is_ok())] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 500), "{counts:?}");
}

#[test]
fn any_operator_on_any_arguments_is_refused_or_has_a_meaning() {
    let mut sources = Vec::from_iter(GPS.iter().flat_map(|(_, a, b)| terms(&format!("{a} {b}"))));
    sources.extend(cases::all().flat_map(|case| lrg::terms(case.conclusion)));
    sources
        .extend(terms("(% (first pair) (apply map (min x (* y y)))) (== (tuple) (tuple)) family"));
    sources.push(
        specification("(t.while true (t.set x 1))", "true", Model::Sc).unwrap().claim().unwrap(),
    );
    let (vandal, theory, mut made) = (Vandal::new(&sources), fixture::without_pcms(), 0);
    let mut operators: Vec<&Op> = Vec::new();
    for op in vandal.parts.iter().map(Term::op) {
        operators.extend((!operators.contains(&op)).then_some(op));
    }
    for (op, count) in operators.iter().flat_map(|op| (0..100).map(move |turn| (op, turn % 5))) {
        let Ok(term) = Term::new((*op).clone(), Vec::from_iter((0..count).map(|_| vandal.any())))
        else {
            continue;
        };
        let mut literals = theory.meaning(&term).into_iter().flatten().flatten();
        assert!(literals.all(|literal| literal.atom.sort().fits(&Sort::Claim)), "{term:?}");
        made += 1;
    }
    assert!(made > 1000, "only {made} terms were made");
}

#[test]
fn no_nonsense_certificate_proves_false() {
    let text = "(forall x (exists y (< x y))) (== map (bind x (% x 0))) (== pair (tuple z c))
                (forall P (|- P P)) (<= (* 2 w) (- w 1)) (even 1) (if c 1 2)";
    let (vandal, theory) = (Vandal::new(&terms(text)), fixture::without_pcms());
    let mut inputs = terms("false");
    inputs.extend(vandal.parts.iter().filter(|part| part.is_closed()).cloned());
    let at = || vandal.random.below(inputs.len() + 2) as u32;
    let signed = || at() as i32 * vandal.random.pick(&[-1, 1]);
    let lemma = || match vandal.random.below(7) {
        0 => Lemma::Instance(at(), at()),
        1 => Lemma::Witness(at(), at()),
        2 => Lemma::Congruence(at(), at()),
        3 => Lemma::Euclid(at(), at(), at()),
        4 => Lemma::Sum(vec![(signed(), Integer(signed().into())); vandal.random.below(3)]),
        5 => Lemma::Resolve(vec![signed()], vec![0, 1]),
        _ => Lemma::Meaning(at()),
    };
    for _ in 0..3000 {
        let lemmas = vec![lemma(), Lemma::Resolve(Vec::new(), vec![0, 1, 2, 3])];
        let step = Step::new(PureRule::Certificate(lemmas), inputs.clone());
        assert!(theory.apply(&step, &[]).is_err(), "{step:?}");
    }
}

#[test]
fn a_spoilt_program_is_refused_or_has_commands_within_its_locations() {
    let text = "(t.while (== x 0) (t.if (< l 1) (t.atomic (t.acquire l y) (t.set w l)) (t.block)))
                (t.release x (+ l 1)) / (t.await (< y 1)) t.fence (t.set y r) (t.assert (< w 1))";
    let mut counts = [0; 2];
    for model in weak_models().into_iter().chain([Model::Sc]) {
        let claim = [specification(text, "(== x y)", model).unwrap().claim().unwrap()];
        let vandal = Vandal::new(&claim);
        for _ in 0..60 {
            let system = Specification::read(&vandal.spoil(&claim)[0]).and_then(|it| it.system());
            for process in system.iter().flat_map(|system| &system.processes) {
                assert!(
                    process
                        .commands
                        .iter()
                        .all(|it| it.from < process.last && it.to <= process.last)
                );
            }
            counts[usize::from(system.is_ok())] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 40), "{counts:?}");
}

#[test]
fn an_archive_with_an_extreme_number_anywhere_is_refused_or_proves_a_truth() {
    let text = sample();
    for (at, _) in text.match_indices(|it: char| it.is_ascii_digit()) {
        for number in [-1, u32::MAX.into(), u64::MAX.into(), i128::MAX] {
            let Ok(replayed) = replay(&format!("{}{number}{}", &text[..at], &text[at + 1..]))
            else {
                continue;
            };
            let sides = replayed.theorem("first").unwrap().sequent().conclusion.args();
            assert_eq!(sides[0], sides[1]);
        }
    }
}

#[test]
fn the_most_deeply_nested_program_fits_a_small_stack() {
    let work = || {
        let mut nested = specification("", "true", Model::Sc).unwrap();
        let (body, test) = (&mut nested.groups[0].body, term("(< 0 1)"));
        let branch = |inner: Term, _| {
            Term::of(palisade_kernel::threads::Statement::If, [&test, &inner, body])
        };
        let inner = (1..limits::NESTING).try_fold(term("t.fence"), branch).unwrap();
        let atomic = Term::of(palisade_kernel::threads::Statement::Atomic, [&inner]).unwrap();
        [inner, atomic].map(|body| {
            nested.groups[0].body = body;
            Specification::read(&nested.claim()?)?.system().map(drop)
        })
    };
    let thread = std::thread::Builder::new().stack_size(1 << 20).spawn(work);
    assert_eq!(thread.unwrap().join().unwrap(), [Ok(()), Ok(())]);
}

#[test]
fn reorderings_are_limited() {
    let unordered =
        specification(&"t.fence ".repeat(3000), "true", Model::Graph(Table::Own([].into())));
    assert_eq!(
        unordered.unwrap().system().err(),
        Some(Error::Limit("the reorderings of a program"))
    );
}
