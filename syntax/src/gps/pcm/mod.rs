//! From a `pcm` to its declaration. Its carrier and each operation get a definition of their own,
//! such as `P::compose`, so that scripts can state lemmas about them and goals stay short.

mod build;
mod combinator;
mod element;
mod formula;
mod meaning;
mod part;
mod recipe;
mod table;

use palisade_kernel::gps::Pcm;
use palisade_kernel::{self as kernel, Declaration, Sort, Symbol, Term};

use self::build::{Built, Opaque, all};
pub use self::combinator::{Combination, Combinator, Component, Constructor};
pub(crate) use self::element::argument;
pub(super) use self::meaning::{blank_of, has_blank};
pub use self::part::Part;
pub(super) use self::recipe::resolve as resolve_combined;
use super::ast::{self, Carrier, Equations, PcmBody};
use crate::ast::{Ident, Type};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Resolved, Scope, Table};
use palisade_source::Span;

/// How a PCM was declared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PcmKind {
    /// By a table. These are its constants, such as `Token::Held`, each defined as its position.
    Table(Vec<Term>),
    /// By formulas.
    Formulas,
    /// By a combinator.
    Combined(Combination),
}

/// What each [`Part`] of a PCM means, in terms of two members.
struct Operations {
    carrier: Term,
    valid: Term,
    unit: Term,
    compose: Term,
    core: Term,
    includes: Term,
}

pub(super) fn declare(table: &mut Table, written: &ast::Pcm) -> Result<()> {
    let name = table.full_name(&written.name);
    let pcm = match &written.body {
        PcmBody::Recipe(recipe) => recipe::declare(table, &name, recipe)?,
        PcmBody::Equations(Equations { carrier, .. }) => {
            let pcm = Symbol { name, params: [carrier.sort()].into(), sort: Sort::Element };
            let kind = match carrier {
                Carrier::Elements(names) => PcmKind::Table(table::declare(table, &pcm, names)?),
                Carrier::Type(_) => PcmKind::Formulas,
            };
            enter(table, &pcm, kind);
            pcm
        }
    };
    written.elements.iter().try_for_each(|written| element::declare(table, &pcm, written))
}

/// Enters `Excl(payload)` as the PCM `name`, which no item declares, and gives its symbol.
pub(super) fn declare_exclusive(
    table: &mut Table,
    name: &str,
    payload: Type,
    span: Span,
) -> Result<Symbol> {
    let mut recipe = ast::Recipe::bare(Ident { text: "Excl".into(), span });
    recipe.payload = Some(ast::Payload::Data(payload));
    recipe::declare(table, name, &recipe)
}

/// Enters `pcm` and its parts.
fn enter(table: &mut Table, pcm: &Symbol, kind: PcmKind) {
    for symbol in Part::ALL.map(|part| part.symbol(pcm)).into_iter().chain([pcm.clone()]) {
        table.gps_mut().slots.insert(symbol.clone(), vec![Some(pcm.clone()); symbol.params.len()]);
        table.define(symbol);
    }
    element::enter(table, pcm, Part::Unit.symbol(pcm), Vec::new());
    table.gps_mut().pcms.insert(pcm.name.clone(), kind);
}

pub(super) fn resolve(table: &Table, written: &ast::Pcm) -> Result<Vec<Resolved>> {
    let Some(pcm) = table.defined(&table.full_name(&written.name)) else { return Ok(Vec::new()) };
    let (mut scope, name) = (Scope::new(table), &written.name);
    let declarations = match &written.body {
        PcmBody::Recipe(_) => recipe::resolve(table, pcm, name)?,
        PcmBody::Equations(equations) => by_equations(&mut scope, pcm, name, equations)?,
    };
    let item = |declaration: Declaration| {
        let proof = written.proof.as_ref().filter(|_| declaration.symbol() == pcm);
        Ok(scope.item(name, declaration, proof))
    };
    let elements = written.elements.iter().map(|written| element::resolve(table, pcm, written));
    declarations.into_iter().map(item).chain(elements).collect()
}

fn by_equations(
    scope: &mut Scope<'_>,
    pcm: &Symbol,
    name: &Ident,
    written: &Equations,
) -> Result<Vec<Declaration>> {
    let mut member = |letter| scope.variable(letter, pcm.params[0].clone(), name.span);
    let members = [member("a")?, member("b")?];
    let head = Head { pcm, name, written };
    let (mut declarations, operations) = match &written.carrier {
        Carrier::Elements(names) => table::resolve(scope, head, names, &members)?,
        Carrier::Type(ty) => (Vec::new(), formula::resolve(scope, head, ty, &members)?),
    };
    declarations.extend(operations.declarations(pcm, &members).at(name.span)?);
    Ok(declarations)
}

/// A PCM that is given by a table or by formulas.
#[derive(Clone, Copy)]
struct Head<'a> {
    pcm: &'a Symbol,
    name: &'a Ident,
    written: &'a Equations,
}

impl Head<'_> {
    /// The formula that `rest` is an element, and is what `whole` has beyond `part`.
    fn is_rest(self, [whole, part]: &[Term; 2], rest: &Term) -> Built {
        let (pcm, rest) = (Opaque(self.pcm), &rest.into());
        all([pcm.has(rest), pcm.sum(&part.into(), rest).is(&whole.into())])
    }
}

impl Operations {
    /// The definition of each part of `pcm`, and then `pcm` itself.
    fn declarations(self, pcm: &Symbol, members: &[Term]) -> kernel::Result<Vec<Declaration>> {
        let mut declarations = Vec::new();
        let mut define = |part: Part, body: Term| {
            let symbol = part.symbol(pcm);
            let params = &members[..symbol.params.len()];
            let applied = Term::named(&symbol, params)?.abstracted(params);
            declarations.push(Declaration::Definition { symbol, body: body.abstracted(params)? });
            applied
        };
        let pcm = Pcm {
            symbol: pcm.clone(),
            carrier: define(Part::Carrier, self.carrier)?,
            valid: define(Part::Valid, self.valid)?,
            unit: define(Part::Unit, self.unit)?,
            compose: define(Part::Compose, self.compose)?,
            core: define(Part::Core, self.core)?,
        };
        define(Part::Includes, self.includes)?;
        declarations.push(Declaration::Pcm(pcm));
        Ok(declarations)
    }
}
