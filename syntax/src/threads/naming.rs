//! What a claim and an outline call each part of the state.
//!
//! A variable goes by its own name if no other has it. Otherwise thread `t`'s `r` is `r_t`. What a
//! model adds, such as the counter `pc0`, has `_` after it while the program uses the name.

use palisade_kernel::threads::{Kind, Specification};
use palisade_kernel::{Name, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// What each name stands for.
pub(super) type Vocabulary = FxHashMap<Name, Term>;

/// Distinct names for the variables that every thread can speak of, and for the rest of `state`.
pub(super) fn public_names(specification: &Specification, state: &[Term]) -> Vec<(Name, Term)> {
    let mut uses: FxHashMap<&Name, usize> = FxHashMap::default();
    specification.variables.iter().for_each(|v| *uses.entry(&v.role.name).or_default() += 1);
    let mut taken: FxHashSet<Name> = uses.keys().map(|name| (*name).clone()).collect();
    let mut unused = |mut name: String| {
        while !taken.insert(name.as_str().into()) {
            name.push('_');
        }
        Name::from(name)
    };
    let (groups, mut names) = (&specification.groups, Vec::new());
    for declared in specification.variables.iter().filter(|v| v.role.kind != Kind::Tid) {
        let name = &declared.role.name;
        let name = match declared.role.owner {
            Some(owner) if groups[owner].copies != 1 => continue,
            _ if uses[name] == 1 => name.clone(),
            owner => unused(format!("{name}_{}", number(specification, owner.unwrap_or(0)))),
        };
        names.push((name, declared.variable.clone()));
    }
    let declared = specification.roles();
    for term in state.iter().filter(|term| !declared.contains_key(term)) {
        names.extend(term.as_variable().map(|v| (unused(v.name.to_string()), term.clone())));
    }
    names
}

/// The number of the first thread of `group`. An open number of copies counts as one.
pub(super) fn number(specification: &Specification, group: usize) -> u32 {
    specification.groups[..group].iter().map(|earlier| earlier.copies.max(1)).sum()
}
