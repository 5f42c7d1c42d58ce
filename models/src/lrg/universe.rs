//! Assertions and actions as sets of small states: the paper's Figs. 7 and 8, and its §5.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::State;

/// A set of states, each named by its position in a [`Universe`].
pub type Assertion = BTreeSet<usize>;

/// A set of transitions.
pub type Action = BTreeSet<(usize, usize)>;

/// All the states over a few variables, addresses and values.
#[derive(Clone, Debug)]
pub struct Universe {
    /// The empty state comes first.
    states: Vec<State>,
    positions: FxHashMap<State, usize>,
    /// The union of each two states, if they are disjoint.
    unions: Vec<Vec<Option<usize>>>,
    last_address: i64,
}

impl Universe {
    /// The states over `variables`, the addresses from 1 to `last_address`, and `values`.
    pub fn new(variables: &[&str], last_address: i64, values: &[i64]) -> Universe {
        let mut states = vec![State::default()];
        let mut widen = |put: &dyn Fn(&mut State, i64)| {
            for (mut state, value) in values
                .iter()
                .flat_map(|value| states.iter().map(|state| (state.clone(), *value)))
                .collect::<Vec<_>>()
            {
                put(&mut state, value);
                states.push(state);
            }
        };
        for name in variables {
            widen(&|state, value| state.store.extend([(Rc::from(*name), value)]));
        }
        for address in 1..=last_address {
            widen(&|state, value| state.heap.extend([(address, value)]));
        }
        let positions: FxHashMap<State, usize> = states.iter().cloned().zip(0..).collect();
        let row = |first| {
            states
                .iter()
                .map(|second| positions.get(&disjoint_union(first, second)?).copied())
                .collect()
        };
        Universe { unions: states.iter().map(row).collect(), states, positions, last_address }
    }

    /// The states, in the order that names them.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The name of `state`, if it is in the universe.
    pub fn position(&self, state: &State) -> Option<usize> {
        self.positions.get(state).copied()
    }

    pub(super) fn last_address(&self) -> i64 {
        self.last_address
    }

    /// The states that pass `test`.
    pub fn such_that(&self, test: impl Fn(usize) -> bool) -> Assertion {
        (0..self.states.len()).filter(|state| test(*state)).collect()
    }

    /// `true`.
    pub fn everything(&self) -> Assertion {
        self.such_that(|_| true)
    }

    /// The assertion that holds of `state` alone: `emp`, a cell or a variable.
    pub fn exactly(&self, state: &State) -> Assertion {
        self.position(state).into_iter().collect()
    }

    /// `p ** q`.
    pub fn star(&self, p: &Assertion, q: &Assertion) -> Assertion {
        p.iter()
            .flat_map(|first| q.iter().filter_map(|second| self.unions[*first][*second]))
            .collect()
    }

    /// The unions of `state` with each state of `p` that is disjoint from it.
    fn extensions(&self, state: usize, p: &Assertion) -> impl Iterator<Item = usize> {
        p.iter().filter_map(move |part| self.unions[state][*part])
    }

    /// The septraction `p -o q`.
    pub fn septract(&self, p: &Assertion, q: &Assertion) -> Assertion {
        self.such_that(|state| self.extensions(state, p).any(|whole| q.contains(&whole)))
    }

    /// The magic wand `p -* q`.
    pub fn wand(&self, p: &Assertion, q: &Assertion) -> Assertion {
        self.such_that(|state| self.extensions(state, p).all(|whole| q.contains(&whole)))
    }

    /// The states of `p` that, with `state`, are parts of one whole.
    pub fn compatible(&self, state: usize, p: &Assertion) -> Assertion {
        let first = &self.states[state];
        let agrees = |second: &State| {
            first
                .store
                .iter()
                .all(|(name, value)| second.store.get(name).is_none_or(|other| other == value))
                && first.heap.iter().all(|(address, value)| {
                    second.heap.get(address).is_none_or(|other| other == value)
                })
        };
        p.iter().copied().filter(|other| agrees(&self.states[*other])).collect()
    }

    /// Definition 5.1: no state has two parts that satisfy `p`.
    pub fn is_precise(&self, p: &Assertion) -> bool {
        let mut wholes = Assertion::new();
        let rests = self.everything();
        p.iter().all(|part| self.extensions(*part, &rests).all(|whole| wholes.insert(whole)))
    }

    /// `p ~> q`.
    pub fn transition(&self, p: &Assertion, q: &Assertion) -> Action {
        p.iter().flat_map(|before| q.iter().map(|after| (*before, *after))).collect()
    }

    /// `same(p)`.
    pub fn same(&self, p: &Assertion) -> Action {
        p.iter().map(|state| (*state, *state)).collect()
    }

    /// `a ** b`.
    pub fn beside(&self, a: &Action, b: &Action) -> Action {
        let size = self.states.len();
        let mut is_found = vec![false; size * size];
        for (before, after) in a {
            for (other_before, other_after) in b {
                if let (Some(start), Some(end)) =
                    (self.unions[*before][*other_before], self.unions[*after][*other_after])
                {
                    is_found[start * size + end] = true;
                }
            }
        }
        (0..size * size)
            .filter(|pair| is_found[*pair])
            .map(|pair| (pair / size, pair % size))
            .collect()
    }

    /// Whether `a ** True` holds of the transition from `before` to `after`.
    pub(super) fn includes(&self, a: &Action, before: usize, after: usize) -> bool {
        let is_part = |part: usize, whole: usize| self.unions[part].contains(&Some(whole));
        a.iter().any(|(start, end)| is_part(*start, before) && is_part(*end, after))
    }

    /// Definition 5.3: `a` leads from `p` only to `p`.
    pub fn is_stable(&self, p: &Assertion, a: &Action) -> bool {
        a.iter().all(|(before, after)| !p.contains(before) || p.contains(after))
    }

    /// Definition 5.7: `invariant ▷ a`.
    pub fn fences(&self, invariant: &Assertion, a: &Action) -> bool {
        self.same(invariant).is_subset(a)
            && a.is_subset(&self.transition(invariant, invariant))
            && self.is_precise(invariant)
    }
}

fn disjoint_union(first: &State, second: &State) -> Option<State> {
    let mut union = first.clone();
    union.store.extend(second.store.clone());
    union.heap.extend(&second.heap);
    let size = |state: &State| state.store.len() + state.heap.len();
    (size(&union) == size(first) + size(second)).then_some(union)
}
