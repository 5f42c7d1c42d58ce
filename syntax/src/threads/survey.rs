//! Finding the fences, marked assignments and blocks of a program.

use palisade_kernel::gps::Order;
use palisade_kernel::threads;
use palisade_program::routine::{Access, Routine, Site};
use palisade_source::Span;

use super::ast::{Program, Statement, StatementKind};

/// `routine`, with all that is in `program` outside `atomic`.
pub(crate) fn survey(program: &Program, mut routine: Routine) -> Routine {
    let procedures = program.procedures.iter().map(|it| &*it.body);
    let mut waiting = Vec::from_iter(procedures.chain(program.threads.iter().map(|it| &*it.body)));
    while let Some(block) = waiting.pop() {
        let runs = |statement: &&Statement| {
            !matches!(statement.kind, StatementKind::Declare(_) | StatementKind::Assertion(_))
        };
        routine.blocks.push(block.iter().filter(runs).map(|it| it.place.span).collect());
        routine.sites.extend(block.iter().filter_map(site));
        let interleaved = block.iter().filter(|it| !matches!(it.kind, StatementKind::Atomic(_)));
        waiting.extend(interleaved.flat_map(Statement::blocks));
    }
    routine
}

fn site(statement: &Statement) -> Option<Site> {
    let action = statement.place.span;
    let (access, order, end) = match &statement.kind {
        StatementKind::Fence => (Access::Fence, Order::Sequential, action.start),
        StatementKind::Assign(target, _, threads::Access::Acquire) => {
            (Access::Load, Order::Acquire, target.name.span.start)
        }
        StatementKind::Assign(target, _, threads::Access::Release) => {
            (Access::Store, Order::Release, target.name.span.start)
        }
        _ => return None,
    };
    Some(Site::new(access, order, Span { end, ..action }, action))
}
