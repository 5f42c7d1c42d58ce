//! The layout of the actions, commands and claims of local rely-guarantee.

use palisade_kernel::lrg::{Command, LrgOp};
use palisade_kernel::{Name, Op, Sort, Symbol, Term};

use super::assertion::{CONSTANTS, constant};
use crate::ast::{Infix, Level};
use crate::print::{Layout, Printer, quoted, spelt};

pub(crate) fn layout(printer: &mut Printer, op: &LrgOp, term: &Term) -> Layout {
    if let Some(name) = CONSTANTS.into_iter().find(|name| constant(name).as_ref() == Some(term)) {
        return Layout::atom().text(name);
    }
    match (op, term.args()) {
        (LrgOp::Var(name), [value]) => {
            Layout::atom().text(format!("var({}, ", spelt(name))).whole(value).text(")")
        }
        (LrgOp::Septract, args) => Layout::call("septract", args),
        (LrgOp::Wand, args) => Layout::call("wand", args),
        (LrgOp::Matches, args) => Layout::call("matches", args),
        (LrgOp::Transition, args) => Layout::infix(Infix::LeadsTo, args),
        (LrgOp::Same, args) => Layout::call("same", args),
        (LrgOp::Precise, args) => Layout::call("precise", args),
        (LrgOp::Stable, [action, assertion]) => {
            Layout::call("stable", &[assertion.clone(), action.clone()])
        }
        (LrgOp::Fences, args) => Layout::call("fences", args),
        (LrgOp::Sequential, [pre, command, post]) => triple(pre, command, post),
        (LrgOp::Concurrent, [pre, command, post, sharing @ ..]) => {
            let parts = ["rely ", " guar ", " inv "].into_iter().zip(sharing);
            let head = parts.fold(Layout::at(Level::Claim), |head, (word, part)| {
                head.text(word).term(part, Level::LeadsTo)
            });
            head.text(" |- ").then(triple(pre, command, post))
        }
        (LrgOp::Read(name), [binder]) => read(printer, name, binder),
        (LrgOp::Command(command), args) => statement(command, args),
        (_, args) => Layout::call(quoted(&format!("{op:?}")), args),
    }
}

/// `var(name, _)`, if `term` is that.
pub(crate) fn any_variable(term: &Term) -> Option<Layout> {
    let (Op::Exists, [binder]) = term.shape() else { return None };
    let (Op::Lrg(LrgOp::Var(name)), [value]) = binder.args().first()?.shape() else { return None };
    (*value.op() == Op::Bound(0, Sort::Int))
        .then(|| Layout::atom().text(format!("var({}, _)", spelt(name))))
}

/// The program variable that `op` reads or assigns.
pub(crate) fn program_variable(op: &LrgOp) -> Option<&Name> {
    match op {
        LrgOp::Read(name)
        | LrgOp::Command(
            Command::Assign(name)
            | Command::Load(name)
            | Command::Cons(name)
            | Command::Local(name),
        ) => Some(name),
        _ => None,
    }
}

/// The item that defines `symbol`, an action or a procedure.
pub(crate) fn definition(printer: &mut Printer, symbol: &Symbol, body: &Term) -> Layout {
    let (names, head) = printer.heading(symbol, "x");
    match symbol.sort {
        Sort::Action => Layout::atom()
            .text(format!("action {head} = "))
            .binding(&names, Layout::atom().whole(body).text(";")),
        _ => Layout::atom().text(format!("proc {head} ")).binding(&names, braced(body)),
    }
}

fn triple(pre: &Term, command: &Term, post: &Term) -> Layout {
    Layout::at(Level::Claim)
        .text("{ ")
        .whole(pre)
        .text(" } ")
        .whole(command)
        .text(" { ")
        .whole(post)
        .text(" }")
}

fn braced(command: &Term) -> Layout {
    Layout::atom().text("{ ").whole(command).text(" }")
}

fn read(printer: &mut Printer, variable: &Name, binder: &Term) -> Layout {
    let body = &binder.args()[0];
    if *body.sort() != Sort::Command {
        return Layout::at(Level::Binder)
            .binding(&[spelt(variable).into()], Layout::atom().whole(body));
    }
    let name = printer.naming.fresh(variable);
    Layout::atom()
        .text(format!("let {name} = {}; ", spelt(variable)))
        .binding(&[name], Layout::atom().whole(body))
}

fn statement(command: &Command, args: &[Term]) -> Layout {
    let text = |text: &'static str| Layout::atom().text(text);
    let assigns = |name: &Name| Layout::atom().text(format!("{} = ", spelt(name)));
    match (command, args) {
        (Command::Skip, _) => text("skip"),
        (Command::Assign(name), [value]) => assigns(name).whole(value),
        (Command::Load(name), [address]) => assigns(name).text("[").whole(address).text("]"),
        (Command::Store, [address, value]) => text("[").whole(address).text("] = ").whole(value),
        (Command::Cons(name), _) => assigns(name).then(Layout::call("cons", args)),
        (Command::Local(name), [body]) => {
            Layout::atom().text(format!("local {}; ", spelt(name))).whole(body)
        }
        (Command::Release(name), _) => Layout::atom().text(format!("release {}", spelt(name))),
        (Command::Dispose, _) => Layout::call("dispose", args),
        (Command::Seq, [first, rest]) => {
            let is_open = matches!(
                first.op(),
                Op::Lrg(LrgOp::Command(Command::Seq | Command::Local(_)) | LrgOp::Read(_))
            );
            if is_open { braced(first) } else { Layout::atom().whole(first) }.text("; ").whole(rest)
        }
        (Command::If, [guard, then, otherwise]) => {
            let head = text("if ").whole(guard).text(" ").then(braced(then));
            if *otherwise.op() == Command::Skip.into() {
                head
            } else {
                head.text(" else ").then(braced(otherwise))
            }
        }
        (Command::While, [guard, body]) => text("while ").whole(guard).text(" ").then(braced(body)),
        (Command::Par, [left, right]) => braced(left).text(" || ").then(braced(right)),
        (Command::Atomic, [guard, body]) if *guard.op() == Op::Bool(true) => {
            text("atomic ").then(braced(body))
        }
        (Command::Atomic, [guard, body]) => {
            text("atomic(").whole(guard).text(") ").then(braced(body))
        }
        _ => Layout::call(quoted(&format!("{command:?}")), args),
    }
}
