//! Compound programs, calls and recursion.

use super::code::value;
use super::op::ensure_normal;
use super::triple::{action, framed, giving, leaving, parts, result, triple};
use super::{Action, Code, Function, GpsOp, Order, program, scope, truth};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Declaration, Error, Integer, Op, Result, Sort, Term, Theory};

/// The scope and the code of a compound program.
fn run(whole: &Term) -> Result<&[Term; 2]> {
    whole.expect(GpsOp::Run, "a compound program")
}

/// The precondition and the postcondition of `premise`, which must be a triple about `needed`.
fn about<'a>(premise: &'a Term, needed: &Term) -> Result<(&'a Term, &'a Term)> {
    let [pre, found, post] = parts(premise)?;
    ensure_same(found, needed, "the program of a premise")?;
    Ok((pre, post))
}

/// ```text
/// { P } a { Q }    { Q[x] ** F } b { R }    x is fresh
/// ──────────────────────────────────────
///      { P ** F } let x = a; b { R }
/// ```
/// `a; b` is the same, with `x` not in scope.
pub(super) fn let_in(step: &mut Inference<'_>) -> Result<Term> {
    let ([whole, bound], [first, second]) = step.inputs()?;
    let [outer, code] = run(whole)?;
    let (head, inner, rest) = match code.shape() {
        (Op::Gps(GpsOp::Code(Code::Let)), [head, rest]) => {
            (head, Term::of(GpsOp::Scope, [outer, bound])?, rest)
        }
        (Op::Gps(GpsOp::Code(Code::Seq)), [head, rest]) => (head, outer.clone(), rest),
        _ => return Err(Error::Shape("a `let` or a sequence")),
    };
    about(first, &program(outer, head)?)?;
    let (middle, post) = about(second, &program(&inner, rest)?)?;
    let (pre, _) = framed(step, first, bound, middle)?;
    Term::of(GpsOp::Triple, [&pre, whole, post])
}

/// ```text
/// [c != 0] { P } a { Q }    [c == 0] { P } b { Q }
/// ────────────────────────────────────────────────
///        { P } if c { a } else { b } { Q }
/// ```
pub(super) fn if_else(step: &mut Inference<'_>) -> Result<Term> {
    let ([whole], [first, second]) = step.inputs()?;
    let [scope, code] = run(whole)?;
    let [test, then, otherwise] = code.expect(Code::If, "an `if`")?;
    let (pre, post) = about(first, &program(scope, then)?)?;
    ensure(
        about(second, &program(scope, otherwise)?)? == (pre, post),
        Error::Mismatch("the second branch"),
    )?;
    let condition = truth(&value(scope, test)?)?;
    step.discharge(0, &condition);
    step.discharge(1, &condition.negated()?);
    Term::of(GpsOp::Triple, [pre, whole, post])
}

/// ```text
/// { P } e { if result == 0 { P } else { Q } }
/// ───────────────────────────────────────────
///          { P } repeat { e } { Q }
/// ```
pub(super) fn repeat(step: &Inference<'_>) -> Result<Term> {
    let ([whole], [premise]) = step.inputs()?;
    let [scope, code] = run(whole)?;
    let [body] = code.expect(Code::Repeat, "a `repeat`")?;
    let (invariant, post) = about(premise, &program(scope, body)?)?;
    let (Op::Bind(_), [post]) = post.shape() else {
        return Err(Error::Shape("a binder"));
    };
    let [test, again, done] = post.expect(Op::If, "a conditional postcondition")?;
    ensure_same(test, &result()?.equals(&Term::int(0)?)?, "the test in the postcondition")?;
    ensure_same(again, invariant, "what is left for the next turn")?;
    triple(invariant, whole, done)
}

/// ```text
///      { P } e { Q }          P is normal
/// ────────────────────────
/// { P } fork { e } { emp }
/// ```
/// A fence orders only its own thread's accesses, so what it prepared cannot pass to another.
pub(super) fn fork(step: &Inference<'_>) -> Result<Term> {
    let ([whole], [premise]) = step.inputs()?;
    let [scope, code] = run(whole)?;
    let [child] = code.expect(Code::Fork, "a `fork`")?;
    let (pre, _) = about(premise, &program(scope, child)?)?;
    ensure_normal(pre, "what a new thread receives")?;
    leaving(pre, whole, &Term::star([])?)
}

impl Theory {
    /// What a call, a weak `cas`, or a fence that both acquires and releases, stands for.
    pub fn expansion(&self, whole: &Term) -> Result<Term> {
        match action(whole)? {
            (Action::Call(symbol), values) => match self.declaration(symbol) {
                Some(Declaration::Function(Function { body, .. })) => {
                    program(&scope(values)?, body)
                }
                _ => Err(Error::Undeclared(symbol.name.to_string())),
            },
            (Action::Fence(order), _) if order.acquires() && order.releases() => {
                let fence = |order: Order| Term::of(Code::Do(Action::Fence(order)), []);
                program(
                    &scope(&[])?,
                    &Term::of(Code::Seq, [&fence(Order::Acquire)?, &fence(Order::Release)?])?,
                )
            }
            (Action::WeakCas(success, failure), values) => {
                program(&scope(values)?, &weak_cas(*success, *failure)?)
            }
            _ => Err(Error::Shape("a call, a weak `cas`, or a fence that acquires and releases")),
        }
    }
}

/// `if any { cas(l, a, b, success, failure) } else { load(l, failure); 0 }`, in the scope `l, a, b`.
fn weak_cas(success: Order, failure: Order) -> Result<Term> {
    let [choice, b, a, l] = [0, 1, 2, 3].map(|index| Term::of(Code::Local(index), []));
    let (l, zero) = (&l?, Term::of(Code::Literal(Integer(0.into())), [])?);
    let strong = Term::of(Code::Do(Action::Cas(success, failure)), [l, &a?, &b?])?;
    let spurious = Term::of(Code::Seq, [&Term::of(Code::Do(Action::Load(failure)), [l])?, &zero])?;
    let either = Term::of(Code::If, [&choice?, &strong, &spurious])?;
    Term::of(Code::Let, [&Term::of(Code::Do(Action::Any), [])?, &either])
}

/// ```text
/// { P } body[v…] { Q }    { P } fence(acq); fence(rel) { Q }
/// ────────────────────    ──────────────────────────────────
///  { P } f(v…) { Q }          { P } fence(acq_rel) { Q }
/// ```
pub(super) fn expand(step: &Inference<'_>) -> Result<Term> {
    let ([whole], [premise]) = step.inputs()?;
    let (pre, post) = about(premise, &step.theory.expansion(whole)?)?;
    Term::of(GpsOp::Triple, [pre, whole, post])
}

/// ```text
/// [S] S with each call expanded    no other assumption has a triple
/// ─────────────────────────────
///               S
/// ```
/// `S` is made of triples about calls by `&&`, `forall` and premises without triples. Read a triple as "safe
/// for `k` steps": every rule holds for each `k`, and this one is induction on `k`. Any other
/// assumption about triples would vary with `k`, and could smuggle in that `S` is false. Any other
/// conjunct of `S` would not hold for free when `k` is 0, and would prove itself.
pub(super) fn recursion(step: &mut Inference<'_>) -> Result<Term> {
    let ([specification], [premise]) = step.inputs()?;
    let expanded = specification.rewrite(|claim, _| match claim.shape() {
        (Op::Gps(GpsOp::Triple), [pre, call, post])
            if matches!(action(call)?.0, Action::Call(_)) =>
        {
            Term::of(GpsOp::Triple, [pre, &step.theory.expansion(call)?, post]).map(Some)
        }
        _ if !has_triple(claim) => Ok(Some(claim.clone())),
        (Op::Implies, [condition, _]) if !has_triple(condition) => Ok(None),
        (Op::And | Op::Forall | Op::Bind(_), parts) if parts.iter().all(has_triple) => Ok(None),
        _ => Err(Error::Shape("a specification of calls")),
    })?;
    ensure_same(premise, &expanded, "the premise")?;
    let is_allowed = |assumption: &Term| assumption == specification || !has_triple(assumption);
    ensure(step.assumptions().all(is_allowed), Error::ImpureAssumption)?;
    if has_triple(specification) {
        step.discharge(0, specification);
    }
    Ok(specification.clone())
}

fn has_triple(claim: &Term) -> bool {
    let is_claim = |part: &Term| *part.sort() == Sort::Claim || matches!(part.op(), Op::Bind(_));
    claim.subterms(is_claim).any(|part| *part.op() == GpsOp::Triple.into())
}

/// ```text
/// ───────────────────
/// { emp } any { emp }
/// ```
pub(super) fn choose(step: &Inference<'_>) -> Result<Term> {
    let ([], []) = step.inputs()?;
    triple(&Term::star([])?, &Term::of(GpsOp::Act(Action::Any), [])?, &Term::star([])?)
}

/// ```text
///             b != 0                           v != 0
/// ─────────────────────────────────    ─────────────────────────
/// { emp } a % b { result == a % b }    { emp } assert(v) { emp }
/// ```
pub(super) fn checked(step: &Inference<'_>) -> Result<Term> {
    let ([whole], [premise]) = step.inputs()?;
    let (tested, given) = match action(whole)? {
        (Action::Remainder, [a, b]) => (b, Term::of(Op::Rem, [a, b])?),
        (Action::Assert, [tested]) => (tested, Term::int(0)?),
        _ => return Err(Error::Shape("a `%` or an `assert`")),
    };
    ensure_same(premise, &truth(tested)?, "the premise")?;
    giving(&Term::star([])?, whole, &given, &Term::star([])?)
}
