//! The names by which a script refers to the variables of a goal.

use palisade_kernel::{Name, Result, Sort, Term};

use crate::Prover;

/// A persistent map from names to terms. Each variable is printed under a name that finds it.
#[derive(Clone, Default)]
pub(crate) struct Names {
    terms: im::OrdMap<Name, Term>,
    /// The last suffix given to each hint.
    suffixes: im::OrdMap<Name, u32>,
}

impl Names {
    pub(crate) fn get(&self, name: &str) -> Option<&Term> {
        self.terms.get(name)
    }

    pub(crate) fn bind(&mut self, name: &str, term: Term) {
        self.terms.insert(name.into(), term);
    }

    /// A fresh integer for a value of the program's variable `name`: `name0`, `name1` and so on.
    pub(crate) fn numbered(&mut self, prover: &Prover, name: &str) -> Result<Term> {
        let next = self.suffixes.get(name).map_or(0, |last| last + 1);
        let suffix = (next..).find(|it| self.get(&format!("{name}{it}")).is_none()).unwrap_or(next);
        self.suffixes.insert(name.into(), suffix);
        self.fresh(prover, &format!("{name}{suffix}"), Sort::Int)
    }

    /// A fresh variable called `hint`, with a number after it if that name is taken.
    pub(crate) fn fresh(&mut self, prover: &Prover, hint: &str, sort: Sort) -> Result<Term> {
        let hint = if hint == "_" { "v" } else { hint };
        let mut name = hint.to_owned();
        while self.get(&name).is_some() {
            let suffix = self.suffixes.entry(hint.into()).or_insert(0);
            *suffix += 1;
            name = format!("{hint}{suffix}");
        }
        let variable = prover.fresh(&name, sort)?;
        self.bind(&name, variable.clone());
        Ok(variable)
    }
}
