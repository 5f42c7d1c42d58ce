//! Structures, unions and enumerations, and their tags.

use std::rc::Rc;

use super::Translator;
use super::declared::supported;
use super::scope::{Entity, redeclared};
use crate::ast::{self, Base, Members, Specifiers};
use crate::integer::{Integer, Rank};
use crate::limits;
use crate::token::{Place, Result};
use crate::types::{Layout, Proposal, Record, Shape, Type};

impl Translator<'_> {
    pub(super) fn record(
        &mut self,
        written: &ast::Record,
        alias: Option<&ast::Name>,
        place: Place,
    ) -> Result<Type> {
        // A definition makes a new type unless this very scope has declared its tag.
        let searched = if written.members.is_some() { 1 } else { self.scopes.len() };
        let known = written.tag.as_ref().and_then(|tag| Some((tag, self.tag(tag, searched)?)));
        let record = match known {
            None => self.new_record(written, alias),
            Some((tag, (ty, first))) => match ty.record().filter(|it| it.kind == written.kind) {
                Some(record) if written.members.is_none() || !record.is_defined() => record.clone(),
                _ if self.is_built_in(first) || self.is_built_in(place) => {
                    self.new_record(written, alias)
                }
                Some(_) => return Err(redeclared(tag, "is defined twice", first)),
                None => return Err(redeclared(tag, "is the tag of another kind of type", first)),
            },
        };
        if let Some(members) = &written.members {
            let place = written.tag.as_ref().map_or(place, |tag| tag.place);
            record.define(self.layout(&record, members, &written.attributes, place));
        }
        let ty = Type::from(Shape::Record(record));
        if ty.parts() > limits::NESTING {
            return Err(place.limit("parts in a type", limits::NESTING));
        }
        Ok(ty)
    }

    /// `struct tag;` hides the tag of an outer scope.
    pub(super) fn forward_declaration(&mut self, specifiers: &Specifiers) {
        if let Base::Record(written) = &specifiers.base
            && let (Some(tag), None) = (&written.tag, &written.members)
            && self.tag(tag, 1).is_none()
        {
            self.new_record(written, None);
        }
    }

    /// What `tag` names in the innermost so many `scopes`.
    fn tag(&self, tag: &ast::Name, scopes: usize) -> Option<(Type, Place)> {
        self.scopes.iter().rev().take(scopes).find_map(|scope| scope.tags.get(&tag.text)).cloned()
    }

    fn new_record(&mut self, written: &ast::Record, alias: Option<&ast::Name>) -> Rc<Record> {
        let text = |name: Option<&ast::Name>| name.map(|name| name.text.clone());
        let record = Rc::new(Record::new(written.kind, text(written.tag.as_ref()), text(alias)));
        self.records.push(record.clone());
        if let Some(tag) = &written.tag {
            let ty = Shape::Record(record.clone()).into();
            self.innermost().tags.insert(tag.text.clone(), (ty, tag.place));
        }
        record
    }

    fn layout(
        &mut self,
        record: &Record,
        members: &[Members],
        attributes: &[ast::Attribute],
        place: Place,
    ) -> Result<Layout> {
        supported(attributes)?;
        let mut proposals = Vec::new();
        for members in members {
            match members {
                Members::StaticAssert(assertion) => self.static_assert(assertion)?,
                Members::Names(specifiers, names) => {
                    self.propose(specifiers, names, &mut proposals)?
                }
            }
        }
        Layout::new(record, proposals, self.packing(attributes)?, place)
    }

    fn propose(
        &mut self,
        specifiers: &Specifiers,
        names: &[(ast::Declarator, Option<ast::Expr>)],
        proposals: &mut Vec<Proposal>,
    ) -> Result<()> {
        let base = self.base_type(specifiers, None)?;
        if names.is_empty() && matches!(&specifiers.base, Base::Record(it) if it.tag.is_none()) {
            let (packing, place) = (self.packing(&specifiers.attributes)?, specifiers.place);
            proposals.push(Proposal { name: None, ty: base.clone(), width: None, packing, place });
        }
        for (declarator, width) in names {
            let (ty, place) = (self.derive(&base, declarator)?, declarator.place);
            let name = declarator.name.as_ref().map(|name| name.text.clone());
            let width = width.as_ref().map(|width| self.width(width, &ty)).transpose()?;
            if name.is_none() && width.is_none() || name.is_some() && width == Some(0) {
                return Err(place.error("a member needs a name and some room"));
            }
            let packing =
                self.packing(specifiers.attributes.iter().chain(&declarator.attributes))?;
            proposals.push(Proposal { name, ty, width, packing, place });
        }
        Ok(())
    }

    fn width(&mut self, width: &ast::Expr, ty: &Type) -> Result<u64> {
        let room = ty.integer().filter(|_| !ty.qualifiers.is_atomic).map(Integer::bits);
        match (u64::try_from(self.constant(width)?), room) {
            (Ok(bits), Some(room)) if bits <= room.into() => Ok(bits),
            _ => Err(width.place.error(format!("`{ty}` cannot be a bit-field of this width"))),
        }
    }

    pub(super) fn enumeration(&mut self, written: &ast::Enum, place: Place) -> Result<Type> {
        let Some(constants) = &written.constants else {
            let known = written.tag.as_ref().and_then(|tag| self.tag(tag, self.scopes.len()));
            let known = known.map(|(ty, _)| ty).filter(|ty| ty.integer().is_some());
            return known.ok_or_else(|| place.error("this enumeration is not defined"));
        };
        supported(&written.attributes)?;
        let (mut next, mut least, mut most) = (Ok(0), 0, 0);
        for (name, value) in constants {
            let value = value.as_ref().map_or(next, |value| self.constant(value));
            let entity = value.clone().and_then(|value| {
                (least, most) = (least.min(value), most.max(value));
                let ty = if Integer::INT.holds(value) {
                    Ok(Integer::INT)
                } else {
                    holding(Rank::Int, [value; 2], place)
                };
                Ok(Entity::Constant(value, ty?))
            });
            self.bind_name(name, entity.unwrap_or_else(Entity::Refused))?;
            next = value.map(|value| value + 1);
        }
        let smallest =
            if self.packing(&written.attributes)?.is_packed { Rank::Byte } else { Rank::Int };
        let ty = Type::from(holding(smallest, [least, most], place)?);
        if let Some(tag) = &written.tag {
            self.innermost().tags.insert(tag.text.clone(), (ty.clone(), tag.place));
        }
        Ok(ty)
    }
}

/// The first type from the `smallest` rank on that holds both `values`. GCC prefers unsigned.
fn holding(smallest: Rank, values: [i128; 2], place: Place) -> Result<Integer> {
    [Rank::Byte, Rank::Short, Rank::Int, Rank::Long]
        .into_iter()
        .filter(|rank| *rank >= smallest)
        .flat_map(|rank| [Integer::unsigned(rank), Integer::signed(rank)])
        .find(|ty| values.iter().all(|value| ty.holds(*value)))
        .ok_or_else(|| place.error("no integer type holds these constants"))
}
