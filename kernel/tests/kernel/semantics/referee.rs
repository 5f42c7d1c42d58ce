//! The property that every rule must have: from true premises, it gives a true conclusion.

use std::cell::Cell;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Rule, Sequent, Sort, Step, Term};

use super::World;
use super::programs::Run;
use super::values::{Valuation, Value, variables};
use crate::support::random::Random;
use crate::support::{fixture, sequents, terms};

/// How many instances of a schema are tried with each PCM.
const INSTANCES: usize = 24;
/// How many valuations are tried for a claim, and how many triples for each.
const VALUATIONS: usize = 8;
const SAMPLES: usize = 3;

/// The holes of a schema. Each is filled alike wherever it stands; a `?kind` is filled anew.
const HOLES: [(&str, &str); 16] = [
    ("$X", "?any"),
    ("$Y", "?any"),
    ("$F", "?any"),
    ("$P", "?normal"),
    ("$Q", "?normal"),
    ("$K", "?cell"),
    ("$A", "?bool"),
    ("$B", "?bool"),
    ("$c", "?fact"),
    ("$a", "?small"),
    ("$b", "?small"),
    ("$j", "?element"),
    ("$k", "?element"),
    ("$M", "?modality"),
    ("$o", "?order"),
    ("$e", "?operand"),
];

/// True entailments, from which the holes `$S` and `$W` take a stronger and a weaker assertion.
const ENTAILMENTS: [(&str, &str); 6] = [
    ("(** $X $Y)", "$X"),
    ("$X", "(|| $X $Y)"),
    ("(&& $X $Y)", "$Y"),
    ("(known $X)", "$X"),
    ("$X", "(exists x $X)"),
    ("$X", "$X"),
];

/// Judges rules in the fixture's worlds.
pub(crate) struct Referee(pub(crate) Vec<World>);

impl Referee {
    pub(crate) fn new() -> Referee {
        Referee(fixture::tables().map(World::new).into())
    }

    /// Tries random instances of the terms and premises in `schemas`, some of which should break
    /// a side condition. A good share must be accepted and have a precondition that can be met.
    #[track_caller]
    pub(crate) fn judge(&self, rule: impl Into<Rule>, schemas: &[(&str, &str)]) {
        self.judge_by(rule, schemas.len(), |world, index| {
            let (inputs, premises) = schemas[index];
            let instance = fill(&world.random, &format!("{inputs} ; {premises}"));
            let (inputs, premises) = instance.split_once(';').unwrap();
            (terms(inputs), sequents(premises))
        });
    }

    /// As [`Referee::judge`], for `count` schemas that are easier to write as code.
    #[track_caller]
    pub(crate) fn judge_by(
        &self,
        rule: impl Into<Rule>,
        count: usize,
        instance: impl Fn(&World, usize) -> (Vec<Term>, Vec<Sequent>),
    ) {
        let (rule, mut telling) = (rule.into(), 0);
        for world in &self.0 {
            for index in (0..count).flat_map(|index| [index; INSTANCES]) {
                let (inputs, premises) = instance(world, index);
                let step = Step::new(rule.clone(), inputs);
                let inferred = world.theory.infer(&step, &premises.iter().collect::<Vec<_>>());
                if let Ok(conclusion) = inferred
                    && premises.iter().all(|premise| world.test(premise).is_some())
                {
                    let met = world.test(&conclusion);
                    // A false conclusion may only show that sampling missed a false premise.
                    assert!(
                        met.is_some() || premises.iter().any(|it| world.test_fully(it).is_none()),
                        "{rule:?} is unsound: {premises:?} gave {conclusion:?} in {:?}",
                        world.resources().ghosts
                    );
                    telling += usize::from(met.is_some_and(|met| met > 0));
                }
            }
        }
        let per_schema = INSTANCES * self.0.len();
        assert!(4 * telling >= per_schema, "{rule:?}: only {telling} instances say anything");
    }
}

fn fill(random: &Random, schema: &str) -> String {
    let (stronger, weaker) = random.pick(&ENTAILMENTS);
    let schema = random.expand(&schema.replace("$S", stronger).replace("$W", weaker), 2);
    HOLES.iter().fold(schema, |text, (hole, kind)| text.replace(hole, &random.expand(kind, 1)))
}

impl World {
    /// How often the hypotheses of `sequent` were met, or `None` if it was refuted.
    pub(crate) fn test(&self, sequent: &Sequent) -> Option<usize> {
        if *sequent.conclusion.sort() == Sort::Bool {
            return self.test_fully(sequent);
        }
        let free = variables(sequent.assumptions.iter().chain([&sequent.conclusion]));
        self.test_at(sequent, &[(); VALUATIONS].map(|()| self.any_valuation(&free)))
    }

    fn test_fully(&self, sequent: &Sequent) -> Option<usize> {
        let free = variables(sequent.assumptions.iter().chain([&sequent.conclusion]));
        self.test_at(sequent, &Valuation::all(&self.theory, &free))
    }

    fn test_at(&self, sequent: &Sequent, valuations: &[Valuation<'_>]) -> Option<usize> {
        let Sequent { assumptions, conclusion } = sequent;
        // An assumed triple means something else for each number of steps.
        let is_pure = assumptions.iter().all(|assumption| *assumption.sort() == Sort::Bool);
        let met = Cell::new(0);
        for run in (if is_pure { 6 } else { 0 }..=6).map(|fuel| Run { world: self, fuel }) {
            for values in valuations {
                let is_assumed =
                    assumptions.iter().all(|a| survives(run, a, values, &Cell::new(0)));
                if is_assumed && !survives(run, conclusion, values, &met) {
                    return None;
                }
            }
        }
        Some(met.get())
    }

    /// Values that often coincide, as aliasing needs.
    pub(crate) fn any_valuation(&self, free: &[Term]) -> Valuation<'_> {
        let value = |variable: &Term| match variable.sort() {
            Sort::Ghost => Value::Int(self.random.pick(&[0, 1])),
            _ => Value::Int(self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 3])),
        };
        Valuation::new(&self.theory, free.iter().map(|x| (x.clone(), value(x))).collect())
    }
}

/// Whether no sample refutes `claim`. Counts in `met` the samples that could have.
fn survives(run: Run<'_>, claim: &Term, values: &Valuation<'_>, met: &Cell<usize>) -> bool {
    let world = run.world;
    let samples = |pre: &Term| {
        let found: Vec<_> = (0..SAMPLES).filter_map(|_| world.sample(pre, values)).collect();
        met.set(met.get() + found.len());
        found.into_iter()
    };
    match claim.shape() {
        _ if *claim.sort() == Sort::Bool => {
            met.set(met.get() + 1);
            values.is_true(claim)
        }
        (Op::And, parts) => parts.iter().all(|part| survives(run, part, values, met)),
        (Op::Implies, [test, then]) => !values.is_true(test) || survives(run, then, values, met),
        (Op::Forall, [binder]) => {
            values.under(binder).all(|inner| survives(run, &binder.args()[0], &inner, met))
        }
        (Op::Entails, [p, q]) => samples(p).all(|triple| world.holds(q, values, &triple)),
        (Op::Gps(GpsOp::Moves), [p, q]) => {
            samples(p).all(|triple| world.can_move(&triple, q, values))
        }
        (Op::Gps(GpsOp::Triple), [pre, program, post]) => samples(pre).all(|triple| {
            run.program(program, values, &triple, &|result, left| {
                world.holds(&post.args()[0], &values.with(Value::Int(result)), left)
            })
        }),
        _ => panic!("no meaning for {claim:?}"),
    }
}
