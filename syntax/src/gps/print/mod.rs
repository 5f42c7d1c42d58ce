//! The layout of the assertions and claims of GPS+.

mod item;
mod program;

use palisade_kernel::gps::{GpsOp, Modality};
use palisade_kernel::{Op, Sort, Symbol, Term};

pub(crate) use self::item::{escrow, function, pcm, protocol};
use super::short_name;
use crate::ast::{Infix, Level};
use crate::print::{Layout, Printer, quoted, spelt};

pub(crate) fn layout(printer: &mut Printer, op: &GpsOp, args: &[Term]) -> Layout {
    match (op, args) {
        (GpsOp::Uninit, _) => Layout::call("uninit", args),
        (GpsOp::Packed, _) => Layout::call("packed", args),
        (GpsOp::Own, _) => Layout::call("own", args),
        (GpsOp::Modal(Modality::Known), _) => Layout::call("known", args),
        (GpsOp::Modal(Modality::Shareable), _) => Layout::call("shareable", args),
        (GpsOp::Modal(Modality::Pending), _) => Layout::call("pending", args),
        (GpsOp::At, [address, protocol, state]) => {
            let head =
                Layout::atom().text("at(").whole(address).text(", ").whole(protocol).text(", ");
            match state.as_symbol().zip(protocol.as_symbol()) {
                Some((symbol, owner)) => {
                    head.then(Layout::application(state_name(printer, symbol, owner), state.args()))
                }
                None => head.whole(state),
            }
            .text(")")
        }
        (GpsOp::Moves, _) => Layout::infix(Infix::Moves, args),
        (GpsOp::Triple, [pre, program, post]) => triple(pre, program, post),
        (GpsOp::Code(code), _) => program::code(printer, code, args),
        (GpsOp::Act(action), _) => program::action(action, args),
        (GpsOp::Return, [value]) => Layout::at(Level::Binder).whole(value),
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
    let is_constant = |value: &Term| {
        let is_named = value.as_symbol().is_some_and(|it| short_name(it, pcm).is_some());
        is_named && value.args().is_empty() && *value.sort() == Sort::Int
    };
    let name = printer.naming.symbol(pcm);
    match term.args() {
        [value] if is_constant(value) && printer.naming.is_plain(pcm) => {
            Layout::atom().whole(value)
        }
        [value] if *value.op() == Op::Tuple && value.args().len() > 1 => {
            Layout::call(name, value.args())
        }
        args => Layout::application(name, args),
    }
}
