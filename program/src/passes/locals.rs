//! Gives each local in memory a block of its own.

use crate::tree::{Expr, Function, Kind, Operation, Statement, Storage};

/// ```text
/// { T x; e }    ⇒  { let x = alloc(T); let r = e; free(x); r }
/// ```
/// It runs after [`exits`](super::exits), when a block can be left only at its end.
pub fn locals(function: &mut Function) {
    let mut whole = function.body.take();
    whole.rewrite(&mut |expr| {
        let Kind::Block(statements, last) = &mut expr.kind else { return };
        let (span, mut ending) = (last.span, Vec::new());
        for statement in statements.iter_mut() {
            if let Statement::Declare(variable) = *statement
                && let declared = &function[variable]
                && let Storage::Memory(ty) = &declared.storage
            {
                let place = declared.span;
                let made =
                    Expr::of(Operation::Allocate(ty.clone()), [Expr::number(1, place)], place);
                *statement = Statement::Let(variable, made, place);
                ending.push(Statement::Do(Expr::of(Operation::Free, [variable.at(place)], place)));
            }
        }
        if !ending.is_empty() {
            let result = function.temporary(span);
            statements.push(Statement::Let(result, std::mem::replace(last, result.at(span)), span));
            statements.extend(ending.into_iter().rev());
        }
    });
    function.body = whole;
}
