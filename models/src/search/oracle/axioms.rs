//! The five models, written as relations on a whole graph.

use std::collections::BTreeSet;

use super::candidates::{Candidate, Effect};
use super::program::{LOCATIONS, Program, Verb};
use super::relation::Relation;
use crate::{Model, Order};

#[derive(Clone, Copy)]
struct Node {
    /// None for an initial write.
    thread: Option<usize>,
    /// None for an initial write or the start of a thread, which come first.
    operation: Option<usize>,
    location: Option<usize>,
    order: Order,
    verb: Option<Verb>,
    effect: Effect,
}

fn nodes(program: &Program, candidate: &Candidate) -> Vec<Node> {
    let blank = Node {
        thread: None,
        operation: None,
        location: None,
        order: Order::Relaxed,
        verb: None,
        effect: Effect::default(),
    };
    let effect = Effect { source: None, rank: Some(0) };
    let initial = (0..LOCATIONS).map(|location| Node { location: Some(location), effect, ..blank });
    let starts = (0..program.threads).map(|thread| Node { thread: Some(thread), ..blank });
    let operations = program.operations.iter().enumerate().filter_map(|(at, operation)| {
        let effect = candidate[at]?;
        let order = match operation.verb {
            Verb::Compare { failure, .. } if effect.rank.is_none() => failure,
            _ => operation.order,
        };
        let location = (effect != Effect::default()).then_some(operation.location);
        Some(Node {
            thread: Some(operation.thread),
            operation: Some(at),
            location,
            order,
            verb: Some(operation.verb),
            effect,
        })
    });
    initial.chain(starts).chain(operations).collect()
}

pub(super) struct Graph {
    nodes: Vec<Node>,
    sb: Relation,
    fork: Relation,
    loc: Relation,
    rf: Relation,
    mo: Relation,
    rb: Relation,
    reads: Relation,
    writes: Relation,
    fences: Relation,
    atomic: Relation,
}

impl Graph {
    /// Every model asks this much, so most candidates need to be judged only once.
    pub(super) fn is_coherent(&self) -> bool {
        ((self.sb & self.loc) | self.rf | self.mo | self.rb).is_acyclic()
    }

    /// The racing pairs of operations, if the graph is consistent.
    pub(super) fn judge(&self, model: Model) -> Option<BTreeSet<[usize; 2]>> {
        let races = match model {
            Model::Rc11 => self.races(self.rc11()?),
            Model::Gps => self.races(self.gps()?),
            _ => self.hardware(model).then(Relation::default)?,
        };
        let operations =
            || self.nodes.iter().enumerate().filter_map(|(at, node)| Some((at, node.operation?)));
        let pairs = operations().flat_map(|a| operations().map(move |b| (a, b)));
        Some(
            pairs
                .filter(|(a, b)| a < b && races.contains(a.0, b.0))
                .map(|(a, b)| [a.1, b.1])
                .collect(),
        )
    }

    pub(super) fn new(program: &Program, candidate: &Candidate) -> Self {
        let nodes = nodes(program, candidate);
        let loc = Relation::on(&nodes, |a, b| a.location.is_some() && a.location == b.location);
        let rf = loc & Relation::on(&nodes, |a, b| b.effect.source == Some(a.operation));
        let mo = loc
            & Relation::on(&nodes, |a, b| a.effect.rank.is_some() && a.effect.rank < b.effect.rank);
        Self {
            sb: Relation::on(&nodes, |a, b| a.thread == b.thread && a.operation < b.operation),
            fork: Relation::on(&nodes, |a, b| {
                b.verb.is_none() && b.thread.is_some_and(|child| a.verb == Some(Verb::Fork(child)))
            }),
            rb: rf.inverse() * mo - Relation::identity(),
            reads: Relation::set(&nodes, |node| node.effect.source.is_some()),
            writes: Relation::set(&nodes, |node| node.effect.rank.is_some()),
            fences: Relation::set(&nodes, |node| node.verb == Some(Verb::Fence)),
            atomic: Relation::set(&nodes, |node| node.order.is_atomic()),
            loc,
            rf,
            mo,
            nodes,
        }
    }

    fn ordered(&self, test: impl Fn(Order) -> bool) -> Relation {
        Relation::set(&self.nodes, |node| test(node.order))
    }

    /// Synchronisation along `sb`, where a release carries as far as `sequence`.
    fn sw(&self, sb: Relation, sequence: Relation) -> Relation {
        let release = self.ordered(Order::releases) * (self.fences * sb).optional();
        let acquire = (sb * self.fences).optional() * self.ordered(Order::acquires);
        release * sequence * self.rf * self.atomic * acquire
    }

    /// Happens-before, if the graph is consistent.
    fn rc11(&self) -> Option<Relation> {
        let Self { sb, loc, rf, mo, rb, writes, .. } = *self;
        let updates = self.reads & writes;
        let eco = (rf | mo | rb).plus();
        let rs = writes
            * (sb & loc).optional()
            * (writes & self.atomic)
            * (rf * updates).plus().optional();
        let hb = (sb | self.fork | self.sw(sb, rs)).plus();
        if !(hb * eco.optional()).is_irreflexive() || !eco.is_irreflexive() {
            return None;
        }
        let sc = self.ordered(|order| order == Order::SeqCst);
        let sc_fences = sc & self.fences;
        let scb = sb | ((sb - loc) * hb * (sb - loc)) | (hb & loc) | mo | rb;
        let base = (sc | (sc_fences * hb.optional())) * scb * (sc | (hb.optional() * sc_fences));
        let fenced = sc_fences * (hb | (hb * eco * hb)) * sc_fences;
        (base | fenced).is_acyclic().then_some(hb)
    }

    /// Happens-before, if the graph is consistent. The initial writes come before everything.
    fn gps(&self) -> Option<Relation> {
        let Self { rf, mo, writes, atomic, .. } = *self;
        let sb = (self.sb | self.fork).plus();
        let initial = Relation::on(&self.nodes, |a, b| a.thread.is_none() && b.thread.is_some());
        let hb = (initial | sb | self.sw(sb, writes & atomic)).plus();
        let coherent = (hb * rf.inverse().optional() * mo * rf.optional()).is_irreflexive();
        let visible = (rf - atomic * rf * atomic - hb).is_empty();
        let indivisible = (rf * writes - (mo - mo * mo)).is_empty();
        (coherent && visible && indivisible && (hb | rf).is_acyclic()).then_some(hb)
    }

    /// A fork is a full fence.
    fn hardware(&self, model: Model) -> bool {
        let Self { loc, rf, mo, rb, reads, writes, .. } = *self;
        let (po, accesses, updates) =
            ((self.sb | self.fork).plus(), reads | writes, reads & writes);
        let full_fences = Relation::set(&self.nodes, |node| match node.verb {
            Some(Verb::Fence) => node.order == Order::SeqCst,
            verb => matches!(verb, Some(Verb::Fork(_))),
        });
        let preserved = match model {
            Model::Pso => reads * po,
            Model::Tso => (reads * po) | (writes * po * writes),
            _ => po,
        };
        let ordered = accesses
            * (preserved | (po * full_fences * po) | (po * updates) | (updates * po))
            * accesses;
        let external = rf & Relation::on(&self.nodes, |a, b| a.thread != b.thread);
        ((po & loc) | rf | mo | rb).is_acyclic() && (ordered | external | mo | rb).is_acyclic()
    }

    fn races(&self, hb: Relation) -> Relation {
        let conflicts = (self.writes * self.loc) | (self.loc * self.writes);
        conflicts - self.atomic * conflicts * self.atomic - hb - hb.inverse()
    }
}
