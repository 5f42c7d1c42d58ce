//! The part of a declaration that its declarators share: storage, qualifiers and the base type.

use super::words::{self, keyword};
use super::{Parser, Role};
use crate::ast::{
    Attribute, Base, Enum, Members, Name, Qualifiers, Record, RecordKind, Specifiers, Storage,
};
use crate::integer::{Integer, Rank};
use crate::token::{Kind, Place, Result};

impl Parser<'_> {
    pub(super) fn specifiers(&mut self) -> Result<Specifiers> {
        let (first, start) = (self.next, self.peek().place);
        let (mut storage, mut is_thread_local) = (Storage::Unstated, false);
        let (mut qualifiers, mut attributes) = (Qualifiers::default(), Vec::new());
        let (mut base, mut basic) = (None, Vec::new());
        loop {
            self.attributes(&mut attributes)?;
            if self.qualifier(&mut qualifiers) {
                continue;
            }
            let token = self.peek();
            let has_type = base.is_some() || !basic.is_empty();
            match keyword(token) {
                "typedef" => storage = Storage::Typedef,
                "extern" => storage = Storage::Extern,
                "static" => storage = Storage::Static,
                "_Thread_local" => is_thread_local = true,
                "auto" | "register" | "inline" | "_Noreturn" | "__extension__" => {}
                "_Alignas" => {
                    self.advance();
                    let operand = self.in_brackets(Self::operand)?;
                    attributes.push(Attribute::Aligned(Some(Box::new(operand))));
                    continue;
                }
                word if words::is_basic(word) && base.is_none() => basic.push(word),
                _ if words::is_specifier(token) && has_type => {
                    let error = token.place.error("this declaration has a type already");
                    return Err(error.with_help("a `;` may be missing before this"));
                }
                _ if self.starts_type(token) && !has_type => {
                    base = Some(self.nested(Self::base)?);
                    continue;
                }
                _ => break,
            }
            self.advance();
        }
        let place = self.since(start);
        let base = match base {
            Some(base) => base,
            None if !basic.is_empty() => basic_type(&basic, place)?,
            None if self.at_unknown_type() => return Err(self.unknown_type()),
            // Old C leaves out `int`, as in `static x;` or `main() { … }`.
            None if self.next > first || (self.at_name() && self.ahead(1).is("(")) => {
                Base::Integer(Integer::INT)
            }
            None if self.at_name() => return Err(self.unknown_type()),
            None => return Err(self.peek().expected("a declaration")),
        };
        Ok(Specifiers { storage, is_thread_local, base, qualifiers, attributes, place })
    }

    /// Whether a name that is not declared stands where only a type could.
    pub(super) fn at_unknown_type(&self) -> bool {
        let after = self.ahead(1);
        let is_declarator = words::is_name(after) || after.is("*");
        self.at_name() && self.role(self.peek()).is_none() && is_declarator
    }

    fn unknown_type(&self) -> palisade_source::Diagnostic {
        let name = self.peek();
        let known = self.scopes.iter().flatten().filter(|(_, role)| **role == Role::Type);
        let known = known.map(|(name, _)| &**name).chain(["int", "unsigned", "struct", "static"]);
        crate::headers::unknown(name.place, "type", &name.text, known)
    }

    /// Takes a qualifier, if one comes next.
    pub(super) fn qualifier(&mut self, qualifiers: &mut Qualifiers) -> bool {
        match keyword(self.peek()) {
            "const" => qualifiers.is_const = true,
            "volatile" => qualifiers.is_volatile = true,
            "_Atomic" if !self.ahead(1).is("(") => qualifiers.is_atomic = true,
            "restrict" | "_Nullable" | "_Nonnull" => {}
            _ => return false,
        }
        self.advance();
        true
    }

    fn base(&mut self) -> Result<Base> {
        let token = self.advance();
        Ok(match keyword(token) {
            "struct" => self.record(RecordKind::Struct)?,
            "union" => self.record(RecordKind::Union)?,
            "enum" => self.enumeration()?,
            "_Atomic" => Base::Atomic(Box::new(self.in_brackets(Self::type_name)?)),
            "typeof" => Base::TypeOf(Box::new(self.in_brackets(Self::operand)?)),
            "typeof_unqual" => Base::TypeOfUnqualified(Box::new(self.in_brackets(Self::operand)?)),
            "__auto_type" => Base::Inferred,
            _ => Base::Named(Name { text: token.text.clone(), place: token.place }),
        })
    }

    /// The tag, which only a type with a body may lack.
    fn tag(&mut self, attributes: &mut Vec<Attribute>) -> Result<Option<Name>> {
        if self.peek().kind == Kind::Pack {
            attributes.extend(self.advance().text.parse().map(Attribute::PackedTo));
        }
        self.attributes(attributes)?;
        if self.at("{") { Ok(None) } else { self.name().map(Some) }
    }

    fn record(&mut self, kind: RecordKind) -> Result<Base> {
        let mut attributes = Vec::new();
        let tag = self.tag(&mut attributes)?;
        let mut members = None;
        if self.eat("{") {
            let members = members.insert(Vec::new());
            while !self.eat("}") {
                if !self.eat(";") {
                    members.push(self.members()?);
                }
            }
            self.attributes(&mut attributes)?;
        }
        Ok(Base::Record(Box::new(Record { kind, tag, members, attributes })))
    }

    fn members(&mut self) -> Result<Members> {
        if self.at("_Static_assert") {
            return Ok(Members::StaticAssert(self.static_assert()?));
        }
        let specifiers = self.specifiers()?;
        let declarators = self.list(";", |parser| {
            let mut declarator = parser.declarator()?;
            let width = if parser.eat(":") { Some(parser.conditional()?) } else { None };
            parser.attributes(&mut declarator.attributes)?;
            Ok((declarator, width))
        })?;
        Ok(Members::Names(specifiers, declarators))
    }

    fn enumeration(&mut self) -> Result<Base> {
        let mut attributes = Vec::new();
        let tag = self.tag(&mut attributes)?;
        let mut constants = None;
        if self.eat("{") {
            constants = Some(self.list("}", |parser| {
                let name = parser.name()?;
                parser.skip_attributes()?;
                let value = if parser.eat("=") { Some(parser.conditional()?) } else { None };
                parser.declare(&name, Role::Value);
                Ok((name, value))
            })?);
            self.attributes(&mut attributes)?;
        }
        Ok(Base::Enum(Box::new(Enum { tag, constants, attributes })))
    }
}

/// The type that `words` name together, in whatever order they stand.
fn basic_type(words: &[&str], place: Place) -> Result<Base> {
    let is_sign = |word: &&str| matches!(*word, "signed" | "unsigned");
    let (signs, mut rest): (Vec<&str>, Vec<&str>) = words.iter().copied().partition(is_sign);
    rest.sort_unstable();
    let integer = |rank| Base::Integer(Integer { rank, is_signed: signs != ["unsigned"] });
    Ok(match (&rest[..], signs.len()) {
        (["void"], 0) => Base::Void,
        (["_Bool"], 0) => Base::Integer(Integer::BOOL),
        (["char"], 0) => integer(Rank::Char),
        (["char"], 1) => integer(Rank::Byte),
        (["short"] | ["int", "short"], 0 | 1) => integer(Rank::Short),
        ([] | ["int"], 0 | 1) => integer(Rank::Int),
        (["long"] | ["int", "long"], 0 | 1) => integer(Rank::Long),
        (["long", "long"] | ["int", "long", "long"], 0 | 1) => integer(Rank::LongLong),
        (["__int128"], 0 | 1) => Base::Opaque("__int128", 16),
        (["float"], 0) => Base::Opaque("float", 4),
        (["double"], 0) => Base::Opaque("double", 8),
        (["double", "long"], 0) => Base::Opaque("long double", 16),
        (["_Complex", "float"], 0) => Base::Opaque("float _Complex", 8),
        (["_Complex", "double"], 0) => Base::Opaque("double _Complex", 16),
        (["__builtin_va_list"], 0) => Base::Opaque("va_list", 8),
        _ => return Err(place.error("these words do not make a type")),
    })
}
