//! The rules for fixed threads: a case that each accepts, and one for each side condition.
//!
//! The interpreter judges the rules on generated programs in the workspace's `tests/threads`.

mod erasure;
mod executions;
mod history;
mod instructions;
pub(crate) mod notation;
mod programs;
mod reflects;
mod rely_guarantee;
mod statements;
mod symmetry;
pub(crate) mod translations;

use palisade_kernel::threads::{
    Access, Declared, Group, Kind, Model, Role, Specification, Statement,
};
use palisade_kernel::{Op, Sort, Term};

fn int(value: i32) -> Term {
    Term::int(value).unwrap()
}

fn truth() -> Term {
    Term::bool(true).unwrap()
}

fn of<const N: usize>(op: impl Into<Op>, args: [&Term; N]) -> Term {
    Term::of(op, args).unwrap()
}

fn is(variable: &Term, value: i32) -> Term {
    of(Op::Eq, [variable, &int(value)])
}

fn assign(target: &Term, value: &Term) -> Term {
    of(Statement::Assign(Access::Plain), [target, value])
}

/// A shared `x`, an auxiliary `a`, and `r` and `tid` of the first group.
fn variables() -> [Term; 4] {
    [(0, "x"), (1, "a"), (2, "r"), (3, "tid")]
        .map(|(n, name)| Term::variable(n, name, Sort::Int).unwrap())
}

/// One thread for each of `bodies`, over [`variables`] that start at 0. It claims `true`.
fn program<const N: usize>(bodies: [Term; N]) -> Specification {
    let roles =
        [(Kind::Real, None), (Kind::Auxiliary, None), (Kind::Real, Some(0)), (Kind::Tid, Some(0))];
    let declare = |(variable, (kind, owner)): (Term, _)| {
        let name = variable.as_variable().unwrap().name.clone();
        Declared {
            variable,
            role: Role { name, kind, owner },
            first: (kind != Kind::Tid).then(|| int(0)),
        }
    };
    Specification {
        model: Model::Sc,
        variables: variables().into_iter().zip(roles).map(declare).collect(),
        requires: truth(),
        groups: bodies.map(|body| Group { copies: 1, body }).into(),
        ensures: truth(),
    }
}
