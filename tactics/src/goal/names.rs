//! The names by which a script refers to the variables of a goal.

use palisade_kernel::{Name, Result, Sort, Term};
use palisade_syntax::Span;

use super::{substitute, variables};
use crate::Prover;

/// A persistent map from names to terms. Each variable is printed under a name that finds it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    terms: im::OrdMap<Name, Term>,
    /// The last suffix given to each hint.
    suffixes: im::OrdMap<Name, u32>,
    /// What messages call the variables that the script gave no name.
    labels: im::OrdMap<Term, Label>,
    labelled: im::OrdMap<Name, Term>,
    /// The last number given to each label.
    numbers: im::OrdMap<Name, u32>,
    /// The variables that a `let` or a tactic has named.
    written: im::OrdSet<Term>,
    /// The hint of each variable that was given a number because another had that name.
    hints: im::OrdMap<Term, Name>,
    /// The predicates that were unfolded as they came to hand, which messages fold back.
    unfolded: im::Vector<Term>,
}

/// A telling name for a variable that the search made. The variable keeps its own name too, since
/// scripts may refer to it by that.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) name: Name,
    pub(crate) meaning: Meaning,
}

/// What a labelled variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// The value of the code that is written here.
    Value(Option<Span>),
    /// The value of the whole thread.
    Result,
    /// Something inside the step that is being proved. Its label passes to the variable that stands
    /// for the same thing after the step.
    Inner,
    /// That later variable.
    Outer,
}

impl Names {
    pub(crate) fn get(&self, name: &str) -> Option<&Term> {
        self.terms.get(name)
    }

    pub(crate) fn bind(&mut self, name: &str, term: Term) {
        self.terms.insert(name.into(), term);
    }

    /// The variable that messages call `label`.
    pub(crate) fn labelled(&self, label: &str) -> Option<&Term> {
        self.labelled.get(label)
    }

    /// Notes that the script itself names `variable`.
    pub(crate) fn mark_written(&mut self, variable: &Term) {
        self.written.insert(variable.clone());
        // The number in a name of the script's own, such as `r1`, is not ours to change.
        if self.hints.get(variable).is_some_and(|hint| stem(hint) != &**hint) {
            self.labels.remove(variable);
        }
    }

    /// Whether the script itself names `variable`: as a parameter, in a `let`, or in a tactic.
    pub(crate) fn is_written(&self, variable: &Term) -> bool {
        !Prover::is_fresh(variable) || self.written.contains(variable)
    }

    /// The name that the script gave `variable`, if a variable of the search had taken it first.
    pub(crate) fn denied(&self, variable: &Term) -> Option<&Name> {
        let hint = self.hints.get(variable).filter(|_| self.is_written(variable))?;
        self.get(hint).is_some_and(|holder| !self.is_written(holder)).then_some(hint)
    }

    /// Has messages call `variable` by a `name` that the script wrote, unless that is `_`.
    pub(crate) fn show_as(&mut self, variable: &Term, name: &Name) {
        if **name == *"_" {
            return;
        }
        self.mark_written(variable);
        self.attach(variable, Label { name: name.clone(), meaning: Meaning::Outer });
    }

    pub(crate) fn note_unfolded(&mut self, predicate: &Term) {
        self.unfolded.push_front(predicate.clone());
    }

    /// The predicates that were unfolded, the latest first.
    pub(crate) fn unfolded(&self) -> impl Iterator<Item = &Term> {
        self.unfolded.iter()
    }

    /// A fresh integer for a value of the program's variable `name`: `name0`, `name1` and so on.
    pub(crate) fn numbered(&mut self, prover: &Prover, name: &str) -> Result<Term> {
        let next = self.suffixes.get(name).map_or(0, |last| last + 1);
        let suffix = (next..).find(|it| self.get(&format!("{name}{it}")).is_none()).unwrap_or(next);
        self.suffixes.insert(name.into(), suffix);
        self.fresh(prover, &format!("{name}{suffix}"), Sort::Int)
    }

    /// `term`, from another run, with each variable replaced by the one that has its name here.
    pub(crate) fn renew(&self, term: &Term) -> Option<Term> {
        let renewed = |old: &Term| Some((old.clone(), self.get(&old.as_variable()?.name)?.clone()));
        substitute(term, &variables(term).map(renewed).collect::<Option<Vec<_>>>()?).ok()
    }

    /// A fresh variable called `hint`, with a number after it if that name is taken.
    pub(crate) fn fresh(&mut self, prover: &Prover, hint: &str, sort: Sort) -> Result<Term> {
        let inner = self
            .get(hint)
            .filter(|it| self.label(it).is_some_and(|it| it.meaning == Meaning::Inner))
            .cloned();
        let variable = self.unlabelled(prover, hint, sort)?;
        if let Some(Label { name, .. }) = inner.and_then(|inner| self.labels.remove(&inner)) {
            self.attach(&variable, Label { name, meaning: Meaning::Outer });
        } else if self.hints.contains_key(&variable) {
            self.renumber(&variable, hint);
        }
        Ok(variable)
    }

    /// If `hint` has a number of its own, labels `variable` by one number: `n2`, where its name is `n11`.
    fn renumber(&mut self, variable: &Term, hint: &str) {
        let stem = stem(hint);
        if stem == hint {
            return;
        }
        let first = self.numbers.get(stem).map_or(2, |last| last + 1);
        let is_free = |name: &Name| self.get(name).is_none() && !self.labelled.contains_key(name);
        let mut names = (first..).map(|number| (number, Name::from(format!("{stem}{number}"))));
        if let Some((number, name)) = names.find(|(_, name)| is_free(name)) {
            self.numbers.insert(stem.into(), number);
            self.attach(variable, Label { name, meaning: Meaning::Outer });
        }
    }

    /// A fresh variable like `hint` that messages call `label`, with a number if that is taken.
    pub(crate) fn fresh_as(
        &mut self,
        prover: &Prover,
        hint: &str,
        sort: Sort,
        label: &str,
        meaning: Meaning,
    ) -> Result<Term> {
        let (variable, mut name) = (self.unlabelled(prover, hint, sort)?, Name::from(label));
        while self.labelled.contains_key(&name)
            || self.get(&name).is_some_and(|it| *it != variable && self.label(it).is_none())
        {
            let number = self.numbers.entry(label.into()).or_insert(1);
            *number += 1;
            name = format!("{label}{number}").into();
        }
        self.attach(&variable, Label { name, meaning });
        Ok(variable)
    }

    /// Lets a script call `variable` by its label, and by `name` too unless that is the script's own.
    pub(crate) fn alias(&mut self, name: Option<&str>, variable: &Term) {
        let is_free = |name: &&str| self.get(name).is_none_or(|other| self.label(other).is_some());
        let label = self.label(variable).map(|label| label.name.clone());
        for name in name.filter(is_free).into_iter().chain(label.as_deref()) {
            self.terms.insert(name.into(), variable.clone());
        }
    }

    pub(crate) fn label(&self, variable: &Term) -> Option<&Label> {
        self.labels.get(variable)
    }

    fn attach(&mut self, variable: &Term, label: Label) {
        self.labelled.insert(label.name.clone(), variable.clone());
        self.labels.insert(variable.clone(), label);
    }

    fn unlabelled(&mut self, prover: &Prover, hint: &str, sort: Sort) -> Result<Term> {
        let hint = if hint == "_" { "v" } else { hint };
        let mut name = hint.to_owned();
        while self.get(&name).is_some() {
            let suffix = self.suffixes.entry(hint.into()).or_insert(0);
            *suffix += 1;
            name = format!("{hint}{suffix}");
        }
        let variable = prover.fresh(&name, sort)?;
        if name != hint {
            self.hints.insert(variable.clone(), hint.into());
        }
        self.bind(&name, variable.clone());
        Ok(variable)
    }
}

/// `name` without the number at its end.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|it: char| it.is_ascii_digit())
}
