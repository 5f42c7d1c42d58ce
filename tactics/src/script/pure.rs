//! Goals that are pure formulas, in any logic.

use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::Block;

use super::{Context, Interpreter, Invocation, Problem, Scope, Tactics, View};
use crate::Fact;
use crate::goal::{Branch, Facts, Hole, Lemma, Names, Outcome, Proof, Stuck, Unifier};

#[derive(Clone)]
struct Goal {
    hole: Hole,
    facts: Facts,
    names: Names,
    formula: Term,
}

impl Branch for Goal {
    fn hole(&self) -> Hole {
        self.hole
    }

    fn move_to(&mut self, hole: Hole) {
        self.hole = hole;
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn facts_mut(&mut self) -> &mut Facts {
        &mut self.facts
    }

    fn claim(&self) -> impl Fn() -> Outcome<Term> + 'static {
        let formula = self.formula.clone();
        move || Ok(formula.clone())
    }
}

struct Pure<'a> {
    proof: &'a Proof<'a>,
}

/// Proves the formulas that `problems` claim by `block`, which gets them all as its goals.
pub(crate) fn prove_pure(
    proof: &Proof<'_>,
    context: &Context<'_>,
    problems: &[Problem],
    block: &Block,
) -> Outcome<Vec<Fact>> {
    let goal = |problem: &Problem| {
        let mut facts = problem.facts.clone();
        problem.hypotheses.iter().for_each(|hypothesis| facts.add(hypothesis.fact.clone()));
        Goal {
            hole: proof.hole(),
            facts,
            names: problem.names.clone(),
            formula: problem.claim.clone(),
        }
    };
    let goals: Vec<Goal> = problems.iter().map(goal).collect();
    Interpreter { tactics: &Pure { proof }, context }.prove(
        block,
        &Scope::default(),
        goals.clone(),
    )?;
    goals.iter().map(|goal| proof.build(goal.hole)).collect()
}

/// Adds a pure lemma to `facts`. If it has all its arguments, its premises must hold.
pub(crate) fn add_instance(proof: &Proof<'_>, facts: &mut Facts, lemma: &Lemma) -> Outcome<()> {
    if !lemma.is_pure() {
        return Err(Stuck::misuse(format!("`{}` is not a pure formula", lemma.name)));
    }
    let mut unifier = Unifier::default();
    let instance = lemma.instance(proof.prover, &mut unifier)?;
    let is_specific =
        instance.premises().iter().chain([&instance.claim]).all(|part| unifier.is_settled(part));
    let specific =
        if is_specific { proof.attempt(instance.conclude(proof, facts, &unifier))? } else { None };
    facts.add(specific.unwrap_or_else(|| lemma.fact.clone()));
    Ok(())
}

impl Pure<'_> {
    /// The goal of showing `formula` instead, from which with `facts` the old goal follows.
    fn reduce(&self, goal: &Goal, formula: Term) -> Goal {
        let old = goal.formula.clone();
        Goal {
            hole: self.proof.refine(goal.hole, move |proof, shown| proof.deduce(&[shown], &old)),
            formula,
            ..goal.clone()
        }
    }

    fn split(&self, mut goal: Goal) -> Outcome<Vec<Goal>> {
        let whole = goal.formula.clone();
        match whole.shape() {
            (Op::And, parts) => {
                let goals: Vec<Goal> = parts
                    .iter()
                    .map(|part| Goal {
                        hole: self.proof.hole(),
                        formula: part.clone(),
                        ..goal.clone()
                    })
                    .collect();
                let holes = goals.iter().map(|part| part.hole).collect();
                self.proof.deduce_from(goal.hole, holes, whole.clone());
                return Ok(goals);
            }
            (Op::Implies, [premise, conclusion]) => {
                goal.facts.add(self.proof.prover.assume(premise)?);
                let premise = premise.clone();
                goal.hole = self.proof.refine(goal.hole, move |proof, shown| {
                    Ok(proof.prover.discharge(&premise, &shown)?)
                });
                goal.formula = conclusion.clone();
            }
            (Op::Forall, [function]) if let Op::Bind(binder) = function.op() => {
                let variable =
                    goal.names.fresh(self.proof.prover, &binder.hint, binder.sort.clone())?;
                goal.formula = function.at(&variable)?;
                goal.hole = self.proof.refine(goal.hole, move |proof, shown| {
                    Ok(proof.prover.generalise(&shown, std::slice::from_ref(&variable))?)
                });
            }
            _ => return Err(Stuck::misuse("the goal is not `&&`, `==>` or `forall`")),
        }
        Ok(vec![goal])
    }
}

pub(crate) const TACTICS: super::Usage = Pure::USAGE;

impl Tactics for Pure<'_> {
    type Goal = Goal;

    const USAGE: &'static [(&'static str, &'static str)] = &[
        ("auto", "auto [using THEOREM, …]"),
        ("arith", "arith [using THEOREM, …]"),
        ("apply", "apply THEOREM(ARGUMENT, …)"),
        ("cases", "cases FORMULA"),
        ("have", "have FORMULA [using THEOREM, …] [by { … }]"),
        ("split", "split"),
        ("unfold", "unfold FUNCTION(ARGUMENT, …)"),
        ("witness", "witness VALUE, …"),
    ];

    fn proof(&self) -> &Proof<'_> {
        self.proof
    }

    fn run(&self, mut goal: Goal, call: &Invocation<'_, Self>) -> Outcome<Vec<Goal>> {
        let (proof, mut facts) = (self.proof, goal.facts.clone());
        call.lemmas(&goal)?.iter().try_for_each(|lemma| add_instance(proof, &mut facts, lemma))?;
        match (call.name(), call.arguments()) {
            ("auto" | "arith", []) => {
                let absurd = || {
                    proof
                        .refute(&facts, 0)?
                        .map(|absurd| proof.deduce(&[absurd], &goal.formula))
                        .transpose()
                };
                proof.close(
                    goal.hole,
                    proof.prove(&facts, &goal.formula).or_else(|stuck| absurd()?.ok_or(stuck))?,
                );
                return Ok(Vec::new());
            }
            ("cases", [condition]) => {
                let cases = proof.cases(&goal, &call.term(condition, &Sort::Bool, &goal)?)?;
                return Ok(cases.map(|case| case.goal).into());
            }
            ("split", []) => return self.split(goal),
            ("apply", [theorem]) => {
                let lemma = call.lemma(theorem, &goal)?;
                add_instance(proof, &mut goal.facts, &lemma)?;
            }
            ("have", [formula]) => {
                let inner = Goal {
                    hole: proof.hole(),
                    formula: call.term(formula, &Sort::Bool, &goal)?,
                    facts,
                    ..goal.clone()
                };
                let is_proved = call.prove_by_block(inner.clone())?;
                goal.facts.add(if is_proved {
                    proof.build(inner.hole)?
                } else {
                    proof.prove(&inner.facts, &inner.formula)?
                });
            }
            ("unfold", [application]) => {
                let application = call.read(application, &|name| Self::lookup(&goal, name))?;
                goal.facts.add(proof.deduce(
                    &[],
                    &application.equals(&proof.prover.theory().unfold(&application)?)?,
                )?);
            }
            ("witness", values @ [_, ..]) => {
                let values = values
                    .iter()
                    .map(|value| call.read(value, &|name| Self::lookup(&goal, name)))
                    .collect::<Outcome<Vec<_>>>()?;
                let body = goal
                    .formula
                    .instance(&Op::Exists, &values)
                    .map_err(|_| Stuck::misuse("the goal has no `exists` for these values"))?;
                goal = self.reduce(&goal, body);
            }
            _ => return Err(call.misuse()),
        }
        Ok(vec![goal])
    }

    fn lookup(goal: &Goal, name: &str) -> Option<Term> {
        goal.names.get(name).cloned()
    }

    fn view(goal: &Goal) -> Outcome<View> {
        Ok(View {
            statement: None,
            at_hand: goal.facts.since(0).cloned().collect(),
            conclusion: goal.formula.clone(),
        })
    }

    fn admit(&self, goal: Goal) -> Outcome<()> {
        self.proof.close(goal.hole, self.proof.prover.gap(&goal.formula));
        Ok(())
    }
}
