//! From terms back to the script's syntax, with nothing but the term to go on.
//!
//! A term can be far deeper than the stack, so nothing here recurses: laying out a term gives a
//! list of pieces, and [`Printer::finish`] works through them, laying out the terms among them.

mod conjuncts;
mod item;
mod naming;
mod notation;
mod rational;
mod term;

use std::borrow::Cow;

use palisade_kernel::{Name, Sort, Term};

pub(crate) use self::item::{declaration, statement, terms_of};
pub(crate) use self::naming::{Naming, PHRASE, quoted, spelt};
pub(crate) use self::notation::{Notation, Notations};
pub(crate) use self::rational::plainly;
use crate::ast::{Infix, Level};
use crate::limits;

/// `term` as a script would write it, cut off with `…` after about so many `bytes`.
pub(crate) fn term(notations: Notations, term: &Term, bytes: usize) -> String {
    Printer::new(notations, std::slice::from_ref(term)).finish(Layout::atom().whole(term), bytes)
}

/// `sort` as a script would write it.
pub(crate) fn print_sort(sort: &Sort) -> String {
    match sort {
        Sort::Tuple(fields) => {
            let fields: Vec<String> = fields.iter().map(print_sort).collect();
            format!("({}{})", fields.join(", "), if fields.len() == 1 { "," } else { "" })
        }
        Sort::Function(key, value) if **key == Sort::Int => format!("Map<{}>", print_sort(value)),
        Sort::Function(key, value) => format!("Map<{}, {}>", print_sort(key), print_sort(value)),
        _ => format!("{sort:?}"),
    }
}

/// A part of the output, or a change of scope between two parts.
pub(crate) enum Piece {
    Text(Cow<'static, str>),
    /// A term, in brackets if it binds less tightly than the level.
    Term(Term, Level),
    /// A name from [`Naming::fresh`] becomes that of the innermost bound variable.
    Bind(Name),
    /// So many bound variables go out of scope.
    Unbind(usize),
    /// The newest variable of a program is this name from [`Naming::fresh`], or this value.
    Push(Slot),
    /// So many variables of a program go out of scope.
    Pop(usize),
}

/// What to print for a variable of a program.
#[derive(Clone)]
pub(crate) enum Slot {
    Name(Name),
    Value(Term),
}

/// The pieces of one term, and how tightly they hold together.
pub(crate) struct Layout {
    level: Level,
    pieces: Vec<Piece>,
}

impl Layout {
    pub(crate) fn at(level: Level) -> Layout {
        Layout { level, pieces: Vec::new() }
    }

    pub(crate) fn atom() -> Layout {
        Layout::at(Level::Atom)
    }

    /// `operands` with `infix` between them, each in brackets unless it binds more tightly.
    pub(crate) fn infix<'a>(infix: Infix, operands: impl IntoIterator<Item = &'a Term>) -> Layout {
        let sign = format!(" {} ", infix.spelling());
        Layout::at(infix.level()).separated(operands, &sign, infix.level().tighter())
    }

    /// `left infix right` for an operator that groups to the left.
    pub(crate) fn leftwards(infix: Infix, left: &Term, right: &Term) -> Layout {
        let (level, sign) = (infix.level(), format!(" {} ", infix.spelling()));
        Layout::at(level).term(left, level).text(sign).term(right, level.tighter())
    }

    /// A bit operator. Few readers know how tightly these bind, so brackets say it.
    pub(crate) fn bitwise(infix: Infix, left: &Term, right: &Term) -> Layout {
        let sign = format!(" {} ", infix.spelling());
        Layout::at(Level::Comparison)
            .term(left, Level::Prefix)
            .text(sign)
            .term(right, Level::Prefix)
    }

    /// `name(args)`, for a name that says which sorts it takes.
    pub(crate) fn call(name: impl Into<Cow<'static, str>>, args: &[Term]) -> Layout {
        Layout::list(name, &plainly(args))
    }

    /// `name(args)`, for a name that takes several sorts.
    fn list(name: impl Into<Cow<'static, str>>, args: &[Term]) -> Layout {
        Layout::atom().text(name).text("(").separated(args, ", ", Level::Claim).text(")")
    }

    /// `name(args)`, or the bare name if there are none.
    pub(crate) fn application(name: String, args: &[Term]) -> Layout {
        if args.is_empty() { Layout::atom().text(name) } else { Layout::call(name, args) }
    }

    pub(crate) fn piece(mut self, piece: Piece) -> Layout {
        self.pieces.push(piece);
        self
    }

    pub(crate) fn text(self, text: impl Into<Cow<'static, str>>) -> Layout {
        self.piece(Piece::Text(text.into()))
    }

    pub(crate) fn term(self, term: &Term, least: Level) -> Layout {
        self.piece(Piece::Term(term.clone(), least))
    }

    /// Adds `term` where nothing around it calls for brackets.
    pub(crate) fn whole(self, term: &Term) -> Layout {
        self.term(term, Level::Claim)
    }

    pub(crate) fn then(mut self, more: Layout) -> Layout {
        self.pieces.extend(more.pieces);
        self
    }

    pub(crate) fn separated<'a>(
        self,
        terms: impl IntoIterator<Item = &'a Term>,
        separator: &str,
        least: Level,
    ) -> Layout {
        terms.into_iter().enumerate().fold(self, |layout, (index, term)| match index {
            0 => layout.term(term, least),
            _ => layout.text(separator.to_owned()).term(term, least),
        })
    }

    /// Adds `inner`, in which `names` are bound, the last of them innermost.
    pub(crate) fn binding(mut self, names: &[Name], inner: Layout) -> Layout {
        self.pieces.extend(names.iter().cloned().map(Piece::Bind));
        self.then(inner).piece(Piece::Unbind(names.len()))
    }
}

/// How many pieces may be laid out, printed or not. A wide term has many before its first byte.
const PIECES: usize = 2 * limits::PRINTED_BYTES;

pub(crate) struct Printer {
    notations: Notations,
    pub(crate) naming: Naming,
    /// The names of the bound variables, innermost last.
    bound: Vec<Name>,
    /// The variables of the program being printed, newest last.
    pub(crate) slots: Vec<Slot>,
}

impl Printer {
    /// A printer for layouts made of `terms` and their parts.
    fn new(notations: Notations, terms: &[Term]) -> Printer {
        Printer {
            notations,
            naming: Naming::new(notations, terms),
            bound: Vec::new(),
            slots: Vec::new(),
        }
    }

    fn finish(mut self, layout: Layout, bytes: usize) -> String {
        let mut out = String::new();
        let mut waiting: Vec<Piece> = layout.pieces.into_iter().rev().collect();
        let mut laid_out = 0;
        while let Some(piece) = waiting.pop() {
            match piece {
                Piece::Text(text) => out.push_str(&text),
                Piece::Term(term, least) => {
                    let mut layout = self.layout(&term);
                    if layout.level < least {
                        layout = Layout::atom().text("(").then(layout).text(")");
                    }
                    laid_out += layout.pieces.len();
                    waiting.extend(layout.pieces.into_iter().rev());
                }
                Piece::Bind(name) => {
                    self.naming.hold(&name);
                    self.bound.push(name);
                }
                Piece::Push(slot) => self.slots.push(slot),
                Piece::Unbind(count) => {
                    let names = self.bound.drain(self.bound.len() - count..);
                    names.for_each(|name| self.naming.release(&name));
                }
                Piece::Pop(count) => {
                    for slot in self.slots.drain(self.slots.len() - count..) {
                        if let Slot::Name(name) = slot {
                            self.naming.release(&name);
                        }
                    }
                }
            }
            if out.len() > bytes || laid_out > PIECES {
                let end = (0..=bytes.min(out.len())).rfind(|end| out.is_char_boundary(*end));
                out.truncate(end.unwrap_or(0));
                return out + "…";
            }
        }
        out
    }
}
