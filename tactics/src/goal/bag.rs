//! The conjuncts at hand, indexed by what they are about.

use std::hash::BuildHasher;
use std::rc::Rc;

use im::ordmap::DiffItem;
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::Span;
use rustc_hash::FxBuildHasher;

use super::Facts;

/// What a conjunct is about: conjuncts that could stand for each other mostly have the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    kind: u64,
    subject: u64,
}

impl Key {
    /// The kind of all conjuncts that are about an address.
    const LOCATION: u64 = 0;
    /// The kind of all conjuncts that relate a location's state to a stamp.
    const STAMP: u64 = 1;

    pub(crate) fn of(conjunct: &Term, facts: &Facts) -> Key {
        let (kind, subject) = Key::parts(conjunct);
        Key {
            kind,
            subject: subject.map_or(0, |subject| FxBuildHasher.hash_one(facts.linear(subject))),
        }
    }

    pub(crate) fn of_address(address: &Term, facts: &Facts) -> Key {
        Key { kind: Key::LOCATION, subject: FxBuildHasher.hash_one(facts.linear(address)) }
    }

    /// The address, ghost name or first argument that `conjunct` is about.
    pub(crate) fn subject(conjunct: &Term) -> Option<&Term> {
        Key::parts(conjunct).1
    }

    /// The address that `conjunct` is about, if it is about one.
    pub(crate) fn address(conjunct: &Term) -> Option<&Term> {
        let (kind, subject) = Key::parts(conjunct);
        subject.filter(|_| kind == Key::LOCATION)
    }

    fn parts(conjunct: &Term) -> (u64, Option<&Term>) {
        match conjunct.shape() {
            (
                Op::PointsTo | Op::Gps(GpsOp::Uninit | GpsOp::At | GpsOp::Share | GpsOp::Frozen),
                args,
            ) => (Key::LOCATION, args.first()),
            (Op::Gps(GpsOp::Modal(_) | GpsOp::Arriving | GpsOp::Packed), [inner]) => {
                Key::parts(inner)
            }
            (Op::Gps(GpsOp::Before(_) | GpsOp::After(_)), args) => (Key::STAMP, args.first()),
            // The fractions of one resource stand for each other.
            (Op::Apply, [family, key]) => {
                (FxBuildHasher.hash_one(family), Some(key).filter(|key| *key.sort() != Sort::Rat))
            }
            (op, args) => {
                (FxBuildHasher.hash_one(op), args.first().filter(|arg| arg.sort().is_data()))
            }
        }
    }
}

/// One conjunct at hand.
#[derive(Debug)]
pub(crate) struct Held {
    /// Unique in a proof, and higher for a later conjunct.
    pub(crate) serial: u64,
    pub(crate) key: Key,
    pub(crate) term: Term,
    /// Whether it entails two copies of itself.
    pub(crate) is_duplicable: bool,
    /// The statement that gave it.
    pub(crate) origin: Option<Span>,
}

impl PartialEq for Held {
    fn eq(&self, other: &Held) -> bool {
        self.serial == other.serial
    }
}

/// A persistent multiset of conjuncts.
#[derive(Clone, Default)]
pub(crate) struct Bag(im::GenericOrdMap<(Key, u64), Rc<Held>, im::shared_ptr::RcK>);

impl Bag {
    pub(crate) fn insert(&mut self, held: Rc<Held>) {
        self.0.insert((held.key, held.serial), held);
    }

    pub(crate) fn remove(&mut self, held: &Held) {
        self.0.remove(&(held.key, held.serial));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn contains(&self, held: &Held) -> bool {
        self.0.contains_key(&(held.key, held.serial))
    }

    /// Both bags as one, in time that follows the smaller.
    pub(crate) fn joined(&self, other: &Bag) -> Bag {
        let (small, large) =
            if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        let mut all = large.clone();
        small.0.values().for_each(|held| all.insert(Rc::clone(held)));
        all
    }

    /// Everything, oldest first.
    pub(crate) fn all(&self) -> Vec<Rc<Held>> {
        by_age(self.0.values())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// No more than `limit` of the conjuncts, oldest first, in time that follows the limit.
    pub(crate) fn some(&self, limit: usize) -> Vec<Rc<Held>> {
        by_age(self.0.values().take(limit))
    }

    /// The conjuncts with exactly `key`, oldest first.
    pub(crate) fn under(&self, key: Key) -> impl DoubleEndedIterator<Item = &Rc<Held>> {
        self.0.range((key, 0)..=(key, u64::MAX)).map(|(_, held)| held)
    }

    /// The conjuncts of the same kind as `key` but about something else, as far as keys can tell.
    pub(crate) fn akin(&self, key: Key) -> Vec<Rc<Held>> {
        let kind = (Key { subject: 0, ..key }, 0)..=(Key { subject: u64::MAX, ..key }, u64::MAX);
        by_age(self.0.range(kind).map(|(_, held)| held).filter(|held| held.key != key))
    }

    /// The conjuncts that are an `each`, oldest first.
    pub(crate) fn ranges(&self) -> Vec<Rc<Held>> {
        let key = Key { kind: FxBuildHasher.hash_one(Op::Each), subject: 0 };
        by_age(self.under(key).chain(&self.akin(key)))
    }

    /// The copies of exactly `term`, whose key may date from when fewer facts were known.
    pub(crate) fn copies(&self, term: &Term, facts: &Facts) -> Vec<Rc<Held>> {
        let key = Key::of(term, facts);
        let found: Vec<_> = self.under(key).filter(|held| held.term == *term).cloned().collect();
        if found.is_empty() {
            self.akin(key).into_iter().filter(|held| held.term == *term).collect()
        } else {
            found
        }
    }

    /// What this bag has that `other` lacks, oldest first, in time that follows their difference.
    pub(crate) fn beyond(&self, other: &Bag) -> Vec<Rc<Held>> {
        by_age(other.0.diff(&self.0).filter_map(|change| match change {
            DiffItem::Add(_, held) => Some(held),
            _ => None,
        }))
    }
}

fn by_age<'a>(conjuncts: impl Iterator<Item = &'a Rc<Held>>) -> Vec<Rc<Held>> {
    let mut sorted: Vec<_> = conjuncts.cloned().collect();
    sorted.sort_by_key(|held| held.serial);
    sorted
}
