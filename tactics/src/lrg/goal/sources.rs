//! Where each command is written, so that a failure can point at its statement.

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::{Op, Term};
use palisade_syntax::{Names, Source};
use rustc_hash::FxHashMap;

use crate::goal::Outcome;

pub(crate) struct SourceMap<'a> {
    names: &'a Names,
    places: RefCell<FxHashMap<Term, Rc<Source>>>,
}

impl<'a> SourceMap<'a> {
    pub(super) fn new(names: &'a Names) -> SourceMap<'a> {
        SourceMap { names, places: RefCell::default() }
    }

    /// Records where `command` and the commands in it are written.
    pub(crate) fn record(&self, command: &Term, source: Option<Rc<Source>>) {
        let mut waiting = Vec::from_iter(source.map(|source| (command, source)));
        while let Some((command, source)) = waiting.pop() {
            let parts = command.args().iter().filter(|part| part.sort() == command.sort());
            waiting.extend(parts.zip(source.children.iter().cloned()));
            self.places.borrow_mut().insert(command.clone(), source);
        }
    }

    /// Records `body`, which is what a call or a `let` comes to at its values.
    pub(crate) fn record_body(&self, command: &Term, body: &Term) {
        let source = match command.op() {
            Op::Named(procedure) => self.names.source(procedure),
            _ => self.places.borrow().get(command).and_then(|it| it.children.first().cloned()),
        };
        self.record(body, source);
    }

    /// Blames a failure on `statement`, unless it is known to lie deeper.
    pub(crate) fn blame<T>(&self, statement: &Term, outcome: Outcome<T>) -> Outcome<T> {
        outcome.map_err(|mut stuck| {
            let place = self.places.borrow().get(statement).map(|source| source.span);
            stuck.statement = stuck.statement.or(place);
            stuck
        })
    }
}
