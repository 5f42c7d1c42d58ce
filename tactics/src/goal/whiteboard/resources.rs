//! Making the resources of a goal few and short.

use palisade_kernel::gps::{GpsOp, Modality};
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Oracle, Whiteboard, tidy};
use crate::goal::{Names, Unifier, sides, substitute};
use crate::normalise::{self, Rewrites};

/// How many of the predicates that were unfolded last are looked for.
const FOLDED: usize = 12;

/// The modality over `conjunct` that says where it stands, if there is one, and what is under it.
fn placed(conjunct: &Term) -> (Option<&Op>, &Term) {
    match conjunct.shape() {
        (Op::Gps(GpsOp::Modal(Modality::Known)), _) => (None, conjunct),
        (op @ Op::Gps(GpsOp::Modal(_) | GpsOp::Arriving), [inner]) => (Some(op), inner),
        _ => (None, conjunct),
    }
}

impl Whiteboard {
    /// Puts back the predicates that were unfolded on arrival, where all their parts are still here.
    pub(super) fn fold_predicates(&mut self, oracle: &Oracle<'_>, names: &Names) -> Result<()> {
        for predicate in names.unfolded().take(FOLDED) {
            let predicate = tidy(&substitute(predicate, &self.values)?)?;
            if let Some(lemma) =
                normalise::forward(oracle.prover, &predicate, &Rewrites::default())?
                && let Some((resources, facts)) = self.without(oracle, names, sides(&lemma)?.1)?
            {
                (self.resources, self.facts) = ([vec![predicate], resources].concat(), facts);
            }
        }
        Ok(())
    }

    /// The resources and facts that are left once `body` is taken out, if that loses nothing.
    fn without(
        &self,
        oracle: &Oracle<'_>,
        names: &Names,
        body: &Term,
    ) -> Result<Option<(Vec<Term>, Vec<Term>)>> {
        let (mut unifier, mut waiting) = (Unifier::default(), vec![body.clone()]);
        let (mut resources, mut witnesses, mut conditions) =
            (self.resources.clone(), Vec::new(), Vec::new());
        while let Some(part) = waiting.pop() {
            if *part.op() == Op::Star {
                waiting.extend(part.conjuncts().cloned());
            } else if *part.sort() == Sort::Bool {
                conditions.push(part);
            } else if *part.op() == Op::Exists {
                let (unknowns, inner) = unifier.open(oracle.prover, &Op::Exists, &part)?;
                witnesses.extend(unknowns);
                waiting.push(inner);
            } else {
                let Some(position) = self.find(oracle, &mut unifier, &tidy(&part)?, &resources)?
                else {
                    return Ok(None);
                };
                resources.remove(position);
            }
        }
        let conditions =
            conditions.iter().map(|it| tidy(&unifier.apply(it)?)).collect::<Result<Vec<_>>>()?;
        if resources.len() == self.resources.len()
            || !conditions.iter().all(|it| oracle.follows(&self.facts, it))
        {
            return Ok(None);
        }
        let mut facts = self.facts.clone();
        facts.retain(|fact| !conditions.contains(fact));
        // The predicate hides its witnesses, so nothing else may speak of them.
        let topics = self.current_topics()?;
        for witness in &witnesses {
            let value = unifier.apply(witness)?;
            let is_spoken_of =
                resources.iter().chain(&facts).chain(&topics).any(|it| it.mentions(&value));
            if value.as_variable().is_none() || names.is_written(&value) || is_spoken_of {
                return Ok(None);
            }
        }
        Ok(Some((resources, facts)))
    }

    /// The position among `resources` of one that is `wanted`, whose unknowns then have values.
    fn find(
        &self,
        oracle: &Oracle<'_>,
        unifier: &mut Unifier,
        wanted: &Term,
        resources: &[Term],
    ) -> Result<Option<usize>> {
        for (position, held) in resources.iter().enumerate() {
            let mut trial = unifier.clone();
            let Some(equations) = trial.unify(wanted, held)? else { continue };
            let mut all_hold = true;
            for equation in equations {
                trial.solve(&trial.apply(&equation)?)?;
                all_hold =
                    all_hold && oracle.follows(&self.facts, &tidy(&trial.apply(&equation)?)?);
            }
            if all_hold {
                *unifier = trial;
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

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
            let is_knowledge =
                is_pending || matches!(atom.op(), Op::Gps(GpsOp::At | GpsOp::Packed));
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

    /// Whether `later` is `earlier`, or a later state of the same location.
    pub(super) fn supersedes(
        &self,
        oracle: &Oracle<'_>,
        later: &Term,
        earlier: &Term,
    ) -> Result<bool> {
        Ok(match (later.shape(), earlier.shape()) {
            _ if later == earlier => true,
            ((Op::Gps(GpsOp::At), [l, protocol, t]), (Op::Gps(GpsOp::At), [m, other, s]))
                if (l, protocol) == (m, other) =>
            {
                let order = tidy(&oracle.prover.theory().order(protocol, s, t)?)?;
                *order.op() != Op::Bool(false) && oracle.follows(&self.facts, &order)
            }
            _ => false,
        })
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
