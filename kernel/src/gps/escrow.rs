//! Escrows: ownership, locked behind an exclusive key, that travels as knowledge.

use serde::{Deserialize, Serialize};

use super::moves::moves;
use super::op::ensure_normal;
use super::{GpsOp, StakeRole};
use crate::declaration::{ensure_signature, variables};
use crate::inference::Inference;
use crate::{Declaration, Error, Op, Result, Sort, Symbol, Term, Theory};

/// The declaration `key ~> content`. Its one obligation is `key ** key |- false`.
///
/// For a key that is one stake `a`, the obligation is that `a` and `a · a` are not both valid. A spent
/// stake stays in every later total, so it is spent once.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Escrow<T = Term> {
    /// From its parameters to `Escrow`.
    pub symbol: Symbol,
    /// What unpacking consumes: a normal template over the parameters.
    pub key: T,
    /// What is packed: a normal template over the parameters.
    pub content: T,
}

impl Escrow {
    pub(crate) fn obligations(&self, theory: &Theory) -> Result<Vec<Term>> {
        ensure_signature(self.symbol.sort == Sort::Escrow, &self.symbol)?;
        let params = variables(0, &self.symbol.params)?;
        let key = self.key.filled(&params)?;
        ensure_normal(&key, "the key of an escrow")?;
        ensure_normal(&self.content.filled(&params)?, "the content of an escrow")?;
        let is_exclusive = match key.shape() {
            (Op::Gps(GpsOp::Stake), [_, protocol, element]) => {
                let stakes = theory.stakes(protocol)?.filter(|it| it.role == StakeRole::Key);
                stakes.ok_or(Error::WrongProtocol("no stakes that are keys"))?;
                let (pcm, a) = theory.element(element)?;
                pcm.are_elements(&[a, &pcm.sum(a, a)?])?.negated()?
            }
            _ => key.beside(&key)?.entails(&Term::bool(false)?)?,
        };
        Ok(vec![is_exclusive.quantified(&Op::Forall, &params)?])
    }
}

impl Theory {
    /// The key and the content of a declared escrow on its arguments.
    pub fn escrow(&self, escrow: &Term) -> Result<[Term; 2]> {
        let Declaration::Escrow(Escrow { key, content, .. }) = self.declaration_of(escrow)? else {
            return Err(Error::Shape("an escrow"));
        };
        Ok([key.filled(escrow.args())?, content.filled(escrow.args())?])
    }
}

/// ```text
///   E is K ~> P
/// ───────────────
/// P |=> packed(E)
/// ```
pub(super) fn pack(step: &Inference<'_>) -> Result<Term> {
    let ([escrow], []) = step.inputs()?;
    let [_, content] = step.theory.escrow(escrow)?;
    moves(&content, &Term::of(GpsOp::Packed, [escrow])?)
}

/// ```text
///     E is K ~> P
/// ────────────────────
/// K ** packed(E) |=> P
/// ```
pub(super) fn unpack(step: &Inference<'_>) -> Result<Term> {
    let ([escrow], []) = step.inputs()?;
    let [key, content] = step.theory.escrow(escrow)?;
    moves(&key.beside(&Term::of(GpsOp::Packed, [escrow])?)?, &content)
}
