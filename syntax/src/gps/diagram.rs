//! A protocol as it is written, for drawing: with the script's names, and no implied edges.

use palisade_source::Span;

use super::ast::{Chain, Item};
use crate::ast::Expr;

/// The states of a protocol and its `order` lines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    /// Where the protocol's name is written.
    pub name: Span,
    /// Each state with the names of its parameters, and where its interpretation is written.
    pub states: Vec<(String, Span)>,
    /// Where the `total` of each state is written, if they have one.
    pub totals: Vec<Span>,
    /// Whether it has the line `single writer;`.
    pub has_single_writer: bool,
    /// One for each `<=` between two states.
    pub arrows: Vec<Arrow>,
}

/// One `A <= B` of an `order` line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arrow {
    /// The positions of the earlier state and the later one.
    pub ends: [usize; 2],
    /// Where the pair is written.
    pub span: Span,
    /// Where the line's condition is written.
    pub condition: Option<Span>,
}

impl Item {
    /// The diagram of a protocol.
    pub(crate) fn diagram(&self) -> Option<Diagram> {
        let Item::Protocol(protocol) = self else { return None };
        let position = |state: &Expr| {
            let name = state.as_application()?.0.rsplit("::").next()?;
            protocol.states.iter().position(|state| *state.name.text == *name)
        };
        let mut arrows = Vec::new();
        for Chain { states, condition } in &protocol.orders {
            let condition = condition.as_ref().map(|condition| condition.span);
            arrows.extend(states.windows(2).filter_map(|pair| {
                let ends = [position(&pair[0])?, position(&pair[1])?];
                Some(Arrow { ends, span: pair[0].span.to(pair[1].span), condition })
            }));
        }
        let states = protocol.states.iter().map(|state| {
            let params: Vec<&str> = state.params.iter().map(|param| &*param.name.text).collect();
            let head = match params.is_empty() {
                true => state.name.text.to_string(),
                false => format!("{}({})", state.name.text, params.join(", ")),
            };
            (head, state.interpretation.span)
        });
        let totals = protocol.states.iter().filter_map(|state| Some(state.total.as_ref()?.span));
        Some(Diagram {
            name: protocol.name.span,
            states: states.collect(),
            totals: totals.collect(),
            has_single_writer: protocol.single_writer.is_some(),
            arrows,
        })
    }
}
