//! Replaces `goto` by exits and loops, where no jump enters a block or a loop.

use std::collections::BTreeMap;

use crate::tree::{Expr, Function, Kind, LabelId, Statement, deeper};

/// How many jumps there are to each label.
type Jumps = BTreeMap<LabelId, usize>;

/// In a block that declares nothing, and whose labels are reached only from within it:
/// ```text
/// a; goto l; b; l: c    ⇒  l: { a; exit l; b }; c
/// l: a; goto l; b       ⇒  repeat { l: { a; exit l with 0; 1 } }; b
/// ```
pub fn jumps(function: &mut Function) {
    let mut body = function.body.take();
    let all = jumps_in([&body]);
    body.rewrite(&mut |expr| {
        if let Kind::Block(statements, _) = &mut expr.kind
            && statements.iter().any(|it| matches!(it, Statement::Label(..)))
            && let Some(structured) = structure(statements, &all, function)
        {
            *statements = structured;
        }
    });
    function.body = body;
}

fn jumps_in<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Jumps {
    let mut jumps = Jumps::new();
    for part in exprs.into_iter().flat_map(Expr::descendants) {
        if let Kind::Goto(label) = part.kind {
            *jumps.entry(label).or_default() += 1;
        }
    }
    jumps
}

/// `statements` without their labels, unless some of `all` the jumps to those come from outside.
fn structure(
    statements: &[Statement],
    all: &Jumps,
    function: &mut Function,
) -> Option<Vec<Statement>> {
    let within = jumps_in(statements.iter().filter_map(Statement::value));
    let is_closed = statements.iter().all(|statement| match statement {
        Statement::Label(label, _) => within.get(label) == all.get(label),
        Statement::Do(_) => true,
        Statement::Let(..) | Statement::Declare(_) => false,
    });
    is_closed.then_some(())?;
    // For each label, the position of the last statement that jumps to it.
    let jumpers = statements.iter().enumerate();
    let last: BTreeMap<LabelId, usize> = jumpers
        .flat_map(|(at, it)| jumps_in(it.value()).into_keys().map(move |label| (label, at)))
        .collect();
    let reach = |at: usize| match &statements[at] {
        Statement::Label(label, _) => last.get(label).map_or(at, |last| at.max(*last)),
        _ => at,
    };
    let (mut done, mut passed, mut at) = (Vec::new(), BTreeMap::new(), 0);
    while at < statements.len() {
        if let Statement::Label(label, span) = statements[at] {
            if last.contains_key(&label) && !done.is_empty() {
                let before = Expr::block(std::mem::take(&mut done), Expr::number(0, span), span);
                done.push(Statement::Do(Kind::Labelled(label, Box::new(before)).at(span)));
                passed.insert(label, label);
            }
            let (start, mut end) = (at + 1, reach(at));
            while at < end {
                at += 1;
                end = end.max(reach(at));
            }
            if start <= end {
                let mut turn = deeper(|| structure(&statements[start..=end], all, function))?;
                let again = function.label();
                exit_instead(&mut turn, &BTreeMap::from([(label, again)]));
                let turn =
                    Kind::Labelled(again, Box::new(Expr::block(turn, Expr::number(1, span), span)));
                done.push(Statement::Do(Expr::repeat(turn.at(span), span)));
            }
        } else {
            done.push(statements[at].clone());
        }
        at += 1;
    }
    exit_instead(&mut done, &passed);
    Some(done)
}

/// Makes each jump to a key of `labels` an exit from its value.
fn exit_instead(statements: &mut [Statement], labels: &BTreeMap<LabelId, LabelId>) {
    for value in statements.iter_mut().filter_map(Statement::value_mut) {
        value.rewrite(&mut |part| {
            if let Kind::Goto(label) = &part.kind
                && let Some(exit) = labels.get(label)
            {
                part.kind = Kind::Exit(*exit, Box::new(Expr::number(0, part.span)));
            }
        });
    }
}
