//! Protocols: the states of an atomic location, their order, and what each state's writes carry.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::op::ensure_normal;
use super::{GpsOp, life_of};
use crate::declaration::{ensure_signature, variables};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Sort, Symbol, Term, Theory};

/// The declaration of a protocol. Its obligations say that the order is transitive: there is one
/// for each two edges in a row, unless a third, unconditional edge settles it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Protocol<T = Term> {
    /// From its parameters to `Protocol`. If the first is a `Life`, the protocol is for that life.
    pub symbol: Symbol,
    /// Its states.
    pub states: Vec<State<T>>,
    /// Its order, sorted by `from` and then `to`, without repeats. Equal states are always in order.
    pub edges: Vec<Edge<T>>,
}

/// A family of states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct State<T = Term> {
    /// From its parameters, which are data, to `State`.
    pub symbol: Symbol,
    /// A normal template over the protocol's parameters, the state's, and the value written.
    pub interpretation: T,
}

/// When a state of one family comes before a state of another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge<T = Term> {
    /// The position of the earlier family.
    pub from: usize,
    /// The position of the later family.
    pub to: usize,
    /// A pure template over the protocol's parameters, the earlier state's, and the later state's.
    pub condition: T,
}

impl<T> Protocol<T> {
    pub(crate) fn map<U, E>(
        &self,
        mut convert: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Protocol<U>, E> {
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        for State { symbol, interpretation } in &self.states {
            states.push(State { symbol: symbol.clone(), interpretation: convert(interpretation)? });
        }
        for Edge { from, to, condition } in &self.edges {
            edges.push(Edge { from: *from, to: *to, condition: convert(condition)? });
        }
        Ok(Protocol { symbol: self.symbol.clone(), states, edges })
    }
}

impl Protocol {
    pub(crate) fn obligations(&self) -> Result<Vec<Term>> {
        let params = variables(0, &self.symbol.params)?;
        self.check_form(&params)?;
        let mut obligations = Vec::new();
        for first in &self.edges {
            for second in self.edges_from(first.to) {
                if self
                    .edge(first.from, second.to)
                    .is_some_and(|edge| *edge.condition.op() == Op::Bool(true))
                {
                    continue;
                }
                let mut all = params.clone();
                let [a, b, c] = [first.from, first.to, second.to]
                    .map(|family| self.any_state(family, &mut all));
                let (a, b, c) = (&a?, &b?, &c?);
                let chain = Term::and([self.order(&params, a, b)?, self.order(&params, b, c)?])?;
                obligations.push(
                    chain.implies(&self.order(&params, a, c)?)?.quantified(&Op::Forall, &all)?,
                );
                ensure(
                    obligations.len() <= crate::limits::CONJUNCTS as usize,
                    Error::Limit("the size of an order"),
                )?;
            }
        }
        Ok(obligations)
    }

    fn check_form(&self, params: &[Term]) -> Result<()> {
        ensure_signature(self.symbol.sort == Sort::Protocol, &self.symbol)?;
        let symbols: FxHashSet<_> = self.states.iter().map(|state| &state.symbol).collect();
        let is_sorted = self.edges.is_sorted_by(|a, b| (a.from, a.to) < (b.from, b.to));
        ensure(
            is_sorted && symbols.len() == self.states.len(),
            Error::MalformedProtocol(self.symbol.name.to_string()),
        )?;
        for (family, State { symbol, interpretation }) in self.states.iter().enumerate() {
            ensure_signature(
                symbol.sort == Sort::State && symbol.params.iter().all(Sort::is_data),
                symbol,
            )?;
            let mut all = params.to_vec();
            self.any_state(family, &mut all)?;
            all.extend(variables(all.len(), &[Sort::Int])?);
            ensure_normal(&interpretation.filled(&all)?, "the interpretation of a state")?;
        }
        for Edge { from, to, condition } in &self.edges {
            let mut all = params.to_vec();
            self.any_state(*from, &mut all)?;
            self.any_state(*to, &mut all)?;
            ensure_signature(*condition.filled(&all)?.sort() == Sort::Bool, &self.symbol)?;
        }
        Ok(())
    }

    /// A state of `family` on new variables, which join `all`.
    pub(super) fn any_state(&self, family: usize, all: &mut Vec<Term>) -> Result<Term> {
        let state = self
            .states
            .get(family)
            .ok_or_else(|| Error::MalformedProtocol(self.symbol.name.to_string()))?;
        let params = variables(all.len(), &state.symbol.params)?;
        all.extend_from_slice(&params);
        Term::named(&state.symbol, params)
    }

    pub(super) fn family(&self, state: &Term) -> Result<(usize, &State)> {
        let found = self
            .states
            .iter()
            .enumerate()
            .find(|(_, family)| state.as_symbol() == Some(&family.symbol));
        found.ok_or(Error::Shape("a state of the protocol"))
    }

    fn edges_from(&self, family: usize) -> impl Iterator<Item = &Edge> {
        let start = self.edges.partition_point(|edge| edge.from < family);
        self.edges.iter().skip(start).take_while(move |edge| edge.from == family)
    }

    fn edge(&self, from: usize, to: usize) -> Option<&Edge> {
        self.edges
            .get(self.edges.binary_search_by_key(&(from, to), |edge| (edge.from, edge.to)).ok()?)
    }

    fn order(&self, params: &[Term], earlier: &Term, later: &Term) -> Result<Term> {
        let ((from, _), (to, _)) = (self.family(earlier)?, self.family(later)?);
        let mut reasons = Vec::new();
        if from == to {
            reasons.push(agree(earlier, later)?);
        }
        if let Some(edge) = self.edge(from, to) {
            reasons.push(edge.condition.filled(&[params, earlier.args(), later.args()].concat())?);
        }
        Term::or(reasons)
    }
}

impl Theory {
    pub(super) fn protocol(&self, protocol: &Term) -> Result<&Protocol> {
        self.declaration_of(protocol)?.protocol().ok_or(Error::Shape("a protocol"))
    }

    /// The formula that state `earlier` is at or before state `later`.
    pub fn order(&self, protocol: &Term, earlier: &Term, later: &Term) -> Result<Term> {
        self.protocol(protocol)?.order(protocol.args(), earlier, later)
    }

    /// What a write of `value` in `state` carries.
    pub fn interpretation(&self, protocol: &Term, state: &Term, value: &Term) -> Result<Term> {
        let (_, family) = self.protocol(protocol)?.family(state)?;
        family
            .interpretation
            .filled(&[protocol.args(), state.args(), std::slice::from_ref(value)].concat())
    }

    /// The families that may have a state at or after `state`, in the order of their declaration.
    pub fn successors(&self, protocol: &Term, state: &Term) -> Result<Vec<&Symbol>> {
        let declared = self.protocol(protocol)?;
        let (from, _) = declared.family(state)?;
        let reached = declared
            .states
            .iter()
            .enumerate()
            .filter(|(to, _)| from == *to || declared.edge(from, *to).is_some());
        Ok(reached.map(|(_, family)| &family.symbol).collect())
    }
}

/// The formula that two applications of one symbol have the same data for arguments.
fn agree(a: &Term, b: &Term) -> Result<Term> {
    let sorts = a.as_symbol().into_iter().flat_map(|symbol| symbol.params.iter());
    let pairs =
        a.args().iter().zip(b.args()).zip(sorts).filter(|((x, y), sort)| x != y && sort.is_data());
    Term::and(pairs.map(|((x, y), _)| x.equals(y)).collect::<Result<Vec<_>>>()?)
}

/// ```text
/// ──────────────────────────────────────────────────────────────────────
/// at(l, T, s) ** at(m, U, t) |- l == m ==> T is U && (s <= t || t <= s)
/// ```
/// Two protocols that have lives are one if the lives are, and then so are the addresses.
pub(super) fn same_trace(step: &Inference<'_>) -> Result<Term> {
    let ([left, right], []) = step.inputs()?;
    let [address, protocol, s] = left.expect(GpsOp::At, "`at`")?;
    let [other_address, other_protocol, t] = right.expect(GpsOp::At, "`at`")?;
    let one_trace = if protocol.op() == other_protocol.op() {
        let comparable =
            Term::or([step.theory.order(protocol, s, t)?, step.theory.order(protocol, t, s)?])?;
        Term::and([agree(protocol, other_protocol)?, comparable])?
    } else {
        Term::bool(false)?
    };
    let one_address = address.equals(other_address)?;
    left.beside(right)?.entails(&match (life_of(protocol), life_of(other_protocol)) {
        (None, None) => one_address.implies(&one_trace)?,
        (Some(a), Some(b)) => a.equals(b)?.implies(&Term::and([one_address, one_trace])?)?,
        _ => return Err(Error::WrongProtocol("a life, beside one without")),
    })
}
