//! The proof of one thread: generated from its code, then refined until it is stable.

use std::collections::VecDeque;

use super::super::machine::{Command, Machine};
use super::bounds::{Bounds, Interval};
use super::view::View;

/// How many boxes an assertion may have before they are merged into one.
const BOXES: usize = 8;

/// How often a box may grow before it is widened. That is what finds a loop's invariant.
const GROWTH: usize = 2;

/// A box that has grown this often takes in every other.
const MERGED: usize = 32;

/// The paper's `P >> Q`, over the shared variables. Those that `Q` leaves out do not change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Transition {
    pub(super) before: Bounds,
    pub(super) after: Vec<(usize, Interval)>,
}

impl Transition {
    pub(super) fn includes(&self, other: &Transition) -> bool {
        let parts = |after: &[(usize, Interval)]| -> (Vec<_>, _) { after.iter().copied().unzip() };
        let ((written, mine), (also_written, theirs)) = (parts(&self.after), parts(&other.after));
        written == also_written
            && self.before.includes(&other.before)
            && Bounds(mine).includes(&Bounds(theirs))
    }

    /// The states that it can lead to from `bounds`.
    fn image(&self, bounds: &Bounds) -> Option<Bounds> {
        let mut image = bounds.meet(&self.before)?;
        image.0.extend(&bounds.0[image.0.len()..]);
        self.after.iter().for_each(|(variable, range)| image.0[*variable] = *range);
        Some(image)
    }
}

pub(super) struct LocalProof<'a> {
    machine: &'a Machine,
    view: &'a View,
    /// How many of the view's variables are shared.
    shared: usize,
    /// At each location, a disjunction of boxes, each with how often it has grown.
    assertions: Vec<Vec<(Bounds, usize)>>,
    pub(super) guarantee: Vec<Transition>,
    rely: Vec<Transition>,
    /// Boxes whose consequences have not been drawn.
    waiting: VecDeque<(usize, Bounds)>,
    /// The work done since it was last collected.
    pub(super) work: usize,
}

impl<'a> LocalProof<'a> {
    pub(super) fn new(machine: &'a Machine, view: &'a View, shared: usize) -> Self {
        let mut proof = LocalProof {
            machine,
            view,
            shared,
            assertions: vec![Vec::new(); view.exits.len()],
            guarantee: Vec::new(),
            rely: Vec::new(),
            waiting: VecDeque::new(),
            work: 0,
        };
        proof.admit(0, view.start.clone());
        proof
    }

    pub(super) fn assertion(&self, location: usize) -> impl Iterator<Item = &Bounds> {
        self.assertions[location].iter().map(|(bounds, _)| bounds)
    }

    /// The compatibility check: adds `offered` to the rely, and the states that they lead to.
    ///
    /// The closure is incremental. Old boxes are stable under old transitions, so only the new
    /// transitions are applied to them.
    pub(super) fn rely_on<'t>(&mut self, offered: impl Iterator<Item = &'t Transition>) {
        for transition in offered {
            self.work += self.rely.len() * (1 + self.shared);
            if extend(&mut self.rely, transition) {
                for location in 0..self.assertions.len() {
                    let images = self.assertion(location).filter_map(|old| transition.image(old));
                    for image in images.collect::<Vec<_>>() {
                        self.admit(location, image);
                    }
                }
            }
        }
    }

    /// Whether every box has been carried through the code and closed under the rely.
    pub(super) fn is_settled(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Proof generation: takes each new box as a precondition, and merges in what follows from it.
    pub(super) fn refine(&mut self, allowance: usize) {
        while self.work < allowance
            && let Some((location, bounds)) = self.waiting.pop_front()
        {
            if !self.assertion(location).any(|current| *current == bounds) {
                continue;
            }
            let images: Vec<_> = self.rely.iter().filter_map(|step| step.image(&bounds)).collect();
            self.work += self.rely.len() * (1 + self.shared);
            images.into_iter().for_each(|image| self.admit(location, image));
            for command in self.view.exits[location].iter().map(|at| &self.view.commands[*at]) {
                for before in bounds.clone().satisfying(&command.guard, BOXES) {
                    self.run(command, before);
                }
            }
        }
    }

    fn run(&mut self, command: &Command, mut before: Bounds) {
        let changes = command.updates.iter().map(|(target, value)| (*target, before.range(value)));
        let (mut changes, mut after): (Vec<_>, _) = (changes.collect(), before.clone());
        changes.iter().for_each(|(target, range)| after.0[*target] = *range);
        self.admit(command.to, after);
        changes.retain(|(target, _)| *target < self.shared);
        if !changes.is_empty() {
            before.0.truncate(self.shared);
            self.work += self.guarantee.len() * (1 + self.shared);
            extend(&mut self.guarantee, &Transition { before, after: changes });
        }
    }

    /// Adds `bounds` to the assertion at `location`.
    fn admit(&mut self, location: usize, mut bounds: Bounds) {
        let boxes = &mut self.assertions[location];
        self.work += (4 + boxes.len()) * bounds.0.len();
        if boxes.iter().any(|(old, _)| old.includes(&bounds)) {
            return;
        }
        // Once merged for want of room, an assertion stays one box, so that it must settle.
        let is_full = boxes.len() >= BOXES || boxes.iter().any(|(_, growth)| *growth > MERGED);
        let mut growth = if is_full { MERGED } else { 0 };
        while let Some(index) = boxes
            .iter()
            .position(|(old, _)| is_full || old.adjoins(&bounds) || bounds.includes(old))
        {
            let (old, grown) = boxes.remove(index);
            growth = growth.max(grown) + 1;
            bounds = match grown >= GROWTH {
                true => old.widened(&bounds, self.machine),
                false => old.hull(&bounds),
            };
        }
        boxes.push((bounds.clone(), growth));
        self.waiting.push_back((location, bounds));
    }
}

/// Adds `new` to `transitions` unless one includes it, and says whether it did.
fn extend(transitions: &mut Vec<Transition>, new: &Transition) -> bool {
    let is_new = !transitions.iter().any(|old| old.includes(new));
    if is_new {
        transitions.retain(|old| !new.includes(old));
        transitions.push(new.clone());
    }
    is_new
}
