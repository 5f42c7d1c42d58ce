//! Sums up the executions of a program.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::symptom::{Symptom, symptoms};
use super::waits::{self, Suspects};
use super::{BugKind, Settings, symmetry};
use crate::CutReason;
use crate::graph::{Kind, ThreadId};
use crate::machine::{Action, Code, Dialect, ObjectId, Refinements, SiteId, Stop};
use crate::search::{Interest, Leaf, Observer, State, Witnesses};

pub(super) const MAIN: ThreadId = ThreadId(0);

/// Past this many bugs of a kind, those on later lines are dropped.
const BUGS_OF_A_KIND: usize = 16;
/// How many layouts of C's objects are tried, if two objects are given one address.
const LAYOUTS: u32 = 8;

#[derive(Debug)]
pub(super) struct Findings {
    code: Arc<Code>,
    stop_at_bug: bool,
    hangs_are_bugs: bool,
    pub complete: u64,
    pub waiting: u64,
    pub results: Witnesses<i64>,
    pub cuts: BTreeSet<(SiteId, CutReason)>,
    pub leaks: BTreeSet<(SiteId, ObjectId)>,
    pub hang: Witnesses<()>,
    pub bugs: BTreeMap<BugKind, Witnesses<[u32; 2]>>,
    pub suspects: Suspects,
    /// Those that this search lacked.
    pub seams: BTreeSet<i64>,
    lessons: BTreeSet<Lesson>,
    /// Whether a thread was seen to follow a like one, in an execution that was not finished.
    has_unfinished_twins: bool,
}

/// Why the search has to start again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Lesson {
    AddressClash,
    Asymmetry,
    NoticedRetries,
}

/// How an execution ends. That of the whole is the greatest of its threads'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Returned,
    Waiting,
    Exited,
    /// A fault or a cut.
    Broken,
    /// An assumption fails, or the execution stands for none since like threads are out of order.
    Excluded,
}

impl Findings {
    pub(super) fn new(code: &Arc<Code>, settings: &Settings<'_>) -> Self {
        Self {
            code: Arc::clone(code),
            stop_at_bug: settings.stop_at_bug,
            hangs_are_bugs: settings.hangs_are_bugs,
            complete: 0,
            waiting: 0,
            results: Witnesses::default(),
            cuts: BTreeSet::new(),
            leaks: BTreeSet::new(),
            hang: Witnesses::default(),
            bugs: BTreeMap::new(),
            suspects: Suspects::default(),
            seams: BTreeSet::new(),
            lessons: BTreeSet::new(),
            has_unfinished_twins: false,
        }
    }

    pub(super) fn has_bug(&self) -> bool {
        !self.bugs.is_empty() || (self.hangs_are_bugs && !self.hang.is_empty())
    }

    /// What the next search should know.
    pub(super) fn refinements(&self) -> Refinements {
        let mut refinements = self.code.refinements.clone();
        refinements.seams.extend(&self.seams);
        refinements.layout += u32::from(self.lessons.contains(&Lesson::AddressClash));
        refinements.retries += usize::from(self.lessons.contains(&Lesson::NoticedRetries));
        // Only a finished execution shows all that a parent does between its joins.
        let is_unchecked = self.has_unfinished_twins && self.complete == 0 && !self.must_restart();
        if self.lessons.contains(&Lesson::Asymmetry) || is_unchecked {
            refinements.orders_like_threads = false;
        }
        refinements
    }

    fn must_restart(&self) -> bool {
        !self.seams.is_empty() || !self.lessons.is_empty()
    }

    fn observe_symptoms(&mut self, leaf: &Leaf<'_>) {
        let state = leaf.state;
        for symptom in symptoms(state) {
            // A graph that GPS+ rejects for a read of a hidden write still shows a real race.
            if symptom.kind == BugKind::Race || state.graph.reads_only_visible_writes() {
                self.offer(symptom, leaf);
            }
        }
    }

    fn offer(&mut self, symptom: Symptom, leaf: &Leaf<'_>) {
        let bugs = self.bugs.entry(symptom.kind).or_default();
        if self.stop_at_bug {
            bugs.offer_part(symptom.lines, leaf, symptom.story(leaf.state).iter().count());
        } else {
            bugs.offer(symptom.lines, leaf);
        }
        bugs.keep_first(BUGS_OF_A_KIND);
    }

    fn observe_ending(&mut self, leaf: &Leaf<'_>) {
        let state = leaf.state;
        let (mut ending, mut waits) = (Ending::Returned, false);
        for (id, _) in state.threads() {
            let own = self.observe_thread(state, id);
            (ending, waits) = (ending.max(own), waits || own == Ending::Waiting);
        }
        self.waiting += u64::from(waits);
        if let Action::Stop(Stop::Returned(value)) = state.thread(MAIN).action()
            && ending != Ending::Excluded
        {
            self.results.offer(value, leaf);
        }
        let is_counted = || state.threads().all(|(_, thread)| !thread.has_reordered());
        match ending {
            Ending::Returned => {
                self.complete += u64::from(is_counted());
                self.observe_leaks(state);
            }
            Ending::Exited => self.complete += u64::from(is_counted() && waits::are_final(state)),
            Ending::Waiting if waits::are_final(state) => self.hang.offer((), leaf),
            Ending::Waiting | Ending::Broken | Ending::Excluded => {}
        }
        if self.code.refinements.orders_like_threads && symmetry::has_twins(state) {
            self.has_unfinished_twins |= ending == Ending::Excluded;
            if !symmetry::holds(state) {
                self.lessons.insert(Lesson::Asymmetry);
            }
        }
    }

    fn observe_thread(&mut self, state: &State, id: ThreadId) -> Ending {
        let (thread, refinements) = (state.thread(id), &self.code.refinements);
        match thread.action() {
            Action::Stop(Stop::Returned(_)) => return Ending::Returned,
            Action::Stop(Stop::Exited) => return Ending::Exited,
            Action::Stop(Stop::Excluded) | Action::Follow { .. } => return Ending::Excluded,
            Action::Stop(Stop::Waiting { .. }) if waits::needs_retry(&self.code, state, id) => {
                if refinements.retries < self.code.loop_bound as usize {
                    self.lessons.insert(Lesson::NoticedRetries);
                } else {
                    self.cuts.insert((thread.site(), CutReason::Loop));
                }
                return Ending::Waiting;
            }
            Action::Stop(Stop::Waiting { .. }) | Action::Join { .. } => return Ending::Waiting,
            Action::Stop(Stop::Overlaps(seams)) => {
                self.seams.extend(seams.into_iter().filter(|it| !refinements.seams.contains(it)));
                // Unless the search starts again, this execution is lost.
                self.cuts.insert((thread.site(), CutReason::MixedSizes));
            }
            Action::Stop(Stop::Cut(CutReason::AddressClash))
                if self.code.dialect == Dialect::C && refinements.layout < LAYOUTS =>
            {
                self.lessons.insert(Lesson::AddressClash);
            }
            Action::Stop(Stop::Cut(reason)) => _ = self.cuts.insert((thread.site(), reason)),
            _ => {}
        }
        Ending::Broken
    }

    fn observe_leaks(&mut self, state: &State) {
        let (code, graph) = (&self.code, &state.graph);
        if !code.minds_leaks {
            return;
        }
        let early = code.image.heap().map(|(base, block)| (base, block.site, block.object));
        let late = graph.allocations().filter_map(|(base, id)| match graph[id].kind {
            Kind::Allocate { object, .. } => Some((base, state.site(id), object)),
            _ => None,
        });
        for (base, site, object) in early.chain(late) {
            if code.object(object).storage.is_heap() && graph.frees_of(base).next().is_none() {
                self.leaks.insert((site, object));
            }
        }
    }
}

impl Observer for Findings {
    fn observe(&mut self, leaf: &Leaf<'_>) {
        self.observe_symptoms(leaf);
        if leaf.state.graph.reads_only_visible_writes() {
            self.observe_ending(leaf);
        }
        if leaf.state.graph.model().has_races() {
            self.suspects.observe_idle_turns(leaf.state);
            self.suspects.observe_loose_accesses(leaf.state);
        }
    }

    fn observe_dead_end(&mut self, leaf: &Leaf<'_>) {
        self.waiting += 1;
        if leaf.state.graph.may_have_flaws() {
            self.observe_symptoms(leaf);
        }
    }

    fn interest(&self) -> Interest {
        match self.stop_at_bug {
            true if self.has_bug() => Interest::Satisfied,
            _ if self.must_restart() => Interest::Lost,
            true => Interest::UntilBug,
            false => Interest::Everything,
        }
    }

    fn adopt_bugs_of(&mut self, other: Self) {
        (self.bugs, self.hang) = (other.bugs, other.hang);
    }

    fn merge(&mut self, other: Self) {
        self.complete += other.complete;
        self.waiting += other.waiting;
        self.results.merge(other.results);
        self.cuts.extend(other.cuts);
        self.leaks.extend(other.leaks);
        self.hang.merge(other.hang);
        self.suspects.merge(other.suspects);
        self.seams.extend(other.seams);
        self.lessons.extend(other.lessons);
        self.has_unfinished_twins |= other.has_unfinished_twins;
        for (kind, others) in other.bugs {
            let bugs = self.bugs.entry(kind).or_default();
            bugs.merge(others);
            bugs.keep_first(BUGS_OF_A_KIND);
        }
    }
}
