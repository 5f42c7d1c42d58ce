//! Writing archives, and migrating old ones. [`palisade_kernel::archive`] believes nothing done here.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::rc::Rc;

use palisade_kernel::archive::{Archive, Entry, Failure, Mentions, Replayed, VERSION};
use palisade_kernel::{Declaration, Op, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::additivity;
use crate::fact::Standing;
use crate::prover::Additivity;
use crate::{Fact, Prover};

/// A longer `**` is written as its two halves, which the contexts of a long proof mostly share.
const LISTED_CONJUNCTS: usize = 16;

/// The archive of named `theorems` of `prover`, with only the steps and declarations they need.
///
/// A fact with a gap is left out. The others replay if they are closed and their names differ.
pub fn write<'f>(
    prover: &Prover,
    theorems: impl IntoIterator<Item = (&'f str, &'f Fact)>,
) -> String {
    let theorems: Vec<_> = theorems.into_iter().filter(|(_, it)| it.theorem().is_some()).collect();
    let mut writer = Writer::default();
    let facts = theorems.iter().map(|(_, fact)| *fact).collect();
    for (declaration, proofs) in Declared::by(prover).needed(facts) {
        let proofs = proofs.iter().map(|proof| writer.fact(proof)).collect();
        let Ok(declaration) = declaration.map(|term| Ok::<_, Infallible>(writer.term(term)));
        writer.entry(&Entry::Declare(Box::new(declaration), proofs));
    }
    for (name, fact) in theorems {
        let proof = writer.fact(fact);
        writer.entry(&Entry::Theorem(name.into(), proof));
    }
    let (logic, Writer { terms, steps, .. }) = (line(&prover.theory().logic()), writer);
    format!("(\nversion: {VERSION},\nlogic: {logic}terms: [\n{terms}],\nsteps: [\n{steps}],\n)\n")
}

/// Replays an archive of any version.
///
/// Version 1 uses the cores of PCMs with no proof that they add up. This looks for such proofs, and
/// the kernel checks them with the rest.
pub fn replay(archive: &Archive) -> Result<Replayed, Failure> {
    archive.replay_with(&|theory, pcm, laws| {
        let fact = |law| Fact::new(Standing::Proved(law), None, Vec::new());
        let laws: Vec<Fact> = laws.iter().cloned().map(fact).collect();
        match additivity::search(&Prover::over(Rc::clone(theory)), pcm, &laws) {
            Additivity::Proved(law) => law.theorem().cloned(),
            Additivity::Broken(..) | Additivity::Unknown => None,
        }
    })
}

/// A prover's declarations, each with the proofs of its obligations.
pub(crate) struct Declared<'p> {
    all: &'p [(Declaration, Vec<Fact>)],
    positions: FxHashMap<&'p Symbol, usize>,
}

impl<'p> Declared<'p> {
    pub(crate) fn by(prover: &'p Prover) -> Declared<'p> {
        let all = prover.declared();
        Declared { all, positions: all.iter().map(|(it, _)| it.symbol()).zip(0..).collect() }
    }

    /// Those that `facts` mention in any step, and those that these need in turn, in order.
    pub(crate) fn needed(&self, mut facts: Vec<&'p Fact>) -> Vec<&'p (Declaration, Vec<Fact>)> {
        let (mut mentions, mut seen) = (Mentions::default(), FxHashSet::default());
        let mut needed = BTreeSet::new();
        while let Some(fact) = facts.pop() {
            let Some((step, premises)) = fact.last_step().filter(|_| seen.insert(fact.identity()))
            else {
                continue;
            };
            facts.extend(premises);
            step.terms.iter().for_each(|term| mentions.of_term(term));
            while let Some(symbol) = mentions.next_symbol() {
                if let Some(&position) =
                    self.positions.get(&symbol).filter(|it| needed.insert(**it))
                {
                    let (declaration, proofs) = &self.all[position];
                    mentions.of_declaration(declaration);
                    facts.extend(proofs);
                }
            }
        }
        needed.into_iter().map(|position| &self.all[position]).collect()
    }
}

/// The two lists so far. Terms and proofs can be very deep, so both are walked without recursion.
#[derive(Default)]
struct Writer {
    terms: String,
    steps: String,
    term_positions: FxHashMap<Term, usize>,
    fact_positions: FxHashMap<usize, usize>,
    /// By their text, so that a step that was taken twice is written once.
    step_positions: FxHashMap<String, usize>,
    step_count: usize,
}

impl Writer {
    fn term(&mut self, root: &Term) -> usize {
        let mut waiting = vec![root];
        while let Some(term) = waiting.pop() {
            if self.term_positions.contains_key(term) {
                continue;
            }
            let args: Vec<&Term> = match term.op() {
                Op::Star if term.conjuncts().nth(LISTED_CONJUNCTS).is_none() => {
                    term.conjuncts().collect()
                }
                _ => term.args().iter().collect(),
            };
            let positions = args.iter().map(|arg| self.term_positions.get(*arg).copied());
            if let Some(positions) = positions.collect::<Option<Vec<usize>>>() {
                self.terms += &line(&(term.op(), positions));
                self.term_positions.insert(term.clone(), self.term_positions.len());
            } else {
                waiting.push(term);
                waiting.extend(args.into_iter().rev());
            }
        }
        self.term_positions[root]
    }

    fn fact(&mut self, root: &Fact) -> usize {
        let mut waiting = vec![root];
        while let Some(fact) = waiting.pop() {
            if self.fact_positions.contains_key(&fact.identity()) {
                continue;
            }
            let (step, premises) = fact.last_step().expect("a theorem has no gap");
            let positions =
                premises.iter().map(|it| self.fact_positions.get(&it.identity()).copied());
            if let Some(premises) = positions.collect() {
                let terms = step.terms.iter().map(|term| self.term(term)).collect();
                let position = self.entry(&Entry::By(step.rule.clone(), terms, premises));
                self.fact_positions.insert(fact.identity(), position);
            } else {
                waiting.push(fact);
                waiting.extend(premises.iter().rev());
            }
        }
        self.fact_positions[&root.identity()]
    }

    fn entry(&mut self, entry: &Entry) -> usize {
        *self.step_positions.entry(line(entry)).or_insert_with_key(|line| {
            self.steps += line;
            self.step_count += 1;
            self.step_count - 1
        })
    }
}

fn line(item: &impl Serialize) -> String {
    let options = ron::Options::default().without_recursion_limit();
    options.to_string(item).expect("RON can hold any term or step") + ",\n"
}
