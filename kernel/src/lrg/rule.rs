//! The list of the rules of local rely-guarantee.

use serde::{Deserialize, Serialize};

use super::{
    action, atomic, cell, control, fence, focus, local, precision, primitive, septraction, sharing,
    structural,
};
use crate::inference::Inference;
use crate::{Op, Result, Term};

/// The rules of local rely-guarantee. Each lists its terms; its function draws it in full.
///
/// A *cell* is `x |-> v` or `var(t, v)`. `A <=> B` stands for `(A ==> B) && (B ==> A)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LrgRule {
    /// Terms: two cells. Shows that they are in different places.
    Distinct,
    /// Terms: a cell and a value. Shows that it matches the cell in its place with that value.
    Agree,
    /// Terms `p`. Gives what `precise(p)` means.
    Precise,
    /// From `p |- matches(q, c)`, gives `q |- matches(p, c)`.
    MatchSwap,
    /// From `c`, gives `emp |- matches(emp, c)`.
    MatchEmp,
    /// From two matches, the second of which may use what the first shows, gives their `**`.
    MatchStar,

    /// Terms `p`, `f` and `q`. Gives `(p ** f) && q |- p ** (f && (p -o q))`.
    SeptractIntro,
    /// Terms `q`. Gives `emp -o q |- q`.
    SeptractEmp,
    /// Terms `p` and `q`. From a match, takes its two sides out of a septraction.
    Cancel,
    /// Terms: a cell `c`, `p`, `q`, and cells `d…`. Shows where `c` lies in `(c ** p) -o (d… ** q)`.
    Locate,
    /// Terms `p`. From `f ** p |- q`, gives `f |- p -* q`.
    WandIntro,
    /// Terms `p` and `q`. Gives `(p -* q) ** p |- q`.
    WandElim,
    /// Terms `A`, `X` and `p`. From `A[p]`, gives `A` at each state of `p`.
    ToPointwise,
    /// Terms `A`, `X` and `p`. From `A` at each state of `p`, gives `A[p]`.
    FromPointwise,

    /// Terms `p`. Gives `same(p) |- p ~> p`.
    Stutter,
    /// Terms `p`, a `**` of cells. Gives `p ~> p |- same(p)`.
    Exact,
    /// Terms `a`. Gives `a |- True`.
    Anything,
    /// Terms `a`. Gives `a ** Emp -||- a`.
    Unit,
    /// Terms `p`, `q`, `p′` and `q′`. Splits `(p ** p′) ~> (q ** q′)`, both ways.
    SplitTransition,
    /// Terms `p` and `q`. Splits `same(p ** q)`, both ways.
    SplitSame,
    /// Terms `I` and `a`. Gives what `fences(I, a)` means.
    Fences,
    /// Lemma 5.4. Terms `p`, `q`, `s` and `r`. Gives what `stable(r, (p ~> q) ** same(s))` means.
    Interference,
    /// Lemma 5.10.
    StableStar,
    /// From `R; G; I |- { p } skip { p }`, gives `stable(p, R ** Id)`.
    StableSkip,

    /// Terms: a precondition and a command of one step. Gives their sequential triple.
    Primitive,
    /// Terms `r`. Adds it to both ends of a sequential triple.
    SequentialFrame,
    /// P-SEQ.
    Sequence,
    /// P-IF. Terms: the conclusion.
    If,
    /// P-WHILE. Terms: the conclusion.
    While,
    /// Terms: the conclusion, and the value of the variable that is read.
    Let,
    /// Terms `C`. From a triple of [`Theory::rearranged`](crate::Theory::rearranged), gives it of `C`.
    Rearrange,
    /// CSQ. Terms: the conclusion.
    Consequence,
    /// P-EX. Terms: a fresh variable.
    Exists,
    /// P-CONJ.
    Conjunction,
    /// P-DISJ.
    Disjunction,

    /// ENV.
    Env,
    /// The converse of ENV.
    Alone,
    /// ATOMIC. Terms `p`, the block, `q` and `f`.
    Atomic,
    /// ATOMIC-R.
    AtomicRely,
    /// PAR. Terms: none; or the bodies of the two postconditions, and the variables that they bind.
    Par,
    /// FRAME. Terms `r`.
    Frame,
    /// HIDE. Terms `R′`, `G′` and `I′`.
    Hide,

    /// Terms `p`, `f` and `q`. Gives `f && (p -o q) |- p -o ((p ** f) && q)`.
    Restore,
    /// Terms `p` and `Bind X. A`. Gives what `Pointwise(p, X. A)` means, as an entailment.
    Comprehension,
    /// Terms: the conclusion, whose command starts with a `local`.
    Local,
}

impl LrgRule {
    pub(crate) fn apply(self, step: &mut Inference<'_>) -> Result<Term> {
        match self {
            LrgRule::Distinct => cell::distinct(step),
            LrgRule::Agree => cell::agree(step),
            LrgRule::Precise => precision::precise(step),
            LrgRule::MatchSwap => precision::match_swap(step),
            LrgRule::MatchEmp => precision::match_emp(step),
            LrgRule::MatchStar => precision::match_star(step),
            LrgRule::SeptractIntro => septraction::septract_intro(step),
            LrgRule::SeptractEmp => septraction::septract_emp(step),
            LrgRule::Cancel => septraction::cancel(step),
            LrgRule::Locate => septraction::locate(step),
            LrgRule::WandIntro => septraction::wand_intro(step),
            LrgRule::WandElim => septraction::wand_elim(step),
            LrgRule::ToPointwise => focus::to_pointwise(step),
            LrgRule::FromPointwise => focus::from_pointwise(step),
            LrgRule::Stutter => action::stutter(step),
            LrgRule::Exact => action::exact(step),
            LrgRule::Anything => action::anything(step),
            LrgRule::Unit => action::unit(step),
            LrgRule::SplitTransition => action::split_transition(step),
            LrgRule::SplitSame => action::split_same(step),
            LrgRule::Fences => fence::fences(step),
            LrgRule::Interference => fence::interference(step),
            LrgRule::StableStar => fence::stable_star(step),
            LrgRule::StableSkip => fence::stable_skip(step),
            LrgRule::Primitive => primitive::primitive(step),
            LrgRule::SequentialFrame => structural::sequential_frame(step),
            LrgRule::Sequence => control::sequence(step),
            LrgRule::If => control::if_else(step),
            LrgRule::While => control::while_loop(step),
            LrgRule::Let => control::let_in(step),
            LrgRule::Rearrange => control::rearrange(step),
            LrgRule::Consequence => structural::consequence(step),
            LrgRule::Exists => structural::exists(step),
            LrgRule::Conjunction => structural::combine(step, &Op::And),
            LrgRule::Disjunction => structural::combine(step, &Op::Or),
            LrgRule::Env => sharing::env(step),
            LrgRule::Alone => sharing::alone(step),
            LrgRule::Atomic => atomic::atomic(step),
            LrgRule::AtomicRely => atomic::atomic_rely(step),
            LrgRule::Par => sharing::par(step),
            LrgRule::Frame => sharing::frame(step),
            LrgRule::Hide => sharing::hide(step),
            LrgRule::Restore => septraction::restore(step),
            LrgRule::Comprehension => focus::comprehension(step),
            LrgRule::Local => local::local(step),
        }
    }
}
