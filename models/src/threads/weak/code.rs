//! A program as a list of instructions for each thread, each with at most one shared access.

use std::collections::BTreeSet;

use super::super::choice::{Chooser, Menu};
use super::super::{
    Access, Expr, Interpreter, Kind, Overflow, Program, Progress, Statement, Value,
};
use super::Compound;

pub(super) struct Code<'p> {
    pub(super) program: &'p Program,
    /// It lays out the memory, and runs the part of a statement that is local.
    pub(super) interpreter: Interpreter<'p>,
    /// The instructions of each thread, in the order of the text.
    pub(super) threads: Vec<Vec<Instruction<'p>>>,
    pub(super) menu: Menu,
}

pub(super) struct Instruction<'p> {
    pub(super) statement: &'p Statement,
    /// What is left of it without its auxiliary parts.
    pub(super) real: Option<&'p Kind>,
    /// The shared cell that it loads, and the one that it stores to.
    pub(super) loads: Option<usize>,
    pub(super) stores: Option<usize>,
    /// The registers that it reads, and the one that it writes.
    pub(super) sources: Vec<usize>,
    pub(super) target: Option<usize>,
    pub(super) mark: Access,
    /// Where control goes next, and where it goes if a test fails.
    pub(super) next: usize,
    pub(super) otherwise: usize,
}

impl<'p> Code<'p> {
    pub(super) fn new(program: &'p Program, auxiliary: &[usize]) -> Result<Self, Compound> {
        let (interpreter, mut threads) = (Interpreter::new(program), Vec::new());
        for group in program.groups.iter().flat_map(|group| vec![group; group.copies]) {
            let cell = |variable| interpreter.cell(threads.len(), variable);
            let mut lister =
                Lister { program, auxiliary, cell: &cell, list: Vec::new(), exits: Vec::new() };
            lister.block(&group.body, length(&group.body))?;
            let list = lister.list;
            threads.push(list);
        }
        Ok(Code { program, interpreter, threads, menu: Menu::of(program) })
    }

    /// Runs an instruction of `thread` on `cells`, as if its load, if any, gave `loaded`.
    ///
    /// No shared cell changes. It gives the progress, and the value that it would store.
    pub(super) fn run(
        &self,
        thread: usize,
        instruction: &Instruction<'p>,
        loaded: Value,
        cells: &mut [Value],
        chooser: &mut Chooser,
    ) -> Result<(Progress<'p>, Value), Overflow> {
        let shared = instruction.loads.or(instruction.stores);
        let old = shared.map(|cell| (cell, std::mem::replace(&mut cells[cell], loaded)));
        let progress = self.interpreter.run(instruction.statement, thread, cells, chooser)?;
        Ok((progress, old.map_or(0, |(cell, old)| std::mem::replace(&mut cells[cell], old))))
    }
}

impl Instruction<'_> {
    /// Whether the instruction at `other` is part of this one, which is at `own`.
    pub(super) fn holds_inside(&self, own: usize, other: usize) -> bool {
        (own..own + length(std::slice::from_ref(self.statement))).contains(&other)
    }

    /// Where control goes after it has made `progress`.
    pub(super) fn successor(&self, progress: Progress<'_>) -> usize {
        if progress == Progress::Tested(false) { self.otherwise } else { self.next }
    }
}

/// How many instructions `block` has.
fn length(block: &[Statement]) -> usize {
    let each = block.iter().map(|statement| match &statement.kind {
        Kind::If(_, then, otherwise) => 1 + length(then) + length(otherwise),
        Kind::While(_, body) => 1 + length(body),
        Kind::Scope(body) => length(body),
        _ => 1,
    });
    each.sum()
}

struct Lister<'a, 'p> {
    program: &'p Program,
    auxiliary: &'a [usize],
    cell: &'a dyn Fn(usize) -> usize,
    list: Vec<Instruction<'p>>,
    /// Where control goes after each loop and scope that is being listed, innermost last.
    exits: Vec<usize>,
}

impl<'p> Lister<'_, 'p> {
    /// Lists `block`, after which control goes to `exit`.
    fn block(&mut self, block: &'p [Statement], exit: usize) -> Result<(), Compound> {
        let end = self.list.len() + length(block);
        for statement in block {
            let here = self.list.len();
            let beyond = here + length(std::slice::from_ref(statement));
            let after = if beyond == end { exit } else { beyond };
            let (first, second, back): (&[_], &[_], _) = match &statement.kind {
                Kind::If(_, then, otherwise) => (then, otherwise, after),
                Kind::While(_, body) => (body, &[], here),
                Kind::Scope(body) => (body, &[], after),
                Kind::Break(more) => {
                    (&[], &[], *self.exits.iter().nth_back(*more).unwrap_or(&exit))
                }
                _ => (&[], &[], after),
            };
            if !matches!(statement.kind, Kind::Scope(_)) {
                let next = if length(first) == 0 { back } else { here + 1 };
                let otherwise = if length(second) == 0 { after } else { here + 1 + length(first) };
                let compound = || Compound { line: statement.line, text: statement.text.clone() };
                self.list.push(self.instruction(statement, next, otherwise).ok_or_else(compound)?);
            }
            let depth = self.exits.len();
            self.exits.extend(
                matches!(statement.kind, Kind::While(..) | Kind::Scope(_)).then_some(after),
            );
            self.block(first, back)?;
            self.exits.truncate(depth);
            self.block(second, after)?;
        }
        Ok(())
    }

    fn instruction(
        &self,
        statement: &'p Statement,
        next: usize,
        otherwise: usize,
    ) -> Option<Instruction<'p>> {
        let real = match &statement.kind {
            Kind::Atomic(parts) => {
                let mut real =
                    parts.iter().map(|part| &part.kind).filter(|kind| self.is_real(kind));
                match (real.next(), real.next()) {
                    (Some(Kind::Atomic(_) | Kind::If(..) | Kind::While(..)), _)
                    | (Some(Kind::Scope(_) | Kind::Break(_)), _)
                    | (_, Some(_)) => {
                        return None;
                    }
                    (only, None) => only,
                }
            }
            kind => Some(kind).filter(|kind| self.is_real(kind)),
        };
        let (written, read, mark) = match real {
            Some(Kind::Assign(target, value, mark)) => (Some(*target), variables(value), *mark),
            Some(
                Kind::Await(test) | Kind::Assert(test) | Kind::If(test, ..) | Kind::While(test, _),
            ) => (None, variables(test), Access::Plain),
            _ => (None, BTreeSet::new(), Access::Plain),
        };
        let (loads, sources) = self.shared_and_own(read);
        let (stores, targets) = self.shared_and_own(written);
        (loads.len() + stores.len() <= 1).then(|| {
            let [loads, stores, target] =
                [loads, stores, targets].map(|cells| cells.first().copied());
            Instruction { statement, real, loads, stores, sources, target, mark, next, otherwise }
        })
    }

    /// The cells of those of `variables` that are shared, and of the others.
    fn shared_and_own(
        &self,
        variables: impl IntoIterator<Item = usize>,
    ) -> (Vec<usize>, Vec<usize>) {
        let is_shared = |variable: &usize| self.program.variables[*variable].owner.is_none();
        let (shared, own): (Vec<_>, Vec<_>) = variables.into_iter().partition(is_shared);
        [shared, own].map(|part| part.into_iter().map(self.cell).collect()).into()
    }

    fn is_real(&self, kind: &Kind) -> bool {
        match kind {
            Kind::Assign(target, ..) => !self.auxiliary.contains(target),
            Kind::Assert(test) => variables(test).iter().all(|v| !self.auxiliary.contains(v)),
            _ => true,
        }
    }
}

fn variables(expression: &Expr) -> BTreeSet<usize> {
    let (mut found, mut waiting) = (BTreeSet::new(), vec![expression]);
    while let Some(part) = waiting.pop() {
        match part {
            Expr::Variable(variable) => drop(found.insert(*variable)),
            Expr::Chain(_, parts) => waiting.extend(parts),
            Expr::If(parts) => waiting.extend(&**parts),
            Expr::Int(_) | Expr::Tid | Expr::Any(_) => {}
        }
    }
    found
}
