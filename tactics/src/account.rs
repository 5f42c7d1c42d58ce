//! An account of a finished proof: what was at hand along the way, and what it rests on.

use std::cell::RefCell;
use std::collections::BTreeMap;

use palisade_kernel::{Name, Rule, Symbol, Term};
use palisade_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Fact, Prover, archive};

/// What a proof has at hand just before a piece of code runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// Where the code is written.
    pub span: Span,
    /// The resources, and then the facts.
    pub at_hand: Vec<Term>,
    /// Whether the code only gives a value, which may be one that the script leaves unwritten.
    pub is_value: bool,
}

/// The points that a search has passed, each under the fact that proves the rest from there.
///
/// An attempt that is given up leaves no fact in the proof, and so no point in its account.
#[derive(Debug, Default)]
pub(crate) struct Journal(RefCell<FxHashMap<usize, (Fact, Vec<Point>)>>);

impl Journal {
    /// Facts are built from the end of a program, so each point is earlier than those before it.
    pub(crate) fn note(&self, fact: &Fact, point: Point) {
        let mut entries = self.0.borrow_mut();
        // Holding the fact keeps any other from getting its identity.
        entries.entry(fact.identity()).or_insert_with(|| (fact.clone(), Vec::new())).1.push(point);
    }
}

/// How one theorem was proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Account {
    /// The points of its own proof, each path in the order in which it runs.
    pub points: Vec<Point>,
    /// The script's own theorems that it uses directly.
    pub theorems: Vec<Name>,
    /// All the declarations that it needs, in the order in which they were made.
    pub declarations: Vec<Symbol>,
    /// By family and name, how often each rule is applied in it, in the theorems that it uses, and in
    /// the proofs that its declarations oblige.
    pub rules: BTreeMap<String, BTreeMap<String, usize>>,
}

impl Account {
    /// The account of `proof`, which is among the `proved`.
    pub(crate) fn new(prover: &Prover, proof: &Fact, proved: &[(Name, Fact)]) -> Account {
        let others = proved.iter().filter(|(_, fact)| fact.identity() != proof.identity());
        let others: FxHashMap<_, _> = others.map(|(name, fact)| (fact.identity(), name)).collect();
        let own = derivation(vec![proof], |fact| !others.contains_key(&fact.identity()));
        let theorems = own.iter().filter_map(|fact| others.get(&fact.identity()).copied().cloned());
        let needed: Vec<_> = archive::needed(prover, vec![proof]).collect();
        let roots = needed.iter().flat_map(|(_, proofs)| proofs).chain([proof]).collect();
        let mut rules = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (step, _) in derivation(roots, |_| true).into_iter().filter_map(Fact::last_step) {
            let (family, name) = rule_name(&step.rule);
            *rules.entry(family).or_default().entry(name).or_default() += 1;
        }
        let mut points = Vec::new();
        if let Some(entries) = prover.journal.as_ref().map(|journal| journal.0.borrow()) {
            let noted = own.iter().filter(|fact| !others.contains_key(&fact.identity()));
            let noted = noted.filter_map(|fact| entries.get(&fact.identity()));
            points.extend(noted.flat_map(|(_, points)| points.iter().rev().cloned()));
        }
        let declarations = needed.iter().map(|(it, _)| it.symbol().clone()).collect();
        Account { points, theorems: theorems.collect(), declarations, rules }
    }
}

/// Each fact below `waiting` once, before its premises, which are left out unless it `is_entered`.
fn derivation(mut waiting: Vec<&Fact>, is_entered: impl Fn(&Fact) -> bool) -> Vec<&Fact> {
    let (mut facts, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(fact) = waiting.pop() {
        if seen.insert(fact.identity()) {
            facts.push(fact);
            let step = fact.last_step().filter(|_| is_entered(fact));
            waiting.extend(step.into_iter().flat_map(|(_, premises)| premises.iter().rev()));
        }
    }
    facts
}

/// The family and the name of `rule`, as an archive writes them.
fn rule_name(rule: &Rule) -> (String, String) {
    let written = format!("{rule:?}");
    let mut words = written.split(|it: char| !it.is_alphanumeric()).map(str::to_owned);
    (words.next().unwrap_or_default(), words.next().unwrap_or_default())
}
