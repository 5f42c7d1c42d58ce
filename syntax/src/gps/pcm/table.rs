//! A PCM given by a table. Its elements are 0, 1 and so on, and a sum that is undefined is -1.

use std::collections::BTreeMap;

use palisade_kernel::{self as kernel, Declaration, Op, Sort, Symbol, Term};
use palisade_source::{Diagnostic, Span};

use super::build::any;
use super::{Head, Operations, Part, element, formula};
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::gps::ast::Operation;
use crate::gps::cases::ensure_cases;
use crate::gps::part;
use crate::resolve::{Scope, Table};

/// For the positions of some elements, the position of the result and the row that says so.
type Rows = BTreeMap<Vec<usize>, (usize, Span)>;

/// Enters a constant for each of `names`, and gives them.
pub(super) fn declare(table: &mut Table, pcm: &Symbol, names: &[Ident]) -> Result<Vec<Term>> {
    ensure_cases(names.iter(), "elements in a table")?;
    let mut constants = Vec::new();
    for Ident { text, span } in names {
        let symbol = part(&pcm.name, text, [], Sort::Int);
        if Part::ALL.iter().any(|part| *part.name() == **text) {
            return Err(Diagnostic::new(*span, format!("an element cannot be called `{text}`")));
        }
        constants.push(Term::named(&symbol, []).at(*span)?);
        element::enter(table, pcm, symbol, Vec::new());
    }
    Ok(constants)
}

/// The definitions of the constants, and the operations.
pub(super) fn resolve(
    scope: &mut Scope<'_>,
    head: Head<'_>,
    names: &[Ident],
    members: &[Term; 2],
) -> Result<(Vec<Declaration>, Operations)> {
    let (owner, span) = (&head.pcm.name, head.name.span);
    let (mut definitions, mut constants) = (Vec::new(), Vec::new());
    for (position, name) in names.iter().enumerate() {
        let symbol = part(owner, &name.text, [], Sort::Int);
        let constant = Term::named(&symbol, []).at(span)?;
        scope.define(name, constant.clone())?;
        constants.push(constant);
        definitions.push(Declaration::Definition { symbol, body: Term::int(position).at(span)? });
    }
    let unit = position(head, names, &head.written.unit)?;
    let (mut with_unit, sums): (Rows, Rows) = rows(head, names, Operation::Compose)?
        .into_iter()
        .partition(|(key, _)| key.contains(&unit));
    // A row that contradicts an implied one stands, so that the law which it breaks is reported.
    with_unit.retain(|key, (result, _)| key[0] + key[1] != unit + *result);
    let sums = mirrored(&sums);
    let cores = rows(head, names, Operation::Core)?;
    let mut tests = head.written.equations.iter().filter(|it| it.operation == Operation::Valid);
    if let Some(row) = tests.find(|it| position(head, names, &it.arguments[0]).is_ok()) {
        return Err(Diagnostic::new(row.span, "`valid` is one formula, even in a table")
            .with_help("write `valid(a) = a != Element`, for example"));
    }
    let valid = formula::validity(scope, head, members)?;
    let operations = || {
        let ([a, b], unit) = (members, &constants[unit]);
        let sum = lookup(&listed(&sums), members, &constants, &Term::int(-1)?)?;
        let unless_unit = Term::of(Op::If, [&b.equals(unit)?, a, &sum])?;
        let lawful = Term::of(Op::If, [&a.equals(unit)?, b, &unless_unit])?;
        let (low, high) = (Term::int(0)?, Term::int(names.len())?);
        Ok(Operations {
            carrier: Term::and([Term::of(Op::Le, [&low, a])?, Term::of(Op::Lt, [a, &high])?])?,
            valid,
            unit: unit.clone(),
            compose: lookup(&listed(&with_unit), members, &constants, &lawful)?,
            core: lookup(&listed(&cores), &members[..1], &constants, unit)?,
            includes: any(constants.iter().map(|rest| head.is_rest(members, rest))).0?,
        })
    };
    Ok((definitions, operations().at(span)?))
}

fn position(head: Head<'_>, names: &[Ident], expr: &Expr) -> Result<usize> {
    let owner = &head.name.text;
    let name = expr.as_name().unwrap_or_default();
    let name = name.strip_prefix(&format!("{owner}::")).unwrap_or(name);
    names.iter().position(|element| *element.text == *name).ok_or_else(|| {
        Diagnostic::new(expr.span, format!("expected one of the elements of `{owner}`"))
            .suggesting(name, names.iter().map(|element| &*element.text))
    })
}

fn rows(head: Head<'_>, names: &[Ident], operation: Operation) -> Result<Rows> {
    let mut rows = Rows::new();
    for row in head.written.equations.iter().filter(|row| row.operation == operation) {
        let key = row.arguments.iter().map(|argument| position(head, names, argument));
        let (key, result) = (key.collect::<Result<_>>()?, position(head, names, &row.value)?);
        if let Some((_, first)) = rows.insert(key, (result, row.span)) {
            return Err(Diagnostic::repeated(row.span, "this row", first));
        }
    }
    Ok(rows)
}

/// `sums`, and the mirror image of each where that is not given.
fn mirrored(sums: &Rows) -> Rows {
    let mut all: Rows = sums.iter().map(|(key, row)| (vec![key[1], key[0]], *row)).collect();
    all.extend(sums.clone());
    all
}

/// The result of the row that `members` match, or else `default`. It tests one member at a time.
fn lookup(
    rows: &[(&[usize], usize)],
    members: &[Term],
    constants: &[Term],
    default: &Term,
) -> kernel::Result<Term> {
    let [member, later @ ..] = members else {
        return Ok(rows.first().map_or(default, |(_, result)| &constants[*result]).clone());
    };
    rows.chunk_by(|a, b| a.0[0] == b.0[0]).try_rfold(default.clone(), |rest, alike| {
        let inner: Vec<_> = alike.iter().map(|(key, result)| (&key[1..], *result)).collect();
        let test = member.equals(&constants[alike[0].0[0]])?;
        Term::of(Op::If, [&test, &lookup(&inner, later, constants, default)?, &rest])
    })
}

fn listed(rows: &Rows) -> Vec<(&[usize], usize)> {
    rows.iter().map(|(key, (result, _))| (key.as_slice(), *result)).collect()
}
