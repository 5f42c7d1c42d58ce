//! Sets of events and orders on events, as bits.

use std::ops::{BitOr, Range};

use smallvec::SmallVec;

use super::EventId;

const BITS: usize = u64::BITS as usize;

/// A borrowed set of events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct View<'a>(&'a [u64]);

impl<'a> View<'a> {
    pub(crate) fn contains(self, event: EventId) -> bool {
        let word = self.0.get(event.index() / BITS);
        word.is_some_and(|word| word >> (event.index() % BITS) & 1 == 1)
    }

    /// The members, in increasing order.
    pub(crate) fn iter(self) -> impl Iterator<Item = EventId> + 'a {
        members(self.0.iter().copied())
    }

    /// Those of the first `count` events that are not members, in increasing order.
    pub(crate) fn complement(self, count: usize) -> impl Iterator<Item = EventId> + 'a {
        let words = self.0.iter().chain(std::iter::repeat(&0)).map(|word| !word);
        members(words).take_while(move |event| event.index() < count)
    }
}

fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = EventId> {
    words.enumerate().flat_map(|(index, mut rest)| {
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(EventId::new(index * BITS + bit))
        })
    })
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EventSet(SmallVec<[u64; 2]>);

impl EventSet {
    fn view(&self) -> View<'_> {
        View(&self.0)
    }

    pub(crate) fn contains(&self, event: EventId) -> bool {
        self.view().contains(event)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = EventId> + '_ {
        self.view().iter()
    }

    /// Says whether `event` is new.
    pub(crate) fn insert(&mut self, event: EventId) -> bool {
        self.grow(event.index() / BITS + 1);
        let (word, bit) = (&mut self.0[event.index() / BITS], 1 << (event.index() % BITS));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    pub(crate) fn remove(&mut self, event: EventId) {
        if let Some(word) = self.0.get_mut(event.index() / BITS) {
            *word &= !(1 << (event.index() % BITS));
        }
    }

    pub(crate) fn include(&mut self, other: View<'_>) {
        self.grow(other.0.len());
        unite(&mut self.0, other.0);
    }

    fn grow(&mut self, words: usize) {
        if self.0.len() < words {
            self.0.resize(words, 0);
        }
    }
}

impl BitOr<&Self> for EventSet {
    type Output = Self;

    fn bitor(mut self, other: &Self) -> Self {
        self.include(other.view());
        self
    }
}

impl Extend<EventId> for EventSet {
    fn extend<I: IntoIterator<Item = EventId>>(&mut self, events: I) {
        events.into_iter().for_each(|event| _ = self.insert(event));
    }
}

impl FromIterator<EventId> for EventSet {
    fn from_iter<I: IntoIterator<Item = EventId>>(events: I) -> Self {
        let mut set = Self::default();
        set.extend(events);
        set
    }
}

/// A reflexive, transitive order that only runs from earlier events to later ones.
///
/// Each event has a row of the events at or before it. The rows form a triangle in one vector.
#[derive(Debug, Default)]
pub(super) struct Closure(Vec<u64>);

impl Closure {
    /// Adds the next event, directly after `predecessors`.
    pub(super) fn push(&mut self, event: EventId, predecessors: impl Iterator<Item = EventId>) {
        let (own_word, own_bit) = (event.index() / BITS, 1 << (event.index() % BITS));
        // Most graphs are small, and then a row is one word at its event's index, or two.
        match own_word {
            0 => {
                let row = predecessors.fold(own_bit, |row, other| row | self.0[other.index()]);
                self.0.push(row);
            }
            1 => {
                let row = predecessors.fold([0, own_bit], |[low, high], other| {
                    match other.index().checked_sub(BITS) {
                        None => [low | self.0[other.index()], high],
                        Some(it) => [low | self.0[BITS + 2 * it], high | self.0[BITS + 2 * it + 1]],
                    }
                });
                self.0.extend_from_slice(&row);
            }
            _ => self.push_long(own_word, own_bit, predecessors),
        }
    }

    fn push_long(&mut self, word: usize, bit: u64, predecessors: impl Iterator<Item = EventId>) {
        let start = self.0.len();
        self.0.resize(start + word, 0);
        self.0.push(bit);
        let (earlier, row) = self.0.split_at_mut(start);
        predecessors.for_each(|predecessor| unite(row, &earlier[Self::span(predecessor)]));
    }

    /// Forgets `event` and all later ones.
    pub(super) fn truncate(&mut self, event: EventId) {
        self.0.truncate(Self::span(event).start);
    }

    /// Becomes what `other` was before `event` was added.
    pub(super) fn copy_before(&mut self, other: &Self, event: EventId) {
        self.0.clear();
        self.0.extend_from_slice(&other.0[..Self::span(event).start]);
    }

    pub(super) fn up_to(&self, event: EventId) -> View<'_> {
        View(&self.0[Self::span(event)])
    }

    fn span(event: EventId) -> Range<usize> {
        let width = event.index() / BITS + 1;
        let start = BITS * width * (width - 1) / 2 + event.index() % BITS * width;
        start..start + width
    }
}

fn unite(words: &mut [u64], others: &[u64]) {
    words.iter_mut().zip(others).for_each(|(word, other)| *word |= other);
}
