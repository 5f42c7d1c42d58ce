//! Instances of a program that leaves numbers of threads or lengths open. Only those can be run.

use std::collections::BTreeSet;

use palisade_kernel::Term;
use palisade_kernel::threads::{Substitution, substituted};

use super::annotated::Text;
use super::{Annotated, claim, program};
use crate::resolve::Table;

/// Sizes up to this are always tried. Larger ones are tried if the precondition has them.
const SMALL: i128 = 4;

/// How many ways to choose the sizes are looked at.
const WAYS: usize = 10_000;

/// A claim with values for its sizes, and without its outline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// Those values, as in `n = 2`.
    pub label: String,
    /// The claim.
    pub annotated: Annotated,
}

impl Annotated {
    /// The variables with no first value on which a number of threads or a length depends.
    pub fn sizes(&self) -> &[Term] {
        &self.text.sizes
    }
}

pub(crate) fn instances(table: &Table, general: &Annotated, most: usize) -> Vec<Instance> {
    let (sizes, requires) = (general.sizes(), &general.specification.requires);
    let literals = requires
        .subterms(|_| true)
        .filter_map(|it| i32::try_from(it.as_int()?).ok().map(i128::from));
    let tried = BTreeSet::from_iter(literals.flat_map(|n| n - 1..=n + 2).chain(0..=SMALL));
    let mut ways = vec![Vec::new()];
    for _ in sizes {
        let longer = ways.iter().flat_map(|way| tried.iter().map(|n| [&way[..], &[*n]].concat()));
        ways = longer.collect();
        ways.sort_by_key(|way: &Vec<i128>| way.iter().map(|n| n.abs()).sum::<i128>());
        ways.truncate(WAYS);
    }
    let is_allowed = |way: &&Vec<i128>| {
        let values = sizes
            .iter()
            .zip(*way)
            .filter_map(|(size, n)| Some((size.clone(), Term::int(*n).ok()?)));
        let there = substituted(requires, &Substitution::from_iter(values));
        !way.is_empty() && there.is_ok_and(|it| table.threads().constants.truth(&it) != Some(false))
    };
    ways.iter()
        .filter(is_allowed)
        .take(8 * most)
        .filter_map(|way| instance(table, general, way))
        .take(most)
        .collect()
}

pub(crate) fn instance(table: &Table, general: &Annotated, values: &[i128]) -> Option<Instance> {
    let Text { program, ensures, sizes } = &general.text;
    let names =
        Vec::from_iter(sizes.iter().filter_map(|size| Some(size.as_variable()?.name.clone())));
    let given = names.iter().zip(values).map(|(name, n)| Some((name.clone(), Term::int(*n).ok()?)));
    let mut resolved =
        program::resolve(table, program, &given.collect::<Option<Vec<_>>>()?).ok()?;
    resolved.specification.model = general.specification.model.clone();
    if let Some(ensures) = ensures {
        resolved.specification.ensures = claim::postcondition(table, ensures, &resolved).ok()?;
    }
    let label = Vec::from_iter(names.iter().zip(values).map(|(name, n)| format!("{name} = {n}")))
        .join(", ");
    let annotated = claim::bare(&general.name, program, ensures.as_ref(), &resolved);
    resolved.sizes.is_empty().then_some(Instance { label, annotated })
}
