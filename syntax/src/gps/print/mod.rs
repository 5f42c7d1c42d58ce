//! The layout of the assertions and claims of GPS+.

mod item;
mod program;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Symbol, Term};

pub(crate) use self::item::{escrow, function, pcm, protocol};
use super::builtin::name_of;
use super::{Constructor, Part, short_name};
use crate::ast::{Infix, Level};
use crate::print::{Layout, Printer, plainly, quoted, spelt};

pub(crate) fn layout(printer: &mut Printer, op: &GpsOp, args: &[Term]) -> Layout {
    match (op, args) {
        (
            GpsOp::At | GpsOp::Before(_) | GpsOp::After(_),
            [address, protocol, state, stamp @ ..],
        ) => {
            let head = Layout::atom().text(name_of(op).unwrap_or_default()).text("(");
            let head = head.whole(address).text(", ").whole(protocol).text(", ");
            let head = match state.as_symbol().zip(protocol.as_symbol()) {
                Some((symbol, owner)) => {
                    head.then(Layout::application(state_name(printer, symbol, owner), state.args()))
                }
                None => head.whole(state),
            };
            stamp.iter().fold(head, |head, stamp| head.text(", ").whole(stamp)).text(")")
        }
        _ if let Some(name) = name_of(op) => Layout::call(name, args),
        (GpsOp::Share, _) if let [address, value, fraction] = &plainly(args)[..] => {
            let head = Layout::at(Level::Comparison).term(address, Level::BitOr).text(" |->[");
            head.whole(fraction).text("] ").term(value, Level::BitOr)
        }
        (GpsOp::Moves, _) => Layout::infix(Infix::Moves, args),
        (GpsOp::Triple, [pre, program, post]) => triple(pre, program, post),
        (GpsOp::Code(code), _) => program::code(printer, code, args),
        (GpsOp::Act(action), _) => program::action(action, args),
        (GpsOp::Return, [value]) => program::value(value, Level::Binder),
        (GpsOp::Run, [scope, code]) => program::run(scope, code),
        (GpsOp::Scope, []) => Layout::atom().text("[]"),
        (GpsOp::Scope, [older, value]) => {
            Layout::atom().whole(older).text("[").whole(value).text("]")
        }
        _ => Layout::call(quoted(&format!("{op:?}")), args),
    }
}

fn triple(pre: &Term, program: &Term, post: &Term) -> Layout {
    let head =
        Layout::at(Level::Claim).text("{ ").whole(pre).text(" } ").whole(program).text(" { ");
    match post.shape() {
        (Op::Bind(_), [body]) => head.binding(&["result".into()], Layout::atom().whole(body)),
        _ => head.term(post, Level::Atom).text("[result]"),
    }
    .text(" }")
}

/// The name of `state` without that of its `protocol`, where that leaves no doubt.
fn state_name(printer: &Printer, state: &Symbol, protocol: &Symbol) -> String {
    let is_plain = printer.naming.is_plain(state);
    match short_name(state, protocol) {
        Some(name) if is_plain && !name.contains("::") => spelt(name),
        // A state with no protocol in its name must not pass for one that has.
        _ if is_plain && !state.name.contains("::") => format!("::{}", state.name),
        _ => printer.naming.symbol(state),
    }
}

/// An application of a PCM's symbol.
pub(crate) fn element(printer: &Printer, term: &Term) -> Layout {
    let Some(pcm) = term.as_symbol() else {
        return Layout::atom();
    };
    let is_constructed = |value: &Term| {
        let Some(symbol) = value.as_symbol() else { return false };
        let is_operation = |part: &Part| *part != Part::Unit && part.symbol(pcm) == *symbol;
        short_name(symbol, pcm).is_some_and(|name| !name.contains("::"))
            && !Part::ALL.iter().any(is_operation)
    };
    let name = printer.naming.symbol(pcm);
    match term.args() {
        [value] if is_constructed(value) && printer.naming.is_plain(pcm) => {
            Layout::atom().whole(value)
        }
        [value] if *value.op() == Op::Tuple && value.args().len() > 1 => {
            Layout::call(name, value.args())
        }
        args => Layout::application(name, args),
    }
}

/// `symbol(args)`. In `P::at(1, P::inner::excl(5))`, the place says whose `excl` is meant.
pub(crate) fn application(printer: &Printer, symbol: &Symbol, args: &[Term]) -> Layout {
    constructed(printer, printer.naming.symbol(symbol), symbol, args)
}

fn constructed(printer: &Printer, name: String, symbol: &Symbol, args: &[Term]) -> Layout {
    let mut layout = Layout::atom().text(name);
    for (position, arg) in plainly(args).iter().enumerate() {
        layout = layout.text(if position == 0 { "(" } else { ", " });
        let inner = arg.as_symbol().filter(|inner| printer.naming.is_plain(inner));
        layout = match inner.zip(inner.and_then(|it| in_component(it, symbol, position))) {
            Some((inner, name)) if printer.naming.is_free(name) || !arg.args().is_empty() => {
                layout.then(constructed(printer, spelt(name), inner, arg.args()))
            }
            _ => layout.whole(arg),
        };
    }
    if args.is_empty() { layout } else { layout.text(")") }
}

/// The last name of `inner`, if it belongs to the unnamed component that `outer` takes at `position`.
fn in_component<'s>(inner: &'s Symbol, outer: &Symbol, position: usize) -> Option<&'s str> {
    let (pcm, constructor) = outer.name.rsplit_once("::")?;
    let slot = Constructor::slot(constructor, position, outer.params.len())?;
    let name = inner.name.strip_prefix(pcm)?.strip_prefix("::")?.strip_prefix(slot)?;
    // Each level of nesting adds to the name, so a short one bounds the printer's recursion.
    name.strip_prefix("::").filter(|name| !name.contains("::") && pcm.len() < 256)
}
