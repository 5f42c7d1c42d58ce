//! Goals: a state, how far its program has run, and what is to happen after.

mod changing;
mod invariant;
mod join;
mod piece;
mod unrolling;

use std::rc::Rc;

use palisade_kernel::gps::{Code, GpsOp, GpsRule};
use palisade_kernel::pure::PureRule;
use palisade_kernel::{Name, Result, Sort, Symbol, Term};
use palisade_program::kernel::Role;
use palisade_syntax::Span;

pub(super) use self::changing::Changing;
pub(super) use self::invariant::Invariant;
pub(super) use self::join::{Exit, Join};
pub(super) use self::piece::Piece;
pub(super) use self::unrolling::Unrolling;
use super::access::Locals;
use super::assume::Assumer;
use super::state::{Aim, State};
use crate::goal::{Late, Meaning, Outcome, Proof, sides, substitute};
use crate::{Fact, Prover};

/// How far a goal has come.
#[derive(Clone)]
pub(super) enum Position {
    /// This program is still to run.
    Before(Piece),
    /// The innermost block has given this value.
    After(Term),
    /// Nothing is left to run, and this assertion is to be shown.
    End(Term),
}

/// What a block of code knows of its surroundings.
#[derive(Clone)]
pub(super) struct Setting {
    /// The block's postcondition.
    pub(super) post: Late,
    /// The postcondition of the whole thread.
    pub(super) final_post: Late,
    /// Where its value goes, unless it is a whole thread.
    pub(super) join: Option<Rc<Join>>,
    /// The program variables in scope. One that is assigned stands here as the address of its cell.
    pub(super) locals: im::OrdMap<Name, Term>,
    /// The parameters of the functions around. Any other meaning of their names comes first.
    pub(super) parameters: im::OrdMap<Name, Term>,
    /// The statements whose points have been noted for a report. Passes make several of one.
    pub(super) noted: im::OrdSet<Span>,
    /// The functions whose bodies are being run.
    pub(super) calls: im::Vector<Symbol>,
}

impl Setting {
    /// The setting of a whole thread.
    pub(super) fn thread(post: Term) -> Setting {
        let post = Late::known(post);
        Setting {
            final_post: post.clone(),
            post,
            join: None,
            locals: im::OrdMap::new(),
            parameters: im::OrdMap::new(),
            noted: im::OrdSet::new(),
            calls: im::Vector::new(),
        }
    }

    /// What must be proved at `position`.
    pub(super) fn aim(&self, position: &Position) -> Aim {
        match position {
            Position::Before(piece) => Aim::Triple(piece.program.clone(), self.post.clone()),
            Position::After(value) => Aim::Returns(value.clone(), self.post.clone()),
            Position::End(conclusion) => Aim::Moves(Late::known(conclusion.clone())),
        }
    }

    pub(super) fn task(&self, mut state: State, position: Position) -> Task {
        state.aim = self.aim(&position);
        Task { state, position, setting: self.clone() }
    }
}

impl Locals for Setting {
    fn lookup(&self, state: &State, name: &str) -> Option<Term> {
        let local = self.locals.get(name).map(|it| state.variables.value(it).unwrap_or(it));
        local
            .or_else(|| state.names.get(name))
            .or_else(|| self.parameters.get(name))
            .or_else(|| state.names.labelled(name))
            .cloned()
    }
}

/// One goal of a proof.
#[derive(Clone)]
pub(crate) struct Task {
    pub(super) state: State,
    pub(super) position: Position,
    pub(super) setting: Setting,
}

impl Task {
    /// The same goal in each of `states`.
    pub(super) fn in_each(&self, states: Vec<State>) -> Vec<Task> {
        states.into_iter().map(|state| Task { state, ..self.clone() }).collect()
    }

    /// The goal in each case of `assertion`, which is in hand.
    pub(super) fn assuming(&self, assumer: &Assumer<'_>, assertion: &Term) -> Outcome<Vec<Task>> {
        Ok(self.in_each(assumer.assume(self.state.clone(), assertion)?))
    }

    /// The goal of showing `conclusion` in `state`, by ghost moves if this goal allows them.
    pub(super) fn showing(&self, mut state: State, conclusion: &Term) -> Task {
        let late = Late::known(conclusion.clone());
        state.aim = if state.may_move() { Aim::Moves(late) } else { Aim::Entails(late) };
        Task { state, position: Position::End(conclusion.clone()), setting: self.setting.clone() }
    }

    /// The term that a script means by `name` here.
    pub(super) fn lookup(&self, name: &str) -> Option<Term> {
        self.setting.lookup(&self.state, name)
    }
}

/// What follows a statement.
#[derive(Clone)]
pub(super) struct Sequel {
    /// A fresh variable for the statement's value.
    pub(super) result: Term,
    /// The `let` or sequence that the statement starts, unless it is the last of its block.
    whole: Option<Term>,
    /// If that is a `let`, what it stands for, and the name that it binds.
    pub(super) role: Role,
    pub(super) name: Option<Name>,
    pub(super) next: Position,
    pub(super) setting: Setting,
}

impl Sequel {
    /// The first statement of `piece` and what follows it. Names its value in `state`.
    pub(super) fn split(
        prover: &Prover,
        script: &palisade_syntax::Names,
        state: &mut State,
        piece: &Piece,
        setting: &Setting,
    ) -> Result<(Piece, Sequel)> {
        let (mut setting, whole) = (setting.clone(), Some(piece.program.clone()));
        let name = piece.source.as_ref().and_then(|source| source.binds.clone());
        let mut role = Role::Plain;
        // A label can be written in a tactic, where it must not hide a definition.
        let unnamed = |state: &mut State, hint: &str, label: &str, meaning: Meaning| {
            let suffix = if script.symbol(label).is_some() { "_value" } else { "" };
            state.names.fresh_as(prover, hint, Sort::Int, &format!("{label}{suffix}"), meaning)
        };
        let value_of = |state: &mut State, hint: &str, head: &Piece| {
            unnamed(state, hint, &head.value_name(), Meaning::Value(head.span()))
        };
        let (head, result, whole, next) = match piece.compound() {
            Some((Code::Let, _)) => {
                role = piece.role().cloned().unwrap_or_default();
                let result = match (&role, name.as_deref()) {
                    (Role::Cell, _) => state.names.fresh(prover, "_cell", Sort::Int)?,
                    (Role::Value, Some(name)) => state.names.numbered(prover, name)?,
                    (_, None) if piece.part(0)?.role() == Some(&Role::Variable) => {
                        state.names.fresh(prover, "_read", Sort::Int)?
                    }
                    (_, Some(name)) if name != "_" => {
                        let result = state.names.fresh(prover, name, Sort::Int)?;
                        state.names.mark_written(&result);
                        result
                    }
                    (_, name) => value_of(state, name.unwrap_or("tmp"), &piece.part(0)?)?,
                };
                setting.locals.extend(name.clone().map(|name| (name, result.clone())));
                let scope = Term::of(GpsOp::Scope, [&piece.program.args()[0], &result])?;
                (piece.part(0)?, result, whole, Position::Before(piece.part_in(&scope, 1)?))
            }
            Some((Code::Seq, _)) => (
                piece.part(0)?,
                value_of(state, "_r", &piece.part(0)?)?,
                whole,
                Position::Before(piece.part(1)?),
            ),
            _ => {
                let result = match setting.join {
                    Some(_) => value_of(state, "r", piece)?,
                    None => unnamed(state, "r", "result", Meaning::Result)?,
                };
                (piece.clone(), result.clone(), None, Position::After(result))
            }
        };
        // The last statement of a block gives the block's value.
        if whole.is_none()
            && setting.join.as_ref().is_some_and(|it| it.sequel.role == Role::Generated)
        {
            role = Role::Generated;
        }
        state.place = head.span().or(state.place);
        Ok((head, Sequel { result, whole, role, name, next, setting }))
    }

    /// The sequel that goes on at `next`, whatever the `result` is.
    fn to(result: Term, next: Position, setting: Setting) -> Sequel {
        Sequel { result, whole: None, role: Role::Plain, name: None, next, setting }
    }

    /// Whether the statement is the last of its block.
    pub(super) fn is_last(&self) -> bool {
        self.whole.is_none()
    }

    /// Whether the statement's value has no name in the script, and only serves a larger expression.
    pub(super) fn is_operand(&self) -> bool {
        let kind = self.whole.as_ref().and_then(|whole| whole.args().get(1)).map(Term::op);
        self.name.is_none() && kind == Some(&Code::Let.into())
    }

    /// Whether `value` is a number that only tells the rest which way to go, as a pass has a loop
    /// tell how it ended. Paths with different numbers are not merged, and no goal shows them.
    pub(super) fn is_decided_by(&self, value: &Term) -> bool {
        self.role == Role::Generated && value.as_int().is_some()
    }

    /// Whether what follows starts with an `if`.
    pub(super) fn is_a_branch(&self) -> bool {
        let Position::Before(piece) = &self.next else { return false };
        match piece.compound() {
            Some((Code::Let | Code::Seq, [head, _])) => *head.op() == Code::If.into(),
            kind => matches!(kind, Some((Code::If, _))),
        }
    }

    /// The statement's `triple`, followed by the proof of the `rest`.
    pub(super) fn combine(&self, proof: &Proof<'_>, triple: &Fact, rest: Fact) -> Result<Fact> {
        let rest = proof.including(rest, &sides(triple)?.1.at(&self.result)?)?;
        match &self.whole {
            Some(whole) => {
                proof.prover.by(GpsRule::Let, [whole.clone(), self.result.clone()], [triple, &rest])
            }
            None => proof.prover.by(GpsRule::Consequence, [self.result.clone()], [triple, &rest]),
        }
    }

    /// The goal after the statement, with `value`, a variable or a number, in place of the result.
    /// Its proof may assume that the two are equal.
    pub(super) fn resume_with(
        &self,
        proof: &Proof<'_>,
        mut state: State,
        value: &Term,
    ) -> Outcome<Task> {
        let replaced = |term: &Term| substitute(term, &[(self.result.clone(), value.clone())]);
        let next = match &self.next {
            Position::Before(piece) if piece.program.mentions(&self.result) => {
                Position::Before(Piece { program: replaced(&piece.program)?, ..piece.clone() })
            }
            Position::After(given) => Position::After(replaced(given)?),
            _ => return Ok(self.resume(state)),
        };
        let (aim, result, value) =
            (self.setting.aim(&self.next), self.result.clone(), value.clone());
        state.hole = proof.refine(state.hole, move |proof, rest| {
            let context = aim.judgement(sides(&rest)?.0)?.bind(&result)?;
            let given = proof.prover.assume(&result.equals(&value)?)?;
            let equation = proof.deduce(&[given], &value.equals(&result)?)?;
            Ok(proof.prover.by(PureRule::Substitute, [context], [&equation, &rest])?)
        });
        Ok(self.setting.task(state, next))
    }

    /// The goal after the statement, in `state`.
    pub(super) fn resume(&self, state: State) -> Task {
        self.setting.task(state, self.next.clone())
    }
}
