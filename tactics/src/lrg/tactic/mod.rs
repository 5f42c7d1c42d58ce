//! The tactics of local rely-guarantee, as a script calls them.

mod auto;
mod claim;
mod program;

use std::rc::Rc;

use palisade_kernel::Term;
use palisade_kernel::lrg::LrgOp;
use palisade_syntax::{Block, Source};

use self::auto::{auto, solve};
use super::claims::by_induction;
use super::form::is_pure;
use super::goal::{Goal, Hint, Session, Solvers};
use crate::Fact;
use crate::goal::{Outcome, Proof, Reason, Stuck};
use crate::script::{
    Context, Interpreter, Invocation, Problem, Scope, Tactics, Usage, View, add_instance,
};

/// The tactics, for one proof.
struct Lrg<'a>(&'a Session<'a>);

type Call<'c, 'a> = Invocation<'c, Lrg<'a>>;

pub(crate) const TACTICS: Usage = Lrg::USAGE;

/// Proves the claim of `problem` by `block`. If it is a triple, its command is written at `source`.
pub(crate) fn prove(
    proof: &Proof<'_>,
    context: &Context<'_>,
    problem: &Problem,
    source: Option<Rc<Source>>,
    block: &Block,
) -> Outcome<Fact> {
    let session =
        Session::new(proof, context.names, Solvers { any: solve, inductive: by_induction });
    let goal = Goal::new(&session, problem.clone());
    if let Ok(triple) = goal.triple() {
        goal.sources().record(&triple.command, source);
    }
    let interpreter = Interpreter { tactics: &Lrg(&session), context };
    interpreter.prove(block, &Scope::default(), vec![goal.clone()])?;
    goal.build()
}

impl<'a> Tactics for Lrg<'a> {
    type Goal = Goal<'a>;

    const USAGE: &'static [(&'static str, &'static str)] = &[
        ("auto", "auto [using THEOREM, …]"),
        ("step", "step [using THEOREM, …]"),
        ("invariant", "invariant ASSERTION [using THEOREM, …]"),
        ("after", "after ASSERTION [using THEOREM, …]"),
        ("frame", "frame THEOREM[(ARGUMENT, …)] [using THEOREM, …]"),
        ("hide", "hide ASSERTION [using THEOREM, …]"),
        ("par", "par THEOREM, THEOREM [using THEOREM, …]"),
        ("par_hide", "par_hide THEOREM, THEOREM [using THEOREM, …]"),
        ("apply", "apply THEOREM[(ARGUMENT, …)], …"),
        ("have", "have CLAIM [using THEOREM, …] [by { … }]"),
        ("cases", "cases FORMULA"),
        ("split", "split"),
        ("simplify", "simplify"),
        ("normalise", "normalise [using THEOREM, …]"),
        ("unfold", "unfold PREDICATE(ARGUMENT, …)"),
        ("witness", "witness VALUE, …"),
    ];

    fn proof(&self) -> &Proof<'_> {
        self.0.proof()
    }

    fn run(&self, mut goal: Goal<'a>, call: &Invocation<'_, Self>) -> Outcome<Vec<Goal<'a>>> {
        let mut lemmas = call.lemmas(&goal)?;
        for theorem in call.arguments().iter().filter(|_| call.name() == "apply") {
            lemmas.push(call.lemma(theorem, &goal)?);
        }
        for lemma in lemmas {
            match lemma.is_pure() {
                true => add_instance(self.proof(), &mut goal.facts, &lemma)?,
                false => goal.lemmas.push_back(lemma),
            }
        }
        self.0.begin_tactic();
        let outcome = match (call.name(), call.arguments()) {
            ("auto", []) => auto(goal).map(|()| Vec::new()),
            ("apply", [_, ..]) => Ok(vec![goal]),
            ("step" | "invariant" | "after" | "frame" | "hide" | "par" | "par_hide", _) => {
                program::run(goal, call)
            }
            _ => claim::run(goal, call),
        };
        outcome.map_err(with_limits)
    }

    fn lookup(goal: &Goal<'a>, name: &str) -> Option<Term> {
        goal.names.get(name).cloned()
    }

    fn view(goal: &Goal<'a>) -> Outcome<View> {
        let at_hand = goal.facts.since(0).filter(|fact| is_pure(fact)).cloned().collect();
        Ok(View { statement: None, at_hand, conclusion: goal.claim.clone() })
    }

    fn admit(&self, goal: Goal<'a>) -> Outcome<()> {
        goal.close(goal.prover().gap(&goal.claim));
        Ok(())
    }
}

/// Says so where the rules, and not the claim, may be at fault.
fn with_limits(mut stuck: Stuck) -> Stuck {
    let is_septraction = |part: &Term| *part.op() == LrgOp::Septract.into();
    if matches!(&stuck.reason, Reason::Missing(needed) if needed.subterms(|_| true).any(is_septraction))
    {
        stuck.advice.push(Hint::NoStateExists);
    }
    stuck
}
