//! Running a proof script: the part of the tactic language that is the same in every logic.
//!
//! A tactic acts on every goal in focus, and leaves the goals that remain. Each logic supplies its
//! own goals and tactics through [`Tactics`].

mod invocation;
mod opening;
mod pure;
mod trace;

use std::cell::{Cell, RefCell};

use palisade_kernel::Term;
use palisade_syntax::{Block, Call, Diagnostic, Names, Span, Tactic, TacticKind};

pub(crate) use self::invocation::{Invocation, Scope};
pub(crate) use self::opening::{Opening, Problem};
pub(crate) use self::pure::{TACTICS as PURE_TACTICS, add_instance, prove_pure};
pub(crate) use self::trace::Trace;
pub use self::trace::{Goals, Step};
use crate::Prover;
use crate::goal::{self, Lemma, Outcome, Proof, Reason, Stuck, Whiteboard};

/// How deeply tactics that users define may call each other.
const CALL_DEPTH: usize = 100;

/// How many goals one proof may `show`.
const SHOWN: usize = 10_000;

/// The work that a turn of `repeat` or a call counts for. Each keeps a copy of part of its goal.
const TURN: u64 = 20;

/// Each tactic's name, and how it is written.
pub(crate) type Usage = &'static [(&'static str, &'static str)];

/// Finds the theorem that a script names at a place.
pub(crate) type Lemmas<'a> = &'a dyn Fn(&str, Span) -> Outcome<Lemma>;

/// What a proof can see of its script, and what it leaves for the report.
pub(crate) struct Context<'a> {
    pub(crate) names: &'a Names,
    pub(crate) lemmas: Lemmas<'a>,
    /// Is told what a long search is doing.
    pub(crate) progress: &'a dyn Fn(&str),
    /// The goals that `show` was asked for.
    pub(crate) shown: RefCell<Vec<Diagnostic>>,
    /// The proof that was found, as a script, if one was asked for.
    pub(crate) script: Cell<Option<String>>,
    /// The first `sorry` that was run.
    pub(crate) sorry: Cell<Option<Span>>,
    /// The goals around each tactic, if they are wanted.
    pub(crate) trace: Option<Trace>,
}

/// A goal as the user sees it.
pub(crate) struct View {
    /// The statement that runs next.
    pub(crate) statement: Option<Span>,
    pub(crate) at_hand: Vec<Term>,
    /// What is to be shown in the end.
    pub(crate) conclusion: Term,
}

/// The goals and the tactics of one logic.
pub(crate) trait Tactics: Sized {
    type Goal: Clone;

    /// Each tactic's name, and how it is written.
    const USAGE: Usage;

    fn proof(&self) -> &Proof<'_>;

    /// Runs one of the tactics in [`Tactics::USAGE`].
    fn run(&self, goal: Self::Goal, call: &Invocation<'_, Self>) -> Outcome<Vec<Self::Goal>>;

    /// The term that `name` means in `goal`.
    fn lookup(goal: &Self::Goal, name: &str) -> Option<Term>;

    fn view(goal: &Self::Goal) -> Outcome<View>;

    /// The names of the variables in `goal`, if it is to be shown simplified.
    fn names(_goal: &Self::Goal) -> Option<goal::Names> {
        None
    }

    /// Closes `goal` with a gap.
    fn admit(&self, goal: Self::Goal) -> Outcome<()>;
}

/// Runs blocks with the tactics of one logic.
pub(crate) struct Interpreter<'a, T> {
    pub(crate) tactics: &'a T,
    pub(crate) context: &'a Context<'a>,
}

impl<T: Tactics> Interpreter<'_, T> {
    /// Runs `block`, which must leave none of `goals`.
    pub(crate) fn prove(
        &self,
        block: &Block,
        scope: &Scope<'_>,
        goals: Vec<T::Goal>,
    ) -> Outcome<()> {
        self.check_names(block)?;
        let left = self.block(block, scope, goals)?;
        let Some(first) = left.first() else { return Ok(()) };
        let View { statement, at_hand, conclusion } = T::view(first)?;
        let mut stuck = match left.len() {
            1 => Stuck::misuse("the proof ends with a goal still open"),
            count => Stuck::misuse(format!("the proof ends with {count} goals still open")),
        };
        (stuck.statement, stuck.tactic, stuck.at_hand) =
            (statement, Some(block.span), Some(at_hand));
        stuck.names = T::names(first);
        Err(stuck.needed_for("the conclusion", &conclusion))
    }

    /// Refuses a misspelt tactic even where it would not be reached, or where `try` would hide it.
    fn check_names(&self, block: &Block) -> Outcome<()> {
        for tactic in &block.tactics {
            match &tactic.kind {
                TacticKind::Try(inner)
                | TacticKind::Repeat(inner)
                | TacticKind::All(inner)
                | TacticKind::Focus(inner) => self.check_names(inner)?,
                TacticKind::Call(call) => {
                    let names = self.context.names.seen_from(tactic.span);
                    let built_in =
                        || T::USAGE.iter().map(|(name, _)| *name).chain(["show", "sorry"]);
                    if !built_in().any(|name| *name == *call.name)
                        && names.tactic(&call.name).is_none()
                    {
                        let unknown = Diagnostic::new(
                            call.name_span,
                            format!("there is no tactic `{}` for this kind of goal", call.name),
                        );
                        return Err(unknown
                            .suggesting(&call.name, built_in().chain(names.tactic_names()))
                            .into());
                    }
                    if &*call.name == "sorry" {
                        self.context.sorry.set(self.context.sorry.get().or(Some(tactic.span)));
                    }
                }
            }
        }
        Ok(())
    }

    fn block(
        &self,
        block: &Block,
        scope: &Scope<'_>,
        goals: Vec<T::Goal>,
    ) -> Outcome<Vec<T::Goal>> {
        if let (Some(trace), []) = (&self.context.trace, &block.tactics[..])
            && scope.depth() == 0
        {
            return trace.record(self.tactics, block.span, goals, Ok);
        }
        block.tactics.iter().try_fold(goals, |goals, tactic| {
            let run = |goals| self.tactic(tactic, scope, goals);
            let outcome = match &self.context.trace {
                Some(trace) if scope.depth() == 0 => {
                    trace.record(self.tactics, tactic.span, goals, run)
                }
                _ => run(goals),
            };
            outcome.map_err(|mut stuck| {
                stuck.tactic.get_or_insert(tactic.span);
                stuck
            })
        })
    }

    fn tactic(
        &self,
        tactic: &Tactic,
        scope: &Scope<'_>,
        mut goals: Vec<T::Goal>,
    ) -> Outcome<Vec<T::Goal>> {
        if let TacticKind::Focus(block) = &tactic.kind {
            if goals.is_empty() {
                return Err(Stuck::misuse("there is no goal left for this block"));
            }
            return self.prove(block, scope, vec![goals.remove(0)]).map(|()| goals);
        }
        let mut left = Vec::new();
        for goal in goals {
            left.extend(match &tactic.kind {
                TacticKind::Try(block) => {
                    self.attempt(block, scope, &goal)?.unwrap_or_else(|| vec![goal])
                }
                TacticKind::Repeat(block) => self.repeat(block, scope, goal)?,
                TacticKind::All(block) | TacticKind::Focus(block) => {
                    self.block(block, scope, vec![goal])?
                }
                TacticKind::Call(call) => self.call(call, tactic.span, scope, goal)?,
            });
        }
        Ok(left)
    }

    fn attempt(
        &self,
        block: &Block,
        scope: &Scope<'_>,
        goal: &T::Goal,
    ) -> Outcome<Option<Vec<T::Goal>>> {
        self.tactics.proof().attempt(self.block(block, scope, vec![goal.clone()]))
    }

    fn repeat(&self, block: &Block, scope: &Scope<'_>, goal: T::Goal) -> Outcome<Vec<T::Goal>> {
        let (mut running, mut stopped) = (vec![goal], Vec::new());
        while let Some(goal) = running.pop() {
            self.tactics.proof().spend(TURN)?;
            match self.attempt(block, scope, &goal)? {
                Some(next) => running.extend(next.into_iter().rev()),
                None => stopped.push(goal),
            }
        }
        Ok(stopped)
    }

    fn call(
        &self,
        call: &Call,
        span: Span,
        scope: &Scope<'_>,
        goal: T::Goal,
    ) -> Outcome<Vec<T::Goal>> {
        self.tactics.proof().spend(TURN)?;
        tracing::debug!("tactic `{}`", call.name);
        let names = self.context.names.seen_from(span);
        if let Some(defined) = names.tactic(&call.name) {
            if defined.params.len() != call.arguments.len()
                || !call.clauses.is_empty()
                || call.proof.is_some()
            {
                return Err(Stuck::misuse(format!(
                    "write it as `{}({})`",
                    call.name,
                    defined.params.join(", ")
                )));
            }
            if scope.depth() >= CALL_DEPTH {
                return Err(Reason::Limit.into());
            }
            self.check_names(&defined.body)?;
            return self.block(
                &defined.body,
                &scope.calling(&defined.params, &call.arguments),
                vec![goal],
            );
        }
        let is_bare = call.arguments.is_empty() && call.clauses.is_empty() && call.proof.is_none();
        match &*call.name {
            name @ ("sorry" | "show") if !is_bare => {
                Err(Diagnostic::new(call.name_span, format!("write it as `{name}`")).into())
            }
            "sorry" => self.tactics.admit(goal).map(|()| Vec::new()),
            "show" if self.context.shown.borrow().len() >= SHOWN => Err(Reason::Limit.into()),
            "show" => {
                let shown = display::<T>(self.tactics.proof().prover, &goal, span)?;
                self.context.shown.borrow_mut().push(shown);
                Ok(vec![goal])
            }
            _ => self.tactics.run(goal.clone(), &Invocation::new(self, call, scope)?).or_else(
                |mut stuck| {
                    if stuck.at_hand.is_none() {
                        stuck.at_hand = Some(T::view(&goal)?.at_hand);
                        stuck.names = T::names(&goal);
                    }
                    Err(stuck)
                },
            ),
        }
    }
}

/// The goal, as `show` and the editor describe it.
fn display<T: Tactics>(prover: &Prover, goal: &T::Goal, span: Span) -> Outcome<Diagnostic> {
    let view = T::view(goal)?;
    let board =
        Whiteboard::new(prover, T::names(goal).as_ref(), &view.at_hand, &[&view.conclusion]);
    let mut shown = Diagnostic::new(span, "the goal").with_note(board.note());
    if let Some(statement) = view.statement {
        shown = shown.with_label(statement, "this runs next");
    }
    for (span, label) in board.legend() {
        shown = shown.with_label(span, label);
    }
    Ok(shown.with_note(format!("to show: {}", board.quote(&view.conclusion))))
}
