//! From a specification, and perhaps an outline, back to the text of a program.

use palisade_kernel::threads::{
    Access, Census, Declared, Kind, Outline, ProcessOutline, Specification, Statement,
    Substitution, Thread, ThreadsOp, primed, substituted,
};
use palisade_kernel::{Name, Op, Result, Sort, Term};
use rustc_hash::FxHashSet;

use super::naming::public_names;
use super::{Annotated, crowd, model};
use crate::ast::Level;
use crate::print::{Layout, spelt};
use crate::{limits, print};

/// `claim` on one line, with its whole program, if it is well formed.
pub(crate) fn claim(claim: &Term) -> Option<Layout> {
    let specification = Specification::read(claim).ok()?;
    let mut listing = Listing::new(&specification, public_names(&specification, &[])).ok()?;
    listing.program(&[], None).ok()?;
    let lines: Vec<&str> = listing.lines.iter().map(|line| line.trim_start()).collect();
    let text = format!("program {{ {} }} {}", lines.join(" "), listing.ending().ok()?);
    Some(Layout::at(Level::Claim).text(text))
}

/// A formula or an expression of a program. These use only the shared operators.
pub(super) fn print_formula(term: &Term) -> String {
    print::term(&[], term, limits::PRINTED_BYTES)
}

impl Annotated {
    /// The program with `outline` written into it, and `theorem` with the proof `outline`.
    pub fn with_outline(&self, theorem: &str, outline: &Outline) -> Result<String> {
        let mut listing =
            Listing::new(&self.specification, self.names(&self.specification.system()?.variables))?;
        let threads = self.specification.program()?.threads;
        listing.program(std::slice::from_ref(&outline.invariant), Some((outline, &threads)))?;
        self.with_theorem(theorem, &listing)
    }

    /// The same for `lemmas` about a `census`.
    pub fn with_lemmas(&self, theorem: &str, census: &Census, lemmas: &[Term]) -> Result<String> {
        // This is always true. It shows that the outline is about a census, whatever the count.
        let whole = census.crowds.first().filter(|_| !self.has_open_count());
        let whole =
            whole.map(|crowd| Term::of(Op::Le, [&crowd.counts[0], &crowd.size])).transpose()?;
        let spellings = crowd::spellings(census)?;
        let spelt = whole.iter().chain(lemmas).map(|lemma| substituted(lemma, &spellings));
        let mut listing =
            Listing::new(&self.specification, crowd::names(&self.specification, census))?;
        listing.program(&spelt.collect::<Result<Vec<_>>>()?, None)?;
        self.with_theorem(theorem, &listing)
    }

    fn with_theorem(&self, theorem: &str, listing: &Listing<'_>) -> Result<String> {
        let (name, theorem) = (spelt(&self.name), spelt(theorem.rsplit("::").next().unwrap_or("")));
        let (body, ending) = (listing.lines.join("\n"), listing.ending()?);
        Ok(format!(
            "program {name} {{\n{body}\n}}\n\ntheorem {theorem}: {name} {ending} by {{ outline }}\n"
        ))
    }

    /// How an outline writes each variable of `census`.
    pub fn spellings(&self, census: &Census) -> Result<Vec<(String, Term)>> {
        let listing = Listing::new(&self.specification, crowd::names(&self.specification, census))?;
        let spellings = crowd::spellings(census)?;
        let spelt = |it: &Term| Ok((listing.text(spellings.get(it).unwrap_or(it))?, it.clone()));
        census.system.variables.iter().map(spelt).collect()
    }

    /// What an outline calls each of the variables in `state`.
    pub fn names(&self, state: &[Term]) -> Vec<(Name, Term)> {
        public_names(&self.specification, state)
    }
}

struct Listing<'a> {
    specification: &'a Specification,
    /// Gives each variable, and its primed copy, the name that it has outside its own thread.
    public: Substitution,
    /// The same for the thread that is being printed.
    own: Substitution,
    lines: Vec<String>,
    bytes: usize,
    /// The assertions that are still to come in that thread, last first.
    assertions: Vec<Term>,
    /// The location of its next point, if the outline speaks of locations.
    location: Option<usize>,
}

impl<'a> Listing<'a> {
    fn new(specification: &'a Specification, names: Vec<(Name, Term)>) -> Result<Self> {
        let mut public = Substitution::default();
        for (name, variable) in names {
            rename(&mut public, &variable, &name)?;
        }
        let (own, lines, bytes, assertions, location) = Default::default();
        let mut listing =
            Listing { specification, public, own, lines, bytes, assertions, location };
        listing.enter(None)?;
        Ok(listing)
    }

    /// Names the variables of `owner`. Only a hand-made claim can have two that need telling apart.
    fn enter(&mut self, owner: Option<usize>) -> Result<()> {
        let mut taken = FxHashSet::default();
        self.own.clear();
        let visible = |v: &&Declared| v.role.owner.is_none() || v.role.owner == owner;
        for (index, declared) in self.specification.variables.iter().filter(visible).enumerate() {
            let name = if declared.role.kind == Kind::Tid { "tid" } else { &declared.role.name };
            let name = if taken.insert(name) { name.to_owned() } else { format!("{name}#{index}") };
            rename(&mut self.own, &declared.variable, &name)?;
        }
        Ok(())
    }

    fn text(&self, term: &Term) -> Result<String> {
        if *term.sort() == Sort::Choice {
            return Ok("*".to_owned());
        } else if self.bytes > 8 * limits::PRINTED_BYTES {
            return Ok("…".to_owned());
        }
        let named = |part: &Term| self.own.get(part).or(self.public.get(part)).cloned();
        term.rewrite(|part, _| Ok(named(part))).map(|term| print_formula(&term))
    }

    fn line(&mut self, depth: usize, text: String) {
        self.bytes += text.len();
        self.lines.push(format!("{:indent$}{text}", "", indent = 4 * depth));
    }

    fn ending(&self) -> Result<String> {
        let Specification { ensures, model, .. } = self.specification;
        Ok(format!("ensures {} under {}", self.text(ensures)?, model::print_model(model)))
    }

    fn program(
        &mut self,
        invariants: &[Term],
        outline: Option<(&Outline, &[Thread])>,
    ) -> Result<()> {
        self.declarations(None)?;
        self.clauses(1, "requires", &self.specification.requires)?;
        invariants.iter().try_for_each(|invariant| self.clauses(1, "invariant", invariant))?;
        for (index, group) in self.specification.groups.iter().enumerate() {
            self.enter(Some(index))?;
            let (count, code) = group.parts();
            let copies = match count {
                Some(count) => format!("* {} ", self.text(count)?),
                None if group.copies == 1 => String::new(),
                None => format!("* {} ", group.copies),
            };
            self.line(1, format!("thread {copies}{{"));
            self.declarations(Some(index))?;
            if let Some((outline, threads)) = outline {
                let copies =
                    threads.iter().zip(&outline.processes).filter(|(t, _)| t.group == index);
                self.conditions(index, &copies.collect::<Vec<_>>())?;
            }
            self.statement(2, code)?;
            self.assertion(2)?;
            self.line(1, "}".to_owned());
        }
        self.enter(None)
    }

    fn declarations(&mut self, owner: Option<usize>) -> Result<()> {
        let variables = self.specification.variables.iter();
        let all =
            Vec::from_iter(variables.filter(|v| v.role.owner == owner && v.role.kind != Kind::Tid));
        for alike in all.chunk_by(|a, b| a.role.kind == b.role.kind) {
            let mut parts = Vec::new();
            for Declared { variable, first, .. } in alike {
                let first = first.as_ref().map(|first| self.text(first)).transpose()?;
                let shape = if *variable.sort() == Sort::Int { "" } else { "[]" };
                let first = first.map_or(String::new(), |first| format!(" = {first}"));
                parts.push(format!("{}{shape}{first}", self.text(variable)?));
            }
            let word = match (alike[0].role.kind, owner) {
                (Kind::Auxiliary, _) => "aux",
                (_, None) => "shared",
                (_, Some(_)) => "local",
            };
            self.line(1 + usize::from(owner.is_some()), format!("{word} {};", parts.join(", ")));
        }
        Ok(())
    }

    /// A line `word conjunct;` for each conjunct of `formula`.
    fn clauses(&mut self, depth: usize, word: &str, formula: &Term) -> Result<()> {
        let conjuncts = match formula.shape() {
            (Op::And, parts) => parts,
            (Op::Bool(true), _) if depth == 1 => &[],
            _ => std::slice::from_ref(formula),
        };
        for conjunct in conjuncts {
            self.line(depth, format!("{word} {};", self.text(conjunct)?));
        }
        Ok(())
    }

    /// Writes the rely and the guarantee of a group, and lines up its assertions.
    fn conditions(&mut self, group: usize, copies: &[(&Thread, &ProcessOutline)]) -> Result<()> {
        let is_tid = |v: &&Declared| v.role.kind == Kind::Tid && v.role.owner == Some(group);
        let tid = self.specification.variables.iter().find(is_tid).map(|v| &v.variable);
        let mut generic = Vec::new();
        for (thread, _) in copies {
            let mut back = Substitution::default();
            for (local, own) in thread.locals.iter().filter(|(_, own)| own.as_variable().is_some())
            {
                back.extend([(own.clone(), local.clone()), (primed(own)?, primed(local)?)]);
            }
            generic.push(back);
        }
        let merged = |part: &dyn Fn(&ProcessOutline) -> &Term| {
            let each =
                copies.iter().zip(&generic).map(|((_, own), back)| substituted(part(own), back));
            for_all_copies(tid, each.collect::<Result<_>>()?)
        };
        self.clauses(2, "rely", &merged(&|own| &own.rely)?)?;
        self.clauses(2, "guarantee", &merged(&|own| &own.guarantee)?)?;
        let locations = copies.first().map_or(0, |(thread, _)| thread.points.len() + 1);
        let assertions = (0..locations).rev().map(|at| merged(&|own| &own.assertions[at]));
        (self.assertions, self.location) = (assertions.collect::<Result<_>>()?, Some(0));
        Ok(())
    }

    fn assertion(&mut self, depth: usize) -> Result<()> {
        if let (Some(assertion), Some(location)) = (self.assertions.pop(), self.location) {
            self.line(depth, format!("/* {location} */ {{ {} }}", self.text(&assertion)?));
            self.location = Some(location + 1);
        }
        Ok(())
    }

    fn statement(&mut self, depth: usize, statement: &Term) -> Result<()> {
        let (head, args) = (Statement::of(statement), statement.args());
        if head == Some(Statement::Block) {
            return args.iter().try_for_each(|part| self.statement(depth, part));
        }
        if let (None, [body]) = (head, args) {
            return self.compound(depth, "scope", std::slice::from_ref(body));
        }
        self.assertion(depth)?;
        let is_loop = |part: &Term| Statement::of(part) == Some(Statement::While);
        let text = match (head, args) {
            (None, _) => match ThreadsOp::of(statement) {
                Some(ThreadsOp::Break(more @ 1..)) => format!("break {};", u64::from(*more) + 1),
                _ => "break;".to_owned(),
            },
            (Some(Statement::Atomic), parts) if statement.subterms(|_| true).any(is_loop) => {
                return self.compound(depth, "atomic", parts);
            }
            (Some(Statement::Assign(access)), [target, value]) => {
                let mark = match access {
                    Access::Plain => "",
                    Access::Acquire => "acquire ",
                    Access::Release => "release ",
                };
                format!("{mark}{} = {};", self.text(target)?, self.text(value)?)
            }
            (Some(Statement::Await), [test]) => format!("await({});", self.text(test)?),
            (Some(Statement::Assert), [test]) => format!("assert({});", self.text(test)?),
            (Some(Statement::Fence), _) => "fence;".to_owned(),
            (Some(Statement::If | Statement::While), [test, then, otherwise @ ..]) => {
                let word = if otherwise.is_empty() { "while" } else { "if" };
                self.line(depth, format!("{word} {} {{", self.text(test)?));
                self.statement(depth + 1, then)?;
                let is_empty = |part: &&Term| part.shape() == (&Statement::Block.into(), &[]);
                if let Some(otherwise) = otherwise.iter().find(|part| !is_empty(part)) {
                    self.line(depth, "} else {".to_owned());
                    self.statement(depth + 1, otherwise)?;
                }
                "}".to_owned()
            }
            (_, []) => "skip;".to_owned(),
            (_, parts) => self.atomic(parts)?,
        };
        self.line(depth, text);
        Ok(())
    }

    /// `word { parts }`, with a line for each statement.
    fn compound(&mut self, depth: usize, word: &str, parts: &[Term]) -> Result<()> {
        self.line(depth, format!("{word} {{"));
        parts.iter().try_for_each(|part| self.statement(depth + 1, part))?;
        self.line(depth, "}".to_owned());
        Ok(())
    }

    fn atomic(&mut self, parts: &[Term]) -> Result<String> {
        let (start, assertions) = (self.lines.len(), std::mem::take(&mut self.assertions));
        parts.iter().try_for_each(|part| self.statement(0, part))?;
        self.assertions = assertions;
        let lines = self.lines.split_off(start);
        let lines: Vec<&str> = lines.iter().map(|line| line.trim_start()).collect();
        Ok(format!("atomic {{ {} }}", lines.join(" ")))
    }
}

/// One formula that says to each copy what `each` does.
fn for_all_copies(tid: Option<&Term>, each: Vec<Term>) -> Result<Term> {
    match tid {
        Some(tid) if each.iter().any(|formula| *formula != each[0]) => {
            let cases = each.iter().enumerate().filter(|(_, f)| *f.op() != Op::Bool(true));
            let cases =
                cases.map(|(copy, formula)| tid.equals(&Term::int(copy)?)?.implies(formula));
            Term::and(cases.collect::<Result<Vec<_>>>()?)
        }
        _ => Term::and(each.into_iter().take(1)),
    }
}

fn rename(names: &mut Substitution, variable: &Term, name: &str) -> Result<()> {
    let number = variable.newest_variable().unwrap_or(0);
    let renamed = Term::variable(number, name, Sort::clone(variable.sort()))?;
    names.insert(primed(variable)?, primed(&renamed)?);
    names.insert(variable.clone(), renamed);
    Ok(())
}
