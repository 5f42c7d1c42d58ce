//! Keeps each variable that is assigned in a cell of its own, since the kernel's never change.

use std::collections::{BTreeMap, BTreeSet};

use palisade_source::Span;

use crate::tree::{
    Expr, Function, Kind, Operation, Ordering, Scalar, Statement, Storage, VariableId, deeper,
};

/// For each `x` that is assigned, or is declared without a value:
/// ```text
/// let x = a      ⇒  let x = a; let cell = alloc(1); store(cell, x, na)
/// x              ⇒  load(cell, na)
/// x = a          ⇒  let x = a; store(cell, x, na)
/// fork { … x }   ⇒  let x = load(cell, na); fork { … x }
/// ```
/// The address of the cell is never a value of the program, so nothing else can reach it.
pub fn cells(function: &mut Function) {
    let mut body = function.body.take();
    let mut cells = BTreeMap::new();
    for variable in body.descendants().flat_map(changed).collect::<BTreeSet<_>>() {
        if let Storage::Register(_) = function[variable].storage {
            cells.insert(variable, function.namesake(variable, Storage::Cell));
        }
    }
    if !cells.is_empty() {
        let parameters = (0..function.parameters as u32).map(VariableId);
        let made =
            parameters.filter_map(|it| Some(filled(*cells.get(&it)?, it, function[it].span)));
        let made: Vec<Statement> = made.flatten().collect();
        rewrite(function, &cells, &mut body);
        if !made.is_empty() {
            body = Expr::block(made, body.take(), body.span);
        }
    }
    function.body = body;
}

/// The variables that `expr` itself assigns, or declares without a value.
fn changed(expr: &Expr) -> Vec<VariableId> {
    match &expr.kind {
        Kind::Assign(variable, _) => vec![*variable],
        Kind::Block(statements, _) => {
            let declared =
                |it: &Statement| if let Statement::Declare(it) = it { Some(*it) } else { None };
            statements.iter().filter_map(declared).collect()
        }
        _ => Vec::new(),
    }
}

fn rewrite(function: &mut Function, cells: &BTreeMap<VariableId, VariableId>, expr: &mut Expr) {
    let span = expr.span;
    if let Kind::Fork(_) | Kind::Spawn(_) = expr.kind {
        let copies = copy_for_thread(function, cells, expr);
        expr.children_mut().into_iter().for_each(|child| rewrite(function, cells, child));
        if !copies.is_empty() {
            *expr = Expr::block(copies, expr.take(), span);
        }
        return;
    }
    expr.children_mut().into_iter().for_each(|child| deeper(|| rewrite(function, cells, child)));
    match &mut expr.kind {
        Kind::Variable(variable) if cells.contains_key(variable) => {
            *expr = load(cells[variable], span)
        }
        Kind::Assign(variable, value) if cells.contains_key(variable) => {
            let new = function.namesake(*variable, function[*variable].storage.clone());
            let written = store(cells[variable], new, span);
            *expr = Expr::block([Statement::Let(new, value.take(), span)], written, span);
        }
        Kind::Block(statements, _) => {
            for statement in std::mem::take(statements) {
                match statement {
                    Statement::Let(variable, _, span) if cells.contains_key(&variable) => {
                        statements.push(statement);
                        statements.extend(filled(cells[&variable], variable, span));
                    }
                    Statement::Declare(variable) if cells.contains_key(&variable) => {
                        statements.push(made(cells[&variable], function[variable].span));
                    }
                    _ => statements.push(statement),
                }
            }
        }
        _ => {}
    }
}

/// Makes `thread` read copies of its parent's variables, and gives the statements that make them.
fn copy_for_thread(
    function: &mut Function,
    cells: &BTreeMap<VariableId, VariableId>,
    thread: &mut Expr,
) -> Vec<Statement> {
    // A thread assigns only to its own variables, and each that has a cell is assigned.
    let own: BTreeSet<VariableId> = thread.descendants().flat_map(changed).collect();
    let mut copies = BTreeMap::new();
    thread.rewrite(&mut |inner| match &mut inner.kind {
        Kind::Variable(variable) if cells.contains_key(variable) && !own.contains(variable) => {
            let storage = function[*variable].storage.clone();
            let copy =
                copies.entry(*variable).or_insert_with(|| function.namesake(*variable, storage));
            *variable = *copy;
        }
        _ => {}
    });
    let span = thread.span;
    copies
        .into_iter()
        .map(|(from, to)| Statement::Let(to, load(cells[&from], span), span))
        .collect()
}

fn made(cell: VariableId, span: Span) -> Statement {
    let allocate = Operation::Allocate(Scalar::Integer.into());
    Statement::Let(cell, Expr::of(allocate, [Expr::number(1, span)], span), span)
}

fn filled(cell: VariableId, value: VariableId, span: Span) -> [Statement; 2] {
    [made(cell, span), Statement::Do(store(cell, value, span))]
}

fn load(cell: VariableId, span: Span) -> Expr {
    Expr::of(Operation::Load(Scalar::Integer, Ordering::PLAIN), [cell.at(span)], span)
}

fn store(cell: VariableId, value: VariableId, span: Span) -> Expr {
    let operation = Operation::Store(Scalar::Integer, Ordering::PLAIN);
    Expr::of(operation, [cell.at(span), value.at(span)], span)
}
