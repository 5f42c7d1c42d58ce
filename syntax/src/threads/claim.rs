//! From `program ensures post under model` to the kernel's claim, and the outline that goes with it.

use std::rc::Rc;

use palisade_kernel::threads::{
    Model, Specification, Statement, Substitution, Thread, ThreadsOp, substituted,
};
use palisade_kernel::{self as kernel, Error, Name, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::annotated::{Text, has_open_count};
use super::ast::{Claim, Program, Subject};
use super::naming::{Vocabulary, public_names};
use super::program::{Assertion, Places, Resolved};
use super::vocabulary::{after, formula, history_names, public_arrays};
use super::{Annotated, AnnotatedGroup, Annotation, Basis, crowd, model, program, weak};
use crate::ast::Expr;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Space, Table};

/// The claim, which is about the program without its auxiliary variables unless it mentions them.
pub(crate) fn claim(scope: &mut Scope<'_>, written: &Claim) -> Result<Term> {
    let (table, span) = (scope.table, written.ensures.span);
    let (name, program) = subject(table, &written.subject)?;
    let mut resolved = program::resolve(table, program, &[])?;
    resolved.specification.model = model::resolve(table, &written.model)?;
    resolved.specification.ensures = postcondition(table, &written.ensures, &resolved)?;
    let whole = resolved.specification.claim().at(span)?;
    let is_weak = resolved.specification.model != Model::Sc;
    let fault = match (state(&whole), resolved.parallel.filter(|_| is_weak)) {
        (Err(error @ Error::Limit(_)), _) => return Err(error).at(program.span),
        (_, Some(place)) => Diagnostic::new(place, Error::OnlySc("`parallel`").to_string()),
        (Err(error), None) => {
            let place = culprit(&resolved, &error).unwrap_or(program.span);
            let help = weak::advice(&error).map(str::to_owned);
            Diagnostic { help, ..Diagnostic::new(place, error.to_string()) }
        }
        (Ok(state), None) => {
            let bare = bare(&name, program, Some(&written.ensures), &resolved);
            let annotated = annotate(table, bare, &resolved, &state)?;
            let claim = annotated.specification.erased().map_or(Ok(whole), |erased| erased.claim());
            scope.annotations = Some(Rc::new(annotated));
            return claim.at(span);
        }
    };
    scope.refusal.get_or_insert(fault);
    Ok(whole)
}

/// The program with this full name, claiming only that no `assert` fails, and without its outline.
pub(crate) fn on_its_own(table: &Table, name: &Name) -> Option<Annotated> {
    let program = table.threads().programs.get(name)?;
    Some(bare(name, program, None, &program::resolve(table, program, &[]).ok()?))
}

/// The variables and the threads that the kernel makes of `claim`, if it accepts that.
fn state(claim: &Term) -> kernel::Result<(Vec<Term>, Vec<Thread>)> {
    let read = Specification::read(claim)?;
    match has_open_count(&read) {
        true => read.census().map(|census| (census.system.variables, census.threads)),
        false => Ok((read.system()?.variables, read.program()?.threads)),
    }
}

/// Beside an open number of threads, a thread has no number by which to tell its locals from others.
pub(super) fn postcondition(table: &Table, expr: &Expr, resolved: &Resolved<'_>) -> Result<Term> {
    let specification = &resolved.specification;
    let mut names = public_names(specification, &[]);
    if has_open_count(specification) {
        names.retain(|(name, term)| term.as_variable().is_some_and(|it| it.name == *name));
    }
    formula(
        table,
        expr,
        &[&names.into_iter().chain(public_arrays(resolved)).collect()],
        specification,
    )
}

fn subject<'a>(table: &'a Table, subject: &'a Subject) -> Result<(Name, &'a Rc<Program>)> {
    match subject {
        Subject::Written(program) => Ok(("main".into(), program)),
        Subject::Named(name) => {
            let entry = table.find(Space::Function, &name.text, name.span)?;
            let found = entry.and_then(|entry| table.threads().programs.get(&entry.full_name));
            let short = name.text.rsplit("::").next().unwrap_or_default();
            found.map(|program| (short.into(), program)).ok_or_else(|| {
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
    for group in &mut alone.groups {
        (group.copies, group.body) = (group.copies.max(1), nothing.clone());
    }
    let mut is_refused = |index: usize, statement: &Term| {
        alone.groups[index].body = statement.clone();
        let read = alone.claim().and_then(|claim| state(&claim));
        alone.groups[index].body = nothing.clone();
        read.err().as_ref() == Some(error)
    };
    for (index, group) in resolved.specification.groups.iter().enumerate() {
        let places = &resolved.threads[index];
        let (mut waiting, mut spans) = (vec![group.parts().1], places.statements.iter());
        let mut found = None;
        while let Some(statement) = waiting.pop() {
            let is_scope = ThreadsOp::of(statement) == Some(&ThreadsOp::Scope);
            if Statement::of(statement) != Some(Statement::Block) && !is_scope {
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

/// The claim with no outline.
pub(super) fn bare(
    name: &Name,
    program: &Rc<Program>,
    ensures: Option<&Expr>,
    resolved: &Resolved<'_>,
) -> Annotated {
    let group = |places: &Places<'_>| AnnotatedGroup {
        relies: Vec::new(),
        guarantees: Vec::new(),
        assertions: vec![None; places.assertions.len()],
        points: places.points.clone(),
        statements: places.statements.clone(),
    };
    Annotated {
        name: name.clone(),
        span: program.span,
        specification: resolved.specification.clone(),
        ensures: ensures.map_or(program.span, |ensures| ensures.span),
        invariants: Vec::new(),
        groups: resolved.threads.iter().map(group).collect(),
        basis: Basis::System,
        vocabulary: Rc::default(),
        text: Text {
            program: program.clone(),
            ensures: ensures.cloned(),
            sizes: resolved.sizes.clone(),
        },
    }
}

/// Adds the outline. It is about a census if it must be, or if it has a word that needs one.
fn annotate(
    table: &Table,
    bare: Annotated,
    resolved: &Resolved<'_>,
    (state, threads): &(Vec<Term>, Vec<Thread>),
) -> Result<Annotated> {
    let (specification, span) = (&resolved.specification, bare.span);
    let history = bare.text.program.history.clone();
    let mut annotated = if has_open_count(specification) {
        if let Some(history) = history {
            return Err(Diagnostic::new(history.span, "a history needs a fixed number of threads"));
        }
        over_census(table, bare, resolved)?
    } else {
        let buffered = weak::buffered_names(specification).at(span)?;
        let mut public =
            Vocabulary::from_iter(buffered.into_iter().chain(public_names(specification, state)));
        let basis = if history.is_some() { Basis::History } else { Basis::System };
        if let Some(name) = history {
            if public.contains_key(&name.text) {
                return Err(Diagnostic::new(
                    name.span,
                    format!("a variable is called `{}` too", name.text),
                ));
            }
            let (_, history) = specification.recorded().at(span)?;
            public.extend(history_names(&name.text, &history, &public).at(span)?);
        }
        let is_about_crowds = |error: &Diagnostic| {
            let is_unknown =
                |word| error.message == Diagnostic::unknown(error.span, "name", word).message;
            crowd::WORDS.into_iter().any(is_unknown)
                && specification.groups.iter().any(|it| it.copies > 1)
        };
        match outline(table, Annotated { basis, ..bare.clone() }, resolved, public, &[]) {
            Err(error) if is_about_crowds(&error) => over_census(table, bare, resolved)?,
            outcome => outcome?,
        }
    };
    // A `break` changes nothing, so what holds where it leads will do before it.
    for Thread { group, points, .. } in threads {
        let assertions = &mut annotated.groups[*group].assertions;
        for (at, point) in points.iter().enumerate().rev() {
            if Statement::of(&point.statement).is_none() && assertions[at].is_none() {
                assertions[at] = assertions[point.next].clone();
            }
        }
    }
    Ok(annotated)
}

fn over_census(table: &Table, bare: Annotated, resolved: &Resolved<'_>) -> Result<Annotated> {
    let census = resolved.specification.census().at(bare.span)?;
    let member = |at: usize| (&census.threads[at].locals, &census.system.processes[at].counter);
    let members = Vec::from_iter(crowd::firsts(&census).into_iter().map(member));
    let public = crowd::vocabulary(&resolved.specification, &census);
    outline(table, Annotated { basis: Basis::Census, ..bare }, resolved, public, &members)
}

/// Reads the outline. In a census, each group has the locals and the counter of one of `members`.
fn outline(
    table: &Table,
    mut annotated: Annotated,
    resolved: &Resolved<'_>,
    mut public: Vocabulary,
    members: &[(&Substitution, &Term)],
) -> Result<Annotated> {
    let (specification, span) = (&resolved.specification, annotated.span);
    public.extend(public_arrays(resolved));
    let public_after = after(&public).at(span)?;
    let read = |expr: &Expr, names: &[&Vocabulary]| {
        Ok(Annotation { formula: formula(table, expr, names, specification)?, span: expr.span })
    };
    let all = |exprs: &[Expr], names: &[&Vocabulary]| {
        exprs.iter().map(|expr| read(expr, names)).collect::<Result<Vec<_>>>()
    };
    for (index, (group, places)) in annotated.groups.iter_mut().zip(&resolved.threads).enumerate() {
        let own = |names: &Rc<Vocabulary>| {
            let Some((locals, counter)) = members.get(index) else { return Ok(names.clone()) };
            let names =
                names.iter().map(|(name, term)| Ok((name.clone(), substituted(term, locals)?)));
            let all = [Ok(("pc".into(), (*counter).clone()))].into_iter().chain(names);
            all.collect::<kernel::Result<Vocabulary>>().map(Rc::new).at(span)
        };
        let last = own(&places.names)?;
        let step = [&*last, &after(&last).at(span)?, &public, &public_after];
        let assertion =
            |(expr, names): &Assertion<'_>| read(expr, &[&*own(names)?, &last, &public]);
        group.relies = all(&places.text.relies, &step)?;
        group.guarantees = all(&places.text.guarantees, &step)?;
        let assertions = places.assertions.iter().map(|it| it.as_ref().map(assertion).transpose());
        group.assertions = assertions.collect::<Result<_>>()?;
    }
    annotated.invariants = all(&annotated.text.program.invariants, &[&public])?;
    annotated.vocabulary = Rc::new(public.into_iter().chain(public_after).collect());
    Ok(annotated)
}
