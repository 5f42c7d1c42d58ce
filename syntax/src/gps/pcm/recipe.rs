//! A PCM given by combinators. A component with no name of its own is a PCM too, as `P::inner`.

use palisade_kernel::{self as kernel, Declaration, Sort, Symbol, Term};
use palisade_source::Diagnostic;

use super::build::{Built, Opaque};
use super::combinator::slot_names;
use super::meaning::has_blank;
use super::{Combination, Combinator, Component, Operations, Part, PcmKind, element, enter};
use crate::ast::{Ident, Type};
use crate::diagnostic::{Locate, Result};
use crate::gps::ast::{Payload, Recipe};
use crate::gps::short_name;
use crate::resolve::{Space, Table, ensure_count};

/// Enters the PCM that `recipe` makes under `name`, with its components and its constructors.
pub(super) fn declare(table: &mut Table, name: &str, recipe: &Recipe) -> Result<Symbol> {
    let Ident { text, span } = &recipe.name;
    let Some((_, combinator, count)) = Combinator::ALL.into_iter().find(|it| *it.0 == **text)
    else {
        let error = Diagnostic::unknown(*span, "combinator", text);
        return Err(error.suggesting(text, Combinator::ALL.map(|(name, ..)| name)));
    };
    let plain = [Recipe::bare(Ident { text: "Unit".into(), span: *span })];
    let written = match (combinator, recipe.components.as_slice()) {
        (Combinator::Frac, []) => &plain,
        (_, written) => written,
    };
    ensure_count(text, count, written.len(), *span)?;
    let payload = payload(combinator, recipe)?;
    let mut components = Vec::new();
    for (recipe, slot) in written.iter().zip(slot_names(count)) {
        components.push(component(table, &format!("{name}::{slot}"), recipe)?);
    }
    let inner = components.iter().map(|component| component.pcm.params[0].clone());
    let inner: Vec<Sort> = inner.chain(payload.iter().map(Type::sort)).collect();
    let carrier = combinator.carrier(&inner);
    Term::variable(0, "a", carrier.clone())
        .map_err(|_| Diagnostic::new(*span, "the elements of this PCM have too many parts"))?;
    let pcm = Symbol { name: name.into(), params: [carrier].into(), sort: Sort::Element };
    let combination = Combination { pcm: pcm.clone(), combinator, components, payload };
    for constructor in combinator.constructors() {
        let slots = combination.slots(*constructor).into_iter().map(|slot| slot.cloned());
        element::enter(table, &pcm, combination.symbol(*constructor), slots.collect());
    }
    enter(table, &pcm, PcmKind::Combined(combination));
    Ok(pcm)
}

/// The type of the value that `combinator` holds, if it holds one that is not `Unit`.
fn payload(combinator: Combinator, Recipe { name, payload, .. }: &Recipe) -> Result<Option<Type>> {
    let error = |problem| Diagnostic::new(name.span, format!("`{}` {problem}", name.text));
    match (combinator, payload) {
        (Combinator::Excl | Combinator::Agree, None) => Err(error("needs a type, or `Unit`")),
        (_, Some(Payload::Data(ty))) if has_blank(ty) => Ok(Some(ty.clone())),
        (_, Some(Payload::Data(_))) => Err(error("cannot hold a `Ghost`")
            .with_note("its unit needs a constant of that type, and no ghost name is one")),
        _ => Ok(None),
    }
}

/// The declared PCM that `recipe` names, or else a new one called `name`.
fn component(table: &mut Table, name: &str, recipe: &Recipe) -> Result<Component> {
    let Ident { text, span } = &recipe.name;
    let is_bare = recipe.components.is_empty() && recipe.payload.is_none();
    let is_combinator = Combinator::ALL.iter().any(|it| *it.0 == **text);
    let declared = table.symbol(text, *span)?.filter(|symbol| symbol.sort == Sort::Element);
    let pcm = match declared {
        Some(pcm) if is_bare => {
            if is_combinator {
                table.ensure_not_imported(Space::Symbol, text, *span)?;
            }
            pcm.clone()
        }
        _ if is_combinator || !is_bare => declare(table, name, recipe)?,
        _ if table.find(Space::Symbol, text, *span)?.is_some() => {
            let message = format!("`{text}` is not a PCM that is declared before this one");
            return Err(Diagnostic::new(*span, message));
        }
        _ => {
            let mut known = table.visible(Space::Symbol, span.file);
            known.extend(Combinator::ALL.map(|(name, ..)| name));
            return Err(Diagnostic::unknown(*span, "PCM", text).suggesting(text, known));
        }
    };
    let implied = combination(table, &pcm).and_then(Combination::sole_element);
    Ok(Component { pcm, implied })
}

fn combination<'t>(table: &'t Table, pcm: &Symbol) -> Option<&'t Combination> {
    match table.gps().pcms.get(&pcm.name)? {
        PcmKind::Combined(combination) => Some(combination),
        _ => None,
    }
}

/// The declarations of `pcm`, after those of the components that have no name of their own.
pub(in crate::gps) fn resolve(
    table: &Table,
    pcm: &Symbol,
    name: &Ident,
) -> Result<Vec<Declaration>> {
    let Some(combination) = combination(table, pcm) else { return Ok(Vec::new()) };
    let mut declarations = Vec::new();
    for inner in combination.components.iter().filter(|it| short_name(&it.pcm, pcm).is_some()) {
        declarations.extend(resolve(table, &inner.pcm, name)?);
    }
    declarations.extend(declarations_of(combination).at(name.span)?);
    Ok(declarations)
}

fn declarations_of(combination: &Combination) -> kernel::Result<Vec<Declaration>> {
    let (pcm, key) = (&combination.pcm, Term::variable(0, "k", Sort::Int)?);
    let variables = |sorts: &[Sort]| -> kernel::Result<Vec<Term>> {
        sorts.iter().zip(1..).map(|(sort, at)| Term::variable(at, "x", sort.clone())).collect()
    };
    let mut declarations = Vec::new();
    for constructor in combination.combinator.constructors() {
        let symbol = combination.symbol(*constructor);
        let params = variables(&symbol.params)?;
        let args = params.iter().chain(combination.implied(*constructor)).map(Built::from);
        let body = combination.element(*constructor, &args.collect::<Vec<_>>(), &key).0?;
        declarations.push(Declaration::Definition { symbol, body: body.abstracted(&params)? });
    }
    let members = variables(&Part::Compose.symbol(pcm).params)?;
    let (a, b) = (Built::from(&members[0]), Built::from(&members[1]));
    let meaning = combination.meaning(&a, &b, &key);
    let operations = Operations {
        carrier: Opaque(pcm).part(Part::Valid, [&a]).0?,
        valid: meaning.valid.0?,
        unit: meaning.unit.0?,
        compose: meaning.compose.0?,
        core: meaning.core.0?,
        includes: meaning.includes.0?,
    };
    declarations.extend(operations.declarations(pcm, &members)?);
    Ok(declarations)
}
