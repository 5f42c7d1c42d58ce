//! The assertions, actions and judgements of local rely-guarantee.

use serde::{Deserialize, Serialize};

use super::Command;
use super::code::as_code;
use crate::term::sorting::{accepts, over_integers};
use crate::{Name, Op, Result, Sort, Term};

/// The operators of local rely-guarantee.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LrgOp {
    /// `var(name, value)`: exactly this program variable.
    Var(Name),
    /// `p -o q`: some state of `p` can be added, and gives one of `q`.
    Septract,
    /// `p -* q`: each state of `p` that can be added gives one of `q`.
    Wand,
    /// `matches(q, c)`: if this state and one of `q` are parts of one whole, then they are the same
    /// part, and the pure formula `c` holds.
    Matches,

    /// The action `p ~> q`: from any state of `p` to any state of `q`.
    Transition,
    /// The action `same(p)`: from a state of `p` to itself.
    Same,

    /// The claim that no state has two parts that satisfy the assertion.
    Precise,
    /// The claim `Stable(a, p)`: the action leads from `p` only to `p`.
    Stable,
    /// The claim `Fences(I, a)`, which is the paper's `I ▷ a`.
    Fences,
    /// The claim `Sequential(p, C, q)`, as in the paper's Definition 6.1.
    Sequential,
    /// The claim `Concurrent(p, C, q, R, G, I)`: Definition 6.5, and all that Lemma 6.7 concludes.
    Concurrent,
    /// The claim `Pointwise(p, Bind X. A)`: `A` holds whenever `X` is a single state of `p`.
    Pointwise,

    /// `Read(Bind v. E)`: an expression, a guard or a command, with this program variable's value
    /// for `v`. Before a command, reading is a step of its own: so are arguments passed.
    Read(Name),
    /// A node of program text.
    Command(Command),

    /// The assertion `States(Bind X. A)`: the claim `A` holds when `X` is this single state.
    States,
}

impl From<LrgOp> for Op {
    fn from(op: LrgOp) -> Op {
        Op::Lrg(op)
    }
}

impl LrgOp {
    pub(crate) fn sort_of(&self, args: &[Term]) -> Option<Sort> {
        use Sort::{Action, Bool, Claim, Int, Pred};
        let signature = |params: &[Sort], sort: Sort| accepts(params, args).then_some(sort);
        match (self, args) {
            (LrgOp::Var(_), _) => signature(&[Int], Pred),
            (LrgOp::Septract | LrgOp::Wand, _) => signature(&[Pred, Pred], Pred),
            (LrgOp::Matches, _) => signature(&[Pred, Bool], Pred),
            (LrgOp::Transition, _) => signature(&[Pred, Pred], Action),
            (LrgOp::Same, _) => signature(&[Pred], Action),
            (LrgOp::Precise, _) => signature(&[Pred], Claim),
            (LrgOp::Stable, _) => signature(&[Action, Pred], Claim),
            (LrgOp::Fences, _) => signature(&[Pred, Action], Claim),
            (LrgOp::Sequential, _) => signature(&[Pred, Sort::Command, Pred], Claim),
            (LrgOp::Concurrent, _) => {
                signature(&[Pred, Sort::Command, Pred, Action, Action, Pred], Claim)
            }
            (LrgOp::Pointwise, _) => {
                signature(&[Pred, Sort::Function(Pred.into(), Claim.into())], Claim)
            }
            (LrgOp::States, _) => signature(&[Sort::Function(Pred.into(), Claim.into())], Pred),
            (LrgOp::Read(_), [body]) if matches!(body.op(), Op::Bind(_)) => {
                as_code(&over_integers(body)?)
            }
            (LrgOp::Command(command), _) => command.sort_of(args),
            _ => None,
        }
    }
}

/// The claim that each of two claims implies the other. Left to right is the first conjunct.
pub(super) fn iff(left: &Term, right: &Term) -> Result<Term> {
    Term::new(Op::And, [left.implies(right)?, right.implies(left)?])
}

/// `assertion ** true`.
pub(super) fn at_least(assertion: &Term) -> Result<Term> {
    assertion.beside(&Term::bool(true)?)
}
