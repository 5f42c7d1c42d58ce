//! Laying two views of one state along each other, with nothing lost.
//!
//! What both views have is moved out of the meet, one node or one segment at a time. Where two
//! segments start together, either may end first, and that gives two cases. So from
//! `(Seg(h, p) ** Node(p) ** …) && (Seg(h, q) ** Node(q) ** …)` come the heaps in which `p` lies
//! before `q`, at it, and after it.

use palisade_kernel::lrg::{LrgOp, LrgRule, is_cell};
use palisade_kernel::{Op, Term};

use super::agreement::agreement;
use super::divide::{divide, meet, possible_alias, split_off};
use super::{Simplifier, is_lossy, simplify_losslessly};
use crate::goal::{Outcome, sides};
use crate::lrg::form::{Chain, has, is_emp, is_meet, is_true, select};
use crate::lrg::goal::{Goal, flat_map};
use crate::lrg::matching::Locator;

/// The cases of `goal`, with all that can be moved out of its meets and septractions moved out.
pub(crate) fn align(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    goal.pointwise(|goal| {
        let (mut open, mut done) = (simplify_losslessly(goal)?, Vec::new());
        while let Some(goal) = open.pop() {
            match step(&goal)? {
                Some(cases) => open.extend(flat_map(cases, simplify_losslessly)?),
                None => done.push(goal),
            }
        }
        Ok(done)
    })
}

/// Opens `kept && septract(part, whole)`, by aligning the two views of the state that still has `part`.
///
/// This is how an action that says where in a list it acts meets an assertion about that list.
pub(super) fn align_before_removal<'a>(
    goal: Goal<'a>,
    kept: &Term,
    septraction: &Term,
) -> Outcome<Vec<Goal<'a>>> {
    let ([part, whole], rules) = ([&septraction.args()[0], &septraction.args()[1]], goal.rules());
    let lemma = rules.by(LrgRule::Restore, [part, kept, whole], [])?;
    let restored = sides(&lemma)?.1.clone();
    // Where the views could not be aligned to the end, the one with the cells of `part` is kept.
    let keep_part = |case: Goal<'a>| {
        let has_cell = |meet: &&Term| is_meet(meet) && meet.args()[0].conjuncts().any(is_cell);
        let stuck = case.left().conjuncts().find(has_cell).cloned();
        match stuck {
            Some(meet) => case.losing(&meet).weaken(rules.project(&meet, &meet.args()[0])?),
            None => Ok(case),
        }
    };
    goal.weaken(lemma)?
        .inside(&restored, 1, |inner| align(inner)?.into_iter().map(keep_part).collect())
}

fn step<'a>(goal: &Goal<'a>) -> Outcome<Option<Vec<Goal<'a>>>> {
    for conjunct in goal.left().conjuncts() {
        let cases = match conjunct.shape() {
            (Op::And, [first, second]) => {
                Views { goal, meet: conjunct, sides: [first, second] }.step()?
            }
            (Op::Lrg(LrgOp::Septract), _) => divide(goal, conjunct)?,
            _ => None,
        };
        if cases.is_some() {
            return Ok(cases);
        }
    }
    Ok(None)
}

/// A meet of two heaps on the left of a goal.
struct Views<'v, 'a> {
    goal: &'v Goal<'a>,
    meet: &'v Term,
    sides: [&'v Term; 2],
}

impl<'a> Views<'_, 'a> {
    fn step(&self) -> Outcome<Option<Vec<Goal<'a>>>> {
        let (goal, [first, second]) = (self.goal, self.sides);
        if first == second || is_true(first) || is_true(second) {
            let kept = if is_true(first) { second } else { first };
            return Ok(Some(vec![goal.clone().weaken(goal.rules().project(self.meet, kept)?)?]));
        }
        let mut cells = Term::star([])?;
        for cell in first.conjuncts().filter(|conjunct| is_cell(conjunct)) {
            if Locator::new(goal, second).alias_of(cell)?.is_some() {
                cells = cells.beside(cell)?;
            }
        }
        if !is_emp(&cells) {
            return self.move_out(&cells).map(Some);
        }
        for (position, heap, other) in [(0, first, second), (1, second, first)] {
            if let Some(predicate) = Locator::new(goal, heap).overlapping(other, 1)? {
                return goal
                    .inside(self.meet, position, |it| Ok(vec![it.unfold(predicate)?]))
                    .map(Some);
            }
        }
        let chains = |heap: &Term| {
            Vec::from_iter(heap.conjuncts().filter_map(|it| goal.definitions().chain(it)))
        };
        for own in &chains(first) {
            for other in &chains(second) {
                if goal.proof().are_equal(&goal.facts, own.start(), other.start())?
                    && let Some(cases) = self.along(own, other)?
                {
                    return Ok(Some(cases));
                }
            }
        }
        self.beside_open_view()
    }

    /// Where one view is some cells and `true`, decides whether a cell of the other is among those.
    /// If not, it is moved out.
    fn beside_open_view(&self) -> Outcome<Option<Vec<Goal<'a>>>> {
        let (goal, rules, [first, second]) = (self.goal, self.goal.rules(), self.sides);
        let is_open = |view: &Term| {
            view.conjuncts().any(is_true) && view.conjuncts().all(|it| is_true(it) || is_cell(it))
        };
        let (view, open) = if is_open(second) { (first, second) } else { (second, first) };
        let Some(cell) = view.conjuncts().find(|it| is_cell(it) && is_open(open)) else {
            return Ok(None);
        };
        if let Some(equation) = possible_alias(goal, cell, open)? {
            return Ok(Some(goal.cases(&equation)?.into()));
        }
        let rest = view.without(cell)?;
        let reordered = if open == second { meet(&rest, open)? } else { meet(open, &rest)? };
        let steps =
            [split_off(goal, cell, &rest, open)?, rules.project(&meet(&rest, open)?, &reordered)?];
        let lemma = rules.compose(rules.project(self.meet, &meet(view, open)?)?, &steps)?;
        Ok(Some(vec![goal.clone().weaken(lemma)?]))
    }

    /// Moves out `part` of the first view, which is known to be a part of the second too.
    fn move_out(&self, part: &Term) -> Outcome<Vec<Goal<'a>>> {
        let (goal, [first, second]) = (self.goal, self.sides);
        let lemma =
            goal.rules().by(LrgRule::SeptractIntro, [part, &first.without(part)?, second], [])?;
        let (rest, definitions) = (sides(&lemma)?.1.without(part)?, goal.definitions());
        let keeps = |conjunct: &Term| has(second, conjunct) && is_lossy(definitions, conjunct);
        goal.clone().weaken(lemma)?.inside(&rest, 1, |inner| Simplifier::keeping(&keeps).run(inner))
    }

    /// Moves out the shorter of two chains that start together, one in each view.
    fn along(&self, own: &Chain, other: &Chain) -> Outcome<Option<Vec<Goal<'a>>>> {
        let (goal, [first, second]) = (self.goal, self.sides);
        if !own.is_segment() && !other.is_segment() {
            let agreement = agreement(goal, &other.predicate, &own.predicate)?;
            return agreement.map(|_| self.move_out(&own.predicate)).transpose();
        }
        let (mut views, mut chains) = ([first, second], [own, other]);
        if !own.is_segment() {
            views.reverse();
            chains.reverse();
        }
        let frames =
            [views[0].without(&chains[0].predicate)?, views[1].without(&chains[1].predicate)?];
        let Some((statement, values)) = chains[0].prefix_lemma(chains[1], frames)? else {
            return Ok(None);
        };
        let Some(general) = goal.inductive_lemma(&statement)? else { return Ok(None) };
        let (instance, rules) = (goal.prover().specialise(&general, &values)?, goal.rules());
        let (meet, result) = (Term::of(Op::And, views)?, sides(&instance)?.1.clone());
        let lemma = goal.proof().restate(&goal.facts, instance, &meet.entails(&result)?)?;
        let mut next =
            goal.clone().weaken(rules.cut(&rules.project(self.meet, &meet)?, &lemma)?)?;
        if !own.is_segment() {
            // The first view stays first.
            let rest = select(&result, is_meet)?;
            next = next.weaken(
                rules.project(&rest, &Term::of(Op::And, [&rest.args()[1], &rest.args()[0]])?)?,
            )?;
        }
        Ok(Some(vec![next]))
    }
}
