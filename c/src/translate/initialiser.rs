//! Which part of an object each value in an initialiser goes to (C11 6.7.9).

use std::collections::BTreeMap;

use super::Translator;
use super::lvalue::member_path;
use super::value::{self, Value};
use crate::ast::{self, Designator, ExprKind, Initialiser, RecordKind};
use crate::token::{Place, Result};
use crate::types::{Shape, Type};
use crate::{limits, literal};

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
    fn clear(&mut self, path: &[u64], place: Place) -> Result<()> {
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

    fn type_at(&self, path: &[u64], place: Place) -> Result<Option<Type>> {
        path.iter().try_fold(Some(self.ty.clone()), |ty, step| match ty {
            Some(ty) => part(&ty, *step, place),
            None => Ok(None),
        })
    }

    /// Moves `path` on to the next part. It leaves the aggregates that are full, up to the one
    /// whose braces are open, which is `floor` deep.
    fn advance(&self, path: &mut Path, floor: usize, place: Place) -> Result<()> {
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

fn is_aggregate(ty: &Type) -> bool {
    matches!(ty.shape, Shape::Array(..) | Shape::Record(_))
}

/// The type of the member or element at `position`, if there is one.
fn part(ty: &Type, position: u64, place: Place) -> Result<Option<Type>> {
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

impl Translator<'_> {
    pub(super) fn initialiser(&mut self, ty: &Type, given: &Initialiser) -> Result<Parts> {
        let mut parts = Parts::none(ty.clone());
        let mut path = Path::new();
        let length = self.fill(&mut parts, &mut path, given)?;
        if !path.is_empty() {
            return Err(place_of(given).error(format!("`{ty}` needs an initialiser in braces")));
        }
        if let Shape::Array(element, None) = &ty.shape {
            parts.ty = Type::clone(element).array(Some(length));
        }
        Ok(parts)
    }

    /// Gives `given` to the part at `path`. Where braces are left out, it goes to the first part
    /// of that, and `path` is made longer. The result is how many elements were reached.
    fn fill(&mut self, parts: &mut Parts, path: &mut Path, given: &Initialiser) -> Result<u64> {
        let place = place_of(given);
        let mut computed: Option<Value> = None;
        loop {
            self.spend(1 + path.len(), place)?;
            let excess = || place.error("there is no room left for this value");
            let ty = parts.type_at(path, place)?.ok_or_else(excess)?;
            if let Some(units) = string_for(&ty, given)? {
                return self.fill_string(parts, path, &units, place);
            }
            let expr = match given {
                Initialiser::List(items, _) => {
                    parts.clear(path, place)?;
                    return limits::deeper(|| self.fill_list(parts, path, items, &ty));
                }
                Initialiser::Expr(expr) => expr,
            };
            if let ExprKind::CompoundLiteral(name, list) = &expr.kind
                && self.frame.returns.is_none()
                && self.type_name(name)?.unqualified().is_compatible(&ty.unqualified())
            {
                return self.fill(parts, path, list);
            }
            let value = computed.take().map_or_else(|| self.value(expr), Ok)?;
            if !is_aggregate(&ty) || value.ty.is_compatible(&ty.unqualified()) {
                parts.clear(path, place)?;
                parts.values.insert(path.clone(), value.converted(&ty)?);
                return Ok(0);
            }
            computed = Some(value);
            path.push(0);
        }
    }

    fn fill_string(
        &mut self,
        parts: &mut Parts,
        path: &[u64],
        units: &[i128],
        place: Place,
    ) -> Result<u64> {
        self.spend(units.len(), place)?;
        parts.clear(path, place)?;
        for (position, unit) in (0..).zip(units) {
            let path = [path, &[position]].concat();
            match parts.type_at(&path, place)?.and_then(|ty| ty.integer()) {
                Some(ty) => {
                    _ = parts.values.insert(path, Value::number(ty.convert(*unit), ty, place.span))
                }
                None if position as usize + 1 == units.len() => {}
                None => return Err(place.error("this string is longer than its array")),
            }
        }
        Ok(units.len() as u64)
    }

    fn fill_list(
        &mut self,
        parts: &mut Parts,
        start: &[u64],
        items: &[(Vec<Designator>, Initialiser)],
        ty: &Type,
    ) -> Result<u64> {
        if !is_aggregate(ty) {
            return match items {
                [] => Ok(0),
                [(designators, only)] if designators.is_empty() => {
                    self.fill(parts, &mut start.to_vec(), only)
                }
                [.., (_, last)] => Err(place_of(last).error(format!("`{ty}` takes one value"))),
            };
        }
        let (mut path, mut length) = ([start, &[0]].concat(), 0);
        for (designators, given) in items {
            let paths = match &designators[..] {
                [] => vec![path.clone()],
                _ => self.designated(start, ty, designators)?,
            };
            if let ([_, _, ..], Initialiser::Expr(expr)) = (&paths[..], given)
                && !value::is_plain(&self.value(expr)?.expr)
            {
                return Err(expr.place.refuse("a value with effects for a range of elements"));
            }
            for target in paths {
                path = target;
                self.fill(parts, &mut path, given)?;
                length = length.max(path[start.len()] + 1);
            }
            parts.advance(&mut path, start.len(), place_of(given))?;
        }
        Ok(length)
    }

    /// The paths that `designators` name inside the `ty` at `start`. A range makes several.
    pub(super) fn designated(
        &mut self,
        start: &[u64],
        ty: &Type,
        designators: &[Designator],
    ) -> Result<Vec<Path>> {
        let (mut paths, mut ty) = (vec![start.to_vec()], ty.clone());
        for designator in designators {
            match designator {
                Designator::Member(name) => {
                    let (steps, inner) = member_path(&ty, name)?;
                    paths.iter_mut().for_each(|path| path.extend(&steps));
                    ty = inner;
                }
                Designator::Index(first, last) => {
                    let (low, element) = self.position(first, &ty)?;
                    let high = last
                        .as_ref()
                        .map_or(Ok(low), |it| self.position(it, &ty).map(|it| it.0))?;
                    let count = (high.saturating_sub(low) as usize + 1).saturating_mul(paths.len());
                    self.spend(count.saturating_mul(4), first.place)?;
                    let longer =
                        |path: Path| (low..=high).map(move |it| [&path[..], &[it]].concat());
                    paths = paths.into_iter().flat_map(longer).collect();
                    ty = element;
                }
            }
        }
        Ok(paths)
    }

    fn position(&mut self, index: &ast::Expr, array: &Type) -> Result<(u64, Type)> {
        let position = u64::try_from(self.constant(index)?).unwrap_or(u64::MAX);
        let element = part(array, position, index.place)?.filter(|_| array.record().is_none());
        let missing = || index.place.error(format!("`{array}` has no such element"));
        Ok((position, element.ok_or_else(missing)?))
    }
}

fn place_of(given: &Initialiser) -> Place {
    match given {
        Initialiser::Expr(expr) => expr.place,
        Initialiser::List(_, place) => *place,
    }
}

/// The elements of `given`, if it is a string, with or without braces, for an array of characters.
fn string_for(ty: &Type, given: &Initialiser) -> Result<Option<Vec<i128>>> {
    let given = match given {
        Initialiser::List(items, _) if items.len() == 1 && items[0].0.is_empty() => &items[0].1,
        _ => given,
    };
    let (
        Shape::Array(element, _),
        Initialiser::Expr(ast::Expr { kind: ExprKind::String(tokens), .. }),
    ) = (&ty.shape, given)
    else {
        return Ok(None);
    };
    let (units, unit) = literal::string(tokens)?;
    Ok(element.integer().is_some_and(|it| it.bytes() == unit.bytes()).then_some(units))
}
