//! Whether an assertion holds of a resource triple.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::gps::model::{Cell, PartialMonoid};
use palisade_kernel::{Op, Sort, Term};

use super::values::{Valuation, Value};
use super::{Resource, Triple, World};

/// How often a predicate is unfolded before it counts as false. The fixture's need no more.
pub(super) const UNFOLDINGS: u32 = 7;

impl World {
    pub(crate) fn holds(&self, assertion: &Term, values: &Valuation<'_>, triple: &Triple) -> bool {
        self.holds_within(UNFOLDINGS, assertion, values, triple)
    }

    fn holds_within(
        &self,
        fuel: u32,
        term: &Term,
        values: &Valuation<'_>,
        triple: &Triple,
    ) -> bool {
        let of = |part: &Term, triple: &Triple| self.holds_within(fuel, part, values, triple);
        let body = |binder: &Term, inner: &Valuation<'_>, triple: &Triple| {
            self.holds_within(fuel, &binder.args()[0], inner, triple)
        };
        match term.shape() {
            _ if *term.sort() == Sort::Bool => values.is_true(term),
            (Op::Emp, _) => true,
            (Op::Star, _) => {
                let (facts, parts): (Vec<_>, Vec<_>) =
                    term.conjuncts().partition(|part| *part.sort() == Sort::Bool);
                facts.iter().all(|fact| values.is_true(fact))
                    && self.holds_apart(0..parts.len() as i64, triple, &|index, share| {
                        of(parts[index as usize], share)
                    })
            }
            (Op::And, parts) => parts.iter().all(|part| of(part, triple)),
            (Op::Or, parts) => parts.iter().any(|part| of(part, triple)),
            (Op::Implies, [test, then]) => !values.is_true(test) || of(then, triple),
            (Op::If, [test, p, q]) => of(if values.is_true(test) { p } else { q }, triple),
            (Op::Forall, [binder]) => values.under(binder).all(|v| body(binder, &v, triple)),
            (Op::Exists, [binder]) => values.under(binder).any(|v| body(binder, &v, triple)),
            (Op::Each, [low, high, binder]) => {
                self.holds_apart(values.int(low)..values.int(high), triple, &|index, part| {
                    body(binder, &values.with(Value::Int(index)), part)
                })
            }
            (Op::Named(_), _) => {
                let (body, inner) = values.unfold(term);
                fuel > 0 && self.holds_within(fuel - 1, body, &inner, triple)
            }
            (Op::Gps(GpsOp::Modal(modality)), [p]) => of(p, &self.triples.under(*modality, triple)),
            _ => self.has(term, values, &triple.local),
        }
    }

    /// Whether `triple` splits into one part for each of `indices` of which `holds` is true.
    fn holds_apart(
        &self,
        mut indices: std::ops::Range<i64>,
        triple: &Triple,
        holds: &dyn Fn(i64, &Triple) -> bool,
    ) -> bool {
        // Each must hold of the whole if it holds of a part, and testing that first saves time.
        indices.clone().all(|index| holds(index, triple))
            && indices.next().filter(|_| !indices.is_empty()).is_none_or(|index| {
                let fits =
                    |(a, b): &_| holds(index, a) && self.holds_apart(indices.clone(), b, holds);
                self.splits(triple).iter().any(fits)
            })
    }

    /// Whether `resource` has what a basic assertion asks for.
    fn has(&self, term: &Term, values: &Valuation<'_>, resource: &Resource) -> bool {
        let cell = |address: &Term| resource.cells.get(&values.int(address).into());
        match term.shape() {
            (Op::PointsTo, [l, v]) => cell(l) == Some(&Cell::Plain(values.int(v).into())),
            (Op::Gps(GpsOp::Uninit), [l]) => cell(l) == Some(&Cell::Uninit),
            (Op::Gps(GpsOp::At), [l, protocol, state]) => {
                matches!(cell(l), Some(Cell::Atomic(found, trace))
                    if *found == values.name(protocol) && trace.contains(&values.name(state)))
            }
            (Op::Gps(GpsOp::Packed), [escrow]) => resource.escrows.contains(&values.name(escrow)),
            (Op::Gps(GpsOp::Own), [name, element]) => {
                let held = resource.ghosts.get(&(values.int(name) as u32)).copied().unwrap_or(0);
                let wanted = values.int(&element.args()[0]);
                self.summands(held).iter().any(|(part, _)| i64::from(*part) == wanted)
            }
            _ => panic!("no meaning for {term:?}"),
        }
    }

    /// The pairs of ghost values whose sum is `whole`.
    fn summands(&self, whole: u32) -> Vec<(u32, u32)> {
        let table = &self.resources().ghosts;
        let pairs = (0..table.size).flat_map(|a| (0..table.size).map(move |b| (a, b)));
        pairs.filter(|(a, b)| table.compose(a, b) == Some(whole)).collect()
    }

    /// The ways to write `whole` as a sum. Traces and escrows go to both sides, which loses
    /// nothing, since assertions are closed under adding resources.
    pub(crate) fn resource_splits(&self, whole: &Resource) -> Vec<(Resource, Resource)> {
        let shared = Resource { ghosts: Default::default(), ..self.resources().strip(whole) };
        let mut splits = vec![(shared.clone(), shared)];
        for (address, cell) in whole.cells.iter().filter(|(_, c)| !matches!(c, Cell::Atomic(..))) {
            splits.iter_mut().for_each(|(a, _)| _ = a.cells.insert(address.clone(), cell.clone()));
            splits.extend(splits.clone().into_iter().map(|(a, b)| (b, a)));
        }
        for (name, value) in &whole.ghosts {
            let with = |part: &Resource, value: u32| {
                let mut part = part.clone();
                part.ghosts.extend((value != 0).then_some((*name, value)));
                part
            };
            let summands = self.summands(*value);
            splits = (splits.iter())
                .flat_map(|(a, b)| summands.iter().map(|(x, y)| (with(a, *x), with(b, *y))))
                .collect();
        }
        splits
    }

    pub(crate) fn splits(&self, whole: &Triple) -> Vec<(Triple, Triple)> {
        let [locals, shareables, pendings] =
            [&whole.local, &whole.shareable, &whole.pending].map(|part| self.resource_splits(part));
        let triple = |local: &Resource, shareable: &Resource, pending: &Resource| Triple {
            local: local.clone(),
            shareable: shareable.clone(),
            pending: pending.clone(),
        };
        let mut splits = Vec::new();
        for (l, s) in locals.iter().flat_map(|l| shareables.iter().map(move |s| (l, s))) {
            let pair = |p: &(_, _)| (triple(&l.0, &s.0, &p.0), triple(&l.1, &s.1, &p.1));
            splits.extend(pendings.iter().map(pair));
        }
        splits
    }
}
