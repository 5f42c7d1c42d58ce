//! What every outline may take for granted: of a history, and of atomic blocks with loops.

use palisade_kernel::threads::{History, Outline, primed};
use palisade_kernel::{Op, Result, Sort, Term};

use super::task::Task;

impl Task<'_> {
    /// `outline`, with what holds whatever the program does.
    pub(super) fn with_givens(&self, mut outline: Outline) -> Result<Outline> {
        let mut invariant = [vec![outline.invariant], self.exclusion()?].concat();
        if let Some(history) = &self.history {
            invariant.push(Term::of(Op::Le, [&Term::int(0)?, &history.length])?);
            for (thread, own) in outline.processes.iter_mut().enumerate() {
                let is_mine = newest(history)?.equals(&Term::int(thread)?)?;
                own.guarantee =
                    Term::and([own.guarantee.clone(), self.growth(history, &is_mine)?])?;
                own.rely =
                    Term::and([own.rely.clone(), self.growth(history, &is_mine.negated()?)?])?;
            }
        }
        Ok(Outline { invariant: Term::and(invariant)?, ..outline })
    }

    /// Says that a step keeps the entries of `history`, and adds at most one, of which `new` holds.
    pub(super) fn growth(&self, history: &History, new: &Term) -> Result<Term> {
        let History { length, thread, command, values, .. } = history;
        let key = Term::variable(u32::MAX / 2, "k", Sort::Int)?;
        let columns = self.system.variables.iter().filter_map(|variable| values.get(variable));
        let at_key = |column: &Term| Term::of(Op::Apply, [column, &key]);
        let same = [thread, command]
            .into_iter()
            .chain(columns)
            .map(|it| at_key(&primed(it)?)?.equals(&at_key(it)?));
        let kept = Term::of(Op::Lt, [&key, length])?
            .implies(&Term::and(same.collect::<Result<Vec<_>>>()?)?)?;
        let (after, longer) = (primed(length)?, Term::of(Op::Add, [length, &Term::int(1)?])?);
        let added = Term::and([after.equals(&longer)?, new.clone()])?;
        Term::and([
            Term::or([after.equals(length)?, added])?,
            kept.quantified(&Op::Forall, &[key])?,
        ])
    }

    /// Says that `busy` counts the threads that are inside an atomic block, and is at most 1.
    pub(super) fn exclusion(&self) -> Result<Vec<Term>> {
        let Some(busy) = self.busy() else { return Ok(Vec::new()) };
        let (zero, one) = (Term::int(0)?, Term::int(1)?);
        let mut inside = vec![zero.clone()];
        for index in self.representatives() {
            let mut crowds = self.census.iter().flat_map(|census| &census.crowds);
            let crowd = crowds.find(|crowd| crowd.members[0].process == index);
            for (at, _) in self.threads[index].exclusive().iter().enumerate().filter(|it| *it.1) {
                inside.push(match crowd {
                    Some(crowd) => crowd.counts[at].clone(),
                    None => Term::of(Op::If, [&self.system.processes[index].at(at)?, &one, &zero])?,
                });
            }
        }
        Ok(vec![busy.equals(&Term::new(Op::Add, inside)?)?, Term::of(Op::Le, [busy, &one])?])
    }

    /// Says that `formula` holds unless an atomic block is under way.
    pub(super) fn between_blocks(&self, formula: Term) -> Result<Term> {
        self.busy()
            .map_or(Ok(formula.clone()), |busy| busy.equals(&Term::int(0)?)?.implies(&formula))
    }
}

/// The thread of the entry that a step adds.
fn newest(history: &History) -> Result<Term> {
    Term::of(Op::Apply, [&primed(&history.thread)?, &history.length])
}
