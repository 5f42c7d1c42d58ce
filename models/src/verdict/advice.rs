//! Finds the orderings whose lack allowed a bad execution.
//!
//! The execution is judged again with every atomic made stronger. If that rules the bug out, each
//! is weakened in turn for as long as it stays so. What is left is enough for this execution, and
//! no part of it is; other executions may need more.

use std::collections::BTreeMap;

use super::symptom::Cause;
use crate::execution::file_and_line;
use crate::graph::{EventId, Kind};
use crate::machine::{Code, Dialect, Instruction, Reading, SiteId};
use crate::search::State;
use crate::{Model, Order};

/// A longer execution gets no advice, which would take time cubic in its length.
const EVENTS: usize = 1_000;

#[derive(Debug, Default)]
pub(super) struct Advice {
    pub note: Option<String>,
    /// Those that are too weak.
    pub events: Vec<EventId>,
}

/// One memory order in the program's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Word {
    site: SiteId,
    role: Role,
    written: Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Load,
    Store,
    Update,
    Failure,
    Fence,
}

impl Word {
    fn of(code: &Code, state: &State, id: EventId) -> Option<Self> {
        let (event, thread) = (&state.graph[id], state.before(id));
        let role = match (code.instruction(thread.operation()), event.kind) {
            _ if !event.order.is_atomic() => return None,
            (Instruction::Load(_), Kind::Read { .. }) => Role::Load,
            (Instruction::Store(_), Kind::Write { .. }) => Role::Store,
            (Instruction::Fence(_), Kind::Fence) => Role::Fence,
            (
                Instruction::Compare { .. },
                Kind::Read { reading: Reading::Mismatch | Reading::Spurious, .. },
            ) => Role::Failure,
            (Instruction::Update(..) | Instruction::Compare { .. }, _) => Role::Update,
            _ => return None,
        };
        Some(Self { site: thread.site(), role, written: event.order })
    }

    /// The orders that it could have, from that which is written up to `seq_cst`.
    fn ladder(self) -> Vec<Order> {
        let steps: &[Order] = match self.role {
            Role::Load | Role::Failure => &[Order::Acquire],
            Role::Store => &[Order::Release],
            Role::Update | Role::Fence => &[Order::Acquire, Order::Release, Order::AcqRel],
        };
        let covers = |step: &Order| {
            *step != self.written
                && self.written != Order::SeqCst
                && step.acquires() >= self.written.acquires()
                && step.releases() >= self.written.releases()
        };
        let stronger = steps.iter().copied().chain([Order::SeqCst]).filter(covers);
        [self.written].into_iter().chain(stronger).collect()
    }

    fn needs(self, code: &Code, order: Order) -> String {
        let what = match self.role {
            Role::Load => "load",
            Role::Store => "store",
            Role::Update => "update",
            Role::Failure => "failing compare-exchange",
            Role::Fence => "fence",
        };
        let site = code.annotation(self.site);
        let of = site.text.as_ref().map(|text| format!(" of `{text}`")).unwrap_or_default();
        let (place, [now, then]) =
            (file_and_line(code, site.line), [self.written, order].map(|it| spelling(code, it)));
        format!("the {what}{of} at {place} is `{then}`, not `{now}`")
    }
}

fn spelling(code: &Code, order: Order) -> String {
    match (code.dialect, order) {
        (Dialect::C, Order::Relaxed) => "relaxed".to_owned(),
        (Dialect::C, Order::Acquire) => "acquire".to_owned(),
        (Dialect::C, Order::Release) => "release".to_owned(),
        (Dialect::C, Order::SeqCst) => "seq_cst".to_owned(),
        _ => order.to_string(),
    }
}

impl Advice {
    pub(super) fn on(code: &Code, state: &State, cause: Cause) -> Self {
        let graph = &state.graph;
        let words: Vec<_> = graph.ids().map(|id| Word::of(code, state, id)).collect();
        let is_shared =
            graph.ids().any(|id| words[id.index()].is_some()) && state.threads().count() > 1;
        if !is_shared || graph.len() > EVENTS || !matches!(graph.model(), Model::Rc11 | Model::Gps)
        {
            return Self::default();
        }
        let rules_out = |orders: &BTreeMap<Word, Order>| {
            let order = |id: EventId| words[id.index()].map_or(graph[id].order, |it| orders[&it]);
            graph.reordered(order).is_none_or(|stronger| match cause {
                Cause::Flaw(flaw) => stronger.flaws().all(|other| other != flaw),
                Cause::Fault(..) | Cause::Hang => false,
            })
        };
        // `seq_cst` is the last resort, since acquire and release are so much cheaper.
        let strongest = |cap: Order| -> BTreeMap<Word, Order> {
            let top = |word: Word| {
                word.ladder().into_iter().rfind(|&it| it <= cap).unwrap_or(word.written)
            };
            words.iter().flatten().map(|&word| (word, top(word))).collect()
        };
        let Some(mut orders) =
            [Order::AcqRel, Order::SeqCst].map(strongest).into_iter().find(rules_out)
        else {
            let all = spelling(code, Order::SeqCst);
            let note =
                format!("no ordering is to blame: this also happens if every atomic is `{all}`");
            return Self { note: Some(note), events: Vec::new() };
        };
        for word in orders.clone().into_keys() {
            for order in word.ladder() {
                orders.insert(word, order);
                if rules_out(&orders) {
                    break;
                }
            }
        }
        orders.retain(|word, order| word.written != *order);
        let needs: Vec<_> = orders.iter().map(|(word, &order)| word.needs(code, order)).collect();
        let is_weak =
            |id: &EventId| words[id.index()].is_some_and(|word| orders.contains_key(&word));
        Self {
            note: Some(format!("this execution is ruled out if\n{}", needs.join(", and\n"))),
            events: graph.ids().filter(is_weak).collect(),
        }
    }
}
