//! The tactics that work on a claim, and run no command.

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Sort};

use super::{Call, auto};
use crate::goal::{Lemma, Outcome, Reason, Stuck};
use crate::lrg::goal::Goal;
use crate::lrg::simplify::{normalise, simplify};

pub(super) fn run<'a>(mut goal: Goal<'a>, call: &Call<'_, 'a>) -> Outcome<Vec<Goal<'a>>> {
    let has_left =
        matches!(goal.claim.op(), Op::Entails | Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent));
    match (call.name(), call.arguments()) {
        ("cases", [condition]) => {
            Ok(goal.cases(&call.term(condition, &Sort::Bool, &goal)?)?.into())
        }
        ("split", []) => goal.take_apart(),
        ("have", [claim]) => {
            let inner = goal.subgoal(call.term(claim, &Sort::Claim, &goal)?);
            if !call.prove_by_block(inner.clone())? {
                auto(inner.clone())?;
            }
            let fact = inner.build()?;
            match fact.claim().sort() {
                Sort::Bool => goal.facts.add(fact),
                _ => goal.lemmas.push_back(Lemma { name: "have".to_owned(), fact }),
            }
            Ok(vec![goal])
        }
        ("simplify" | "normalise" | "unfold" | "witness", _) if !has_left => {
            Err(Stuck::misuse(format!("`{}` needs an entailment or a triple", call.name())))
        }
        ("simplify", []) => simplify(goal),
        ("normalise", []) => Ok(vec![normalise(goal)?]),
        ("unfold", [predicate]) => {
            let predicate = call.term(predicate, &Sort::Pred, &goal)?;
            goal.left().without(&predicate).map_err(|_| Reason::Missing(predicate.clone()))?;
            Ok(vec![goal.unfold(&predicate)?])
        }
        ("witness", values @ [_, ..]) => {
            let values =
                values.iter().map(|it| call.read(it, &|name| goal.names.get(name).cloned()));
            let (values, whole) = (values.collect::<Outcome<Vec<_>>>()?, goal.right());
            let introduction = goal.proof().introduce(whole, whole, &values);
            let misfit = |_| Stuck::misuse("the right side has no `exists` for these values");
            Ok(vec![goal.strengthen(introduction.map_err(misfit)?)?])
        }
        _ => Err(call.misuse()),
    }
}
