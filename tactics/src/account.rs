//! An account of a finished proof: what was at hand along the way, and what it rests on.

use std::collections::BTreeMap;

use palisade_kernel::{Name, Rule, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Fact, Point, Prover, archive};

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
        if let Some(journal) = &prover.journal {
            let noted = own.iter().filter(|fact| !others.contains_key(&fact.identity()));
            points.extend(noted.flat_map(|fact| journal.points(fact)));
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
