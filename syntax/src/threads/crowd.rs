//! How an outline speaks of any number of copies of a thread.
//!
//! The locals and the `pc` of such a thread are those of any one copy. `other(e)` is `e` as any other
//! copy has it, `copies(P)` is how many have a `pc` that meets `P`, and `sum_of(r)` adds up a local.
//! `copies(P && T)` counts only those that would pass the test `T`.
//! What those need to know of a variable is in the vocabulary, under names that have a `#` in them.

use palisade_kernel::threads::{Census, Kind, Specification, Substitution, substituted};
use palisade_kernel::{self as kernel, Name, Op, Sort, Symbol, Term};
use palisade_source::{Diagnostic, Span};

use super::naming::{Vocabulary, number, public_names};
use crate::ast::Expr;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, ensure_count};

const OTHER: &str = "other";
const COPIES: &str = "copies";
const SUM: &str = "sum_of";

/// The words that only such an outline has.
pub(super) const WORDS: [&str; 4] = [OTHER, COPIES, SUM, "pc"];

/// The name under which the vocabulary has what `word` makes of `variable`, which may be primed.
fn key(word: &str, variable: &Term) -> Name {
    let is_primed = variable.as_variable().is_some_and(|it| it.name.ends_with('\''));
    let number = variable.newest_variable().unwrap_or(0);
    format!("{word}#{number}{}", if is_primed { "'" } else { "" }).into()
}

/// The position in `census` of the first process of each group.
pub(super) fn firsts(census: &Census) -> Vec<usize> {
    let all = 0..census.threads.len();
    all.filter(|at| *at == 0 || census.threads[at - 1].group != census.threads[*at].group).collect()
}

/// A name for each variable that every part of the outline can speak of.
pub(super) fn names(specification: &Specification, census: &Census) -> Vec<(Name, Term)> {
    let busy = census
        .system
        .variables
        .iter()
        .filter(|it| it.as_variable().is_some_and(|it| &*it.name == "busy"));
    let mut names = public_names(specification, &Vec::from_iter(busy.cloned()));
    let mut add = |mut name: String, term: &Term| {
        while names.iter().any(|(taken, _)| **taken == name) {
            name.push('_');
        }
        names.push((name.into(), term.clone()));
    };
    for (group, process) in firsts(census).into_iter().enumerate() {
        let number = number(specification, group);
        add(format!("pc{number}"), &census.system.processes[process].counter);
        let own = specification.variables.iter().filter(|it| it.role.owner == Some(group));
        for local in own.filter(|_| specification.groups[group].copies != 1) {
            let name = if local.role.kind == Kind::Tid { "tid" } else { &local.role.name };
            add(format!("{name}_{number}"), &census.threads[process].locals[&local.variable]);
        }
    }
    names
}

/// Those names, each local of a crowd under its own if no other variable has that, and the keys.
pub(super) fn vocabulary(specification: &Specification, census: &Census) -> Vocabulary {
    let (mut all, firsts) = (Vocabulary::from_iter(names(specification, census)), firsts(census));
    for local in &specification.variables {
        let namesakes = specification.variables.iter().filter(|it| it.role.name == local.role.name);
        if let (Some(group), 1) = (local.role.owner, namesakes.count()) {
            all.insert(
                local.role.name.clone(),
                census.threads[firsts[group]].locals[&local.variable].clone(),
            );
        }
    }
    if let [only] = firsts[..] {
        all.entry("pc".into()).or_insert(census.system.processes[only].counter.clone());
    }
    for crowd in &census.crowds {
        for (index, member) in crowd.members.iter().enumerate() {
            let next = crowd.members.get(index + 1).unwrap_or(member);
            let pairs = member.variables.iter().zip(&next.variables);
            all.extend(pairs.map(|(own, theirs)| (key(OTHER, own), theirs.clone())));
            let counts = crowd.counts.iter().enumerate();
            all.extend(counts.map(|(at, count)| {
                (key(&format!("{COPIES}{at}"), member.counter()), count.clone())
            }));
            for (index, tallies) in crowd.tallies.chunk_by(|a, b| a.test == b.test).enumerate() {
                let key = |word: String| key(&word, member.counter());
                let test = crowd.test(&tallies[0], member).ok();
                all.extend(test.map(|test| (key(format!("test{index}")), test)));
                all.extend(tallies.iter().map(|tally| {
                    (key(format!("{COPIES}{}/{index}", tally.location)), tally.variable.clone())
                }));
            }
            all.extend(
                crowd.sums.iter().map(|(at, sum)| (key(SUM, &member.variables[*at]), sum.clone())),
            );
        }
    }
    all.extend(census.crowds.first().map(|crowd| ("crowd#".into(), crowd.size.clone())));
    all
}

/// What `name(arguments)` means, if it is one of these words in such an outline.
pub(super) fn builtin(
    scope: &mut Scope<'_>,
    name: &str,
    arguments: &[Expr],
    span: Span,
) -> Result<Option<Term>> {
    let is_free = matches!(scope.table.symbol(name, span), Ok(None));
    if ![OTHER, COPIES, SUM].contains(&name) || !is_free || scope.local("crowd#").is_none() {
        return Ok(None);
    }
    ensure_count(name, 1, arguments.len(), span)?;
    let term = scope.data(&arguments[0])?;
    let variables = Vec::from_iter(term.subterms(|_| true).filter(|it| it.as_variable().is_some()));
    let (found, needed) = match name {
        OTHER => {
            let theirs = variables
                .iter()
                .filter_map(|it| Some(((*it).clone(), scope.local(&key(OTHER, it))?)));
            let theirs = Substitution::from_iter(theirs);
            (
                (!theirs.is_empty()).then(|| substituted(&term, &theirs)),
                "a local or the `pc` of a thread with copies",
            )
        }
        SUM => {
            let sum = term.as_variable().and_then(|_| scope.local(&key(SUM, &term)));
            (sum.map(Ok), "a local that all the copies of a thread start alike")
        }
        _ => (
            copies(scope, &term, &variables),
            "a formula about the `pc` of a thread with copies. After `&&` may come one of the \
             first four tests that the thread makes of its own locals alone, as it is written there",
        ),
    };
    found
        .ok_or_else(|| Diagnostic::new(span, format!("`{name}` needs {needed}")))?
        .at(span)
        .map(Some)
}

/// The operands of `formula` and of the conjunctions among them, if it is a conjunction.
fn conjuncts(formula: &Term) -> Vec<Term> {
    match formula.shape() {
        (Op::And, parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![formula.clone()],
    }
}

/// The sum of the counts at the locations that meet `formula`, or of the tallies if it has a test too.
fn copies(scope: &Scope<'_>, formula: &Term, variables: &[&Term]) -> Option<kernel::Result<Term>> {
    let is_counter = |it: &&Term| scope.local(&key(&format!("{COPIES}0"), it)).is_some();
    let (counter, mut counts) = (variables.iter().copied().find(is_counter)?, Vec::new());
    let find = |word: String| scope.local(&key(&word, counter));
    let is_place = |part: &Term| variables.iter().all(|it| *it == counter || !part.mentions(it));
    let (places, passed): (Vec<_>, Vec<_>) = conjuncts(formula).into_iter().partition(is_place);
    let mut tests = (0..).map_while(|index: usize| find(format!("test{index}")));
    let suffix = match passed.is_empty() {
        true => String::new(),
        false => format!("/{}", tests.position(|test| conjuncts(&test) == passed)?),
    };
    let test = &Term::and(places).ok()?;
    for at in (0..).take_while(|at: &usize| find(format!("{COPIES}{at}")).is_some()) {
        let there =
            substituted(test, &Substitution::from_iter([(counter.clone(), Term::int(at).ok()?)]));
        if scope.table.threads().constants.truth(&there.ok()?)? {
            counts.push(find(format!("{COPIES}{at}{suffix}"))?);
        }
    }
    Some(match &counts[..] {
        [] => Term::int(0),
        [only] => Ok(only.clone()),
        _ => Term::new(Op::Add, counts),
    })
}

/// How to print each variable of `census` that has no name, in terms of those that have.
pub(super) fn spellings(census: &Census) -> kernel::Result<Substitution> {
    let apply = |name: &str, argument: &Term, sort: &Sort| {
        let params = [argument.sort().clone()].into();
        Term::named(&Symbol { name: name.into(), params, sort: sort.clone() }, [argument.clone()])
    };
    let mut all = Substitution::default();
    for crowd in &census.crowds {
        let first = &crowd.members[0];
        for pair in crowd.members.windows(2) {
            for (own, theirs) in pair[0].variables.iter().zip(&pair[1].variables) {
                all.insert(theirs.clone(), apply(OTHER, all.get(own).unwrap_or(own), own.sort())?);
            }
        }
        let at = |location: usize| first.counter().equals(&Term::int(location)?);
        for (location, count) in crowd.counts.iter().enumerate() {
            all.insert(count.clone(), apply(COPIES, &at(location)?, &Sort::Int)?);
        }
        for tally in &crowd.tallies {
            let both = Term::and([at(tally.location)?, tally.test.clone()])?;
            let spelling = apply(COPIES, &both, &Sort::Int)?;
            all.insert(tally.variable.clone(), spelling);
        }
        for (position, sum) in &crowd.sums {
            all.insert(sum.clone(), apply(SUM, &first.variables[*position], &Sort::Int)?);
        }
    }
    Ok(all)
}
