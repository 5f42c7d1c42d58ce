//! Triples, taken apart. The rules that the two kinds of triple share are written once.

use super::op::at_least;
use super::{LrgOp, id, nothing};
use crate::error::ensure;
use crate::{Error, Op, Result, Term};

/// What a thread shares with its environment: the `R; G; I` of the paper's judgement.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sharing {
    /// What the environment may do to the shared state.
    pub rely: Term,
    /// What the thread may do to it.
    pub guarantee: Term,
    /// Which part of the state that is.
    pub invariant: Term,
}

/// A sequential or a concurrent triple.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Triple {
    /// The precondition.
    pub pre: Term,
    /// The command.
    pub command: Term,
    /// The postcondition.
    pub post: Term,
    /// What is shared, unless the triple is sequential.
    pub sharing: Option<Sharing>,
}

impl Sharing {
    /// `Emp; Emp; emp`.
    pub fn none() -> Result<Sharing> {
        Ok(Sharing { rely: nothing()?, guarantee: nothing()?, invariant: Term::star([])? })
    }

    /// `R ** R′; G ** G′; I ** I′`, with `Emp` left out of a `**`.
    pub fn beside(&self, other: &Sharing) -> Result<Sharing> {
        let unit = nothing()?;
        let join = |first: &Term, second: &Term| match () {
            () if *first == unit => Ok(second.clone()),
            () if *second == unit => Ok(first.clone()),
            () => first.beside(second),
        };
        Ok(Sharing {
            rely: join(&self.rely, &other.rely)?,
            guarantee: join(&self.guarantee, &other.guarantee)?,
            invariant: self.invariant.beside(&other.invariant)?,
        })
    }

    /// The claims `fences(I, R)` and `fences(I, G)`.
    pub fn fences(&self) -> Result<[Term; 2]> {
        let fences = |action| Term::of(LrgOp::Fences, [&self.invariant, action]);
        Ok([fences(&self.rely)?, fences(&self.guarantee)?])
    }

    /// The claim `assertion |- I ** true`.
    pub fn is_within(&self, assertion: &Term) -> Result<Term> {
        assertion.entails(&at_least(&self.invariant)?)
    }

    /// The claim `stable(assertion, R ** Id)`.
    pub fn is_stable(&self, assertion: &Term) -> Result<Term> {
        Term::of(LrgOp::Stable, [&self.rely.beside(&id()?)?, assertion])
    }
}

impl Triple {
    /// The parts of `claim`, if it is a triple.
    pub fn of(claim: &Term) -> Result<Triple> {
        let (Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent), [pre, command, post, rest @ ..]) =
            claim.shape()
        else {
            return Err(Error::Shape("a triple"));
        };
        let sharing = <&[Term; 3]>::try_from(rest).ok().cloned();
        let sharing =
            sharing.map(|[rely, guarantee, invariant]| Sharing { rely, guarantee, invariant });
        Ok(Triple { pre: pre.clone(), command: command.clone(), post: post.clone(), sharing })
    }

    /// The claim that the triple makes.
    pub fn claim(&self) -> Result<Term> {
        self.with(&self.pre, &self.command, &self.post)
    }

    /// The claim of another triple, with this one's sharing.
    pub fn with(&self, pre: &Term, command: &Term, post: &Term) -> Result<Term> {
        match &self.sharing {
            Some(sharing) => concurrent(sharing, pre, command, post),
            None => Term::of(LrgOp::Sequential, [pre, command, post]),
        }
    }

    /// What is shared, if the triple is concurrent.
    pub fn shared(&self) -> Result<&Sharing> {
        self.sharing.as_ref().ok_or(Error::Shape("a concurrent triple"))
    }
}

pub(super) fn concurrent(
    sharing: &Sharing,
    pre: &Term,
    command: &Term,
    post: &Term,
) -> Result<Term> {
    let Sharing { rely, guarantee, invariant } = sharing;
    Term::of(LrgOp::Concurrent, [pre, command, post, rely, guarantee, invariant])
}

/// Checks that the premises `found` are the side conditions `needed`, each given with its name.
pub(super) fn ensure_conditions(found: &[&Term], needed: &[(Term, &'static str)]) -> Result<()> {
    ensure(found.len() == needed.len(), Error::PremiseCount)?;
    match found.iter().zip(needed).find(|(found, (needed, _))| **found != needed) {
        Some((_, (_, what))) => Err(Error::Mismatch(what)),
        None => Ok(()),
    }
}
