//! The members and elements of an object, and the values that an initialiser has given them.

use std::collections::BTreeMap;

use super::value::Value;
use crate::ast::RecordKind;
use crate::limits;
use crate::token::{Place, Result};
use crate::types::{Shape, Type};

/// A way into an object: at each level, the position of a member or an element.
pub(super) type Path = Vec<u64>;

/// What an initialiser gives. The rest of the object is 0.
pub(super) struct Parts {
    /// An array has its length by now.
    pub ty: Type,
    pub values: BTreeMap<Path, Value>,
}

impl Parts {
    pub(super) fn none(ty: Type) -> Parts {
        Parts { ty, values: BTreeMap::new() }
    }

    /// Forgets what was given to the part at `path`, and to other members of unions on the way.
    pub(super) fn clear(&mut self, path: &[u64], place: Place) -> Result<()> {
        let mut ty = self.ty.clone();
        for level in 0..path.len() {
            if is_union(&ty) && self.under(&path[..=level]).next().is_none() {
                self.remove(&path[..level]);
            }
            ty = part(&ty, path[level], place)?.unwrap_or(ty);
        }
        self.remove(path);
        Ok(())
    }

    fn under<'a>(&'a self, path: &'a [u64]) -> impl Iterator<Item = &'a Path> {
        let after = self.values.range(path.to_vec()..).map(|(key, _)| key);
        after.take_while(move |key| key.starts_with(path))
    }

    fn remove(&mut self, path: &[u64]) {
        for key in self.under(path).cloned().collect::<Vec<_>>() {
            self.values.remove(&key);
        }
    }

    pub(super) fn type_at(&self, path: &[u64], place: Place) -> Result<Option<Type>> {
        path.iter().try_fold(Some(self.ty.clone()), |ty, step| match ty {
            Some(ty) => part(&ty, *step, place),
            None => Ok(None),
        })
    }

    /// Moves `path` on to the next part. It leaves the aggregates that are full, up to the one
    /// whose braces are open, which is `floor` deep.
    pub(super) fn advance(&self, path: &mut Path, floor: usize, place: Place) -> Result<()> {
        while let Some(step) = path.pop() {
            let is_union = self.type_at(path, place)?.as_ref().is_some_and(is_union);
            path.push(if is_union { u64::MAX } else { step.saturating_add(1) });
            if path.len() == floor + 1 || self.type_at(path, place)?.is_some() {
                break;
            }
            path.pop();
        }
        Ok(())
    }
}

fn is_union(ty: &Type) -> bool {
    ty.record().is_some_and(|record| record.kind == RecordKind::Union)
}

pub(super) fn is_aggregate(ty: &Type) -> bool {
    matches!(ty.shape, Shape::Array(..) | Shape::Record(_))
}

/// The type of the member or element at `position`, if there is one.
pub(super) fn part(ty: &Type, position: u64, place: Place) -> Result<Option<Type>> {
    Ok(match &ty.shape {
        Shape::Array(element, length) => {
            (position < length.unwrap_or(limits::TYPE_BYTES)).then(|| Type::clone(element))
        }
        Shape::Record(record) => {
            record.layout(place)?.members.get(position as usize).map(|member| member.ty.clone())
        }
        _ => None,
    })
}
