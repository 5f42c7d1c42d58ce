//! Choosing names so that no two things in one printout look alike.

use std::fmt::Write;

use palisade_kernel::{Name, Op, Symbol, Term, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Notations;
use crate::ast::BUILTINS;
use crate::lexer::is_word;
use crate::parse::RESERVED;
use crate::spelling::is_deceptive;

/// `name` in backticks, with whatever could end them or mislead a terminal or a reader escaped.
pub(crate) fn quoted(name: &str) -> String {
    let mut text = String::from("`");
    let is_honest = !is_deceptive(name);
    for c in name.chars() {
        if c.is_alphanumeric() && (is_honest || c.is_ascii())
            || c == ' '
            || c.is_ascii_punctuation() && c != '`' && c != '\\'
        {
            text.push(c);
        } else {
            _ = write!(text, "\\u{{{:x}}}", u32::from(c));
        }
    }
    text + "`"
}

/// `name` as it is, if it reads as a name, and otherwise in backticks.
pub(crate) fn spelt(name: &str) -> String {
    if is_bare(name) { name.to_owned() } else { quoted(name) }
}

/// Whether `name`, written without backticks, is read as that name by the parser and by people.
fn is_bare(name: &str) -> bool {
    is_word(name) && !RESERVED.contains(&name) && !is_deceptive(name)
}

/// The number of a free variable that stands for a phrase such as `p.left`, which is its name.
pub(crate) const PHRASE: u32 = u32::MAX - 1;

pub(crate) struct Naming {
    notations: Notations,
    variables: FxHashMap<Variable, String>,
    symbols: FxHashMap<Symbol, String>,
    /// The spellings of all that is free or in scope.
    taken: FxHashSet<Name>,
    /// Those of them that stay taken outside the binders that have them.
    reserved: FxHashSet<Name>,
    /// For each hint, the numbers that are in scope after it.
    suffixes: FxHashMap<Name, Vec<usize>>,
    /// The hint of each name in scope that has a number.
    hints: FxHashMap<Name, Name>,
}

impl Naming {
    /// Names for the symbols and free variables of `terms`.
    pub(super) fn new(notations: Notations, terms: &[Term]) -> Naming {
        let (variables, symbols, taken, reserved, suffixes, hints) = Default::default();
        let mut naming = Naming { notations, variables, symbols, taken, reserved, suffixes, hints };
        let (mut free, mut named) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for term in terms {
            for part in term.subterms(|part| seen.insert(part.clone())) {
                match part.op() {
                    Op::Variable(variable) => free.push(variable),
                    Op::Named(symbol) => named.push(symbol),
                    op => {
                        let bound = notations.iter().filter_map(|logic| logic.binds(op));
                        bound.for_each(|name| naming.reserve(&name));
                    }
                }
            }
        }
        named.into_iter().for_each(|symbol| naming.add_symbol(symbol));
        free.sort_by_key(|variable| variable.number);
        for variable in free {
            let name = match variable.number {
                PHRASE => variable.name.to_string(),
                number if &*variable.name == "_" => naming.claim("v".into(), number as usize),
                number => naming.claim(spelt(&variable.name), number as usize),
            };
            naming.variables.insert(variable.clone(), name);
        }
        naming
    }

    fn add_symbol(&mut self, symbol: &Symbol) {
        if !self.symbols.contains_key(symbol) {
            let name = self.claim(self.symbol_name(symbol), self.symbols.len());
            self.symbols.insert(symbol.clone(), name);
        }
    }

    /// A symbol must not pass for something that is built in.
    fn symbol_name(&self, symbol: &Symbol) -> String {
        let name = &*symbol.name;
        let is_builtin = BUILTINS.contains(&name)
            || name == "rat"
            || self.notations.iter().any(|logic| logic.is_builtin(name));
        if is_builtin { quoted(name) } else { spelt(name) }
    }

    /// Takes `name`, or if that is taken, `name#number`, which no script can write.
    fn claim(&mut self, name: String, number: usize) -> String {
        let mut choice = name.clone();
        let mut number = number;
        while !self.taken.insert(choice.as_str().into()) {
            choice = format!("{name}#{number}");
            number = number.max(self.taken.len()) + 1;
        }
        choice
    }

    pub(super) fn variable(&self, variable: &Variable) -> String {
        self.variables.get(variable).cloned().unwrap_or_else(|| spelt(&variable.name))
    }

    pub(crate) fn symbol(&self, symbol: &Symbol) -> String {
        self.symbols.get(symbol).cloned().unwrap_or_else(|| self.symbol_name(symbol))
    }

    /// Whether `symbol` is printed under its own name, so that a part of that name identifies it.
    pub(crate) fn is_plain(&self, symbol: &Symbol) -> bool {
        self.symbol(symbol) == *symbol.name
    }

    /// Whether nothing in scope is called `name`.
    pub(crate) fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name)
    }

    /// Keeps `name` from any variable that is named after this.
    pub(crate) fn reserve(&mut self, name: &str) {
        self.taken.insert(name.into());
        self.reserved.insert(name.into());
    }

    /// Takes `name` again: the lines of a declaration bind the same names one after another.
    pub(super) fn hold(&mut self, name: &Name) {
        self.taken.insert(name.clone());
    }

    /// A name like `hint` for a new variable. It is taken until it is released.
    pub(crate) fn fresh(&mut self, hint: &str) -> Name {
        let is_usable = is_bare(hint) && !hint.contains("::");
        let hint: Name = if is_usable { hint } else { "v" }.into();
        if self.taken.insert(hint.clone()) {
            return hint;
        }
        let suffixes = self.suffixes.entry(hint.clone()).or_default();
        let mut suffix = suffixes.last().copied().unwrap_or(0);
        loop {
            suffix += 1;
            let name: Name = format!("{hint}{suffix}").into();
            if self.taken.insert(name.clone()) {
                suffixes.push(suffix);
                self.hints.insert(name.clone(), hint);
                return name;
            }
        }
    }

    /// Frees a name that [`Naming::fresh`] gave.
    pub(super) fn release(&mut self, name: &Name) {
        if self.reserved.contains(name) {
            return;
        }
        self.taken.remove(name);
        if let Some(hint) = self.hints.remove(name) {
            self.suffixes.get_mut(&hint).and_then(Vec::pop);
        }
    }
}
