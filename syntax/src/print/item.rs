//! The layout of statements and declarations.

use std::convert::Infallible;

use palisade_kernel::{Declaration, Name, Op, Sort, Symbol, Term};

use super::{Layout, Notations, Printer, print_sort, spelt};
use crate::limits;

/// The closed `statement` as the header `theorem name(params) where condition: claim`.
pub(crate) fn statement(notations: Notations, name: &str, statement: &Term) -> String {
    let mut printer = Printer::new(notations, std::slice::from_ref(statement));
    let (names, params, body) = printer.open(&Op::Forall, statement);
    let rest = match body.shape() {
        (Op::Implies, [condition, claim]) if *condition.sort() == Sort::Bool => {
            Layout::atom().text(" where ").whole(condition).text(": ").whole(claim)
        }
        _ => Layout::atom().text(": ").whole(body),
    };
    let head = format!("theorem {}{}", spelt(name), bracketed(params));
    printer.finish(Layout::atom().text(head).binding(&names, rest), limits::PRINTED_BYTES)
}

/// `declaration` as the item that would make it. Parameters have lost their names, and get new ones.
pub(crate) fn declaration(notations: Notations, declaration: &Declaration) -> String {
    let mut printer = Printer::new(notations, &terms_of(declaration));
    let own = notations.iter().find_map(|logic| logic.declaration(&mut printer, declaration));
    let layout = own.unwrap_or_else(|| match declaration {
        Declaration::Definition { symbol, body } => printer.definition(symbol, None, body),
        Declaration::Recursive { symbol, body, measure } => {
            printer.definition(symbol, Some(measure), body)
        }
        _ => Layout::atom().text(spelt(&declaration.symbol().name)),
    });
    printer.finish(layout, limits::PRINTED_BYTES)
}

/// The terms in `declaration`.
pub(crate) fn terms_of(declaration: &Declaration) -> Vec<Term> {
    let mut terms = Vec::new();
    let Ok(_) = declaration.map(|term| {
        terms.push(term.clone());
        Ok::<_, Infallible>(())
    });
    terms
}

impl Printer {
    fn definition(&mut self, symbol: &Symbol, measure: Option<&Term>, body: &Term) -> Layout {
        let (names, head) = self.heading(symbol, "x");
        let head = match symbol.sort {
            Sort::Pred | Sort::Assertion => format!("pred {head}"),
            _ => format!("def {head}: {}", print_sort(&symbol.sort)),
        };
        let measure =
            measure.map_or(Layout::atom(), |it| Layout::atom().text(" measure ").whole(it));
        Layout::atom().text(head).binding(&names, measure.text(" = ").whole(body).text(";"))
    }

    /// Names like `hint` for the parameters of `symbol`, and `name(params)`.
    pub(crate) fn heading(&mut self, symbol: &Symbol, hint: &str) -> (Vec<Name>, String) {
        let (names, params) = self.parameters(&symbol.params, hint);
        (names, format!("{}{params}", self.naming.symbol(symbol)))
    }

    /// Names like `hint` for parameters of `sorts`, and their list in brackets, if there are any.
    pub(crate) fn parameters(&mut self, sorts: &[Sort], hint: &str) -> (Vec<Name>, String) {
        let names: Vec<Name> = sorts.iter().map(|_| self.naming.fresh(hint)).collect();
        let params =
            names.iter().zip(sorts).map(|(name, sort)| format!("{name}: {}", print_sort(sort)));
        let params = bracketed(params.collect::<Vec<_>>().join(", "));
        (names, params)
    }
}

fn bracketed(params: String) -> String {
    if params.is_empty() { params } else { format!("({params})") }
}
