//! Names threads by descent, so that their order does not depend on when they were forked.

use crate::graph::ThreadId;

/// Every thread that a search has met, whether or not the current graph forks it.
#[derive(Clone, Debug, Default)]
pub(super) struct Roster {
    /// For each thread, the ordinals of the forks that lead to it.
    lineages: Vec<Vec<u32>>,
    /// The threads in order of lineage, so a parent comes before its children.
    schedule: Vec<ThreadId>,
}

impl Roster {
    pub(super) fn schedule(&self) -> &[ThreadId] {
        &self.schedule
    }

    /// Finds or adds a child of `parent`, or a thread that exists from the start.
    pub(super) fn enrol(&mut self, parent: Option<ThreadId>, ordinal: u32) -> ThreadId {
        let mut lineage = parent.map_or_else(Vec::new, |id| self.lineages[id.index()].clone());
        lineage.push(ordinal);
        match self.schedule.binary_search_by(|id| self.lineages[id.index()].cmp(&lineage)) {
            Ok(place) => self.schedule[place],
            Err(place) => {
                let id = ThreadId(self.lineages.len() as u32);
                self.lineages.push(lineage);
                self.schedule.insert(place, id);
                id
            }
        }
    }
}
