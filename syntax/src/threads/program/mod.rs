//! From the text of a program to a specification that claims nothing yet.
//!
//! The kernel has no procedures, no `parallel` and no array of constant length, so those are written
//! out here: in `procedure`, `parallel` and `array`.

mod array;
mod order;
mod parallel;
mod procedure;
mod statement;
mod thread;
mod variable;

use std::rc::Rc;

use palisade_kernel::threads::{Declared, Group, Kind, Model, Specification, Substitution};
use palisade_kernel::{Name, Term};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

pub(super) use self::array::with_cells;
use self::thread::Body;
use self::variable::Names;
use super::Place;
use super::ast::{Program, Shape, StatementKind, Thread, Variable, within};
use super::naming::Vocabulary;
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::Table;

/// A program, and the places of its parts.
pub(super) struct Resolved<'a> {
    pub(super) specification: Specification,
    /// One for each group.
    pub(super) threads: Vec<Places<'a>>,
    /// The arrays that are written out as cells, each with the group that owns it.
    pub(super) arrays: Vec<(Name, Option<usize>, Term)>,
    /// The variables with no first value on which a number of threads or a length depends.
    pub(super) sizes: Vec<Term>,
    /// Where `parallel` is first written.
    pub(super) parallel: Option<Span>,
}

/// The parts of [`AnnotatedGroup`](super::AnnotatedGroup) that need no model.
pub(super) struct Places<'a> {
    pub(super) text: &'a Thread,
    pub(super) assertions: Vec<Option<Assertion<'a>>>,
    pub(super) points: Vec<Place>,
    pub(super) statements: Vec<Place>,
    /// The names that are in scope at the end.
    pub(super) names: Rc<Vocabulary>,
}

/// A formula between statements, and the names that are in scope there.
pub(super) type Assertion<'a> = (&'a Expr, Rc<Vocabulary>);

struct Resolver<'a, 't> {
    table: &'t Table,
    program: &'a Program,
    names: Names<'t>,
    /// The names that the program itself declares, which is all that a procedure sees from outside.
    shared: Vec<(Ident, Term)>,
    variables: Vec<Declared>,
    /// The positions of those that need a name of their own, since the script does not give them one.
    unnamed: Vec<usize>,
    /// The first value of each shared variable that has one, in terms of those that have none.
    starts: Substitution,
    /// The length of each array that has one.
    lengths: Substitution,
    arrays: Vec<(Name, Option<usize>, Term)>,
    /// The variables that a number of threads or a length mentions, each with such a place.
    pinned: Vec<(Term, Span)>,
    /// A place where each variable is assigned to.
    assigned: FxHashMap<Term, Span>,
    /// A group that is still being read has nothing here yet.
    groups: Vec<Option<(Group, Places<'a>)>>,
    body: Body<'a>,
    parallel: Option<Span>,
    /// How many threads and how many statements there are so far.
    threads: u64,
    size: u64,
    /// Whether this is an instance, in which a thread may have no copies.
    is_instance: bool,
}

/// Resolves `program`. An instance gives `values` to the variables that its sizes depend on.
pub(super) fn resolve<'a>(
    table: &Table,
    program: &'a Program,
    values: &[(Name, Term)],
) -> Result<Resolved<'a>> {
    let mut resolver = Resolver {
        table,
        program,
        names: Names::new(table, Vec::new())?,
        shared: Vec::new(),
        variables: Vec::new(),
        unnamed: Vec::new(),
        starts: Substitution::default(),
        lengths: Substitution::default(),
        arrays: Vec::new(),
        pinned: Vec::new(),
        assigned: FxHashMap::default(),
        groups: Vec::new(),
        body: Body::default(),
        parallel: None,
        threads: 0,
        size: 0,
        is_instance: !values.is_empty(),
    };
    for variable in resolver.undeclared_counts().iter().chain(&program.variables) {
        let given = values.iter().find(|(name, _)| *name == variable.name.text);
        resolver.shared_variable(variable, given.map(|(_, value)| value))?;
    }
    resolver.shared = resolver.names.all().to_vec();
    resolver.check_procedures()?;
    let requires = program.requires.iter().map(|condition| resolver.formula(condition));
    let requires = Term::and(requires.collect::<Result<Vec<_>>>()?).at(program.span)?;
    for thread in &program.threads {
        resolver.thread(thread, &resolver.shared.clone(), None)?;
    }
    resolver.finish(requires)
}

impl<'a> Resolver<'a, '_> {
    /// A shared variable for each `n` in a `thread * n` that nothing declares.
    fn undeclared_counts(&self) -> Vec<Variable> {
        let statements = self.program.threads.iter().flat_map(|it| within(&it.body, |_| true));
        let branches = statements.flat_map(|statement| match &statement.kind {
            StatementKind::Parallel(branches) => &branches[..],
            _ => &[],
        });
        let mut found: Vec<Variable> = Vec::new();
        for count in self.program.threads.iter().chain(branches).filter_map(|it| it.copies.as_ref())
        {
            if let Some(name) = count.as_name().filter(|name| !name.contains("::"))
                && self.program.variables.iter().chain(&found).all(|it| *it.name.text != *name)
                && matches!(self.table.symbol(name, count.span), Ok(None))
            {
                let name = Ident { text: name.into(), span: count.span };
                found.push(Variable { name, kind: Kind::Real, shape: Shape::Integer, first: None });
            }
        }
        found
    }

    fn finish(self, requires: Term) -> Result<Resolved<'a>> {
        let span = self.program.span;
        let mut sizes = Vec::new();
        for (variable, used) in &self.pinned {
            if let Some(changed) = self.assigned.get(variable) {
                let message =
                    "a number of threads or a length depends on this, so it cannot change";
                return Err(Diagnostic::new(*changed, message).with_label(*used, "it is used here"));
            }
            let start = self.starts.get(variable).unwrap_or(variable);
            sizes.extend(start.subterms(|_| true).filter(|it| it.as_variable().is_some()).cloned());
        }
        sizes.sort_by_key(Term::newest_variable);
        sizes.dedup();
        let (groups, threads) = self.groups.into_iter().flatten().unzip();
        let (variables, ensures) = (self.variables, Term::bool(true).at(span)?);
        let specification =
            Specification { model: Model::Sc, variables, requires, groups, ensures };
        let (arrays, parallel) = (self.arrays, self.parallel);
        Resolved { specification, threads, arrays, sizes, parallel }.ordered(&self.unnamed).at(span)
    }
}
