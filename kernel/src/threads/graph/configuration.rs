//! What is left of a thread's graph: finitely many configurations stand for all its unfoldings.
//!
//! Nothing overtakes a guard, so a thread needs to know its nodes only as far as its next branch.
//! Only reflects can stay behind once that has run, but a loop can leave any number of them.

use std::collections::BTreeSet;

use super::super::{Statement, Thread};
use super::{Class, Dependency, Extent, Node};
use crate::Term;

/// The nodes that have yet to run, and the variables that are in the buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Configuration {
    /// Positions among the thread's nodes, oldest first, up to the next branch.
    pub outstanding: Vec<(usize, Count)>,
    /// The variables of which the paper's `df` holds.
    pub buffered: BTreeSet<Term>,
}

/// How many nodes an entry stands for. No order is known between two entries that are not `One`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Any number of reflects, perhaps none.
    Any,
    /// At least one reflect.
    Some,
    /// Just one node.
    One,
}

/// The text of a thread under a table.
pub(super) struct Control<'a> {
    pub(super) thread: &'a Thread,
    pub(super) nodes: &'a [Node],
    pub(super) table: &'a [Dependency],
}

impl Control<'_> {
    /// Adds the nodes from `point` up to the next branch, or to the end.
    pub(super) fn fetch(
        &self,
        mut configuration: Configuration,
        mut point: usize,
    ) -> Configuration {
        while let Some(text) = self.thread.points.get(point) {
            let first = self.nodes.partition_point(|node| node.point < point);
            let own = (first..self.nodes.len()).take_while(|at| self.nodes[*at].point == point);
            configuration.outstanding.extend(own.map(|node| (node, Count::One)));
            if let Some(Statement::If | Statement::While) = Statement::of(&text.statement) {
                break;
            }
            point = text.next;
        }
        configuration
    }

    /// What is left after the entry at `index` runs, unless it must wait. Each look costs `work`.
    pub(super) fn after(
        &self,
        now: &Configuration,
        index: usize,
        work: &mut usize,
    ) -> Option<Configuration> {
        let (position, count) = now.outstanding[index];
        let (node, mut next) = (&self.nodes[position], Configuration::default());
        for &(earlier, how_many) in &now.outstanding[..index] {
            *work += 1;
            let is_ordered = count.max(how_many) == Count::One;
            if !is_ordered || !self.nodes[earlier].orders(node, self.table) {
                next.outstanding.push((earlier, how_many));
            } else if how_many != Count::Any {
                return None;
            }
        }
        next.outstanding.extend((count != Count::One).then_some((position, Count::Any)));
        next.outstanding.extend(&now.outstanding[index + 1..]);
        next.buffered = now.buffered.clone();
        match &node.variable {
            Some(x) if node.is(Class::Store) => drop(next.buffered.insert(x.clone())),
            Some(x) if node.is(Class::Reflect) => drop(next.buffered.remove(x)),
            _ => {}
        }
        *work += next.outstanding.len();
        if self.orders_all_reflects() {
            self.merge(&mut next);
        }
        (next != *now).then_some(next)
    }

    /// Bounds the reflects behind the test of a loop, if each variable goes its own way.
    ///
    /// One for each full slot then does all that several could, so this loses and adds no run.
    pub(super) fn thinned(&self, mut left: Configuration) -> Configuration {
        if !self.orders_all_reflects() {
            let mut owed = left.buffered.clone();
            let variable = |node: usize| self.nodes[node].variable.as_ref();
            left.outstanding.retain(|(node, _)| variable(*node).is_some_and(|x| owed.remove(x)));
            left.outstanding.sort();
        }
        left
    }

    /// Bounds the reflects at the front, if they form one queue. It only forgets, so it loses no run.
    fn merge(&self, left: &mut Configuration) {
        let Configuration { outstanding, buffered } = left;
        let ready = outstanding.iter().take_while(|(node, _)| self.nodes[*node].is(Class::Reflect));
        let mut queue = Vec::new();
        outstanding.drain(..ready.count()).for_each(|entry| enqueue(&mut queue, entry));
        for (node, count) in queue.iter_mut().filter(|(_, count)| *count == Count::Some) {
            if !self.nodes[*node].variable.iter().any(|x| buffered.contains(x)) {
                *count = Count::Any;
            }
        }
        queue.split_mut(|(_, count)| *count == Count::One).for_each(<[_]>::sort);
        outstanding.splice(..0, queue);
    }

    fn orders_all_reflects(&self) -> bool {
        self.table.contains(&(Class::Reflect, Class::Reflect, Extent::Always))
    }
}

/// Keeps the oldest reflect of each store in its place, and one entry for all the later ones.
fn enqueue(queue: &mut Vec<(usize, Count)>, (node, count): (usize, Count)) {
    let loosen = |(_, count): &mut (usize, Count)| *count = Count::Some.min(*count);
    match queue.iter().rposition(|(older, _)| *older == node) {
        None => queue.push((node, count)),
        Some(at) if queue[at].1 == Count::One => {
            // Those from the next turn would only make more locations.
            queue[at..].iter_mut().filter(|(other, _)| *other < node).for_each(loosen);
            queue.push((node, count.min(Count::Some)));
        }
        Some(at) => {
            // The entry now reaches to the end, so it forgets its order with all that follows.
            queue[at].1 = queue[at].1.max(count);
            queue[at..].iter_mut().for_each(loosen);
        }
    }
}
