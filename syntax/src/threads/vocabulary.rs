//! The names that formulas about a program can use, and the reading of such a formula.

use std::cell::RefCell;

use palisade_kernel::threads::{History, Specification, primed};
use palisade_kernel::{self as kernel, Name, Op, Sort, Term};
use palisade_source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::Vocabulary;
use super::program::{Resolved, with_cells};
use crate::ast::Expr;
use crate::diagnostic::Result;
use crate::resolve::{Scope, Table, bind};

/// The primed copy of each name.
pub(super) fn after(names: &Vocabulary) -> kernel::Result<Vocabulary> {
    let later =
        |term: &Term| term.rewrite(|part, _| part.as_variable().map(|_| primed(part)).transpose());
    names.iter().map(|(name, term)| Ok((format!("{name}'").into(), later(term)?))).collect()
}

/// The arrays of cells that have a name of their own, and that belong to no thread with copies.
pub(super) fn public_arrays(resolved: &Resolved<'_>) -> Vec<(Name, Term)> {
    let Resolved { specification, arrays, .. } = resolved;
    let mut uses: FxHashMap<&Name, usize> = FxHashMap::default();
    let variables = specification.variables.iter().map(|declared| &declared.role.name);
    arrays
        .iter()
        .map(|(name, ..)| name)
        .chain(variables)
        .for_each(|name| *uses.entry(name).or_default() += 1);
    let is_lone =
        |owner: &Option<usize>| owner.is_none_or(|at| specification.groups[at].copies == 1);
    let public = arrays.iter().filter(|(name, owner, _)| uses[name] == 1 && is_lone(owner));
    public.map(|(name, _, array)| (name.clone(), array.clone())).collect()
}

/// The history `h`, which is `(h::length, h::thread, h::command)`, and `h::x` for each of `names`.
pub(super) fn history_names(
    h: &str,
    history: &History,
    names: &Vocabulary,
) -> kernel::Result<Vocabulary> {
    let key = Term::new(Op::Bound(0, Sort::Int), [])?;
    let entry = |part: &Term, _| {
        history.values.get(part).map(|all| Term::of(Op::Apply, [all, &key])).transpose()
    };
    let mut parts = Vocabulary::default();
    for (name, term) in names.iter().filter(|(_, term)| *term.sort() == Sort::Int) {
        let column = match history.values.get(term) {
            Some(column) => column.clone(),
            None => bind("k", Sort::Int, term.rewrite(entry)?)?,
        };
        parts.insert(format!("{h}::{name}").into(), column);
    }
    let own =
        [("length", &history.length), ("thread", &history.thread), ("command", &history.command)];
    parts.extend(own.map(|(part, term)| (format!("{h}::{part}").into(), term.clone())));
    parts.insert(h.into(), Term::new(Op::Tuple, own.map(|(_, term)| term.clone()))?);
    Ok(parts)
}

/// The formula `expr`, in which a name means what the first of `names` that has it says.
pub(super) fn formula(
    table: &Table,
    expr: &Expr,
    names: &[&Vocabulary],
    specification: &Specification,
) -> Result<Term> {
    let (missing, maps) = (RefCell::new(String::new()), RefCell::new(FxHashSet::default()));
    let find = |name: &str| {
        let found = names.iter().find_map(|names| names.get(name).cloned());
        match &found {
            Some(term) => {
                maps.borrow_mut().extend(matches!(term.op(), Op::Bind(_)).then(|| term.clone()))
            }
            None => drop(missing.replace(name.to_owned())),
        }
        found
    };
    let term = Scope::inside(table, &find).term_of(expr, &Sort::Bool).map_err(|error| {
        let name = &*missing.borrow();
        let known = Vec::from_iter(names.iter().flat_map(|names| names.keys()).map(|name| &**name));
        if error.message != Diagnostic::unknown(error.span, "name", name).message {
            error
        } else if specification.variables.iter().any(|declared| *declared.role.name == **name) {
            let message = format!("`{name}` could belong to more than one thread");
            Diagnostic::new(error.span, message).with_help(format!(
                "thread t's is `{name}_t`; a postcondition cannot speak of one of several copies, \
                 but the thread can end with an `assert`"
            ))
        } else if name.ends_with('\'') && !known.iter().any(|name| name.ends_with('\'')) {
            error.with_help("only a `rely` or a `guarantee` can speak of a new value")
        } else {
            error.suggesting(name, known.into_iter().filter(|name| !name.contains('#')))
        }
    })?;
    with_cells(table, &term, &|part| maps.borrow().contains(part), expr.span)
}
