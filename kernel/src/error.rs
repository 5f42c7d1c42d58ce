//! Why the kernel refuses a term, a declaration or a step.

use crate::Logic;

/// The result of anything that the kernel checks.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A broken side condition. Each one has a variant of its own.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the message of each variant says what it means")]
pub enum Error {
    // Terms.
    #[error("the arguments of {0} have the wrong number or sort")]
    IllSorted(String),
    #[error("a bound variable stands outside its binder")]
    LooseVariable,
    #[error("past the limit on {0}")]
    Limit(&'static str),

    // Declarations.
    #[error("`{0}` is already declared")]
    Redeclared(String),
    #[error("`{0}` is not declared")]
    Undeclared(String),
    #[error("the declaration of `{0}` mentions a variable that is not its parameter")]
    FreeVariable(String),
    #[error("the declaration of `{0}` does not fit its signature")]
    Signature(String),
    #[error("`{0}` calls itself under a binder, where no measure can be checked")]
    RecursionUnderBinder(String),
    #[error("`{0}` does not occur positively in its own definition")]
    NotPositive(String),
    #[error("the states or the order of protocol `{0}` are listed twice or do not exist")]
    MalformedProtocol(String),
    #[error("the proofs do not establish what the declaration of `{0}` needs")]
    Obligation(String),

    // Any step.
    #[error("a premise is a theorem of another theory")]
    ForeignTheorem,
    #[error("this does not belong to the logic of the theory, which is {0:?}")]
    WrongLogic(Logic),
    #[error("the rule has the wrong number of premises")]
    PremiseCount,
    #[error("the rule has the wrong number of terms")]
    TermCount,
    #[error("expected {0}")]
    Shape(&'static str),
    #[error("{0} is not what the rule needs")]
    Mismatch(&'static str),
    #[error("`{0}` is not fresh")]
    NotFresh(String),

    // Certificates.
    #[error("the certificate refers to a term or a clause that does not exist")]
    DanglingReference,
    #[error("the inequalities do not add up to a contradiction")]
    NoContradiction,
    #[error("an inequality has a negative coefficient")]
    NegativeCoefficient,
    #[error("the clauses do not propagate to a conflict")]
    NoConflict,
    #[error("the certificate does not end in the empty clause")]
    Unfinished,

    // Separation logic and GPS+.
    #[error("a conjunct that the rule needs is missing")]
    MissingConjunct,
    #[error("a ghost move cannot be part of an entailment")]
    MoveInEntailment,
    #[error("{0} must be normal, with no `shareable`, `pending`, `arriving` or `latest` inside")]
    NotNormal(&'static str),
    #[error("the cores of `{0}` are knowledge only if they are proved to add up")]
    NotAdditive(String),
    #[error("the rule does not hold for this memory order")]
    WrongOrder,
    #[error("the program uses a variable that is not in scope")]
    UnboundLocal,
    #[error("a proof by recursion can assume no other triple")]
    ImpureAssumption,
    #[error("the rule does not hold for a protocol with {0}")]
    WrongProtocol(&'static str),
    #[error("an access needs a positive part of `alive` that is local")]
    NotAlive,

    // Fixed threads.
    #[error("`{0}` is local to another thread, or to each of several copies")]
    ForeignLocal(String),
    #[error("only a variable of the program can be assigned to")]
    NotAssignable,
    #[error("a loop cannot be part of a single step")]
    LoopInAtomic,
    #[error("the auxiliary variable `{0}` affects {1}, so it cannot be erased")]
    AuxiliaryEscapes(String, &'static str),
    #[error("the outline mentions `{0}`, which is not part of the state")]
    OutsideState(String),
    #[error("a premise about every state rests on an assumption about a variable")]
    AssumedState,
    #[error("under a weak model, a statement can make only one access to shared memory")]
    TwoAccesses,
    #[error(
        "under a weak model, `atomic` can only add auxiliary statements to one simple statement"
    )]
    WeakAtomic,
    #[error("under a weak model, an auxiliary statement cannot read a shared variable")]
    AuxiliaryAccess,
    #[error("`acquire` can mark only a load, and `release` only a store")]
    MisplacedMark,
    #[error("under `timestamps`, a loop cannot store to a shared variable")]
    StoreInLoop,

    // Local rely-guarantee.
    #[error("the precondition does not own the program variable `{0}`")]
    UnownedVariable(String),
    #[error("the assertion may hold of more than one state")]
    NotExact,
    #[error("the claim does not hold of an assertion there just when it holds of each state")]
    NotPointwise,

    // More on fixed threads.
    #[error("a `break` has nothing to leave")]
    StrayBreak,
    #[error("the ways out of one atomic block must all lead to one place")]
    TwoExits,
    #[error(
        "the number of copies of a thread can depend only on shared variables that never change"
    )]
    ChangingCount,
    #[error("this needs a fixed number of threads")]
    OpenCount,
    #[error("{0} can be used only `under sc`")]
    OnlySc(&'static str),
}

/// Fails with `error` unless `condition` holds.
pub(crate) fn ensure(condition: bool, error: Error) -> Result<()> {
    if condition { Ok(()) } else { Err(error) }
}
