//! What is wrong with an assignment, if anything, and the lemmas that rule it out.

use palisade_kernel::{Op, Sort, Term};

use super::Search;
use super::application::{Application, is_nonlinear, is_uninterpreted};
use super::quantifier::{LIKELY, UNLIKELY};
use super::snapshot::Snapshot;
use crate::arithmetic::axiom::Axiom;
use crate::arithmetic::{Result, Unproved};

/// How deeply a recursive function is unfolded where its arguments are not literals.
const UNFOLDINGS: u32 = 4;

/// How many times `a % b` is taken back to `(a - b) % b`, for a `b` that is no literal.
const PERIODS: u32 = 2;

/// How many times in a row a product is multiplied out or regrouped.
const EXPANSIONS: u32 = 8;

/// How many times products are tied to the present values of their factors.
const PRODUCT_ROUNDS: usize = 64;

impl Search<'_> {
    /// Adds lemmas that the complete assignment overlooks. If there are none, the search is over.
    pub(super) fn refine(&mut self) -> Result<()> {
        let mut snapshot = self.snapshot()?;
        self.restart();
        // Cheapest and surest first. Each says whether it added anything.
        if self.add_witnesses(&snapshot)?
            || self.join_names(&snapshot)?
            || self.join_applications(&snapshot)?
            || self.unfold(&snapshot)?
            || self.instantiate(&snapshot, LIKELY)?
        {
            return self.encode();
        }
        let is_wrong = |term: &Term| {
            snapshot.is_miscalculated(term)
                || self.call(term).is_some_and(|call| !self.parts.contains_key(call))
        };
        if !snapshot.terms.iter().any(is_wrong) && self.meets_universals(&mut snapshot)? {
            return Err(Unproved::False(snapshot.model(|term| self.call(term).is_some())?));
        }
        if self.instantiate(&snapshot, UNLIKELY)?
            || self.expand_products(&snapshot)?
            || self.multiply(&snapshot)?
        {
            return self.encode();
        }
        Err(Unproved::Unknown)
    }

    /// Adds `axiom` unless it has been called for before, and says whether it did.
    pub(super) fn lemma(&mut self, axiom: Axiom) -> Result<bool> {
        let is_new = !self.lemmas.contains(&axiom);
        if is_new {
            self.add_axiom(&axiom)?;
            self.encode()?;
            self.lemmas.insert(axiom);
        }
        Ok(is_new)
    }

    /// The call of a recursive function that a term in normal form is, or is a part of.
    fn call<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let base = is_uninterpreted(term).then(|| Application::of(term).base)?;
        self.prover.theory().declaration(base.as_symbol()?).map(|_| base)
    }

    /// Unfolds each recursive call, and each remainder that is wrong, by one more step.
    fn unfold(&mut self, snapshot: &Snapshot) -> Result<bool> {
        let before = self.lemmas.len();
        for term in &snapshot.terms {
            let generation = self.generations.get(term).copied().unwrap_or(0);
            self.generation = generation + 1;
            if let Some(call) = self.call(term).filter(|_| generation < UNFOLDINGS) {
                if self.lemma(Axiom::Meaning(call.clone()))? {
                    self.parts.insert(
                        call.clone(),
                        vec![call.equals(&self.prover.theory().unfold(call)?)?],
                    );
                }
            } else if *term.op() == Op::Rem
                && generation < PERIODS
                && snapshot.is_miscalculated(term)
                && self.lemma(Axiom::Meaning(term.clone()))?
            {
                let earlier = [Term::new(Op::Sub, term.args())?, term.args()[1].clone()];
                self.parts.entry(term.clone()).or_default().push(Term::new(Op::Rem, earlier)?);
            }
        }
        Ok(self.lemmas.len() > before)
    }

    /// If some product is wrong, gives each its sign, and multiplies it out by one more step.
    fn expand_products(&mut self, snapshot: &Snapshot) -> Result<bool> {
        let is_product =
            |term: &&Term| *term.op() == Op::Mul && *term.sort() == Sort::Int && is_nonlinear(term);
        let (before, products) = (self.lemmas.len(), snapshot.terms.iter().filter(is_product));
        if !products.clone().any(|product| snapshot.is_miscalculated(product)) {
            return Ok(false);
        }
        for product in products {
            let axiom = Axiom::Product(product.clone());
            self.generation = self.generations.get(product).copied().unwrap_or(0) + 1;
            if self.generation <= EXPANSIONS && self.lemma(axiom.clone())? {
                let laws = axiom.clauses(self.prover.theory())?.concat().into_iter();
                let equations = laws.map(|law| law.atom).filter(|atom| *atom.op() == Op::Eq);
                self.parts.entry(product.clone()).or_default().extend(equations);
            }
        }
        Ok(self.lemmas.len() > before)
    }

    /// Makes each wrong product linear for the present value of its first factor, and likewise
    /// each wrong mask or shift for its second operand.
    ///
    /// This finds true counterexamples, and proofs where a factor has few values.
    fn multiply(&mut self, snapshot: &Snapshot) -> Result<bool> {
        let before = self.lemmas.len();
        self.product_rounds += 1;
        for term in &snapshot.terms {
            let (args, fixed) = match term.shape() {
                (Op::Mul, args) => (args, 0),
                (Op::BitAnd | Op::ShiftLeft | Op::ShiftRight, args) => (args, 1),
                _ => continue,
            };
            if self.product_rounds <= PRODUCT_ROUNDS
                && is_nonlinear(term)
                && *term.sort() == Sort::Int
                && snapshot.is_miscalculated(term)
                && let Some(value) = snapshot.value(&args[fixed])
            {
                let mut args = args.to_vec();
                args[fixed] = Term::int(value.clone())?;
                self.lemma(Axiom::Congruence(term.clone(), term.with_args(args)?))?;
            }
        }
        Ok(self.lemmas.len() > before)
    }
}
