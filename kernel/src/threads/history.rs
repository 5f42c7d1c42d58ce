//! History variables (Abe and Maeda, §5): a record of every assignment, for a proof to speak of.

use super::rely_guarantee::by_outline;
use super::{Model, Specification, Substitution, System, graph, substituted};
use crate::inference::Inference;
use crate::{Error, Op, Result, Sort, Term};

/// The variables of a history. Entry `k` is what the maps have at `k`, for `0 <= k < length`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct History {
    /// How many commands have changed a variable.
    pub length: Term,
    /// The thread of each.
    pub thread: Term,
    /// Its position among the nodes of that thread under `graph(…)`, and otherwise its point.
    pub command: Term,
    /// For each variable of the state, the value that it had after each.
    pub values: Substitution,
}

/// ```text
/// the premises of rely-guarantee, for P with a history
/// ────────────────────────────────────────────────────
///                    P ensures Q
/// ```
///
/// No guard, no update of another variable and no claim reads the history, so it changes no run.
pub(super) fn with_history(step: &Inference<'_>) -> Result<Term> {
    let (claim, terms) = step.terms.split_first().ok_or(Error::TermCount)?;
    by_outline(step, &Specification::read(claim)?.recorded()?.0, terms).map(|()| claim.clone())
}

impl Specification {
    /// As [`Specification::system`], with a history that starts empty.
    pub fn recorded(&self) -> Result<(System, History)> {
        let (mut system, graphs) = match &self.model {
            Model::Graph(table) => graph::translate(&self.program()?, table)?,
            _ => (self.system()?, Vec::new()),
        };
        let (state, length) = (system.variables.clone(), system.add_zero("entries")?);
        let mut column = |sort: &Sort| system.add_sorted("history", Sort::map(sort.clone()));
        let (thread, command) = (column(&Sort::Int)?, column(&Sort::Int)?);
        let values = state.iter().map(|variable| Ok((variable.clone(), column(variable.sort())?)));
        let history = History { length, thread, command, values: values.collect::<Result<_>>()? };
        for (index, process) in system.processes.iter_mut().enumerate() {
            let all = process.commands.iter_mut().enumerate();
            for (position, command) in all.filter(|(_, command)| !command.updates.is_empty()) {
                let label = graphs.get(index).map_or(command.point, |graph| graph.runs[position]);
                let mut change = command.updates.clone();
                change.insert(process.counter.clone(), Term::int(command.to)?);
                command.updates.extend(history.extended(index, label, &change)?);
            }
        }
        Ok((system, history))
    }
}

impl History {
    /// The updates that add an entry for the `command` of `thread` that makes `change`.
    fn extended(
        &self,
        thread: usize,
        command: usize,
        change: &Substitution,
    ) -> Result<Substitution> {
        let key = Term::innermost(Sort::Int)?;
        let append = |column: &Term, value: &Term| {
            let (is_new, old) = (key.equals(&self.length)?, Term::of(Op::Apply, [column, &key])?);
            let entry = Term::of(Op::If, [&is_new, value, &old])?;
            Ok((column.clone(), entry.under_binder("k", Sort::Int)?))
        };
        let longer = Term::of(Op::Add, [&self.length, &Term::int(1)?])?;
        let labels = [(&self.thread, thread), (&self.command, command)];
        let labels = labels.map(|(column, label)| append(column, &Term::int(label)?));
        let values = self.values.iter().map(|(x, column)| append(column, &substituted(x, change)?));
        values.chain(labels).chain([Ok((self.length.clone(), longer))]).collect()
    }
}
