//! The variables that a loop assigns. Its invariant speaks of each by a stand-in, which it binds:
//! `i <= n` is `exists i. cell |-> i ** i <= n` to the kernel.

use palisade_kernel::{Error, Op, Result, Term};

use crate::goal::{Outcome, Proof, substitute};
use crate::gps::state::{State, Variable};

/// The value of each variable is its stand-in.
#[derive(Clone, Default)]
pub(in crate::gps) struct Changing(pub(in crate::gps) Vec<Variable>);

impl Changing {
    pub(in crate::gps) fn stand_in(&self, address: &Term) -> Result<&Term> {
        let variable = self.0.iter().find(|variable| variable.address == *address);
        variable.and_then(|it| it.value.as_ref()).ok_or(Error::Shape("a variable of the loop"))
    }

    /// `state`, with the stand-ins as values, for reading an invariant in.
    pub(in crate::gps) fn standing_in(&self, state: &State) -> Result<State> {
        let mut state = state.clone();
        for Variable { address, .. } in &self.0 {
            state.variables.assign(address, self.stand_in(address)?.clone());
        }
        Ok(state)
    }

    /// What `stated` says of the values that the variables have in `state`.
    pub(in crate::gps) fn at(&self, state: &State, stated: &Term) -> Result<Term> {
        if self.0.is_empty() {
            Ok(stated.clone())
        } else {
            substitute(stated, &self.values(state)?)
        }
    }

    /// `stated` as the kernel has it.
    pub(super) fn closed(&self, stated: &Term) -> Result<Term> {
        let cells = Term::star(self.0.iter().map(Variable::cell).collect::<Result<Vec<_>>>()?)?;
        let stand_ins: Vec<Term> = self.0.iter().flat_map(|it| it.value.clone()).collect();
        if self.0.is_empty() {
            Ok(stated.clone())
        } else {
            stated.beside(&cells)?.quantified(&Op::Exists, &stand_ins)
        }
    }

    /// Trades what `stated` says in `state`, which is in hand, for its closed form.
    pub(in crate::gps) fn close(
        &self,
        proof: &Proof<'_>,
        state: &mut State,
        stated: &Term,
    ) -> Outcome<()> {
        if !self.0.is_empty() {
            let closed = self.closed(stated)?;
            let values: Vec<Term> =
                self.values(state)?.into_iter().map(|(_, value)| value).collect();
            state.exchange(proof, proof.introduce(&closed, &closed, &values)?);
        }
        Ok(())
    }

    /// Opens the closed form of `stated`, which is in hand, and so gives each variable a new value.
    pub(in crate::gps) fn open(
        &self,
        proof: &Proof<'_>,
        state: &mut State,
        stated: &Term,
    ) -> Outcome<()> {
        let mut closed = self.closed(stated)?;
        for variable in &self.0 {
            let value = variable.fresh_value(proof.prover, &mut state.names)?;
            state.hole = proof.open(state.hole, closed.clone(), value.clone());
            closed = closed.instance(&Op::Exists, std::slice::from_ref(&value))?;
            state.variables.assign(&variable.address, value);
        }
        Ok(())
    }

    /// Each stand-in, with its variable's value in `state`.
    fn values(&self, state: &State) -> Result<Vec<(Term, Term)>> {
        let pair = |Variable { address, .. }: &Variable| {
            Ok((self.stand_in(address)?.clone(), state.variables.value(address)?.clone()))
        };
        self.0.iter().map(pair).collect()
    }
}
