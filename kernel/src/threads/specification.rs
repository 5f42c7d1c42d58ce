//! Claims about programs, with their binders opened.

use rustc_hash::FxHashMap;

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
    /// The free integer variable that stands for it.
    pub variable: Term,
    /// Its name, kind and owner.
    pub role: Role,
    /// Its first value. Without one it starts at any integer.
    pub first: Option<Term>,
}

/// `thread * copies { body }`.
#[derive(Clone, Debug)]
pub struct Group {
    /// How many threads run the body.
    pub copies: u32,
    /// A statement.
    pub body: Term,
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
            let variable = Term::variable(values.len() as u32, &role.name, Sort::Int)?;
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
        for (index, Declared { role, first, .. }) in self.variables.iter().enumerate().rev() {
            let mut args = vec![text.under_binder(&role.name, Sort::Int)?];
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
        let threads: u64 = self.groups.iter().map(|group| u64::from(group.copies)).sum();
        ensure(threads <= limits::THREADS, Error::Limit("the number of threads"))?;
        ensure(self.groups.iter().all(|group| group.copies > 0), Error::Shape("a thread to copy"))?;
        let mut size = 0;
        for (index, group) in self.groups.iter().enumerate() {
            let locals = self.variables.iter().filter(|v| v.role.owner == Some(index)).count();
            size += locals as u64 * u64::from(group.copies);
            let mut waiting = vec![(&group.body, 0)];
            while let Some((statement, depth)) = waiting.pop() {
                size += u64::from(group.copies);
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
        for Declared { role, first, .. } in &self.variables {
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
}
