//! The layout of the declarations of GPS+.

use palisade_kernel::gps::{Edge, Escrow, Function, Pcm, Protocol, State};
use palisade_kernel::{Name, Op, Term};

use super::{program, state_name};
use crate::ast::Level;
use crate::print::{Layout, Piece, Printer, Slot};

pub(crate) fn function(printer: &mut Printer, function: &Function) -> Layout {
    let (names, _) = printer.parameters(&function.symbol.params, "x");
    let head = format!("fn {}({}) ", program::function_name(&function.symbol), names.join(", "));
    let slots = names.into_iter().map(|name| Piece::Push(Slot::Name(name)));
    slots.fold(Layout::atom().text(head), Layout::piece).then(program::block(&function.body))
}

pub(crate) fn escrow(printer: &mut Printer, escrow: &Escrow) -> Layout {
    let (names, head) = printer.heading(&escrow.symbol, "x");
    let body = Layout::atom().separated([&escrow.key, &escrow.content], " ~> ", Level::Implies);
    Layout::atom().text(format!("escrow {head} = ")).binding(&names, body).text(";")
}

pub(crate) fn pcm(printer: &mut Printer, pcm: &Pcm) -> Layout {
    let (mut names, typed) = printer.parameters(&pcm.symbol.params, "a");
    names.truncate(1);
    names.push(printer.naming.fresh("b"));
    let (one, two) = (&names[..1], &names[..]);
    let line = |head: String, names: &[Name], body| {
        Layout::atom()
            .text(format!("    {head} "))
            .binding(names, Layout::atom().whole(body))
            .text(";\n")
    };
    Layout::atom()
        .text(format!("pcm {} {{\n", printer.naming.symbol(&pcm.symbol)))
        .then(line(format!("carrier{typed} ="), one, &pcm.carrier))
        .then(line("unit".to_owned(), &[], &pcm.unit))
        .then(line(format!("compose({}) =", two.join(", ")), two, &pcm.compose))
        .then(line(format!("valid({}) =", one[0]), one, &pcm.valid))
        .then(line(format!("core({}) =", one[0]), one, &pcm.core))
        .text("}")
}

pub(crate) fn protocol(printer: &mut Printer, protocol: &Protocol, totals: &[Term]) -> Layout {
    printer.naming.reserve("value");
    let (names, head) = printer.heading(&protocol.symbol, "x");
    // Each line has its own variables, but they are all named before any line is printed.
    let most = protocol.states.iter().map(|state| state.symbol.params.len()).max().unwrap_or(0);
    let [earlier, later] =
        ["s", "t"].map(|hint| (0..most).map(|_| printer.naming.fresh(hint)).collect::<Vec<_>>());
    let lines = Lines { printer, protocol, earlier, later };
    let states =
        protocol.states.iter().enumerate().map(|(at, state)| lines.state(state, totals.get(at)));
    let edges = protocol.edges.iter().map(|edge| lines.edge(edge));
    let body = states.chain(edges).fold(Layout::atom(), Layout::then);
    Layout::atom().text(format!("protocol {head} {{\n")).binding(&names, body).text("}")
}

struct Lines<'a> {
    printer: &'a Printer,
    protocol: &'a Protocol,
    earlier: Vec<Name>,
    later: Vec<Name>,
}

impl Lines<'_> {
    fn applied(&self, state: &State, args: Vec<String>) -> String {
        let name = state_name(self.printer, &state.symbol, &self.protocol.symbol);
        if args.is_empty() { name } else { format!("{name}({})", args.join(", ")) }
    }

    fn state(&self, state: &State, total: Option<&Term>) -> Layout {
        let params = self.earlier.iter().zip(state.symbol.params.iter());
        let params =
            params.map(|(name, sort)| format!("{name}: {}", crate::print::print_sort(sort)));
        let mut head =
            Layout::atom().text(format!("    state {}", self.applied(state, params.collect())));
        let own = &self.earlier[..state.symbol.params.len()];
        if let Some(total) = total {
            head = head.text(" total ").binding(own, Layout::atom().whole(total));
        }
        let names = [own, &["value".into()]].concat();
        head.text(": ").binding(&names, Layout::atom().whole(&state.interpretation)).text(";\n")
    }

    fn edge(&self, edge: &Edge) -> Layout {
        let mut names = Vec::new();
        let [from, to] = [(edge.from, &self.earlier), (edge.to, &self.later)].map(|(at, pool)| {
            let Some(state) = self.protocol.states.get(at) else { return format!("?{at}") };
            let own = &pool[..state.symbol.params.len()];
            names.extend_from_slice(own);
            self.applied(state, own.iter().map(ToString::to_string).collect())
        });
        let head = Layout::atom().text(format!("    order {from} <= {to}"));
        match edge.condition.op() {
            Op::Bool(true) => head,
            _ => head.text(" if ").binding(&names, Layout::atom().whole(&edge.condition)),
        }
        .text(";\n")
    }
}
