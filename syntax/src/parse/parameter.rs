//! The grammar of types, parameters and bound variables.

use palisade_kernel::limits::SORT_SIZE;
use palisade_source::Diagnostic;

use super::Parser;
use crate::ast::{Ident, Infix, Param, Type};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::tree::Role;

const TYPES: &[&str] = &["Int", "Nat", "Rat", "Loc", "Bool", "Ghost", "Life", "Pred", "Map"];

impl Parser<'_> {
    /// Reads `(a, b: Int, p: Pred)`, if it is there.
    pub(crate) fn params(&mut self) -> Result<Vec<Param>> {
        if !self.at(Token::OpenParen) {
            return Ok(Vec::new());
        }
        let written = self.parameters(|parser| parser.parenthesised(Parser::perhaps_typed))?;
        if let Some((name, None)) = written.last() {
            return Err(Diagnostic::new(name.span, format!("`{}` needs a type", name.text))
                .with_help(format!("write `{}: Int`, for example", name.text)));
        }
        Ok(with_types(written))
    }

    /// Reads `(a, b)`, if it is there.
    pub(crate) fn untyped_params(&mut self) -> Result<Vec<Ident>> {
        if self.at(Token::OpenParen) {
            self.parameters(|parser| parser.parenthesised(Parser::bound_name))
        } else {
            Ok(vec![])
        }
    }

    /// Reads the variables of a quantifier, which are integers unless they say otherwise.
    pub(super) fn bound_variables(&mut self) -> Result<Vec<Param>> {
        self.parameters(|parser| parser.commas(Parser::perhaps_typed)).map(with_types)
    }

    /// Reads a name, or `_` for one that is not used.
    pub(crate) fn bound_name(&mut self) -> Result<Ident> {
        let span = self.span();
        if self.word() == Some("_") && self.eat(Token::Word) {
            Ok(Ident { text: "_".into(), span })
        } else {
            self.name()
        }
    }

    fn perhaps_typed(&mut self) -> Result<(Ident, Option<Type>)> {
        Ok((self.bound_name()?, self.eat(Token::Colon).then(|| self.ty()).transpose()?))
    }

    fn ty(&mut self) -> Result<Type> {
        if self.eat_pred() { Ok(Type::Pred) } else { self.data_type_or_family() }
    }

    /// Reads any type but `Pred` and `Map<Pred>`.
    pub(crate) fn data_type(&mut self) -> Result<Type> {
        let start = self.span();
        let ty = self.data_type_or_family()?;
        let not_data =
            || Diagnostic::new(self.since(start), "expected a type of data, found a map to `Pred`");
        if ty.sort().is_data() { Ok(ty) } else { Err(not_data()) }
    }

    fn data_type_or_family(&mut self) -> Result<Type> {
        let start = self.span();
        let ty = self.nested(Parser::unchecked_data_type)?;
        if size(&ty) >= SORT_SIZE {
            return Err(Diagnostic::limit(self.since(start), "parts in a type", SORT_SIZE - 1));
        }
        Ok(ty)
    }

    /// Reads the `>` that ends a type, which may be the first half of a `>>`.
    fn close_angle(&mut self) -> Result<()> {
        let is_double = self.at(Token::Infix(Infix::ShiftRight));
        self.is_half_closed = is_double && !self.is_half_closed;
        if !self.is_half_closed {
            self.expect(Token::Infix(if is_double { Infix::ShiftRight } else { Infix::Gt }))?;
            self.recast(Role::Type);
        }
        Ok(())
    }

    fn eat_pred(&mut self) -> bool {
        let is_there = self.eat_word("Pred");
        if is_there {
            self.recast(Role::Type);
        }
        is_there
    }

    fn unchecked_data_type(&mut self) -> Result<Type> {
        self.allow(&["Int", "Nat", "Rat", "Loc", "Bool", "Ghost", "Life", "Map"]);
        let ty = match self.word() {
            Some("Int" | "Loc") => Type::Int,
            Some("Nat") => Type::Nat,
            Some("Bool") => Type::Bool,
            Some("Rat") => Type::Rat,
            Some("Ghost") => Type::Ghost,
            Some("Life") => Type::Life,
            Some("Map") => {
                self.advance_as(Role::Type);
                self.expect(Token::Infix(Infix::Lt))?;
                self.recast(Role::Type);
                let values = if self.eat_pred() { Type::Pred } else { self.data_type()? };
                if values == Type::Rat && self.eat(Token::Comma) {
                    self.expect_word("Pred")?;
                    self.recast(Role::Type);
                    return self.close_angle().map(|()| Type::Shares);
                }
                return self.close_angle().map(|()| Type::Map(values.into()));
            }
            Some("Pred") => return Err(self.expected("a type of data")),
            None if self.at(Token::OpenParen) => {
                return Ok(Type::Tuple(self.parenthesised(Parser::data_type)?.into()));
            }
            _ => return Err(self.expected_one_of("a type", TYPES)),
        };
        self.advance_as(Role::Type);
        Ok(ty)
    }
}

/// How many constructors the kernel's sort for `ty` has.
fn size(ty: &Type) -> usize {
    match ty {
        Type::Tuple(fields) => 1 + fields.iter().map(size).sum::<usize>(),
        Type::Map(values) => 2 + size(values),
        _ => 1,
    }
}

/// Gives each name without a type the next type in the list, or else `Int`.
fn with_types(written: Vec<(Ident, Option<Type>)>) -> Vec<Param> {
    let mut next = Type::Int;
    let mut params = Vec::new();
    for (name, ty) in written.into_iter().rev() {
        next = ty.unwrap_or(next);
        params.push(Param { name, ty: next.clone() });
    }
    params.reverse();
    params
}
