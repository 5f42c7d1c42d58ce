//! Random resources, and triples that are likely to satisfy a given assertion.

use palisade_kernel::gps::model::{Cell, PartialMonoid};
use palisade_kernel::gps::{GpsOp, Modality};
use palisade_kernel::{Op, Sort, Term};

use super::assertions::UNFOLDINGS;
use super::values::{Valuation, Value};
use super::{Resource, Triple, World};
use crate::support::{term, terms};

impl World {
    /// A triple of up to `atoms` basic resources, each in any of its parts.
    pub(crate) fn any_triple(&self, atoms: usize) -> Triple {
        let variables = terms("x y g h").into_iter().zip([1, 2, 0, 1].map(Value::Int));
        let values = Valuation::new(&self.theory, variables.collect());
        self.gather((0..atoms).map(|_| {
            let atom = term(&self.random.expand("(?modality ?atom)", 0));
            self.aim(UNFOLDINGS, &atom, &values)
        }))
    }

    /// A triple of which `assertion` holds, if a guess finds one. It often has nothing to spare.
    pub(crate) fn sample(&self, assertion: &Term, values: &Valuation<'_>) -> Option<Triple> {
        let spare = self.any_triple(self.random.below(2));
        let guess = self.gather([self.aim(UNFOLDINGS, assertion, values), spare]);
        self.holds(assertion, values, &guess).then_some(guess)
    }

    /// The sum of `parts`, leaving out each that does not fit.
    fn gather(&self, parts: impl IntoIterator<Item = Triple>) -> Triple {
        let add = |sum: Triple, part: Triple| self.triples.compose(&sum, &part).unwrap_or(sum);
        parts.into_iter().fold(self.triples.unit(), add)
    }

    fn aim(&self, fuel: u32, term: &Term, values: &Valuation<'_>) -> Triple {
        let at = |part: &Term| self.aim(fuel, part, values);
        let body = |binder: &Term, inner: &Valuation<'_>| self.aim(fuel, &binder.args()[0], inner);
        match term.shape() {
            _ if *term.sort() == Sort::Bool || fuel == 0 => self.triples.unit(),
            (Op::Emp | Op::Star | Op::And | Op::Implies, parts) => {
                self.gather(parts.iter().map(at))
            }
            (Op::Or, parts) => at(&self.random.pick(parts)),
            (Op::If, [test, p, q]) => at(if values.is_true(test) { p } else { q }),
            (Op::Forall | Op::Exists, [binder]) => {
                body(binder, &self.random.pick(&values.under(binder).collect::<Vec<_>>()))
            }
            (Op::Each, [low, high, binder]) => self.gather(
                (values.int(low)..values.int(high))
                    .map(|i| body(binder, &values.with(Value::Int(i)))),
            ),
            (Op::Named(_), _) => {
                let (body, inner) = values.unfold(term);
                self.aim(fuel - 1, body, &inner)
            }
            (Op::Gps(GpsOp::Modal(modality)), [inner]) => {
                let all = self.triples.total(&at(inner)).expect("a triple has a sum");
                match modality {
                    Modality::Known => self.triples.only(all),
                    Modality::Shareable => Triple { shareable: all, ..Triple::default() },
                    Modality::Pending => Triple { pending: all, ..Triple::default() },
                }
            }
            _ => self.triples.only(self.least(term, values)),
        }
    }

    /// The resource that a basic assertion asks for.
    fn least(&self, term: &Term, values: &Valuation<'_>) -> Resource {
        let mut resource = Resource::default();
        let mut put = |l: &Term, cell: Cell| _ = resource.cells.insert(values.int(l).into(), cell);
        match term.shape() {
            (Op::PointsTo, [l, v]) => put(l, Cell::Plain(values.int(v).into())),
            (Op::Gps(GpsOp::Uninit), [l]) => put(l, Cell::Uninit),
            (Op::Gps(GpsOp::At), [l, protocol, state]) => {
                put(l, Cell::Atomic(values.name(protocol), [values.name(state)].into()));
            }
            (Op::Gps(GpsOp::Packed), [escrow]) => _ = resource.escrows.insert(values.name(escrow)),
            (Op::Gps(GpsOp::Own), [name, element]) => {
                let value = values.int(&element.args()[0]);
                if (1..self.resources().ghosts.size.into()).contains(&value) {
                    resource.ghosts.insert(values.int(name) as u32, value as u32);
                }
            }
            _ => panic!("no meaning for {term:?}"),
        }
        resource
    }
}
