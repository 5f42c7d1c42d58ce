//! Which claims are well formed, and what their programs mean.

use palisade_kernel::threads::{Declared, Specification, Statement, System};
use palisade_kernel::{Error, Op, Result, Sort, Term, limits};

use super::{assign, int, is, of, program, variables};

fn system(specification: &Specification) -> Result<System> {
    Specification::read(&specification.claim()?)?.system()
}

fn refuses(specification: &Specification, error: Error) {
    assert_eq!(system(specification).err(), Some(error));
}

fn idle() -> Term {
    of(Statement::Block, [])
}

#[test]
fn each_copy_has_its_own_locals_and_number() {
    let [_, _, r, tid] = variables();
    let mut copied = program([assign(&r, &tid)]);
    copied.groups[0].copies = 2;
    let system = system(&copied).unwrap();
    let update =
        |process: usize| system.processes[process].commands[0].updates.iter().next().unwrap();
    assert_ne!(update(0).0, update(1).0);
    assert_eq!([update(0).1, update(1).1], [&int(0), &int(1)]);
}

#[test]
fn control_flows_through_empty_blocks_and_back_to_the_test() {
    let [x, ..] = variables();
    let branch = of(Statement::If, [&is(&x, 1), &idle(), &assign(&x, &int(2))]);
    let body = of(Statement::Block, [&of(Statement::While, [&is(&x, 0), &branch]), &idle()]);
    let system = system(&program([body])).unwrap();
    let edges: Vec<_> = system.processes[0].commands.iter().map(|c| (c.from, c.to)).collect();
    assert_eq!(edges, [(0, 1), (0, 3), (1, 0), (1, 2), (2, 0)]);
}

#[test]
fn a_local_is_hidden_from_other_threads() {
    let [x, _, r, tid] = variables();
    let foreign = || Error::ForeignLocal("r".into());
    refuses(&program([idle(), assign(&x, &r)]), foreign());
    let mut copied = program([idle()]);
    copied.groups[0].copies = 2;
    refuses(&Specification { ensures: is(&r, 0), ..copied.clone() }, foreign());
    refuses(&Specification { requires: is(&r, 0), ..copied }, foreign());
    let numbered = Specification { ensures: is(&tid, 0), ..program([idle()]) };
    refuses(&numbered, Error::ForeignLocal("tid".into()));
    let mut leaking = program([idle()]);
    leaking.variables.swap(0, 2);
    leaking.variables[2].first = Some(r);
    refuses(&leaking, foreign());
}

#[test]
fn a_local_needs_a_thread_and_a_group_needs_a_copy() {
    refuses(&program([]), Error::Shape("a thread for each local variable"));
    let mut none = program([idle()]);
    none.groups[0].copies = 0;
    refuses(&none, Error::Shape("a thread to copy"));
}

#[test]
fn only_a_variable_is_assigned_to() {
    let [x, _, _, tid] = variables();
    for target in [tid, int(1), of(Op::Add, [&x, &x])] {
        refuses(&program([assign(&target, &x)]), Error::NotAssignable);
    }
}

#[test]
fn a_claim_has_no_free_variable_to_be_taken_for_one_of_the_program() {
    let stranger = Term::variable(0, "y", Sort::Int).unwrap();
    let open = Specification { ensures: is(&stranger, 0), ..program([idle()]) };
    refuses(&open, Error::Shape("a claim with no free variable"));
}

#[test]
fn a_small_term_cannot_be_a_vast_program() {
    let mut crowd = program([idle()]);
    crowd.groups[0].copies = u32::MAX;
    refuses(&crowd, Error::Limit("the number of threads"));
    let doubled = (0..60).fold(of(Statement::Fence, []), |it, _| of(Statement::Block, [&it, &it]));
    refuses(&program([doubled]), Error::Limit("the size of a program"));
    let deep = (0..=limits::NESTING).fold(idle(), |inner, _| of(Statement::Block, [&inner]));
    refuses(&program([deep]), Error::Limit("the nesting of statements"));
}

#[test]
fn the_locals_of_each_copy_count_towards_the_size() {
    let read = |locals: u32| {
        let mut crowd = program([idle()]);
        crowd.groups[0].copies = limits::THREADS as u32;
        let local = crowd.variables[2].clone();
        let variable = |number| Term::variable(10 + number, "r", Sort::Int).unwrap();
        let more =
            (2..locals).map(|number| Declared { variable: variable(number), ..local.clone() });
        crowd.variables.extend(more);
        Specification::read(&crowd.claim().unwrap()).err()
    };
    let most = (limits::PROGRAM_SIZE / limits::THREADS) as u32 - 1;
    assert_eq!([read(most), read(most + 1)], [None, Some(Error::Limit("the size of a program"))]);
}
