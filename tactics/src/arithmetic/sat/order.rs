//! The order of decisions: the variable that was last in a conflict comes first.

/// A queue in which a variable can move to the front.
#[derive(Default)]
pub(super) struct Order {
    /// The front is at the end. A variable that has moved on leaves a stale entry behind.
    queue: Vec<usize>,
    /// Where each variable stands, if it is to be decided at all.
    places: Vec<Option<usize>>,
    /// No variable from this place on is unassigned.
    searched: usize,
}

impl Order {
    pub(super) fn place(&self, variable: usize) -> Option<usize> {
        self.places.get(variable).copied().flatten()
    }

    /// Puts `variable` at the front.
    pub(super) fn promote(&mut self, variable: usize) {
        if self.places.len() <= variable {
            self.places.resize(variable + 1, None);
        }
        if self.queue.len() > 2 * self.places.len() {
            self.compact();
        }
        self.places[variable] = Some(self.queue.len());
        self.queue.push(variable);
        self.searched = self.queue.len();
    }

    fn compact(&mut self) {
        for (place, variable) in std::mem::take(&mut self.queue).into_iter().enumerate() {
            if self.places[variable] == Some(place) {
                self.places[variable] = Some(self.queue.len());
                self.queue.push(variable);
            }
        }
    }

    /// Notes that `variable` has lost its value.
    pub(super) fn release(&mut self, variable: usize) {
        if let Some(place) = self.place(variable) {
            self.searched = self.searched.max(place + 1);
        }
    }

    /// The foremost variable that is unassigned.
    pub(super) fn first(&mut self, is_unassigned: impl Fn(usize) -> bool) -> Option<usize> {
        while let Some(place) = self.searched.checked_sub(1) {
            let variable = self.queue[place];
            if self.places[variable] == Some(place) && is_unassigned(variable) {
                return Some(variable);
            }
            self.searched = place;
        }
        None
    }
}
