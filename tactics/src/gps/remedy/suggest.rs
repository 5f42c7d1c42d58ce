//! Which remedies might help with a failure.

use palisade_kernel::gps::{GpsOp, Modality};
use palisade_kernel::{Op, Result, Sort, Term};

use super::Remedy;
use crate::Fact;
use crate::goal::{
    Access, Key, Outcome, Proof, Reason, Stuck, Unifier, simplified, substitute, variables,
};
use crate::gps::consume::Consumer;
use crate::gps::law::range::range_parts;
use crate::gps::law::shift::offset;
use crate::gps::state::atom::{
    atoms_of, atoms_under_binders, is_at, is_cell, is_mortal, is_packed,
};
use crate::gps::state::{Aim, COMPARED_LOCATIONS, Placed, State, Zone};

/// How many escrows of one range are tried.
const ESCROWS: usize = 9;

/// The remedies that might help with `stuck`, the likeliest first.
///
/// A conjunct is *near* if facts link one of its variables to what is lacking.
pub(super) fn remedies(
    consumer: &Consumer<'_>,
    state: &State,
    stuck: &Stuck,
) -> Outcome<Vec<Remedy>> {
    let Some(topic) = stuck.reason.topic() else { return Ok(Vec::new()) };
    let (proof, related) = (consumer.proof, state.facts.relevant([topic]));
    let linked: Vec<&Term> =
        related.iter().map(Fact::claim).chain([topic]).flat_map(variables).collect();
    let (mut near, mut far) = (Vec::new(), Vec::new());
    for placed in state.zones.all().into_iter().rev() {
        let is_near = variables(&placed.1.term).any(|variable| linked.contains(&variable));
        let remedies = on_conjunct(proof, state, placed, &stuck.reason)?;
        if is_near { &mut near } else { &mut far }.extend(remedies);
    }
    let disjunctions = related.iter().map(Fact::claim).filter(|fact| *fact.op() == Op::Or);
    // Ghost names are told apart by supposing them equal.
    let is_about_names = *topic.sort() == Sort::Bool
        && variables(topic).any(|variable| *variable.sort() == Sort::Ghost);
    let aliasings = aliasings(proof, state, &stuck.reason)?;
    let conditions = (aliasings.iter().chain(&stuck.splits))
        .chain(disjunctions.flat_map(Term::args))
        .chain(is_about_names.then_some(topic));
    let cases = conditions.filter(|it| is_in_scope(state, it)).cloned().map(Remedy::Cases);
    let lemmas = consumer.hints.lemmas().iter().cloned().map(Remedy::Lemma);
    let is_made_once = matches!(Zone::of(topic).1.op(), Op::Gps(GpsOp::Packed | GpsOp::Frozen));
    let packing = (is_made_once && is_in_scope(state, topic)).then(|| Remedy::Pack(topic.clone()));
    let has_foresight =
        state.may_move() && !super::foresight::awaited_escrows(proof, state)?.is_empty();
    let learning = [Remedy::Compare].into_iter().chain(has_foresight.then_some(Remedy::Foresee));
    Ok(lemmas.chain(near).chain(packing).chain(learning).chain(cases).chain(far).collect())
}

/// The packed escrows at hand that have what `reason` says is missing, the latest first.
pub(super) fn escrows_with(
    proof: &Proof<'_>,
    state: &State,
    reason: &Reason,
) -> Outcome<Vec<Placed>> {
    let key = match reason {
        _ if !state.may_move() => return Ok(Vec::new()),
        Reason::Missing(conjunct) if !is_packed(Zone::of(conjunct).1) => {
            Key::of(conjunct, &state.facts)
        }
        Reason::Location(address, _) => Key::of_address(address, &state.facts),
        _ => return Ok(Vec::new()),
    };
    let mut found = Vec::new();
    for (zone, held) in state.zones.all().into_iter().rev() {
        if zone != Zone::Pending && is_packed(&held.term) {
            let [_, content] = proof.theory().escrow(&held.term.args()[0])?;
            let atoms = atoms_of(proof.prover, &content)?;
            let has_it = atoms.iter().any(|atom| Key::of(atom, &state.facts) == key);
            found.extend(has_it.then_some((zone, held)));
        }
    }
    Ok(found)
}

/// Whether `formula` speaks only of variables that exist in `state`, not of ones from inside a step.
fn is_in_scope(state: &State, formula: &Term) -> bool {
    variables(formula).all(|term| {
        term.as_variable().is_some_and(|variable| state.names.get(&variable.name) == Some(term))
    })
}

/// The remedies that open up one conjunct at hand.
fn on_conjunct(
    proof: &Proof<'_>,
    state: &State,
    placed: Placed,
    reason: &Reason,
) -> Outcome<Vec<Remedy>> {
    let atom = placed.1.term.clone();
    let lacks_a_cell = match reason {
        Reason::Location(_, access) => *access != Access::Atomic,
        Reason::Missing(wanted) => wanted.conjuncts().any(|it| {
            is_cell(it)
                || matches!(it.op(), Op::Each | Op::Gps(GpsOp::Share | GpsOp::Block | GpsOp::Ended))
        }),
        _ => false,
    };
    let is_usable = lacks_a_cell && !placed.0.is_awaited();
    Ok(match atom.op() {
        _ if is_usable && is_mortal(&atom) && matches!(state.aim, Aim::Triple(..)) => {
            vec![Remedy::EndLife(atom)]
        }
        Op::Gps(GpsOp::Loan) if is_usable && state.may_move() => vec![Remedy::Reclaim(placed)],
        Op::Gps(GpsOp::Share)
            if matches!(reason, Reason::Location(..)) && !placed.0.is_awaited() =>
        {
            vec![Remedy::Pack(Term::new(Op::PointsTo, atom.args()[..2].to_vec())?)]
        }
        Op::Gps(GpsOp::Packed) if state.may_move() && placed.0 != Zone::Pending => {
            vec![Remedy::Unpack(placed)]
        }
        Op::Named(_) => vec![Remedy::Unfold(placed)],
        Op::Gps(GpsOp::Modal(Modality::Known)) if atom.args()[0].as_symbol().is_some() => {
            vec![Remedy::Unfold(placed)]
        }
        Op::And => {
            atom.args().iter().map(|part| Remedy::Project(placed.clone(), part.clone())).collect()
        }
        Op::Forall => {
            let instances = values_for(proof, &atom, reason)?.into_iter();
            instances.map(|values| Remedy::Instantiate(placed.clone(), values)).collect()
        }
        Op::Each => {
            let indices = match missing_range(reason) {
                Some(wanted) => {
                    let [low, high, body] = range_parts(wanted)?;
                    let mut bounds = Vec::new();
                    if let Some(offset) = offset(proof, &range_parts(&atom)?[2], body)? {
                        for bound in [low, high] {
                            bounds.push(Term::of(Op::Add, [bound, &offset])?);
                        }
                    }
                    [bounds, vec![low.clone(), high.clone()]].concat()
                }
                None => {
                    let elements = Term::of(Op::Forall, [&range_parts(&atom)?[2]])?;
                    values_for(proof, &elements, reason)?.concat()
                }
            };
            let divide = |index: &Term| Ok(Remedy::Divide(placed.clone(), simplified(index)?));
            let opened =
                escrows_among(proof, state, &atom, reason)?.into_iter().map(Remedy::UnpackAmong);
            opened.map(Ok).chain(indices.iter().map(divide)).collect::<Result<_>>()?
        }
        _ => Vec::new(),
    })
}

/// If `each` is a range of packed escrows whose content is of the kind that is lacking: those whose
/// indices are numbers in what the thread has of their keys.
fn escrows_among(
    proof: &Proof<'_>,
    state: &State,
    each: &Term,
    reason: &Reason,
) -> Outcome<Vec<Term>> {
    let (mut indices, mut element) = (Vec::new(), each.clone());
    while let (Op::Each, [_, _, body]) = element.shape() {
        let index = proof.prover.fresh("i", Sort::Int)?;
        element = body.at(&index)?;
        indices.push(index);
    }
    let (Op::Gps(GpsOp::Packed), [escrow]) = element.shape() else { return Ok(Vec::new()) };
    let [key, content] = proof.theory().escrow(escrow)?;
    let is_lacking = |part: &Term| match reason {
        Reason::Missing(wanted) => wanted.conjuncts().any(|it| it.op() == part.op()),
        Reason::Location(..) => is_cell(part) || is_at(part),
        _ => false,
    };
    if !state.may_move() || !atoms_under_binders(proof.prover, &content)?.iter().any(is_lacking) {
        return Ok(Vec::new());
    }
    let mut numbers: Vec<Term> = Vec::new();
    for part in key.conjuncts() {
        for (_, held) in state.zones.usable(Key::of(part, &state.facts)) {
            let mut inside: Vec<&Term> = held.term.args().last().into_iter().collect();
            while let Some(term) = inside.pop() {
                match *term.sort() == Sort::Int && term.as_symbol().is_none() {
                    true => numbers.extend((!numbers.contains(term)).then(|| term.clone())),
                    false => inside.extend(term.args().iter().filter(|it| it.is_closed())),
                }
            }
        }
    }
    let mut escrows = vec![escrow.clone()];
    for index in indices {
        let at = |(escrow, number): (&Term, &Term)| {
            substitute(escrow, &[(index.clone(), number.clone())])
        };
        let pairs = escrows.iter().flat_map(|escrow| numbers.iter().map(move |it| (escrow, it)));
        escrows = pairs.take(ESCROWS).map(at).collect::<Result<_>>()?;
    }
    Ok(escrows)
}

/// The range that `reason` says is missing, if it is one.
pub(super) fn missing_range(reason: &Reason) -> Option<&Term> {
    let Reason::Missing(wanted) = reason else { return None };
    Some(Zone::of(wanted).1).filter(|atom| *atom.op() == Op::Each)
}

/// Values at which the body of `universal` has an atom about the subject of what is missing.
fn values_for(proof: &Proof<'_>, universal: &Term, reason: &Reason) -> Outcome<Vec<Vec<Term>>> {
    let mut unifier = Unifier::default();
    let (unknowns, body) = unifier.open(proof.prover, &Op::Forall, universal)?;
    let subject = match reason {
        Reason::Missing(wanted) => Key::subject(wanted),
        Reason::Location(address, _) => Some(address),
        _ => None,
    };
    let mut found = Vec::new();
    for atom in atoms_of(proof.prover, &body)? {
        let mut trial = unifier.clone();
        let mut equations = match reason {
            Reason::Missing(wanted) if atom.is_closed() => {
                trial.unify(&atom, Zone::of(wanted).1)?.unwrap_or_default()
            }
            _ => Vec::new(),
        };
        if let Some((own, subject)) = Key::subject(&atom).zip(subject)
            && own.sort() == subject.sort()
        {
            equations.insert(0, own.equals(subject)?);
        }
        for equation in equations {
            trial.solve(&trial.apply(&equation)?)?;
        }
        if !unknowns.iter().any(|unknown| trial.is_open(unknown)) {
            found.push(unknowns.iter().map(|it| trial.apply(it)).collect::<Result<_>>()?);
        }
    }
    Ok(found)
}

/// Conditions of which one holds, and under each of which some conjunct at hand is what `reason`
/// lacks. There are none unless the facts make the list complete.
fn aliasings(proof: &Proof<'_>, state: &State, reason: &Reason) -> Outcome<Vec<Term>> {
    let may_hold = |equation: &Term| {
        let distance = state.facts.distance(&equation.args()[0], &equation.args()[1]);
        distance.is_none_or(|distance| distance.bits() == 0)
    };
    let mut conditions = Vec::new();
    for (_, held) in state.zones.all().iter().rev().take(COMPARED_LOCATIONS) {
        let equations = match reason {
            Reason::Location(address, _) if is_cell(&held.term) || is_at(&held.term) => {
                Some(vec![address.equals(&held.term.args()[0])?])
            }
            Reason::Missing(wanted) => Unifier::default().unify(Zone::of(wanted).1, &held.term)?,
            _ => None,
        };
        let equations = equations.filter(|all| all.iter().all(may_hold));
        conditions.extend(equations.map(Term::and).transpose()?);
    }
    let is_complete =
        conditions.len() > 1 && proof.holds(&state.facts, &Term::or(conditions.clone())?)?;
    Ok(if is_complete { conditions } else { Vec::new() })
}
