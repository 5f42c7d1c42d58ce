//! Timestamp semantics (Abe, "Owicki–Gries logic for timestamp semantics", Fig. 6).
//!
//! No store may be in a loop, so each sends at most one message. Only the order of timestamps
//! matters, so each is a rank among the stores to its variable, which is chosen at the start. Every
//! run has ranks that agree with it, and a run whose ranks turn out impossible just stops.

use super::instruction::{Roles, Touch, name};
use super::{Command, Program, Statement, Substitution, System, Thread, sc};
use crate::error::ensure;
use crate::{Error, Op, Result, Term, limits};

/// What the translation adds to the state. A shared variable itself holds its latest message.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// One for each store, in the order of the text.
    pub messages: Vec<Message>,
    /// One for each thread and each shared variable that it uses.
    pub observers: Vec<Observer>,
}

/// The message of one store.
#[derive(Clone, Debug)]
pub struct Message {
    /// The thread that sends it.
    pub thread: usize,
    /// The point of the store.
    pub point: usize,
    /// The shared variable.
    pub variable: Term,
    /// Its timestamp, from 0. The first value of the variable has -1.
    pub stamp: Term,
    /// 1 once the store has run, and 0 before.
    pub sent: Term,
    /// The value that was stored.
    pub value: Term,
}

/// How far one thread has got through the messages of one variable.
#[derive(Clone, Debug)]
pub struct Observer {
    /// The thread.
    pub thread: usize,
    /// The shared variable.
    pub variable: Term,
    /// The timestamp on the thread's clock.
    pub clock: Term,
    /// The value of the message with that timestamp: the paper's observation variable.
    pub seen: Term,
}

/// The meaning of `program`, and what its state stands for.
pub fn translate(program: &Program) -> Result<(System, Memory)> {
    let (roles, mut system) = (Roles::of(program), System::over(program));
    let touches = program.threads.iter().map(|thread| touches(thread, &roles));
    let touches = touches.collect::<Result<Vec<_>>>()?;
    let memory = Memory::new(program, &touches, &mut system)?;
    for (index, thread) in program.threads.iter().enumerate() {
        let mut commands = Vec::new();
        for (point, touch) in touches[index].iter().enumerate() {
            let run = |values: &Substitution| sc::commands(thread, point, values);
            commands.extend(match touch {
                Touch::Nothing => run(&Substitution::default())?,
                Touch::Reads(variable) => memory.load(memory.observer(index, variable)?, run)?,
                Touch::Writes(variable) => {
                    memory.store(memory.observer(index, variable)?, point, run)?
                }
            });
        }
        system.spawn(thread.points.len(), commands)?;
    }
    Ok((system, memory))
}

fn touches(thread: &Thread, roles: &Roles<'_>) -> Result<Vec<Touch>> {
    let is_store = |term: &Term| {
        matches!(Statement::of(term), Some(Statement::Assign(_)))
            && roles.is_shared(&term.args()[0])
    };
    let touch = |statement: &Term| {
        let is_loop = Statement::of(statement) == Some(Statement::While);
        ensure(!is_loop || !statement.subterms(|_| true).any(is_store), Error::StoreInLoop)?;
        Ok(roles.instruction(statement)?.touch)
    };
    thread.points.iter().map(|point| touch(&point.statement)).collect()
}

impl Memory {
    fn new(program: &Program, touches: &[Vec<Touch>], system: &mut System) -> Result<Memory> {
        let accesses = touches.iter().flatten().filter(|touch| **touch != Touch::Nothing).count();
        ensure(accesses <= limits::ACCESSES, Error::Limit("the number of shared accesses"))?;
        let (mut memory, mut initial) = (Memory::default(), vec![system.initial.clone()]);
        let mut add = |name: String, first: Option<&Term>| {
            let variable = system.add_variable(&name)?;
            initial.extend(first.map(|first| variable.equals(first)).transpose()?);
            Ok::<_, Error>(variable)
        };
        let zero = Term::int(0)?;
        for (thread, touches) in touches.iter().enumerate() {
            for (point, touch) in touches.iter().enumerate() {
                let (Touch::Reads(variable) | Touch::Writes(variable)) = touch else { continue };
                let (x, variable) = (name(variable), variable.clone());
                if matches!(touch, Touch::Writes(_)) {
                    let count = memory.messages_of(&variable).count();
                    memory.messages.push(Message {
                        thread,
                        point,
                        variable: variable.clone(),
                        stamp: add(format!("t{count}_{x}"), None)?,
                        sent: add(format!("sent{count}_{x}"), Some(&zero))?,
                        value: add(format!("value{count}_{x}"), Some(&zero))?,
                    });
                }
                if memory.observer(thread, &variable).is_err() {
                    let declared = program.variables.iter().find(|v| v.variable == variable);
                    let first = declared.and_then(|v| v.first.as_ref()).unwrap_or(&variable);
                    let seen = add(format!("{x}_{thread}"), Some(first))?;
                    let clock = add(format!("clock_{x}_{thread}"), Some(&Term::int(-1)?))?;
                    memory.observers.push(Observer { thread, variable, clock, seen });
                }
            }
        }
        initial.push(memory.ranks()?);
        system.initial = Term::and(initial)?;
        Ok(memory)
    }

    /// Says that the timestamps of each variable are 0, 1, 2… in some order that each thread keeps.
    pub fn ranks(&self) -> Result<Term> {
        let mut facts = Vec::new();
        for Message { thread, point, variable, stamp, .. } in &self.messages {
            let all = || self.messages_of(variable);
            let own = || all().filter(|other| other.thread == *thread);
            let least = own().filter(|other| other.point < *point).count();
            let most = all().count() - own().count() + least;
            facts.push(Term::of(Op::Le, [&Term::int(least)?, stamp])?);
            facts.push(Term::of(Op::Le, [stamp, &Term::int(most)?])?);
            if let Some(next) = own().find(|other| other.point > *point) {
                facts.push(Term::of(Op::Lt, [stamp, &next.stamp])?);
            }
            for other in all().filter(|other| other.thread > *thread) {
                facts.push(stamp.equals(&other.stamp)?.negated()?);
            }
        }
        Term::and(facts)
    }

    fn messages_of(&self, variable: &Term) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(move |message| message.variable == *variable)
    }

    /// The messages that other threads send to `observer`. Its own are never ahead of its clock.
    pub fn news(&self, observer: &Observer) -> impl Iterator<Item = &Message> {
        self.messages_of(&observer.variable).filter(|message| message.thread != observer.thread)
    }

    fn observer(&self, thread: usize, variable: &Term) -> Result<&Observer> {
        let found = self.observers.iter().find(|o| o.thread == thread && o.variable == *variable);
        found.ok_or(Error::Shape("a shared variable"))
    }

    /// A load reads the message that the clock points to, or moves the clock on to a later one.
    fn load(&self, observer: &Observer, run: impl Run) -> Result<Vec<Command>> {
        let Observer { variable, clock, seen, .. } = observer;
        let mut commands = run(&[(variable.clone(), seen.clone())].into_iter().collect())?;
        for message in self.news(observer) {
            let is_ahead = message.is_later_than(clock)?;
            let read = [(variable.clone(), message.value.clone())];
            for mut command in run(&read.into_iter().collect())? {
                if *command.safe.op() != Op::Bool(true) {
                    command.safe = is_ahead.implies(&command.safe)?;
                }
                command.guard = Term::and([is_ahead.clone(), command.guard])?;
                command.updates.insert(clock.clone(), message.stamp.clone());
                command.updates.insert(seen.clone(), message.value.clone());
                commands.push(command);
            }
        }
        Ok(commands)
    }

    /// A store sends its message with a timestamp that is ahead of the clock.
    fn store(&self, observer: &Observer, point: usize, run: impl Run) -> Result<Vec<Command>> {
        let Observer { thread, variable, clock, seen } = observer;
        let own = self.messages.iter().find(|m| m.thread == *thread && m.point == point);
        let Message { stamp, sent, value, .. } = own.ok_or(Error::Shape("a store"))?;
        let later = self.news(observer).map(|other| other.is_later_than(stamp));
        let is_behind = Term::or(later.collect::<Result<Vec<_>>>()?)?;
        let mut commands = run(&Substitution::default())?;
        for Command { guard, updates, .. } in &mut commands {
            let stored = updates.get(variable).ok_or(Error::Shape("a store"))?.clone();
            if *is_behind.op() != Op::Bool(false) {
                updates
                    .insert(variable.clone(), Term::of(Op::If, [&is_behind, variable, &stored])?);
            }
            *guard = Term::of(Op::Lt, [clock, stamp])?;
            updates.extend([(clock.clone(), stamp.clone()), (seen.clone(), stored.clone())]);
            updates.extend([(sent.clone(), Term::int(1)?), (value.clone(), stored)]);
        }
        Ok(commands)
    }
}

/// Gives the commands of a statement, with some values for the variables in it.
trait Run: Fn(&Substitution) -> Result<Vec<Command>> {}

impl<F: Fn(&Substitution) -> Result<Vec<Command>>> Run for F {}

impl Message {
    /// Says that its store has run.
    pub fn is_sent(&self) -> Result<Term> {
        Term::of(Op::Lt, [&Term::int(0)?, &self.sent])
    }

    /// Says that it has been sent, with a timestamp after `stamp`.
    fn is_later_than(&self, stamp: &Term) -> Result<Term> {
        Term::and([self.is_sent()?, Term::of(Op::Lt, [stamp, &self.stamp])?])
    }
}
