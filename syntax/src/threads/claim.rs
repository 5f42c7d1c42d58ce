//! From `program ensures post under model` to the kernel's claim, and the outline that goes with it.

use std::rc::Rc;

use palisade_kernel::threads::{Group, Specification, Statement, primed};
use palisade_kernel::{Error, Name, Sort, Term};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::ast::{Claim, Program, Subject};
use super::naming::public_names;
use super::program::{Places, Resolved};
use super::{Annotated, AnnotatedGroup, Annotation, model, program, weak};
use crate::ast::Expr;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Space, Table};

type Vocabulary = FxHashMap<Name, Term>;

/// The claim, which is about the program without its auxiliary variables unless it mentions them.
pub(crate) fn claim(scope: &mut Scope<'_>, written: &Claim) -> Result<Term> {
    let (table, span) = (scope.table, written.ensures.span);
    let (name, program) = subject(table, &written.subject)?;
    let mut resolved = program::resolve(table, program)?;
    let specification = &mut resolved.specification;
    specification.model = model::resolve(table, &written.model)?;
    let names = public_names(specification, &[]).into_iter().collect();
    specification.ensures = formula(table, &written.ensures, &[&names], specification)?;
    let whole = specification.claim().at(span)?;
    let annotated = match Specification::read(&whole).and_then(|read| read.system()) {
        Ok(system) => annotate(table, program, resolved, &system.variables)?,
        Err(error @ Error::Limit(_)) => return Err(error).at(program.span),
        Err(error) => {
            let place = culprit(&resolved, &error).unwrap_or(program.span);
            let help = weak::advice(&error).map(str::to_owned);
            scope
                .refusal
                .get_or_insert(Diagnostic { help, ..Diagnostic::new(place, error.to_string()) });
            return Ok(whole);
        }
    };
    let claim = annotated.specification.erased().map_or(Ok(whole), |erased| erased.claim());
    scope.annotations = Some(Rc::new(Annotated { name, ensures: span, ..annotated }));
    claim.at(span)
}

/// The program with this full name, claiming only that no `assert` fails, and without its outline.
pub(crate) fn on_its_own(table: &Table, name: &Name) -> Option<Annotated> {
    let program = table.threads().programs.get(name)?;
    let Resolved { specification, threads } = program::resolve(table, program).ok()?;
    let (name, span, groups) = (name.clone(), program.span, threads.iter().map(bare).collect());
    Some(Annotated { name, span, specification, ensures: span, invariants: Vec::new(), groups })
}

fn subject<'a>(table: &'a Table, subject: &'a Subject) -> Result<(Name, &'a Program)> {
    match subject {
        Subject::Written(program) => Ok(("main".into(), program)),
        Subject::Named(name) => {
            let entry = table.find(Space::Function, &name.text, name.span)?;
            let found = entry.and_then(|entry| table.threads().programs.get(&entry.full_name));
            let short = name.text.rsplit("::").next().unwrap_or_default();
            found.map(|program| (short.into(), &**program)).ok_or_else(|| {
                Diagnostic::unknown(name.span, "program", &name.text)
                    .suggesting(&name.text, table.visible(Space::Function, name.span.file))
            })
        }
    }
}

/// The smallest statement that would make the kernel refuse the program if it stood alone.
fn culprit(resolved: &Resolved<'_>, error: &Error) -> Option<Span> {
    let mut alone = resolved.specification.clone();
    let nothing = Term::new(Statement::Block.into(), []).ok()?;
    alone.groups.iter_mut().for_each(|group| group.body = nothing.clone());
    let mut is_refused = |index: usize, statement: &Term| {
        alone.groups[index].body = statement.clone();
        let read = alone.claim().and_then(|claim| Specification::read(&claim)?.system());
        alone.groups[index].body = nothing.clone();
        read.err().as_ref() == Some(error)
    };
    for (index, Group { body, .. }) in resolved.specification.groups.iter().enumerate() {
        let (mut waiting, mut spans) = (vec![body], resolved.threads[index].statements.iter());
        let mut found = None;
        while let Some(statement) = waiting.pop() {
            if Statement::of(statement) != Some(Statement::Block) {
                let span = spans.next();
                if is_refused(index, statement) {
                    (found, waiting) = (span, Vec::new());
                }
            }
            waiting.extend(statement.args().iter().rev().filter(|a| *a.sort() == Sort::Statement));
        }
        if found.is_some() && !is_refused(index, &nothing) {
            return found.map(|place| place.span);
        }
    }
    None
}

fn bare(places: &Places<'_>) -> AnnotatedGroup {
    AnnotatedGroup {
        relies: Vec::new(),
        guarantees: Vec::new(),
        assertions: vec![None; places.assertions.len()],
        points: places.points.clone(),
        statements: places.statements.clone(),
    }
}

fn annotate(
    table: &Table,
    program: &Program,
    Resolved { specification, threads }: Resolved<'_>,
    state: &[Term],
) -> Result<Annotated> {
    let span = program.span;
    let public = vocabulary(&specification, state).at(span)?;
    let public_after = after(&public).at(span)?;
    let read = |expr: &Expr, names: &[&Vocabulary]| {
        Ok(Annotation { formula: formula(table, expr, names, &specification)?, span: expr.span })
    };
    let all = |exprs: &[Expr], names: &[&Vocabulary]| {
        exprs.iter().map(|expr| read(expr, names)).collect::<Result<Vec<_>>>()
    };
    let mut groups = Vec::new();
    for (index, (thread, places)) in program.threads.iter().zip(&threads).enumerate() {
        let locals = specification.variables.iter().filter(|v| v.role.owner == Some(index));
        let own: Vocabulary = locals.map(|v| (v.role.name.clone(), v.variable.clone())).collect();
        let step = [&own, &after(&own).at(span)?, &public, &public_after];
        let assertion = |expr: &Option<&Expr>| expr.map(|e| read(e, &[&own, &public])).transpose();
        groups.push(AnnotatedGroup {
            relies: all(&thread.relies, &step)?,
            guarantees: all(&thread.guarantees, &step)?,
            assertions: places.assertions.iter().map(assertion).collect::<Result<_>>()?,
            ..bare(places)
        });
    }
    let invariants = all(&program.invariants, &[&public])?;
    Ok(Annotated { name: "".into(), span, specification, ensures: span, invariants, groups })
}

/// The names that every part of an outline can use.
pub(super) fn vocabulary(
    specification: &Specification,
    state: &[Term],
) -> palisade_kernel::Result<Vocabulary> {
    Ok(weak::buffered_names(specification)?
        .into_iter()
        .chain(public_names(specification, state))
        .collect())
}

/// The primed copy of each name.
fn after(names: &Vocabulary) -> palisade_kernel::Result<Vocabulary> {
    let later =
        |term: &Term| term.rewrite(|part, _| part.as_variable().map(|_| primed(part)).transpose());
    names.iter().map(|(name, term)| Ok((format!("{name}'").into(), later(term)?))).collect()
}

fn formula(
    table: &Table,
    expr: &Expr,
    names: &[&Vocabulary],
    specification: &Specification,
) -> Result<Term> {
    let missing = std::cell::RefCell::new(String::new());
    let find = |name: &str| {
        let found = names.iter().find_map(|names| names.get(name).cloned());
        found.or_else(|| {
            missing.replace(name.to_owned());
            None
        })
    };
    Scope::inside(table, &find).term_of(expr, &Sort::Bool).map_err(|error| {
        let name = &*missing.borrow();
        let known = names.iter().flat_map(|names| names.keys()).map(|name| &**name);
        if error.message != Diagnostic::unknown(error.span, "name", name).message {
            error
        } else if specification.variables.iter().any(|declared| *declared.role.name == **name) {
            let message = format!("`{name}` could belong to more than one thread");
            Diagnostic::new(error.span, message).with_help(format!(
                "thread t's is `{name}_t`; a postcondition cannot speak of one of several copies, \
                 but the thread can end with an `assert`"
            ))
        } else if name.ends_with('\'') && names.len() < 3 {
            error.with_help("only a `rely` or a `guarantee` can speak of a new value")
        } else {
            error.suggesting(name, known)
        }
    })
}
