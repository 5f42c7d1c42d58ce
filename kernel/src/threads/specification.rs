//! Claims about programs, with their binders opened.

use rustc_hash::{FxHashMap, FxHashSet};

use super::crowd::MEMBERS;
use super::{Kind, Model, Role, Statement, ThreadsOp};
use crate::error::ensure;
use crate::{Error, Op, Result, Sort, Term, limits};

/// The parts of `program ensures post under model`.
#[derive(Clone, Debug)]
pub struct Specification {
    /// The memory model.
    pub model: Model,
    /// The variables. A first value may mention only those before it.
    pub variables: Vec<Declared>,
    /// What holds at the start, besides the first values.
    pub requires: Term,
    /// The threads.
    pub groups: Vec<Group>,
    /// What holds at the end.
    pub ensures: Term,
}

/// A variable of a program.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The free variable that stands for it: an integer, or a map for an array.
    pub variable: Term,
    /// Its name, kind and owner.
    pub role: Role,
    /// Its first value. Without one it starts at any.
    pub first: Option<Term>,
}

/// `thread * copies { body }`.
#[derive(Clone, Debug)]
pub struct Group {
    /// How many threads run the body, or 0 if that is [`ThreadsOp::Copies`].
    pub copies: u32,
    /// A statement.
    pub body: Term,
}

impl Group {
    /// The number of copies if it is left open, and what each runs.
    pub fn parts(&self) -> (Option<&Term>, &Term) {
        match (self.copies, ThreadsOp::of(&self.body), self.body.args()) {
            (0, Some(ThreadsOp::Copies), [count, code]) => (Some(count), code),
            _ => (None, &self.body),
        }
    }
}

impl Specification {
    /// Opens `claim`, numbering its variables from 0, and checks that its program is well formed.
    pub fn read(claim: &Term) -> Result<Specification> {
        let (Op::Threads(ThreadsOp::Ensures(model)), [text]) = claim.shape() else {
            return Err(Error::Shape("a claim about threads"));
        };
        ensure(claim.newest_variable().is_none(), Error::Shape("a claim with no free variable"))?;
        let (mut text, mut variables, mut values) = (text, Vec::new(), Vec::new());
        while let (Op::Threads(ThreadsOp::Declare(role)), [binder, first @ ..]) = text.shape() {
            let Op::Bind(bound) = binder.op() else { return Err(Error::Shape("a binder")) };
            let variable = Term::variable(values.len() as u32, &role.name, bound.sort.clone())?;
            let first = first.first().map(|value| value.filled(&values)).transpose()?;
            text = binder.body_for(&variable)?;
            values.push(variable.clone());
            variables.push(Declared { variable, role: role.clone(), first });
        }
        let text = text.filled(&values)?;
        let (Op::Threads(ThreadsOp::Parallel(copies)), [requires, ensures, bodies @ ..]) =
            text.shape()
        else {
            return Err(Error::Shape("threads"));
        };
        let groups = copies.iter().zip(bodies);
        let specification = Specification {
            model: model.clone(),
            variables,
            requires: requires.clone(),
            groups: groups.map(|(&copies, body)| Group { copies, body: body.clone() }).collect(),
            ensures: ensures.clone(),
        };
        specification.check_size()?;
        specification.check_scopes()?;
        specification.check_counts()?;
        specification.check_auxiliaries()?;
        Ok(specification)
    }

    /// The claim that these are the parts of.
    pub fn claim(&self) -> Result<Term> {
        let variables: Vec<Term> = self.variables.iter().map(|v| v.variable.clone()).collect();
        let copies = self.groups.iter().map(|group| group.copies).collect();
        let mut parts = vec![self.requires.clone(), self.ensures.clone()];
        parts.extend(self.groups.iter().map(|group| group.body.clone()));
        let mut text =
            Term::new(ThreadsOp::Parallel(copies).into(), parts)?.abstracted(&variables)?;
        for (index, Declared { variable, role, first }) in self.variables.iter().enumerate().rev() {
            let mut args = vec![text.under_binder(&role.name, variable.sort().clone())?];
            match first {
                Some(value) if value.newest_variable().is_none() => args.push(value.clone()),
                Some(value) => args.push(value.abstracted(&variables[..index])?),
                None => {}
            }
            text = Term::new(ThreadsOp::Declare(role.clone()).into(), args)?;
        }
        Term::of(ThreadsOp::Ensures(self.model.clone()), [&text])
    }

    /// The role of each variable, by the term that stands for it.
    pub fn roles(&self) -> FxHashMap<&Term, &Role> {
        self.variables.iter().map(|declared| (&declared.variable, &declared.role)).collect()
    }

    /// Statements are shared and copied, so a small term can be a vast program.
    fn check_size(&self) -> Result<()> {
        let copies = |group: &Group| u64::from(group.parts().0.map_or(group.copies, |_| MEMBERS));
        let threads: u64 = self.groups.iter().map(copies).sum();
        ensure(threads <= limits::THREADS, Error::Limit("the number of threads"))?;
        ensure(
            self.groups.iter().all(|group| copies(group) > 0),
            Error::Shape("a thread to copy"),
        )?;
        let mut size = 0;
        for (index, group) in self.groups.iter().enumerate() {
            let locals = self.variables.iter().filter(|v| v.role.owner == Some(index)).count();
            size += locals as u64 * copies(group);
            let mut waiting = vec![(group.parts().1, 0)];
            while let Some((statement, depth)) = waiting.pop() {
                let is_counted = ThreadsOp::of(statement) == Some(&ThreadsOp::Copies);
                ensure(!is_counted, Error::Shape("a number of copies only for a whole thread"))?;
                size += copies(group);
                ensure(size <= limits::PROGRAM_SIZE, Error::Limit("the size of a program"))?;
                ensure(depth <= limits::NESTING, Error::Limit("the nesting of statements"))?;
                let inner = statement.args().iter().filter(|arg| *arg.sort() == Sort::Statement);
                waiting.extend(inner.map(|inner| (inner, depth + 1)));
            }
        }
        Ok(())
    }

    /// A thread sees shared variables and its own. The claim also sees those of a lone thread.
    fn check_scopes(&self) -> Result<()> {
        let roles = self.roles();
        let sees = |term: &Term, is_visible: &dyn Fn(&Role, usize) -> bool| {
            let mut used = term.subterms(|_| true).filter_map(|inner| roles.get(inner));
            let hidden = used.find(|role| role.owner.is_some_and(|owner| !is_visible(role, owner)));
            hidden.map_or(Ok(()), |role| Err(Error::ForeignLocal(role.name.to_string())))
        };
        for Declared { variable, role, first } in &self.variables {
            let is_integer = *variable.sort() == Sort::Int;
            ensure(is_integer || role.kind != Kind::Tid, Error::Shape("an integer for `tid`"))?;
            ensure(
                is_integer || self.model == Model::Sc,
                Error::OnlySc("an array of open length"),
            )?;
            let is_owned = role.owner.map_or(role.kind != Kind::Tid, |at| at < self.groups.len());
            ensure(is_owned, Error::Shape("a thread for each local variable"))?;
            first.iter().try_for_each(|value| sees(value, &|_, at| role.owner == Some(at)))?;
        }
        for (index, group) in self.groups.iter().enumerate() {
            sees(&group.body, &|_, owner| owner == index)?;
            for statement in group.body.subterms(|term| *term.sort() == Sort::Statement) {
                if let (Some(Statement::Assign(_)), [target, _]) =
                    (Statement::of(statement), statement.args())
                {
                    let is_variable = roles.get(target).is_some_and(|role| role.kind != Kind::Tid);
                    ensure(is_variable, Error::NotAssignable)?;
                }
            }
        }
        let is_lone =
            |role: &Role, at: usize| role.kind != Kind::Tid && self.groups[at].copies == 1;
        sees(&self.requires, &is_lone)?;
        sees(&self.ensures, &is_lone)
    }

    /// An open number of copies is the same in every state of a run, and for every thread.
    fn check_counts(&self) -> Result<()> {
        let statements = self.groups.iter().flat_map(|group| group.body.subterms(|_| true));
        let stores =
            statements.filter(|it| matches!(Statement::of(it), Some(Statement::Assign(_))));
        let mut changing: FxHashSet<&Term> = stores.map(|store| &store.args()[0]).collect();
        let own = |v: &&Declared| v.role.owner.is_some() || v.role.kind != Kind::Real;
        changing.extend(self.variables.iter().filter(own).map(|v| &v.variable));
        let counts = self.groups.iter().filter_map(|group| group.parts().0);
        let mut mentioned = counts.flat_map(|count| count.subterms(|_| true));
        ensure(!mentioned.any(|term| changing.contains(term)), Error::ChangingCount)
    }
}
