//! Attributes, in GNU's brackets and in those of C23.

use super::Parser;
use super::words::keyword;
use crate::ast::{Attribute, Name};
use crate::token::{Kind, Result};

impl Parser<'_> {
    /// Adds to `attributes` those that come next.
    pub(super) fn attributes(&mut self, attributes: &mut Vec<Attribute>) -> Result<()> {
        loop {
            let (open, close) = if keyword(self.peek()) == "__attribute__" {
                self.advance();
                ("(", ")")
            } else if self.at("[") && self.ahead(1).is("[") {
                ("[", "]")
            } else {
                return Ok(());
            };
            self.expect(open)?;
            self.expect(open)?;
            attributes.extend(self.list(close, Self::attribute)?.into_iter().flatten());
            self.expect(close)?;
        }
    }

    /// Passes over attributes in a position where none changes the meaning.
    pub(super) fn skip_attributes(&mut self) -> Result<()> {
        self.attributes(&mut Vec::new())
    }

    fn attribute(&mut self) -> Result<Option<Attribute>> {
        if self.ahead(1).is(":") && self.ahead(2).is(":") {
            self.next += 3;
        }
        if self.peek().kind != Kind::Word {
            return Ok(None);
        }
        let token = self.advance();
        let name = Name { text: token.text.trim_matches('_').into(), place: token.place };
        let attribute = match &*name.text {
            "aligned" if self.at("(") => {
                let operand = self.in_brackets(Self::operand)?;
                return Ok(Some(Attribute::Aligned(Some(Box::new(operand)))));
            }
            "cleanup" => return Ok(Some(Attribute::Cleanup(self.in_brackets(Self::name)?))),
            "aligned" => Some(Attribute::Aligned(None)),
            "packed" => Some(Attribute::Packed),
            "constructor" if !self.at("(") => Some(Attribute::Constructor),
            "constructor"
            | "destructor"
            | "alias"
            | "weakref"
            | "ifunc"
            | "mode"
            | "vector_size"
            | "ext_vector_type"
            | "transparent_union"
            | "scalar_storage_order"
            | "ms_struct" => Some(Attribute::Unsupported(name)),
            _ => None,
        };
        if self.at("(") {
            self.skip_balanced("(", ")")?;
        }
        Ok(attribute)
    }
}
