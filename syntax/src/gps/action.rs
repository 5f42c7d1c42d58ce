//! Calls and built-in actions, with their memory orders.

use palisade_kernel::Name;
use palisade_kernel::gps::Order;
use palisade_program::routine::Access;
use palisade_program::tree::{Binary, Gives, Modify, Operation, Ordering, Scalar, Strength};
use palisade_source::{Diagnostic, Span};

use crate::ast::{Expr, ExprKind, Ident};
use crate::diagnostic::Result;
use crate::resolve::{Space, Table, ensure_count};

/// Each built-in action, with the number of its operands and how it is written.
pub(super) const ACTIONS: &[(&str, usize, &[&str])] = &[
    ("alloc", 1, &["size"]),
    ("load", 1, &["address", "order"]),
    ("store", 2, &["address", "value", "order"]),
    ("cas", 3, &["address", "expected", "new", "success_order", "failure_order"]),
    ("cas_weak", 3, &["address", "expected", "new", "success_order", "failure_order"]),
    ("compare_exchange", 3, &["address", "expected", "new", "success_order", "failure_order"]),
    ("fai", 1, &["address", "order"]),
    ("fetch_add", 2, &["address", "amount", "order"]),
    ("fetch_sub", 2, &["address", "amount", "order"]),
    ("fetch_and", 2, &["address", "mask", "order"]),
    ("fetch_or", 2, &["address", "mask", "order"]),
    ("fetch_xor", 2, &["address", "mask", "order"]),
    ("swap", 2, &["address", "value", "order"]),
    ("fence", 0, &["order"]),
    ("assert", 1, &["test"]),
    ("free", 1, &["address"]),
    ("join", 1, &["thread"]),
];

/// The spellings of each order, the one that is printed first.
const ORDERS: [(Order, &[&str]); 6] = [
    (Order::NonAtomic, &["na", "non_atomic", "NonAtomic"]),
    (Order::Relaxed, &["rlx", "relaxed", "Relaxed", "memory_order_relaxed"]),
    (Order::Acquire, &["acq", "acquire", "Acquire", "memory_order_acquire"]),
    (Order::Release, &["rel", "release", "Release", "memory_order_release"]),
    (Order::AcquireRelease, &["acq_rel", "acquire_release", "AcqRel", "memory_order_acq_rel"]),
    (Order::Sequential, &["sc", "seq_cst", "SeqCst", "memory_order_seq_cst"]),
];

/// The short spelling of `order`.
pub(super) fn order_name(order: Order) -> &'static str {
    ORDERS.iter().find(|(named, _)| *named == order).map_or("", |(_, names)| names[0])
}

/// `order`, spelt in the manner of the first of `words` that has a manner of its own.
pub fn spell_order<'a>(order: Order, words: impl IntoIterator<Item = &'a str>) -> String {
    // This one is at home among both the short and the long words.
    let shared = order_name(Order::AcquireRelease);
    let model = words.into_iter().find(|word| *word != shared).unwrap_or(shared);
    let name = model.strip_prefix("Ordering::").unwrap_or(model);
    let manner = ORDERS.iter().find_map(|(_, names)| names.iter().position(|it| *it == name));
    let names = ORDERS.iter().find(|(named, _)| *named == order).map(|(_, names)| names);
    let spelt = match manner.and_then(|manner| names?.get(manner)) {
        Some(&"acquire_release") | None => order_name(order),
        Some(spelt) => spelt,
    };
    format!("{}{spelt}", &model[..model.len() - name.len()])
}

fn description(access: Access) -> &'static str {
    match access {
        Access::Load => "a load",
        Access::Store => "a store",
        Access::Update => "an update",
        Access::FailedCas => "a `cas` that fails",
        Access::Fence => "a fence",
    }
}

/// The order that `expr` gives to `access`.
fn ordering(access: Access, expr: &Expr) -> Result<Ordering> {
    let allowed = || {
        let names: Vec<&str> = access.orders().iter().copied().map(order_name).collect();
        format!("write one of `{}`", names.join("`, `"))
    };
    let name = expr.as_name().unwrap_or_default();
    let name = name.strip_prefix("Ordering::").unwrap_or(name);
    match ORDERS.iter().find(|(_, names)| names.contains(&name)) {
        Some((order, _)) if access.orders().contains(order) => {
            Ok(Ordering { order: *order, word: Some(expr.span) })
        }
        Some(_) => {
            let message = format!("{} cannot be `{name}`", description(access));
            Err(Diagnostic::new(expr.span, message).with_help(allowed()))
        }
        None => Err(Diagnostic::new(expr.span, "expected a memory order")
            .with_help(allowed())
            .suggesting(name, ORDERS.iter().flat_map(|(_, names)| names.iter().copied()))),
    }
}

/// An operand of an action.
pub(super) enum Argument<'a> {
    Written(&'a Expr),
    /// The amount that `fai` adds.
    One,
}

/// The action that the application `expr` does, and its operands.
pub(super) fn read<'a>(table: &Table, expr: &'a Expr) -> Result<(Operation, Vec<Argument<'a>>)> {
    let ExprKind::Apply(name, args) = &expr.kind else {
        return Err(Diagnostic::new(expr.span, "expected an action"));
    };
    let entry = table.find(Space::Function, &name.text, name.span)?;
    if let Some(why) = entry.and_then(|entry| table.gps().unprovable.get(&entry.full_name)) {
        return Err(why.clone().with_label(name.span, "this call reaches it"));
    }
    let function = entry.and_then(|entry| table.gps().functions.get(&entry.full_name));
    // The explorer joins by itself, so the library's `join` is never an ordinary call.
    let is_join = |name: &Name| table.gps().threads.as_ref().is_some_and(|it| it.join == *name);
    let function = function.filter(|function| !is_join(&function.name));
    let builtin = ACTIONS.iter().find(|(builtin, ..)| **builtin == *name.text);
    match (function, builtin) {
        (Some(function), _) if builtin.is_none() || function.params.len() == args.len() => {
            ensure_count(&name.text, function.params.len(), args.len(), expr.span)?;
            if fits_builtin(&name.text, args) {
                table.ensure_not_imported(Space::Function, &name.text, name.span)?;
            }
            Ok((
                Operation::Call(function.name.clone()),
                args.iter().map(Argument::Written).collect(),
            ))
        }
        (_, Some((name, count, usage))) => {
            let (operands, orders) = args.split_at((*count).min(args.len()));
            let mut operands: Vec<_> = operands.iter().map(Argument::Written).collect();
            operands.extend((*name == "fai").then_some(Argument::One));
            let word = table.gps().words.get(&expr.span.file).map(|(bits, _)| *bits);
            match ordered(name, orders, word)? {
                Some(action) if args.len() >= *count => Ok((action, operands)),
                _ => Err(Diagnostic::new(expr.span, format!("`{name}` has the wrong arguments"))
                    .with_help(format!("write `{name}({})`", usage.join(", ")))),
            }
        }
        _ => Err(unknown(table, &name.text, name.span)),
    }
}

/// Whether `name(args)` has the form of a built-in action that no import may replace.
///
/// `free` and `join` are left to imports, since libraries of scripts have long had their own.
fn fits_builtin(name: &str, args: &[Expr]) -> bool {
    let fits = |(builtin, count, _): &(&str, usize, _)| {
        *builtin == name
            && args
                .get(*count..)
                .is_some_and(|orders| matches!(ordered(name, orders, None), Ok(Some(_))))
    };
    matches!((name, args), ("min" | "max", [_, _]))
        || !matches!(name, "free" | "join") && ACTIONS.iter().any(fits)
}

/// Whether a call of `name` in a program is the built-in `min` or `max`. Only the file that declares a
/// function of that name means its own.
pub(super) fn is_extremum(table: &Table, name: &Ident) -> bool {
    let own = table.find(Space::Function, &name.text, name.span).ok().flatten();
    matches!(&*name.text, "min" | "max")
        && own.is_none_or(|entry| entry.span.file != name.span.file)
}

/// Whether `call`, which applies `name`, could be read as a call or an action.
pub(super) fn is_code(table: &Table, name: &Ident, call: &Expr) -> bool {
    let is_declared = !matches!(table.find(Space::Function, &name.text, name.span), Ok(None));
    !is_extremum(table, name) && (is_declared || read(table, call).is_ok())
}

/// The names of the actions, and every spelling of the orders.
pub(super) fn words() -> impl Iterator<Item = &'static str> {
    ACTIONS
        .iter()
        .map(|(name, ..)| *name)
        .chain(ORDERS.iter().flat_map(|(_, names)| names.iter().copied()))
}

/// Each built-in action of a GPS+ program, and what its arguments are called.
pub fn actions() -> impl Iterator<Item = (&'static str, &'static [&'static str])> {
    ACTIONS.iter().map(|(name, _, usage)| (*name, *usage))
}

/// The short names of the orders that the built-in `action` takes as its argument at `position`.
pub fn orders_at(action: &str, position: usize) -> Vec<&'static str> {
    let argument =
        actions().find(|(name, _)| *name == action).and_then(|(_, usage)| usage.get(position));
    let access = match (action, argument.copied()) {
        ("load", Some("order")) => Access::Load,
        ("store", Some("order")) => Access::Store,
        ("fence", Some("order")) => Access::Fence,
        (_, Some("order" | "success_order")) => Access::Update,
        (_, Some("failure_order")) => Access::FailedCas,
        _ => return Vec::new(),
    };
    access.orders().iter().copied().map(order_name).collect()
}

/// The built-in action `name`, if `orders` are as many as it takes.
fn ordered(name: &str, orders: &[Expr], word: Option<u8>) -> Result<Option<Operation>> {
    let ty = Scalar::Integer;
    let update = |modify, order, word| {
        Ok(Some(Operation::Update { ty, modify, ordering: ordering(Access::Update, order)?, word }))
    };
    let counting = if name == "fetch_sub" { Binary::Subtract } else { Binary::Add };
    Ok(Some(match (name, orders) {
        ("alloc", []) => Operation::Allocate(ty.into()),
        ("free", []) => Operation::Free,
        ("join", []) => Operation::Join,
        ("assert", []) => Operation::Assert,
        ("load", [order]) => Operation::Load(ty, ordering(Access::Load, order)?),
        ("store", [order]) => Operation::Store(ty, ordering(Access::Store, order)?),
        ("fence", [order]) => Operation::Fence(ordering(Access::Fence, order)?),
        ("swap", [order]) => return update(Modify::Replace, order, None),
        ("fetch_and", [order]) => return update(Modify::Combine(Binary::And), order, None),
        ("fetch_or", [order]) => return update(Modify::Combine(Binary::Or), order, None),
        ("fetch_xor", [order]) => return update(Modify::Combine(Binary::Xor), order, None),
        ("fai" | "fetch_add" | "fetch_sub", [order]) => {
            return update(Modify::Combine(counting), order, word);
        }
        ("fai" | "fetch_add" | "fetch_sub", [order, bits]) if bits.as_number().is_some() => {
            return update(Modify::Combine(counting), order, Some(word_size(bits)?));
        }
        ("cas" | "cas_weak" | "compare_exchange", [success, failure]) => {
            Operation::CompareExchange {
                ty,
                success: ordering(Access::Update, success)?,
                failure: ordering(Access::FailedCas, failure)?,
                strength: if name == "cas_weak" { Strength::Weak } else { Strength::Strong },
                gives: if name == "compare_exchange" { Gives::Old } else { Gives::Success },
            }
        }
        _ => return Ok(None),
    }))
}

/// The number of bits that `expr` gives a word.
pub(super) fn word_size(expr: &Expr) -> Result<u8> {
    let bits = expr.as_number().and_then(|bits| u8::try_from(bits).ok());
    bits.filter(|bits| (1..=64).contains(bits))
        .ok_or_else(|| Diagnostic::new(expr.span, "a word has from 1 to 64 bits"))
}

fn unknown(table: &Table, name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::unknown(span, "function", name);
    if let Ok(Some(_)) = table.symbol(name, span) {
        return error.with_help(format!("`{name}` belongs to the logic; a program calls a `fn`"));
    }
    let mut known = table.visible(Space::Function, span.file);
    known.extend(ACTIONS.iter().map(|(builtin, ..)| *builtin));
    error.suggesting(name, known)
}
