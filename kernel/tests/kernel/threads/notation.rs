//! Programs with fixed threads, in the tests' notation.
//!
//! A `/` stands between threads. `x` and `y` are shared, `w` is auxiliary, and each thread has its
//! own `l`, `r` and `i`. All start at 0.

use palisade_kernel::threads::{
    Declared, Group, Kind, Model, Role, Specification, Substitution, substituted,
};
use palisade_kernel::{Result, Sort, Term};

use crate::support::{term, terms};

/// The claim about `threads`, as the kernel reads it.
pub(crate) fn specification(threads: &str, ensures: &str, model: Model) -> Result<Specification> {
    let declared = |variable: Term, kind, owner| {
        let name = variable.as_variable().unwrap().name.clone();
        Declared { variable, role: Role { name, kind, owner }, first: Some(term("0")) }
    };
    let mut variables =
        Vec::from_iter(terms("x y").into_iter().map(|it| declared(it, Kind::Real, None)));
    let (mut groups, auxiliary) = (Vec::new(), term("w"));
    for (owner, text) in threads.split('/').enumerate() {
        let (body, mut own) = (term(&format!("(t.block {text})")), Substitution::default());
        for name in ["l", "r", "i"].into_iter().filter(|name| body.mentions(&term(name))) {
            let local = Term::variable(100 + owner as u32, name, Sort::Int)?;
            variables.push(declared(local.clone(), Kind::Real, Some(owner)));
            own.insert(term(name), local);
        }
        groups.push(Group { copies: 1, body: substituted(&body, &own)? });
    }
    if groups.iter().any(|group| group.body.mentions(&auxiliary)) {
        variables.push(declared(auxiliary, Kind::Auxiliary, None));
    }
    let (requires, ensures) = (term("true"), term(ensures));
    Specification::read(&Specification { model, variables, requires, groups, ensures }.claim()?)
}
