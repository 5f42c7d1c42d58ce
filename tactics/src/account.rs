//! An account of a finished proof: what was at hand along the way, and what it rests on.

use std::collections::BTreeMap;

use palisade_kernel::{Name, Rule, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::archive::Declared;
use crate::{Fact, Point, Prover};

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

/// Gives the account of any proved theorem of a script, in a time that follows its own proof.
pub struct Accounts<'c> {
    prover: &'c Prover,
    declared: Declared<'c>,
    proofs: FxHashMap<&'c str, &'c Fact>,
    /// By the identities of their proofs.
    names: FxHashMap<usize, &'c Name>,
}

impl<'c> Accounts<'c> {
    pub(crate) fn new(prover: &'c Prover, proved: &'c [(Name, Fact)]) -> Accounts<'c> {
        Accounts {
            prover,
            declared: Declared::by(prover),
            proofs: proved.iter().map(|(name, fact)| (&**name, fact)).collect(),
            names: proved.iter().map(|(name, fact)| (fact.identity(), name)).collect(),
        }
    }

    /// How the script's own theorem `name` was proved, if it was.
    pub fn of(&self, name: &str) -> Option<Account> {
        let (prover, proof) = (self.prover, *self.proofs.get(name)?);
        let other = |fact: &Fact| {
            self.names.get(&fact.identity()).filter(|_| fact.identity() != proof.identity())
        };
        let own = derivation(vec![proof], |fact| other(fact).is_none());
        let theorems = own.iter().filter_map(|fact| other(fact).copied().cloned());
        let needed = self.declared.needed(vec![proof]);
        let roots = needed.iter().flat_map(|(_, proofs)| proofs).chain([proof]).collect();
        let mut rules = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (step, _) in derivation(roots, |_| true).into_iter().filter_map(Fact::last_step) {
            let (family, name) = rule_name(&step.rule);
            *rules.entry(family).or_default().entry(name).or_default() += 1;
        }
        let mut points = Vec::new();
        if let Some(journal) = &prover.journal {
            let noted = own.iter().filter(|fact| other(fact).is_none());
            points.extend(
                noted.flat_map(|fact| journal.entries(fact)).filter_map(|entry| entry(prover)),
            );
        }
        let declarations = needed.iter().map(|(it, _)| it.symbol().clone()).collect();
        Some(Account { points, theorems: theorems.collect(), declarations, rules })
    }
}

/// Each fact below `waiting` once, before its premises, which are left out unless it `is_entered`.
pub(crate) fn derivation(
    mut waiting: Vec<&Fact>,
    is_entered: impl Fn(&Fact) -> bool,
) -> Vec<&Fact> {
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
