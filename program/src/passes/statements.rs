//! Moves exits out of operands, so that they stand only in blocks, branches and loops.

use crate::tree::{Binary, Connective, Expr, Function, Kind, Statement, deeper};

/// Where an operand or a test has an exit inside:
/// ```text
/// f(a, b)                    ⇒  let x = a; let y = b; f(x, y)
/// if c { a } else { b }      ⇒  let x = c; if x { a } else { b }
/// a && b                     ⇒  if a { b != 0 } else { 0 }
/// ```
pub fn statements(function: &mut Function) {
    let mut body = function.body.take();
    lift(function, &mut body);
    function.body = body;
}

/// Gives whether `expr` has an exit inside.
fn lift(function: &mut Function, expr: &mut Expr) -> bool {
    let span = expr.span;
    let children = expr.children_mut().into_iter();
    let exits: Vec<bool> = children.map(|child| deeper(|| lift(function, child))).collect();
    let has_exit = exits.contains(&true);
    match &mut expr.kind {
        Kind::Do(..) | Kind::Assign(..) | Kind::Exit(..) if has_exit => {
            name_operands(function, expr, exits.len());
        }
        Kind::If(_) if exits[0] => name_operands(function, expr, 1),
        Kind::Logical(connective, operands) if has_exit => {
            let [left, right] = &mut **operands;
            let mut truth =
                Expr::binary(Binary::NotEqual, [right.take(), Expr::number(0, span)], span);
            name_operands(function, &mut truth, 1);
            *expr = match connective {
                Connective::And => Expr::branch(left.take(), truth, Expr::number(0, span), span),
                Connective::Or => Expr::branch(left.take(), Expr::number(1, span), truth, span),
            };
            name_operands(function, expr, 1);
        }
        _ => {}
    }
    has_exit || matches!(expr.kind, Kind::Exit(..))
}

/// Computes the first `count` children of `expr` into temporaries before it.
fn name_operands(function: &mut Function, expr: &mut Expr, count: usize) {
    let named = expr.children_mut().into_iter().take(count).map(|operand| {
        let (span, temporary) = (operand.span, function.temporary(operand.span));
        Statement::Let(temporary, std::mem::replace(operand, temporary.at(span)), span)
    });
    let named: Vec<Statement> = named.collect();
    *expr = Expr::block(named, expr.take(), expr.span);
}
