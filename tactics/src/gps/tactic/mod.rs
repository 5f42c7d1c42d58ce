//! The tactics of GPS+, as a script calls them.

mod assertion;
mod program;

use palisade_kernel::Term;
use palisade_syntax::Names;

use super::hints::Hints;
use super::remedy::Solver;
use super::task::{Position, Task};
use crate::goal::{self, Lemma, Meaning, Outcome, Proof, Reason};
use crate::script::{Invocation, Tactics, View, add_instance};

/// The tactics, for one proof.
pub(super) struct Gps<'a> {
    pub(super) proof: &'a Proof<'a>,
    pub(super) names: &'a Names,
    pub(super) hypotheses: &'a [Lemma],
}

type Call<'c, 'a> = Invocation<'c, Gps<'a>>;

pub(crate) const TACTICS: crate::script::Usage = Gps::USAGE;

impl Gps<'_> {
    /// Runs statements until the variables are in scope that the theorems after `using` are given.
    fn approach(&self, mut task: Task, call: &Invocation<'_, Self>) -> Outcome<Task> {
        let theorems = call.general_lemmas()?;
        task.state.devices.extend(self.proof.theory(), theorems.iter().map(|it| it.fact.claim()));
        let hints = Hints::new(&theorems);
        while call.lemmas(&task).is_err() {
            task = program::simple_step(Solver::new(self.proof, self.names, &hints), task)?;
        }
        Ok(task)
    }
}

impl Tactics for Gps<'_> {
    type Goal = Task;

    const USAGE: &'static [(&'static str, &'static str)] = &[
        ("auto", "auto [using THEOREM, …] [at STATE, …]"),
        ("step", "step [using THEOREM, …] [at STATE] [with ASSERTION] [by { … }]"),
        ("init", "init [ADDRESS as] PROTOCOL(ARGUMENT, …) at STATE"),
        ("invariant", "invariant ASSERTION [using THEOREM, …]"),
        ("apply", "apply THEOREM[(ARGUMENT, …)] [using THEOREM, …]"),
        ("have", "have ASSERTION [using THEOREM, …] [by { … }]"),
        ("cases", "cases FORMULA"),
        ("ghost", "ghost NAME [= ELEMENT]"),
        ("update", "update own(NAME, ELEMENT) to ELEMENT"),
        ("pack", "pack ESCROW(ARGUMENT, …)"),
        ("unpack", "unpack ESCROW(ARGUMENT, …)"),
        ("unshare", "unshare ASSERTION"),
        ("fold", "fold PREDICATE(ARGUMENT, …)"),
        ("unfold", "unfold PREDICATE[(ARGUMENT, …)]"),
        ("rename", "rename VARIABLE as NAME"),
        ("normalise", "normalise [using THEOREM, …]"),
        ("witness", "witness VALUE, …"),
        ("choose", "choose POSITION"),
        ("split", "split"),
        ("frame", "frame [ASSERTION]"),
        ("arith", "arith [using THEOREM, …]"),
    ];

    fn proof(&self) -> &Proof<'_> {
        self.proof
    }

    fn run(&self, mut task: Task, call: &Invocation<'_, Self>) -> Outcome<Vec<Task>> {
        let mut hints = match call.lemmas(&task) {
            Err(stuck)
                if call.name() == "auto" && matches!(stuck.reason, Reason::Unreadable(_)) =>
            {
                return self.run(self.approach(task, call).map_err(|_| stuck)?, call);
            }
            hints => hints?,
        };
        for hint in hints.iter().filter(|hint| hint.is_pure()) {
            add_instance(self.proof, &mut task.state.facts, hint)?;
        }
        task.state.devices.extend(self.proof.theory(), hints.iter().map(|hint| hint.fact.claim()));
        hints.extend(task.state.theorems.iter().chain(self.hypotheses).cloned());
        let hints = Hints::new(&hints);
        let solver = Solver::new(self.proof, self.names, &hints);
        let before = task.state.zones.clone();
        let mut tasks = match (call.name(), call.arguments()) {
            ("auto", []) => program::auto(solver, task, call),
            ("step", []) => program::step(solver, task, call),
            ("init", [protocol]) => program::init(solver, task, call, protocol),
            ("invariant", [assertion]) => program::invariant(solver, task, call, assertion),
            ("apply", [theorem]) => {
                let lemma = call.lemma(theorem, &task)?;
                program::apply(solver, task, &lemma)
            }
            _ => assertion::run(&solver, task, call).map_err(|mut stuck| {
                // These tactics run no statement, so the last one that ran is not to blame.
                stuck.statement = None;
                stuck
            }),
        }?;
        // The tactic's arguments may have brought in a protocol or an escrow that needs more devices.
        for Task { state, .. } in tasks.iter_mut().filter(|_| !call.arguments().is_empty()) {
            let gained = state.zones.beyond(&before);
            state.devices.extend(self.proof.theory(), gained.iter().map(|(_, held)| &held.term));
        }
        Ok(tasks)
    }

    fn lookup(task: &Task, name: &str) -> Option<Term> {
        task.lookup(name)
    }

    fn view(task: &Task) -> Outcome<View> {
        let (statement, conclusion) = match &task.position {
            Position::End(conclusion) => (None, conclusion.clone()),
            Position::After(value)
                if task
                    .state
                    .names
                    .label(value)
                    .is_some_and(|it| it.meaning == Meaning::Result) =>
            {
                (None, task.setting.final_post.get()?.at(value)?)
            }
            position => {
                let source = if let Position::Before(piece) = position {
                    piece.source.as_ref()
                } else {
                    None
                };
                let result = Term::variable(u32::MAX, "result", palisade_kernel::Sort::Int)?;
                (source.map(|source| source.span), task.setting.final_post.get()?.at(&result)?)
            }
        };
        Ok(View { statement, at_hand: task.state.at_hand()?, conclusion })
    }

    fn names(task: &Task) -> Option<goal::Names> {
        Some(task.state.shown_names())
    }

    fn admit(&self, task: Task) -> Outcome<()> {
        let aim = task.state.aim;
        self.proof.fill(task.state.hole, Vec::new(), move |proof| {
            Ok(proof.prover.gap(&aim.judgement(&Term::star([])?)?))
        });
        Ok(())
    }
}
