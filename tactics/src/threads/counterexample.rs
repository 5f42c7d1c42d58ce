//! From a run that the search has found to a trace that an interpreter has confirmed.

use std::iter::repeat;

use palisade_kernel::threads::{Kind, Model, Statement, Thread};
use palisade_kernel::{Sort, Term};
use palisade_models::threads::{self as models, Ending, Interpreter, Trace, Turn, Value};
use palisade_syntax::Diagnostic;

use super::infer::Origin;
use super::runnable::runnable;
use super::search::{Move, Run};
use super::task::{Failure, Task};

/// How many steps an interpreter is asked to take.
const LONGEST: u128 = 100_000_000;

impl Task<'_> {
    /// What to say of `run`, which seems to break a goal from `origin`.
    pub(super) fn refutation(&self, run: &Run, origin: Origin) -> Failure {
        let unconfirmed = |why: String| {
            let message = format!("the search found a run that seems to go wrong, but {why}");
            Failure::Unknown(Diagnostic::new(self.setting.span, message))
        };
        if run.length() > LONGEST {
            return unconfirmed(format!("its {} steps are too many to confirm", run.length()));
        }
        let trace = match self.annotated.specification.model {
            Model::Sc => self.interleaving(run, origin),
            _ => self.execution(run, origin),
        };
        match trace.and_then(|trace| self.describe(run, origin, &trace)) {
            Some(diagnostic) => Failure::Refused(diagnostic),
            None => unconfirmed("running it does not confirm that".to_owned()),
        }
    }

    fn interleaving(&self, run: &Run, origin: Origin) -> Option<Trace> {
        let program = runnable(self.setting.prover.theory(), self.annotated).ok()?;
        // The search stops before a failing `assert`. The interpreter has to run it.
        let last = match origin {
            Origin::Claim => self.claimed().get(run.goal)?.0.places.clone(),
            Origin::Outline(..) => Vec::new(),
        };
        let last = last.into_iter().filter(|&(p, at)| at < self.system.processes[p].last);
        let texts =
            Vec::from_iter(self.threads.iter().map(|it| (it.exclusive(), choice_sites(it))));
        let turn = |process: usize, at: usize, values: &[Value]| {
            let (inside, sites) = &texts[process];
            let choices =
                (sites[at]..sites[at + 1]).zip(values.iter().copied().chain(repeat(0))).collect();
            (inside[at], Turn { thread: process, choices })
        };
        let turns = run.moves().map(|Move { process, command, choices }| {
            let commands = &self.system.processes[*process].commands;
            let at = commands[*command].from;
            let is_branch = matches!(
                Statement::of(&self.threads[*process].points[at].statement),
                Some(Statement::If | Statement::While)
            );
            // Of the two commands of a branch, the first is for a test that holds.
            let holds = [Value::from(*command == 0 || commands[command - 1].from != at)];
            turn(*process, at, if is_branch { &holds } else { choices })
        });
        // To the interpreter, an atomic block is one step even if it has a loop.
        let mut turns =
            turns.chain(last.map(|(process, at)| turn(process, at, &run.choices))).peekable();
        let schedule = std::iter::from_fn(|| {
            let (_, mut whole) = turns.next()?;
            while let Some((_, part)) = turns.next_if(|(is_inside, _)| *is_inside) {
                whole.choices.extend(part.choices);
            }
            Some(whole)
        });
        models::replay(&Interpreter::new(&program), &self.chosen(run), schedule)
    }

    /// The first values of the variables that the program leaves open, as an interpreter takes them.
    pub(super) fn chosen(&self, run: &Run) -> Vec<Value> {
        let declared = self.annotated.specification.variables.iter();
        let open = declared.filter(|v| v.first.is_none() && v.role.kind != Kind::Tid);
        let copies = open.flat_map(|declared| match declared.role.owner {
            None => vec![&declared.variable],
            Some(_) => {
                self.threads.iter().filter_map(|t| t.locals.get(&declared.variable)).collect()
            }
        });
        let position = |variable| self.system.variables.iter().position(|known| known == variable);
        copies.map(|variable| position(variable).map_or(0, |at| run.start[at])).collect()
    }

    fn describe(&self, run: &Run, origin: Origin, trace: &Trace) -> Option<Diagnostic> {
        let diagnostic = match (&trace.ending, origin) {
            (Ending::Postcondition, Origin::Claim) => {
                Diagnostic::new(self.annotated.ensures, "this can be false at the end")
            }
            (Ending::Assert { line, text }, _) => {
                let mut places = self.annotated.groups.iter().flat_map(|group| &group.statements);
                let place = places.find(|place| place.line == *line && *place.text == **text)?;
                let message = if place.checks_bounds {
                    "an index here can be out of bounds"
                } else {
                    "this `assert` can fail"
                };
                Diagnostic::new(place.span, message)
            }
            (_, Origin::Outline(span, what)) => {
                let diagnostic = Diagnostic::new(span, format!("this {what} can be false"));
                let last = run.legs.last().and_then(|leg| leg.moves.last());
                match last
                    .and_then(|step| Some((step.process, self.place(step.process, step.command)?)))
                {
                    Some((thread, place)) => diagnostic
                        .with_label(place.span, format!("after thread {thread} runs this")),
                    None => diagnostic,
                }
            }
            (Ending::Open, Origin::Claim) => return None,
        };
        Some(diagnostic.with_note(format!("in this interleaving, which has been run:\n{trace}")))
    }
}

/// For each point of `thread` and for its end, how many times `*` is written before it.
fn choice_sites(thread: &Thread) -> Vec<usize> {
    fn count(term: &Term) -> usize {
        match term.sort() {
            Sort::Statement => term.args().iter().map(count).sum(),
            sort => usize::from(*sort == Sort::Choice),
        }
    }
    let mut sites = vec![0];
    for point in &thread.points {
        let own = match Statement::of(&point.statement) {
            Some(Statement::If | Statement::While) => count(&point.statement.args()[0]),
            _ if point.inner() > 0 => 0,
            _ => count(&point.statement),
        };
        sites.push(sites[sites.len() - 1] + own);
    }
    sites
}
