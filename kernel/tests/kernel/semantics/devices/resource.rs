//! Resources as multisets of atoms, in which cells and lives split into halves.

use std::collections::BTreeSet;

use palisade_kernel::Name;
use palisade_kernel::gps::model::PartialMonoid;

use self::Atom::*;

/// The lives that resources mention. A new life takes the name after them.
pub(crate) const LIVES: [i64; 2] = [0, 1];

/// A plain cell, by its address and its value.
pub(crate) type Cell = (i64, i64);

/// An atomic location under one protocol.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trace {
    pub(crate) address: i64,
    pub(crate) protocol: Name,
    pub(crate) life: Option<i64>,
}

/// A state of a trace beside an SC event. States are ordered as their names are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sighting {
    pub(crate) trace: Trace,
    pub(crate) state: Name,
    pub(crate) stamp: i64,
    pub(crate) is_fence: bool,
}

/// The least that a resource can have of something. `Half`, `Loan` and `Alive` are each one half.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Uninit(i64),
    Half(Cell),
    Frozen(Cell),
    /// Frozen for a life.
    Lent(Cell, i64),
    Loan(Cell, i64),
    Unborn(i64),
    Alive(i64),
    Ended(i64),
    At(Trace, Name),
    /// `Token(1)`. Two make the junk element, which is no contradiction.
    Stake(Trace),
    Before(Sighting),
    After(Sighting),
    Fenced(i64),
}

impl Atom {
    fn is_knowledge(&self) -> bool {
        matches!(self, Frozen(_) | Lent(..) | Ended(_) | At(..) | Before(_) | After(_) | Fenced(_))
    }
}

/// Sorted atoms, with no knowledge listed twice.
pub(crate) type Resource = Vec<Atom>;

/// The PCM of such resources.
pub(crate) struct Atoms;

impl PartialMonoid for Atoms {
    type Element = Resource;

    fn unit(&self) -> Resource {
        Vec::new()
    }

    fn compose(&self, a: &Resource, b: &Resource) -> Option<Resource> {
        let mut sum = [&a[..], b].concat();
        sum.sort();
        sum.dedup_by(|x, y| x == y && x.is_knowledge());
        let are_compatible =
            |(index, x): (usize, &Atom)| sum[..index].iter().all(|y| !conflict(y, x));
        let is_valid = sum.iter().enumerate().all(are_compatible)
            && LIVES.iter().all(|life| count(&sum, &Alive(*life)) <= 2)
            && (1..=2).all(|address| has_one_use(&sum, address));
        is_valid.then_some(sum)
    }

    fn strip(&self, a: &Resource) -> Resource {
        a.iter().filter(|atom| atom.is_knowledge()).cloned().collect()
    }
}

pub(crate) fn count(resource: &[Atom], atom: &Atom) -> usize {
    resource.iter().filter(|other| *other == atom).count()
}

/// Whether two atoms, in sorted order, tell different stories of one life or one trace.
fn conflict(first: &Atom, second: &Atom) -> bool {
    match (first, second) {
        (Unborn(a), Unborn(b) | Alive(b) | Ended(b)) | (Alive(a), Ended(b)) => a == b,
        (Unborn(life), At(trace, _)) => trace.life == Some(*life),
        (At(a, _), At(b, _)) => {
            a != b && a.life == b.life && (a.life.is_some() || a.address == b.address)
        }
        (Before(seen), After(read)) => {
            let has_missed = seen.trace == read.trace && read.state < seen.state;
            has_missed && seen.stamp <= read.stamp && (read.is_fence || !seen.is_fence)
        }
        _ => false,
    }
}

/// Whether the address is just one of: unwritten, plain with one value, or atomic with one trace.
fn has_one_use(resource: &[Atom], address: i64) -> bool {
    let is_alive = |life: &i64| resource.contains(&Alive(*life));
    let (mut unwritten, mut values, mut traces) = (0, BTreeSet::new(), BTreeSet::new());
    // The life that each half is lent for, and the life that each freezing lasts for.
    let (mut halves, mut freezings) = (Vec::new(), Vec::new());
    for atom in resource {
        let (list, value, life) = match atom {
            Half((l, v)) if *l == address => (&mut halves, v, None),
            Loan((l, v), life) if *l == address => (&mut halves, v, Some(life)),
            Frozen((l, v)) if *l == address => (&mut freezings, v, None),
            Lent((l, v), life) if *l == address && is_alive(life) => {
                (&mut freezings, v, Some(life))
            }
            At(trace, _) if trace.address == address && trace.life.iter().all(is_alive) => {
                traces.insert(trace);
                continue;
            }
            _ => {
                unwritten += usize::from(*atom == Uninit(address));
                continue;
            }
        };
        list.push(life);
        values.insert(value);
    }
    // A frozen cell has given up a half, which only a loan for that very life may stand for.
    let is_withheld = |life: &Option<&i64>| {
        halves.iter().filter(|lent_for| life.is_none() || *lent_for != life).count() < 2
    };
    unwritten + values.len() + traces.len() <= 1
        && halves.len() <= 2
        && freezings.iter().all(is_withheld)
}

/// The ways to write `whole` as a sum, with its knowledge on both sides.
pub(crate) fn splits(whole: &Resource) -> BTreeSet<(Resource, Resource)> {
    whole.iter().fold(BTreeSet::from([(Vec::new(), Vec::new())]), |splits, atom| {
        let with = |part: &Resource| [&part[..], std::slice::from_ref(atom)].concat();
        let place = |(a, b): (Resource, Resource)| match atom.is_knowledge() {
            true => vec![(with(&a), with(&b))],
            false => vec![(with(&a), b.clone()), (a, with(&b))],
        };
        splits.into_iter().flat_map(place).collect()
    })
}

/// What one ghost step can make of `resource`: to freeze, lend or reclaim a half, or name a life.
pub(crate) fn steps(resource: &Resource) -> Vec<Resource> {
    let mut next = Vec::new();
    let mut step = |rest: &Resource, gained: Resource| {
        let sum = Atoms.compose(rest, &gained);
        next.push(sum.unwrap_or_else(|| panic!("{gained:?} breaks the frame in {resource:?}")));
    };
    for (index, atom) in resource.iter().enumerate() {
        let rest = &[&resource[..index], &resource[index + 1..]].concat();
        match *atom {
            Half(cell) => {
                step(rest, vec![Frozen(cell)]);
                for life in LIVES {
                    step(rest, vec![Lent(cell, life), Loan(cell, life)]);
                }
            }
            Loan(cell, life) if rest.contains(&Ended(life)) => step(rest, vec![Half(cell)]),
            _ => {}
        }
    }
    let new = Unborn(LIVES.len() as i64);
    if !resource.contains(&new) {
        step(resource, vec![new]);
    }
    next
}
