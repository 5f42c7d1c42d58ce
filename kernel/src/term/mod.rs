//! Terms: sorted, shared, and with nameless bound variables.

mod bag;
mod binding;
mod build;
pub(crate) mod integer;
mod op;
mod sort;
pub(crate) mod sorting;
mod table;
mod walk;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub use self::integer::Integer;
pub use self::op::{Binder, Name, Op, Symbol, Variable};
pub use self::sort::Sort;
use crate::error::ensure;
use crate::{Error, Result, limits};

/// A well-sorted term. Cloning and comparing take constant time.
///
/// Two terms are equal when they differ only in the names of bound variables, and in the order,
/// grouping and units of `**`. Terms belong to no theory, and stay on the thread that made them.
#[derive(Clone)]
pub struct Term(Rc<Node>);

struct Node {
    op: Op,
    args: Box<[Term]>,
    sort: Sort,
    hash: u64,
    depth: u32,
    /// How many binders it would take to bind every bound variable.
    loose: u32,
    /// The highest number of a free variable.
    newest: Option<u32>,
    /// For `**`, where its conjuncts lie.
    extent: Option<bag::Extent>,
}

impl Node {
    fn new(op: Op, args: Vec<Term>, hash: u64) -> Result<Node> {
        let sort = sorting::sort_of(&op, &args).ok_or_else(|| Error::IllSorted(describe(&op)))?;
        ensure(sort.is_small(), Error::Limit("the size of a sort"))?;
        let depth = args.iter().map(|arg| arg.0.depth + 1).max().unwrap_or(0);
        ensure(depth <= limits::TERM_DEPTH, Error::Limit("the depth of a term"))?;
        let mut loose = args.iter().map(|arg| arg.0.loose).max().unwrap_or(0);
        let mut newest = args.iter().filter_map(Term::newest_variable).max();
        let mut extent = None;
        match &op {
            Op::Variable(variable) => newest = Some(variable.number),
            Op::Bound(index, _) => loose = index.checked_add(1).ok_or(Error::LooseVariable)?,
            Op::Bind(_) => loose = loose.saturating_sub(1),
            Op::Int(number) => integer::check_size(&number.0)?,
            Op::Star => extent = Some(bag::Extent::over(&args)?),
            _ => {}
        }
        Ok(Node { op, args: args.into(), sort, hash, depth, loose, newest, extent })
    }
}

impl Term {
    /// Applies `op` to `args`, if their sorts allow it.
    pub fn new(op: Op, args: impl Into<Vec<Term>>) -> Result<Term> {
        match op {
            Op::Star => Term::star(args.into()),
            _ => table::share(op, args.into()),
        }
    }

    /// The head.
    pub fn op(&self) -> &Op {
        &self.0.op
    }

    /// The arguments.
    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// The head and the arguments, for matching on.
    pub fn shape(&self) -> (&Op, &[Term]) {
        (self.op(), self.args())
    }

    /// The least sort that the term fits.
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// The length of the longest path to a leaf.
    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// The same head on other arguments.
    pub fn with_args(&self, args: Vec<Term>) -> Result<Term> {
        if args == self.args() { Ok(self.clone()) } else { Term::new(self.op().clone(), args) }
    }

    /// The same term with another last argument.
    pub fn with_last(&self, last: &Term) -> Result<Term> {
        let (_, others) = self.args().split_last().ok_or(Error::TermCount)?;
        self.with_args([others, std::slice::from_ref(last)].concat())
    }

    /// The arguments, if the head is `op` and they number `N`. Otherwise names what was `expected`.
    pub(crate) fn expect<const N: usize>(
        &self,
        op: impl Into<Op>,
        expected: &'static str,
    ) -> Result<&[Term; N]> {
        ensure(*self.op() == op.into(), Error::Shape(expected))?;
        self.args().try_into().map_err(|_| Error::Shape(expected))
    }
}

fn describe(op: &Op) -> String {
    match op {
        Op::Named(Symbol { name, .. }) | Op::Variable(Variable { name, .. }) => format!("`{name}`"),
        Op::Bind(_) | Op::Bound(..) => "a binder".to_owned(),
        _ => format!("{op:?}"),
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// An arbitrary order that, short of a collision of hashes, is the same in every run.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        (self.0.hash, Rc::as_ptr(&self.0)).cmp(&(other.0.hash, Rc::as_ptr(&other.0)))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Shows the top levels of the term: as many as the precision asks for, or eight.
impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.op() {
            Op::Variable(Variable { name, number, .. }) => write!(out, "{name}#{number}")?,
            Op::Named(symbol) => write!(out, "{}", symbol.name)?,
            Op::Int(number) => write!(out, "{}", number.0)?,
            op => write!(out, "{op:?}")?,
        }
        match out.precision().unwrap_or(8).checked_sub(1) {
            _ if self.args().is_empty() => Ok(()),
            Some(levels) => write!(out, "{:.levels$?}", self.args()),
            None => write!(out, "[..]"),
        }
    }
}
