//! Makes every loop a `repeat`.

use palisade_source::Span;

use crate::tree::{Binary, Expr, Function, Kind, Loop, Statement, Turns, VariableId};

/// ```text
/// while c { e }          ⇒  repeat { if c { e; 0 } else { 1 } }; 0
/// for i in a..b { e }    ⇒  let i = a; let end = b; while i < end { e; i = i + 1 }
/// ```
pub fn loops(function: &mut Function) {
    let mut whole = function.body.take();
    whole.rewrite(&mut |expr| {
        let (span, Kind::Loop(inner)) = (expr.span, &mut expr.kind) else { return };
        let Loop { turns, body } = &mut **inner;
        *expr = match turns {
            Turns::Repeat => return,
            Turns::While(test) => while_loop(test.take(), body.take(), None, span),
            Turns::Range(index, [low, high]) => {
                let place = function[*index].span.to(high.span);
                let end = function.temporary(high.span);
                let compared = [index.at(place), end.at(place)];
                let test = Expr::binary(Binary::Less, compared, place);
                let turns = while_loop(test, body.take(), Some(increment(*index, place)), span);
                let bounds = [
                    Statement::Let(*index, low.take(), place),
                    Statement::Let(end, high.take(), place),
                ];
                Expr::block(bounds, turns, span)
            }
        };
    });
    function.body = whole;
}

fn increment(index: VariableId, span: Span) -> Expr {
    let next = Expr::binary(Binary::Add, [index.at(span), Expr::number(1, span)], span);
    Kind::Assign(index, Box::new(next)).at(span)
}

fn while_loop(test: Expr, body: Expr, step: Option<Expr>, span: Span) -> Expr {
    let (place, inside) = (test.span, body.span);
    // A block of its own keeps the body's temporaries out of what follows it.
    let body = Expr::block([], body, inside);
    let again: Vec<_> = [body].into_iter().chain(step).map(Statement::Do).collect();
    let again = Expr::block(again, Expr::number(0, span), inside);
    let turn = Expr::branch(test, again, Expr::number(1, place), place);
    Expr::block([Statement::Do(Expr::repeat(turn, span))], Expr::number(0, span), span)
}
