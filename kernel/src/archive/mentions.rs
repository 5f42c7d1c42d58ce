//! The symbols on which the meaning of a term depends.

use std::convert::Infallible;

use rustc_hash::FxHashSet;

use crate::gps::{Action, Code, GpsOp};
use crate::{Declaration, Op, Symbol, Term};

/// Gives each symbol in the terms that it is shown, once. More may be shown as it goes.
#[derive(Debug, Default)]
pub struct Mentions {
    seen: FxHashSet<Term>,
    given: FxHashSet<Symbol>,
    waiting: Vec<Term>,
}

impl Mentions {
    /// Shows it `term`.
    pub fn of_term(&mut self, term: &Term) {
        if self.seen.insert(term.clone()) {
            self.waiting.push(term.clone());
        }
    }

    /// Shows it every term of `declaration`.
    pub fn of_declaration(&mut self, declaration: &Declaration) {
        let Ok(_) = declaration.map(|term| {
            self.of_term(term);
            Ok::<(), Infallible>(())
        });
    }

    /// A symbol that has not been given yet.
    pub fn next_symbol(&mut self) -> Option<Symbol> {
        loop {
            let term = self.waiting.pop()?;
            term.args().iter().for_each(|arg| self.of_term(arg));
            if let Op::Named(symbol)
            | Op::Gps(GpsOp::Act(Action::Call(symbol)))
            | Op::Gps(GpsOp::Code(Code::Do(Action::Call(symbol)))) = term.op()
                && self.given.insert(symbol.clone())
            {
                return Some(symbol.clone());
            }
        }
    }
}
