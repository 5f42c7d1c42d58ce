//! Puts the variables of a program in the order in which it is printed, with names that tell them apart.

use std::rc::Rc;

use palisade_kernel::threads::{Declared, Substitution, substituted};
use palisade_kernel::{Name, Result, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::naming::Vocabulary;
use super::Resolved;

impl Resolved<'_> {
    /// The same with shared variables first, and a new name for each of `unnamed` whose own is taken.
    pub(super) fn ordered(mut self, unnamed: &[usize]) -> Result<Self> {
        if unnamed.is_empty() {
            return Ok(self);
        }
        let variables = &mut self.specification.variables;
        name(variables, unnamed);
        variables.sort_by_key(|declared| declared.role.owner);
        let mut new = Substitution::default();
        for (number, Declared { variable, role, .. }) in (0..).zip(variables.iter()) {
            new.insert(
                variable.clone(),
                Term::variable(number, &role.name, variable.sort().clone())?,
            );
        }
        let renew = |term: &mut Term| substituted(term, &new).map(|renewed| *term = renewed);
        for Declared { variable, first, .. } in variables {
            first.iter_mut().chain([variable]).try_for_each(renew)?;
        }
        renew(&mut self.specification.requires)?;
        self.specification.groups.iter_mut().map(|group| &mut group.body).try_for_each(renew)?;
        self.arrays
            .iter_mut()
            .map(|(_, _, array)| array)
            .chain(&mut self.sizes)
            .try_for_each(renew)?;
        // Many assertions share one scope, and should go on doing so.
        let mut renewed: FxHashMap<_, (Rc<Vocabulary>, Rc<Vocabulary>)> = FxHashMap::default();
        for places in &mut self.threads {
            let scopes = places.assertions.iter_mut().flatten().map(|(_, names)| names);
            for names in scopes.chain([&mut places.names]) {
                let old = names.clone();
                if let Some((_, known)) = renewed.get(&Rc::as_ptr(&old)) {
                    *names = known.clone();
                } else {
                    Rc::make_mut(names).values_mut().try_for_each(renew)?;
                    renewed.insert(Rc::as_ptr(&old), (old, names.clone()));
                }
            }
        }
        Ok(self)
    }
}

/// Adds a number to the name of each of `unnamed` if any other variable has it.
fn name(variables: &mut [Declared], unnamed: &[usize]) {
    let unnamed_set = FxHashSet::from_iter(unnamed);
    let named = variables.iter().enumerate().filter(|(at, _)| !unnamed_set.contains(at));
    let mut taken: FxHashSet<Name> = named.map(|(_, it)| it.role.name.clone()).collect();
    let mut counts: FxHashMap<Name, usize> = FxHashMap::default();
    for at in unnamed {
        let name = &mut variables[*at].role.name;
        let wanted = name.clone();
        while !taken.insert(name.clone()) {
            let count = counts.entry(wanted.clone()).or_insert(1);
            *count += 1;
            *name = format!("{wanted}{count}").into();
        }
    }
}
