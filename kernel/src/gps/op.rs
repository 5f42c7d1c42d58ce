//! The assertions and judgements of GPS+.

use serde::{Deserialize, Serialize};

use super::{Action, Code};
use crate::error::ensure;
use crate::term::sorting::{accepts, all_fit, over_integers};
use crate::{Error, Op, Result, Sort, Term};

/// Which part of a resource triple an assertion is read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Modality {
    /// □: the duplicable core of the local part.
    Known,
    /// ⟨ ⟩: the part that a release fence has made ready to send.
    Shareable,
    /// ⊠: the duplicable core of the part that waits for an acquire fence.
    Pending,
}

/// Which kind of SC event has a stamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Stamped {
    /// A fence.
    Fence,
    /// The very read or write that is spoken of.
    Access,
}

/// The operators of GPS+.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum GpsOp {
    /// `uninit(address)`: a cell that has not been written.
    Uninit,
    /// `at(address, protocol, state)`: the state is in the trace of an atomic location.
    At,
    /// `packed(escrow)`.
    Packed,
    /// `own(ghost, element)`.
    Own,
    /// An assertion under a modality.
    Modal(Modality),
    /// The claim `P |=> Q`.
    Moves,
    /// The claim `Triple(P, program, Bind result. Q)`.
    Triple,

    /// A node of program text.
    Code(Code),
    /// A scope: empty, or an older scope and the value of one more variable.
    Scope,
    /// The program that only gives a value.
    Return,
    /// The program that does one action on values.
    Act(Action),
    /// The program that runs compound code in a scope.
    Run,

    /// `arriving(P)`: the normal assertion `P` holds after the next acquire fence.
    Arriving,
    /// `Share(address, value, fraction)`: a part of a plain cell, written `l |->[q] v`.
    Share,
    /// `frozen(address, value)`, or `frozen(address, value, life)`: a cell that no one can write, for
    /// ever or until the life has ended.
    Frozen,
    /// `loan(address, value, life, fraction)`: the right to a part of a cell when the life has ended.
    Loan,
    /// `block(address, size)`: the right to free what one `alloc` gave.
    Block,
    /// `unborn(life)`: the right to start the life.
    Unborn,
    /// `alive(life, fraction)`: a part of the right to end the life.
    Alive,
    /// `ended(life)`.
    Ended,
    /// `stake(address, protocol, element)`: a part of the total of the location's latest state.
    Stake,
    /// `before(address, protocol, state, stamp)`: the state was seen by the SC event with that stamp.
    Before(Stamped),
    /// `after(address, protocol, state, stamp)`: the state was read at or after that SC event.
    After(Stamped),
    /// `fenced(stamp)`: the SC fence with that stamp happens before now.
    Fenced,
    /// `latest(stamp)`: every SC event that this thread has yet to make has a higher stamp.
    Latest,
}

impl From<GpsOp> for Op {
    fn from(op: GpsOp) -> Op {
        Op::Gps(op)
    }
}

impl GpsOp {
    /// Whether every assertion with this head is knowledge, and so can be copied.
    pub fn is_knowledge(&self) -> bool {
        use GpsOp::{After, At, Before, Ended, Fenced, Frozen, Modal, Packed};
        matches!(
            self,
            At | Packed | Modal(Modality::Known) | Frozen | Ended | Before(_) | After(_) | Fenced
        )
    }

    pub(crate) fn sort_of(&self, args: &[Term]) -> Option<Sort> {
        use Sort::{Assertion, Claim, Int, Life, Pred, Program, Rat};
        let signature = |params: &[Sort], sort: Sort| accepts(params, args).then_some(sort);
        match (self, args) {
            (GpsOp::Uninit, _) => signature(&[Int], Pred),
            (GpsOp::At, _) => signature(&[Int, Sort::Protocol, Sort::State], Pred),
            (GpsOp::Packed, _) => signature(&[Sort::Escrow], Pred),
            (GpsOp::Own, _) => signature(&[Sort::Ghost, Sort::Element], Pred),
            (GpsOp::Modal(Modality::Known), _) => {
                signature(&[Pred], Pred).or(signature(&[Assertion], Assertion))
            }
            (GpsOp::Modal(_), _) => signature(&[Assertion], Assertion),
            (GpsOp::Moves, _) => signature(&[Assertion, Assertion], Claim),
            (GpsOp::Triple, [_, _, post]) if over_integers(post)?.fits(&Assertion) => {
                accepts(&[Assertion, Program], &args[..2]).then_some(Claim)
            }
            (GpsOp::Code(code), _) => code.sort_of(args),
            (GpsOp::Scope, []) => Some(Sort::Scope),
            (GpsOp::Scope, _) => signature(&[Sort::Scope, Int], Sort::Scope),
            (GpsOp::Return, _) => signature(&[Int], Program),
            (GpsOp::Act(action), _) => {
                (args.len() == action.arity() && all_fit(args, &Int)).then_some(Program)
            }
            (GpsOp::Run, _) => signature(&[Sort::Scope, Sort::Code], Program),
            (GpsOp::Arriving, _) => signature(&[Pred], Assertion),
            (GpsOp::Share, _) => signature(&[Int, Int, Rat], Pred),
            (GpsOp::Frozen | GpsOp::Block, [_, _]) => signature(&[Int, Int], Pred),
            (GpsOp::Frozen, _) => signature(&[Int, Int, Life], Pred),
            (GpsOp::Loan, _) => signature(&[Int, Int, Life, Rat], Pred),
            (GpsOp::Unborn | GpsOp::Ended, _) => signature(&[Life], Pred),
            (GpsOp::Alive, _) => signature(&[Life, Rat], Pred),
            (GpsOp::Stake, _) => signature(&[Int, Sort::Protocol, Sort::Element], Pred),
            (GpsOp::Before(_) | GpsOp::After(_), _) => {
                signature(&[Int, Sort::Protocol, Sort::State, Int], Pred)
            }
            (GpsOp::Fenced, _) => signature(&[Int], Pred),
            (GpsOp::Latest, _) => signature(&[Int], Assertion),
            _ => None,
        }
    }
}

impl Modality {
    /// `assertion` under this modality.
    pub fn of(self, assertion: &Term) -> Result<Term> {
        Term::of(GpsOp::Modal(self), [assertion])
    }

    /// As [`Modality::of`], but `emp` stays `emp`, which means the same.
    pub fn around(self, assertion: &Term) -> Result<Term> {
        if *assertion.op() == Op::Emp { Ok(assertion.clone()) } else { self.of(assertion) }
    }
}

/// Checks that the assertion called `what` reads only the local part.
pub(super) fn ensure_normal(assertion: &Term, what: &'static str) -> Result<()> {
    ensure(assertion.sort().fits(&Sort::Pred), Error::NotNormal(what))
}
