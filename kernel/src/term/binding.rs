//! Variables: binding, opening and substituting. Bound variables have no names to capture.

use rustc_hash::FxHashMap;

use crate::error::ensure;
use crate::{Binder, Error, Op, Result, Sort, Term, Variable};

impl Term {
    /// The free variable that this term is.
    pub fn as_variable(&self) -> Option<&Variable> {
        if let Op::Variable(variable) = self.op() { Some(variable) } else { None }
    }

    /// The highest number of a free variable in the term.
    pub fn newest_variable(&self) -> Option<u32> {
        self.0.newest
    }

    /// Whether every bound variable has its binder within the term.
    pub fn is_closed(&self) -> bool {
        self.0.loose == 0
    }

    /// Whether the free variable `variable` occurs in the term.
    pub fn mentions(&self, variable: &Term) -> bool {
        let may_mention = |term: &Term| term.newest_variable() >= variable.newest_variable();
        may_mention(self) && self.subterms(may_mention).any(|term| term == variable)
    }

    /// Turns `variables` into loose bound variables, the last of them innermost.
    ///
    /// The result is a *template*: the body of a binder, or of a declaration with those parameters.
    pub fn abstracted(&self, variables: &[Term]) -> Result<Term> {
        ensure(self.is_closed(), Error::LooseVariable)?;
        let mut indices = FxHashMap::default();
        for (variable, index) in variables.iter().rev().zip(0..) {
            let name = &variable.as_variable().ok_or(Error::Shape("a variable"))?.name;
            if indices.insert(variable, index).is_some() {
                return Err(Error::NotFresh(name.to_string()));
            }
        }
        let Some(oldest) = variables.iter().map(Term::newest_variable).min() else {
            return Ok(self.clone());
        };
        self.rewrite(|term, binders| match indices.get(term) {
            Some(index) => Term::new(Op::Bound(binders + index, term.sort().clone()), []).map(Some),
            None => Ok((term.newest_variable() < oldest).then(|| term.clone())),
        })
    }

    /// Fills the loose bound variables of a template with `values`, the last of them innermost.
    pub fn filled(&self, values: &[Term]) -> Result<Term> {
        self.rewrite(|term, binders| match term.op() {
            _ if term.0.loose <= binders => Ok(Some(term.clone())),
            Op::Bound(index, sort) => {
                let value = values
                    .iter()
                    .nth_back((index - binders) as usize)
                    .ok_or(Error::LooseVariable)?;
                ensure(value.sort().fits(sort), Error::Mismatch("the sort of a value"))?;
                value.shifted(binders).map(Some)
            }
            _ => Ok(None),
        })
    }

    /// The same term as seen from under `more` further binders.
    fn shifted(&self, more: u32) -> Result<Term> {
        self.rewrite(|term, binders| match term.op() {
            _ if term.0.loose <= binders => Ok(Some(term.clone())),
            Op::Bound(index, sort) => {
                Term::new(Op::Bound(index.saturating_add(more), sort.clone()), []).map(Some)
            }
            _ => Ok(None),
        })
    }

    /// Binds `variable` in this term.
    pub fn bind(&self, variable: &Term) -> Result<Term> {
        self.abstracted(std::slice::from_ref(variable))?.under_binder_of(variable)
    }

    fn under_binder_of(self, variable: &Term) -> Result<Term> {
        let Variable { name, sort, .. } =
            variable.as_variable().ok_or(Error::Shape("a variable"))?;
        self.under_binder(name, sort.clone())
    }

    /// The variable of the nearest binder.
    pub(crate) fn innermost(sort: Sort) -> Result<Term> {
        Term::new(Op::Bound(0, sort), [])
    }

    /// Puts a binder on a template.
    pub(crate) fn under_binder(&self, hint: &str, sort: Sort) -> Result<Term> {
        Term::of(Op::Bind(Binder { hint: hint.into(), sort }), [self])
    }

    /// The body of a `Bind`, once `value` is known to fit it.
    pub(crate) fn body_for(&self, value: &Term) -> Result<&Term> {
        let (Op::Bind(binder), [body]) = self.shape() else {
            return Err(Error::Shape("a binder"));
        };
        ensure(value.sort().fits(&binder.sort), Error::Mismatch("the sort of a value"))?;
        Ok(body)
    }

    /// The body of a closed `Bind`, with `value` for its variable.
    pub fn at(&self, value: &Term) -> Result<Term> {
        ensure(self.is_closed(), Error::LooseVariable)?;
        self.body_for(value)?.filled(std::slice::from_ref(value))
    }

    /// The body of a closed `Bind` at a variable that ranges over all of the binder's sort.
    pub(crate) fn at_variable(&self, variable: &Term) -> Result<Term> {
        let is_general = matches!(self.op(), Op::Bind(binder) if binder.sort == *variable.sort());
        ensure(
            is_general && variable.as_variable().is_some(),
            Error::Shape("a variable of the binder's sort"),
        )?;
        self.at(variable)
    }

    /// Binds `variables` by one `quantifier` each, the first of them outermost.
    pub fn quantified(&self, quantifier: &Op, variables: &[Term]) -> Result<Term> {
        variables.iter().rev().try_fold(self.abstracted(variables)?, |body, variable| {
            Term::new(quantifier.clone(), [body.under_binder_of(variable)?])
        })
    }

    /// Strips one `quantifier` from a closed term for each of `values`, and puts them in.
    pub fn instance(&self, quantifier: &Op, values: &[Term]) -> Result<Term> {
        ensure(self.is_closed(), Error::LooseVariable)?;
        let mut body = self;
        for value in values {
            let [binder] = body.expect(quantifier.clone(), "a quantifier for each value")?;
            body = binder.body_for(value)?;
        }
        body.filled(values)
    }
}
