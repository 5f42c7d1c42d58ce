//! The erasure of auxiliary variables.

use palisade_kernel::threads::{Specification, Statement, ThreadsRule};
use palisade_kernel::{Error, Logic, Result, Sequent, Step, Term, Theory};

use super::{assign, int, is, of, program, variables};

fn erase(specification: &Specification) -> Result<Term> {
    let premise = Sequent { assumptions: Vec::new(), conclusion: specification.claim()? };
    let step = Step::new(ThreadsRule::Erase, []);
    Ok(Theory::new(Logic::Threads).infer(&step, &[&premise])?.conclusion)
}

fn without_auxiliary(body: Term) -> Result<Term> {
    let mut bare = program([body]);
    bare.variables.remove(1);
    bare.claim()
}

#[test]
fn it_removes_the_variable_and_all_that_mentions_it() {
    let [x, a, ..] = variables();
    let (real, ghost) = (assign(&x, &int(1)), assign(&a, &x));
    let parts = [of(Statement::Atomic, [&real, &ghost]), of(Statement::Atomic, [&ghost])];
    let body = of(Statement::Block, [&parts[0], &parts[1], &of(Statement::Assert, [&is(&a, 1)])]);
    let left = of(Statement::Block, [&of(Statement::Atomic, [&real])]);
    assert_eq!(erase(&program([body])), without_auxiliary(left));
}

#[test]
fn it_leaves_no_free_variable_in_a_branch_that_is_not_a_block() {
    let [x, a, ..] = variables();
    let (check, idle) = (of(Statement::Assert, [&is(&a, 0)]), of(Statement::Block, []));
    let body = of(Statement::If, [&is(&x, 0), &check, &assign(&a, &x)]);
    let left = of(Statement::If, [&is(&x, 0), &idle, &idle]);
    assert_eq!(erase(&program([body])), without_auxiliary(left));
}

#[test]
fn it_is_refused_wherever_the_variable_matters() {
    let [x, a, ..] = variables();
    let (test, idle) = (is(&a, 0), of(Statement::Block, []));
    let mut copied = program([idle.clone()]);
    copied.variables[2].first = Some(a.clone());
    let cases = [
        (program([assign(&x, &a)]), "a real variable"),
        (program([of(Statement::Atomic, [&assign(&x, &a)])]), "a real variable"),
        (copied, "a real variable"),
        (program([of(Statement::If, [&test, &idle, &idle])]), "a branch"),
        (program([of(Statement::While, [&test, &idle])]), "a branch"),
        (program([of(Statement::Await, [&test])]), "blocking"),
        (Specification { requires: test.clone(), ..program([idle.clone()]) }, "the precondition"),
        (Specification { ensures: test, ..program([idle]) }, "the postcondition"),
    ];
    for (specification, what) in cases {
        assert_eq!(erase(&specification), Err(Error::AuxiliaryEscapes("a".into(), what)));
    }
}
