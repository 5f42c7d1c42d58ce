//! The rely-guarantee rule with a history.

use palisade_kernel::threads::{Model, Outline, ProcessOutline, ThreadsRule, substituted};
use palisade_kernel::{Error, Logic, Op, Result, Sequent, Step, Term, Theory};

use super::notation::specification;
use super::translations::weak_models;
use super::{int, is, of, truth};
use crate::support::random::Random;

/// Applies `rule` to the premises, once they are `spoilt`, of an invariant about the history.
fn apply(rule: ThreadsRule, spoil: impl FnOnce(&mut Vec<Sequent>, &Term)) -> Result<bool> {
    let read = specification("(t.set x 1)", "(== x 1)", Model::Sc)?;
    let (system, history) = read.recorded()?;
    let own = ProcessOutline { rely: truth(), guarantee: truth(), assertions: vec![truth(); 2] };
    let outline =
        Outline { invariant: history.length.equals(&system.variables[0])?, processes: vec![own] };
    let premises = system.premises(&outline)?.into_iter();
    let mut premises =
        Vec::from_iter(premises.map(|it| Sequent { assumptions: vec![], conclusion: it.formula }));
    spoil(&mut premises, &history.length);
    let claim = read.claim()?;
    let step =
        Step::new(rule, Vec::from_iter([&claim].into_iter().chain(outline.terms()).cloned()));
    Ok(Theory::new(Logic::Threads).infer(&step, &Vec::from_iter(&premises))?.conclusion == claim)
}

#[test]
fn its_premises_give_the_claim_without_the_history() {
    assert_eq!(apply(ThreadsRule::History, |_, _| {}), Ok(true));
}

#[test]
fn it_needs_each_premise_of_every_history() {
    let rule = ThreadsRule::History;
    assert_eq!(apply(rule, |all, _| drop(all.pop())), Err(Error::PremiseCount));
    assert_eq!(
        apply(rule, |all, _| all[1].conclusion = truth()),
        Err(Error::Mismatch("a premise"))
    );
    assert_eq!(
        apply(rule, |all, length| all[0].assumptions.push(is(length, 0))),
        Err(Error::AssumedState)
    );
    assert_eq!(
        apply(ThreadsRule::RelyGuarantee, |_, _| {}),
        Err(Error::OutsideState("entries".into()))
    );
}

/// The interpreters judge the systems without a history, so this makes them judge those with one.
#[test]
fn a_history_changes_no_command_and_records_each_assignment() {
    let random = Random::default();
    for model in weak_models().into_iter().chain([Model::Sc]).cycle().take(21) {
        let threads = random.expand("?statement ?statement / ?statement", 0);
        let read = specification(&threads, "(== x y)", model).unwrap();
        let (plain, (recorded, history)) = (read.system().unwrap(), read.recorded().unwrap());
        assert_eq!(
            recorded.initial,
            Term::and([plain.initial.clone(), is(&history.length, 0)]).unwrap()
        );
        assert_eq!(recorded.ensures, plain.ensures);
        for (thread, (old, new)) in plain.processes.iter().zip(&recorded.processes).enumerate() {
            assert_eq!((old.last, old.commands.len()), (new.last, new.commands.len()));
            for (old, new) in old.commands.iter().zip(&new.commands) {
                assert_eq!(
                    (old.from, old.to, &old.guard, &old.safe),
                    (new.from, new.to, &new.guard, &new.safe)
                );
                assert!(plain.variables.iter().all(|x| old.updates.get(x) == new.updates.get(x)));
                assert_eq!(new.updates.contains_key(&history.length), !old.updates.is_empty());
                let x = substituted(&plain.variables[0], &old.updates).unwrap();
                let columns = [
                    (&history.thread, int(thread as i32)),
                    (&history.values[&plain.variables[0]], x),
                ];
                for (column, value) in columns.into_iter().filter(|_| !old.updates.is_empty()) {
                    let (is_last, before) =
                        (int(5).equals(&history.length).unwrap(), of(Op::Apply, [column, &int(5)]));
                    assert_eq!(
                        new.updates[column].at(&int(5)),
                        Term::of(Op::If, [&is_last, &value, &before])
                    );
                }
            }
        }
    }
}
