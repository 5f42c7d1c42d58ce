//! A goal as a person would write it on a whiteboard. Errors, `show`, hovers and reports all use it.
//!
//! What a search has at hand is full of its own bookkeeping. Here equations are substituted (`facts`),
//! `predicates` are folded back, old states are left out (`resources`), what `stakes` tell is said in
//! numbers, and variables get the names that the script suggests.
//!
//! Nothing here is proved, and nothing here changes a goal.

mod facts;
mod oracle;
mod predicates;
mod resources;
mod stakes;
mod tidy;

use palisade_kernel::{Name, Op, Result, Sort, Term};
use palisade_syntax::Span;
use rustc_hash::FxHashSet;

use self::oracle::Oracle;
use self::tidy::tidy;
use super::{Meaning, Names, substitute, variables};
use crate::Prover;
use crate::quote::quote;

/// How many lines a note lists.
const LISTED: usize = 40;

/// How many conjuncts and facts a goal may have and still be simplified, which takes quadratic time.
const SIMPLIFIED: usize = 120;

/// How many values of statements are pointed out.
const POINTED_OUT: usize = 3;

/// What is at hand, simplified, and the way to write other terms to match.
#[derive(Default)]
pub(crate) struct Whiteboard {
    resources: Vec<Term>,
    facts: Vec<Term>,
    /// The terms that the reader is asked to look at. Their variables are never eliminated unseen.
    topics: Vec<Term>,
    /// The variables that were eliminated, each with its value.
    values: Vec<(Term, Term)>,
    /// The variables that are shown, each with one of the name that is printed.
    renaming: Vec<(Term, Term)>,
    /// The shown variables that are values of code, by name.
    places: Vec<(Name, Span)>,
    /// What knows the script's fields and globals.
    script: Option<palisade_syntax::Names>,
}

impl Whiteboard {
    /// Writes up `at_hand`. It is simplified only if `names` says which variables are the script's.
    pub(crate) fn new(
        prover: &Prover,
        names: Option<&Names>,
        at_hand: &[Term],
        topics: &[&Term],
    ) -> Whiteboard {
        let plain = || Whiteboard { resources: at_hand.to_vec(), ..Whiteboard::default() };
        let Some(names) = names else { return plain() };
        let board =
            prover.on_scratch_paper(|| Whiteboard::simplified(prover, names, at_hand, topics));
        let mut board =
            Whiteboard { script: prover.script.clone(), ..board.unwrap_or_else(|_| plain()) };
        board.resources = board.resources.iter().map(|it| board.with_fields(it)).collect();
        board
    }

    /// `term`, with its addresses as the script writes them.
    fn with_fields(&self, term: &Term) -> Term {
        self.script.as_ref().map_or_else(|| term.clone(), |script| script.as_written(term))
    }

    fn simplified(
        prover: &Prover,
        names: &Names,
        at_hand: &[Term],
        topics: &[&Term],
    ) -> Result<Whiteboard> {
        let (facts, resources) = at_hand.iter().cloned().partition(|it| *it.sort() == Sort::Bool);
        let topics = topics.iter().copied().cloned().collect();
        let mut board = Whiteboard { resources, facts, topics, ..Whiteboard::default() };
        if at_hand.len() <= SIMPLIFIED {
            let oracle = Oracle::new(prover);
            board.rewrite(tidy)?;
            board.substitute_equations(names)?;
            board.restate_totals(&oracle, names)?;
            board.restate_facts(&oracle)?;
            board.substitute_equations(names)?;
            board.drop_knowledge(|_, other, atom| Ok(other == atom))?;
            board.fold_maps(&oracle)?;
            let addresses = board.addresses(prover);
            board.fold_predicates(&oracle, names)?;
            board.drop_empty_stakes(&oracle);
            board.drop_past_lives(names)?;
            board.join_fractions()?;
            board.drop_earlier_states(&oracle)?;
            board.project(names)?;
            board.drop_consequences(&oracle, &addresses)?;
            board.project(names)?;
        }
        board.group_by_modality()?;
        board.name_variables(names)?;
        board.resources = board
            .resources
            .iter()
            .map(|it| substitute(it, &board.renaming))
            .collect::<Result<_>>()?;
        board.facts =
            board.facts.iter().map(|it| substitute(it, &board.renaming)).collect::<Result<_>>()?;
        Ok(board)
    }

    /// The resources, and then the facts.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &Term> {
        self.resources.iter().chain(&self.facts)
    }

    /// The note that lists what is at hand.
    pub(crate) fn note(&self) -> String {
        let mut lines: Vec<String> =
            self.lines().take(LISTED).map(|it| format!("\n  {}", quote(it))).collect();
        match self.lines().count() {
            0 => lines.push(" nothing".to_owned()),
            count if count > LISTED => lines.push(format!("\n  and {} more", count - LISTED)),
            _ => {}
        }
        format!("at hand:{}", lines.concat())
    }

    /// `term`, in the variables and the names of the board.
    pub(crate) fn quote(&self, term: &Term) -> String {
        let written = || {
            let substituted = substitute(term, &self.values)?;
            let tidied =
                if self.renaming.is_empty() { substituted.clone() } else { tidy(&substituted)? };
            // `1 == 2` says more than `false`.
            let is_lost = tidied.conjuncts().any(|part| matches!(part.op(), Op::Bool(_)));
            substitute(if is_lost { &substituted } else { &tidied }, &self.renaming)
        };
        quote(&self.with_fields(&written().unwrap_or_else(|_| term.clone())))
    }

    /// Whether the reader can see each variable of `term`.
    pub(crate) fn shows(&self, term: &Term) -> bool {
        let is_shown = |variable: &Term| self.renaming.iter().any(|(shown, _)| shown == variable);
        self.topics.is_empty() || variables(term).all(is_shown)
    }

    /// Labels that say which code the shown variables are the values of.
    pub(crate) fn legend(&self) -> impl Iterator<Item = (Span, String)> {
        let latest = self.places.iter().rev().take(POINTED_OUT).rev();
        latest.map(|(name, span)| (*span, format!("`{name}` is the value of this")))
    }

    fn rewrite(&mut self, change: impl Fn(&Term) -> Result<Term>) -> Result<()> {
        let facts = self.facts.iter().map(&change).collect::<Result<Vec<_>>>()?;
        self.set_facts(&facts);
        for term in self.resources.iter_mut().chain(self.values.iter_mut().map(|(_, value)| value))
        {
            *term = change(term)?;
        }
        Ok(())
    }

    /// The topics, with the eliminated variables replaced.
    fn current_topics(&self) -> Result<Vec<Term>> {
        self.topics.iter().map(|topic| substitute(topic, &self.values)).collect()
    }

    /// Gives each variable its label, if it has one, and a number if an older one has that name.
    fn name_variables(&mut self, names: &Names) -> Result<()> {
        let topics = self.current_topics()?;
        let mut shown: Vec<Term> =
            self.lines().chain(&topics).flat_map(variables).cloned().collect();
        shown.sort_by_key(|it| (!names.is_written(it), it.newest_variable()));
        shown.dedup();
        let mut taken = FxHashSet::default();
        for term in shown {
            let (Some(variable), label) = (term.as_variable(), names.label(&term)) else {
                continue;
            };
            let wished =
                label.map(|label| &label.name).or(names.denied(&term)).unwrap_or(&variable.name);
            let (mut name, mut number) = (wished.clone(), 1);
            let finds_another =
                |name: &Name| name != wished && names.get(name).is_some_and(|it| *it != term);
            while finds_another(&name) || !taken.insert(name.clone()) {
                number += 1;
                name = format!("{wished}{number}").into();
            }
            if let Some(Meaning::Value(Some(span))) = label.map(|label| label.meaning) {
                self.places.push((name.clone(), span));
            }
            let renamed = Term::variable(variable.number, &name, term.sort().clone())?;
            self.renaming.push((term, renamed));
        }
        Ok(())
    }
}
