//! Stakes, without the arithmetic of their PCMs.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Term};

use super::facts::is_validity;
use super::resources::placed;
use super::{Oracle, Whiteboard, tidy};
use crate::goal::Names;

/// How many numbers of a stake are compared with how many of a total.
const COMPARED: usize = 4;

impl Whiteboard {
    /// An access learns `compose(stake, rest) == total`, of some `rest` that nothing else mentions. This
    /// puts in its place the comparisons that it implies between the numbers of the stake and of the total.
    pub(super) fn restate_totals(&mut self, oracle: &Oracle<'_>, names: &Names) -> Result<()> {
        let (topics, mut seen) = (self.current_topics()?, Vec::new());
        for fact in self.facts.clone() {
            let Some([stake, rest, total]) = coverage(&fact) else { continue };
            let mut elsewhere = self.resources.iter().chain(&topics);
            if names.is_written(rest) || elsewhere.any(|term| term.mentions(rest)) {
                continue;
            }
            let (about, mut others): (Vec<Term>, Vec<Term>) =
                self.facts.iter().cloned().partition(|other| other.mentions(rest));
            if !seen.contains(&[stake.clone(), total.clone()]) {
                seen.push([stake.clone(), total.clone()]);
                let is_relevant = |other: &&Term| match is_validity(other) {
                    true => other.args().contains(stake) || other.args().contains(total),
                    false => coverage(other).is_none(),
                };
                let given =
                    Vec::from_iter(others.iter().filter(is_relevant).chain(&about).cloned());
                for [part, whole] in counterparts(stake, total) {
                    let stronger = [Op::Eq, Op::Lt].map(|op| Term::of(op, [part, whole]));
                    let holds = |comparison: &Term| oracle.follows(&given, comparison);
                    let weakest = Term::of(Op::Le, [part, whole])?;
                    if holds(&weakest) {
                        let stronger = stronger.into_iter().collect::<Result<Vec<_>>>()?;
                        others.push(tidy(&stronger.into_iter().find(holds).unwrap_or(weakest))?);
                    }
                }
            }
            self.set_facts(&others);
        }
        Ok(())
    }

    /// Leaves out each stake that is the unit.
    pub(super) fn drop_empty_stakes(&mut self, oracle: &Oracle<'_>) {
        let is_empty = |conjunct: &Term| {
            let (Op::Gps(GpsOp::Stake), [.., element]) = placed(conjunct).1.shape() else {
                return None;
            };
            let (pcm, value) = oracle.prover.theory().element(element).ok()?;
            let is_unit = value.equals(&pcm.unit).ok()?;
            (value.newest_variable().is_none() && oracle.follows(&[], &is_unit)).then_some(())
        };
        self.resources.retain(|conjunct| is_empty(conjunct).is_none());
    }
}

/// The three terms of `compose(stake, rest) == total`, where `rest` is a variable.
fn coverage(fact: &Term) -> Option<[&Term; 3]> {
    let (Op::Eq, [sum, total]) = fact.shape() else { return None };
    let [stake, rest] = sum.args() else { return None };
    let is_sum = sum.as_symbol()?.name.ends_with("::compose");
    let is_apart = rest.as_variable().is_some() && !stake.mentions(rest) && !total.mentions(rest);
    (is_sum && is_apart).then_some([stake, rest, total])
}

/// The numbers to compare: field by field in two tuples, and otherwise each argument with each.
fn counterparts<'t>(stake: &'t Term, total: &'t Term) -> Vec<[&'t Term; 2]> {
    let numbers = |element: &'t Term| match element.as_symbol() {
        Some(_) => element.args(),
        None => std::slice::from_ref(element),
    };
    let pairs: Vec<[&Term; 2]> = match (stake.shape(), total.shape()) {
        ((Op::Tuple, parts), (Op::Tuple, wholes)) => {
            parts.iter().zip(wholes).map(|(part, whole)| [part, whole]).collect()
        }
        _ => {
            let with = |part| numbers(total).iter().take(COMPARED).map(move |whole| [part, whole]);
            numbers(stake).iter().take(COMPARED).flat_map(with).collect()
        }
    };
    let is_telling = |[part, whole]: &[&Term; 2]| {
        let has_variable = part.newest_variable().or(whole.newest_variable()).is_some();
        part.sort().is_number() && part.sort() == whole.sort() && part != whole && has_variable
    };
    pairs.into_iter().filter(is_telling).collect()
}
