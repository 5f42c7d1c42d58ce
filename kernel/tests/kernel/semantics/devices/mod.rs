//! A second resource model, for fractions, `arriving`, stakes, lives and stamps.
//!
//! It has two addresses, two lives, and fractions that are halves. It judges entailments and ghost
//! moves, and has no programs, no escrows and no `latest`.

mod assertions;
pub(crate) mod resource;

use palisade_kernel::gps::model::PartialMonoid;
use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Sequent, Sort, Term, Theory};

use self::assertions::{TRIPLES, Triple, can_move, holds, least};
use super::values::{Valuation, Value, variables};
use crate::support::random::Random;
use crate::support::{devices, infer_in, sequents, term, terms};

/// How many instances of a schema are tried, and how many triples for each claim.
const INSTANCES: usize = 60;
const SAMPLES: usize = 16;
/// How many steps a move may take. The tests' moves need no more.
const STEPS: u32 = 3;

/// Judges rules in this model.
pub(crate) struct Referee {
    theory: Theory,
    random: Random,
    /// What a sample may have to spare, and the variables of those.
    spares: Vec<Term>,
    spare_variables: Vec<Term>,
}

impl Referee {
    pub(crate) fn new() -> Referee {
        let random = Random::default();
        let spares = (0..100).map(|_| term(&random.expand("(?placing ?holding)", 0))).collect();
        let spare_variables = terms("x y p q life reborn");
        Referee { theory: devices::theory(), random, spares, spare_variables }
    }

    /// Tries random instances of a schema, whose premises are true. `$P` and `$Q` are filled alike
    /// wherever they stand. A good share must be accepted and have a precondition that can be met.
    #[track_caller]
    pub(crate) fn judge(&self, rule: GpsRule, inputs: &str, premises: &str) {
        let telling = self.doubt(rule, inputs, premises);
        assert!(4 * telling >= INSTANCES, "{rule:?}: only {telling} instances say anything");
    }

    /// As [`Referee::judge`], where all may be refused. Gives how many were accepted and said anything.
    #[track_caller]
    pub(crate) fn doubt(&self, rule: GpsRule, inputs: &str, premises: &str) -> usize {
        let mut telling = 0;
        for _ in 0..INSTANCES {
            let [p, q] = [(); 2].map(|()| self.random.expand("?holding", 1));
            let fill = |text: &str| self.random.expand(text, 0).replace("$P", &p).replace("$Q", &q);
            let (inputs, premises) = (fill(inputs), fill(premises));
            let Ok(conclusion) = infer_in(&self.theory, rule, &inputs, &premises) else {
                continue;
            };
            let met = self.test(&conclusion);
            assert!(met.is_some(), "{rule:?} is unsound: {inputs} with {premises}");
            telling += usize::from(met > Some(0));
        }
        telling
    }

    /// Whether sampling finds that the sequent in `text` is false.
    pub(crate) fn refutes(&self, text: &str) -> bool {
        (0..INSTANCES).any(|_| self.test(&sequents(text)[0]).is_none())
    }

    /// How often the hypotheses of `sequent` were met, or `None` if it was refuted.
    fn test(&self, Sequent { assumptions, conclusion }: &Sequent) -> Option<usize> {
        let free = variables(assumptions.iter().chain([conclusion]).chain(&self.spare_variables));
        let valuations = (0..SAMPLES).map(|_| self.any_valuation(&free));
        valuations
            .filter(|values| assumptions.iter().all(|fact| values.is_true(fact)))
            .map(|values| self.test_at(conclusion, &values))
            .sum()
    }

    fn test_at(&self, claim: &Term, values: &Valuation<'_>) -> Option<usize> {
        let (most, pre, goal) = match claim.shape() {
            (Op::And, parts) => return parts.iter().map(|it| self.test_at(it, values)).sum(),
            (Op::Entails, [pre, goal]) => (0, pre, goal),
            (Op::Gps(GpsOp::Moves), [pre, goal]) => (STEPS, pre, goal),
            _ => panic!("no meaning for {claim:?}"),
        };
        let spares = (0..self.random.below(3)).map(|_| self.random.pick(&self.spares));
        let guess = gather([pre.clone()].into_iter().chain(spares).map(|it| self.aim(&it, values)));
        match holds(pre, values, &guess) {
            true => (0..=most).any(|fuel| can_move(fuel, &guess, goal, values)).then_some(1),
            false => Some(0),
        }
    }

    /// Values that often coincide, and fractions on either side of their bounds.
    fn any_valuation(&self, free: &[Term]) -> Valuation<'_> {
        let value = |variable: &Term| match variable.sort() {
            Sort::Rat => self.random.pick(&[-1, 0, 1, 1, 1, 1, 2, 2, 3]),
            Sort::Life => self.random.pick(&resource::LIVES),
            _ => self.random.pick(&[1, 1, 2]),
        };
        let free = free.iter().map(|variable| (variable.clone(), Value::Int(value(variable))));
        Valuation::new(&self.theory, free.collect())
    }

    /// A triple that is likely to satisfy `assertion`.
    fn aim(&self, assertion: &Term, values: &Valuation<'_>) -> Triple {
        let total = |inner: &Term| TRIPLES.total(&self.aim(inner, values)).unwrap_or_default();
        match assertion.shape() {
            _ if *assertion.sort() == Sort::Bool => TRIPLES.unit(),
            (Op::Emp | Op::Star | Op::And, parts) => {
                gather(parts.iter().map(|part| self.aim(part, values)))
            }
            (Op::Or, parts) => self.aim(&self.random.pick(parts), values),
            (Op::Gps(GpsOp::Modal(Modality::Known)), [inner]) => TRIPLES.only(total(inner)),
            (Op::Gps(GpsOp::Modal(Modality::Shareable)), [inner]) => {
                Triple { shareable: total(inner), ..Triple::default() }
            }
            (Op::Gps(GpsOp::Modal(Modality::Pending) | GpsOp::Arriving), [inner]) => {
                Triple { pending: total(inner), ..Triple::default() }
            }
            _ => TRIPLES.only(least(assertion, values).unwrap_or_default()),
        }
    }
}

/// The sum of `parts`, leaving out each that does not fit.
fn gather(parts: impl Iterator<Item = Triple>) -> Triple {
    parts.fold(TRIPLES.unit(), |sum, part| TRIPLES.compose(&sum, &part).unwrap_or(sum))
}
