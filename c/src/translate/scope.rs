//! What names stand for.

use palisade_program::tree::{LabelId, Name, VariableId};
use palisade_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::Translator;
use crate::ast;
use crate::integer::Integer;
use crate::token::{Place, Result, Text};
use crate::types::Type;

#[derive(Default)]
pub(super) struct Scope {
    pub names: FxHashMap<Text, (Entity, Place)>,
    pub tags: FxHashMap<Text, (Type, Place)>,
    /// Those that `__label__` declares.
    pub labels: FxHashMap<Text, LabelId>,
}

#[derive(Clone)]
pub(super) enum Entity {
    Type(Type),
    /// A constant of an enumeration.
    Constant(i128, Integer),
    /// The function or object of this name in [`Translator::symbols`].
    Symbol,
    Local(Local),
    /// Its declaration could not be translated.
    Refused(Diagnostic),
}

#[derive(Clone)]
pub(super) struct Local {
    pub home: Home,
    pub ty: Type,
    /// The value of a `const` integer that has a constant initialiser.
    pub value: Option<i128>,
}

#[derive(Clone)]
pub(super) enum Home {
    /// With its declarator, so that it can be moved to memory.
    Register(VariableId, *const ast::Declarator),
    /// The variable gives its address.
    Memory(VariableId),
    Static(Name),
}

impl Translator<'_> {
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.push(Scope::default());
        let result = inside(self);
        self.scopes.pop();
        result
    }

    pub(super) fn innermost(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the file's scope is never left")
    }

    pub(super) fn entity(&self, name: &str) -> Option<&Entity> {
        self.scopes.iter().rev().find_map(|scope| scope.names.get(name)).map(|(entity, _)| entity)
    }

    /// As [`Translator::entity`], where a name that is unknown or refused is an error.
    pub(super) fn resolve(&self, name: &str, place: Place) -> Result<Entity> {
        match self.entity(name) {
            Some(Entity::Refused(why)) => Err(why.clone()),
            Some(entity) => Ok(entity.clone()),
            None => {
                let known = self.scopes.iter().flat_map(|scope| scope.names.keys());
                let known = known.map(|name| &**name).filter(|name| !name.starts_with("__"));
                Err(crate::headers::unknown(place, "name", name, known))
            }
        }
    }

    /// Gives `name` a meaning in the innermost scope. The user's may replace a built-in one.
    pub(super) fn bind_name(&mut self, name: &ast::Name, entity: Entity) -> Result<()> {
        if let Some((old, first)) = self.innermost().names.get(&name.text).cloned() {
            match (&old, &entity) {
                _ if self.is_built_in(first) => {}
                _ if self.is_built_in(name.place) => return Ok(()),
                (Entity::Refused(_), _) => return Ok(()),
                (Entity::Symbol, Entity::Symbol) | (_, Entity::Refused(_)) => {}
                (Entity::Type(old), Entity::Type(new)) if old.is_compatible(new) => {}
                _ => return Err(redeclared(name, "is declared twice", first)),
            }
        }
        self.innermost().names.insert(name.text.clone(), (entity, name.place));
        Ok(())
    }
}

pub(super) fn redeclared(name: &ast::Name, how: &str, first: Place) -> Diagnostic {
    name.place.error(format!("`{}` {how}", name.text)).with_label(first.span, "first here")
}
