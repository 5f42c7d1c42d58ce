//! What a script's names mean, for the tactics that run after it is loaded.

use std::rc::Rc;

use num_bigint::BigInt;
use palisade_kernel::{Name, Sort, Symbol, Term};
use palisade_program::kernel::Source;
use palisade_program::tree::Program;
use palisade_source::{Diagnostic, FileId, Span};

use crate::ast::{Expr, TacticDefinition};
use crate::gps::PcmKind;
use crate::resolve::{Locals, Scope, Space, Table};
use crate::threads::{Annotated, Instance};
use crate::{gps, lrg, threads};

/// The names of a script and of all that it uses. Cloning is cheap.
///
/// An expression is read as the file that it is written in sees it. A bare `&str` is read as the
/// script itself sees it, unless [`Names::seen_from`] has chosen another file.
#[derive(Clone)]
pub struct Names {
    pub(crate) table: Rc<Table>,
    pub(crate) file: FileId,
}

impl std::fmt::Debug for Names {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Names").field("file", &self.file).finish_non_exhaustive()
    }
}

impl Names {
    /// The same names as the file of `span` sees them: for the proofs and tactics of an import.
    pub fn seen_from(&self, span: Span) -> Names {
        Names { table: self.table.clone(), file: span.file }
    }

    /// For each global of C that the script can name: the constant of that name, and the address.
    pub fn globals(&self) -> Vec<(Term, BigInt)> {
        let Some(table) = self.table.own::<gps::Table>() else { return Vec::new() };
        let constant = |(name, address): (&Name, &BigInt)| {
            let constant = Term::named(self.symbol(name)?, []).ok()?;
            (table.constants.integer(&constant)? == *address).then(|| (constant, address.clone()))
        };
        table.places.globals().filter_map(constant).collect()
    }

    /// The term that `expr` is, of any sort. A bare `Token::Held` is the PCM's element.
    pub fn term(&self, expr: &Expr, locals: Locals<'_>) -> Result<Term, Diagnostic> {
        let term = self.resolve(locals, |scope| scope.term(expr))?;
        Ok(self.gps().and_then(|gps| gps.element(&term)).unwrap_or(term))
    }

    /// The term that `expr` is, which must fit `sort`.
    pub fn term_of(
        &self,
        expr: &Expr,
        sort: &Sort,
        locals: Locals<'_>,
    ) -> Result<Term, Diagnostic> {
        self.resolve(locals, |scope| scope.term_of(expr, sort))
    }

    /// The state of `protocol` that `expr` is.
    pub fn state(
        &self,
        expr: &Expr,
        protocol: &Term,
        locals: Locals<'_>,
    ) -> Result<Term, Diagnostic> {
        self.resolve(locals, |scope| gps::state(scope, expr, protocol))
    }

    /// As [`Names::state`], where `gap` gives a term of its sort for each argument that is `_`.
    pub fn state_with_gaps(
        &self,
        expr: &Expr,
        protocol: &Term,
        locals: Locals<'_>,
        gap: &mut dyn FnMut(&Sort) -> palisade_kernel::Result<Term>,
    ) -> Result<Term, Diagnostic> {
        self.resolve(locals, |scope| gps::state_with_gaps(scope, expr, protocol, gap))
    }

    /// Whether `predicate` is declared `opaque`.
    pub fn is_opaque(&self, predicate: &Symbol) -> bool {
        self.table.opaque.contains(&predicate.name)
    }

    /// The tactic that a script defines under `name`.
    pub fn tactic(&self, name: &str) -> Option<&TacticDefinition> {
        self.table.tactics.get(self.full_name(Space::Tactic, name)?).map(|tactic| &**tactic)
    }

    /// The [`Theorem::name`](crate::Theorem::name) of the theorem that is written `name`.
    pub fn theorem(&self, name: &str) -> Option<&Name> {
        self.full_name(Space::Theorem, name)
    }

    /// The predicate, pure function, PCM, protocol or escrow, or the part of one, called `name`.
    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.table.symbol(name, self.start()).ok()?
    }

    /// The program function or procedure called `name`.
    pub fn function(&self, name: &str) -> Option<&Symbol> {
        let name = self.full_name(Space::Function, name)?;
        self.gps()
            .and_then(|gps| gps.functions.get(name))
            .or_else(|| self.lrg()?.procedures.get(name))
    }

    /// Where the body of `function` is written.
    pub fn source(&self, function: &Symbol) -> Option<Rc<Source>> {
        let body = self.gps().and_then(|gps| Some(&gps.bodies.get(&function.name)?.source));
        body.or_else(|| self.lrg()?.sources.get(&function.name)).cloned()
    }

    /// The functions of the script and of all that it uses, if it is in `logic gps`.
    pub fn program(&self) -> Option<&Program> {
        self.gps().map(|gps| &gps.program)
    }

    /// `term`, to be printed for a reader: its addresses are fields and globals where the script
    /// has them so. The result is good for nothing else.
    pub fn as_written(&self, term: &Term) -> Term {
        self.gps().and_then(|gps| gps.places.shown(term).ok()).unwrap_or_else(|| term.clone())
    }

    /// The names of the parameters of `function`.
    pub fn parameters(&self, function: &Symbol) -> Option<&[Name]> {
        self.gps()?.bodies.get(&function.name).map(|body| &*body.params)
    }

    /// The programs with fixed threads that the script itself declares, in order, without outlines.
    pub fn programs(&self) -> Vec<Annotated> {
        let all = self
            .table
            .own::<threads::Table>()
            .into_iter()
            .flat_map(|own| own.programs.keys())
            .filter_map(|name| threads::on_its_own(&self.table, name));
        let mut own: Vec<_> = all.filter(|program| program.span.file == self.file).collect();
        own.sort_by_key(|program| program.span);
        own
    }

    /// The `most` smallest instances of `general`, if it leaves numbers of threads or lengths open.
    pub fn instances(&self, general: &Annotated, most: usize) -> Vec<Instance> {
        threads::instances(&self.table, general, most)
    }

    /// The instance of `general` with these `values` for its [`Annotated::sizes`], if there is one.
    pub fn instance(&self, general: &Annotated, values: &[i128]) -> Option<Instance> {
        threads::instance(&self.table, general, values)
    }

    /// The name that the script gives the parameter at `position` of a pure function, an escrow, a
    /// protocol or a state.
    pub fn parameter(&self, symbol: &Symbol, position: usize) -> Option<&str> {
        Some(self.table.parameter_names.get(&symbol.name)?.get(position)?)
    }

    /// The library's functions that `spawn` and `join` stand for, if the script has those.
    pub fn threads(&self) -> Option<&palisade_program::passes::Threads> {
        self.gps()?.threads.as_ref()
    }

    /// The file of the library module that has them.
    pub fn threads_file(&self) -> Option<FileId> {
        self.gps()?.threads_file
    }

    /// How `pcm` was declared.
    pub fn pcm(&self, pcm: &Symbol) -> Option<&PcmKind> {
        self.gps()?.pcms.get(&pcm.name)
    }

    /// The names of the tactics that scripts define, in alphabetical order.
    pub fn tactic_names(&self) -> Vec<&str> {
        self.table.visible(Space::Tactic, self.file)
    }

    /// The names that [`Names::function`] knows, in alphabetical order.
    pub fn function_names(&self) -> Vec<&str> {
        self.table.visible(Space::Function, self.file)
    }

    /// The names of the theorems, in alphabetical order.
    pub fn theorem_names(&self) -> Vec<&str> {
        self.table.visible(Space::Theorem, self.file)
    }

    /// The names that [`Names::symbol`] knows, in alphabetical order.
    pub fn symbol_names(&self) -> Vec<&str> {
        self.table.visible(Space::Symbol, self.file)
    }

    /// Where each item called `name` is declared: a function and a theorem may share a name.
    pub fn declarations(&self, name: &str) -> Vec<Span> {
        let found = Space::ALL.map(|space| self.table.find(space, name, self.start()));
        found.into_iter().flatten().flatten().map(|entry| entry.span).collect()
    }

    fn gps(&self) -> Option<&gps::Table> {
        self.table.own()
    }

    fn lrg(&self) -> Option<&lrg::Table> {
        self.table.own()
    }

    fn start(&self) -> Span {
        Span::new(self.file, 0..0)
    }

    fn full_name(&self, space: Space, name: &str) -> Option<&Name> {
        self.table.find(space, name, self.start()).ok()?.map(|entry| &entry.full_name)
    }

    fn resolve(
        &self,
        locals: Locals<'_>,
        read: impl FnOnce(&mut Scope<'_>) -> Result<Term, Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        let mut scope = Scope::inside(&self.table, locals);
        let term = read(&mut scope)?;
        scope.refusal.map_or(Ok(term), Err)
    }
}
