//! The statements of a function, as they stand in its text.

use std::collections::BTreeSet;

use palisade_source::{Sources, Span};

use crate::ast::{Block, Expr, ExprKind, StatementKind};

#[derive(Default)]
pub(super) struct Statements {
    /// Those of each block whose braces no macro makes, without labels and without their `;`. All
    /// that one use of a macro makes is one statement.
    pub blocks: Vec<Vec<Span>>,
    /// The expressions that are statements, so that nothing looks at their values.
    pub effects: BTreeSet<Span>,
    /// The statements among `blocks` that are a fence and no more, and that no label needs.
    pub fences: BTreeSet<Span>,
}

impl Statements {
    pub(super) fn of(body: &Block, sources: &Sources) -> Statements {
        let (mut found, mut waiting) = (Statements::default(), vec![body]);
        while let Some(block) = waiting.pop() {
            let (span, written) = (block.place.span, block.place.written);
            if span == written && sources.snippet(span).starts_with('{') {
                found.add(block, sources);
            }
            for statement in &block.statements {
                match &statement.kind {
                    StatementKind::Expr(expr) => _ = found.effects.insert(expr.place.span),
                    StatementKind::If(_, then, otherwise) => {
                        waiting.extend(otherwise.iter().chain([then]));
                    }
                    StatementKind::For(it) => waiting.push(&it.body),
                    StatementKind::Block(body)
                    | StatementKind::Switch(_, body)
                    | StatementKind::While(_, body)
                    | StatementKind::DoWhile(body, _) => waiting.push(body),
                    _ => {}
                }
            }
        }
        found
    }

    fn add(&mut self, block: &Block, sources: &Sources) {
        use StatementKind::{Case, Default, Label, LocalLabels};
        let (mut spans, mut has_label) = (Vec::<Span>::new(), false);
        for statement in block.statements.iter().filter(|it| block.place.span.contains(it.extent)) {
            let follows_label = has_label;
            has_label = matches!(statement.kind, Label(_) | Case(..) | Default | LocalLabels(_));
            let text = sources.snippet(statement.extent);
            let length = text.strip_suffix(';').unwrap_or(text).trim_end().len();
            let span = Span { end: statement.extent.start + length as u32, ..statement.extent };
            match spans.last_mut() {
                Some(last) if span.start < last.end => {
                    self.fences.remove(last);
                    last.end = last.end.max(span.end);
                }
                _ if has_label || length == 0 => {}
                _ => {
                    let is_fence =
                        matches!(&statement.kind, StatementKind::Expr(it) if is_fence(it));
                    self.fences.extend((is_fence && !follows_label).then_some(span));
                    spans.push(span);
                }
            }
        }
        self.blocks.extend((!spans.is_empty()).then_some(spans));
    }
}

fn is_fence(expr: &Expr) -> bool {
    let ExprKind::Call(function, _) = &expr.kind else { return false };
    matches!(&function.kind, ExprKind::Name(name) if &**name == "__atomic_thread_fence")
}
