//! The theory of a plot, and the reading of its terms.

use std::cell::RefCell;
use std::collections::HashMap;

use palisade_kernel::gps::StakeRole;
use palisade_kernel::{Declaration, Error, Logic, Rule, Term, Theory};
use palisade_syntax::{Diagnostic, Disk, Item, Locals, Names, Sources, load, parse_expression};
use palisade_tactics::{Fact, Prover, arithmetic};

/// Among the declarations, this keeps stakes in the role of payment although an escrow has one for its key.
const STAKES_PAY: &str = "stakes pay;";

/// Why a plot gives no theorem.
#[derive(Clone, Debug)]
pub(super) enum Failure {
    /// Its text means nothing.
    Malformed(String),
    /// The kernel refused a step, or something that a step needs is not at hand.
    Refused(String),
}

pub(super) type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Refused(error.to_string())
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Malformed(diagnostic.message)
    }
}

pub(super) struct World {
    pub(super) prover: Prover,
    pub(super) names: Names,
    sources: RefCell<Sources>,
    /// What became of each formula without variables.
    proofs: RefCell<HashMap<Term, Option<Fact>>>,
}

impl World {
    pub(super) fn new(declarations: &str) -> Outcome<World> {
        let text = format!("logic gps;\n{}", declarations.replace(STAKES_PAY, ""));
        let (mut sources, mut prover) = (Sources::default(), Prover::new(Logic::Gps));
        let script = load("plot", &text, &mut sources, &Disk).map_err(|mut all| all.remove(0))?;
        for item in script.items {
            let Item::Declaration { mut declaration, name, .. } = item else {
                return Err(Failure::Refused("a declaration is not allowed".into()));
            };
            if let Declaration::Staked(_, stakes) = &mut declaration
                && declarations.contains(STAKES_PAY)
            {
                stakes.role = StakeRole::Payment;
            }
            let obligations = prover.theory().obligations(&declaration)?;
            let proofs = obligations.iter().map(|it| arithmetic::prove(&prover, &[], it).ok());
            let proofs =
                proofs.collect::<Option<_>>().ok_or(Error::Obligation(name.to_string()))?;
            prover.declare(declaration, proofs)?;
        }
        let (sources, proofs) = (RefCell::new(sources), RefCell::default());
        Ok(World { prover, names: script.names, sources, proofs })
    }

    pub(super) fn theory(&self) -> &Theory {
        self.prover.theory()
    }

    pub(super) fn by(
        &self,
        rule: impl Into<Rule>,
        terms: &[&Term],
        premises: &[&Fact],
    ) -> Outcome<Fact> {
        let (rule, terms) = (rule.into(), Vec::from_iter(terms.iter().copied().cloned()));
        let fact = self.prover.by(rule.clone(), terms, premises.iter().copied());
        fact.map_err(|error| Failure::Refused(format!("{rule:?}: {error}")))
    }

    /// A proof of `formula`, from `facts` if it has variables.
    pub(super) fn proof(&self, facts: &[Fact], formula: &Term) -> Option<Fact> {
        let search = |facts| arithmetic::prove(&self.prover, facts, formula).ok();
        if formula.newest_variable().is_some() {
            return search(facts);
        }
        self.proofs.borrow_mut().entry(formula.clone()).or_insert_with(|| search(&[])).clone()
    }

    /// `formula ==> false`, if `formula` has no variables and is false.
    pub(super) fn denial(&self, formula: &Term) -> Option<Fact> {
        let denial = formula.implies(&Term::bool(false).ok()?).ok()?;
        formula.newest_variable().is_none().then(|| self.proof(&[], &denial))?
    }

    /// The term that `text` is. A name means the last of `variables` that has it.
    pub(super) fn term(&self, text: &str, variables: &[Term]) -> Outcome<Term> {
        self.read(text, variables, |expr, locals| self.names.term(expr, locals))
    }

    /// The state of `protocol` that `text` is.
    pub(super) fn state(&self, text: &str, protocol: &Term, variables: &[Term]) -> Outcome<Term> {
        self.read(text, variables, |expr, locals| self.names.state(expr, protocol, locals))
    }

    fn read(
        &self,
        text: &str,
        variables: &[Term],
        resolve: impl Fn(&palisade_syntax::Expr, Locals<'_>) -> Result<Term, Diagnostic>,
    ) -> Outcome<Term> {
        let expr = parse_expression("step", text, Logic::Gps, &mut self.sources.borrow_mut())?;
        let has = |it: &Term, name: &str| it.as_variable().is_some_and(|it| *it.name == *name);
        Ok(resolve(&expr, &|name| variables.iter().rfind(|it| has(it, name)).cloned())?)
    }
}
