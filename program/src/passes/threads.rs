//! Makes `spawn` and `join` calls of library functions, which are proved once.

use crate::tree::{Expr, Function, Kind, Name, Operation, Statement};

/// The functions of the library module `threads`, by the names that the kernel knows them by.
#[derive(Clone, Debug)]
pub struct Threads {
    /// `start()` makes a handle.
    pub start: Name,
    /// `finish(handle, value)` publishes a thread's value.
    pub finish: Name,
    /// `join(handle)` waits for that value.
    pub join: Name,
}

/// ```text
/// spawn { e }    ⇒  let h = start(); fork { finish(h, e) }; h
/// ```
pub fn threads(function: &mut Function, library: &Threads) {
    let mut whole = function.body.take();
    whole.rewrite(&mut |expr| {
        let span = expr.span;
        let call = |name: &Name, operands| Expr::of(Operation::Call(name.clone()), operands, span);
        match &mut expr.kind {
            Kind::Spawn(body) => {
                let handle = function.temporary(span);
                let thread = call(&library.finish, vec![handle.at(span), body.take()]);
                let statements = [
                    Statement::Let(handle, call(&library.start, Vec::new()), span),
                    Statement::Do(Kind::Fork(Box::new(thread)).at(span)),
                ];
                *expr = Expr::block(statements, handle.at(span), span);
            }
            Kind::Do(join @ Operation::Join, ..) => *join = Operation::Call(library.join.clone()),
            _ => {}
        }
    });
    function.body = whole;
}
