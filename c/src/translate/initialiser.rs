//! Which part of an object each value in an initialiser goes to (C11 6.7.9).

use super::Translator;
use super::lvalue::member_path;
use super::parts::{Parts, Path, is_aggregate, part};
use super::value::{self, Value};
use crate::ast::{self, Designator, ExprKind, Initialiser};
use crate::token::{Place, Result};
use crate::types::{Shape, Type};
use crate::{limits, literal};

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
            if matches!(ty.shape, Shape::Array(_, None)) && !path.is_empty() {
                return Err(place.refuse("a value for a flexible array member"));
            }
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
                // `{ 0 }` serves any record, whatever the type of its first member.
                if !matches!(ty.shape, Shape::Opaque(..)) || value::constant(&value.expr) != Some(0)
                {
                    parts.values.insert(path.clone(), value.converted(&ty)?);
                }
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
            let (is_range, statics) = (paths.len() > 1, self.frame.statics);
            for target in paths {
                path = target;
                self.fill(parts, &mut path, given)?;
                // Each element would get an object of its own.
                if is_range && self.frame.statics > statics {
                    return Err(
                        place_of(given).refuse("a compound literal for a range of elements")
                    );
                }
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
