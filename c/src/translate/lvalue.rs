//! Expressions that stand for objects.

use palisade_program::tree::{self, Expr, Name, Operation, VariableId};
use palisade_source::abridged;

use super::global::static_object;
use super::parts::{Parts, Path};
use super::scope::{Entity, Home};
use super::value::{self, Value};
use super::{Translator, operator, refused};
use crate::ast::{self, ExprKind, Initialiser, TypeName};
use crate::integer::Integer;
use crate::literal;
use crate::token::{Place, Result};
use crate::types::{Bits, Shape, Type};

#[derive(Clone)]
pub(super) struct Lvalue {
    pub location: Location,
    pub ty: Type,
    pub place: Place,
}

#[derive(Clone)]
pub(super) enum Location {
    Register(VariableId, *const ast::Declarator),
    Memory(Expr),
    /// The address is that of the bytes that adjacent bit-fields share.
    Bits(Expr, Bits),
}

impl Lvalue {
    pub(super) fn at(address: Expr, ty: Type, place: Place) -> Lvalue {
        Lvalue { location: Location::Memory(address), ty, place }
    }

    pub(super) fn address_mut(&mut self) -> Option<&mut Expr> {
        match &mut self.location {
            Location::Register(..) => None,
            Location::Memory(address) | Location::Bits(address, _) => Some(address),
        }
    }

    /// The address, if it is a number.
    pub(super) fn offset(&self) -> Option<u64> {
        let (Location::Memory(address) | Location::Bits(address, _)) = &self.location else {
            return None;
        };
        value::constant(address).map(|offset| offset as u64)
    }

    /// The member or element that `path` leads to.
    pub(super) fn along(self, path: &[u64]) -> Result<Lvalue> {
        path.iter().try_fold(self, |whole, step| whole.part(*step))
    }

    fn part(self, position: u64) -> Result<Lvalue> {
        let Lvalue { location: Location::Memory(address), ty, place } = self else {
            unreachable!("arrays and records are in memory")
        };
        if let Shape::Array(element, _) = &ty.shape {
            let index = Expr::number(position, place.span);
            let address = operator::element(address, index, element.stored(place)?, place.span);
            return Ok(Lvalue::at(address, Type::clone(element), place));
        }
        let layout = ty.record().expect("only arrays and records have parts").layout(place)?;
        let member = &layout.members[position as usize];
        let offset = layout.stored.fields[member.field].offset;
        let address = match value::constant(&address) {
            Some(base) => {
                Expr::number(Integer::SIZE.convert(base + i128::from(offset)), place.span)
            }
            None => Expr::of(
                Operation::Field(layout.stored.clone(), member.field),
                [address],
                place.span,
            ),
        };
        let location = match member.bits {
            Some(bits) => Location::Bits(address, bits),
            None => Location::Memory(address),
        };
        let inherited = ast::Qualifiers { is_atomic: false, ..ty.qualifiers };
        Ok(Lvalue { location, ty: member.ty.clone().qualified(inherited), place })
    }
}

/// The way to the member of `ty` called `name`, through anonymous members, and its type.
pub(super) fn member_path(ty: &Type, name: &ast::Name) -> Result<(Path, Type)> {
    let (mut path, mut inner) = (Path::new(), ty.clone());
    let missing = || name.place.error(format!("`{ty}` has no member `{}`", abridged(&name.text)));
    loop {
        let layout = match inner.record() {
            Some(record) => record.layout(name.place)?,
            None if ty.pointee().is_some() => {
                return Err(missing().with_help("write `->` after a pointer"));
            }
            None => return Err(missing()),
        };
        let known = layout.names.keys().map(|name| &**name);
        let position =
            *layout.names.get(&name.text).ok_or_else(|| missing().suggesting(&name.text, known))?;
        let member = &layout.members[position];
        path.push(position as u64);
        inner = member.ty.clone();
        if member.name.is_some() {
            return Ok((path, inner));
        }
    }
}

impl Translator<'_> {
    /// The object or function that `expr` stands for, if it is of a form that stands for one.
    pub(super) fn try_lvalue(&mut self, expr: &ast::Expr) -> Result<Option<Lvalue>> {
        let place = expr.place;
        self.spend(1, place)?;
        Ok(Some(match &expr.kind {
            ExprKind::Name(name) => return self.named(name, place),
            ExprKind::String(tokens) => {
                let (units, element) = literal::string(tokens)?;
                self.string(&units, element, place)?
            }
            ExprKind::Dereference(pointer) => pointed_at(self.value(pointer)?, place)?,
            ExprKind::Index(array, index) => {
                let (array, index) = (self.value(array)?, self.value(index)?);
                pointed_at(self.binary(ast::Binary::Add, array, index, place)?, place)?
            }
            ExprKind::Member(record, name) => {
                let whole = match crate::limits::deeper(|| self.try_lvalue(record))? {
                    Some(whole) => whole,
                    None => self.value(record).map(|it| Lvalue::at(it.expr, it.ty, place))?,
                };
                let (path, _) = member_path(&whole.ty, name)?;
                Lvalue { place, ..whole }.along(&path)?
            }
            ExprKind::CompoundLiteral(ty, list) => self.compound_literal(ty, list, place)?,
            ExprKind::Generic(subject, choices) => {
                let chosen = self.generic(subject, choices)?;
                return self.try_lvalue(chosen);
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn lvalue(&mut self, expr: &ast::Expr) -> Result<Lvalue> {
        self.try_lvalue(expr)?.ok_or_else(|| expr.place.error("this is a value, and not an object"))
    }

    pub(super) fn address_of(&mut self, lvalue: Lvalue) -> Result<Value> {
        let address = match lvalue.location {
            Location::Memory(address) => address,
            Location::Bits(..) => return Err(lvalue.place.error("a bit-field has no address")),
            // The function is translated again, with this local in memory.
            Location::Register(variable, declarator) => {
                self.addressed.insert(declarator);
                variable.at(lvalue.place.span)
            }
        };
        Ok(Value::new(address, lvalue.ty.pointer()))
    }

    fn named(&mut self, name: &str, place: Place) -> Result<Option<Lvalue>> {
        let span = place.span;
        if matches!(name, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
            let units: Vec<_> =
                self.frame.function.name.bytes().chain([0]).map(i128::from).collect();
            return self.string(&units, Integer::CHAR, place).map(Some);
        }
        let (location, ty) = match self.resolve(name, place)? {
            Entity::Local(local) => match local.home {
                Home::Register(variable, declarator) => {
                    (Location::Register(variable, declarator), local.ty)
                }
                Home::Memory(variable) => (Location::Memory(variable.at(span)), local.ty),
                Home::Static(key) => {
                    (Location::Memory(Expr::of(Operation::Global(key), [], span)), local.ty)
                }
            },
            Entity::Symbol => {
                let symbol = &self.symbols[name];
                let address = match symbol.ty.shape {
                    _ if !symbol.is_defined() => refused(undefined(name, place)),
                    Shape::Function(_) => Expr::of(Operation::Function(name.into()), [], span),
                    _ => Expr::of(Operation::Global(name.into()), [], span),
                };
                (Location::Memory(address), symbol.ty.clone())
            }
            _ => return Ok(None),
        };
        Ok(Some(Lvalue { location, ty, place }))
    }

    fn string(&mut self, units: &[i128], element: Integer, place: Place) -> Result<Lvalue> {
        self.spend(units.len(), place)?;
        let ty = Type::from(element).array(Some(units.len() as u64));
        let number = |unit: &i128| Value::number(element.convert(*unit), element, place.span);
        let values =
            (0..).zip(units).map(|(position, unit)| (vec![position], number(unit))).collect();
        let text = units[..units.len() - 1].iter().map(|unit| char::from(*unit as u8));
        let shown = format!("{:?}", abridged(&text.collect::<String>()));
        let global = static_object(&shown, Parts { ty: ty.clone(), values }, place)?;
        let key = Name::from(format!("{element} {units:?}").as_str());
        let address = self.add_unnamed(key, tree::Global { is_read_only: true, ..global });
        Ok(Lvalue::at(address, ty, place))
    }

    fn compound_literal(
        &mut self,
        name: &TypeName,
        list: &Initialiser,
        place: Place,
    ) -> Result<Lvalue> {
        let ty = self.type_name(name)?;
        let parts = self.initialiser(&ty, list)?;
        let ty = parts.ty.clone();
        let address = if self.frame.returns.is_none() {
            let key = self.static_name("");
            self.add_unnamed(key, static_object(&format!("({ty}){{…}}"), parts, place)?)
        } else {
            let address = self.unnamed_object(&ty, place)?;
            value::block(self.initialise(&address, parts, place)?, address, place.span)
        };
        Ok(Lvalue::at(address, ty, place))
    }
}

fn pointed_at(mut pointer: Value, place: Place) -> Result<Lvalue> {
    // An access is known by the text of its address, which should be `*p` and not `p`.
    pointer.expr.span = place.span;
    match pointer.ty.pointee() {
        Some(pointee) => Ok(Lvalue::at(pointer.expr, pointee.clone(), place)),
        None => Err(place.error(format!("expected a pointer, found `{}`", pointer.ty))),
    }
}

pub(super) fn undefined(name: &str, place: Place) -> palisade_source::Diagnostic {
    place
        .refuse(format!("`{name}`, which is declared but not defined,"))
        .with_help("define it in this file, or include the file that does")
}
