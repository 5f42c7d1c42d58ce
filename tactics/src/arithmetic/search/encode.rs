//! From formulas to clauses and comparisons.

use palisade_kernel::pure::Literal;
use palisade_kernel::{Op, Sort, Term};
use rustc_hash::FxHashSet;

use super::Search;
use super::application::{Application, is_scalar};
use crate::arithmetic::axiom::{Axiom, no, yes};
use crate::arithmetic::sat::{Lit, Origin};
use crate::arithmetic::{Result, budget};

/// The formula of a propositional variable, and how much of it the search has taken in.
pub(super) struct Atom {
    pub(super) formula: Term,
    /// Whether it is compared in the simplex, or listed among the equations of ghost names.
    is_interpreted: bool,
    /// Whether it must be given a truth value, and bear out either one.
    is_demanded: bool,
}

pub(super) enum Task {
    /// Tie a demanded variable to its formula.
    Formula(usize),
    /// Say what is known of an integer atom or a ghost name, which is in normal form.
    Datum(Term),
}

impl Search<'_> {
    /// The propositional literal for `literal`, with no promise to look inside it.
    pub(super) fn opaque(&mut self, literal: &Literal) -> Lit {
        let variable = *self.variables.entry(literal.atom.clone()).or_insert_with(|| {
            let formula = literal.atom.clone();
            self.atoms.push(Atom { formula, is_interpreted: false, is_demanded: false });
            self.sat.variable()
        });
        Lit::new(variable, literal.holds)
    }

    /// The propositional literal for `literal`, which [`Search::encode`] will tie to its meaning.
    pub(super) fn demand(&mut self, literal: &Literal) -> Lit {
        let lit = self.opaque(literal);
        if !std::mem::replace(&mut self.atoms[lit.variable()].is_demanded, true) {
            self.sat.demand(lit.variable());
            self.tasks.push_back(Task::Formula(lit.variable()));
        }
        lit
    }

    pub(super) fn add(&mut self, clause: &[Literal], origin: Origin) {
        let lits = clause.iter().map(|literal| self.demand(literal)).collect();
        self.sat.add(lits, origin);
    }

    /// Adds all the clauses of `axiom`.
    pub(super) fn add_axiom(&mut self, axiom: &Axiom) -> Result<()> {
        for (position, clause) in axiom.clauses(self.prover.theory())?.iter().enumerate() {
            self.add(clause, Origin::Axiom(axiom.clone(), position));
        }
        Ok(())
    }

    /// Carries out the tasks, and those that they lead to.
    pub(super) fn encode(&mut self) -> Result<()> {
        while let Some(task) = self.tasks.pop_front() {
            self.budget.spend(budget::TERM)?;
            match task {
                Task::Formula(variable) => self.formula(variable)?,
                Task::Datum(term) => self.datum(&term)?,
            }
            for atom in self.integers.take_new_atoms() {
                self.schedule(&atom);
            }
        }
        Ok(())
    }

    fn schedule(&mut self, datum: &Term) {
        if self.scheduled.insert(datum.clone()) {
            self.date(datum);
            self.tasks.push_back(Task::Datum(datum.clone()));
        }
    }

    /// Notes the generation of a new term. Only a witness is a variable that was not there all along.
    fn date(&mut self, term: &Term) {
        if term.as_variable().is_none() {
            self.generations.entry(term.clone()).or_insert(self.generation);
        }
    }

    fn normalise(&mut self, term: &Term) -> Result<Term> {
        self.rewriter.normalise(self.prover.theory(), term, &mut self.budget)
    }

    fn formula(&mut self, variable: usize) -> Result<()> {
        let formula = &self.atoms[variable].formula.clone();
        self.date(formula);
        let rewritten = match formula.shape() {
            (Op::Bool(_) | Op::And | Op::Or | Op::Implies | Op::If, _) => {
                return self.add_axiom(&Axiom::Meaning(formula.clone()));
            }
            (Op::Eq, [a, b]) if a == b => return self.add_axiom(&Axiom::reflexivity(a)),
            (Op::Eq, [a, _]) if *a.sort() == Sort::Bool => {
                return self.add_axiom(&Axiom::Meaning(formula.clone()));
            }
            (Op::Eq | Op::Lt | Op::Le, [a, b]) => {
                formula.with_args(vec![self.normalise(a)?, self.normalise(b)?])?
            }
            (Op::Named(_) | Op::Field(_) | Op::Apply, _) => self.normalise(formula)?,
            _ => return Ok(()),
        };
        if rewritten != *formula {
            for clause in [[no(formula), yes(&rewritten)], [yes(formula), no(&rewritten)]] {
                self.add(&clause, Origin::Rewriting(formula.clone(), rewritten.clone()));
            }
            self.rewritten.insert(formula.clone(), rewritten);
            return Ok(());
        }
        match formula.shape() {
            (Op::Eq, [a, b]) => self.equation(variable, formula, [a, b]),
            (Op::Lt | Op::Le, _) => self.interpret(variable),
            _ => self.arguments(formula),
        }
    }

    fn equation(&mut self, variable: usize, equation: &Term, [a, b]: [&Term; 2]) -> Result<()> {
        let meaning = Axiom::Meaning(equation.clone());
        match a.sort() {
            Sort::Tuple(fields) => {
                let mut parts = Vec::new();
                for field in (0..).map(Op::Field).take(fields.len()) {
                    let (left, right) = (Term::of(field.clone(), [a])?, Term::of(field, [b])?);
                    parts.push(left.equals(&right)?);
                    self.add_axiom(&Axiom::Congruence(left, right))?;
                }
                self.parts.insert(equation.clone(), parts);
                self.add_axiom(&meaning)
            }
            Sort::Function(..) => {
                // That the maps agree at every key matters only if it is false, so is never decided.
                let clause = meaning.clauses(self.prover.theory())?.concat();
                clause.iter().for_each(|literal| self.date(&literal.atom));
                let lits = clause.iter().map(|literal| self.opaque(literal)).collect();
                self.sat.add(lits, Origin::Axiom(meaning, 0));
                Ok(())
            }
            _ => {
                self.interpret(variable)?;
                self.add_axiom(&meaning)
            }
        }
    }

    /// Hands a comparison of numbers or of ghost names, in normal form, to its theory.
    fn interpret(&mut self, variable: usize) -> Result<()> {
        if std::mem::replace(&mut self.atoms[variable].is_interpreted, true) {
            return Ok(());
        }
        let formula = self.atoms[variable].formula.clone();
        if formula.args()[0].sort().is_number() {
            return self.integers.compare(variable, &formula, &mut self.sat, &mut self.budget);
        }
        formula.args().iter().for_each(|name| self.schedule(name));
        self.ghost_equations.push(formula);
        Ok(())
    }

    fn datum(&mut self, term: &Term) -> Result<()> {
        match term.shape() {
            (Op::If, _) => return self.conditional(term),
            (op @ (Op::Mul | Op::BitAnd), [a, b]) => {
                self.parts.insert(term.clone(), vec![Term::of(op.clone(), [b, a])?]);
                self.add_axiom(&Axiom::Meaning(term.clone()))?;
            }
            (Op::Div, [_, divisor]) if *term.sort() == Sort::Rat => {
                self.parts.insert(term.clone(), vec![Term::of(Op::Mul, [divisor, term])?]);
                self.add_axiom(&Axiom::Meaning(term.clone()))?;
            }
            (Op::Div, [a, b]) => {
                let rest = Term::of(Op::Rem, [a, b])?;
                self.integers.introduce(&rest, &mut self.budget)?;
                self.parts.insert(term.clone(), vec![rest]);
            }
            (Op::Rem, [a, b]) => self.remainder(term, a, b)?,
            _ => {}
        }
        self.arguments(term)
    }

    /// Makes sure that the arguments of an application have values, for congruence to compare.
    fn arguments(&mut self, term: &Term) -> Result<()> {
        for argument in Application::of(term).arguments.into_iter().filter(|it| is_scalar(it)) {
            match argument.sort() {
                Sort::Int | Sort::Rat => self.integers.introduce(argument, &mut self.budget)?,
                Sort::Bool => drop(self.demand(&yes(argument))),
                _ => self.schedule(argument),
            }
        }
        Ok(())
    }

    /// Euclidean division. Its last clause names another remainder, so it waits to be called for.
    fn remainder(&mut self, rest: &Term, a: &Term, b: &Term) -> Result<()> {
        let meaning = Axiom::Meaning(rest.clone());
        let wanted = if b.as_int().is_some() { 4 } else { 5 };
        for (position, clause) in
            meaning.clauses(self.prover.theory())?.iter().enumerate().take(wanted)
        {
            self.add(clause, Origin::Axiom(meaning.clone(), position));
        }
        let multiple = Term::of(Op::Mul, [b, &Term::of(Op::Div, [a, b])?])?;
        self.parts.insert(rest.clone(), vec![multiple]);
        Ok(())
    }

    /// Equates `whole` with the branch that is taken.
    ///
    /// A nested `if` gets no column of its own: its equation with `whole` only marks the path to it.
    /// A table of constants thus costs the simplex nothing.
    fn conditional(&mut self, whole: &Term) -> Result<()> {
        let (mut waiting, mut leaves, mut seen) = (vec![whole], Vec::new(), FxHashSet::default());
        while let Some(choice) = waiting.pop() {
            self.budget.spend(budget::TERM)?;
            let [test, then, otherwise] = choice.args() else { continue };
            let test = self.demand(&yes(test));
            let mut branches = [(0, test, then), (1, !test, otherwise)];
            branches.sort_by_key(|(.., branch)| *branch.op() == Op::If);
            for (position, taken, branch) in branches {
                let equation = yes(&whole.equals(branch)?);
                let reached = self.opaque(&equation);
                if *branch.op() != Op::If || self.integers.knows(branch) {
                    self.interpret(reached.variable())?;
                    leaves.push((reached.variable(), equation));
                } else if seen.insert(branch) {
                    waiting.push(branch);
                }
                let meaning = Axiom::Meaning(choice.clone());
                if choice == whole {
                    self.sat.add(vec![!taken, reached], Origin::Axiom(meaning, position));
                } else {
                    let on_path = self.opaque(&yes(&whole.equals(choice)?));
                    let axioms =
                        [meaning].into_iter().chain(Axiom::transitivity(whole, choice, branch));
                    self.sat
                        .add(vec![!on_path, !taken, reached], Origin::Implied(axioms.collect()));
                }
            }
        }
        // Branches that differ by a constant then bound the whole, whichever of them is taken.
        for (variable, equation) in leaves {
            if self.integers.has_company(variable) {
                self.demand(&equation);
            }
        }
        Ok(())
    }
}
