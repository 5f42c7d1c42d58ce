//! Searches of a weak model's states: all of them, or those along a lead.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::super::choice::Menu;
use super::super::explore::{VALUES, choices};
use super::super::trace::{SHOWN, values};
use super::super::{Ending, Gap, Overflow, Progress, Report, Row, Trace, Value};
use super::Lead;
use super::code::Code;
use super::step::{Cue, Machine, Step, Traffic};

/// How far a state may outgrow the first before idle reflects are cleared.
const BACKLOG: usize = 100;

/// A state, and how many cues have been followed to it.
type Place<S> = Rc<(S, usize)>;

/// An earlier place and the position of the step from there, unless a place is a first one.
type Origin = Option<(usize, usize)>;

struct Search<'a, 'p, M: Machine<'p>> {
    code: &'a Code<'p>,
    machine: &'a M,
    seen: FxHashSet<Place<M::State>>,
    places: Vec<(Place<M::State>, Origin)>,
    waiting: VecDeque<usize>,
    /// How many more states and values may be stored.
    room: (usize, usize),
    gaps: Vec<Gap>,
}

/// Visits up to `limit` states, nearest first.
pub(super) fn explore<'p, M: Machine<'p>>(code: &Code<'p>, machine: &M, limit: usize) -> Report {
    let mut search = Search::new(code, machine, limit);
    let names = code.interpreter.names().map(str::to_owned).collect();
    let mut report = Report { names, ..Report::default() };
    report.gaps.extend((code.interpreter.unknowns() > 0).then_some(Gap::Starts));
    report.gaps.extend(Menu::gap(code.program));
    choices(code.program, code.interpreter.unknowns()).for_each(|chosen| search.begin(&chosen));
    while let Some(index) = search.waiting.pop_front() {
        let place = search.places[index].0.clone();
        if search.gaps.last() == Some(&Gap::States) && !machine.is_final(&place.0) {
            continue;
        }
        let Some((steps, fault)) = search.expand(index) else { continue };
        if machine.is_final(&place.0) {
            report.outcomes.insert(M::cells(&place.0).to_vec());
        } else if steps.is_empty() {
            report.deadlocks += 1;
        }
        if report.failure.is_none() {
            report.failure = fault.and_then(|last| search.trace(index, last));
        }
        for (position, step) in steps.into_iter().enumerate() {
            if !matches!(step.progress, Progress::Failed(_)) {
                search.reach((step.state, 0), Some((index, position)));
            }
        }
    }
    report.gaps.extend(search.gaps);
    Report { states: search.places.len(), ..report }
}

/// Takes the steps of `lead`, trying each way to take them, and idle reflects where they are needed.
pub(super) fn follow<'p, M: Machine<'p>>(
    code: &Code<'p>,
    machine: &M,
    lead: &Lead,
    limit: usize,
) -> Option<Trace> {
    let mut search = Search::new(code, machine, limit);
    search.begin(&lead.chosen);
    while let Some(index) = search.waiting.pop_back() {
        let place = search.places[index].0.clone();
        let ((steps, fault), cue) = (search.expand(index)?, lead.cues.get(place.1));
        let has_arrived = cue.is_none() && lead.end.as_deref() == Some(M::cells(&place.0));
        if let Some(last) = fault.or(has_arrived.then_some(None)) {
            return search.trace(index, last);
        }
        let (idle, busy): (Vec<_>, Vec<_>) =
            steps.into_iter().enumerate().partition(|(_, step)| step.traffic == Traffic::Idles);
        let cued =
            busy.into_iter().filter(|(_, step)| cue.is_some_and(|cue| answers(code, step, *cue)));
        // An idle reflect may yet be of use, but a long run would pile them up. The last is tried first.
        let mut choices = Vec::from_iter(idle.into_iter().chain(cued));
        if M::size(&place.0) > M::size(&search.places[0].0.0) + BACKLOG {
            choices.reverse();
        }
        for (position, step) in choices {
            let followed = place.1 + usize::from(step.traffic != Traffic::Idles);
            search.reach((step.state, followed), Some((index, position)));
        }
    }
    None
}

fn answers<S>(code: &Code<'_>, step: &Step<'_, S>, cue: Cue) -> bool {
    match (cue, step.traffic) {
        (Cue::Reflect(thread, store), Traffic::Reflects(cell, _)) => {
            thread == step.thread
                && code.threads[thread].get(store).and_then(|s| s.stores) == Some(cell)
        }
        (_, Traffic::Reflects(..)) => false,
        _ => cue == Cue::Run(step.thread, step.instruction),
    }
}

/// How a state goes wrong: by the step at this position, or else by the postcondition.
type Fault = Option<usize>;

impl<'a, 'p, M: Machine<'p>> Search<'a, 'p, M> {
    fn new(code: &'a Code<'p>, machine: &'a M, limit: usize) -> Self {
        let (seen, places, waiting, gaps) = Default::default();
        Search { code, machine, seen, places, waiting, room: (limit, VALUES), gaps }
    }

    fn begin(&mut self, chosen: &[Value]) {
        match self.code.interpreter.start(chosen) {
            Ok(Some(first)) => self.reach((self.machine.start(first.memory()), 0), None),
            Ok(None) => {}
            Err(Overflow) => self.gaps.push(Gap::Overflow),
        }
    }

    fn reach(&mut self, place: (M::State, usize), origin: Origin) {
        if self.seen.contains(&place) {
            return;
        }
        let Some(room) = self.room.0.checked_sub(1).zip(self.room.1.checked_sub(M::size(&place.0)))
        else {
            return self.gaps.push(Gap::States);
        };
        let place = Rc::new(place);
        self.room = room;
        self.seen.insert(place.clone());
        self.waiting.push_back(self.places.len());
        self.places.push((place, origin));
    }

    /// The steps from the place at `index`, and how it goes wrong if it does.
    #[expect(clippy::type_complexity, reason = "the two are found together and used apart")]
    fn expand(&mut self, index: usize) -> Option<(Vec<Step<'p, M::State>>, Option<Fault>)> {
        let state = &self.places[index].0.0;
        let (Ok(steps), Ok(ends_badly)) = (self.machine.steps(state), self.ends_badly(state))
        else {
            self.gaps.push(Gap::Overflow);
            return None;
        };
        let failed = steps.iter().position(|step| matches!(step.progress, Progress::Failed(_)));
        Some((steps, (ends_badly || failed.is_some()).then_some(failed)))
    }

    fn ends_badly(&self, state: &M::State) -> Result<bool, Overflow> {
        let ensures =
            || self.code.interpreter.value(&self.code.program.ensures, 0, M::cells(state));
        Ok(self.machine.is_final(state) && ensures()? == 0)
    }

    /// The way to the place at `index`, and then the step at the position `last`.
    fn trace(&self, index: usize, last: Option<usize>) -> Option<Trace> {
        let mut path = Vec::from_iter(last.map(|position| (index, position)));
        path.extend(std::iter::successors(self.places[index].1, |(at, _)| self.places[*at].1));
        let names: Vec<&str> = self.code.interpreter.names().collect();
        let named = |state: &M::State| {
            names
                .iter()
                .map(|name| (*name).to_owned())
                .zip(M::cells(state).iter().copied())
                .collect()
        };
        let (end, mut rows) = (&self.places[index].0.0, Vec::new());
        let mut ending =
            if self.ends_badly(end).ok()? { Ending::Postcondition } else { Ending::Open };
        for &(at, position) in path.iter().rev() {
            let before = &self.places[at].0.0;
            let step = self.machine.steps(before).ok()?.swap_remove(position);
            if let Progress::Failed(assert) = step.progress {
                ending = Ending::Assert { line: assert.line, text: assert.text.clone() };
            }
            rows.extend(self.row(rows.len() + 1, &step, M::cells(before), &names));
        }
        if rows.len() > 2 * SHOWN {
            rows.drain(SHOWN..rows.len() - SHOWN);
        }
        let first = path.last().map_or(index, |(at, _)| *at);
        Some(Trace { start: named(&self.places[first].0.0), rows, end: named(end), ending })
    }

    fn row(
        &self,
        number: usize,
        step: &Step<'p, M::State>,
        before: &[Value],
        names: &[&str],
    ) -> Option<Row> {
        let instruction = &self.code.threads[step.thread][step.instruction];
        let mut text = instruction.statement.text.clone();
        let traffic = match step.traffic {
            Traffic::Idles => return None,
            _ if text.is_empty() => return None,
            Traffic::None => String::new(),
            Traffic::Loads(cell, value) => format!("reads {} = {value}", names[cell]),
            Traffic::LoadsFromBuffer(cell, value) => {
                format!("reads {} = {value} from its buffer", names[cell])
            }
            Traffic::LoadsOld(cell, value) => {
                format!("reads {} = {value}, an old message", names[cell])
            }
            Traffic::Buffers(cell, value) => format!("buffers {} = {value}", names[cell]),
            Traffic::Reflects(cell, value) => {
                text = format!("reflect {}", names[cell]);
                format!("memory has {} = {value}", names[cell])
            }
            Traffic::Sends(cell, value, 0) => format!("sends {} = {value}", names[cell]),
            Traffic::Sends(cell, value, later) => {
                format!("sends {} = {value}, stamped before {later} already sent", names[cell])
            }
        };
        let cells = M::cells(&step.state).iter().copied().enumerate();
        let changes = cells
            .filter(|(cell, value)| before[*cell] != *value && Some(*cell) != instruction.stores);
        let local = match step.progress {
            Progress::Tested(holds) => holds.to_string(),
            Progress::Failed(_) => "fails".to_owned(),
            _ => values(changes.map(|(cell, value)| (names[cell], value))),
        };
        let effect =
            Vec::from_iter([traffic, local].into_iter().filter(|part| !part.is_empty())).join("; ");
        Some(Row { number, thread: step.thread, line: instruction.statement.line, text, effect })
    }
}
