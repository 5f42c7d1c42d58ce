//! Making the resources of a goal few and short.

use palisade_kernel::gps::{GpsOp, Modality, life_of};
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Oracle, Whiteboard, tidy};
use crate::goal::{Names, rational};

/// The modality over `conjunct` that says where it stands, if there is one, and what is under it.
pub(super) fn placed(conjunct: &Term) -> (Option<&Op>, &Term) {
    match conjunct.shape() {
        (Op::Gps(GpsOp::Modal(Modality::Known)), _) => (None, conjunct),
        (op @ Op::Gps(GpsOp::Modal(_) | GpsOp::Arriving), [inner]) => (Some(op), inner),
        _ => (None, conjunct),
    }
}

impl Whiteboard {
    /// Writes each map that a search has spelt out in ghost state by a definition that gives it.
    pub(super) fn fold_maps(&mut self, oracle: &Oracle<'_>) -> Result<()> {
        let is_spelt_out = |part: &&Term| {
            matches!(part.op(), Op::Bind(_)) && part.sort().is_data() && part.is_closed()
        };
        let owned = self
            .resources
            .iter()
            .map(|it| placed(it).1)
            .filter(|it| *it.op() == Op::Gps(GpsOp::Own));
        let maps: Vec<Term> =
            owned.flat_map(|it| it.subterms(|_| true)).filter(is_spelt_out).cloned().collect();
        for map in maps {
            let definitions =
                oracle.prover.declared().iter().map(|(declared, _)| declared.symbol());
            let definitions =
                definitions.filter(|it| it.sort == *map.sort() && *it.params == [Sort::Int]);
            let numbers =
                map.subterms(|_| true).filter(|it| *it.sort() == Sort::Int && it.is_closed());
            let numbers: Vec<&Term> =
                numbers.filter(|it| it.newest_variable().is_some()).take(3).collect();
            for (symbol, number) in
                definitions.flat_map(|symbol| numbers.iter().map(move |it| (symbol, *it)))
            {
                let named = Term::named(symbol, [number.clone()])?;
                if oracle.follows(&[], &map.equals(&named)?) {
                    self.rewrite(|term| {
                        term.rewrite(|part, _| Ok((*part == map).then(|| named.clone())))
                    })?;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Leaves out each piece of knowledge that another conjunct, at least as usable, `makes_needless`.
    pub(super) fn drop_knowledge(
        &mut self,
        makes_needless: impl Fn(&Whiteboard, &Term, &Term) -> Result<bool>,
    ) -> Result<()> {
        let mut position = 0;
        while let Some(conjunct) = self.resources.get(position) {
            let ((modality, atom), mut is_old) = (placed(conjunct), false);
            let is_pending = modality == Some(&Op::Gps(GpsOp::Modal(Modality::Pending)));
            let is_knowledge = is_pending || matches!(atom.op(), Op::Gps(op) if op.is_knowledge());
            let others = self.resources.iter().enumerate().rev().filter(|(at, _)| *at != position);
            for (other_modality, other) in others.map(|(_, other)| placed(other)) {
                let is_shareable =
                    other_modality == Some(&Op::Gps(GpsOp::Modal(Modality::Shareable)));
                let is_as_good = modality == other_modality
                    || is_shareable && (is_pending || modality.is_none())
                    || is_pending && other_modality.is_none();
                is_old = is_old || is_knowledge && is_as_good && makes_needless(self, other, atom)?;
            }
            if is_old {
                self.resources.remove(position);
            } else {
                position += 1;
            }
        }
        Ok(())
    }

    /// Keeps the latest state of each location. Of two that are equivalent, the one that is computed
    /// from the other's parameters was written, so the other goes first.
    pub(super) fn drop_earlier_states(&mut self, oracle: &Oracle<'_>) -> Result<()> {
        let depth = |atom: &Term| atom.args().get(2).map(Term::depth);
        self.drop_knowledge(|board, other, atom| {
            Ok(depth(other) > depth(atom) && board.supersedes(oracle, other, atom)?)
        })?;
        self.drop_knowledge(|board, other, atom| {
            Ok(depth(other) <= depth(atom) && board.supersedes(oracle, other, atom)?)
        })
    }

    /// Whether `later` is `earlier`, or says the same of a later state of the location.
    fn supersedes(&self, oracle: &Oracle<'_>, later: &Term, earlier: &Term) -> Result<bool> {
        Ok(match (later.shape(), earlier.shape()) {
            _ if later == earlier => true,
            (
                (op @ Op::Gps(GpsOp::At | GpsOp::Before(_)), [l, protocol, t, stamp @ ..]),
                (its, [m, other, s, then @ ..]),
            ) if (op, l, protocol, stamp) == (its, m, other, then) => {
                let order = tidy(&oracle.prover.theory().order(protocol, s, t)?)?;
                *order.op() != Op::Bool(false) && oracle.follows(&self.facts, &order)
            }
            _ => false,
        })
    }

    /// Leaves out each `at` for a life that has ended, or that the search named and nothing else mentions.
    pub(super) fn drop_past_lives(&mut self, names: &Names) -> Result<()> {
        let life = |conjunct: &Term| match placed(conjunct).1.shape() {
            (Op::Gps(GpsOp::At), [_, protocol, _]) => life_of(protocol).cloned(),
            _ => None,
        };
        let mut others = self.current_topics()?;
        others.extend(self.resources.iter().filter(|it| life(it).is_none()).cloned());
        let is_past = |life: Term| {
            let has_ended = |it: &Term| *it.op() == GpsOp::Ended.into() && it.args()[0] == life;
            let is_lost = !names.is_written(&life) && !others.iter().any(|it| it.mentions(&life));
            others.iter().any(has_ended) || life.as_variable().is_some() && is_lost
        };
        self.resources.retain(|conjunct| !life(conjunct).is_some_and(is_past));
        Ok(())
    }

    /// Adds up the parts of one cell, and of one life, that stand under one modality.
    pub(super) fn join_fractions(&mut self) -> Result<()> {
        let mut joined: Vec<Term> = Vec::new();
        for conjunct in &self.resources {
            let (modality, atom) = placed(conjunct);
            let is_like = |other: &&mut Term| match (atom.shape(), placed(other)) {
                ((op @ Op::Gps(GpsOp::Share | GpsOp::Alive), [of @ .., _]), (its, part)) => {
                    its == modality && part.op() == op && part.args().starts_with(of)
                }
                _ => false,
            };
            let Some(other) = joined.iter_mut().find(is_like) else {
                joined.push(conjunct.clone());
                continue;
            };
            let sizes =
                [placed(other).1, atom].map(|part| part.args()[part.args().len() - 1].clone());
            let sum = tidy(&atom.with_last(&rational::difference(&sizes, &[])?)?)?;
            *other = if modality.is_some() { conjunct.with_last(&sum)? } else { sum };
        }
        self.resources = joined;
        Ok(())
    }

    /// Puts the conjuncts of each modality under one, after the local ones.
    pub(super) fn group_by_modality(&mut self) -> Result<()> {
        let (mut lines, mut groups) = (Vec::new(), Vec::<(&Op, Vec<Term>)>::new());
        for conjunct in self.resources.iter().filter(|it| *it.op() != Op::Emp) {
            match placed(conjunct) {
                (None, _) => lines.push(conjunct.clone()),
                (Some(modality), inner) => {
                    match groups.iter_mut().find(|(it, _)| *it == modality) {
                        Some((_, group)) => group.push(inner.clone()),
                        None => groups.push((modality, vec![inner.clone()])),
                    }
                }
            }
        }
        for (modality, group) in groups {
            lines.push(Term::new(modality.clone(), [Term::star(group)?])?);
        }
        self.resources = lines;
        Ok(())
    }
}
