//! Each rule against the semantics: wherever its premises are true, so is its conclusion.
//!
//! A concurrent triple counts as true only if Definition 6.5 and Lemma 6.7 both hold of it.

use palisade_kernel::lrg::{LrgRule, Triple};
use palisade_models::lrg::{Assertion, State};

use super::cases::{self, Case};
use super::notation::{infer, term, terms};
use super::world::{Value, World};

/// How many worlds must meet the premises of each rule, with a precondition that has a state.
const WORLDS: usize = 60;

impl World {
    /// Follows one line of a recipe, `name = method terms…`, which makes true premises likely.
    fn follow(&self, line: &str) {
        let [name, "=", method, rest @ ..] = &line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            panic!("not a recipe: {line}")
        };
        let (universe, of) = (&self.universe, |part| self.assertion(part));
        let args = terms(&rest.join(" "));
        let outcomes = |pre: &Assertion| {
            universe
                .outcomes(
                    &self.action(&args[0]),
                    &self.action(&args[1]),
                    pre,
                    &self.command(&args[2]),
                )
                .unwrap()
        };
        let value = match (*method, &args[..]) {
            ("fenced", [invariant]) => {
                let moves = self.some(universe.transition(&of(invariant), &of(invariant)));
                Value::Action(&universe.same(&of(invariant)) | &moves)
            }
            ("between", [low, high]) => {
                Value::Action(&self.action(low) | &self.some(self.action(high)))
            }
            ("precise", []) => Value::Assertion(self.random_precise()),
            ("all", [p]) => Value::Assertion(of(p)),
            ("some", [p]) => Value::Assertion(self.some(of(p))),
            ("one", [p]) => Value::Assertion(
                of(p).iter().copied().cycle().nth(self.below(64)).into_iter().collect(),
            ),
            ("safe", [.., p]) => {
                let tried: Assertion = self.some(of(p));
                Value::Assertion(
                    tried
                        .into_iter()
                        .filter(|state| outcomes(&[*state].into()).is_some())
                        .collect(),
                )
            }
            ("ends", [.., p]) => Value::Assertion(outcomes(&of(p)).unwrap_or_default()),
            ("closed", [action, p]) => {
                let (action, mut states) = (self.action(action), of(p));
                while let Some((_, after)) = action
                    .iter()
                    .find(|(before, after)| states.contains(before) && !states.contains(after))
                {
                    states.insert(*after);
                }
                Value::Assertion(states)
            }
            _ => panic!("no such method: {line}"),
        };
        self.values.borrow_mut().insert((*name).to_owned(), value);
    }

    /// Mostly all the values of a cell or two, and otherwise any precise assertion.
    fn random_precise(&self) -> Assertion {
        let (universe, states) = (&self.universe, self.universe.states());
        let places =
            |state: &State| (state.store.len(), state.heap.keys().copied().collect::<Vec<_>>());
        let size = |state: &&State| state.store.len() + state.heap.len();
        if self.below(4) > 0 {
            let model = (0..4).map(|_| &states[self.below(states.len())]).min_by_key(size).unwrap();
            return universe.such_that(|state| places(&states[state]) == places(model));
        }
        (0..12).fold(Assertion::new(), |found, _| {
            let larger = &found | &[self.below(states.len())].into();
            if universe.is_precise(&larger) { larger } else { found }
        })
    }

    /// Whether the conclusion of `case` is true, in each of some worlds where its premises are.
    fn verdicts(&self, case: &Case) -> impl Iterator<Item = bool> {
        let (premises, conclusion) = (terms(case.premises), term(case.conclusion));
        let pre = Triple::of(&conclusion).map_or(term("true"), |triple| triple.pre);
        (0..200 * WORLDS).filter_map(move |_| {
            self.values.borrow_mut().clear();
            case.recipe.split_terminator(';').for_each(|line| self.follow(line));
            let is_telling = !self.assertion(&pre).is_empty()
                && premises.iter().all(|premise| self.holds(premise));
            is_telling.then(|| self.holds(&conclusion))
        })
    }
}

#[test]
fn every_case_has_its_conclusion() {
    for case in cases::all() {
        let conclusion = infer(case.rule, case.terms, case.premises);
        assert_eq!(conclusion, Ok(term(case.conclusion)), "{:?}", case.rule);
    }
}

#[test]
fn every_case_holds_in_the_model() {
    let world = World::new();
    for case in cases::all() {
        let mut count = 0;
        for is_true in world.verdicts(case).take(WORLDS) {
            assert!(is_true, "{:?} fails where {:?}", case.rule, world.values.borrow());
            count += 1;
        }
        assert_eq!(count, WORLDS, "the premises of {:?} are too seldom true", case.rule);
    }
}

/// Without this, the test above might pass because it cannot fail.
#[test]
fn the_semantics_refutes_rules_that_lack_a_premise() {
    let unsound = [
        // P-WHILE as the paper's prose has it, without stability.
        (
            "(|- p (** I true)) (triple R G I (&& p false) C p)",
            "(triple R G I p (while false C) (&& p (! false)))",
            "I = precise; R = fenced I; G = fenced I; p = some (** I true)",
        ),
        // FRAME with any frame.
        (
            "(triple Emp Emp emp p C q) (fences I R) (|- r (** I true))",
            "(triple R R I (** p r) C (** q r))",
            "I = precise; R = fenced I; p = safe Emp Emp C true; q = ends Emp Emp C p; r = some I",
        ),
        // Lemma 5.10 without its fence: Examples 5.5 and 5.6.
        (
            "(stable p a) (stable p2 a2)",
            "(stable (** p p2) (** a a2))",
            "p = one (|-> 1 x); p2 = one (|-> 2 y); a = between (same p) (~> p2 true); a2 = between (same p2) (~> p true)",
        ),
        // PAR whose threads do not rely on each other's guarantee.
        (
            "(triple R G I r C q) (triple R G I r skip r)",
            "(triple R G I r (par C skip) (&& q r))",
            "I = precise; R = between (same I) (same I); G = fenced I; r = safe R G C I; q = ends R G C r",
        ),
        // A local variable that the precondition may have.
        (
            "(triple (** p (var t 0)) (seq C (release t)) q)",
            "(triple p (local t C) q)",
            "p = some true; q = ends Emp Emp (seq C (release t)) (** p (var t 0))",
        ),
        // `p ~> p |- same(p)` for a `p` with several states.
        ("(precise p)", "(|- (~> p p) (same p))", "p = precise"),
    ];
    for (premises, conclusion, recipe) in unsound {
        let case = Case { rule: LrgRule::Frame, terms: "", premises, conclusion, recipe };
        assert!(World::new().verdicts(&case).take(WORLDS).any(|is_true| !is_true), "{conclusion}");
    }
}
