//! Whether the memory or the thread that an action names exists.

use super::State;
use super::memo::Memo;
use crate::graph::{EventId, Kind, LocationId, ThreadId};
use crate::machine::{Action, Code, Dialect, Fault, Lifetime, ObjectId, Stop, address, assemble};

impl State {
    /// Checks the action of a thread whose last event is `last`, and makes its location.
    pub(super) fn validate(
        &mut self,
        code: &Code,
        thread: &Memo,
        last: Option<EventId>,
    ) -> Result<(), Stop> {
        match thread.action() {
            Action::Read { address, size, .. } | Action::Write { address, size, .. } => {
                if !thread.is_within_static.get() {
                    self.check_access(code, thread, address, size, last).map_err(Stop::Fault)?;
                }
                thread.location.set(match self.graph.find_near(address, thread.location.get()) {
                    Some(location) if self.graph[location].size == size => location,
                    _ => self.add_location(code, address, size).map_err(Stop::Overlaps)?,
                });
                Ok(())
            }
            action @ Action::Free { base, .. } if code.image.block(base).is_some() => {
                code.image.fault(code, action).map(Stop::Fault).map_or(Ok(()), Err)
            }
            Action::Free { base, lifetime: Lifetime::Heap } => match self.block(base, last) {
                Some((object, _))
                    if code.object(object).storage.is_heap() && address::split(base).1 == 0 =>
                {
                    Ok(())
                }
                _ => Err(Stop::Fault(Fault::BadFree(base))),
            },
            Action::Join { handle } => match self.thread_with(handle) {
                Some((_, thread)) if thread.is_joinable() => Ok(()),
                _ => Err(Stop::Fault(Fault::BadJoin)),
            },
            _ => Ok(()),
        }
    }

    /// The location that thread `id` is about to access, at `address`.
    pub(super) fn location(&self, id: ThreadId, address: i64) -> LocationId {
        let found = self.graph.find_near(address, self.memo(id).location.get());
        found.expect("a location is made when a thread comes to it")
    }

    fn check_access(
        &self,
        code: &Code,
        thread: &Memo,
        address: i64,
        size: u8,
        last: Option<EventId>,
    ) -> Result<(), Fault> {
        if code.image.block(address).is_some() || code.initial(address).is_some() {
            code.image.fault(code, thread.action()).map_or(Ok(()), Err)?;
            thread.is_within_static.set(true);
            return Ok(());
        }
        let (_, offset) = address::split(address);
        match self.block(address, last) {
            Some((_, cells)) if offset >= 0 && offset + i64::from(size) <= cells.into() => Ok(()),
            _ => Err(Fault::BadAddress(address)),
        }
    }

    /// The kind and size of the allocated block nearest to `address`. Only the causes of `last`
    /// count, or the answer would depend on the order of the search.
    fn block(&self, address: i64, last: Option<EventId>) -> Option<(ObjectId, u32)> {
        let id =
            self.graph.allocation(address).filter(|&id| self.graph.causes(last).contains(id))?;
        match self.graph[id].kind {
            Kind::Allocate { object, cells, .. } => Some((object, cells)),
            _ => None,
        }
    }

    /// Fails with the seams that are needed, if the bytes are not to be one location.
    fn add_location(
        &mut self,
        code: &Code,
        address: i64,
        size: u8,
    ) -> Result<LocationId, [i64; 4]> {
        let end = address + i64::from(size);
        let mut extents =
            self.graph.locations().iter().map(|it| (it.address, it.address + i64::from(it.size)));
        if code.dialect == Dialect::C
            && let Some(other) = extents.find(|other| other.0 < end && address < other.1)
        {
            return Err([address, end, other.0, other.1]);
        }
        let initial = match (code.image.bytes(address, size), self.graph.allocation(address)) {
            (Some(bytes), _) => {
                match bytes.iter().position(|it| it.is_some() != bytes[0].is_some()) {
                    Some(change) => return Err([address + change as i64; 4]),
                    None => assemble(bytes),
                }
            }
            (None, Some(id)) if let Kind::Allocate { object, .. } = self.graph[id].kind => {
                code.first_value(object, address::split(address).1 as usize, size)
            }
            _ => code.initial(address).expect("the access has been checked"),
        };
        Ok(self.graph.add_location(address, size, initial))
    }
}
